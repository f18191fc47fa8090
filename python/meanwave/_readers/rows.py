"""The rows below a header, without comments and summaries."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from itertools import chain, compress, filterfalse
from operator import methodcaller
from typing import NamedTuple

from meanwave._readers.header import cells_of, is_comment
from meanwave._readers.layout import Layout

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


class Rows(NamedTuple):
    lines: list[int]
    """The line number of each row."""
    columns: list[str]
    """Each holds its cells, a line each: a million separate cells are slow."""


def _records(numbers: list[int], lines: list[str]) -> Iterator[tuple[int, str]]:
    """Joins the lines of a quoted cell that holds a line break."""
    remaining = zip(numbers, lines, strict=True)
    for number, line in remaining:
        parts, is_open = [line], line.count('"') % 2 == 1 and bool(_OPEN_QUOTE.search(line))
        while is_open and not is_comment(line) and (following := next(remaining, None)):
            parts.append(following[1])
            is_open = following[1].count('"') % 2 == 0
        yield number, " ".join(parts)


def _all_at_once(lines: list[str], delimiter: str, header: list[str]) -> list[str] | None:
    """The cells in one list, or None unless every line is a full row of data."""
    text = delimiter.join(lines)
    if "#" in text or (delimiter == " " and ("(" in text or "[" in text or '"' in text)):
        return None
    if '"' in text or delimiter == " ":
        try:
            rows = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
            split = list(map(str.split, lines) if delimiter == " " else rows)
        except csv.Error:
            return None
        widths, flat = set(map(len, split)), list(chain.from_iterable(split))
    else:
        widths = {count + 1 for count in set(map(methodcaller("count", delimiter), lines))}
        flat = text.split(delimiter)
    if delimiter != " " and (" " in text or (delimiter != "\t" and "\t" in text)):
        flat = list(map(str.strip, flat))
    last = _width(header) - 1
    ends = flat[last :: len(header)]
    return flat if widths == {len(header)} and "" not in ends and header[last] not in ends else None


def _width(header: list[str]) -> int:
    return max((index + 1 for index, name in enumerate(header) if name), default=len(header))


def _row(line: str, delimiter: str, header: list[str]) -> list[str]:
    """Empty for what is no row of data."""
    cells, width = cells_of(line, delimiter), _width(header)
    if is_comment(line) or not any(cells) or cells == header:
        return []
    is_short = len(cells) < width and delimiter == " " and not _SUMMARY.fullmatch(cells[0])
    if is_short or any(cells[len(header) :]):
        hint = "; with decimal commas, separate the columns by semicolons" * (delimiter == ",")
        raise ValueError(f"expected {width} values, got {len(cells)}{hint}")
    return (cells + [""] * len(header))[: len(header)]


def is_summary(cells: list[str]) -> bool:
    return any(map(_SUMMARY.fullmatch, cells[:2]))


def _data(
    path: str, numbers: list[int], lines: list[str], layout: Layout, has_summaries: bool
) -> Rows:
    delimiter, header = layout.delimiter, layout.titles
    flat = _all_at_once(lines, delimiter, header)
    if flat is None:
        rows = {}
        for number, line in zip(numbers, lines, strict=True):
            try:
                rows[number] = _row(line, delimiter, header)
            except ValueError as error:
                raise ValueError(f"{path}, line {number}: {error}") from None
        numbers, flat = [n for n in numbers if rows[n]], list(chain.from_iterable(rows.values()))
    columns = [flat[index :: len(header)] for index in range(len(header))]
    labels = [c for i, c in enumerate(columns) if i == 0 or header[i].casefold() in _LABELS]
    names = filterfalse(str.isdigit, set(chain(*labels))) if has_summaries else ()
    if summaries := set(filter(_SUMMARY.fullmatch, names)):
        is_data = [summaries.isdisjoint(cells) for cells in zip(*labels, strict=True)]
        numbers = list(compress(numbers, is_data))
        columns = [list(compress(column, is_data)) for column in columns]
    return Rows(numbers, list(map("\n".join, columns)))


def split_rows(
    path: str, numbers: list[int], lines: list[str], layout: Layout, has_summaries: bool
) -> Rows:
    if any(count % 2 for count in set(map(methodcaller("count", '"'), lines))):
        records = dict(_records(numbers, lines))
        numbers, lines = list(records), list(records.values())
    chunks = (slice(at, at + _LINES_AT_ONCE) for at in range(0, len(lines), _LINES_AT_ONCE))
    parts = [_data(path, numbers[chunk], lines[chunk], layout, has_summaries) for chunk in chunks]
    columns = zip(*(part.columns for part in parts if part.lines), strict=True)
    return Rows(
        list(chain.from_iterable(part.lines for part in parts)), list(map("\n".join, columns))
    )
