"""A result's main numbers as a short table, in text and in HTML.

The text keeps to characters that a Windows console can show.
"""

from __future__ import annotations

import html
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from meanwave._base.checks import Reals
from meanwave._base.record import WAVE_AXES
from meanwave._base.units import Shown, shown_frequency, with_unit

MOST_ROWS, DIGITS = 12, 5


class Column(NamedTuple):
    title: str
    values: ArrayLike | None
    """None leaves the column out."""
    errors: ArrayLike | None = None
    """Standard errors, which also decide how many digits are shown."""
    is_share: bool = False
    """Shown in percent."""

    def where(self, kept: ArrayLike) -> Column:
        errors = None if self.errors is None else np.compress(np.ravel(kept), self.errors)
        return self._replace(
            values=np.compress(np.ravel(kept), np.asarray(self.values)), errors=errors
        )


class Table(NamedTuple):
    columns: Sequence[Column]
    notes: Sequence[str] = ()
    most_rows: int = MOST_ROWS


def column_of(shown: Shown) -> Column:
    return Column(shown.title, shown.values, shown.errors)


def frequency_column(omega: Reals) -> Column:
    return column_of(shown_frequency(omega))


def source_column(sources: tuple[int, ...], rows: int) -> Column:
    """It is left out unless `sources` holds the length of a list."""
    return Column("source", np.repeat(np.arange(*sources), rows // sources[0]) if sources else None)


def position_columns(
    points: Reals, is_si: bool, components: int = 1, sources: tuple[int, ...] = ()
) -> list[Column]:
    """With a row for each component of the field at each point, for each source of any list."""
    rows = np.tile(np.repeat(points.reshape(-1, 2), components, axis=0), (math.prod(sources), 1))
    names = np.resize(WAVE_AXES["component"], len(rows)) if components > 1 else None
    places = [Column(with_unit(name, "m", is_si), rows[:, i]) for i, name in enumerate("xy")]
    return [source_column(sources, len(rows)), *places, Column("component", names)]


def _plain(value: Any, size: float) -> str:
    """A round number, such as a frequency, stays short. Others keep their trailing zeros."""
    if not 1e-3 <= size < 1e6:
        return f"{value:.{DIGITS - 1}g}"
    if not np.iscomplexobj(value) and math.isclose(float(f"{value:.4g}"), value):
        return f"{value:g}"
    digits = DIGITS - np.iscomplexobj(value)
    return f"{value:.{max(digits - 1 - math.floor(math.log10(size)), 0)}f}"


def _number(value: Any, error: float | None) -> str:
    if isinstance(value, str | np.str_):
        return str(value)
    size = max(abs(np.real(value)), abs(np.imag(value)))
    if error is None or not 0 < error < math.inf or not math.isfinite(size):
        bare = _plain(value, size)
        return bare if error is None else f"{bare} ± {error:.2g}"
    # Two digits of the error are shown, and the value is cut at the same place.
    power = math.floor(math.log10(max(size, error)))
    power = 0 if -4 < power < 6 else power
    decimals = min(max(1 + power - math.floor(math.log10(error)), 0), 12)
    text = f"{value / 10.0**power:.{decimals}f} ± {error / 10.0**power:.{decimals}f}"
    return f"({text})e{power:+03}" if power else text


def _cell(column: Column, row: int) -> str:
    value = np.ravel(np.asarray(column.values))[row]
    if column.is_share:
        return f"{100 * value:.2g} %" if value < 0.995 else f"{100 * value:.0f} %"
    return _number(value, None if column.errors is None else np.ravel(column.errors)[row])


def _cells(table: Table) -> tuple[list[list[str]], list[str]]:
    """(the titles and then the rows, the notes). A long table shows evenly spaced rows."""
    columns = [column for column in table.columns if column.values is not None]
    count, notes = np.size(np.asarray(columns[0].values)), list(table.notes)
    rows = np.linspace(0, count - 1, min(count, table.most_rows)).round().astype(int)
    if count > table.most_rows:
        notes.insert(0, f"{table.most_rows} of {count} rows are shown.")
    titles = [column.title for column in columns]
    return [titles, *([_cell(column, row) for column in columns] for row in rows)], notes


def as_text(table: Table) -> str:
    rows, notes = _cells(table)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.rjust, row, widths)) for row in rows]
    return "\n".join([*lines, *notes])


def as_html(heading: str, table: Table) -> str:
    (titles, *rows), notes = _cells(table)

    def tags(tag: str, texts: Sequence[str], style: str = "text-align: right") -> str:
        return "".join(f'<{tag} style="{style}">{html.escape(text)}</{tag}>' for text in texts)

    body = "".join(f"<tr>{tags('td', row)}</tr>" for row in rows)
    below = tags("pre", ["\n".join(notes)], "white-space: pre-wrap") if notes else ""
    return (
        f"<div><p>{html.escape(heading)}</p><table><thead><tr>{tags('th', titles)}</tr></thead>"
        f"<tbody>{body}</tbody></table>{below}</div>"
    )
