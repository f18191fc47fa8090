"""A grating's reflection and transmission."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from meanwave._base.checks import Complexes, Reals
from meanwave._base.display import Column, Table
from meanwave._base.record import variable
from meanwave._base.style import Axes
from meanwave._base.workers import ExecutorLike, sweep
from meanwave._cluster.placed import placed_for
from meanwave._cluster.solvers import (
    as_asked,
    is_given_as_default,
    options_per_task,
)
from meanwave._grating.floquet import FloquetWaves, floquet_waves
from meanwave._grating.grating import Grating, warn_of_errors
from meanwave._particles.host import core_wave, is_lossless, wave_axes
from meanwave._slab.coefficients import PlateCoefficients
from meanwave._sources.lists import Sources
from meanwave._sources.receivers import Places


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class GratingResponse(PlateCoefficients):
    """A grating's exact response to a plane wave. Arrays have the axes of omega, then of angle.

    Attributes:
        reflection: The wave that is reflected as by a mirror, over the incident one, at x = 0.
        transmission: The factor on the incident wave beyond the grating.
        converted_reflection, converted_transmission: For P and SV waves, the displacement of the
            other of the two that has the same wavenumber along y, over that of the incident wave.
            All are taken at x = 0. Otherwise None.
        total_reflection, total_transmission: The power in all orders, over the incident power.
            They are None if the host is lossy.
        truncation_error: The estimated relative error, or None if the order was given.
        slab, angle, wave: The Grating that was solved, and the incident wave.
        order_by_frequency, requested_order: The particles' highest multipole, used and asked for.
        tolerance, was_default_given: As it was asked for, and whether 1e-9 was given by hand.
        omega, label, versions: The angular frequencies, a title, and the software used.
    """

    slab: Grating
    converted_reflection: Complexes | None = variable("omega", "angle")
    converted_transmission: Complexes | None = variable("omega", "angle")
    total_reflection: Reals | None = variable("omega", "angle")
    total_transmission: Reals | None = variable("omega", "angle")
    truncation_error: Reals | None = variable("omega", "angle")
    tolerance: float
    was_default_given: bool

    def field(self, source: Sources, points: Places, *, scattered: bool = False) -> Complexes:
        """The total field, at this result's frequencies: see `Grating.field`.

        Args:
            source: A PlaneWave from either side, or a sum of them. A list of
                sources adds its axis after those of omega.
            points: Positions (x, y), of shape (..., 2), or Transducers that receive.
            scattered: Leave the incident field out.

        Returns:
            Complex values, of shape (*omega.shape, *points.shape[:-1]).
        """
        tolerance = as_asked(self.tolerance, self.was_default_given)
        return self.slab.field(
            source,
            self.omega,
            points,
            self.requested_order,
            scattered=scattered,
            tolerance=tolerance,
        )

    def _table(self) -> Table:
        power = Column("all power through", self.total_transmission)
        return Table([*self._coefficient_columns(), power])

    def _summary(self) -> str:
        return f"{len(self.slab)} particles, {self._describe_angles()}, multipoles to {self.order}"

    @property
    def _wave_name(self) -> str:
        return "wave"

    def _draw(self, ax: Axes) -> None:
        self._draw_curves(ax, {"color": "black"}, "")


@dataclass(frozen=True)
class GratingTask:
    """One frequency and one angle, for any worker."""

    grating: Grating
    wave: str
    omega: Reals
    angles: Reals
    order: int | None
    tolerance: float
    was_default_given: bool

    def __call__(self, index: int) -> dict[str, Any]:
        frequency, angle = divmod(index, self.angles.size)
        omega = self.omega.flat[frequency]
        options = options_per_task(
            1, self.order, as_asked(self.tolerance, self.was_default_given), None
        )
        waves = floquet_waves(
            self.grating,
            omega,
            self.angles.flat[angle],
            self.wave,
            options,
            all_orders_incident=False,
        )
        warn_of_errors([waves.solution], np.array(omega), options)
        return _columns(waves, int(core_wave(self.wave)))


def _columns(waves: FloquetWaves, incident: int) -> dict[str, Any]:
    amplitudes, is_specular = waves.amplitudes[..., 0], waves.orders == 0
    own = np.flatnonzero(is_specular & (waves.types == incident))[0]
    other = amplitudes[:, is_specular & (waves.types != incident)].sum(axis=1)
    powers = np.abs(amplitudes) ** 2 @ waves.powers / (waves.powers[own] or 1)
    pairs = {"{}": amplitudes[:, own], "converted_{}": other, "total_{}": powers}
    return {"order": waves.solution.order, "truncation_error": waves.solution.truncation_error} | {
        name.format(way): value
        for name, pair in pairs.items()
        for way, value in zip(("reflection", "transmission"), pair, strict=True)
    }


def grating_response(
    grating: Grating,
    omega: Reals,
    angles: Reals,
    order: int | None,
    tolerance: float,
    wave: str,
    executor: ExecutorLike = None,
    progress: bool | str = False,
) -> GratingResponse:
    solved, asked = placed_for(grating, wave), (float(tolerance), is_given_as_default(tolerance))
    task = GratingTask(solved, wave, omega, angles, order, *asked)
    rows = sweep(task, np.arange(omega.size * angles.size), executor, None, progress)
    shape = omega.shape + angles.shape
    found: dict[str, Any] = {n: np.reshape([row[n] for row in rows], shape) for n in rows[0]}
    left_out = ["converted"] * (not wave_axes(solved.host)) + ["truncation"] * (order is not None)
    left_out += ["total"] * (not is_lossless(solved.host, omega))
    found |= {name: None for name in found if name.startswith(tuple(left_out))}
    return GratingResponse(
        slab=grating,
        wave=wave,
        angle=angles if angles.ndim else float(angles),
        omega=omega,
        order_by_frequency=found.pop("order").reshape(*omega.shape, -1).max(axis=-1),
        requested_order=order,
        tolerance=asked[0],
        was_default_given=asked[1],
        **found,
    )
