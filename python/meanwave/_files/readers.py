"""Measured positions, correlations and sizes."""

import os

import numpy as np

from meanwave._files.table import Table, read_table
from meanwave._inputs import checks
from meanwave._inputs.checks import Reals
from meanwave._inputs.correlations import TabulatedCorrelation

RADIUS = ("radius", "radii", "r", "a")
DIAMETER = ("diameter", "diameters", "diam", "d")
SIZE = (*RADIUS, *DIAMETER, "area")
CENTRES = (("x", "y"), ("xm", "ym"))
DISTANCE = ("r", "distance")
CORRELATION = ("g", "g(r)", "gr", "g_r", "rdf")
COUNT = ("count", "counts", "number", "frequency", "n")


def _as_radii(table: Table, name: str, sizes: Reals) -> Reals:
    table.require(name, sizes > 0, "positive")
    if name == "area":
        return np.sqrt(sizes / np.pi)
    return sizes / 2 if name in DIAMETER else sizes


def read_positions(
    path: str | os.PathLike[str],
    *,
    radius: float | None = None,
    scale: float = 1.0,
    decimal: str | None = None,
) -> tuple[Reals, Reals]:
    """(positions, radii) from columns x, y and radius, diameter or area, as ImageJ exports too.

    The file's lengths are multiplied by `scale`. A `radius` replaces the file's sizes, and is not
    scaled. `decimal` is "." or "," for a file that leaves it ambiguous.
    """
    scale = checks.positive("scale", scale)
    table = read_table(
        path,
        lambda names: any(x in names and y in names for x, y in CENTRES),
        "the columns x, y and radius, diameter or area",
        decimal=decimal,
        headless=() if radius is None else ("x", "y"),
    )
    centre = next(pair for pair in CENTRES if all(table.find([name]) for name in pair))
    size = table.find(SIZE) if radius is None else None
    if size is None and radius is None:
        raise ValueError(
            f"{path}: there is no column radius, diameter or area; add one, or give a radius"
        )
    names = [*centre, size] if size else [*centre]
    table.require_one_unit(*names)
    x, y, *sizes = table.numbers(*names)
    if size:
        radii = scale * _as_radii(table, size, sizes[0])
    else:
        radii = np.full(len(x), checks.positive("radius", radius))
    return scale * np.column_stack([x, y]), radii


def read_correlation(
    path: str | os.PathLike[str], *, scale: float = 1.0, decimal: str | None = None
) -> TabulatedCorrelation:
    """g(r) from columns r and g. Distances are multiplied by `scale`."""
    table = read_table(
        path,
        lambda names: bool(set(names) & set(DISTANCE) and set(names) & set(CORRELATION)),
        "the columns r and g",
        decimal=decimal,
        headless=("r", "g"),
    )
    names = str(table.find(DISTANCE)), str(table.find(CORRELATION))
    r, g = table.numbers(*names)
    table.require(names[0], r >= 0, "zero or more")
    table.require(names[0], np.diff(r, prepend=-1) > 0, "larger than in the row above (sort by r)")
    table.require(names[1], g >= 0, "zero or more")
    if len(r) < 2:
        raise ValueError(f"{path}: a correlation needs at least two rows")
    return TabulatedCorrelation(checks.positive("scale", scale) * r, g)


def read_size_histogram(
    path: str | os.PathLike[str], *, scale: float = 1.0, decimal: str | None = None
) -> tuple[Reals, Reals]:
    """(radii, counts) for `size_histogram`, from columns radius, diameter or area, and count."""
    table = read_table(
        path,
        lambda names: bool(set(names) & set(SIZE) and set(names) & set(COUNT)),
        "the columns radius, diameter or area, and count",
        decimal=decimal,
    )
    size, count = str(table.find(SIZE)), str(table.find(COUNT))
    sizes, counts = table.numbers(size, count)
    table.require(count, counts >= 0, "zero or more")
    return checks.positive("scale", scale) * _as_radii(table, size, sizes), counts
