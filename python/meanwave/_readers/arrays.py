"""Named arrays as a table: long vectors are its columns, and the rest are its settings."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from meanwave._base.notices import refusal
from meanwave._base.remedies import to_set
from meanwave._readers.blame import File, unreadable, warn_of
from meanwave._readers.blocks import Choice

# A side of a matrix that is no longer than this counts its columns, and not its rows.
MOST_COLUMNS = 8
_TIME = re.compile(r"(.*\.)?(t|times?)_?([1-9]|[pnum]?s|sec\w*|axis|vec\w*|base)?", re.IGNORECASE)
_FREQUENCY = re.compile(r"(.*\.)?(f(_\w+|\d*)|\w*(freq|omega|hz)\w*)", re.IGNORECASE)


class Variable(NamedTuple):
    path: str  # as in "scan(2).volts", with the structs, cells and matrices that hold it
    title: str
    values: NDArray[Any]


def _flattened(path: str, title: str, value: Any) -> Iterator[Variable]:
    kind = type(value).__name__  # SciPy's classes for a struct, and for any other object
    value = vars(value) if kind == "mat_struct" else None if kind == "MatlabOpaque" else value
    if isinstance(value, np.ndarray) and value.dtype.names:
        value = {key: value[key] for key in value.dtype.names}
    if isinstance(value, Mapping):
        for key in (key for key in value if not key.startswith(("__", "_fieldnames"))):
            yield from _flattened(f"{path}.{key}".lstrip("."), key, value[key])
    elif isinstance(value, list) or getattr(value, "dtype", float) == np.dtype(object):
        items = value if isinstance(value, list) else np.ravel(value).tolist()
        items = [item if getattr(item, "size", 1) else "" for item in items]
        if all(map(np.isscalar, items)):
            yield Variable(path, title, np.array(items))
        else:
            for number, item in enumerate(items, 1):
                yield from _flattened(f"{path}({number})", title, item)
    elif (array := np.atleast_1d(np.squeeze(value))).dtype.kind == "c":
        yield Variable(f"{path} real", f"{title} real", array.real)
        yield Variable(f"{path} imag", f"{title} imag", array.imag)
    else:
        yield Variable(path, title, array)


def _rows_axis(matrix: Variable, clocks: Collection[int], asker: Choice | None) -> int:
    """`clocks` holds the lengths of the vectors of times or frequencies."""
    values, (height, width) = matrix.values, matrix.values.shape
    fitting = [axis for axis in (0, 1) if values.shape[axis] in clocks]
    if not fitting and min(height, width) > MOST_COLUMNS:  # the first vector alone may be a clock
        steps = (np.diff(pair.astype(float)) for pair in (values[:, :2].T, values[:2]))
        even = [(np.ptp(pair, axis=1) < 0.01 * pair.min(axis=1)).tolist() for pair in steps]
        fitting = [axis for axis in (0, 1) if even[axis] == [True, False]]
    if asker and len(fitting) != 1 and min(height, width) > MOST_COLUMNS:
        cause = f"{asker.path}: time may run along either axis of the {height} × {width} matrix"
        remedy = to_set("give", "axis", 0, 1, after=", if each column or each row is a trace")
        raise refusal(cause, remedy, kind="matrix-axis")
    return fitting[0] if len(fitting) == 1 else int(width > max(height, MOST_COLUMNS))


def _settings(others: list[Variable], columns: list[Variable]) -> Iterator[str]:
    """Each is named after the struct of its columns. A list may have an item for each column."""
    holders = {v.path[: dot.end()] for v in columns for dot in re.finditer(r"\.", v.path)}
    members = list(dict.fromkeys(m[0] for v in columns if (m := re.match(r".*?\(\d+\)", v.path))))
    for path, title, values in others:
        holder = max(filter(path.startswith, holders), key=len, default="")
        own = [f"{member}." for member in members if member.startswith(holder)]
        for index, item in enumerate(values.astype(str).flat):
            yield f"{own[index] if len(own) == values.size else holder}{title}\t{item.strip()}"


def tabulated(
    file: File, variables: Any, wanted: Collection[str], choice: Choice | None
) -> tuple[list[Variable], list[str]]:
    """The columns and the settings. `wanted` holds the titles that the user asks for."""
    found = [v for v in _flattened("", "", variables) if v.values.size]
    if objects := ", ".join(v.path for v in found if v.values.dtype == object):
        cause = f"objects such as MATLAB's tables and strings are left unused ({objects})"
        warn_of(file, cause, "save them as arrays of numbers or characters", kind="objects")
    numeric = [v for v in found if v.values.dtype.kind in "iuf"]
    lengths = {v.path: v.values.size for v in numeric if v.values.ndim == 1}
    clocks = {n for path, n in lengths.items() if (_TIME if choice else _FREQUENCY).fullmatch(path)}
    columns, counts, axis = [], {1}, choice.axis if choice else None
    for variable in numeric:
        path, _, values = variable
        if values.ndim > 2:
            raise unreadable(file, f"{path or 'it'} has shape {values.shape}, and is no table")
        if values.ndim == 2:
            asker = choice if max(values.shape) >= max(lengths.values(), default=0) else None
            each = values.swapaxes(1, _rows_axis(variable, clocks, asker) if axis is None else axis)
            columns += [Variable(f"{path}({n})", "", vector) for n, vector in enumerate(each, 1)]
            counts |= {len(each)} - {each.shape[1]}
        else:
            columns.append(variable)
    # A single number is a setting, and so is a vector with one for each trace of a matrix.
    columns = [v for v in columns if v.values.size not in counts or not v.title] or columns
    asked = [v for v in columns if {v.path.lower(), *v.path.lower().split(".")} & set(wanted)]
    if not (length := max((v.values.size for v in asked or columns), default=0)):
        raise unreadable(file, "it holds no arrays of numbers")
    if not asked and (unused := [v.path for v in columns if v.values.size != length]):
        cause = f"{', '.join(unused[:10])} has fewer than {length} rows, and is left unused"
        warn_of(file, cause, to_set("to use it, name it with", "columns"), kind="short-vectors")
    counts |= set(range(MOST_COLUMNS + 1)) - {length}
    others = [v for v in found if v.values.dtype.kind in "US" or v.values.size in counts]
    return [v for v in columns if v.values.size == length], list(_settings(others, columns))
