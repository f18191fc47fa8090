"""When a trace's samples were taken: from an instrument's settings, or from rounded times."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping
from decimal import Decimal

import numpy as np

from meanwave._base.checks import Reals
from meanwave._readers.vocabulary import TIMES

# What settings are called. Of several in one file, the earliest pattern here is taken.
STEP = (
    r"(sampl\w*|time|t|x|h)? ?(interval|increment|step)",
    r"sampl\w* ?(period|time)",
    r"[tx] ?inc\w*|delta ?[tx]|dt|h ?resolution",
)
RATE = (r"sampl\w* ?(rate|freq\w*)|fs",)
START = (r"x ?(org|origin|zero)|[tx]0|h ?offset|t ?start", r"start( time)?")
RATES = {
    prefix + unit: 1e3**power
    for power, prefix in enumerate(("", "k", "m", "g"))
    for unit in ("hz", "s/s", "sa/s", "sps")
}


def setting(settings: list[str], name: str) -> Iterator[tuple[str, str]]:
    """For each setting whose name matches, its value and any unit, in lower case."""
    pattern = (
        rf'(?:^|\t|[,;] )[#% "]*(?:{name})(?: ?[(\[](?P<first>[^)\]]*)[)\]])?[\s:=,;"]+(?:ch\d: ?)?'
        r"(?P<value>[-+]?(?:\d+,|\d*\.)?\d+(?:e[-+]?\d+)?(?![.:/-]?\d)|[a-z]+\b)"
        r"(?:\t(?=[a-z/]{1,7}(?:\t|$))| ?)(?P<last>[a-z/]*)"  # the next cell may be the unit
    )
    for line in settings:
        plain = re.sub("[µμ]", "u", line[:500].casefold()).replace("_", " ").replace("\u2212", "-")
        for match in re.finditer(pattern, plain):
            yield match["value"], match["first"] or match["last"]


def _stated(
    settings: list[str], names: tuple[str, ...], units: Mapping[str, float]
) -> float | None:
    for name in names:
        for value, unit in setting(settings, name):
            if not value.isalpha() and (not unit or unit in units):
                return float(value.replace(",", ".")) * units.get(unit, 1)
    return None


def stated_step(settings: list[str]) -> float | None:
    rate = _stated(settings, RATE, RATES)
    return _stated(settings, STEP, TIMES) or (1 / rate if rate else None)


def stated_start(settings: list[str]) -> float | None:
    return _stated(settings, START, TIMES)


def _last_digits(times: Reals, cells: list[str]) -> Reals:
    """The size of each time's last printed digit, be there so many decimals or so many digits."""
    plain = (
        re.sub(r"[^\deE+-]", ".", cell.lstrip("\u2212")) for cell in cells[:200] + cells[-200:]
    )
    printed = [Decimal(cell).as_tuple() for cell in plain if cell.count(".") < 2]
    digits = max((len(number.digits) for number in printed), default=17)
    decimals = max((-int(number.exponent) for number in printed), default=300)
    leading = np.floor(np.log10(np.maximum(np.abs(times), 1e-300)))
    return np.asarray(np.maximum(10.0 ** (leading - digits + 1), 10.0 ** -min(decimals, 300)))


def unrounded(times: Reals, cells: list[str]) -> Reals:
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
