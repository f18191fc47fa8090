"""An oscilloscope's trace."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from meanwave._base import checks
from meanwave._base.checks import Reals
from meanwave._base.remedies import Code, to_set
from meanwave._readers.blame import blamed_on, name_it, warn_of
from meanwave._readers.blocks import FEWEST_SAMPLES, Choice
from meanwave._readers.clock import DELAY, START, STEP, restarts, stated, unrounded
from meanwave._readers.quantities import Quantities, names_each, written_unit
from meanwave._readers.settings import gives_name, setting
from meanwave._readers.table import Columns, Table, by_role
from meanwave._readers.vocabulary import TIMES
from meanwave._sources.pulse import even_samples, step_of

ROLES = ("time", "value")
SCALES = r"vertical scale|y ?(mult|inc)\w*"


def _are_titles(names: list[str]) -> bool:
    is_row = len(names) > 1 and not re.match(r"\d+:\d", names[1])  # unlike the time of day
    return is_row and names_each([n for n in names[:2] if n not in TIMES], [["time"]])


def _restarts(table: Table, column: int) -> list[int] | None:
    try:
        return restarts(table.numbers(column)[0], table.breaks) if table.numeric[1:] else None
    except ValueError:
        return None


def _clocks(quantities: Quantities) -> tuple[list[int], list[int]]:
    """The columns that could hold times, with the likeliest first, and those that count rows."""
    table, names = quantities.table, quantities.table.names
    rising = {c: rows for c in table.numeric if (rows := _restarts(table, c)) is not None}
    counters = [c for c in rising if table.is_counter(c)]
    timed = [c for c in rising if c not in counters]
    timed = [c for c in timed if not rising[c]] or timed
    named = [c for c in quantities.named("time") if c in table.numeric]
    if titled := [c for c in named if c in rising or names[c] not in TIMES]:
        timed = [c for c in timed if c not in titled and names[c][:1] == names[titled[0]][:1]]
    told = [table.locate(table.given["time"])] if "time" in table.given else []
    return told or titled + timed or counters, counters


def _channel(quantities: Quantities, clocks: list[int], counters: list[int]) -> int:
    table, wanted = quantities.table, quantities.given.get("value")
    others = [c for c in table.numeric if c not in counters]
    for time in clocks[:1]:
        others = [c for c in others if not np.array_equal(table.columns[c], table.columns[time])]
    if isinstance(wanted, str) and wanted.casefold() not in table.names + table.paths:
        called = [c for c in others if c not in clocks and gives_name(table.settings_of(c), wanted)]
        if len(called) == 1:  # by a setting or by its struct, in the place of a title
            return called[0]
    if wanted is not None:
        return table.locate(wanted)
    channels = [c for c in quantities.named("value") if c in others] or others
    if len(channels) != 1:
        example = next((table.title(c) for c in channels if table.titles[c]), Code("NUMBER"))
        raise table.missing("value", to_set("name the channel, as", "columns", {"value": example}))
    return channels[0]


def _clock_of(quantities: Quantities, value: int, clocks: list[int]) -> int | None:
    """A channel's times are in its own struct, or are the nearest on its left."""
    table, clocks = quantities.table, [c for c in clocks if c != value] or clocks
    if table.paths:
        home = [path.rpartition(".")[0] for path in table.paths]
        outer = [c for c in clocks if home[value].startswith(home[c])]
        has_step = stated(table.settings_of(value)[:4], STEP)  # in its own struct
        clocks = [c for c in clocks if home[c] == home[value]] or ([] if has_step else outer)
    if clocks[1:] and table.numeric[0] == min(clocks) < value and min(np.diff(sorted(clocks))) > 1:
        return max(c for c in clocks if c < value)
    units = {quantities.unit("time", c) for c in quantities.named("time") if c in clocks}
    is_one = all(np.array_equal(table.columns[c], table.columns[clocks[0]]) for c in clocks)
    if not is_one and len(units) < len(clocks):  # or else one clock is given in several units
        raise table.missing(f"of times that is surely {table.title(value)}'s", name_it("time"))
    return next(iter(clocks), None)


def _keep_block(table: Table, time: int | None, choice: Choice) -> None:
    """A clock starts again for each trace. Without one, comments, gaps or labels part them."""
    labels = (cells for c, cells in enumerate(table.columns) if c not in table.numeric)
    marks = [np.diff(table.lines) > 1, *(x[1:] != x[:-1] for x in labels if time is None)]
    gaps = 1 + np.flatnonzero(np.any(marks, axis=0))
    lengths = np.diff([0, *gaps, len(table.lines)])
    if np.ptp(lengths) or lengths[0] < 2 * FEWEST_SAMPLES:
        gaps = table.breaks
    starts = list(gaps) if time is None else _restarts(table, time) or []
    sizes = np.diff([0, *starts, len(table.lines)]).tolist()
    table.keep(np.repeat(np.arange(len(sizes)) == choice.among(sizes), sizes))


def _only(table: Table, found: list[float], name: str) -> float | None:
    if len(found) > 1:
        cause = f"its settings give a {name} of {found[0]:g} s and one of {found[1]:g} s"
        raise table.refusal(cause, to_set("give this channel's as", name), kind=f"several-{name}s")
    return next(iter(found), None)


def _doubt_rows(table: Table, clock: Reals) -> None:
    """A step that the user gives must not hide rows that the file's own clock shows to be lost."""
    steps = np.diff(clock)
    usual = np.median(steps)
    if usual > 0 and (odd := np.flatnonzero(np.abs(steps - usual) > usual / 2)).size:
        lost = round(steps[odd[0]] / usual) - 1
        fault, effect = ("missing", "early") if lost > 0 else ("doubled", "late")
        cause = f"{abs(lost)} rows are {fault} after row {odd[0] + 1}, by the file's own clock"
        warn_of(table.path, f"{cause}, so later samples are {effect}", kind="uneven-rows")


def _times(
    quantities: Quantities, value: int, time: int | None, printed: Reals, step: Any, start: Any
) -> Reals:
    table, own = quantities.table, quantities.table.settings_of(value)
    steps, starts, counts = stated(own, STEP), stated(own, START), np.arange(len(printed))
    if time is not None and not table.paths and "time" not in table.given:
        # Channels may share the first one's column of times, though they have clocks of their own.
        first = table.settings_of(min(time + 1, value))
        time = time if (stated(first, STEP), stated(first, START)) == (steps, starts) else None
    if time is not None and table.is_counter(time):
        is_named = time in quantities.named("time")
        has_unit = (is_named or "time" in table.given) and quantities.unit("time", time)
        if not has_unit and (step or steps or not is_named):
            time, counts = None, printed - (printed[0] == 1)
    if time is None:
        if (step := step or _only(table, steps, "step")) is None:
            remedy = to_set("give", "step", after=", in seconds")
            raise table.refusal("it gives neither times nor their step", remedy, kind="no-times")
        if start is None and (origin := _only(table, starts, "start")) is not None:
            return np.asarray(origin + step * counts)
        if start is None and (delay := next(filter(None, stated(own, DELAY)), 0)):
            cause = f"it starts at 0, though its settings give a delay or offset of {delay:g}"
            warn_of(table.path, cause, to_set("if wrong, give", "start"), kind="unused-delay")
        return np.asarray((start or 0) + step * (counts - counts[0]))
    times = quantities.in_si("time", time, unrounded(printed, table.columns[time]))
    is_doubtful = abs(step_of(times) / steps[0] - 1) > 0.05 if steps else table.is_counter(time)
    if step is not None:
        _doubt_rows(table, times)
        times = times[0] + step * counts
    elif is_doubtful and not quantities.unit("time", time):
        cause = f"{table.title(time)} is read in seconds, with a step of {step_of(times):.4g}"
        warn_of(table.path, cause, to_set("if wrong, give", "step"), kind="time-without-unit")
    return times if start is None else times - times[0] + start


def read_trace(
    path: str | os.PathLike[str],
    *,
    decimal: str | None = None,
    columns: Columns | None = None,
    sheet: str | None = None,
    step: float | None = None,
    units: Mapping[str, str] | None = None,
    start: float | None = None,
    block: int | None = None,
    axis: int | None = None,
) -> tuple[Reals, Reals]:
    r"""One channel of an oscilloscope's trace, in SI units.

    The times come from a column, or from a start and a step among the channel's settings.

    Args:
        path: A text table as the instrument saves it, an .xlsx workbook, a .npy, .npz, .mat
            or .wav file, or a saved Signal.
        decimal, sheet: As for `read_dispersion`.
        columns: For several channels, a dict from "value" or "time" to a column's title, or its
            number from 1.
        step, start: The time between samples and of the first, in seconds, in place of the file's.
        units: A dict from "time" or "value" to a unit, in place of the file's.
        block: Of several traces below each other, the number of one, from 1.
        axis: That of a matrix along which time runs: 0 if each column is a trace, 1 if each row is.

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
    start = None if start is None else checks.real("start", start)
    axis = None if axis is None else checks.integer("axis", axis, 0, 1)
    given = by_role("columns", columns, ROLES)
    choice = Choice(path, given.get("value"), block, axis)
    table = Table(path, _are_titles, given, decimal, sheet, choice)
    quantities = Quantities(table, by_role("units", units, ROLES))
    clocks, counters = _clocks(quantities)
    value = _channel(quantities, clocks, counters)
    time = clocks[0] if "time" in given else _clock_of(quantities, value, clocks)
    used = [value] if time is None else [value, time]
    table.check_use(used, understood="stderr|spread" + "|x|y" * ("instant" in table.names))
    _keep_block(table, time, choice)
    table.trim([value], used[1:] or table.numeric)
    if len(table.lines) < FEWEST_SAMPLES:
        raise table.refusal(f"a trace needs at least {FEWEST_SAMPLES} samples")
    numbers = table.numbers(*used)
    times = _times(quantities, value, time, numbers[-1], step, start)
    is_whole = table.columns[value].dtype.kind != "f" and not re.search("[.,eE]", table.text(value))
    is_told = "value" in (units or ()) or written_unit(table.titles[value])
    if is_whole and not is_told and any(any(setting(x, SCALES)) for x in table.settings_of(value)):
        cause = f"{table.title(value)} may be raw counts, and its vertical scale is not applied"
        warn_of(path, cause, "compare only traces of one scale", kind="raw-counts")
    values = quantities.in_si("value", value, numbers[0])
    with blamed_on(path):
        return even_samples(times, values, FEWEST_SAMPLES)
