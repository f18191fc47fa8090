"""What the theory's and Monte Carlo's mean T-matrices share."""

import abc
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._inputs import checks
from meanwave._inputs.checks import Complexes, Integers, Reals
from meanwave._inputs.cylinder import Cylinder
from meanwave._inputs.fluid import Fluid, FrequencyTable
from meanwave._inputs.particles import Diagonal
from meanwave._inputs.sources import Source
from meanwave._results.result import by_frequency, variable
from meanwave._results.scatterer import Scatterer, mirrored, mode_index

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MeanTMatrix(Scatterer):
    cylinder: Cylinder
    values: Complexes = variable("omega", "mode")
    order_by_frequency: Integers | None = variable("omega")
    requested_order: int | None

    def __getitem__(self, mode: int) -> Complexes:
        """Tₙ, for negative n too, in the shape of omega."""
        return self.values[..., mode_index(mode, self.modes)][()]

    def field(self, source: Source, points: ArrayLike, *, scattered: bool = False) -> Complexes:
        """The mean total field, with the axes of omega and then those of the points, (..., 2).

        `scattered` leaves the incident field out.
        """
        state, where = self._source(source), checks.points("points", points)
        incident = 0 if scattered else source.field(self.omega, where, self._host)
        maps = (
            self._scattered_field(index, state, where.reshape(-1, 2)).reshape(where.shape[:-1])
            for index in np.ndindex(self.omega.shape)
        )
        total: Complexes = by_frequency(self.omega, maps) + incident
        return total

    def as_particle(self) -> Diagonal:
        """The cylinder as one particle with these values, linear between the frequencies."""
        omega, rows = np.unique(self.omega, return_index=True)
        values = self.values.reshape(self.omega.size, -1)[rows]
        return Diagonal(self.cylinder.radius, FrequencyTable(omega, values))

    def plot(self, ax: "Axes | None" = None, mode: int = 0) -> "Axes":
        """Draws one mode against frequency or, at a single frequency, every mode."""
        from meanwave._plots import t_matrices

        return t_matrices.draw_means([self], mode, self.label, ax)

    @property
    def _host(self) -> Fluid:
        return self.cylinder.material.host

    def _source(self, source: Source) -> _core.Source:
        return self.cylinder._source(source)

    def _stored(self, index: tuple[int, ...], modes: int) -> Complexes:
        return np.asarray(self.values[index])[self.modes : self.modes + modes + 1]

    def _matrix(self, index: tuple[int, ...]) -> Complexes:
        return np.diag(self.values[index])

    def _coefficients(
        self, index: tuple[int, ...], source: _core.Source
    ) -> tuple[Complexes, Complexes]:
        t = self._diagonal_for(index, source)
        incident = source.coefficients(self._host._wavenumber(self.omega[index]), len(t) - 1)
        return incident, mirrored(t) * incident

    @abc.abstractmethod
    def _diagonal_for(self, index: tuple[int, ...], source: _core.Source) -> Complexes:
        """T₀, T₁, … as far as the source needs."""

    @abc.abstractmethod
    def _scattered_field(
        self, index: tuple[int, ...], source: _core.Source, points: Reals
    ) -> Complexes: ...
