"""A slab's mean reflection, transmission and field."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from meanwave import _core
from meanwave._base import checks
from meanwave._base.checks import Complexes, Reals
from meanwave._base.display import Column, Table
from meanwave._base.notices import AccuracyWarning, ValidityWarning, warn
from meanwave._base.record import variable
from meanwave._base.remedies import Remedy
from meanwave._base.style import Axes
from meanwave._base.units import describe_frequencies
from meanwave._base.workers import ExecutorLike, sweep
from meanwave._cylinder.models import usual_model
from meanwave._cylinder.theory import MODEL_LINES, SINGLE_WAVE
from meanwave._dispersion.models import (
    MODELS,
    WaveErrors,
    models_for,
    order_for,
    use_homogenise,
    use_model,
)
from meanwave._dispersion.speeds import Speeds
from meanwave._materials.material import (
    warn_if_beyond_correlation,
    warn_if_unrealisable,
    workload_of,
)
from meanwave._particles.host import Host, core_wave
from meanwave._particles.particles import hides_inside
from meanwave._slab.coefficients import SlabCoefficients, by_frequency_and_angle
from meanwave._slab.diffuse import diffuse_powers, warn_if_loss_is_unsure
from meanwave._slab.slab import (
    Slab,
    core_slab,
    outside_of,
    slab_for,
    slab_material,
    use_sampled_slab,
)
from meanwave._slab.wave_curves import BandAccuracy, wave_curve
from meanwave._sources.lists import Sources, core_sources, incident_fields, source_axes
from meanwave._sources.receivers import Places, Reading

# A share of the incident wave.
UNTRUSTED_AMPLITUDE = 0.05


def checked_model(slab: Slab, model: str | None) -> str:
    profile = checks.instance("slab", slab, Slab).profile
    name = usual_model(profile) if model is None else checks.choice("model", model, MODELS)
    known = models_for(slab.material.host, "slab")
    if name not in known or usual_model(profile) not in known:
        raise ValueError(
            "for P and SV waves in a solid host, a slab needs a uniform density, and the model "
            "'auto', 'effective-wave' or a pair model"
        )
    if profile is not None and name in SINGLE_WAVE:
        raise ValueError(
            f"model {name!r} needs a uniform density, but the slab has a profile; use 'auto' or "
            "'boundary-layer'"
        )
    return name


def plate_options(model: str, order: int | None, tolerance: float, wave: int) -> _core.SlabOptions:
    """`wave` is the incident wave's place among the wave types outside."""
    return _core.SlabOptions(
        MODELS[model], order=order_for(model, order), tolerance=tolerance, wave=wave
    )


def plate_field(
    core_at: Callable[[float], _core.Slab | _core.Laminate],
    options: _core.SlabOptions,
    outside: Host,
    source: Sources,
    omega: Reals,
    points: Places,
    scattered: bool,
) -> Complexes:
    reading = Reading(points, outside, omega)
    maps = [
        plate.field(options, falling, reading.points)
        for w in omega.ravel().tolist()
        for plate in [core_at(w)]
        for falling in core_sources(source, w, outside)
    ]
    incident = 0 if scattered else incident_fields(source, omega, reading, outside)
    return reading.of(omega, maps, source_axes(source)) + incident


class SlabTheory(NamedTuple):
    """A slab with a model, ready to be solved at any frequency."""

    slab: Slab
    model: str
    order: int | None
    tolerance: float
    wave: str = "P"
    curve: _core.WaveCurve | None = None

    def over_band(
        self, accuracy: BandAccuracy, executor: ExecutorLike = None, progress: bool | str = False
    ) -> SlabTheory:
        """The same, with its effective waves interpolated if they are smooth."""
        how = self.model, self.order, accuracy, self.slab.thickness, executor, progress
        return self._replace(curve=wave_curve(self.slab, *how))

    @property
    def _options(self) -> _core.SlabOptions:
        return plate_options(self.model, self.order, self.tolerance, int(core_wave(self.wave)))

    def solve(self, angles: Reals, omega: float) -> dict[str, Any]:
        return core_slab(self.slab, omega, self.curve).solve(self._options, angles.ravel().tolist())

    def field(self, source: Sources, omega: Reals, points: Places, scattered: bool) -> Complexes:
        slab, outside = self.slab, outside_of(self.slab)
        is_opaque = any(hides_inside(s.particle, is_averaged=True) for s in slab.material.species)
        depths = Reading(points, outside, omega).points[:, 0] if is_opaque else np.empty(0)
        if ((depths > 0) & (depths < slab.thickness)).any():
            warn(
                "the field inside particles given only by their T-matrix, or inside enclosures, is "
                "unknown, and counts as 0 in the mean",
                ValidityWarning,
                kind="opaque-in-mean",
            )
        core = partial(core_slab, slab, curve=self.curve)
        return plate_field(core, self._options, outside, source, omega, points, scattered)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SlabResponse(Speeds, SlabCoefficients):
    """A model's mean response of a slab to a plane wave.

    Attributes:
        reflection: The reflected wave over the incident one, at x = 0. It has the axes of omega,
            and then those of angle.
        transmission: The factor on the incident wave beyond the slab. It is 0 for a half-space.
        converted_reflection, converted_transmission: For P and SV waves in a solid, the
            displacement of the other of the two, at x = 0 and at the back face, over that of the
            incident wave at x = 0. Otherwise None.
        reflection_error_estimate, transmission_error_estimate: The likely size of the model's
            error in each, as a share of the incident wave. Above 0.05 it warns.
        attenuation_error_estimate: The likely relative error of `attenuation`.
        slab, angle, wave: What was solved.
        wavenumber: k* at the density of the slab's centres. With a profile, that is where they are
            densest, or deep in a half-space.
        order_by_frequency, requested_order: The particles' highest multipole, used and asked for.
        requested_model, tolerance: The model's name, and the accuracy of its discretisation.
        omega, label, versions: The angular frequencies, a title, and the software used.
    """

    wavenumber: Complexes = variable("omega")
    requested_model: str
    tolerance: float
    converted_reflection: Complexes | None = variable("omega", "angle", since_format=3)
    converted_transmission: Complexes | None = variable("omega", "angle", since_format=3)
    reflection_error_estimate: Reals | None = variable("omega", "angle", since_format=3)
    transmission_error_estimate: Reals | None = variable("omega", "angle", since_format=3)
    attenuation_error_estimate: Reals | None = variable("omega", since_format=3)

    @property
    def error_estimate(self) -> Reals | None:
        """The larger of the error estimates of R and of T. It is None in an older file."""
        if self.reflection_error_estimate is None or self.transmission_error_estimate is None:
            return None
        return np.maximum(self.reflection_error_estimate, self.transmission_error_estimate)

    @property
    def model(self) -> str:
        """The name of the model used."""
        return self.requested_model

    @property
    def diffuse_reflection(self) -> Reals | None:
        """The reflected power that is not in the mean wave, over the incident power.

        It is found by radiative transfer on first use, and is None if the host is lossy. A surround
        and P or SV waves are refused.
        """
        return None if self._diffuse is None else self._diffuse[..., 0][()]

    @property
    def diffuse_transmission(self) -> Reals | None:
        """The transmitted power that is not in the mean wave, found like `diffuse_reflection`."""
        return None if self._diffuse is None else self._diffuse[..., 1][()]

    @cached_property
    def _diffuse(self) -> Reals | None:
        omega, k = np.asarray(self.omega), np.asarray(self.wavenumber)
        slab = slab_for(self.slab, self.wave)
        amplitudes = self.values.reshape(*omega.shape, -1, 2)
        found = np.empty(amplitudes.shape)
        for i, angle in enumerate(np.ravel(self.angle).tolist()):
            if (powers := diffuse_powers(slab, angle, omega, k, amplitudes[..., i, :])) is None:
                return None
            found[..., i, :] = powers
            if (share := self.attenuation_error_estimate) is not None:  # of the true attenuation
                loss_error = share / np.maximum(1 - share, 1e-9) * np.abs(k.imag)
                warn_if_loss_is_unsure(slab, angle, omega, amplitudes[..., i, 1], loss_error)
        return found.reshape(self.values.shape)

    def field(self, source: Sources, points: Places, *, scattered: bool = False) -> Complexes:
        """The mean total field, inside the slab too, at this result's frequencies.

        Args:
            source: Plane waves, beams, point sources or transducers, on either side. A list of
                sources adds its axis after those of omega.
            points: Positions (x, y), of shape (..., 2), or Transducers that receive.
            scattered: Leave the incident field out.

        Returns:
            Complex values, of shape (*omega.shape, *points.shape[:-1]).
        """
        theory = SlabTheory(
            slab_for(self.slab, self.wave), self.model, self.requested_order, self.tolerance
        )
        return theory.field(source, np.asarray(self.omega), points, scattered)

    def _table(self) -> Table:
        errors = Column("est. error", self.error_estimate, is_share=True)
        return Table([*self._coefficient_columns(), errors])

    def _summary(self) -> str:
        return f"{self.model}, {self._describe_angles()}, order {self.order}"

    def _derived(self) -> dict[str, tuple[tuple[str, ...], Any]]:
        return Speeds._derived(self) | SlabCoefficients._derived(self)

    def _draw(self, ax: Axes) -> None:
        self._draw_curves(ax, MODEL_LINES[self.model], f", {self.model}")


def cost_model(slab: Slab, model: str) -> str:
    """The paper's model of the same form: one effective wave, or an equation across the slab."""
    return "boundary-layer" if model == "boundary-layer" else usual_model(slab.profile)


def warn_if_unsure(whose: str, omega: Reals, errors: Reals, *remedies: Remedy) -> bool:
    """`errors` are those of R or T at each frequency. Returns whether it warned."""
    if (is_large := errors > UNTRUSTED_AMPLITUDE).any():
        warn(
            f"the {whose}'s reflection or transmission is likely off by up to {errors.max():.2g} "
            f"of the incident wave at {describe_frequencies(omega[is_large])}",
            ValidityWarning,
            *remedies,
            kind="slab-estimate",
            size=errors.max(),
            omega=omega[is_large],
        )
    return bool(is_large.any())


def _warn_if_untrusted(result: SlabResponse, of_wave: WaveErrors) -> None:
    omega, slab = np.asarray(result.omega), slab_for(result.slab, result.wave)
    errors = np.reshape(np.asarray(result.error_estimate), (*omega.shape, -1)).max(axis=-1)
    remedies = use_model("auto", result.model) + use_sampled_slab(slab)
    doubtful = np.asarray(result.wavenumber)[(errors > UNTRUSTED_AMPLITUDE) | of_wave.are_large]
    remedies += use_homogenise(result.slab.material, doubtful, " for a ply of a laminate")
    if not warn_if_unsure("theory", omega, np.asarray(errors), *remedies):
        of_wave.warn_if_large(omega, *remedies)


def filled_response(
    given: SlabTheory,
    frequencies: Reals,
    angles: Reals,
    executor: ExecutorLike = None,
    progress: bool | str = False,
) -> SlabResponse:
    """`given` holds the user's slab, which for SH waves is not the one that is solved."""
    slab = slab_for(given.slab, given.wave)
    theory, tolerance = given._replace(slab=slab), given.tolerance
    material = slab_material(slab, float(frequencies.max()))
    warn_if_unrealisable(material)
    work = workload_of(material, frequencies, slab.thickness)
    work.expect(work.theory_seconds(cost_model(slab, theory.model)), executor)
    solutions = sweep(partial(theory.solve, angles), frequencies, executor, None, progress)
    found = by_frequency_and_angle(frequencies, angles, solutions)
    if cost_model(slab, theory.model) == "effective-wave":
        warn_if_beyond_correlation(
            material, frequencies, found["wavenumber"], *use_sampled_slab(slab)
        )
    if (errors := found.pop("discretisation_error")).max() > theory.tolerance:
        warn(
            f"the discretisation reached {errors.max():.2g}, not the tolerance {tolerance:g}, at "
            f"{describe_frequencies(frequencies[errors > theory.tolerance])}",
            AccuracyWarning,
            kind="discretisation",
            subject=theory.model,
            size=errors.max(),
            omega=frequencies[errors > theory.tolerance],
        )
    of_wave = WaveErrors.of(found["wavenumber"], found.pop("wavenumber_error"))
    result = SlabResponse(
        attenuation_error_estimate=of_wave.attenuation,
        slab=given.slab,
        wave=given.wave,
        angle=angles if angles.ndim else float(angles),
        omega=frequencies,
        requested_model=theory.model,
        requested_order=theory.order,
        tolerance=theory.tolerance,
        **found,
    )
    _warn_if_untrusted(result, of_wave)
    return result
