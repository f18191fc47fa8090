"""An oscilloscope's trace."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping

import numpy as np

from meanwave._base import checks
from meanwave._base.checks import Reals
from meanwave._base.notices import MeanwaveWarning, refusal, warn
from meanwave._base.remedies import UNIT, Code, to_set
from meanwave._readers.clock import setting, stated_start, stated_step, unrounded
from meanwave._readers.quantities import Quantities, names_any
from meanwave._readers.table import Columns, Table, blamed_on, checked_columns, read_table
from meanwave._readers.vocabulary import KINDS, TIMES
from meanwave._sources.pulse import even_samples, step_of

ROLES, FEWEST_SAMPLES = ("time", "value"), 4
# The names under which settings give the unit of each role.
UNIT_SETTINGS = {"time": r"(horizontal|x|h) ?units?", "value": r"(vertical|y|v) ?units?( label)?"}
SCALE_SETTINGS = r"vertical scale|y ?(mult|inc)\w*"


def _rises(table: Table, column: int) -> bool:
    try:
        (values,) = table.numbers(column)
    except ValueError:
        return False
    return bool(np.all(np.diff(values) >= 0) and values[-1] > values[0])


def _choose_columns(quantities: Quantities) -> tuple[int | None, int]:
    """The column of times or of sample numbers, if there is one, and that of the channel."""
    table, given = quantities.table, quantities.given
    time, value = (table.locate(given[role]) if role in given else None for role in ROLES)
    named = [c for c in quantities.named("time") if c in table.numeric]
    rising = [c for c in table.numeric if len(table.numeric) > 1 and _rises(table, c)]
    counters = [c for c in rising if table.is_counter(c)]
    if time is None:
        # Channels may be saved side by side, each after its own times.
        before = [c for c in rising if value is None or c <= value] or rising
        timed = [c for c in before if c not in counters] or before
        nearest = timed[:1] if value is None or any(table.titles) else timed[-1:]
        titled = [c for c in named if c in rising or table.names[c] not in TIMES]
        time = next(iter(titled or nearest), None)
    if value is None:
        others = [c for c in table.numeric if c != time and c not in counters]
        others = [c for c in others if time is None or table.columns[c] != table.columns[time]]
        channels = [c for c in others if c in quantities.named("value")] or others
        if len(channels) != 1:
            is_titled = channels and any(table.titles)
            example = table.titles[channels[0]] if is_titled else Code("NUMBER")
            raise table.missing(
                "value", to_set("name the channel, as", "columns", {"value": example})
            )
        value = channels[0]
    return time, value


def _without_empty_ends(table: Table, column: int) -> Table:
    filled = np.flatnonzero([bool(cell) for cell in table.text(column)])
    if not filled.size or (kept := filled[-1] + 1 - filled[0]) == len(table.lines):
        return table
    warn(
        f"{table.path}: {len(table.lines) - kept} rows at the ends have no value in "
        f"{table.title(column)}, and are left out",
        MeanwaveWarning,
        kind="empty-ends",
    )
    return table.only([filled[0] <= row <= filled[-1] for row in range(len(table.lines))])


def _factor(quantities: Quantities, role: str, column: int) -> float | None:
    """To SI, from the column's title or else from the settings. None if neither has a unit."""
    table = quantities.table
    stated = {unit for unit, _ in setting(table.settings, UNIT_SETTINGS[role])}
    unit = quantities.unit(role, column) or (stated.pop() if len(stated) == 1 else "")
    factor = KINDS[role].units.get(unit)
    if factor is None:
        warn(
            f"{table.path}: the unit '{unit}' is not known, so {table.title(column)} is not "
            f"converted",
            MeanwaveWarning,
            to_set("name it, as", "units", {role: UNIT}),
            kind="unknown-unit",
            subject=role,
        )
    return factor if unit and not callable(factor) else None


def _times(quantities: Quantities, column: int | None, printed: Reals, step: float | None) -> Reals:
    table, stated = quantities.table, stated_step(quantities.table.settings)
    counts = np.arange(len(printed), dtype=float)
    if column is not None and table.is_counter(column):
        is_titled = column in quantities.named("time") or "time" in quantities.given
        has_unit = is_titled and quantities.unit("time", column)
        is_time = has_unit or (column in quantities.named("time") and not (step or stated))
        counts = printed - (printed[0] == 1)
    else:
        is_time = column is not None
    if column is None or not is_time:
        if (step := step or stated) is None:
            raise refusal(
                f"{table.path}: the file gives neither times nor their step",
                to_set("give", "step", after=", in seconds"),
                kind="no-times",
            )
        start = stated_start(table.settings)
        return np.asarray(step * (counts - counts[0]) if start is None else start + step * counts)
    factor = _factor(quantities, "time", column)
    times = (factor or 1) * unrounded(printed, table.text(column))
    if step is not None:
        return np.asarray(times[0] + step * np.arange(len(times)))
    is_doubtful = abs(step_of(times) / stated - 1) > 0.05 if stated else table.is_counter(column)
    if factor is None and is_doubtful:
        warn(
            f"{table.path}: {table.title(column)} has no unit, and is read in seconds, with a "
            f"step of {step_of(times):.4g}",
            MeanwaveWarning,
            to_set("if that is wrong, give", "step"),
            kind="time-without-unit",
        )
    return times


def read_trace(
    path: str | os.PathLike[str],
    *,
    decimal: str | None = None,
    columns: Columns | None = None,
    sheet: str | None = None,
    step: float | None = None,
    units: Mapping[str, str] | None = None,
) -> tuple[Reals, Reals]:
    r"""One channel of an oscilloscope's trace, in SI units.

    The times come from a column, or from a start and a step among the file's settings.

    Args:
        path: A text table as the instrument saves it, an .xlsx workbook, a .npy, .npz or .mat
            file, or a saved Signal.
        decimal: "." or ",", for a file that leaves its decimal mark ambiguous.
        columns: For several channels, a dict from "value" or "time" to a column's title, or its
            number from 1.
        sheet: The name of a workbook's sheet, if several hold a table.
        step: The time between samples, in seconds, in place of the file's.
        units: A dict from "time" or "value" to a unit, in place of the file's.

    Returns:
        (times, values), each of shape (N,).

    Example:
        >>> with open("data.csv", "w") as file:
        ...     print("t (us),U (mV)\n0,0\n1,50\n2,-20\n3,0", file=file)
        >>> times, volts = mw.read_trace("data.csv")
        >>> print(times[1], volts[1])
        1e-06 0.05
    """
    step = None if step is None else checks.positive("step", step)
    table = read_table(
        path,
        lambda names: (
            len(names) > 1
            and names_any([name for name in names[:2] if name not in TIMES], ["time"])
        ),
        decimal=decimal,
        sheet=sheet,
        given=checked_columns(columns, ROLES),
        has_summaries=False,
    )
    quantities = Quantities(table, checked_columns(units, ROLES, "units"))
    time, value = _choose_columns(quantities)
    used = [value] if time is None else [value, time]
    table.check_use(used, understood="stderr|spread" + "|x|y" * ("instant" in table.names))
    quantities.table = table = _without_empty_ends(table, value)
    if len(table.lines) < FEWEST_SAMPLES:
        raise ValueError(f"{path}: a trace needs at least {FEWEST_SAMPLES} samples")
    numbers = table.numbers(*used)
    times = _times(quantities, time, numbers[-1], step)
    values = (_factor(quantities, "value", value) or 1) * numbers[0]
    are_counts = not (quantities.unit("value", value) or re.search("[.,eE]", table.columns[value]))
    if are_counts and any(setting(table.settings, SCALE_SETTINGS)):
        warn(
            f"{path}: {table.title(value)} holds whole numbers, which may be the recorder's raw "
            "counts. They are not multiplied by the vertical scale, so compare only traces of one "
            "scale",
            MeanwaveWarning,
            kind="raw-counts",
        )
    with blamed_on(path):
        return even_samples(times, values, FEWEST_SAMPLES)
