"""Inputs as JSON values, exactly, and back. Only the package's own value classes are built."""

from __future__ import annotations

import hashlib
import json
import reprlib
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from meanwave._base.checks import Reals
from meanwave._base.frequency_table import FrequencyTable
from meanwave._base.value import STORED_CLASSES, Value

# It may encode a field in a way of its own, given the field's name and value. None declines.
Encoder = Callable[[str, Any], Any]


def tabulated(function: Any, omega: Reals) -> FrequencyTable:
    frequencies = np.unique(omega)
    if 0 in frequencies:  # a band starts there, but a function of omega may be infinite
        frequencies = frequencies[1:] if len(frequencies) > 1 else np.ones(1)
    rows = [np.asarray(function(w), complex) for w in frequencies.tolist()]
    # A T-matrix may gain orders with frequency.
    longest = max(len(row) if row.ndim else 0 for row in rows)
    return FrequencyTable(
        frequencies, [np.pad(row, (longest - len(row)) // 2) if row.ndim else row for row in rows]
    )


def encode(
    value: Any, omega: Reals | None = None, special: Encoder | None = None, name: str = ""
) -> Any:
    """A function of frequency is stored as its values at `omega`."""
    if special and (encoded := special(name, value)) is not None:
        return encoded
    if isinstance(value, Value):
        state = value.__getstate__()
        fields = {key: encode(item, omega, special, key) for key, item in state.items()}
        return {"type": type(value).__name__, **fields}
    if isinstance(value, np.ndarray):
        if np.iscomplexobj(value):
            return {
                "type": "complex array",
                "real": value.real.tolist(),
                "imag": value.imag.tolist(),
            }
        return {"type": "array", "shape": list(value.shape), "values": value.ravel().tolist()}
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, complex):
        return {"type": "complex", "real": value.real, "imag": value.imag}
    if isinstance(value, tuple | list):
        return [encode(item, omega, special, name) for item in value]
    if callable(value) and omega is not None:
        return encode(tabulated(value, omega), None, special)
    return value


def joined(real: Any, imag: Any) -> Any:
    """Unlike real + 1j·imag, this keeps signed zeros and infinities."""
    values = np.array(real, complex)
    values.imag = imag
    return values


def build(name: str, fields: dict[str, Any]) -> Value:
    kind = STORED_CLASSES[name]
    value = kind.__new__(kind)
    value.__setstate__(fields)
    value.__getstate__()  # fails now if a field is missing
    return value


def decode(stored: Any, special: Mapping[str, Callable[[Any], Any]] | None = None) -> Any:
    """`special` decodes, by their type, the entries that an Encoder wrote."""
    if isinstance(stored, list):
        return tuple(decode(item, special) for item in stored)
    if not isinstance(stored, dict):
        return stored
    if special and stored["type"] in special:
        return special[stored["type"]](stored)
    match stored["type"]:
        case "complex":
            return complex(stored["real"], stored["imag"])
        case "complex array":
            return joined(stored["real"], stored["imag"])
        case "array":
            return np.array(stored["values"], float).reshape(stored["shape"])
    fields = {key: decode(item, special) for key, item in stored.items() if key != "type"}
    return build(stored["type"], fields)


def digest(content: object) -> str:
    """The SHA-256 of an encoded value."""
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def _differences(old: Any, new: Any, where: str) -> Iterator[str]:
    if old == new:
        return
    if isinstance(old, dict) and isinstance(new, dict):
        if old.get("type") != new.get("type"):
            yield f"{where} is {old.get('type')} there and {new.get('type')} here"
            return
        for key in {**old, **new}:
            yield from _differences(old.get(key), new.get(key), f"{where}.{key}".lstrip("."))
    elif isinstance(old, list) and isinstance(new, list):
        if len(old) != len(new):
            yield f"{where} has {len(old)} entries there and {len(new)} here"
            return
        for index, pair in enumerate(zip(old, new, strict=True)):
            if pair[0] != pair[1]:
                yield from _differences(*pair, f"{where}[{index}]")
                return
    else:
        yield f"{where} is {reprlib.repr(old)} there and {reprlib.repr(new)} here"


def differences(old: Any, new: Any) -> str:
    """What differs between two encoded values, or "" if nothing does."""
    return "; ".join(_differences(old, new, ""))
