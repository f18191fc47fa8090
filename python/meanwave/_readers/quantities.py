"""Columns of measured quantities, whose units are converted to SI."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping

import numpy as np

from meanwave._base.checks import Reals
from meanwave._base.remedies import TITLE, to_set
from meanwave._readers.blame import name_unit, warn_of
from meanwave._readers.settings import setting
from meanwave._readers.table import Table
from meanwave._readers.vocabulary import ERRORS, KINDS, PLAIN, SENSES, STEMS, as_unit, words_of

# Titles of these words alone describe the quantity on their left.
PARTS = ("real", "imag", "phase", *SENSES)
# The names under which settings give the unit of a role.
UNIT_SETTINGS = {
    "time": r"(horizontal|time|t|x|h) ?units?( label)?",
    "value": r"(vertical|y|v) ?units?( label)?",
}


def names_each(titles: Iterable[str], groups: Iterable[Iterable[str]]) -> bool:
    """Whether the titles name a role of each group."""
    words = list(map(words_of, titles))
    kinds = ([(KINDS[r], w) for r in roles for w in words] for roles in groups)
    return all(any(k.unit_in(w) in (*k.units, "loss") for k, w in pairs) for pairs in kinds)


def written_unit(title: str) -> str | None:
    """The unit that a title gives in brackets, after "in" or after a slash, unlike "Dev1/ai0"."""
    bracketed = re.search(r"[(\[]([^(\[]*)[)\]]\s*$", title)
    match = bracketed or re.search(r"(?:/(?!ai\d)|\bin )(.+)", title)
    return as_unit(words_of(match[1])) if match else None


def _with_subjects(titles: list[list[str]], subject: str) -> Iterable[list[str]]:
    for words in titles:
        subject = next((s for s, stems in STEMS.items() if set(stems) & set(words)), subject)
        is_bare = words and words[0] in PARTS and set(words).isdisjoint(sum(STEMS.values(), ()))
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
            remedy = to_set("name one, as", "columns", {role: TITLE})
            raise self.table.missing(f"{role} alone", remedy)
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
        """The one that the user gave, or else the title's, or else the settings'. It may be ""."""
        title, words = self.table.titles[column], self._words[column]
        known, about = self._known_units(role), self.table.title(column)
        if role in self._units:
            unit = as_unit(words_of(str(self._units[role])))
            in_sense = as_unit([unit, *(word for word in words if word in SENSES)])
            unit = in_sense if in_sense in known else unit
        elif (named := self._titled(role).get(column)) in known:
            unit = str(named)
        else:
            last = words[-1] if words[1:] and words[-1] in known else ""
            unit = written_unit(title) or last
        is_open = not unit or (unit not in known and title[-1:] not in ")]")
        if is_open and role not in self._units and not role.endswith("_error"):
            if len(stated := self._stated_units(role, column) & set(known)) > 1:
                cause = f"the unit of {about} may be {' or '.join(sorted(stated))}"
                raise self.table.refusal(cause, name_unit(role), kind="several-units")
            unit = stated.pop() if stated else unit
        if unit not in known:
            listed = dict.fromkeys(re.sub("sec.*", "s", u) for u in known if u not in PLAIN)
            remedies = "convert it", name_unit(role), f"Known: {', '.join(listed) or 'none'}"
            cause = f"the unit of {about} is not known"
            raise self.table.refusal(cause, *remedies, kind="unknown-unit")
        return unit

    def read(self, columns: Mapping[str, int]) -> dict[str, Reals]:
        """The values of each role's column, in SI."""
        waves = [column for role, column in columns.items() if role in STEMS]
        parsed = self.table.numbers(*columns.values(), waves=waves)
        numbers = dict(zip(columns, parsed, strict=True))
        percent = {role for role in columns if "%" in self.table.text(columns[role])}
        found = {}
        for role, column in columns.items():
            if role in ("omega", "frequency", "phase_speed") or role.endswith("_error"):
                self.table.require(column, numbers[role] > 0, "positive")
            quantity, unit = role.removesuffix("_error"), self.unit(role, column)
            own_unit = self.unit(quantity, columns[quantity]) if quantity in columns else ""
            if role in percent:  # a workbook shows these cells in percent
                marked = np.array(["%" in cell for cell in self.table.columns[column] if cell])
                self.table.require(column, marked, "in the percent format, as the other cells are")
                is_relative = quantity != role and quantity not in percent
                unit = unit or "%" * (is_relative or own_unit.startswith("%"))
                numbers[role] = numbers[role] * (100 if unit.startswith("%") else 1)
            if quantity == role:
                found[role] = self.in_si(role, column, numbers[role])
            elif unit == "%" and not own_unit.startswith("%"):
                found[role] = numbers[role] / 100 * np.abs(found.get(quantity, 1))
            elif not callable(convert := KINDS[quantity].units[own_unit]):
                unit = own_unit if unit in ("", "%") else unit
                if callable(factor := KINDS[quantity].units[unit]):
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
            and (unit := kind.unit_in(words)) is not None
            and np.any(self.table.columns[column] != "")
        }

    def _stated_units(self, role: str, column: int) -> set[str]:
        """In the nearest of the column's settings. A bare "unit" may be another role's."""
        for lines in self.table.settings_of(column):
            found = {unit for unit, _ in setting(lines, "units?")} & KINDS[role].units.keys()
            if found := {u for u, _ in setting(lines, UNIT_SETTINGS.get(role, "(?!)"))} or found:
                return found
        return set()

    def _doubt_no_unit(self, role: str, column: int, about: str) -> None:
        """A unit after a number is that number's, but a vertical scale hints at the values' too."""
        cells = "\t".join(self.table.settings).split("\t")
        notes = [about, *(cell for cell in cells if cell not in self.table.titles)]
        text = " ".join(notes).casefold().replace("μ", "u")
        pattern = r"[a-z]{2,}" if role == "value" else r"\d[ \t(\[]*[a-z/]+|[a-z/]{2,}"
        units = KINDS[role].units
        others = [w for w in re.findall(pattern, text) if units.get(w, units[""]) != units[""]]
        stated = self._stated_units(role, column)
        for unit in [*sorted(stated), *others][:1]:
            hint = f"the unit '{unit}' is not known" if stated else f"the file mentions '{unit}'"
            cause = f"{about} has no unit and is not converted, and {hint}"
            warn_of(self.table.path, cause, name_unit(role), kind="unknown-unit", of=role)

    def in_si(self, role: str, column: int, values: Reals) -> Reals:
        table, about, unit = self.table, self.table.title(column), self.unit(role, column)
        if unit == "%":
            remedies = name_unit(role, "% of amplitude"), name_unit(role, "% of power")
            cause = f"{about} may be a percentage of amplitude or of power"
            raise table.refusal(cause, *remedies, kind="percentage")
        if callable(conversion := KINDS[role].units[unit]):
            table.require(column, np.isreal(values), f"real, as it is in {unit}")
        if unit.endswith("power") and not unit.startswith("db"):
            table.require(column, values >= 0, "zero or more")
        if "deg" in KINDS[role].units and unit in PLAIN:
            remedy = name_unit(role, "deg", "rad")
            if np.abs(values).max() > 1.01 * math.tau:
                cause = f"{about} exceeds 2π, as if it were in degrees"
                raise table.refusal(cause, remedy, kind="degrees")
            if len(set(values)) > 2 and not np.any(values % 0.5):
                cause = f"{about} is read in radians, but looks like degrees"
                warn_of(table.path, cause, remedy, kind="degrees", of=role)
        # In our own tables, attenuation_db is per metre.
        is_ours = any(t == "omega" or t.startswith("attenuation_db_std") for t in table.titles)
        is_told = role in self._units or (is_ours and about.endswith("attenuation_db"))
        if role == "attenuation" and unit in ("db", "np", "neper", "nepers") and not is_told:
            cause = f"{about} names no length, and is read per metre"
            advice = "if it is the loss over a thickness, divide it by that"
            warn_of(table.path, cause, advice, name_unit(role, "dB/m"), kind="loss-without-length")
        if not unit and role not in self._units:
            self._doubt_no_unit(role, column, about)
        return conversion(values) if callable(conversion) else conversion * values
