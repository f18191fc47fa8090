"""The data of a result: arrays with named axes, which is all that files need to know."""

from __future__ import annotations

import dataclasses
import re
from dataclasses import dataclass, field
from importlib.metadata import version
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from meanwave._base.checks import Reals
from meanwave._base.units import is_in_seconds
from meanwave._base.value import Value

VERSION = version("meanwave")
CENTRED_AXES = ("mode", "scattered_mode", "multipole")
BLOCK = "scattered_wave", "incident_wave"
# These axes, with their labels, are left out unless the host has several wave types.
WAVE_AXES = dict.fromkeys([*BLOCK, "potential"], ("P", "SV")) | {"component": ("x", "y")}
VOIGT = ("xx", "yy", "zz", "yz", "xz", "xy")
LABELLED_AXES = {
    **WAVE_AXES,
    **dict.fromkeys(["stress", "strain"], VOIGT),
    **dict.fromkeys(["force", "acceleration", "direction"], ("x", "y")),
    "wave_type": ("P", "SV", "SH"),
}

# The SI unit of each array that has one, by its name without "_stderr" or "_error".
_UNITS = {
    "rad/s": "omega datum_omega",
    "Hz": "hz",
    "s": "times",
    "m": "x y points radius period r scattering_length absorption_length transport_length "
    "coupled_transport_length",
    "m/s": "phase_speed",
    "1/(m rad)": "backscatter",
    "rad/m": "q qx qy wavenumber wavenumbers wavevectors",
    "Np/m": "attenuation",
    "dB/m": "attenuation_db",
    "dB": "insertion_loss_db",
    "rad": "angle",
    "kg/m^3": "density axial_density",
    "Pa": "stiffness stress_concentration bulk_modulus E1 E2 E3 G12 G13 G23",
}
_UNIT_BY_NAME = {name: unit for unit, names in _UNITS.items() for name in names.split()}


def variable(*axes: str, since_format: int = 1) -> Any:
    """An array field. "omega", "angle" and "point" stand for all the axes of those arguments.

    It is None in a file older than `since_format`.
    """
    default: Any = None if since_format > 1 else dataclasses.MISSING
    return field(default=default, metadata={"axes": axes, "since_format": since_format})


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Record(Value):
    omega: Reals = variable("omega")
    label: str = ""
    versions: str = f"meanwave {VERSION}, numpy {np.__version__}"

    _main: ClassVar[str] = "values"
    """The array that the result stands for."""
    _pure_numbers: ClassVar[tuple[str, ...]] = ()
    """Arrays that have no unit, though those of that name in other results do."""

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

    @property
    def hz(self) -> Reals:
        """The frequencies in cycles per time, omega/2π: hertz, if time is in seconds."""
        return self.omega / (2 * np.pi)

    def _parts(self) -> dict[str, Record]:
        return {}

    @property
    def _has_wave_axes(self) -> bool:
        return False

    @property
    def _has_source_axis(self) -> bool:
        return False

    @property
    def _angle_axes(self) -> tuple[str, ...]:
        return ()

    @property
    def _is_si(self) -> bool:
        return is_in_seconds(self.omega)

    def _derived(self) -> dict[str, tuple[tuple[str, ...], Any]]:
        """Arrays worth exporting that follow from the fields, with their axes."""
        return {}


def main_name(record: Record) -> str:
    return record._main


def unit_of(record: Record, name: str) -> str | None:
    """Of one of its arrays, or of a real or imaginary part. None unless the work is in SI."""
    whole = re.sub("_(real|imag)$", "", name)
    # A bare "stderr" is that of the main array.
    quantity = re.sub("_?(stderr(_of)?|error)$", "", whole) or record._main
    has_unit = record._is_si and quantity not in record._pure_numbers
    unit = _UNIT_BY_NAME.get(quantity) if has_unit else None
    return "Np/m" if unit == "rad/m" and name.endswith("_imag") else unit


def parts_of(record: Record) -> dict[str, Record]:
    """The results within this one, by name."""
    return record._parts()


class Named(NamedTuple):
    axes: tuple[str, ...]
    values: NDArray[Any]


def stored_axes(record: Record) -> dict[str, tuple[str, ...]]:
    """The array fields that are present."""
    return {
        entry.name: entry.metadata["axes"]
        for entry in dataclasses.fields(record)
        if "axes" in entry.metadata and getattr(record, entry.name) is not None
    }


def added_in_format_3(record: Record) -> list[str]:
    fields = dataclasses.fields(record)
    return [entry.name for entry in fields if entry.metadata.get("since_format", 1) >= 3]


def numbered_axes(name: str, count: int) -> tuple[str, ...]:
    return (name,) if count == 1 else tuple(f"{name}_{i}" for i in range(count))


def _named(axes: tuple[str, ...], value: Any) -> Named:
    """The first of `axes` after any "source" stands for as many as the others leave."""
    values, first = np.asarray(value), int(axes[0] == "source")
    leading = numbered_axes(axes[first], values.ndim - len(axes) + 1)
    return Named(axes[:first] + leading + axes[first + 1 :], values)


def named_arrays(record: Record) -> dict[str, Named]:
    stored = {name: (axes, getattr(record, name)) for name, axes in stored_axes(record).items()}
    arrays = {**stored, **record._derived()}
    spans = dict.fromkeys(() if record._has_wave_axes else WAVE_AXES, ()) | {
        "angle": record._angle_axes,
        "source": ("source",) * record._has_source_axis,
    }
    return {
        name: _named(tuple(each for axis in axes for each in spans.get(axis, (axis,))), values)
        for name, (axes, values) in arrays.items()
    }


def coordinate(axis: str, size: int) -> NDArray[Any]:
    if axis in LABELLED_AXES:
        return np.array(LABELLED_AXES[axis])
    return np.arange(size) - (size // 2 if axis in CENTRED_AXES else 0)


def split_complex(arrays: dict[str, Named]) -> dict[str, Named]:
    parts = {}
    for name, (axes, values) in arrays.items():
        if np.iscomplexobj(values):
            parts[f"{name}_real"] = Named(axes, values.real)
            parts[f"{name}_imag"] = Named(axes, values.imag)
        else:
            parts[name] = Named(axes, values)
    return parts
