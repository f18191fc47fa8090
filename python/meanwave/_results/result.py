"""What every result can do."""

import abc
import dataclasses
import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from importlib.metadata import version
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
from numpy.typing import DTypeLike, NDArray

from meanwave._inputs import checks
from meanwave._inputs.checks import Reals
from meanwave._inputs.value import Value

if TYPE_CHECKING:
    import xarray
    from matplotlib.axes import Axes

VERSION = version("meanwave")


def variable(*axes: str) -> Any:
    """An array field. "omega" and "point" stand for all the axes of the frequencies or points."""
    return field(metadata={"axes": axes})


def by_frequency(omega: Reals, rows: Iterable[Any]) -> NDArray[Any]:
    array = np.array(list(rows))
    return array.reshape(omega.shape + array.shape[1:])


def describe_frequencies(omega: Reals) -> str:
    if omega.size == 1:
        return f"omega = {omega.item():.4g}"
    return f"{omega.size} frequencies, omega = {omega.min():.4g} to {omega.max():.4g}"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(Value, abc.ABC):
    omega: Reals = variable("omega")
    label: str = ""
    versions: str = f"meanwave {VERSION}, numpy {np.__version__}"

    _main: ClassVar[str] = "values"
    """The array that the result stands for."""

    def __post_init__(self) -> None:
        self.__setstate__(self.__getstate__())

    def __setstate__(self, state: dict[str, Any]) -> None:
        # At one frequency, what is given for each frequency is a scalar.
        self._set(
            **{
                name: value[()] if isinstance(value, np.ndarray) and not value.ndim else value
                for name, value in state.items()
            }
        )

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(getattr(self, self._main), dtype=dtype, copy=copy)

    def __repr__(self) -> str:
        label = f" {self.label!r}" if self.label else ""
        return (
            f"<{type(self).__name__}{label}: {self._summary()}; {describe_frequencies(self.omega)}>"
        )

    def labelled(self, label: str) -> Self:
        """A copy with a label, which plots and files carry."""
        return dataclasses.replace(self, label=checks.instance("label", label, str))

    @abc.abstractmethod
    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the result on `ax`, or on a new figure."""

    def to_xarray(self) -> "xarray.Dataset":
        from meanwave._files import netcdf

        return netcdf.to_dataset(self)

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Writes a tidy table: one row for each value, with real and imaginary columns."""
        from meanwave._files import tidy

        tidy.write_csv(self, path)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a netCDF file that `meanwave.load` and xarray both open."""
        from meanwave._files import netcdf

        netcdf.save(self, path)

    @abc.abstractmethod
    def _summary(self) -> str: ...

    def _parts(self) -> dict[str, "Result"]:
        """Results within this one, by name."""
        return {}

    def _derived(self) -> dict[str, tuple[tuple[str, ...], Any]]:
        """Arrays worth exporting that follow from the fields, with their axes."""
        return {}
