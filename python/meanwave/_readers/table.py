"""Delimited tables as people save them."""

from __future__ import annotations

import csv
import math
import os
import re
import unicodedata
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass

import numpy as np

from meanwave._base import checks
from meanwave._base.checks import Reals
from meanwave._readers.text import read_lines

LARGEST_FILE = 64 << 20
MOST_LINES = 2_000_000
LINES_ABOVE_HEADER = 200
DELIMITERS = ("\t", ";", ",", "|", " ")
SUMMARY_ROWS = {"mean", "sd", "min", "max"}  # ImageJ's "Summarize" appends them

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_UNIT = re.compile(r"(.+?)\s*(?:[(\[]\s*(.*?)\s*[)\]]|[_/ ]\s*([nμucm]?m|px|pixels?))")
_UNIT_CELL = re.compile(
    r"[(\[]?\s*([nµμucm]?m(\^?2|²)?|px|pixels?|units?|[-–%]|)\s*[)\]]?", re.IGNORECASE
)
_SPREADSHEET_ERROR = re.compile(r"\s*#([^\s,;]{2,12}[!?]|N/?[AVD]|#{2,})\s*([,;|\t]|[-+\d])")
_OPEN_QUOTE = re.compile(r'(^|[,;|\t])"[^"]*$')
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        line = re.sub(r"\s+(?=[(\[])", "", line).replace("\t", " ").strip()
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return [line]
    return [cell.strip().replace("\u2212", "-") for cell in cells]


def _name_and_unit(cell: str) -> tuple[str, str]:
    name = unicodedata.normalize("NFKC", cell).casefold().lstrip("#% ")
    match = _UNIT.fullmatch(name) if len(name) < 100 else None
    if match is None or name in ("g(r)", "s(k)"):
        return name, ""
    return match[1], (match[2] or match[3] or "").replace("μ", "u")


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith("#") and not _SPREADSHEET_ERROR.match(line)


def _records(lines: list[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """Joins the lines of a quoted cell that holds a line break."""
    remaining = iter(lines)
    for number, line in remaining:
        parts, is_open = [line], bool(_OPEN_QUOTE.search(line)) and line.count('"') % 2 == 1
        while is_open and not _is_comment(line) and (following := next(remaining, None)):
            parts.append(following[1])
            is_open = following[1].count('"') % 2 == 0
        yield number, " ".join(parts)


def _is_numeric(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell.replace(",", ".")))


@dataclass
class Table:
    path: str
    names: list[str]
    units: list[str]
    rows: list[tuple[int, list[str]]]
    """Each with its line number."""
    delimiter: str
    decimal: str | None

    def error(self, line: int, message: str) -> ValueError:
        return ValueError(f"{self.path}, line {line}: {message}")

    def find(self, names: Collection[str]) -> str | None:
        """The first of `names` that is a column."""
        found = next((name for name in names if name in self.names), None)
        if found and self.names.count(found) > 1:
            raise ValueError(f"{self.path}: there are two columns named '{found}'; keep one")
        return found

    def text(self, name: str) -> list[tuple[int, str]]:
        column = self.names.index(name)
        return [(line, cells[column]) for line, cells in self.rows]

    def numbers(self, *names: str) -> list[Reals]:
        """Columns that share one decimal mark."""
        columns = [self.text(name) for name in names]
        mark = self.decimal or self._decimal_mark([cell for column in columns for cell in column])
        return [
            np.array([self._number(name, *cell, mark) for cell in column])
            for name, column in zip(names, columns, strict=True)
        ]

    def require_one_unit(self, *names: str) -> None:
        units = {name: self.units[self.names.index(name)] for name in names}
        if len({re.sub(r"\^?2$", "", unit) for unit in units.values() if unit}) > 1:
            listed = ", ".join(f"{name} in {unit}" for name, unit in units.items() if unit)
            raise ValueError(f"{self.path}: the columns mix units ({listed}); convert them to one")

    def require(self, name: str, valid: np.ndarray | np.bool_, expectation: str) -> None:
        if not valid.all():
            line, cell = self.text(name)[int(valid.argmin())]
            raise self.error(line, f"{name} must be {expectation}, got {cell}")

    def _decimal_mark(self, cells: list[tuple[int, str]]) -> str:
        """A mark is decimal if it stands last in some number and cannot be grouping thousands."""
        proven: dict[str, tuple[int, str]] = {}
        doubtful: dict[str, tuple[int, str]] = {}
        for line, cell in cells:
            mark = max(".,", key=cell.rfind)
            if mark in cell:
                (doubtful if _GROUPED[mark].fullmatch(cell) else proven).setdefault(
                    mark, (line, cell)
                )
        if len(proven) == 2:
            line, cell = max(proven.values())
            raise self.error(
                line,
                f"'{cell}' and '{min(proven.values())[1]}' use different decimal marks; use one",
            )
        if proven:
            return next(iter(proven))
        if "," not in doubtful:
            return "."
        if self.delimiter == ";" and "." not in doubtful:
            return ","
        line, cell = doubtful[","]
        raise self.error(
            line,
            f"the comma in '{cell}' may be a decimal mark or group thousands; give "
            "decimal=',' or '.'",
        )

    def _number(self, name: str, line: int, cell: str, mark: str) -> float:
        grouping = "," if mark == "." else "."
        whole, _, fraction = cell.partition(mark)
        if _GROUPED[grouping].fullmatch(re.sub("[ '\u2019]", grouping, whole)):
            whole = re.sub(r"[ '\u2019.,]", "", whole)
        plain = f"{whole}.{fraction}" if mark in cell else whole
        if grouping in whole or not _NUMBER.fullmatch(plain) or not math.isfinite(float(plain)):
            raise self.error(line, f"{name} must be a finite number, got '{cell[:40]}'")
        return float(plain)


def _rows(
    path: str, lines: list[tuple[int, str]], delimiter: str, header: list[str]
) -> Iterator[tuple[int, list[str]]]:
    width = max(index for index, name in enumerate(header) if name) + 1
    for number, line in lines:
        cells = _cells(line, delimiter)
        if _is_comment(line) or not any(cells) or cells == header:
            continue
        if cells[0].casefold() in SUMMARY_ROWS or (
            [name.casefold() for name in header[1:2]] == ["label"]
            and "".join(cells[1:2]).casefold() in SUMMARY_ROWS
        ):
            continue
        if (len(cells) < width and delimiter == " ") or any(cells[len(header) :]):
            hint = "; with decimal commas, separate the columns by semicolons" * (delimiter == ",")
            raise ValueError(
                f"{path}, line {number}: expected {width} values, got {len(cells)}{hint}"
            )
        yield number, cells + [""] * (width - len(cells))


def _find_header(
    lines: list[tuple[int, str]], is_header: Callable[[list[str]], bool]
) -> tuple[int, str, list[str]] | None:
    """The last candidate before the numbers, since a title may use the same words."""
    found = None
    for index, (_, line) in enumerate(lines[:LINES_ABOVE_HEADER]):
        for delimiter in DELIMITERS:
            cells = _cells(line, delimiter)
            if is_header([_name_and_unit(cell)[0] for cell in cells]):
                found = index, delimiter, cells
                break
        else:
            if found and any(map(_is_numeric, _cells(line, found[1]))):
                break
    return found


def _without_header(
    lines: list[tuple[int, str]], names: list[str]
) -> tuple[int, str, list[str]] | None:
    first = next((i for i, (_, line) in enumerate(lines) if not _is_comment(line)), 0)
    for delimiter in DELIMITERS if names else ():
        cells = _cells(lines[first][1], delimiter)
        if len(cells) == len(names) and all(map(_is_numeric, cells)):
            return first - 1, delimiter, names
    return None


def read_table(
    path: str | os.PathLike[str],
    is_header: Callable[[list[str]], bool],
    expected: str,
    *,
    decimal: str | None = None,
    headless: Collection[str] = (),
) -> Table:
    """`headless` names the columns of a file that holds numbers alone."""
    if decimal is not None:
        checks.choice("decimal", decimal, (".", ","))
    lines, _ = read_lines(path, LARGEST_FILE)
    if len(lines) > MOST_LINES:
        raise ValueError(f"{path}: the file has more than the limit of {MOST_LINES} lines")
    filled = [(number, line) for number, line in enumerate(lines, 1) if line.strip()]
    if not filled:
        raise ValueError(f"{path}: the file is empty")
    found = _find_header(filled, is_header) or _without_header(filled, list(headless))
    if found is None:
        raise ValueError(f"{path}: found no header row; it must name {expected}")
    index, delimiter, header = found
    body = list(_records(filled[index + 1 :]))
    units_row = _cells(body[0][1], delimiter) if body else []
    if len(units_row) == len(header) and all(map(_UNIT_CELL.fullmatch, units_row)):
        pairs = zip(header, (unit.strip("()[]-–% ") for unit in units_row), strict=True)
        header, body = (
            [f"{name} ({unit})" if name and unit else name for name, unit in pairs],
            body[1:],
        )
    if delimiter == " " and body:
        header = header[1:] if header[0] in ("#", "%") else header
        counted = [_cells(line, " ") for _, line in body[:3]]
        if all(len(row) == len(header) + 1 and row[0].isdigit() for row in counted):
            header = ["", *header]  # ImageJ's row numbers have no name
    rows = list(_rows(str(path), body, delimiter, header))
    if not rows:
        raise ValueError(f"{path}: there are no rows below the header")
    names, units = zip(*map(_name_and_unit, header), strict=True)
    return Table(str(path), list(names), list(units), rows, delimiter, decimal)
