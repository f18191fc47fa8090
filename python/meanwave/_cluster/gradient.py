"""The derivatives of a goal with respect to a cluster's positions and radii."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from meanwave._base import style
from meanwave._base.checks import Reals
from meanwave._base.display import Column, Table, source_column
from meanwave._base.record import variable
from meanwave._base.result import Result
from meanwave._base.style import Axes
from meanwave._cluster.placed import Placed


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Gradient(Result):
    """The derivatives of Re Σ conj(weights)·field. A list of sources adds a first axis.

    Attributes:
        positions: With respect to each particle's x and y, of shape (J, 2).
        radii: With respect to its radius, of shape (J,). All its layers, or its whole outline, grow
            in proportion. A particle that is given by its T-matrix, a Resonator, an Enclosure and
            an EffectiveParticle are held as they are, and get 0.
        cluster, order: What was solved, and the particles' highest multipole, which is held fixed.
        omega, label, versions: The angular frequency, a title, and the software used.
    """

    positions: Reals = variable("source", "particle", "direction")
    radii: Reals = variable("source", "particle")
    cluster: Placed
    order: int

    _main = "positions"

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws an arrow on each particle, summed over any sources, on `ax` or a new figure."""
        ax = self.cluster.plot(style.axes(ax, self.label))
        total = self.positions.sum(axis=0) if self._has_source_axis else self.positions
        if total.any():
            ax.quiver(*self.cluster.positions.T, *total.T, color="#b2182b", angles="xy")
        return ax

    @property
    def _has_source_axis(self) -> bool:
        return self.radii.ndim > 1

    def _summary(self) -> str:
        return f"{len(self.cluster)} particles, at the fixed order {self.order}"

    def _table(self) -> Table:
        numbers = np.broadcast_to(np.arange(len(self.cluster)), self.radii.shape)
        moves = [Column(f"d/d{axis}", self.positions[..., i]) for i, axis in enumerate("xy")]
        sources = source_column(self.radii.shape[:-1], self.radii.size)
        return Table(
            [sources, Column("particle", numbers), *moves, Column("d/dradius", self.radii)]
        )
