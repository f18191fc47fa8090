"""Numbers as people write them: with either decimal mark, and with thousands grouped."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

import numpy as np

from meanwave._base.checks import Reals
from meanwave._base.remedies import Remedy, to_set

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
    r"|[-+]?(nan|inf)|n/a|#(\S{2,12}[!?]|N/?[AVD]|#{2,})",
    re.IGNORECASE,
)
# What a workbook's cell becomes if it holds a formula that was never calculated.
UNCALCULATED = "#FORMULA!"


class CellError(ValueError):
    def __init__(self, row: int, message: str, *remedies: Remedy) -> None:
        super().__init__(message)
        self.row, self.remedies = row, remedies


def stands_for_number(cell: str) -> bool:
    return len(cell) < 100 and bool(_LIKE_A_NUMBER.fullmatch(cell))


def _first_cells(
    patterns: dict[str, re.Pattern[str]], columns: Sequence[str]
) -> dict[str, tuple[int, str]]:
    """For each mark, the row and text of a cell that matches its pattern."""
    found: dict[str, tuple[int, str]] = {}
    for mark, pattern in patterns.items():
        for text in columns:
            if mark not in found and mark in text and (match := pattern.search(text)):
                found[mark] = text.count("\n", 0, match.start()), match[0]
    return found


def decimal_mark(columns: Sequence[str], delimiter: str, counts: str = "") -> str:
    """A mark is decimal if it stands last in some number and cannot be grouping thousands.

    A column is its cells, a line each. `counts` is one of them that should hold whole numbers.
    """
    if not counts and not any("," in text for text in columns):
        return "."
    proven = _first_cells(_PROVEN, columns)
    if len(proven) == 2:
        (_, earlier), (row, cell) = sorted(proven.values())
        raise CellError(row, f"'{cell}' and '{earlier}' use different decimal marks; use one")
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
    mark = min(doubtful)
    row, cell = doubtful[mark]
    raise CellError(
        row,
        f"the {'comma' if mark == ',' else 'point'} in '{cell}' may be a decimal mark or group "
        "thousands",
        to_set("give", "decimal", ",", "."),
    )


def _number(name: str, row: int, cell: str, mark: str) -> float:
    if cell == UNCALCULATED:
        raise CellError(
            row, f"{name} is a formula with no stored value; open the workbook and save it again"
        )
    grouping = "," if mark == "." else "."
    whole, _, fraction = cell.partition(mark)
    if _GROUPED[grouping].fullmatch(re.sub("[ '\u2019]", grouping, whole)):
        whole = re.sub(r"[ '\u2019.,]", "", whole)
    plain = f"{whole}.{fraction}" if mark in cell else whole
    if grouping in whole or not _NUMBER.fullmatch(plain) or not math.isfinite(float(plain)):
        raise CellError(row, f"{name} must be a finite number, got '{cell[:40]}'")
    return float(plain)


def parse_column(name: str, column: str, mark: str) -> Reals:
    plain = column if mark == "." else column.translate(str.maketrans(".,", ",."))
    if not _UNUSUAL.search(plain):
        try:
            values = np.array(plain.split("\n"), float)
            if np.isfinite(values).all():
                return values
        except ValueError:
            pass  # the slow way names the cell
    return np.array([_number(name, *entry, mark) for entry in enumerate(column.split("\n"))])
