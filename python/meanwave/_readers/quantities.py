"""Columns of measured quantities, whose units are converted to SI."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from itertools import groupby
from typing import NamedTuple

from meanwave._base.checks import Reals
from meanwave._base.units import DECIBELS_PER_NEPER
from meanwave._readers.measurements import Columns
from meanwave._readers.table import Table

# Titles are in lower case, so "mhz" is taken for megahertz.
LENGTHS = {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "um": 1e-6}
TIMES = {"s": 1.0, "sec": 1.0, "second": 1.0, "seconds": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}
HERTZ = {prefix + "hz": math.tau * 1e3**power for power, prefix in enumerate(("", "k", "m", "g"))}
LOSSES = {"np": 1.0, "1": 1.0, "db": 1 / DECIBELS_PER_NEPER}
PLAIN = {"": 1.0, "-": 1.0}
ERRORS = {"error", "err", "stderr", "std", "sd", "sigma", "uncertainty", "±", "+/-"}


class Kind(NamedTuple):
    names: tuple[str, ...]
    units: Mapping[str, float]
    """Factors to SI. That of "" holds for a column without a unit."""


KINDS = {
    "omega": Kind(("omega", "ω", "angular frequency"), PLAIN | {"rad/s": 1.0}),
    "frequency": Kind(("frequency", "freq", "f", *HERTZ), {"": math.tau, "rad/s": 1.0} | HERTZ),
    "phase_speed": Kind(
        ("phase speed", "phase velocity", "sound speed", "speed", "velocity", "c", "v"),
        PLAIN | {"km/s": 1e3} | {f"{a}/{b}": LENGTHS[a] / TIMES[b] for a in LENGTHS for b in TIMES},
    ),
    "attenuation": Kind(
        ("attenuation", "attenuation coefficient", "alpha", "α"),
        PLAIN | LOSSES | {f"{a}/{b}": LOSSES[a] / LENGTHS[b] for a in LOSSES for b in LENGTHS},
    ),
    "time": Kind(("time", "t", *TIMES), PLAIN | TIMES),
    "value": Kind(
        ("voltage", "volt", "volts", "ampl", "amplitude", "signal", "value", "values", "pressure"),
        PLAIN | {"v": 1.0, "volt": 1.0, "mv": 1e-3, "uv": 1e-6, "pa": 1.0, "kpa": 1e3, "a.u.": 1.0},
    ),
    "x": Kind(("x",), PLAIN | LENGTHS),
    "y": Kind(("y",), PLAIN | LENGTHS),
    "angle": Kind(
        ("angle", "theta", "θ"),
        PLAIN | {"rad": 1.0} | dict.fromkeys(("deg", "degrees", "°"), math.pi / 180),
    ),
    **{
        f"{name}_{part}".rstrip("_"): Kind((f"{name} {part}".rstrip(),), PLAIN)
        for name in ("transmission", "reflection", "field")
        for part in ("", "real", "imag")
    },
}


def _words(title: str) -> list[str]:
    plain = unicodedata.normalize("NFKC", title).casefold().replace("μ", "u").lstrip("#% ")
    # A row of units may repeat the one in the title.
    return [word for word, _ in groupby(re.split(r"[\s_()\[\],]+", plain[:200])) if word]


def _unit_in(title: str, kind: Kind) -> str | None:
    """What follows the kind's name in a title, if it starts with one."""
    text = " ".join(word for word in _words(title) if word not in ERRORS)
    for name in sorted(kind.names, key=len, reverse=True):
        if re.match(rf"{re.escape(name)}($|[ /])", text):
            rest = text.removeprefix(name).lstrip(" /").removeprefix("in ").replace(" ", "")
            return rest or name * (name in kind.units)
    return None


def names_any(titles: Iterable[str], roles: Iterable[str]) -> bool:
    return any(_unit_in(t, KINDS[role]) in KINDS[role].units for role in roles for t in titles)


class Quantities:
    """A role is a key of KINDS, perhaps with "_error"."""

    def __init__(self, table: Table, given: Columns) -> None:
        self.table, self._given = table, given

    def column(self, role: str) -> int | None:
        if role in self._given:
            return self.table.locate(self._given[role])
        quantity, is_error = role.removesuffix("_error"), role.endswith("_error")
        kind, titles = KINDS[quantity], self.table.titles
        units = {
            column: unit
            for column, title in enumerate(titles)
            if ERRORS.isdisjoint(_words(title)) != is_error
            and (unit := _unit_in(title, kind)) is not None
        }
        known = [column for column, unit in units.items() if unit in kind.units]
        if len({units[column] for column in known}) < len(known):
            raise self.table.missing(f"{role} alone", f"name one, as columns={{'{role}': TITLE}}")
        if is_error and not known and (own := self.column(quantity)) is not None:
            beside = _words(titles[own + 1]) if own + 1 < len(titles) else []
            if beside and beside[0] in ERRORS and "".join(beside[1:]) in kind.units:
                return own + 1
        # One with a unit that is not known is taken too, so that it is refused and not dropped.
        return next(
            iter(known or [c for c in units if self.table.units[c] or "/" in units[c]]), None
        )

    def factor(self, role: str, column: int) -> float:
        quantity, title = role.removesuffix("_error"), self.table.titles[column]
        kind, words = KINDS[quantity], [w for w in _words(title) if w not in ERRORS]
        unit = _unit_in(title, kind)
        if unit is None or (role in self._given and unit not in kind.units):
            last = words[-1] if words and words[-1] in kind.units else ""
            bracket = re.search(r"[(\[]([^(\[]*)[)\]]$", title)
            unit = "".join(_words(bracket[1])) if bracket else last
        if not unit and quantity != role and (own := self.column(quantity)) is not None:
            return self.factor(quantity, own)
        if unit not in kind.units:
            known = ", ".join(name for name in kind.units if name not in PLAIN) or "none"
            raise ValueError(
                f"{self.table.path}: the unit of {title} is not known; convert it. Known: {known}"
            )
        return kind.units[unit]

    def read(self, roles: Iterable[str]) -> dict[str, Reals]:
        """Those of the roles that the table has, in SI."""
        found = {role: column for role in roles if (column := self.column(role)) is not None}
        numbers = (
            dict(zip(found, self.table.numbers(*found.values()), strict=True)) if found else {}
        )
        for role in {"omega", "frequency", "phase_speed"} & set(found) | {
            r for r in found if r.endswith("_error")
        }:
            self.table.require(found[role], numbers[role] > 0, "positive")
        return {role: self.factor(role, found[role]) * numbers[role] for role in found}
