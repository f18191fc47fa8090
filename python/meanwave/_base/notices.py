"""Doubts and errors, the warnings and exceptions that carry them, and a missing extra's error.

Code that has a doubt calls `warn`. The doubt goes to whoever is listening on this thread: a task
returns it with its result, a search drops it, and the public call raises the largest of each kind
as a warning. Python's warning filters belong to the whole process, so they are not used for this.
"""

from __future__ import annotations

import contextlib
import importlib
import sys
import warnings
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, replace
from pathlib import Path
from types import FrameType, ModuleType
from typing import Any, Required, TypeAlias, TypedDict, TypeVar, Unpack

import numpy as np
from numpy.typing import ArrayLike

from meanwave._base.remedies import Remedy
from meanwave._base.wording import PYTHON, Call, Notice, Part

Cause: TypeAlias = str | list[Part]
Raised = TypeVar("Raised", bound=BaseException)

_OWN_FILES = str(Path(__file__).parents[1]), contextlib.__file__


class MeanwaveWarning(UserWarning):
    """The base of every warning that meanwave gives.

    Attributes:
        kind: A short name for the cause, which does not change with the wording.
        size: How large the doubt is, such as the estimated error, or None.
        omega: The frequencies at which it holds. It is empty if it names none.
        remedies: What the message advises, each with an `action`, a `name` and `values`.
    """

    kind: str
    size: float | None
    omega: tuple[float, ...]
    remedies: tuple[Remedy, ...]


class AccuracyWarning(MeanwaveWarning):
    """A computation did not reach the accuracy that was asked of it."""


class ValidityWarning(MeanwaveWarning):
    """The theory is used where it should not be trusted."""


class LongJobWarning(MeanwaveWarning):
    """The job that has just started will take hours."""


@dataclass(frozen=True)
class Doubt(Notice):
    category: type[MeanwaveWarning] = MeanwaveWarning
    subject: object = None
    """Such as a parameter or a trace. Doubts about different subjects are never merged."""
    at_once: bool = False
    """Whether the first is told as it comes, since no later one of its kind can be worse."""


class Facts(TypedDict, total=False):
    """The fields of a Doubt that are given by name."""

    kind: Required[str]
    size: Any
    omega: ArrayLike
    subject: object
    at_once: bool


def _parts(cause: Cause) -> tuple[Part, ...]:
    return (cause,) if isinstance(cause, str) else tuple(cause)


def _remedies(given: tuple[Remedy | str, ...]) -> tuple[Remedy, ...]:
    return tuple(Remedy("advice", each) if isinstance(each, str) else each for each in given)


def doubt_that(
    cause: Cause, category: type[MeanwaveWarning], *remedies: Remedy | str, **facts: Unpack[Facts]
) -> Doubt:
    """A string among the remedies is plain advice. A doubt without a size is told at once."""
    size = facts.get("size")
    return Doubt(
        facts["kind"],
        _parts(cause),
        _remedies(remedies),
        size=None if size is None else float(size),
        omega=tuple(np.ravel(facts.get("omega", ())).tolist()),
        category=category,
        subject=facts.get("subject"),
        at_once=facts.get("at_once", size is None),
    )


def carrying(raised: Raised, notice: Notice) -> Raised:
    """Gives a warning or an exception its message and its attributes, which pickle with it."""
    raised.args = (PYTHON.worded(notice),)
    remedies = tuple(remedy for remedy, _ in PYTHON.offers(notice))
    vars(raised).update(
        _notice=notice, kind=notice.kind, size=notice.size, omega=notice.omega, remedies=remedies
    )
    return raised


def notice_of(raised: BaseException) -> Notice:
    """What a warning or an exception carries. One that has only a message has no remedies."""
    return vars(raised).get("_notice") or Notice("input", (str(raised),))


def refusal(
    cause: Cause, *remedies: Remedy | str, kind: str, error: type[Exception] = ValueError
) -> Exception:
    """The error to raise, if its message names an argument, a call or a class."""
    return carrying(error(), Notice(kind, _parts(cause), _remedies(remedies)))


def located(error: Exception, *places: str) -> ValueError:
    """The same error, after words that say where it is."""
    return carrying(ValueError(), notice_of(error).at(*places))


def core_error(
    error: type[Exception], kind: str, cause: str, size: float | None, remedies: list[Any]
) -> Exception:
    """The bindings call this to make the exception for a failure in the core."""
    return carrying(error(), Notice(kind, (cause,), tuple(Remedy(*r) for r in remedies), size))


def _raise_warning(doubt: Doubt) -> None:
    """Warns at the user's own line, however deep in the package this is."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(_OWN_FILES):
        frame, level = frame.f_back, level + 1
    warnings.warn(carrying(doubt.category(), doubt), stacklevel=level)


_listener: ContextVar[Callable[[Doubt], None]] = ContextVar("listener", default=_raise_warning)


def tell(*doubts: Doubt) -> None:
    for doubt in doubts:
        _listener.get()(doubt)


def warn(
    cause: Cause, category: type[MeanwaveWarning], *remedies: Remedy | str, **facts: Unpack[Facts]
) -> None:
    tell(doubt_that(cause, category, *remedies, **facts))


@contextlib.contextmanager
def _listening(listener: Callable[[Doubt], None]) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextlib.contextmanager
def gathered_doubts() -> Iterator[list[Doubt]]:
    """The block's doubts are put in a list, and are not raised."""
    doubts: list[Doubt] = []
    with _listening(doubts.append):
        yield doubts


def dropping_doubts(kinds: Collection[str]) -> contextlib.AbstractContextManager[None]:
    outer = _listener.get()
    return _listening(lambda doubt: None if doubt.kind in kinds else outer(doubt))


def _rank(doubt: Doubt) -> tuple[float, tuple[float, ...], str]:
    """Ties are broken too, so that the order in which tasks finish changes nothing."""
    return doubt.size or 0, doubt.omega, repr(doubt.cause)


@contextlib.contextmanager
def largest_doubts(call: Call | None = None) -> Iterator[None]:
    """Of the block's doubts, passes on the largest of each kind when it ends, even by an error.

    It then holds the frequencies of all of its kind.
    `call` is the public call that the block is, whose remedies its doubts and errors then offer.
    """
    outer = _listener.get()
    kept: dict[tuple[str, object], Doubt] = {}
    frequencies: dict[tuple[str, object], set[float]] = defaultdict(set)

    def keep(doubt: Doubt) -> None:
        key, doubt = (doubt.kind, doubt.subject), replace(doubt, call=call or doubt.call)
        is_first = key not in kept
        kept[key] = doubt if is_first else max(kept[key], doubt, key=_rank)
        frequencies[key].update(doubt.omega)
        if is_first and doubt.at_once:
            outer(doubt)

    def held() -> list[Doubt]:
        late = ((key, doubt) for key, doubt in kept.items() if not doubt.at_once)
        return [replace(doubt, omega=tuple(sorted(frequencies[key]))) for key, doubt in late]

    try:
        with _listening(keep):
            yield
    except BaseException as error:
        if call and "_notice" in vars(error):
            carrying(error, replace(notice_of(error), call=call))
        for doubt in held():
            try:
                outer(doubt)
            except MeanwaveWarning as warning:  # Where warnings are errors, it must not hide this.
                error.add_note(str(warning))
        raise
    for doubt in held():
        outer(doubt)


def require(module: str, extra: str | None) -> ModuleType:
    """Import an optional dependency, or say what to install."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        advice = f"`pip install {package}`"
        if extra:
            advice += f", or install meanwave[{extra}] (in a checkout: pip install '.[{extra}]')"
        raise ImportError(f"this needs {package}: run {advice}") from error
