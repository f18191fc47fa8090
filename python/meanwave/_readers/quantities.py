"""Columns of measured quantities, whose units are converted to SI."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping

import numpy as np

from meanwave._base.checks import Reals
from meanwave._base.notices import MeanwaveWarning, refusal, warn
from meanwave._base.remedies import TITLE, UNIT, to_set
from meanwave._readers.table import Table
from meanwave._readers.vocabulary import (
    ANGLES,
    ERRORS,
    KINDS,
    PLAIN,
    SENSES,
    STEMS,
    as_unit,
    unit_after_name,
    words_of,
)

# Titles of these words alone describe the quantity on their left.
PARTS = ("real", "imag", "phase", *SENSES)


def names_any(titles: Iterable[str], roles: Iterable[str]) -> bool:
    words = list(map(words_of, titles))
    return any(
        unit_after_name(w, KINDS[role]) in KINDS[role].units for role in roles for w in words
    )


def written_unit(title: str) -> str | None:
    """The unit that a title gives in brackets, after a slash or after "in"."""
    match = re.search(r"[(\[]([^(\[]*)[)\]]\s*$", title) or re.search(r"(?:/|\bin )(.+)", title)
    return as_unit(words_of(match[1])) if match else None


def _with_subjects(titles: list[list[str]], subject: str) -> Iterable[list[str]]:
    for words in titles:
        subject = next((s for s, stems in STEMS.items() if set(stems) & set(words)), subject)
        is_bare = (
            words and words[0] in PARTS and not any(set(s) & set(words) for s in STEMS.values())
        )
        yield [subject, *words] if is_bare else words


class Quantities:
    """A role is a key of KINDS, perhaps with "_error".

    `subject` is the quantity that a bare title such as "magnitude" stands for.
    """

    def __init__(self, table: Table, units: Mapping[str, str], subject: str = "") -> None:
        self.table, self.given, self._units = table, dict(table.given), units
        words = [words_of(t) if n else [] for t, n in zip(table.titles, table.names, strict=True)]
        self._words = list(_with_subjects(words, subject)) if subject in STEMS else words

    def named(self, role: str) -> list[int]:
        """The columns whose titles name the role, with a known unit."""
        return [c for c, unit in self._titled(role).items() if unit in self._known_units(role)]

    def column(self, role: str) -> int | None:
        if role in self.given:
            return self.table.locate(self.given[role])
        quantity, units, known = role.removesuffix("_error"), self._titled(role), self.named(role)
        if len({units[column] for column in known}) < len(known):
            raise self.table.missing(
                f"{role} alone", to_set("name one, as", "columns", {role: TITLE})
            )
        if quantity != role and not known and (own := self.column(quantity)) is not None:
            beside = self._words[own + 1] if own + 1 < len(self._words) else []
            if beside and beside[0] in ERRORS and as_unit(beside[1:]) in self._known_units(role):
                return own + 1
        # One with a unit that is not known is taken too, so that it is refused and not dropped.
        unknown = (
            column
            for column, unit in units.items()
            if unit.partition(" ")[0] == written_unit(self.table.titles[column])
            and (len(self._words[column][0]) > 1 or "/" in unit or role in self._units)
        )
        return next(iter(known or unknown), None)

    def unit(self, role: str, column: int) -> str:
        """The one that the user gave, or else the one in the title. It may be ""."""
        title, words, known = (
            self.table.titles[column],
            self._words[column],
            self._known_units(role),
        )
        if role in self._units:
            unit = as_unit(words_of(str(self._units[role])))
            in_sense = as_unit([unit, *(word for word in words if word in SENSES)])
            unit = in_sense if in_sense in known else unit
        elif (named := self._titled(role).get(column)) in known:
            unit = str(named)
        else:
            last = words[-1] if words[1:] and words[-1] in known else ""
            unit = written_unit(title) or last
        if unit not in known:
            listed = ", ".join(
                dict.fromkeys(re.sub("sec.*", "s", u) for u in known if u not in PLAIN)
            )
            raise refusal(
                f"{self.table.path}: the unit of {self.table.title(column)} is not known",
                "convert it",
                to_set("name it, as", "units", {role: UNIT}),
                f"Known: {listed or 'none'}",
                kind="unknown-unit",
            )
        return unit

    def read(self, columns: Mapping[str, int]) -> dict[str, Reals]:
        """The values of each role's column, in SI."""
        numbers = dict(zip(columns, self.table.numbers(*columns.values()), strict=True))
        for role in columns:
            if role in ("omega", "frequency", "phase_speed") or role.endswith("_error"):
                self.table.require(columns[role], numbers[role] > 0, "positive")
        found = {}
        for role, column in columns.items():
            quantity, unit = role.removesuffix("_error"), self.unit(role, column)
            own_unit = self.unit(quantity, columns[quantity]) if quantity in columns else ""
            if quantity == role:
                found[role] = self._in_si(role, column, unit, numbers[role])
            elif unit == "%" and not own_unit.startswith("%"):
                found[role] = numbers[role] / 100 * np.abs(found.get(quantity, 1))
            elif quantity not in columns or not callable(
                convert := KINDS[quantity].units[own_unit]
            ):
                unit = own_unit if unit in ("", "%") else unit
                factor = KINDS[quantity].units[unit]
                if callable(factor):
                    raise self.table.missing(f"{role} in the unit of its quantity", "convert it")
                found[role] = factor * numbers[role]
            else:  # an error in decibels or in power, which are not linear
                values, errors = numbers[quantity], numbers[role]
                found[role] = np.abs(convert(values + errors / 1e3) - convert(values)) * 1e3
        return found

    def _known_units(self, role: str) -> list[str]:
        units = KINDS[role.removesuffix("_error")].units
        return [*units, *["%"] * (role.endswith("_error") or "% power" in units)]

    def _titled(self, role: str) -> dict[int, str]:
        """The columns whose titles name the role, each with the rest of its title."""
        kind, is_error = KINDS[role.removesuffix("_error")], role.endswith("_error")
        return {
            column: unit
            for column, words in enumerate(self._words)
            if ERRORS.isdisjoint(words) != is_error
            and self.table.columns[column].strip()
            and (unit := unit_after_name(words, kind)) is not None
        }

    def _in_si(self, role: str, column: int, unit: str, values: Reals) -> Reals:
        about = f"{self.table.path}: {self.table.title(column)}"
        if unit == "%":
            raise refusal(
                f"{about} may be a percentage of amplitude or of power",
                *(
                    to_set("say which, as", "units", {role: f"% of {of}"})
                    for of in ("amplitude", "power")
                ),
                kind="percentage",
            )
        if unit.endswith("power") and not unit.startswith("db"):
            self.table.require(column, values >= 0, "zero or more")
        if KINDS[role].units is ANGLES and unit in PLAIN:
            remedy = to_set("name its unit, as", "units", {role: "deg"}, {role: "rad"})
            if np.abs(values).max() > 1.01 * math.tau:
                raise refusal(
                    f"{about} exceeds 2π, as if it were in degrees", remedy, kind="degrees"
                )
            if len(set(values)) > 2 and not np.any(values % 0.5):
                warn(
                    f"{about} is read in radians, but looks like degrees",
                    MeanwaveWarning,
                    remedy,
                    kind="degrees",
                    subject=role,
                )
        if (
            role == "attenuation"
            and written_unit(self.table.titles[column]) in ("db", "np")
            and (role not in self._units)
        ):
            warn(
                f"{about} names no length, and is read per metre",
                MeanwaveWarning,
                "if it is the loss over a thickness, divide it by that",
                to_set("Name its unit, as", "units", {"attenuation": "dB/m"}),
                kind="loss-without-length",
            )
        conversion = KINDS[role].units[unit]
        return conversion(values) if callable(conversion) else conversion * values
