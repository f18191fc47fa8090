"""Lines as cells: the names and units in a header, and the rows of data below it."""

from __future__ import annotations

import csv
import re
import unicodedata
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

_UNIT = re.compile(r"(.+?)\s*(?:[(\[]\s*(.*?)\s*[)\]]|[_/ ]\s*([nμucm]?m(?:\^?2)?|px|pixels?))")
_UNIT_CELL = re.compile(
    r"[(\[].*[)\]]|[nµμucm]?m(\^?2|²)?|px|pixels?|units?|[pnµμum]?(s|sec|second|v|volt)s?|[kmg]?hz"
    r"|deg|rad|db|°|([kcm]?m|np|db|rad|1)/[nµμucm]?[sm]|[-–%]",
    re.IGNORECASE,
)
_NO_UNIT = re.compile(r"^(value|\w*unit\w*:?)$", re.IGNORECASE)
_SPREADSHEET_ERROR = re.compile(r"\s*#([^\s,;]{2,12}[!?]|N/?[AVD]|#{2,})\s*([,;|\t]|[-+\d]|$)")
# What ImageJ, pandas and spreadsheets in several languages call a row of statistics.
_SUMMARY = re.compile(
    r"(?:grand |sub)?(?:total[es]?|sum|mean|average|avg|median|mode|min(?:imum)?|max(?:imum)?"
    r"|s\.?[de]\.?|sem|std?\.? ?(?:dev|err)?\.?(?: ?[ps])?|standard (?:deviation|error)"
    r"|var(?:iance)?|count|range|cv|\d\d%|summe|gesamt|mittelwert|moyenne|somme|suma|somma"
    r"|media|promedio)(?: value)?:?",
    re.IGNORECASE,
)
_LINES_AT_ONCE = 500
_LABELS = ("label", "name", "id", "sample", "particle", "object")
_OPEN_QUOTE = re.compile(r'(^|[,;|\t])"[^"]*$')


def cells_of(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        line = re.sub(r"\s+(?=[(\[])(?!\S*\dj\))", "", line).replace("\t", " ").strip()
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return [line]
    return [cell.strip() for cell in cells]


def is_comment(line: str) -> bool:
    return line.lstrip().startswith("#") and not _SPREADSHEET_ERROR.match(line)


def name_and_unit(cell: str) -> tuple[str, str]:
    name = unicodedata.normalize("NFKC", cell).casefold().lstrip("# ")
    if not re.match(r"% ?area", name):  # ImageJ's share of a selection, not a commented header
        name = name.lstrip("% ")
    match = _UNIT.fullmatch(name) if len(name) < 100 and name[:2] not in ("c_", "f_") else None
    if match is None or name in ("g(r)", "s(k)"):
        return name, ""
    return match[1], (match[2] or match[3] or "").replace("μ", "u")


def are_units(cells: list[str]) -> bool:
    """Half of them are enough. A unit that is not known is then refused by the reader."""
    known = [bool(_UNIT_CELL.fullmatch(cell)) for cell in cells if cell]
    return 2 * sum(known) >= len(known) > 0


def with_units(names: list[str], units: list[str]) -> list[str]:
    """The words "Value" and "VUnit" may stand in a row of units, and are none."""
    bare = [_NO_UNIT.sub("", unit.strip("()[]-– ")) for unit in units] + [""] * len(names)
    return [f"{n} ({unit})" if n and unit else n for n, unit in zip(names, bare, strict=False)]


def is_summary(cells: list[str]) -> bool:
    return any(map(_SUMMARY.fullmatch, cells[:2]))


def _records(numbers: list[int], lines: list[str]) -> Iterator[tuple[int, str]]:
    """Joins the lines of a quoted cell that holds a line break."""
    remaining = zip(numbers, lines, strict=True)
    for number, line in remaining:
        parts, is_open = [line], line.count('"') % 2 == 1 and bool(_OPEN_QUOTE.search(line))
        while is_open and not is_comment(line) and (following := next(remaining, None)):
            parts.append(following[1])
            is_open = following[1].count('"') % 2 == 0
        yield number, " ".join(parts)


def _rows(
    path: str, lines: dict[int, str], delimiter: str, header: list[str]
) -> dict[int, list[str]]:
    """By their line numbers, without comments and repeated titles."""
    width = max((index + 1 for index, name in enumerate(header) if name), default=len(header))
    text, separator = "".join(lines.values()), delimiter.strip(" ") or None
    if not any(mark in text for mark in '#"(['):  # the quick way, if every row is full
        split = [line.split(separator) for line in lines.values()]
        ends = {row[width - 1].strip() if len(row) == len(header) else "" for row in split}
        if ends.isdisjoint(("", header[width - 1])):
            return dict(zip(lines, split, strict=True))
    rows = {}
    for number, line in lines.items():
        if is_comment(line) or not any(cells := cells_of(line, delimiter)) or cells == header:
            continue
        is_short = len(cells) < width and delimiter == " " and not _SUMMARY.fullmatch(cells[0])
        if is_short or any(cells[len(header) :]):
            hint = "; with decimal commas, separate the columns by semicolons" * (delimiter == ",")
            raise ValueError(
                f"{path}, line {number}: expected {width} values, got {len(cells)}{hint}"
            )
        rows[number] = (cells + [""] * len(header))[: len(header)]
    return rows


def split_rows(
    path: str, numbers: list[int], lines: list[str], delimiter: str, header: list[str]
) -> tuple[NDArray[Any], NDArray[Any]]:
    """The line number of each row, and the cells as [row, column]."""
    has_quotes = '"' in "".join(lines)
    records = _records(numbers, lines) if has_quotes else zip(numbers, lines, strict=True)
    kept: list[int] = []
    cells: list[str] = []
    while chunk := dict(islice(records, _LINES_AT_ONCE)):
        rows = _rows(path, chunk, delimiter, header)
        kept += rows
        cells += map(str.strip, chain.from_iterable(rows.values()))
    return np.array(kept), np.array(cells, object).reshape(-1, len(header))


def are_data(cells: NDArray[Any], header: list[str]) -> NDArray[Any]:
    """For each row, whether it is no total, mean or other statistic."""
    labels = cells[:, [not i or name.casefold() in _LABELS for i, name in enumerate(header)]]
    words = {cell for cell in labels.flat if not cell[-1:].isdigit()}
    return np.asarray(~np.isin(labels, list(filter(_SUMMARY.fullmatch, words))).any(axis=1))
