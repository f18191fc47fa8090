"""A TOML file whose every mistake is reported with the file, the key and the fix."""

from __future__ import annotations

import contextlib
import math
import re
import tomllib
from collections.abc import Callable, Collection, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from meanwave._base import checks
from meanwave._base.checks import Reals
from meanwave._base.notices import carrying, notice_of
from meanwave._readers.blame import warn_of
from meanwave._readers.text import read_lines

LARGEST_FILE, MOST_NUMBERS = 4 << 20, 100_000
ANGLE, SIZE = ("angle", "angle_deg"), ("radius", "diameter")
# The keys beside a file of sizes or correlations, of a curve, and of a trace.
FILE = ("file_scale", "file_columns", "file_decimal", "file_sheet")
CURVE_FILE = (*FILE[1:], "file_units")
TRACE_FILE = (*CURVE_FILE, "file_step", "file_start", "file_block", "file_axis")
_DECIMAL_COMMA = re.compile(r"(\s*\w+\s*=\s*[+-]?)(\d+),(\d+)((?:[eE][+-]?\d+)?\s*(?:#.*)?)")
_CURLY_QUOTES = re.compile('([=,[]\\s*)[\u201c\u201e]([^\u201c\u201d"]*)[\u201d\u201c]')

# tomllib takes memory as the square of a dotted key's length.
MOST_KEY_PARTS = 16
_TEXT_OR_COMMENT = re.compile(
    r'"""(?:[^"\\]|\\.|"(?!""))*+"{0,5}'
    r"|'''(?:[^']|'(?!''))*+'{0,5}"
    r'|"(?:[^"\\\n]|\\.)*+"?'
    r"|'[^'\n]*+'?|#[^\n]*+",
    re.DOTALL,
)


class _Located(ValueError):
    """An error that already says where it is."""


def _mended(path: Path, number: int, line: str) -> str:
    match = _DECIMAL_COMMA.fullmatch(line)
    if match is None:
        return line if '"' in line.partition("#")[0] else _CURLY_QUOTES.sub(r'\1"\2"', line)
    start, whole, fraction, rest = match.groups()
    if len(fraction) == 3 and len(whole) <= 3 and whole != "0" and rest[:1] not in ("e", "E"):
        raise ValueError(
            f"{path}, line {number}: the comma in {whole},{fraction} may be a decimal mark or "
            f"group thousands; write {whole}.{fraction} or {whole}{fraction}"
        )
    return f"{start}{whole}.{fraction}{rest}"


class Section(dict[str, Any]):
    def __init__(self, path: Path, name: str, entries: object, top: Section | None = None) -> None:
        self.path, self._name, self.top = path, name, self if top is None else top
        self.files: list[Path] = [path] if top is None else top.files  # all that the study reads
        if not isinstance(entries, dict):
            raise self.error(f"expected a section of keys, got {entries!r}")
        super().__init__((key.lower(), value) for key, value in entries.items())
        if len(self) < len(entries):
            raise self.error("a key is given twice, in different case; keep one")

    @classmethod
    def read(cls, path: Path) -> Section:
        lines, is_guessed = read_lines(path, LARGEST_FILE)
        for index, line in enumerate(lines):  # a title above the first key
            if "=" in line or line.lstrip().startswith("["):
                break
            lines[index] = ""
        text = "\n".join(_mended(path, number, line) for number, line in enumerate(lines, 1))
        pieces = re.split(r"[\n=,]", _TEXT_OR_COMMENT.sub("", text))
        if any(piece.count(".") >= MOST_KEY_PARTS for piece in pieces):
            raise ValueError(f"{path}: a key has more than {MOST_KEY_PARTS} dotted parts")
        try:
            top = cls(path, "", tomllib.loads(text))
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            advice = 'write key = value, with text in "quotes" and decimal points'
            raise ValueError(f"{path}: {error}; {advice}") from None
        if is_guessed and not str(top.get("label", "")).isascii():
            cause = f"it is not UTF-8, so its label was read as Windows-1252: {top['label']!r}"
            warn_of(path, cause, "if that is wrong, save the file as UTF-8", kind="label-encoding")
        return top

    def error(self, message: str) -> ValueError:
        return self._located(ValueError(message))

    def _located(self, error: Exception) -> ValueError:
        places = [f"{self.path}: ", *[f"{self._name}: "] * bool(self._name)]
        return carrying(_Located(), notice_of(error).at(*places))

    @contextlib.contextmanager
    def blamed(self) -> Iterator[None]:
        """Puts this section's name on the library's own errors."""
        try:
            yield
        except _Located:
            raise
        except (ValueError, TypeError) as error:
            raise self._located(error) from None
        except OSError as error:
            raise self.error(f"{error.filename}: {error.strerror}") from None

    def allow(self, keys: Collection[str]) -> Section:
        for key in self:
            if key not in keys:
                raise self.error(f"unknown key '{key}'; {checks.suggestion(key, keys)}")
        return self

    def __missing__(self, key: str) -> Any:
        raise self.error(f"'{key}' is missing; add it")

    def given(self, *keys: str) -> dict[str, Any]:
        """Those of the keys that are there, with any text in lower case."""
        found = {key: self[key] for key in keys if key in self}
        return {key: v.lower() if isinstance(v, str) else v for key, v in found.items()}

    def file(self, key: str) -> Path:
        self.files.append(self.path.parent / checks.instance(key, self[key], str))
        return self.files[-1]

    def file_options(self) -> dict[str, Any]:
        """A reader's arguments."""
        return {key[5:]: self[key] for key in self if key.startswith("file_")}

    def label(self) -> str:
        with self.blamed():
            return checks.instance("label", self.get("label", ""), str)

    def radius(self) -> float:
        key = self.one_of(*SIZE)
        return checks.positive(key, self[key]) / (2 if key == "diameter" else 1)

    def omega(self, key: str) -> float:
        return checks.positive(key, self[key]) * (math.tau if key.endswith("hz") else 1)

    def numbers(self, key: str, checked: Callable[[str, Any], float] = checks.real) -> Reals:
        """One number, a list, or { start, stop, count }, whose ends are `checked`."""
        values = self[key]
        if isinstance(values, dict):
            span = self.section(key, ("start", "stop", "count", "spacing"))
            spacing = checks.choice("spacing", span.get("spacing", "linear"), ("linear", "log"))
            checked = checks.positive if spacing == "log" else checked
            ends = checked("start", span["start"]), checked("stop", span["stop"])
            count = checks.integer("count", span["count"], 1, MOST_NUMBERS)
            values = np.geomspace(*ends, count) if spacing == "log" else np.linspace(*ends, count)
        numbers = checks.reals(key, values)
        checks.integer(f"the number of values in {key}", numbers.size, 1, MOST_NUMBERS)
        return numbers

    def angles(self) -> Reals:
        """In radians, as `numbers` takes them. It is 0 if the section gives none."""
        if "angle_deg" in self:
            return np.asarray(np.radians(self.numbers(self.one_of(*ANGLE))))
        angles = self.numbers("angle") if "angle" in self else np.zeros(())
        if abs(angle := angles.flat[np.abs(angles).argmax()]) > 1.01 * math.tau:
            cause = f"{self._name}: angle = {angle:g} is read in radians"
            warn_of(self.path, cause, f"for degrees, write angle_deg = {angle:g}", kind="degrees")
        return angles

    def angle(self) -> float:
        for key in set(ANGLE) & set(self):
            checks.real(key, self[key])
        return float(self.angles())

    def one_of(self, *keys: str) -> str:
        present = [key for key in keys if key in self]
        if len(present) != 1:
            raise self.error(f"give exactly one of {' and '.join(keys)}")
        return present[0]

    def section(self, key: str, keys: Collection[str], *, required: bool = True) -> Section:
        if required and key not in self:
            raise self.error(f"the section [{key}] is missing; add it")
        name = f"{self._name} {key}" if self._name else f"[{key}]"
        return Section(self.path, name, self.get(key, {}), self.top).allow(keys)

    def sections(self, key: str) -> list[Section]:
        if not self.get(key):
            raise self.error(f"the section [[{key}]] is missing; add it")
        entries = self[key] if isinstance(self[key], list) else [self[key]]
        name = f"{self._name} {key}" if self._name else f"[[{key}]]"
        return [Section(self.path, f"{name} {n}", x, self.top) for n, x in enumerate(entries, 1)]
