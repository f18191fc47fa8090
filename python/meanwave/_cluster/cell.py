"""A layout that repeats."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._base import checks
from meanwave._base.checks import Complexes, Reals
from meanwave._cluster.placed import Placed
from meanwave._particles.fluid import DEFAULT_HOST
from meanwave._particles.host import Host
from meanwave._particles.particles import Particle


@dataclass(frozen=True, eq=False, init=False)
class Cell(Placed):
    """Given particles at given places, which repeat in both directions to fill the plane.

    Attributes:
        particles: One for all, or one each. They may touch but not overlap, nor may their images.
        positions: The centres (x, y), of shape (J, 2). They may lie outside the cell.
        lattice: The two vectors by which it repeats, as rows.
        host: The Fluid or Solid between the particles.

    Example:
        >>> square = mw.Cell(mw.Hard(0.4), [(0, 0)], [(1, 0), (0, 1)])
        >>> print(f"{square.volume_fraction:.3f}")
        0.503
    """

    lattice: Reals

    def __init__(
        self,
        particles: Particle | Sequence[Particle],
        positions: ArrayLike,
        lattice: ArrayLike,
        host: Host = DEFAULT_HOST,
    ) -> None:
        vectors = checks.reals("lattice", lattice)
        if vectors.shape != (2, 2):
            raise ValueError(f"lattice must hold two vectors as rows, got shape {vectors.shape}")
        self._set(lattice=vectors)
        super().__init__(particles, positions, host)

    @staticmethod
    def hexagonal(particle: Particle, volume_fraction: float, host: Host = DEFAULT_HOST) -> Cell:
        """The hexagonal array of one particle, with rows along x. It is isotropic across z.

        Args:
            particle: The one that repeats.
            volume_fraction: The share of the area that it covers. Discs touch at 0.9069.
            host: The Fluid or Solid around it.
        """
        area = checks.instance("particle", particle, Particle).area
        height = np.sqrt(3) / 2
        spacing = np.sqrt(area / checks.positive("volume_fraction", volume_fraction) / height)
        if spacing < 2 * particle.radius:
            most = volume_fraction * (spacing / 2 / particle.radius) ** 2
            raise ValueError(
                f"volume_fraction must be at most {most:.4f}, where the particles touch, "
                f"got {volume_fraction:g}"
            )
        return Cell(particle, [(0, 0)], spacing * np.array([(1, 0), (0.5, height)]), host)

    def __repr__(self) -> str:
        return (
            f"<Cell of {len(self)} particles that cover {self.volume_fraction:.4g} in {self.host}>"
        )

    @property
    def area(self) -> float:
        """That of one cell."""
        return float(abs(np.linalg.det(self.lattice)))

    @property
    def volume_fraction(self) -> float:
        """The share of the area that the particles cover."""
        return sum(particle.area for particle in self.particles) / self.area

    def _periods(self) -> Reals:
        return np.asarray(2 * np.pi * np.linalg.inv(self._layout[1].zone).T)

    def _arranged(self, configuration: _core.Configuration) -> _core.Configuration:
        return configuration.repeated(self.lattice)

    def _curves(self) -> list[Complexes]:
        corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]) / 2 @ self.lattice
        middle = (self.positions.min(axis=0) + self.positions.max(axis=0)) / 2 if len(self) else 0
        return [*super()._curves(), (corners + middle) @ np.array([1, 1j])]
