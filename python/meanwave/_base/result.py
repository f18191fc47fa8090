"""What every result can do."""

from __future__ import annotations

import abc
import dataclasses
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import DTypeLike, NDArray

from meanwave._base import checks, display, netcdf, tidy
from meanwave._base.checks import Reals
from meanwave._base.display import Table
from meanwave._base.record import Record
from meanwave._base.units import describe_frequencies

if TYPE_CHECKING:
    import xarray
    from matplotlib.axes import Axes


def by_frequency(omega: Reals, rows: Iterable[Any]) -> NDArray[Any]:
    array = np.array(list(rows))
    return array.reshape(omega.shape + array.shape[1:])


def columns_by_frequency(omega: Reals, rows: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """From named values at each frequency, an array for each name."""
    return {name: by_frequency(omega, (row[name] for row in rows)) for name in rows[0]}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(Record, abc.ABC):
    """The base of every result."""

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        values = getattr(self, self._main)
        if copy is None:  # which NumPy 1 does not take
            return np.asarray(values, dtype)
        return np.array(values, dtype, copy=copy)

    def __repr__(self) -> str:
        return f"<{'; '.join(filter(None, [self._heading(), self._particulars()]))}>"

    def __str__(self) -> str:
        return f"{self._heading()}\n{display.as_text(self._table())}"

    def _repr_html_(self) -> str:
        return display.as_html(self._heading(), self._table())

    def _repr_pretty_(self, printer: Any, _is_cycle: bool) -> None:
        printer.text(str(self))

    def _heading(self) -> str:
        label = f" {self.label!r}" if self.label else ""
        return f"{type(self).__name__}{label}: {self._summary()}"

    def _particulars(self) -> str:
        """What `repr` shows after the heading."""
        return describe_frequencies(self.omega) if self.omega.size else ""

    def labelled(self, label: str) -> Self:
        """A copy with the text `label`, which plots and files carry."""
        return dataclasses.replace(self, label=checks.instance("label", label, str))

    @abc.abstractmethod
    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws the result on `ax`, or on a new figure."""

    def to_xarray(self) -> xarray.Dataset:
        """An xarray.Dataset of every array, with named axes. It needs the extra "io"."""
        return netcdf.to_dataset(self)

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Writes a tidy table to `path`: a row for each value, with real and imaginary columns."""
        tidy.write_csv(self, path)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes to `path` a netCDF file that `load` and xarray open. It needs the extra "io"."""
        netcdf.save(self, path)

    @abc.abstractmethod
    def _summary(self) -> str:
        """How the result was found, in a few words."""

    @abc.abstractmethod
    def _table(self) -> Table:
        """Its main numbers, with their errors."""
