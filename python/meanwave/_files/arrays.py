"""A result's arrays with named axes, as both exports need them."""

import dataclasses
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from meanwave._results.result import Result

CENTRED_AXES = ("mode", "scattered_mode", "multipole")


class Named(NamedTuple):
    axes: tuple[str, ...]
    values: NDArray[Any]


def stored_axes(result: Result) -> dict[str, tuple[str, ...]]:
    """The array fields that are present."""
    return {
        field.name: field.metadata["axes"]
        for field in dataclasses.fields(result)
        if "axes" in field.metadata and getattr(result, field.name) is not None
    }


def _named(axes: tuple[str, ...], value: Any) -> Named:
    """The first of `axes` stands for as many as the others leave."""
    values = np.asarray(value)
    leading = values.ndim - len(axes) + 1
    first = axes[:1] if leading == 1 else tuple(f"{axes[0]}_{i}" for i in range(leading))
    return Named(first + axes[1:], values)


def named_arrays(result: Result) -> dict[str, Named]:
    stored = {name: (axes, getattr(result, name)) for name, axes in stored_axes(result).items()}
    return {name: _named(*entry) for name, entry in {**stored, **result._derived()}.items()}


def coordinate(axis: str, size: int) -> NDArray[np.int64]:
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
