"""Quantities that depend on frequency."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from meanwave._base import checks
from meanwave._base.checks import Complexes, Reals
from meanwave._base.value import Value


@dataclass(frozen=True, eq=False, init=False)
class FrequencyTable(Value):
    """A function of omega, linear between rows: a measured sound speed, or a T-matrix.

    Attributes:
        omega: Distinct angular frequencies, of shape (F,), which may be given in any order and
            are kept sorted. Beyond them it raises an error.
        values: One row for each, of shape (F, ...).
    """

    omega: Reals
    values: Complexes

    def __init__(self, omega: ArrayLike, values: ArrayLike) -> None:
        rows, _ = checks.table(("omega", "omega"), omega, omega, rows=1, rising="not")
        entries = checks.complexes("values", values)
        if entries.shape[:1] != rows.shape:
            raise ValueError(
                f"values must have one row for each of {len(rows)} frequencies, "
                f"got shape {entries.shape}"
            )
        distinct, first, counts = np.unique(rows, return_index=True, return_counts=True)
        if counts.max() > 1:
            raise ValueError(f"omega = {distinct[counts.argmax()]:g} is given twice; keep one row")
        self._set(omega=distinct, values=entries[first])

    def __call__(self, omega: float) -> Any:
        """The row at one angular frequency, `omega`."""
        first, last = self.omega[0], self.omega[-1]
        if not first * (1 - 1e-12) <= omega <= last * (1 + 1e-12):
            raise ValueError(f"omega = {omega:g} is outside the table's {first:g} to {last:g}")
        place = float(np.interp(omega, self.omega, np.arange(len(self.omega))))
        row, share = int(place), place % 1
        if share == 0:
            return self.values[row]
        return (1 - share) * self.values[row] + share * self.values[row + 1]
