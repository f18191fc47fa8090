"""The T-matrix of one configuration."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._inputs import checks
from meanwave._inputs.checks import Complexes, Integers
from meanwave._inputs.fluid import Fluid
from meanwave._inputs.sources import Source
from meanwave._results.result import by_frequency, variable
from meanwave._results.scatterer import Scatterer, mode_index

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from meanwave._solvers.cluster import Cluster


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ClusterTMatrix(Scatterer):
    """`values[..., row, column]` takes the incident order `column` to the scattered order `row`.

    Both run -modes … modes. `result[n, m]` indexes by order, and `result[n]` is `result[n, n]`.
    """

    cluster: "Cluster"
    values: Complexes = variable("omega", "scattered_mode", "mode")
    order_by_frequency: Integers = variable("omega")

    def __getitem__(self, orders: int | tuple[int, int]) -> Complexes:
        row, column = orders if isinstance(orders, tuple) else (orders, orders)
        return self.values[..., mode_index(row, self.modes), mode_index(column, self.modes)][()]

    def field(self, source: Source, points: ArrayLike, *, scattered: bool = False) -> Complexes:
        """The cluster's field at this result's frequencies and orders."""
        maps = (
            self.cluster.field(source, omega, points, int(order), scattered=scattered)
            for omega, order in zip(
                np.ravel(self.omega), np.ravel(self.order_by_frequency), strict=True
            )
        )
        return by_frequency(self.omega, maps)[()]

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws |T| at a single frequency, or T₀₀ against frequency."""
        from meanwave._plots import t_matrices

        return t_matrices.draw_cluster_matrix(self, ax)

    def _summary(self) -> str:
        return f"{len(self.cluster)} particles, modes {self.modes}, order {self.order}"

    @property
    def _host(self) -> Fluid:
        return self.cluster.host

    def _source(self, source: Source) -> _core.Source:
        checks.instance("source", source, Source)
        return source._outside(self.cluster.radius, "the circle that holds the cluster")

    def _matrix(self, index: tuple[int, ...]) -> Complexes:
        return np.asarray(self.values[index])

    def _coefficients(
        self, index: tuple[int, ...], source: _core.Source
    ) -> tuple[Complexes, Complexes]:
        omega, radius, matrix = float(self.omega[index]), self.cluster.radius, self.values[index]
        k = self._host._wavenumber(omega)
        modes = max(
            _core.modes_for_source(k, radius, source), _core.significant_orders(abs(k) * radius)
        )
        if modes > self.modes:
            matrix = self.cluster.t_matrix(omega, modes, int(self.order_by_frequency[index])).values
        incident = source.coefficients(k, len(matrix) // 2)
        return incident, matrix @ incident
