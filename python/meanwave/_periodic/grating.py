"""A layout that repeats along y."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._base import checks
from meanwave._base.calls import public_call
from meanwave._base.checks import Complexes
from meanwave._base.workers import sweep
from meanwave._cluster.placed import Placed, core_cluster, placed_for, warn_if_hidden
from meanwave._cluster.solvers import DEFAULT_TOLERANCE, warn_of_shortfalls
from meanwave._particles.fluid import DEFAULT_HOST
from meanwave._particles.host import Host
from meanwave._particles.particles import Particle
from meanwave._periodic.counting import options_for
from meanwave._sources.receivers import Places, Reading
from meanwave._sources.sources import Source, incident_of, wave_of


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
        source: Source,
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
            source: A PlaneWave from either side, or a sum of them.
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
        solved, frequencies = placed_for(self, wave_of(source)), checks.frequencies(omega)
        options = options_for(frequencies.size, order, tolerance, threads)
        reading = Reading(points, solved.host, frequencies)

        def solve(frequency: float) -> _core.ClusterSolution:
            falling = incident_of(source, frequency, solved.host).core
            return _core.grating_field(
                core_cluster(solved, frequency), options, falling, reading.points
            )

        solutions = sweep(solve, frequencies, progress=progress)
        warn_of_shortfalls(solutions, frequencies, options)
        values = reading.of(frequencies, [solution.values for solution in solutions])
        total = values + source.field(frequencies, points, solved.host)
        warn_if_hidden(self, total)
        return values if scattered else total

    def _arranged(self, configuration: _core.Configuration) -> _core.Configuration:
        return configuration.repeated_along_y(self.period)

    def _curves(self) -> list[Complexes]:
        return [curve + 1j * self.period * j for curve in super()._curves() for j in (-1, 0, 1)]
