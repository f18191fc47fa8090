"""When a trace's samples were taken: from an instrument's settings, or from rounded times."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from itertools import product
from typing import Any

import numpy as np

from meanwave._base.checks import Reals
from meanwave._readers.settings import setting
from meanwave._readers.vocabulary import TIMES

RATES = {
    prefix + unit: 1e3**power
    for power, prefix in enumerate(("", "k", "m", "g"))
    for unit in ("hz", "s/s", "sa/s", "sps")
}
# What settings are called, with their units. The earliest pattern that matches is taken.
STEP = {
    r"(sampl\w*|time|t|x|h)? ?(interval|increment|step)": TIMES,
    r"sampl\w* ?(period|time)": TIMES,
    r"[tx] ?inc\w*|delta ?[tx]|dt|h ?resolution": TIMES,
    r"sampl\w* ?(rate|freq\w*)|fs": RATES,
}
START = {r"x ?(org|origin|zero)|[tx]0|h ?offset|t ?start": TIMES, r"start( time)?": TIMES}
# Instruments count these from the first sample, the middle or the trigger, so they are not used.
DELAY = {r"(\w+ ?)?delay|(time|t|x|trig\w*) ?offset": TIMES}


def stated(levels: list[list[str]], names: Mapping[str, Mapping[str, float]]) -> list[float]:
    """The different steps or starts, in seconds, in the nearest of a channel's settings."""
    for lines, (name, units) in product(levels, names.items()):
        found = {
            float(value.replace(",", ".")) * units.get(unit, 1)
            for value, unit in setting(lines, name)
            if not value[0].isalpha() and (not unit or unit in units)
        } - ({0} if names is STEP else set())
        if found:
            return sorted(1 / value if units is RATES else value for value in found)
    return []


def restarts(values: Reals, breaks: Iterable[int]) -> list[int] | None:
    """The rows where a clock starts again, or jumps at a break. None if the values are no clock."""
    usual = np.median(steps) if (steps := np.diff(values)).size else 0
    jumps = [b for b in breaks if b < len(values) and usual and not 0 <= steps[b - 1] <= 3 * usual]
    if np.all(np.delete(steps, [b - 1 for b in jumps]) >= 0):
        return jumps if np.any(steps > 0) else None
    is_clock = np.mean(np.abs(steps - usual) < 0.05 * usual) > 0.8
    return (1 + np.flatnonzero(steps < -2.5 * usual)).tolist() if is_clock else None


def _last_digits(times: Reals, cells: Any) -> Reals:
    """The size of each time's last printed digit, be there so many decimals or so many digits."""
    ends = *cells[:200], *cells[-200:]
    plain = (re.sub(r"[^\deE+-]", ".", str(c).lstrip("\u2212")) for c in ends)
    printed = [Decimal(cell).as_tuple() for cell in plain if cell.count(".") < 2]
    digits = max((len(number.digits) for number in printed), default=17)
    decimals = max((-int(number.exponent) for number in printed), default=300)
    leading = np.floor(np.log10(np.maximum(np.abs(times), 1e-300)))
    return np.asarray(np.maximum(10.0 ** (leading - digits + 1), 10.0 ** -min(decimals, 300)))


def unrounded(times: Reals, cells: Any) -> Reals:
    """Even times that print as `cells` do, with the simplest step. If there are none, `times`."""
    counts, steps = np.arange(len(times)), np.diff(times)
    slack = _last_digits(times, cells) * (0.5 + 1e-6)
    odd_steps = np.sum(np.abs(steps - np.median(steps)) > 0.05 * np.median(steps))
    fitted = float(np.polyfit(counts, times - times[0], 1)[0])
    if odd_steps < 3 or not fitted > 0 or not math.isfinite(fitted):
        return times  # one or two long steps are lost samples, and no rounding
    simple = (
        float(f"{x:.{n}e}") ** p for n in range(8) for x, p in ((fitted, 1), (1 / fitted, -1))
    )
    for step, widened in (*((step, 1) for step in simple), (fitted, 1.2)):
        starts = times - step * counts
        earliest, latest = np.max(starts - widened * slack), np.min(starts + widened * slack)
        if earliest <= latest:
            start = times[0] if earliest <= times[0] <= latest else (earliest + latest) / 2
            return np.asarray(start + step * counts)
    return times
