"""Delimited tables as people save them."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import compress, islice

import numpy as np

from meanwave._base import checks
from meanwave._base.checks import Reals
from meanwave._readers.header import (
    LINES_ABOVE_HEADER,
    completed,
    find_header,
    guess_header,
    name_and_unit,
)
from meanwave._readers.numbers import CellError, decimal_mark, is_numeric, parse_column
from meanwave._readers.rows import split_rows
from meanwave._readers.simulations import as_plain_table
from meanwave._readers.text import read_lines
from meanwave._readers.workbook import is_workbook, read_sheet

LARGEST_FILE = 256 << 20
MOST_LINES = 2_000_000


@dataclass
class Table:
    """Columns are known by their index."""

    path: str
    titles: list[str]
    """As the file has them."""
    columns: list[str]
    """Each holds its cells, a line each."""
    lines: list[int]
    """The line number of each row."""
    delimiter: str
    decimal: str | None

    def __post_init__(self) -> None:
        self.names, self.units = zip(*map(name_and_unit, self.titles), strict=True)

    def error(self, row: int, message: str) -> ValueError:
        return ValueError(f"{self.path}, line {self.lines[row]}: {message}")

    def missing(self, wanted: str, advice: str = "name one with columns=") -> ValueError:
        found = ", ".join(filter(None, self.titles[:30])) or "not named"
        return ValueError(
            f"{self.path}: there is no column {wanted}; {advice}. The columns are {found}"
        )

    def title(self, column: int) -> str:
        return self.titles[column] or f"column {column + 1}"

    def find(self, names: Collection[str]) -> int | None:
        """The column of the first of `names` that is there."""
        found = next((name for name in names if name in self.names), None)
        if found and self.names.count(found) > 1:
            raise ValueError(
                f"{self.path}: there are two columns named '{found}'; keep one, or give its "
                "number with columns="
            )
        return None if found is None else self.names.index(found)

    def locate(self, column: str | int) -> int:
        """A column that the user gives by its title, or by its number from 1."""
        if not isinstance(column, str):
            return (
                checks.integer(f"{self.path}: a column's number", column, 1, len(self.titles)) - 1
            )
        if self.titles.count(column) == 1:
            return self.titles.index(column)
        found = self.find([name_and_unit(column)[0]])
        if found is None:
            raise self.missing(f"'{column}'", "check its spelling")
        return found

    def text(self, column: int) -> list[str]:
        return self.columns[column].split("\n")

    def numbers(self, *columns: int, counts: int | None = None) -> list[Reals]:
        """Columns that share one decimal mark. `counts` is one of them, of whole numbers."""
        texts = {column: self.columns[column].replace("\u2212", "-") for column in columns}
        try:
            whole = "" if counts is None else texts[counts]
            mark = self.decimal or decimal_mark(list(texts.values()), self.delimiter, whole)
            values = [parse_column(self.title(c), texts[c], mark) for c in columns]
        except CellError as error:
            raise self.error(error.row, str(error)) from None
        self._refuse_unnamed_summary(values)
        return values

    def require_one_unit(self, *columns: int) -> None:
        units = {self.names[column]: self.units[column] for column in columns if self.units[column]}
        if len({re.sub(r"\^?2$", "", unit) for unit in units.values()}) > 1:
            listed = ", ".join(f"{name} in {unit}" for name, unit in units.items())
            raise ValueError(f"{self.path}: the columns mix units ({listed}); convert them to one")

    def require(self, column: int, valid: np.ndarray | np.bool_, expectation: str) -> None:
        if not valid.all():
            row = int(valid.argmin())
            cell = self.text(column)[row]
            raise self.error(row, f"{self.title(column)} must be {expectation}, got {cell}")

    def _refuse_unnamed_summary(self, values: list[Reals]) -> None:
        """Chance can give a few equal sums, so then the row's first cell must stand out too."""
        if len(self.lines) < 3:
            return
        first, (*_, before, last) = (
            self.columns[0].partition("\n")[0],
            self.columns[0].rsplit("\n", 2),
        )
        stands_out = not is_numeric(last) and (is_numeric(before) or (bool(first) and not last))
        for name, summary in ("sum", np.sum), ("mean", np.mean):
            matches = all(abs(v[-1] - summary(v[:-1])) <= 1e-3 * abs(v[-1]) for v in values)
            if matches and (stands_out or (name == "sum" and len(self.lines) * len(values) > 6)):
                raise self.error(-1, f"this row is the {name} of those above; delete it")


def _read(
    path: str | os.PathLike[str], sheet: str | None, is_header: Callable[[list[str]], bool]
) -> list[str]:
    def has_table(lines: Iterator[str]) -> bool:
        return find_header(list(islice(lines, LINES_ABOVE_HEADER)), is_header) is not None

    if is_workbook(path):
        return read_sheet(path, sheet, has_table, MOST_LINES)
    if sheet is not None:
        raise ValueError(f"{path}: sheet={sheet!r} is given, but this is no .xlsx workbook")
    return as_plain_table(read_lines(path, LARGEST_FILE)[0])


def read_table(
    path: str | os.PathLike[str],
    is_header: Callable[[list[str]], bool],
    *,
    decimal: str | None = None,
    sheet: str | None = None,
    given: Mapping[str, str | int] | None = None,
) -> Table:
    """`is_header` knows the usual names, and `given` holds the user's.

    If no line has them, the line above the first numbers is the header, if there is one.
    """
    if decimal is not None:
        checks.choice("decimal", decimal, (".", ","))
    named = {name_and_unit(title)[0] for title in (given or {}).values() if isinstance(title, str)}
    is_header = named.issubset if named else is_header
    everything = _read(path, sheet, is_header)
    if len(everything) > MOST_LINES:
        raise ValueError(f"{path}: the file has more than the limit of {MOST_LINES} lines")
    is_filled = list(map(str.strip, everything))
    lines = list(compress(everything, is_filled))
    numbers = list(compress(range(1, len(everything) + 1), is_filled))
    if not lines:
        raise ValueError(f"{path}: the file is empty")
    header = find_header(lines, is_header) or guess_header(lines)
    if header is None:
        raise ValueError(f"{path}: found no header row that is known, and no rows of numbers")
    first, delimiter, titles = completed(header, lines)
    numbers, columns = split_rows(str(path), numbers[first:], lines[first:], delimiter, titles)
    if not numbers:
        raise ValueError(f"{path}: there are no rows below the header")
    return Table(str(path), titles, columns, numbers, delimiter, decimal)
