"""A result's large inputs as arrays, so that its description in a file stays small.

A long array becomes a variable. A long list of particles becomes a few templates, an array that
says which template each particle has, and for each template an array of the numbers that vary.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from meanwave._base import codec
from meanwave._base.checks import Reals
from meanwave._base.record import Named
from meanwave._base.value import Value

LARGEST_IN_TEXT = 64


def _without_numbers(encoded: Any) -> tuple[str, list[float]]:
    """The JSON text with zeros in place of its floats, and those floats."""
    numbers: list[float] = []

    def take(text: str) -> float:
        numbers.append(float(text))
        return 0.0

    return json.dumps(json.loads(json.dumps(encoded), parse_float=take)), numbers


def _with_numbers(template: str, numbers: Iterable[float]) -> Any:
    remaining = iter(numbers)
    return json.loads(template, parse_float=lambda _: next(remaining))


class LargeInputs:
    """A codec.Encoder that adds its arrays to `arrays`."""

    def __init__(self, arrays: dict[str, Named], omega: Reals) -> None:
        self._arrays, self._omega = arrays, omega

    def __call__(self, name: str, value: Any) -> Any:
        if isinstance(value, np.ndarray) and value.size > LARGEST_IN_TEXT:
            return self._variable(name, value)
        is_long = isinstance(value, tuple) and len(value) > LARGEST_IN_TEXT
        return self._list(name, value) if is_long and isinstance(value[0], Value) else None

    def _variable(self, name: str, values: NDArray[Any]) -> dict[str, str]:
        name = f"input_{name}"
        name += f"_{len(self._arrays)}" * (name in self._arrays)
        self._arrays[name] = Named(tuple(f"{name}_axis{i}" for i in range(values.ndim)), values)
        return {"type": "variable", "name": name}

    def _list(self, name: str, items: tuple[Value, ...]) -> dict[str, Any]:
        distinct = {id(item): item for item in items}
        parts = {key: _without_numbers(codec.encode(v, self._omega)) for key, v in distinct.items()}
        rows: dict[str, list[list[float]]] = {}
        for item in items:
            template, numbers = parts[id(item)]
            rows.setdefault(template, []).append(numbers)
        kind_of = {template: kind for kind, template in enumerate(rows)}
        kinds = np.array([kind_of[parts[id(item)][0]] for item in items])
        return {
            "type": "list",
            "kinds": self._variable(f"{name}_kinds", kinds),
            "templates": [self._template(name, text, np.array(rows[text])) for text in rows],
        }

    def _template(self, name: str, text: str, rows: Reals) -> list[Any]:
        varying = np.flatnonzero((rows != rows[0]).any(axis=0))
        numbers = self._variable(f"{name}_numbers", rows[:, varying]) if varying.size else None
        return [_with_numbers(text, rows[0].tolist()), varying.tolist(), numbers]


def decoded_list(stored: dict[str, Any], variable: Callable[[Any], NDArray[Any]]) -> Any:
    """`variable` gives the array that an entry names."""
    kinds = variable(stored["kinds"])
    items = np.empty(len(kinds), object)
    for kind, (first, varying, numbers) in enumerate(stored["templates"]):
        text, shared = _without_numbers(first)
        rows = np.tile(np.array(shared, float), (int(np.sum(kinds == kind)), 1))
        if varying:
            rows[:, varying] = variable(numbers)
        distinct, places = np.unique(rows, axis=0, return_inverse=True)
        built = [codec.decode(_with_numbers(text, row)) for row in distinct.tolist()]
        for index, place in zip(np.flatnonzero(kinds == kind), places.ravel(), strict=True):
            items[index] = built[place]
    return tuple(items)
