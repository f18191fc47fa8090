"""The cells of a line, and the names and units in a table's header."""

from __future__ import annotations

import csv
import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import NamedTuple

from meanwave._readers.numbers import is_numeric

LINES_ABOVE_HEADER = 200
DELIMITERS = ("\t", ";", ",", "|", " ")

_UNIT = re.compile(r"(.+?)\s*(?:[(\[]\s*(.*?)\s*[)\]]|[_/ ]\s*([nμucm]?m(?:\^?2)?|px|pixels?))")
_UNIT_CELL = re.compile(
    r"[(\[]?\s*([nµμucm]?m(\^?2|²)?|px|pixels?|units?|[nµμum]?[sv]|[kmg]?hz|deg"
    r"|([kcm]?m|np|db|rad|1)/[nµμucm]?[sm]|[-–%]|)\s*[)\]]?",
    re.IGNORECASE,
)
_SPREADSHEET_ERROR = re.compile(r"\s*#([^\s,;]{2,12}[!?]|N/?[AVD]|#{2,})\s*([,;|\t]|[-+\d])")


class Header(NamedTuple):
    first_row: int
    """The index of the line after it."""
    delimiter: str
    cells: list[str]


def cells_of(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        line = re.sub(r"\s+(?=[(\[])", "", line).replace("\t", " ").strip()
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


def _has_rows_below(words: list[str], lines: Sequence[str]) -> bool:
    """Tells names between spaces from a sentence. One word may be a comment's mark."""
    rows = (cells_of(line, " ") for line in lines)
    return any(len(row) >= len(words) - 1 and any(map(is_numeric, row)) for row in rows)


def find_header(lines: Sequence[str], is_header: Callable[[list[str]], bool]) -> Header | None:
    """The last candidate before the numbers, since a title may use the same words."""
    found = None
    for index, line in enumerate(lines[:LINES_ABOVE_HEADER]):
        for delimiter in DELIMITERS:
            cells = cells_of(line, delimiter)
            is_split = len(cells) > 1 or not re.search("[\t;,|]", line)
            if not (is_split and is_header([name_and_unit(cell)[0] for cell in cells])):
                continue
            if delimiter != " " or _has_rows_below(cells, lines[index + 1 : index + 5]):
                found = Header(index + 1, delimiter, cells)
                break
        else:
            if found and any(map(is_numeric, cells_of(line, found.delimiter))):
                break
    return found


def _first_numbers(lines: Sequence[str], fewest: int) -> Header | None:
    for index, line in enumerate(lines[:LINES_ABOVE_HEADER]):
        for delimiter in () if is_comment(line) else DELIMITERS:
            cells = list(filter(None, cells_of(line, delimiter)))
            if len(cells) >= fewest and 2 * sum(map(is_numeric, cells)) > len(cells):
                return Header(index, delimiter, cells)
    return None


def guess_header(lines: Sequence[str]) -> Header | None:
    """The line above the first numbers, if it is as wide. Otherwise the cells are all empty."""
    numbers = _first_numbers(lines, 2) or _first_numbers(lines, 1)
    if numbers is None:
        return None
    index, delimiter, _ = numbers
    width = len(cells_of(lines[index], delimiter))
    if index > 0 and not is_comment(lines[index - 1]):
        above = cells_of(lines[index - 1], delimiter)
        return Header(index, delimiter, above)
    return Header(index, delimiter, [""] * width)


def completed(header: Header, lines: Sequence[str]) -> Header:
    """With any row of units below it, and a cell for row numbers that have no name."""
    first, delimiter, cells = header
    below = cells_of(lines[first], delimiter) if first < len(lines) else []
    if len(below) == len(cells) and all(map(_UNIT_CELL.fullmatch, below)):
        pairs = zip(cells, (unit.strip("()[]-–% ") for unit in below), strict=True)
        first, cells = first + 1, [f"{n} ({unit})" if n and unit else n for n, unit in pairs]
    if delimiter == " " and first < len(lines):
        cells = cells[1:] if cells[0] in ("#", "%") else cells
        rows = [cells_of(line, " ") for line in lines[first : first + 3]]
        if all(len(row) == len(cells) + 1 and row[0].isdigit() for row in rows):
            cells = ["", *cells]
    return Header(first, delimiter, cells)
