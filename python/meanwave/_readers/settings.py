"""What the text around a table says of each channel: its name, unit, step and start."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

_NUMBER = re.compile(r"(CH\d: ?)?[-+\u2212.]*\d")


def setting(lines: Iterable[str], name: str) -> Iterator[tuple[str, str]]:
    """For each setting whose name matches, its value and any unit, in lower case."""
    pattern = (
        rf'(?:^|\t|[,;] )[#% "]*(?:{name})(?: ?[(\[](?P<first>[^)\]]*)[)\]])?[\s:=,;"]+(?:ch\d: ?)?'
        r"(?P<value>[-+]?(?:\d+,|\d*\.)?\d+(?:e[-+]?\d+)?(?![.:/-]?\d)|[a-z][a-z/]*\b)"
        r"(?:\t(?=[a-z/]{1,7}(?:\t|$))| ?)(?P<last>[a-z/]*)"  # the next cell may be the unit
    )
    for line in lines:
        plain = re.sub("[µμ]", "u", line[:500].casefold()).replace("\u2212", "-")
        plain = re.sub(r"_([pnum]?s|[kmg]?hz)(?= ?[\t:=,;])", r"(\1)", plain)  # as in "t0_us"
        for match in re.finditer(pattern, re.sub(r"_(?!\d)", " ", plain)):
            yield match["value"], match["first"] or match["last"]


def _share_of(line: str, column: int, numeric: list[int]) -> list[str]:
    """A row may give each column its own value, in line with it or after a repeated name."""
    cells = re.split(r"\t|[ ,;]+(?=CH\d:)", line.lstrip("#%\t"))
    starts = [at for at, cell in enumerate(cells) if cell == cells[0]]
    if len(starts) > 1:
        start = max(at for at in starts if at <= column)
        return ["\t".join(cells[start : min([at for at in starts if at > start] or [len(cells)])])]
    values = {at: f"{cells[0]}\t{cell}" for at, cell in enumerate(cells) if at and cell}
    is_list = len({not _NUMBER.match(cells[at]) for at in values}) == 1 and max(values) > 1
    if not is_list or re.search("=|: ", line):
        return [line]
    if values.keys() <= set(numeric) and column:
        return [values[column]] if column in values else []
    if len(values) == max(values) <= len(numeric) and column in numeric[-len(values) :]:
        return [values[len(values) + 1 + numeric.index(column) - len(numeric)]]
    return [line, *values.values()]


def settings_of(lines: list[str], path: str, column: int, numeric: list[int]) -> list[list[str]]:
    """The settings that hold for a column, from those of it alone to those of the whole file.

    `path` is its title, after the names of any structs that hold it, as in "plate.h". A setting
    that bears one of these names, as "plate.fs", "h_unit" or "fsH" do, loses it. The title's last
    word or number serves as its name too, so "fs_2" and "Channel 2 unit" are those of "y2".
    """
    lines = [share for line in lines for share in _share_of(line, column, numeric)]
    parts, levels = path.split("."), []
    names = re.fullmatch(r"(?=[a-zA-Z]).*?(\d+|(?<=_)\w+|(?<=[a-z])[A-Z]\w*|)", parts[-1])
    name = "|".join(map(re.escape, filter(None, names.group(0, 1)))) if names else "(?!)"
    front = rf"^[#% ]*(?i:(channel ?|ch ?)?({name}))([ _:]+|(?<=[a-z\d])(?=[A-Z]))"
    back = rf"(_|(?<=[a-z\d])(?=[A-Z])|(?<=[a-z])(?=[1-9]))(?i:{name})(?= ?[\t:=])"
    named = re.compile(f"{front}|{back}")
    for depth in reversed(range(len(parts) + 1)):
        prefix = "".join(f"{part}." for part in parts[:depth])
        inside = [line.removeprefix(prefix) for line in lines if line.startswith(prefix)]
        levels += [[named.sub("", line) for line in inside if named.search(line)], inside]
    levels[0] += [f"name\t{part}" for part in parts[:-1]]
    return levels


def gives_name(levels: list[list[str]], name: str) -> bool:
    pattern = rf"[#% ]*((trace|channel)? ?(name|label|source|channel)s?\W+)?{re.escape(name)}\s*"
    return any(re.fullmatch(pattern, line, re.IGNORECASE) for lines in levels for line in lines)
