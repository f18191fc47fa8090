"""Measured positions, correlations and sizes."""

from __future__ import annotations

import os

import numpy as np

from meanwave._base import checks
from meanwave._base.checks import Reals
from meanwave._materials.correlations import TabulatedCorrelation
from meanwave._readers.table import Table, read_table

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
    """A measured layout, from columns x, y and radius, diameter or area.

    Args:
        path: A table, as a spreadsheet or an image tool saves it.
        radius: That of every particle, in place of the file's sizes. It is not scaled.
        scale: It multiplies the file's lengths: 1e-6 takes µm to m.
        decimal: "." or ",", for a file that leaves its decimal mark ambiguous.

    Returns:
        (positions, radii), of shapes (J, 2) and (J,).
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
    """g(r), from columns r and g.

    Args:
        path: A table, as a spreadsheet or an image tool saves it.
        scale: It multiplies the file's lengths: 1e-6 takes µm to m.
        decimal: "." or ",", for a file that leaves its decimal mark ambiguous.

    Returns:
        A TabulatedCorrelation.
    """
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
    """Measured sizes, from columns radius, diameter or area, and count.

    Args:
        path: A table, as a spreadsheet or an image tool saves it.
        scale: It multiplies the file's lengths: 1e-6 takes µm to m.
        decimal: "." or ",", for a file that leaves its decimal mark ambiguous.

    Returns:
        (radii, counts) for `size_histogram`, each of shape (B,).
    """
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
