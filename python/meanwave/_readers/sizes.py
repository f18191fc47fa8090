"""Which columns of a table give the particles' sizes."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from meanwave._base.checks import Reals
from meanwave._base.remedies import to_set
from meanwave._readers.table import Table

MEASURES = ("radius", "diameter", "area")
# Names as image tools write them, without spaces, underscores and CellProfiler's prefix.
_EQUIVALENT = ("equivalentdiameter", "equivalentdiameterarea", "equivdiameter")
_EXACT = {
    "radius": ("radius", "radii", "r", "a"),
    "area": ("area",),
    "diameter": ("diameter", "diameters", "diam", "d", *_EQUIVALENT),
}
# The longest and shortest widths. They are used only where nothing measures the disc itself.
_WIDTHS = (
    ("major", "minor"),
    ("axismajorlength", "axisminorlength"),
    ("majoraxislength", "minoraxislength"),
    ("feret", "minferet"),
    ("maxferetdiameter", "minferetdiameter"),
    ("feretdiametermax", "feretdiametermin"),
)
# Rounded columns that describe one disc agree better than this.
AGREEMENT = 0.03


class Size(NamedTuple):
    measure: str
    columns: tuple[int, ...]  # of two widths, the geometric mean gives the disc of the same area


def _bare(name: str) -> str:
    return re.sub(r"^(.*_)?areashape_|[ _]", "", name)


def has_size(names: Sequence[str]) -> bool:
    known = {name for group in (*_EXACT.values(), *_WIDTHS) for name in group}
    return any(_bare(name) in known for name in names)


def size_columns(table: Table) -> list[Size]:
    """Every way in which the table gives the size. The first is the one to use."""
    if chosen := [Size(m, (table.locate(table.given[m]),)) for m in MEASURES if m in table.given]:
        return chosen
    names = [_bare(name) for name in table.names]
    if {"r", "g", "b"} <= set(names):  # colours
        names = ["" if name in ("r", "a") else name for name in names]
    exact = [
        Size(measure, (column,))
        for measure in MEASURES
        for column, name in enumerate(names)
        if name in _EXACT[measure]
    ]
    widths = (tuple(names.index(name) for name in pair if name in names) for pair in _WIDTHS)
    return exact or [Size("diameter", columns) for columns in widths if columns][:1]


def radii_from(table: Table, sizes: list[Size], values: Mapping[int, Reals]) -> Reals:
    """`values` holds the columns that `sizes` name."""
    found: list[Reals] = []
    for measure, columns in sizes:
        for column in columns:
            table.require(column, values[column] > 0, "positive")
        size = np.prod([values[column] for column in columns], axis=0) ** (1 / len(columns))
        radii = np.sqrt(size / np.pi) if measure == "area" else size
        found.append(radii / 2 if measure == "diameter" else radii)
    for other, radii in zip(sizes[1:], found[1:], strict=True):
        gaps = np.abs(radii / found[0] - 1)
        # One small particle may be rounded coarsely.
        if np.median(gaps) > AGREEMENT or gaps.max() > 10 * AGREEMENT:
            row = int(gaps.argmax())
            first, second = table.title(sizes[0].columns[0]), table.title(other.columns[0])
            cause = f"the columns {first} and {second} give radii of {found[0][row]:.3g} and"
            remedy = to_set("name the right one, as", "columns", {other.measure: second})
            raise table.error(row, f"{cause} {radii[row]:.3g}", remedy)
    return found[0]
