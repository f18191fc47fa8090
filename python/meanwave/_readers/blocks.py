"""Traces that are saved below each other, of which the user chooses one."""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import compress, pairwise

from meanwave._base import checks
from meanwave._base.notices import refusal
from meanwave._base.remedies import Code, to_set
from meanwave._readers.blame import File

FEWEST_SAMPLES = 4
_TEXT = re.compile(r'[\s",;|]*+[^-+\u2212\d.]')
_ROW = re.compile(r'[\s",;|]*+[-+\u2212\d.]')


def _key(line: str) -> str:
    """What a line of a header is about, whatever its values and units."""
    return re.sub(r"[\d\W]", "", re.split(r"[:=,;|\t(\[/]", line.strip(" \t/[("))[0]).casefold()


def _count_rows(lines: list[str]) -> int:
    return sum(map(bool, map(_ROW.match, lines)))


@dataclass
class Choice:
    """The user's arguments that say which of a file's traces is meant."""

    path: File
    name: object
    block: int | None
    axis: int | None

    def among(self, sizes: list[int]) -> int:
        """The index of the chosen block, given the rows of each. That uses the choice up."""
        number, self.block = self.block, None
        if number is None and len(sizes) > 1:
            cause = f"{self.path}: {len(sizes)} channels or traces stand below each other"
            remedy = to_set("name one, as", "block", Code("NUMBER"), after=", counting from 1")
            join = "if they are one trace, delete the lines between them"
            raise refusal(f"{cause}, the first of {sizes[0]} samples", remedy, join, kind="blocks")
        return 0 if number is None else checks.integer("block", number, 1, len(sizes)) - 1

    def block_of(self, lines: list[str]) -> list[str]:
        """Where a header is repeated, the other blocks' lines are emptied."""
        text = list(compress(range(len(lines)), map(_TEXT.match, lines)))
        gaps = pairwise([-1, *text, len(lines)])
        ends = [b for a, b in gaps if _count_rows(lines[a + 1 : b]) >= FEWEST_SAMPLES]
        headers = {a: [x for x in lines[a:b] if _TEXT.match(x)] for a, b in pairwise([0, *ends])}
        first = headers.pop(0, [])
        keys = set(map(_key, first)) - {""}
        # One line that is repeated exactly is the titles atop a new page.
        fresh = (a for a, header in headers.items() if header[1:] or header[0] not in first)
        if not (starts := [a for a in fresh if not keys.isdisjoint(map(_key, headers[a]))]):
            return lines
        spans = list(pairwise([0, *starts, len(lines)]))
        word = re.compile(rf"\b{re.escape(str(self.name))}\b", re.IGNORECASE)
        named = [any(map(word.search, headers.get(a, first))) for a, _ in spans]
        if self.block is None and isinstance(self.name, str) and sum(named) == 1:
            self.block = 1 + named.index(True)
        start, end = spans[self.among([_count_rows(lines[a:b]) for a, b in spans])]
        own = set(map(_key, headers.get(start, first)))
        shared = [line for line in first if _key(line) not in own]
        return [""] * (start - len(shared)) + shared + lines[start:end]
