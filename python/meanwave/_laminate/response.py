"""A laminate's reflection, transmission and field."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from meanwave import _core
from meanwave._base.checks import Complexes, Reals
from meanwave._base.display import Column, Table
from meanwave._base.notices import refusal
from meanwave._base.record import variable
from meanwave._base.style import Axes
from meanwave._base.workers import ExecutorLike, sweep
from meanwave._dispersion.models import order_for
from meanwave._laminate.laminate import (
    Laminate,
    Ply,
    PlyCurves,
    core_laminate,
    distinct_plies,
    has_sh_waves,
    is_solid,
    is_turned,
    ply_counts,
    slab_of,
)
from meanwave._materials.material import Material
from meanwave._particles.host import host_for, is_lossless, wavenumber_of
from meanwave._particles.solid import WAVES, Solid
from meanwave._slab.coefficients import PlateCoefficients, by_frequency_and_angle
from meanwave._slab.slab import slab_for
from meanwave._slab.theory import (
    SlabTheory,
    checked_model,
    filled_response,
    plate_field,
    plate_options,
    warn_if_unsure,
)
from meanwave._slab.wave_curves import BandAccuracy, wave_curve
from meanwave._sources.lists import Sources
from meanwave._sources.receivers import Places
from meanwave._statics.result import Homogenised
from meanwave._statics.solid_result import HomogenisedSolid, warn_of_channels
from meanwave._statics.waves import warn_of_frequencies, wavenumber_along_x

# The theory's usual model, which a laminate without a random ply never uses.
USUAL_MODEL = "effective-wave"


class LaminateTheory(NamedTuple):
    """A laminate with a model for its random plies, ready to be solved at any frequency."""

    laminate: Laminate
    model: str
    order: int | None
    tolerance: float
    wave: str = "P"
    curves: tuple[PlyCurves, ...] = ()
    """For each distinct ply, or empty."""

    def over_band(
        self, accuracy: BandAccuracy, executor: ExecutorLike = None, progress: bool | str = False
    ) -> LaminateTheory:
        """The same, with its random plies' effective waves interpolated if they are smooth."""
        how = self.model, self.order, accuracy, self.laminate.thickness, executor, progress
        has_sh, plies = has_sh_waves(self.laminate, self.wave), distinct_plies(self.laminate)
        keys = [(id(ply.medium), ply.thickness) for ply in plies]  # the angle does not matter
        found: dict[tuple[int, float], PlyCurves] = {}
        for key, ply in dict(zip(keys, plies, strict=True)).items():
            if isinstance(ply.medium, Material):
                waves = ["P", "SH"] if has_sh and is_solid(ply) else ["P"]
                found[key] = PlyCurves(
                    *(wave_curve(slab_for(slab_of(ply), w), *how) for w in waves)
                )
        return self._replace(curves=tuple(found.get(key, PlyCurves()) for key in keys))

    @property
    def _options(self) -> _core.SlabOptions:
        return plate_options(self.model, self.order, self.tolerance, WAVES.index(self.wave))

    def solve(self, angles: Reals, omega: float) -> dict[str, Any]:
        core = core_laminate(self.laminate, omega, self.wave, self.curves)
        return core.solve(self._options, angles.ravel().tolist())

    def field(self, source: Sources, omega: Reals, points: Places, scattered: bool) -> Complexes:
        if isinstance(self.laminate.surround, Solid):
            raise refusal(
                "a laminate's field, and so its signal, is known only if the surround is a fluid",
                "take R and T from slab_response",
                kind="laminate-in-solid",
            )
        core = partial(core_laminate, self.laminate, wave="P", curves=self.curves)
        outside = self.laminate.surround
        return plate_field(core, self._options, outside, source, omega, points, scattered)

    def checked_errors(self, omega: Reals, angles: Reals) -> Reals:
        """The likely error of R and of T, as a sum over the plies. It warns of any doubts."""
        total, plies = np.zeros((omega.size, angles.size)), distinct_plies(self.laminate)
        curves = self.curves or [PlyCurves()] * len(plies)
        for ply, count, own in zip(plies, ply_counts(self.laminate), curves, strict=True):
            if isinstance(ply.medium, Material):
                total += count * self._theory_error(ply, own, omega.ravel(), angles.ravel())
            elif isinstance(ply.medium, Homogenised):
                total += count * self._phase_error(ply, omega.ravel(), angles.ravel())
        errors = np.minimum(total, 1)
        warn_if_unsure("laminate", omega.ravel(), errors.max(axis=1))
        return errors.reshape(omega.shape + angles.shape)

    def _phase_error(self, ply: Ply, omega: Reals, angles: Reals) -> Reals:
        """An error δk changes a wave's q = √(k² − β²) by k δk/q. Shear counts if it is excited."""
        medium, thickness = ply.medium, ply.thickness
        assert isinstance(medium, Homogenised)
        is_sheared = (angles != 0) | (self.wave != "P")
        if isinstance(medium, HomogenisedSolid) and angles.any() and is_turned(ply):
            warn_of_channels(medium)
        betas = np.outer(wavenumber_of(self.laminate.surround, omega, self.wave), np.sin(angles))
        errors = []
        for wave in WAVES if is_solid(ply) and is_sheared.any() else ["P"]:
            k, share = wavenumber_along_x(medium, omega, wave)
            warn_of_frequencies(medium, omega, k, thickness)
            size = np.abs(k[:, None])
            q = np.sqrt(np.abs(k[:, None] ** 2 - betas**2))
            q = np.maximum(q, np.minimum(size, 1 / self.laminate.thickness))  # at a critical angle
            errors.append(share * thickness * size**2 / q * (is_sheared | (wave == "P")))
        return np.asarray(np.max(errors, axis=0))

    def _theory_error(self, ply: Ply, curves: PlyCurves, omega: Reals, angles: Reals) -> Any:
        """That of the ply alone in the surround, or of a fluid ply alone in its own host."""
        slab, wave = slab_of(ply), self.wave
        if is_solid(ply) or not isinstance(self.laminate.surround, Solid):
            slab = replace(slab, surround=self.laminate.surround)
        else:
            wave = "P"
        curve = curves.antiplane if wave == "SH" else curves.across
        theory = SlabTheory(slab, self.model, self.order, self.tolerance, wave, curve)
        return filled_response(theory, omega, angles).error_estimate


def laminate_model(laminate: Laminate, model: str | None, wave: str) -> str:
    """The model for its random plies, after a check of that and of the wave."""
    host_for(laminate.surround, wave)
    for ply in distinct_plies(laminate):
        if isinstance(ply.medium, Material):
            checked_model(slab_of(ply), model)
    order_for(model or USUAL_MODEL, None)
    return model or USUAL_MODEL


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class LaminateResponse(PlateCoefficients):
    """A laminate's response to a plane wave. Arrays have the axes of omega, then those of angle.

    Between two fluids the amplitudes are pressures. If either side is a solid, they are
    displacements.

    Attributes:
        reflection: The reflected wave of the incident one's type, over that, at x = 0.
        transmission: The wave of that type at the back face, over the incident wave as it would
            be there without the laminate.
        reflected_waves, transmitted_waves: P, SV and SH on a last axis, at x = 0 and at the back
            face, over the incident wave at x = 0.
        total_reflection, total_transmission: The power of all those waves, over the incident
            power. They are None if the surround is lossy.
        error_estimate: The likely size of the error of R and of T, from the plies that are sampled,
            scanned or left to the theory. Above 0.05 it warns.
        slab, angle, wave: The Laminate that was solved, and the incident wave.
        order_by_frequency, requested_order, requested_model, tolerance: Of the theory, for plies
            that are a Material.
        omega, label, versions: The angular frequencies, a title, and the software used.
    """

    slab: Laminate
    reflected_waves: Complexes = variable("omega", "angle", "wave_type")
    transmitted_waves: Complexes = variable("omega", "angle", "wave_type")
    total_reflection: Reals | None = variable("omega", "angle")
    total_transmission: Reals | None = variable("omega", "angle")
    error_estimate: Reals = variable("omega", "angle")
    requested_model: str
    tolerance: float

    @property
    def insertion_loss_db(self) -> Reals:
        """−20 log₁₀ |transmission|. With a backing it is the loss of power instead, in dB."""
        if self.slab.backing in (None, self.slab.surround) or self.total_transmission is None:
            return super().insertion_loss_db
        with np.errstate(divide="ignore"):
            return np.asarray(-10 * np.log10(np.abs(self.total_transmission)))[()]

    @property
    def converted_reflection(self) -> Complexes | None:
        """As for a slab: the other of P and SV in `reflected_waves`, if the surround has both."""
        return self._converted(self.reflected_waves, self.slab.surround)

    @property
    def converted_transmission(self) -> Complexes | None:
        """The other of P and SV in `transmitted_waves`, if the medium behind has both."""
        return self._converted(self.transmitted_waves, self.slab.backing or self.slab.surround)

    def field(self, source: Sources, points: Places, *, scattered: bool = False) -> Complexes:
        """The pressure in the fluid on either side, at this result's frequencies.

        Args:
            source: Plane waves, beams, point sources or transducers, in the surround. A list of
                sources adds its axis after those of omega.
            points: Positions (x, y), of shape (..., 2), or Transducers that receive.
            scattered: Leave the incident field out.

        Returns:
            Complex values, of shape (*omega.shape, *points.shape[:-1]).
        """
        how = self.requested_model, self.requested_order, self.tolerance
        return LaminateTheory(self.slab, *how).field(
            source, np.asarray(self.omega), points, scattered
        )

    def _converted(self, waves: Complexes, medium: object) -> Complexes | None:
        if self.wave == "SH" or not isinstance(medium, Solid):
            return None
        return waves[..., 1 - WAVES.index(self.wave)][()]

    def _table(self) -> Table:
        errors = self.error_estimate if np.any(self.error_estimate) else None
        return Table([*self._coefficient_columns(), Column("est. error", errors, is_share=True)])

    def _summary(self) -> str:
        return f"{len(self.slab.plies)} plies, {self._describe_angles()}"

    def _draw(self, ax: Axes) -> None:
        self._draw_curves(ax, {"color": "black"}, "")


def laminate_response(
    theory: LaminateTheory,
    omega: Reals,
    angles: Reals,
    executor: ExecutorLike = None,
    progress: bool | str = False,
) -> LaminateResponse:
    rows = sweep(partial(theory.solve, angles), omega, executor, None, progress)
    found = by_frequency_and_angle(omega, angles, rows)
    errors = theory.checked_errors(omega, angles)
    if not is_lossless(host_for(theory.laminate.surround, theory.wave), omega):
        found |= {"total_reflection": None, "total_transmission": None}
    return LaminateResponse(
        slab=theory.laminate,
        wave=theory.wave,
        angle=angles if angles.ndim else float(angles),
        omega=omega,
        reflection=found["reflected_waves"][..., WAVES.index(theory.wave)],
        error_estimate=errors,
        requested_model=theory.model,
        requested_order=theory.order,
        tolerance=theory.tolerance,
        **found,
    )
