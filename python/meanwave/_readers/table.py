"""Delimited tables as people save them."""

from __future__ import annotations

import contextlib
import dataclasses
import os
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import compress, islice
from typing import Any, TypeAlias

import numpy as np

from meanwave._base import checks
from meanwave._base.checks import Reals
from meanwave._base.notices import MeanwaveWarning, located, refusal, warn
from meanwave._base.remedies import TITLE, Code, Given, Remedy, to_set
from meanwave._readers.containers import container_lines
from meanwave._readers.header import cells_of, is_comment, name_and_unit
from meanwave._readers.layout import LINES_SEARCHED, end_of_rows, find_layout
from meanwave._readers.numbers import CellError, decimal_mark, parse_column, stands_for_number
from meanwave._readers.rows import is_summary, split_rows
from meanwave._readers.simulations import as_plain_table
from meanwave._readers.text import read_lines, unreadable
from meanwave._readers.workbook import is_workbook, read_sheet

Columns: TypeAlias = Mapping[str, Any]
"""From a role to a column's title or number. The role "ignore" may take a list of them."""

LARGEST_FILE = 256 << 20
MOST_LINES = 2_000_000
# Columns that number or label the rows.
_LABEL = re.compile(r"(\w*(number|label))|id|index|no\.?|nr\.?|row|point|instant|type|slice|frame")


@contextlib.contextmanager
def blamed_on(path: str | os.PathLike[str]) -> Iterator[None]:
    """Puts the file's name on an error about its values."""
    try:
        yield
    except ValueError as error:
        raise located(error, f"{path}: ") from None


def name_it(role: str) -> Remedy:
    return to_set("name it, as", "columns", {role: TITLE})


def checked_columns(
    columns: Columns | None, roles: Collection[str], name: str = "columns"
) -> Columns:
    if columns is not None and not isinstance(columns, Mapping):
        raise TypeError(f"{name} must be a dict with keys from {', '.join(roles)}, got {columns!r}")
    for role in columns or ():
        checks.choice(f"each key of {name}", role, (*roles, "ignore"))
    return columns or {}


@dataclass
class Table:
    """Columns are known by their index."""

    path: str
    titles: list[str]
    """The column titles, spelt as in the file."""
    columns: list[str]
    """The cells of each column, joined by line breaks."""
    lines: list[int]
    """The line number of each row."""
    delimiter: str
    decimal: str | None
    numeric: list[int]
    """The columns that hold numbers."""
    settings: list[str]
    """The text above, beside and below the data, with tabs between its cells."""
    given: Columns
    has_summaries: bool
    """Whether a row could be the total or the mean of the others."""

    def __post_init__(self) -> None:
        self.names, self.units = zip(*map(name_and_unit, self.titles), strict=True)

    def error(self, row: int, message: str, *remedies: Remedy) -> Exception:
        return refusal(f"{self.path}, line {self.lines[row]}: {message}", *remedies, kind="cell")

    def missing(self, wanted: str, *remedies: Remedy | str) -> Exception:
        untitled = (
            f"not named; those with numbers are {', '.join(str(c + 1) for c in self.numeric)}"
        )
        found = ", ".join(filter(None, self.titles[:30])) or untitled
        return refusal(
            f"{self.path}: there is no column {wanted}",
            *(remedies or [to_set("name one with", "columns")]),
            f"The columns are {found}",
            kind="missing-column",
        )

    def title(self, column: int) -> str:
        return self.titles[column] or f"column {column + 1}"

    def find(self, names: Collection[str]) -> int | None:
        """The column of the first of `names` that is there."""
        found = next((name for name in names if name in self.names), None)
        if found and self.names.count(found) > 1:
            raise refusal(
                f"{self.path}: there are two columns named '{found}'",
                "keep one",
                to_set("give its number with", "columns"),
                kind="repeated-column",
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

    def only(self, kept: list[bool]) -> Table:
        """The table with only some of its rows."""
        columns = ["\n".join(compress(column.split("\n"), kept)) for column in self.columns]
        return dataclasses.replace(self, columns=columns, lines=list(compress(self.lines, kept)))

    def is_counter(self, column: int) -> bool:
        """Whether the column's whole numbers rise by one from row to row."""
        cells = self.text(column)
        if not re.fullmatch(r"-?\d{1,15}", cells[0]):
            return False
        return cells == list(map(str, range(int(cells[0]), int(cells[0]) + len(cells))))

    def check_use(
        self, used: Collection[int], open_roles: Collection[str] = (), understood: str = ""
    ) -> None:
        """Refuses a column in two roles, and warns of numbers that are left unused.

        `open_roles` could still be filled. `understood` matches names that need no warning.
        """
        for column in {column for column in used if list(used).count(column) > 1}:
            raise refusal(
                f"{self.path}: {self.title(column)} (column {column + 1}) is given two roles",
                to_set(
                    "In",
                    "columns",
                    after=" a number counts the columns from 1, and a title is in quotes",
                ),
                kind="two-roles",
            )
        if self.given.keys() - {"ignore"} and not open_roles:
            return  # the user has chosen among the columns
        unused = [
            self.title(column)
            for column in self.numeric
            if column not in used
            and not (self.names[column] and re.fullmatch(understood, self.names[column]))
            and not _LABEL.fullmatch(self.names[column])
            and not (
                column == 0 and (self.is_counter(0) or (any(self.names) and not self.names[0]))
            )
            and self.columns[column].strip("-+0.,eE\n")
        ]
        if unused:
            choice = unused[0] if any(self.titles) else Code(unused[0].split()[-1])
            use = [
                to_set("To use one, name it, as", "columns", {role: choice})
                for role in list(open_roles)[:1]
            ]
            warn(
                f"{self.path}: the numbers in {', '.join(unused[:10])} are left unused",
                MeanwaveWarning,
                *use,
                to_set("If one is not needed, give", "columns", {"ignore": choice}),
                kind="unused-columns",
            )

    def numbers(self, *columns: int, counts: int | None = None) -> list[Reals]:
        """Columns that share one decimal mark. `counts` is one of them, of whole numbers."""
        texts = {column: self.columns[column].replace("\u2212", "-") for column in columns}
        try:
            whole = "" if counts is None else texts[counts]
            mark = self.decimal or decimal_mark(list(texts.values()), self.delimiter, whole)
            values = [parse_column(self.title(c), texts[c], mark) for c in columns]
        except CellError as error:
            raise self.error(error.row, str(error), *error.remedies) from None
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
        if len(self.lines) < 3 or not self.has_summaries:
            return
        first, (*_, before, last) = (
            self.columns[0].partition("\n")[0],
            self.columns[0].rsplit("\n", 2),
        )
        is_gap = bool(first) and not last
        stands_out = not stands_for_number(last) and (stands_for_number(before) or is_gap)
        for name, summary in ("sum", np.sum), ("mean", np.mean):
            matches = all(abs(v[-1] - summary(v[:-1])) <= 1e-3 * abs(v[-1]) for v in values)
            if matches and (stands_out or (name == "sum" and len(self.lines) * len(values) > 6)):
                raise self.error(-1, f"this row is the {name} of those above; delete it")


def _read(
    path: str | os.PathLike[str], sheet: str | None, are_titles: Callable[[list[str]], bool]
) -> list[str]:
    def merit(lines: Iterator[str]) -> int:
        layout = find_layout(list(filter(str.strip, islice(lines, LINES_SEARCHED))), are_titles)
        return 0 if layout is None else 1 + layout.is_known

    if is_workbook(path):
        return read_sheet(path, sheet, merit, MOST_LINES)
    if sheet is not None:
        raise refusal(
            [f"{path}: ", Given("sheet", sheet), " is given, but this is no .xlsx workbook"],
            kind="no-workbook",
        )
    lines = container_lines(path, LARGEST_FILE, MOST_LINES)
    return as_plain_table(str(path), read_lines(path, LARGEST_FILE)[0]) if lines is None else lines


def read_table(
    path: str | os.PathLike[str],
    are_titles: Callable[[list[str]], bool],
    *,
    decimal: str | None = None,
    sheet: str | None = None,
    given: Columns | None = None,
    has_summaries: bool = True,
) -> Table:
    """`are_titles` knows the usual names of the columns, and `given` holds the user's."""
    if decimal is not None:
        checks.choice("decimal", decimal, (".", ","))
    given = given or {}
    named = {name_and_unit(title)[0] for title in given.values() if isinstance(title, str)}

    def are_wanted(names: list[str]) -> bool:
        return named.issubset(names) if named else are_titles(names)

    everything = _read(path, sheet, are_wanted)
    if len(everything) > MOST_LINES:
        raise ValueError(f"{path}: the file has more than the limit of {MOST_LINES} lines")
    is_filled = list(map(str.strip, everything))
    lines = list(compress(everything, is_filled))
    numbers = list(compress(range(1, len(everything) + 1), is_filled))
    if not lines:
        raise ValueError(f"{path}: the file is empty")
    layout = find_layout(lines, are_wanted, decimal)
    if layout is None:
        raise unreadable(f"{path}: there are no rows of numbers")
    rows, end = slice(layout.first, end_of_rows(lines, layout)), len(lines)
    footer = {i: cells_of(lines[i], layout.delimiter) for i in range(rows.stop, end)}
    stray = layout.stray + [
        index
        for index, cells in footer.items()
        if any(map(stands_for_number, cells))
        and not (is_summary(cells) or is_comment(lines[index]))
    ]
    kept, columns = split_rows(str(path), numbers[rows], lines[rows], layout, has_summaries)
    if not kept:
        raise ValueError(f"{path}: there are no rows below the header")
    if stray:
        warn(
            f"{path}: the data are lines {kept[0]} to {kept[-1]}. The numbers in {len(stray)} "
            f"other lines, from line {numbers[stray[0]]}, are left unused",
            MeanwaveWarning,
            "to use them, give them a file of their own",
            kind="stray-lines",
            subject=str(path),
        )
    table = Table(
        str(path),
        layout.titles,
        columns,
        kept,
        layout.delimiter,
        decimal,
        layout.numeric,
        layout.settings + list(map("\t".join, footer.values())),
        given,
        has_summaries,
    )
    ignored = given.get("ignore", [])
    for column in list(
        map(table.locate, ignored if isinstance(ignored, list | tuple) else [ignored])
    ):
        table.numeric = [other for other in table.numeric if other != column]
        table.names = (*table.names[:column], "", *table.names[column + 1 :])
    return table
