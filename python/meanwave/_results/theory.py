"""The effective T-matrix."""

from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from meanwave import _core
from meanwave._inputs.checks import Complexes, Reals
from meanwave._results.mean import MeanTMatrix
from meanwave._results.result import variable
from meanwave._solvers import models


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class EffectiveTMatrix(MeanTMatrix):
    """A model's mean T-matrix. `result[n]` is Tₙ; `values` has a last axis -modes … modes.

    `wavenumber` is the effective one at the cylinder's density. `error_estimate`, relative and one
    for each frequency, comes with model="auto" alone. Fields, far fields and widths use as many
    modes as their source needs, whatever `modes` is.
    """

    wavenumber: Complexes = variable("omega")
    model_by_frequency: NDArray[Any] = variable("omega")
    error_estimate: Reals | None = variable("omega")
    requested_model: str
    tolerance: float

    @property
    def model(self) -> Any:
        """The name of the model used. For "auto", one name for each frequency."""
        return self.model_by_frequency if self.requested_model == "auto" else self.requested_model

    def _summary(self) -> str:
        return f"{self.requested_model}, modes {self.modes}, order {self.order}"

    def _diagonal_for(self, index: tuple[int, ...], source: _core.Source) -> Complexes:
        omega = float(self.omega[index])
        modes = _core.modes_for_source(self._host._wavenumber(omega), self.cylinder.radius, source)
        if modes <= self.modes:
            return self._stored(index, modes)
        name = self._model_at(index)
        return models.solve(
            self.cylinder, name, modes, self.requested_order, self.tolerance, omega
        ).t

    def _scattered_field(
        self, index: tuple[int, ...], source: _core.Source, points: Reals
    ) -> Complexes:
        self.cylinder._warn_if_inside_opaque(points)
        name, omega = self._model_at(index), float(self.omega[index])
        return models.scattered_field(
            self.cylinder, name, self.requested_order, self.tolerance, omega, source, points
        )

    def _model_at(self, index: tuple[int, ...]) -> str:
        return str(self.model_by_frequency[index] if index else self.model_by_frequency)
