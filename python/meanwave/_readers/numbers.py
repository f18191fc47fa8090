"""Numbers as people write them: with either decimal mark, and with thousands grouped."""

from __future__ import annotations

import contextlib
import math
import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from meanwave._base.remedies import to_set

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
# In a column's text: a cell whose last mark is this one, and which may group thousands or cannot.
_DOUBTFUL = {mark: re.compile(rf"^{_GROUPED[mark].pattern}$", re.MULTILINE) for mark in ".,"}
_PROVEN = {
    mark: re.compile(rf"^(?!{_GROUPED[mark].pattern}$).*\{mark}[^.,\n]*+$", re.MULTILINE)
    for mark in ".,"
}
_UNUSUAL = re.compile(r"[^0-9eE+\-.\n]")
# A number in any notation, or what programs print in the place of one.
_LIKE_A_NUMBER = re.compile(
    r"[-+\u2212]?((\d{1,3}([ '\u2019.,]\d{3})+|\d+)(\.\d*|,\d+)?|[.,]\d+)(e[-+\u2212]?\d+)?"
    r"((?<=e[-+]\d\d)%)?|\(?([-+\u2212]? ?[.,]?\d[\d.,]*+(e[-+]?\d+)? ?){1,2}[ij]\)?"
    r"|[-+]?(nan|inf)|n/a|#(\S{2,12}[!?]|N/?[AVD]|#{2,})",
    re.IGNORECASE,
)
# What a workbook's cell becomes if it holds a formula that was never calculated.
UNCALCULATED = "#FORMULA!"


def stands_for_number(cell: str) -> bool:
    return len(cell) < 100 and bool(_LIKE_A_NUMBER.fullmatch(cell))


def _first_cells(patterns: dict[str, Any], columns: Sequence[str]) -> dict[str, tuple[int, str]]:
    """For each mark, the row and text of a cell that matches its pattern."""
    return {
        mark: (text.count("\n", 0, match.start()), match[0])
        for mark, pattern in patterns.items()
        for text in reversed(columns)
        if mark in text and (match := pattern.search(text))
    }


def decimal_mark(columns: list[str], delimiter: str, counts: str, error: Callable[..., Any]) -> str:
    """A mark is decimal if it stands last in some number and cannot be grouping thousands.

    A column is its cells, a line each. `counts` is one of them that should hold whole numbers.
    """
    if not counts and not any("," in text for text in columns):
        return "."
    proven = _first_cells(_PROVEN, columns)
    if len(proven) == 2:
        (_, earlier), (row, cell) = sorted(proven.values())
        raise error(row, f"'{cell}' and '{earlier}' use different decimal marks; use one")
    if proven:
        return next(iter(proven))
    has_whole_counts = re.search(r"^0*[1-9]\d*$", counts, re.MULTILINE)
    doubtful = _first_cells(_DOUBTFUL, [counts]) if has_whole_counts else {}
    if not doubtful:
        doubtful = _first_cells(_DOUBTFUL, columns)
        if "," not in doubtful:
            return "."
        if delimiter == ";" and "." not in doubtful:
            return ","
    mark, (row, cell) = min(doubtful.items())
    cause = f"the {'comma' if mark == ',' else 'point'} in '{cell}' may be a decimal mark"
    raise error(row, f"{cause} or group thousands", to_set("give", "decimal", ",", "."))


def as_complex(cell: str) -> complex:
    """From 1+2i, (1+2j) or 1 + 2im, with either decimal mark."""
    plain = re.sub(r"[\s*]", "", cell).lower().replace("\u2212", "-").replace(",", ".")
    return complex(re.sub(r"im?(?=\)?$)", "j", plain))


def _number(cell: str, mark: str) -> complex:
    grouping = "," if mark == "." else "."
    whole, _, fraction = cell.partition(mark)
    if _GROUPED[grouping].fullmatch(re.sub("[ '\u2019]", grouping, whole)):
        whole = re.sub(r"[ '\u2019.,]", "", whole)
    plain = f"{whole}.{fraction}" if mark in cell else whole
    with contextlib.suppress(ValueError):
        if cell.rstrip(")")[-1:] in ("i", "j", "I", "J") and stands_for_number(cell):
            return as_complex(cell)
        if cell[-1:] == "%" and stands_for_number(cell):
            return float(cell[:-1]) / 100
        if grouping not in whole and _NUMBER.fullmatch(plain):
            return float(plain)
    return math.nan


def parse_column(column: str, mark: str) -> NDArray[Any]:
    """What is no number becomes NaN, and a workbook's percentage becomes a fraction."""
    plain = column if mark == "." else column.translate(str.maketrans(".,", ",."))
    if not _UNUSUAL.search(plain):
        with contextlib.suppress(ValueError):
            return np.array(plain.split("\n"), float)
    return np.array([_number(cell, mark) for cell in column.split("\n")])
