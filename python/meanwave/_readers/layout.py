"""Where a table lies in its file.

The data are found by their shape: they are the longest block of rows with numbers in the same
columns. Their titles are then sought just above. All else is taken for an instrument's settings.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from meanwave._readers.cells import are_units, cells_of, is_comment, name_and_unit, with_units
from meanwave._readers.numbers import stands_for_number

# The block must start within this many lines.
LINES_SEARCHED = 1000
# This many lines of other text may lie between the titles and the data.
LINES_BELOW_TITLES = 3
DELIMITERS = ("\t", ";", ",", "|", " ")

# A setting's value, unlike the "1" that names a channel.
_VALUE = re.compile(r"(\w+:)?[+-]?(\d*[.,]\d|\d{3}|\d+e[+-]?\d|\d+:\d)", re.IGNORECASE)
# Split at its comma, this would give a whole number with a leading zero.
_DECIMAL_COMMA = re.compile(r"\s*[+-]?\d+,0\d+(e[+-]?\d+)?\s*", re.IGNORECASE)
_TITLE_GAP = re.compile(r"(?:\s{2,}+|(?<=[)\]]) )(?![(\[])")


class Layout(NamedTuple):
    delimiter: str
    titles: list[str]
    is_known: bool  # whether the titles are those that the reader looks for
    first: int  # the index of the first row of data
    numeric: list[int]  # the columns that hold numbers
    settings: list[str]  # the text above and beside the data, with tabs between its cells
    stray: list[int]  # the indices of earlier lines that look like data too


def _numeric_columns(cells: list[str]) -> frozenset[int]:
    return frozenset(index for index, cell in enumerate(cells) if stands_for_number(cell))


class _Grid:
    """The first lines of a file, split at one delimiter."""

    def __init__(self, lines: Sequence[str], delimiter: str) -> None:
        self.delimiter, self._lines = delimiter, lines[:LINES_SEARCHED]
        self._cells = [cells_of(line, delimiter) for line in self._lines]
        self._numeric = {
            index: _numeric_columns(cells)
            for index, cells in enumerate(self._cells)
            if any(cells) and not is_comment(lines[index])
        }
        blocks = list(self._blocks())
        last = max((rows[-1] for rows, _ in blocks), default=0)

        def size(block: tuple[list[int], frozenset[int]]) -> int:
            rows, columns = block
            is_list_of_settings = len(columns) == 1 and min(columns) > 0 and rows[-1] < last
            unseen = len(lines) - len(self._lines) if rows[-1] == last else 0
            return 0 if is_list_of_settings else (len(rows) + unseen) * len(columns) ** 2

        self.rows, self.columns = max(blocks, key=size, default=([], frozenset()))
        if min(self.columns, default=0) == 1 and not self._cells[self.rows[-1]][0]:
            for index in self._numeric:  # settings whose values stand in line with the data
                if self._cells[index][0][:1].isalpha():
                    self._numeric[index] = frozenset()
                elif index in self.rows:
                    self.rows = self.rows[self.rows.index(index) :]
                    break

    def _blocks(self) -> Iterator[tuple[list[int], frozenset[int]]]:
        numeric = self._numeric
        for columns, _ in Counter(filter(None, numeric.values())).most_common(8):
            for is_block, group in groupby(numeric, lambda row, c=columns: c <= numeric[row]):  # type: ignore[misc]
                rows = list(group)
                while is_block and rows and numeric[rows[-1]] != columns:
                    rows.pop()
                if is_block and rows:
                    yield rows, columns

    def merit(self) -> tuple[int, int]:
        """The right delimiter gives the most numbers in a row, and then the least text."""
        if self.delimiter == "," and any(map(_DECIMAL_COMMA.fullmatch, self._lines)):
            return 0, 0
        return len(self.columns), len(self.columns) - sum(map(bool, self._cells[self.rows[-1]]))

    def _is_row(self, index: int) -> bool:
        return min(self.columns) in self._numeric.get(index, ())

    def _over_data(self, cells: list[str]) -> list[str]:
        return [cells[column] if column < len(cells) else "" for column in sorted(self.columns)]

    def _as_titles(self, index: int) -> list[str]:
        cells, row = self._cells[index], self._cells[self.rows[0]]
        if self.delimiter != " ":
            return cells
        phrases = _TITLE_GAP.split(self._lines[index].strip("#% \t"))
        if len(phrases) == len(row) > 1:  # titles that hold single spaces, as COMSOL's do
            return phrases
        cells = cells[1:] if cells[0] in ("#", "%") else cells
        is_numbered = len(row) == len(cells) + 1 and row[0].isdigit()  # as ImageJ numbers its rows
        return [""] * is_numbered + cells if len(cells) <= len(row) + 1 else []  # else a sentence

    def _known_titles(self, are_titles: Callable[[list[str]], bool]) -> int | None:
        passed = 0
        for index in reversed(range(self.rows[0])):
            if self._is_row(index) or not any(titles := self._as_titles(index)):
                continue
            titles = self._over_data(titles) if passed and len(self.columns) == 1 else titles
            if are_titles([name_and_unit(cell)[0] for cell in titles]):
                return self._lines.index(self._lines[index])  # the titles may be repeated
            if (passed := passed + (index in self._numeric)) > LINES_BELOW_TITLES:
                break
        return None

    def _could_be_titles(self, index: int) -> bool:
        if index not in self._numeric or self._is_row(index):
            return False
        titles = self._as_titles(index)
        has_values = any(map(_VALUE.match, self._over_data(titles)))
        return len(titles) > max(self.columns) and not has_values

    def _unknown_titles(self, first: int) -> int | None:
        if not self._could_be_titles(first - 1):
            return None
        has_units = are_units(self._over_data(self._as_titles(first - 1)))
        return first - 2 if has_units and self._could_be_titles(first - 2) else first - 1

    def layout(self, are_titles: Callable[[list[str]], bool]) -> Layout:
        first = self.rows[0]
        while self._is_row(first - 1):
            first -= 1
        known = self._known_titles(are_titles)
        at = self._unknown_titles(first) if known is None else known
        titles = [""] * len(self._cells[first]) if at is None else self._as_titles(at)
        settings = ["\t".join(cells) for cells in self._cells[:first]]
        if at is not None:
            below = [i for i in self._numeric if i > at]
            first = next(i for i in below if self._numeric[i] & self.columns)
            for cells in (self._cells[i] for i in below if i < first):
                settings += map("\t".join, zip(titles, cells, strict=False))  # a value below a name
                if are_units(self._over_data(cells)):
                    titles = with_units(titles, cells)
        numeric = set(self.columns)
        for index, columns in self._numeric.items():
            cells = self._cells[index]
            if index >= first and any(cells[c] for c in range(len(cells)) if c not in self.columns):
                settings.append("\t".join(c * (i not in self.columns) for i, c in enumerate(cells)))
                # A column with gaps has a title, and no setting's name on its left.
                titled = (c for c in columns if c < len(titles) and titles[c][:1].isalpha())
                numeric.update(c for c in titled if not c or not cells[c - 1][:1].isalpha())
        stray = [i for i in range(first) if self._is_row(i) and self.columns <= self._numeric[i]]
        is_known = known is not None
        return Layout(self.delimiter, titles, is_known, first, sorted(numeric), settings, stray)


def find_layout(
    lines: Sequence[str], are_titles: Callable[[list[str]], bool], decimal: str | None = None
) -> Layout | None:
    """`lines` has no empty ones. `are_titles` knows the names that the reader looks for."""
    head = "".join(lines[:LINES_SEARCHED])
    grids = [_Grid(lines, mark) for mark in DELIMITERS if mark in head or mark == "\t"]
    grids = sorted((grid for grid in grids if grid.rows), key=_Grid.merit, reverse=True)
    layouts = [grid.layout(are_titles) for grid in grids]
    # One column with decimal commas looks like two, but for its single title.
    if len(layouts) > 1 and layouts[0].delimiter == "," and len(layouts[0].numeric) == 2:
        is_single = layouts[0].is_known and len(layouts[0].titles) == 1
        if is_single or (decimal == "," and not any(layouts[0].titles)):
            return layouts[1]
    return layouts[0] if layouts else None


def end_of_rows(lines: Sequence[str], layout: Layout) -> int:
    """The index after the last row of data. What follows is a footer."""
    for end in range(len(lines), layout.first + 1, -1):
        above, cells = (cells_of(line, layout.delimiter) for line in lines[end - 2 : end])
        found = _numeric_columns(cells)
        is_full = 2 * len(found.intersection(layout.numeric)) > len(layout.numeric)
        is_curve = len(found) > 1 or found == _numeric_columns(above)  # one longer than the rest
        is_plain = found and not any(cells[: min(found)])
        if layout.numeric[0] in found or is_full or (is_curve and is_plain):
            return end
    return layout.first + 1
