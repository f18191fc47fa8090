"""What a user can do about a doubt or an error, as values that each front end words for itself."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple


class Remedy(NamedTuple):
    """It reads as `before`, then the argument or call as the front end spells it, then `after`.

    Remedies are alternatives. One whose `before` has a capital letter starts a new sentence.
    """

    action: Literal["set", "raise", "lower", "call", "advice"]
    before: str
    name: str = ""
    values: tuple[object, ...] = ()
    """To set it to, of which any will do."""
    after: str = ""
    owner: str = ""
    """The class that takes the argument, if it is not the call that does."""


def to_set(before: str, name: str, *values: object, after: str = "", owner: str = "") -> Remedy:
    return Remedy("set", before, name, values, after, owner)


def to_raise(before: str, name: str, after: str = "", owner: str = "") -> Remedy:
    return Remedy("raise", before, name, (), after, owner)


def to_lower(before: str, name: str, after: str = "") -> Remedy:
    return Remedy("lower", before, name, after=after)


def to_call(before: str, name: str, after: str = "") -> Remedy:
    return Remedy("call", before, name, after=after)


def in_python(advice: str) -> Remedy:
    """Plain advice that only a program can follow."""
    return Remedy("advice", advice, owner="Python")


@dataclass(frozen=True)
class Code:
    """A value that is shown as it is written here, without quotes."""

    text: str

    def __repr__(self) -> str:
        return self.text


TITLE, UNIT, SPAN = Code("TITLE"), Code("UNIT"), (Code("start"), Code("stop"))


class Given(NamedTuple):
    """In a cause, an argument with the value that it was given."""

    name: str
    value: object


class ClassName(NamedTuple):
    """In a cause, a class, which a study or a command knows as a plain word."""

    text: str
