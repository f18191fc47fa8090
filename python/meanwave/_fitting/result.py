"""The result of a fit."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from meanwave._base import style
from meanwave._base.checks import Integers, Reals
from meanwave._base.display import Column, Table
from meanwave._base.record import variable
from meanwave._base.result import Result
from meanwave._base.style import Axes
from meanwave._base.units import Shown, is_electromagnetic, shown_attenuation, shown_speed
from meanwave._fitting.measured import Measurement
from meanwave._fitting.probe import Specimen
from meanwave._sampling.error_bars import normal_reach


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fit(Result):
    """Fitted parameters: `values[name]` ± `stderr[name]`.

    Attributes:
        names, best, best_stderr: The parameters as arrays, in the order of the bounds. An error is
            infinite if the data do not depend on its parameter, or only together with another.
        low, high: The bounds.
        correlation: Between the parameters' errors, of shape (N, N).
        theory_best: What the theory alone gives. It differs from `best` if the fit is exact.
        rivals: Other solutions that fit as well, a row each, or None.
        chi_squared, degrees_of_freedom, p_value: The goodness of fit. p_value is the chance of a
            worse one, if the model and the errors are right.
        doubts: The fit's own warnings.
        specimen, data: What `build` gives for the best values, and what was measured.
        measured, predicted, error: Every real number that was fitted. The error includes the
            noise of sampling.
        quantity, datum_omega, datum_point: What each of those is, and where.
        exact, nodes, seed: Whether exact solves corrected the theory, at how many points, and how.
        omega, label, versions: The data's angular frequencies, a title, and the software used.
    """

    names: NDArray[Any] = variable("parameter")
    best: Reals = variable("parameter")
    best_stderr: Reals = variable("parameter")
    theory_best: Reals = variable("parameter")
    low: Reals = variable("parameter")
    high: Reals = variable("parameter")
    correlation: Reals = variable("parameter", "other_parameter")
    rivals: Reals | None = variable("rival", "parameter")
    measured: Reals = variable("datum")
    predicted: Reals = variable("datum")
    error: Reals = variable("datum")
    quantity: NDArray[Any] = variable("datum")
    datum_omega: Reals = variable("datum")
    datum_point: Integers = variable("datum")
    chi_squared: float
    degrees_of_freedom: int
    p_value: float
    doubts: tuple[str, ...]
    specimen: Specimen
    data: tuple[Measurement, ...]
    exact: bool
    nodes: int
    seed: int | None

    _main = "best"

    @property
    def values(self) -> dict[str, float]:
        """The best value of each parameter, by name."""
        return self._by_name(self.best)

    @property
    def stderr(self) -> dict[str, float]:
        """Their standard errors, from the data's errors and the noise of any sampling."""
        return self._by_name(self.best_stderr)

    @property
    def theory_values(self) -> dict[str, float]:
        """The best values by the theory alone."""
        return self._by_name(self.theory_best)

    @property
    def residuals(self) -> Reals:
        """(measured - predicted)/error."""
        return (self.measured - self.predicted) / self.error

    def interval(self, level: float = 0.95) -> dict[str, tuple[float, float]]:
        """Confidence limits (low, high), by name.

        Args:
            level: The chance that an interval holds the true value.
        """
        reach = normal_reach(level)
        return {
            name: (value - reach * self.stderr[name], value + reach * self.stderr[name])
            for name, value in self.values.items()
        }

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws the data, the fit and the residuals, in the place of `ax` or on a new figure.

        Returns the axes of the first quantity.
        """
        names = list(dict.fromkeys(self.quantity.tolist()))
        *panels, below = style.stacked(ax, self.label, [1] * len(names) + [0.6])
        is_sweep = len(self.omega) > self.datum_point.max()
        x, lines = (
            (self.datum_omega, self.datum_point)
            if is_sweep
            else (self.datum_point, self.datum_omega)
        )
        for number, (name, panel) in enumerate(zip(names, panels, strict=True)):
            own, marker = self.quantity == name, "o^sDv"[number % 5]
            points: dict[str, Any] = {"marker": marker, "ls": "", "c": "k", "ms": 3.5, "lw": 0.8}
            measured = self._shown(name, self.measured[own], self.error[own])
            for line in np.unique(lines[own]):
                on = np.flatnonzero(own & (lines == line))
                on = on[np.argsort(x[on])]
                predicted = self._shown(name, self.predicted[on]).values
                fitted = panel.plot(x[on], predicted, "_-", color=style.ATTENUATION_COLOUR)
            bars = panel.errorbar(
                x[own], measured.values, 2 * np.asarray(measured.errors), **points
            )
            # An index falls as the speed rises.
            sign = 1 if measured.name == name else -1
            below.plot(x[own], sign * self.residuals[own], **points)
            panel.set_ylabel(measured.title.replace(" (", "\n("))
            panel.sharex(below)
            panel.tick_params(bottom=False, labelbottom=False)
            if number == 0:
                fitted_by = "theory, corrected by exact solves" if self.exact else "theory"
                style.add_legend(panel, [bars, *fitted], ["measured ± 2 s.d.", fitted_by])
        below.axhspan(-2, 2, color="0.9", zorder=0)
        below.set(ylabel="residual\nover error", xlabel="number of the point or angle")
        if is_sweep:
            style.label_frequencies(below, self.omega)
        panels[0].set_xlabel(below.get_xlabel(), visible=False)  # for a caller who reads it
        return panels[0]

    def _shown(self, name: str, values: Reals, errors: Reals | None = None) -> Shown:
        """Values of the quantity `name`, in the terms of every other plot."""
        if name == "attenuation":
            return shown_attenuation(values, errors, self._is_si)
        if name == "phase speed":
            as_index = is_electromagnetic(self.omega, self.measured[self.quantity == name])
            return shown_speed(values, errors, self._is_si, as_index)
        return Shown(name, name, values, errors)

    def _by_name(self, array: Reals) -> dict[str, float]:
        return dict(zip(self.names.tolist(), array.tolist(), strict=True))

    def _table(self) -> Table:
        columns = [Column("parameter", self.names), Column("value", self.best, self.best_stderr)]
        if self.exact:
            columns.append(Column("by the theory alone", self.theory_best))
        if len(self.names) > 1:
            rows = zip(self.names, self.correlation.round(3), strict=True)
            columns += [Column(f"correlation with {name}", row) for name, row in rows]
        chance = f"The chance of a worse fit is {self.p_value:.2g}."
        return Table(columns, [chance, *self.doubts])

    def _summary(self) -> str:
        return (
            f"chi-squared {self.chi_squared:.3g} for {self.degrees_of_freedom} degrees of freedom"
        )

    def _particulars(self) -> str:
        return ", ".join(f"{n} = {v:.5g} ± {self.stderr[n]:.2g}" for n, v in self.values.items())
