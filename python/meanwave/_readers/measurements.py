"""Measured positions, correlations and sizes."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Sequence

import numpy as np

from meanwave._base import checks
from meanwave._base.checks import Reals
from meanwave._base.remedies import TITLE, to_set
from meanwave._cluster.overlaps import shrunk_apart
from meanwave._materials.correlations import TabulatedCorrelation
from meanwave._readers.blame import name_it, warn_of
from meanwave._readers.sizes import MEASURES, has_size, radii_from, size_columns
from meanwave._readers.table import Columns, Table, by_role

CENTRES = (
    ("x", "y"),
    ("xm", "ym"),
    ("centroid-1", "centroid-0"),  # scikit-image gives the row first
    ("centroid_x", "centroid_y"),
    ("location_center_x", "location_center_y"),
    ("areashape_center_x", "areashape_center_y"),
)
RELATIVE_DISTANCE = ("r/d", "r/a", "r/2a", "r/r", "r/σ", "r/sigma", "r*")
DISTANCE = ("r", "distance", *RELATIVE_DISTANCE)
CORRELATION = ("g", "g(r)", "gr", "g_r", "rdf")
# The last fifth of a normalised g(r) comes this close to 1.
TAIL_TOLERANCE = 0.1
COUNT = ("count", "counts", "number", "frequency", "n")
BIN_START = re.compile(r"bin[ _]?start")
# What image tools measure besides a centre and a size. These are left unused without a warning.
DESCRIPTORS = (
    r"mean|stddev|m(in|ax|edian|ode)|perim.*|circ.*|ar|round|solidity|%\s?area|(raw)?intden|skew|kurt"
    r"|angle|orientation|eccentricity|.*(feret|major|minor|diameter).*|area|[xy]m?|b[xy]|width|height"
    r"|[rgb]|(areashape|location|intensity|number|bbox|centroid)[-_].*"
)


def _column(table: Table, role: str, names: Collection[str]) -> int:
    if (found := table.find(names, role)) is None:
        raise table.missing(role, name_it(role))
    return found


def _name_headless(table: Table, names: list[str], expected: str) -> None:
    if any(table.titles) or table.given.keys() - {"ignore"}:
        return
    if len(table.titles) != len(names):
        remedy = to_set("Or give the columns' numbers with", "columns")
        raise table.refusal(f"no header row names {expected}", remedy, kind="no-header")
    table.names = names


def _centre_names(names: Sequence[str]) -> tuple[str, str] | None:
    return next((pair for pair in CENTRES if set(pair) <= set(names)), None)


def read_positions(
    path: str | os.PathLike[str],
    *,
    radius: float | None = None,
    scale: float = checks.ONE_BY_DEFAULT,
    decimal: str | None = None,
    columns: Columns | None = None,
    sheet: str | None = None,
    shrink: bool = False,
) -> tuple[Reals, Reals]:
    r"""A measured layout, from columns x, y and radius, diameter or area.

    It knows the names that ImageJ, scikit-image, CellProfiler and LAMMPS write.

    Args:
        path: A text table or an .xlsx workbook, as a spreadsheet or another tool saves it.
        radius: That of every particle, in place of the file's sizes. It is not scaled.
        scale: It multiplies the file's lengths: 1e-6 takes µm to m.
        decimal: "." or ",", for a file that leaves its decimal mark ambiguous.
        columns: For other names, a dict from "x", "y", "radius", "diameter" or "area" to a column's
            title, or its number from 1.
        sheet: The name of a workbook's sheet, if several hold a table.
        shrink: Make particles that overlap just small enough to stand apart. A warning says how
            much of the volume fraction that lost.

    Returns:
        (positions, radii), of shapes (J, 2) and (J,).

    Example:
        >>> with open("data.csv", "w") as file:
        ...     print("x,y,diameter\n0,0,8\n10,0,6", file=file)
        >>> positions, radii = mw.read_positions("data.csv", scale=1e-3)
        >>> print(radii)
        [0.004 0.003]
    """
    scale = checks.positive("scale", scale)
    given = by_role("columns", columns, ("x", "y", *MEASURES))
    table = Table(path, lambda names: bool(_centre_names(names)), given, decimal, sheet)
    _name_headless(table, [] if radius is None else ["x", "y"], "x, y and radius, diameter or area")
    # Where only one of a pair is there, the other is the one to report.
    halves = (pair for pair in CENTRES if set(pair) & set(table.names))
    pair = _centre_names(table.names) or next(halves, ("x", "y"))
    x, y = (_column(table, role, [name]) for role, name in zip("xy", pair, strict=True))
    sizes = size_columns(table) if radius is None else []
    if radius is None and not sizes:
        remedies = to_set("name one with", "columns"), to_set("give", "radius")
        raise table.missing("radius, diameter or area", *remedies)
    used = [x, y, *(column for size in sizes for column in size.columns)]
    table.require_one_unit(*used)
    table.check_use(used, understood=DESCRIPTORS + "|radius" * (radius is not None))
    values = dict(zip(used, table.numbers(*used), strict=True))
    positions = scale * np.column_stack([values[x], values[y]])
    if sizes:
        radii = scale * radii_from(table, sizes, values)
    else:
        radii = np.full(len(positions), checks.positive("radius", radius))
    return positions, shrunk_apart(positions, radii, table.path) if shrink else radii


def _names_correlation(names: list[str]) -> bool:
    return bool(set(names) & set(DISTANCE) and set(names) & set(CORRELATION))


def read_correlation(
    path: str | os.PathLike[str],
    *,
    scale: float = checks.ONE_BY_DEFAULT,
    decimal: str | None = None,
    columns: Columns | None = None,
    sheet: str | None = None,
) -> TabulatedCorrelation:
    r"""g(r), from columns r and g, a GROMACS .xvg file or LAMMPS's rdf. A repeated r is a jump.

    Args:
        path, decimal, sheet: As for `read_positions`.
        scale: It multiplies the file's lengths. A column such as r/d needs that d here.
        columns: For other names, a dict from "r" or "g" to a column's title, or its number from 1.

    Returns:
        A TabulatedCorrelation.

    Example:
        >>> with open("data.csv", "w") as file:
        ...     print("r,g\n2,1.3\n3,1.1\n4,1", file=file)
        >>> print(mw.read_correlation("data.csv").g)
        [1.3 1.1 1. ]
    """
    table = Table(path, _names_correlation, by_role("columns", columns, ("r", "g")), decimal, sheet)
    _name_headless(table, ["r", "g"], "r and g")
    at_r, at_g = _column(table, "r", DISTANCE), _column(table, "g", CORRELATION)
    if table.names[at_r] in RELATIVE_DISTANCE and scale is checks.ONE_BY_DEFAULT:
        remedy = to_set("give the length that it is divided by as", "scale")
        cause = f"the column {table.title(at_r)} is relative"
        raise table.refusal(cause, remedy, kind="relative-distance")
    r, g = table.numbers(at_r, at_g)
    table.check_use([at_r, at_g], understood="coordination")
    table.require(at_r, r >= 0, "zero or more")
    table.require(at_g, g >= 0, "zero or more")
    r[:-1][r[:-1] == r[1:]] *= 1 - 1e-9  # the value before a jump
    table.require(at_r, np.diff(r, prepend=-1) > 0, "larger than in the row above (sort by r)")
    if len(r) < 2:
        raise ValueError(f"{path}: a correlation needs at least two rows")
    tail = g[-max(1, len(g) // 5) :]
    if tail.min() > 1 + TAIL_TOLERANCE or tail.max() < 1 - TAIL_TOLERANCE:
        cause = f"g ends at {g[-1]:.3g} and does not tend to 1, so it is not normalised"
        remedies = "divide it by an ideal gas's counts", "if it is cut short, extend it"
        warn_of(path, cause, *remedies, kind="unnormalised-correlation")
    return TabulatedCorrelation(checks.positive("scale", scale) * r, g)


def _refuse_unnamed_counts(table: Table, used: list[int], radii: Reals) -> None:
    """Sizes in rising order beside one other column are bins, whose weights must not be lost."""
    others = [column for column, name in enumerate(table.names) if name and column not in used]
    others = [column for column in others if not has_size([table.names[column]])]
    if len(others) == 1 and others[0] > used[0] and (np.diff(radii) > 0).all():
        title = table.title(others[0])
        remedy = to_set(f"if {title} counts the particles, give", "columns", {"count": title})
        raise table.missing("count", remedy, "else remove it")


def _bin_centres(table: Table, column: int, starts: Reals) -> Reals:
    if len(starts) < 2:
        raise ValueError(f"{table.path}: one bin does not show its width")
    table.require(column, np.diff(starts, prepend=-np.inf) > 0, "larger than in the row above")
    return np.asarray(starts + np.pad(np.diff(starts), (0, 1), "edge") / 2)


def read_size_histogram(
    path: str | os.PathLike[str],
    *,
    scale: float = checks.ONE_BY_DEFAULT,
    decimal: str | None = None,
    columns: Columns | None = None,
    sheet: str | None = None,
) -> tuple[Reals, Reals]:
    r"""Measured sizes, from a column radius, diameter or area, with a count or one particle a row.

    For ImageJ's histogram, say what it measures: ``columns={"diameter": "bin start"}``.

    Args:
        path, scale, decimal, sheet: As for `read_positions`.
        columns: For other names, a dict from "radius", "diameter", "area" or "count" to a column's
            title, or its number from 1.

    Returns:
        (radii, counts) for `size_histogram`, each of shape (B,).

    Example:
        >>> with open("data.csv", "w") as file:
        ...     print("diameter,count\n2,30\n3,70", file=file)
        >>> radii, counts = mw.read_size_histogram("data.csv")
        >>> print(radii, counts)
        [1.  1.5] [30. 70.]
    """
    scale = checks.positive("scale", scale)
    table = Table(path, has_size, by_role("columns", columns, (*MEASURES, "count")), decimal, sheet)
    _name_headless(table, [], "radius, diameter or area")
    sizes = size_columns(table)
    bins = [column for column, name in enumerate(table.names) if BIN_START.fullmatch(name)]
    if not sizes:
        example = table.title(bins[0]) if bins else TITLE
        remedy = to_set("say what a column measures, as", "columns", {"diameter": example})
        raise table.missing("radius, diameter or area", remedy)
    count = table.find(COUNT, "count")
    used = [column for size in sizes for column in size.columns]
    used += [] if count is None else [count]
    values = dict(zip(used, table.numbers(*used, counts=count), strict=True))
    for column in set(bins) & set(used):
        values[column] = _bin_centres(table, column, values[column])
    radii = scale * radii_from(table, sizes, values)
    if count is None:
        _refuse_unnamed_counts(table, used, radii)
        table.check_use(used, ["count"], DESCRIPTORS)
        return radii, np.ones(len(radii))
    table.check_use(used, understood=DESCRIPTORS)
    table.require(count, values[count] >= 0, "zero or more")
    return radii, values[count]
