"""Argument checks. Each names the argument, its value and what would do."""

from __future__ import annotations

import cmath
import difflib
import numbers
import reprlib
import secrets
from collections.abc import Collection
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from meanwave import _core

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Integers = NDArray[np.int64]
T = TypeVar("T")

MOST_MODES = 20_000


class Default(float):
    """A default, which can be told from the same number given by the caller."""


ONE_BY_DEFAULT = Default(1)


def _plain(value: object) -> object:
    return value.item() if isinstance(value, np.ndarray | np.generic) and not value.ndim else value


def number(name: str, value: object) -> complex:
    """A finite number: a float if it is real."""
    value = _plain(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Complex):
        raise TypeError(f"{name} must be a number, got {reprlib.repr(value)}")
    result = complex(value)
    if not cmath.isfinite(result):
        raise ValueError(f"{name} must be finite, got {value}")
    return result if result.imag else result.real


def real(name: str, value: object, at_least: float = -np.inf) -> float:
    result = number(name, value)
    if result.imag:
        raise TypeError(f"{name} must be real, got {value}")
    if result.real < at_least:
        raise ValueError(f"{name} must be at least {at_least:g}, got {value}")
    return result.real


def positive(name: str, value: object) -> float:
    result = real(name, value)
    if result <= 0:
        raise ValueError(f"{name} must be positive, got {value}")
    return result


def integer(name: str, value: object, at_least: int = 0, at_most: int = 2**31 - 1) -> int:
    value = _plain(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be an integer, got {reprlib.repr(value)}")
    if not at_least <= int(value) <= at_most:
        raise ValueError(f"{name} must be between {at_least} and {at_most}, got {value}")
    return int(value)


# What to write instead, for the usual slips, by the argument and the class that it was given.
_INSTEAD = {
    ("species", "Particle"): "give its amount, as Species(particle, volume_fraction=0.1)",
    ("material", "Species"): "put it in a host, as Material(species, host)",
    ("material", "Cylinder"): "give its .material",
    ("material", "Slab"): "give its .material",
    ("cylinder", "Material"): "give it a size, as Cylinder(material, radius)",
    ("fluid", "Solid"): "a solid particle is Elastic(radius, solid)",
    ("solid", "Fluid"): "a fluid particle is Penetrable(radius, fluid)",
}


def instance(name: str, value: object, kind: type[T]) -> T:
    if not isinstance(value, kind):
        refusal = f"{name} must be a {kind.__name__}, got"
        for base in type(value).__mro__:
            if advice := _INSTEAD.get((name, base.__name__)):
                raise TypeError(f"{refusal} {type(value).__name__}(...); {advice}")
        raise TypeError(f"{refusal} {reprlib.repr(value)}")
    return value


def suggestion(word: str, choices: Collection[str]) -> str:
    close = difflib.get_close_matches(word.lower(), list(choices), n=1)
    return f"did you mean '{close[0]}'?" if close else f"use one of: {', '.join(choices)}"


def choice(name: str, value: object, choices: Collection[str]) -> str:
    word = instance(name, value, str)
    if word not in choices:
        listed = ", ".join(map(repr, choices))
        hint = suggestion(word, choices)
        hint = f"; {hint}" if hint.endswith("?") else ""
        raise ValueError(f"{name} must be one of {listed}, got {word!r}{hint}")
    return str(word)


def _finite_array(name: str, value: object, kinds: str, dtype: type) -> NDArray[Any]:
    wanted = "numbers" if "c" in kinds else "real numbers"
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise ValueError(f"{name} must be a regular array of {wanted}") from error
    if array.dtype.kind not in kinds:
        raise TypeError(f"{name} must hold {wanted}, got {reprlib.repr(value)}")
    if not np.isfinite(array).all():
        raise ValueError(f"{name} must be finite, got {array[~np.isfinite(array)][0]}")
    array = array.astype(dtype)
    array.flags.writeable = False
    return array


def reals(name: str, value: object) -> Reals:
    """A finite, read-only copy."""
    return _finite_array(name, value, "iuf", np.float64)


def complexes(name: str, value: object) -> Complexes:
    return _finite_array(name, value, "iufc", np.complex128)


def table(
    names: tuple[str, str], x: object, y: object, *, rows: int = 2, rising: str = "strictly"
) -> tuple[Reals, Reals]:
    """Two columns that are not negative. The first rises "strictly", "weakly" or "not"."""
    columns = reals(names[0], x), reals(names[1], y)
    if columns[0].ndim != 1 or columns[0].shape != columns[1].shape or len(columns[0]) < rows:
        raise ValueError(
            f"{names[0]} and {names[1]} must be lists of one length, at least {rows}, "
            f"got shapes {columns[0].shape} and {columns[1].shape}"
        )
    for name, column in zip(names, columns, strict=True):
        if column.min() < 0:
            raise ValueError(
                f"{name} must not be negative, got {column.min():g} at index {column.argmin()}"
            )
    steps = np.diff(columns[0])
    wrong = np.flatnonzero(steps <= 0 if rising == "strictly" else steps < 0)
    if rising != "not" and wrong.size:
        raise ValueError(
            f"{names[0]} must be sorted in {rising} increasing order, but "
            f"{columns[0][wrong[0] + 1]:g} follows {columns[0][wrong[0]]:g} at index {wrong[0] + 1}"
        )
    return columns


def frequencies(value: object) -> Reals:
    omega = reals("omega", value)
    if omega.size == 0:
        raise ValueError("omega must hold at least one frequency, got none")
    if omega.min() <= 0:
        raise ValueError(f"omega must be positive, got {omega.min():g}")
    return omega


def points(name: str, value: object) -> Reals:
    array = reals(name, value)
    if array.shape[-1:] != (2,):
        raise ValueError(f"{name} must have shape (..., 2), got {array.shape}")
    return array


def centred(name: str, array: Complexes) -> Complexes:
    """Values for the orders -n … n."""
    if array.ndim != 1 or len(array) % 2 == 0:
        raise ValueError(
            f"{name} must list the orders -n … n, an odd number of values, got shape {array.shape}"
        )
    return array


def order(value: object) -> int | None:
    return None if value is None else integer("order", value, 0, _core.LARGEST_ORDER)


def tolerance(value: object, name: str = "tolerance") -> float:
    if not 1e-13 <= (result := real(name, value)) <= 0.1:
        raise ValueError(f"{name} must be between 1e-13 and 0.1, got {value}")
    return result


def modes(value: object, size: float) -> int:
    """The modes asked for, or all that a scatterer of kR = `size` has."""
    needed = _core.significant_orders(size)
    if size > MOST_MODES / 2:
        raise ValueError(
            f"kR is {size:.3g}, and the limit is {MOST_MODES // 2}; "
            "check the units of the frequency, the sound speed and the lengths"
        )
    return needed if value is None else integer("modes", value, 0, MOST_MODES)


def seed(value: object) -> int:
    return secrets.randbits(63) if value is None else integer("seed", value, 0, 2**64 - 1)
