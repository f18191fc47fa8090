"""A doubt or an error as a value, and how a front end puts it into words."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple, Self, TypeAlias

from meanwave._base.remedies import ClassName, Given, Remedy

Part: TypeAlias = str | Given | ClassName

_REPLACEMENTS = (
    "homogenise",
    "far_field",
    "monte_carlo",
    "sample_field",
    "sample_slab",
    "sampled_wavenumber",
)
# None of those can replace these calls, which sample for themselves or give something else.
_NEVER_REPLACED = ("compare", "fit", "signal")


class Call(NamedTuple):
    name: str
    arguments: tuple[str, ...]


@dataclass(frozen=True)
class Notice:
    kind: str
    cause: tuple[Part, ...]
    remedies: tuple[Remedy, ...] = ()
    """All that might help. A front end offers those that it has."""
    size: float | None = None
    """Of two of a kind, the larger is the worse."""
    omega: tuple[float, ...] = ()
    """The frequencies at which it holds, if it is known to hold only at some."""
    call: Call | None = None
    """The outermost public call that it has left so far."""

    def at(self, *places: str) -> Self:
        """The same, after words that say where it is. No place is named twice."""
        return replace(self, cause=(*places, *(part for part in self.cause if part not in places)))


class FrontEnd:
    """Python's calls. The command line's front ends are subclasses."""

    def mention(self, part: Given | ClassName) -> str:
        return part.text if isinstance(part, ClassName) else f"{part.name}={part.value!r}"

    def spell(self, remedy: Remedy, call: Call | None) -> str | None:
        """The remedy's argument or call, or None if the user has no such thing."""
        name = remedy.name
        if remedy.action == "advice":
            return ""
        if remedy.action == "call":
            return None if call and call.name in _NEVER_REPLACED and name in _REPLACEMENTS else name
        if call and not remedy.owner and name not in call.arguments:
            if name != "model" or "models" not in call.arguments:
                return None
            name = "models"
        if remedy.action != "set":
            return f"{remedy.owner}'s `{name}`" if remedy.owner else f"`{name}`"
        setting = f"{name}={' or '.join(map(repr, remedy.values))}"
        return f"{remedy.owner}(..., {setting})" if remedy.owner else setting

    def offers(self, notice: Notice) -> list[tuple[Remedy, str]]:
        spelt = ((remedy, self.spell(remedy, notice.call)) for remedy in notice.remedies)
        return [(remedy, words) for remedy, words in spelt if words is not None]

    def worded(self, notice: Notice) -> str:
        text = "".join(p if isinstance(p, str) else self.mention(p) for p in notice.cause)
        alike = groupby(self.offers(notice), lambda offer: (offer[0].before, offer[0].after))
        for index, ((before, after), offers) in enumerate(alike):
            joint = ". " if before[:1].isupper() else ", or " if index else "; "
            text += joint + f"{before} {' or '.join(words for _, words in offers)}".strip() + after
        return text


PYTHON = FrontEnd()
