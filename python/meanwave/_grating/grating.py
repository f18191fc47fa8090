"""A layout that repeats along y."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._base import checks
from meanwave._base.calls import public_call
from meanwave._base.checks import Complexes, Reals
from meanwave._base.notices import AccuracyWarning, warn
from meanwave._base.workers import sweep
from meanwave._cluster.placed import Placed, core_cluster, placed_for, warn_if_hidden
from meanwave._cluster.solvers import DEFAULT_TOLERANCE, options_per_task, warn_of_shortfalls
from meanwave._particles.fluid import DEFAULT_HOST
from meanwave._particles.host import Host
from meanwave._particles.particles import Particle
from meanwave._sources.lists import (
    Sources,
    common_wave,
    core_sources,
    incident_fields,
    listed,
    source_axes,
)
from meanwave._sources.receivers import Places, Reading


def warn_of_errors(
    solutions: Sequence[_core.ClusterSolution], omega: Reals, options: _core.ClusterOptions
) -> None:
    """There is one solution per frequency. Heavy rounding spoils the order's estimate too."""
    errors = [solution.rounding_error for solution in solutions]
    if (worst := max(errors)) <= options.tolerated_error:
        return warn_of_shortfalls(solutions, omega, options)
    harm = f"put its waves off by {worst:.1g}" if worst < 1 else "leave no digit of its waves"
    warn(
        "the host absorbs so much across the grating, or along one period, that rounding may "
        + harm,
        AccuracyWarning,
        "use the shortest period and the fewest rows that will do",
        kind="opaque-grating",
        size=worst,
        omega=omega.flat[errors.index(worst)],
    )


@dataclass(frozen=True, eq=False, init=False)
class Grating(Placed):
    """Given particles at given places, which repeat along y. `slab_response` takes it.

    Attributes:
        particles: One for all, or one each. They may touch but not overlap, nor may their images.
        positions: The centres (x, y), of shape (J, 2). They may lie in any period.
        period: The length after which it repeats.
        host: The Fluid or Solid between the particles, and on both sides.

    Example:
        >>> fence = mw.Grating(mw.Hard(0.3), [(0, 0), (1, 0)], period=1.0)
        >>> print(f"{mw.slab_response(fence, 3.0).total_transmission:.4f}")
        0.1461
    """

    period: float

    def __init__(
        self,
        particles: Particle | Sequence[Particle],
        positions: ArrayLike,
        period: float,
        host: Host = DEFAULT_HOST,
    ) -> None:
        self._set(period=checks.positive("period", period))
        super().__init__(particles, positions, host)

    def __repr__(self) -> str:
        return f"<Grating of {len(self)} particles with period {self.period:.4g} in {self.host}>"

    @public_call
    def field(
        self,
        source: Sources,
        omega: ArrayLike,
        points: Places,
        order: int | None = None,
        *,
        scattered: bool = False,
        tolerance: float = DEFAULT_TOLERANCE,
        threads: int | None = None,
        progress: bool | str = False,
    ) -> Complexes:
        """The total field, inside the particles too. It is zero in hard and soft ones.

        Args:
            source: A PlaneWave from either side, or a sum of them. A list of
                sources adds its axis after those of omega.
            omega: Angular frequencies, in radians per time, of any shape.
            points: Positions (x, y), of shape (..., 2), or Transducers that receive.
            order: The highest multipole of each particle. None chooses a converged one.
            scattered: Leave the incident field out.
            tolerance: It bounds a chosen order's error, over the largest scattered value. Left out,
                it aims at 1e-9, and warns only above 1e-5.
            threads: How many to use. None is every core.
            progress: True, or a title, shows a progress bar over the frequencies.

        Returns:
            Complex values, of shape (*omega.shape, *points.shape[:-1]). In a solid host it is the
            displacement, and for P and SV waves it has a last axis (x, y).
        """
        solved, frequencies = placed_for(self, common_wave(source)), checks.frequencies(omega)
        options = options_per_task(frequencies.size, order, tolerance, threads)
        reading = Reading(points, solved.host, frequencies)

        def solve(frequency: float) -> list[_core.ClusterSolution]:
            core, sources = (
                core_cluster(solved, frequency),
                core_sources(source, frequency, solved.host),
            )
            return [_core.grating_field(core, options, each, reading.points) for each in sources]

        solutions = [each for row in sweep(solve, frequencies, progress=progress) for each in row]
        warn_of_errors(solutions, np.repeat(frequencies, len(listed(source))), options)
        values = reading.of(frequencies, [each.values for each in solutions], source_axes(source))
        warn_if_hidden(self, reading.points)
        return values + (
            0 if scattered else incident_fields(source, frequencies, reading, solved.host)
        )

    def _arranged(self, configuration: _core.Configuration) -> _core.Configuration:
        return configuration.repeated_along_y(self.period)

    def _periods(self) -> Reals:
        return np.array([(0, self.period)])

    def _curves(self) -> list[Complexes]:
        return [curve + 1j * self.period * j for curve in super()._curves() for j in (-1, 0, 1)]
