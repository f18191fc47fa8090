"""Tables as people and instruments save them."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from itertools import compress, islice
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from meanwave._base import checks
from meanwave._base.checks import Reals
from meanwave._base.notices import refusal
from meanwave._base.remedies import Code, Given, Remedy, to_set
from meanwave._readers import cells
from meanwave._readers.arrays import tabulated
from meanwave._readers.blame import File, unreadable, warn_of
from meanwave._readers.blocks import Choice
from meanwave._readers.containers import result_lines, variables_in
from meanwave._readers.layout import LINES_SEARCHED, end_of_rows, find_layout
from meanwave._readers.numbers import UNCALCULATED, decimal_mark, parse_column, stands_for_number
from meanwave._readers.settings import settings_of
from meanwave._readers.simulations import as_plain_table
from meanwave._readers.text import read_lines
from meanwave._readers.workbook import members_of, read_sheet

Columns: TypeAlias = Mapping[str, Any]
"""From a role to a column's title or number. The role "ignore" may take a list of them."""

LARGEST_FILE = 256 << 20
MOST_LINES = 2_000_000
# Columns that number or label the rows.
_LABEL = r"(\w*(number|label))|id|index|no\.?|nr\.?|row|point|instant|type|slice|frame"
_WHOLE = re.compile(r"(-?\d{1,15}\n++)++")


def by_role(name: str, columns: Columns | None, roles: Collection[str]) -> Columns:
    if columns is not None and not isinstance(columns, Mapping):
        raise TypeError(f"{name} must be a dict with keys from {', '.join(roles)}, got {columns!r}")
    for role in columns or ():
        checks.choice(f"each key of {name}", role, (*roles, "ignore"))
    return columns or {}


def _lines_of(path: File, sheet: str | None, are_titles: Callable[[list[str]], bool]) -> list[str]:
    def merit(lines: Iterator[str]) -> int:
        layout = find_layout(list(filter(str.strip, islice(lines, LINES_SEARCHED))), are_titles)
        return 0 if layout is None else 1 + layout.is_known

    if "xl/workbook.xml" in members_of(path):
        return read_sheet(path, sheet, merit, MOST_LINES)
    if sheet is not None:
        cause = f"{path}: ", Given("sheet", sheet), " is given, but this is no .xlsx workbook"
        raise refusal(list(cause), kind="no-workbook")
    if Path(path).suffix.lower() == ".nc":
        return result_lines(path)
    return as_plain_table(str(path), read_lines(path, LARGEST_FILE)[0])


class Table:
    """A file's columns, known by their index. Each is an array of numbers, or of cells as text.

    `are_titles` knows their usual names, and `given` holds the user's. Only traces have a `choice`.
    """

    def __init__(
        self,
        path: File,
        are_titles: Callable[[list[str]], bool],
        given: Columns,
        decimal: str | None = None,
        sheet: str | None = None,
        choice: Choice | None = None,
    ) -> None:
        self.path, self.given, self._choice = str(path), given, choice
        self._decimal = None if decimal is None else checks.choice("decimal", decimal, (".", ","))
        self.paths: list[str] = []  # the full names of arrays
        self.breaks: Any = np.zeros(0, int)  # the rows that follow a comment or repeated titles
        wanted = [title.lower() for title in given.values() if isinstance(title, str)]
        if sheet is None and (variables := variables_in(path, LARGEST_FILE)) is not None:
            found, self.settings = tabulated(path, variables, wanted, choice)
            self.paths, self.titles, self.columns = map(list, zip(*found, strict=True))
            self.lines, self.numeric = 1 + np.arange(len(found[0].values)), list(range(len(found)))
        else:
            named = {cells.name_and_unit(title)[0] for title in wanted}
            are_wanted = named.issubset if named else are_titles
            self._split(_lines_of(path, sheet, are_wanted), are_wanted)
        self.names, self.units = map(list, zip(*map(cells.name_and_unit, self.titles), strict=True))
        listed = given.get("ignore", [])
        ignored = set(map(self.locate, listed if isinstance(listed, list | tuple) else [listed]))
        remarks = [c for c, x in enumerate(self.columns) if c > self.numeric[-1] and x[0] != ""]
        self._in_line = self.numeric + remarks  # the columns above which settings may stand
        self.numeric = [column for column in self.numeric if column not in ignored]
        self.names = [name * (c not in ignored) for c, name in enumerate(self.names)]

    def _split(self, text: list[str], are_titles: Callable[[list[str]], bool]) -> None:
        if len(text) > MOST_LINES:
            raise self.refusal(f"the file has more than the limit of {MOST_LINES} lines")
        text = self._choice.block_of(text) if self._choice else text
        numbers = list(compress(range(1, len(text) + 1), map(str.strip, text)))
        if not (lines := list(filter(str.strip, text))):
            raise self.refusal("the file is empty")
        if (layout := find_layout(lines, are_titles, self._decimal)) is None:
            raise unreadable(self.path, "there are no rows of numbers")
        self._delimiter, self.titles, self.numeric = layout.delimiter, layout.titles, layout.numeric
        rows = slice(layout.first, end_of_rows(lines, layout))
        self.lines, grid = cells.split_rows(self.path, numbers[rows], lines[rows], *layout[:2])
        self.columns, self.settings = list(grid.T), layout.settings
        skipped = np.setdiff1d(numbers[rows], self.lines, assume_unique=True)
        self.breaks = np.setdiff1d(np.searchsorted(self.lines, skipped), [0, len(self.lines)])
        self.keep(slice(None) if self._choice else cells.are_data(grid, self.titles))
        if not len(self.lines):
            raise self.refusal("there are no rows below the header")
        for index, line in enumerate(lines[rows.stop :], rows.stop):
            self.settings.append("\t".join(footer := cells.cells_of(line, layout.delimiter)))
            is_note = cells.is_summary(footer) or cells.is_comment(line)
            layout.stray.extend([index] * (any(map(stands_for_number, footer)) and not is_note))
        if stray := layout.stray:
            cause = f"the data are lines {self.lines[0]} to {self.lines[-1]}. The numbers in "
            cause += f"{len(stray)} other lines, from line {numbers[stray[0]]}, are left unused"
            warn_of(self.path, cause, "give them a file of their own", kind="stray-lines")

    def error(self, row: int, message: str, *remedies: Remedy | str) -> Exception:
        place = f"{self.path}, {'row' if self.paths else 'line'} {self.lines[row]}"
        return refusal(f"{place}: {message}", *remedies, kind="cell")

    def refusal(self, cause: str, *remedies: Remedy | str, kind: str = "input") -> Exception:
        return refusal(f"{self.path}: {cause}", *remedies, kind=kind)

    def missing(self, wanted: str, *remedies: Remedy | str) -> Exception:
        numbers = ", ".join(str(column + 1) for column in self.numeric[:30])
        found = ", ".join(filter(None, (self.paths or self.titles)[:30]))
        cause = f"there is no column {wanted}"
        listed = f"The columns are {found or f'not named; those with numbers are {numbers}'}"
        return self.refusal(cause, *remedies, listed, kind="missing-column")

    def title(self, column: int) -> str:
        return (self.paths or self.titles)[column] or f"column {column + 1}"

    def settings_of(self, column: int) -> list[list[str]]:
        return settings_of(self.settings, (self.paths or self.names)[column], column, self._in_line)

    def find(self, names: Collection[str], role: str = "") -> int | None:
        """The column that the user gives for the role, or else the first of `names`."""
        if role in self.given:
            return self.locate(self.given[role])
        found = next((name for name in names if name in self.names), None)
        if found and self.names.count(found) > 1:
            remedies = "keep one", to_set("give its number with", "columns")
            cause = f"there are two columns named '{found}'"
            raise self.refusal(cause, *remedies, kind="repeated-column")
        return None if found is None else self.names.index(found)

    def locate(self, column: str | int) -> int:
        """A column that the user gives by its title, or by its number from 1."""
        if not isinstance(column, str):
            return checks.integer(f"{self.path}: a column's number", column, 1, len(self.names)) - 1
        for titles in self.paths, self.titles:
            if titles.count(column) == 1:
                return titles.index(column)
        if (found := self.find([cells.name_and_unit(column)[0]])) is None:
            raise self.missing(f"'{column}'", "check its spelling")
        return found

    def text(self, column: int) -> str:
        """Its cells, a line each. An array of numbers has no text."""
        return "" if self.paths else "\n".join(self.columns[column])

    def keep(self, rows: Any) -> None:
        self.lines, self.columns = self.lines[rows], [column[rows] for column in self.columns]

    def trim(self, columns: Collection[int], beside: Collection[int]) -> None:
        """Drops the end rows that have nothing in `columns`, and warns if they do in `beside`."""
        filled = np.flatnonzero(np.any([self.columns[c] != "" for c in columns], axis=0))
        kept = slice(filled[0], filled[-1] + 1) if filled.size else slice(None)
        if lost := max(np.sum(np.delete(self.columns[c], kept) != "") for c in beside):
            cause = f"{lost} rows at the ends have no value in {self.title(min(columns))}"
            warn_of(self.path, f"{cause}, and are left out", kind="empty-ends")
        self.keep(kept)

    def is_counter(self, column: int) -> bool:
        """Whether the column's whole numbers rise by one from row to row."""
        values = self.columns[column]
        is_whole = values.dtype.kind in "iu" or _WHOLE.fullmatch(self.text(column) + "\n")
        return bool(is_whole) and set(np.diff(values[values != ""].astype(int))) <= {1}

    def check_use(
        self, used: Collection[int], open_roles: Collection[str] = (), understood: str = ""
    ) -> None:
        """Refuses a column in two roles, and warns of numbers that are left unused.

        `open_roles` could still be filled. `understood` matches names that need no warning.
        """
        for column in {column for column in used if list(used).count(column) > 1}:
            cause = f"{self.title(column)} (column {column + 1}) is given two roles"
            rule = " a number counts the columns from 1, and a title is in quotes"
            raise self.refusal(cause, to_set("In", "columns", after=rule), kind="two-roles")
        if self.given.keys() - {"ignore"} and not open_roles:
            return  # the user has chosen among the columns
        is_numbered = (any(self.names) and not self.names[0]) or self.is_counter(0)
        unused = [
            self.title(column)
            for column in self.numeric
            if column not in used and (column or not is_numbered)
            if not ((name := self.names[column]) and re.fullmatch(f"{_LABEL}|{understood}", name))
            if (self.columns[column].any() if self.paths else self.text(column).strip("-+0.,eE\n"))
        ]
        if unused:
            choice = unused[0] if self.paths or any(self.titles) else Code(unused[0].split()[-1])
            use = [to_set("To use one, name it, as", "columns", {r: choice}) for r in open_roles]
            ignore = to_set("If one is not needed, give", "columns", {"ignore": choice})
            cause = f"the numbers in {', '.join(unused[:10])} are left unused"
            warn_of(self.path, cause, *use[:1], ignore, kind="unused-columns")

    def numbers(self, *columns: int, counts: int | None = None, waves: Any = ()) -> list[Reals]:
        """Columns that share one decimal mark. `counts` holds whole numbers, `waves` complex ones.

        Rows at the end that are empty in all of them belong to longer curves, and are left out.
        """
        if self.paths:
            values = [np.array(self.columns[column], float) for column in columns]
        else:
            texts = [self.text(column).replace("\u2212", "-") for column in columns]
            whole = "" if counts is None else self.text(counts)
            mark = self._decimal or decimal_mark(texts, self._delimiter, whole, self.error)
            empty = min(len(text) - len(text.rstrip("\n")) for text in texts)
            values = [parse_column(text[: -empty or None], mark) for text in texts]
        for column, found in zip(columns, values, strict=True):
            is_valid = np.isfinite(found) & (np.isreal(found) | (column in waves))
            self.require(column, is_valid, "a finite number")
        if not (self.paths or self._choice) and 3 <= len(values[0]) == len(self.lines):
            self._refuse_unnamed_summary(values)
        return [found if found.imag.any() else found.real for found in values]

    def require_one_unit(self, *columns: int) -> None:
        units = {self.names[column]: self.units[column] for column in columns if self.units[column]}
        if len({re.sub(r"\^?2$", "", unit) for unit in units.values()}) > 1:
            listed = ", ".join(f"{name} in {unit}" for name, unit in units.items())
            raise self.refusal(f"the columns mix units ({listed}); convert them to one")

    def require(self, column: int, valid: np.ndarray | np.bool_, expectation: str) -> None:
        if not valid.all():
            row, title = int(valid.argmin()), self.title(column)
            if (cell := str(self.columns[column][row])) == UNCALCULATED:
                remedy = "calculate the workbook in a spreadsheet program and save it again"
                raise self.error(row, f"{title} is a formula with no stored value", remedy)
            raise self.error(row, f"{title} must be {expectation}, got '{cell[:40]}'")

    def _refuse_unnamed_summary(self, values: list[Reals]) -> None:
        """Chance can give a few equal sums, so then the row's first cell must stand out too."""
        first, before, last = self.columns[0][[0, -2, -1]]
        is_gap = bool(first) and not last
        stands_out = not stands_for_number(last) and (stands_for_number(before) or is_gap)
        for name, summary in ("sum", np.sum), ("mean", np.mean):
            matches = all(abs(v[-1] - summary(v[:-1])) <= 1e-3 * abs(v[-1]) for v in values)
            if matches and (stands_out or (name == "sum" and len(self.lines) * len(values) > 6)):
                raise self.error(-1, f"this row is the {name} of those above; delete it")
