"""Doubts about a result, the warnings that they become, and the error for a missing extra.

Code that has a doubt calls `warn`. The doubt goes to whoever is listening on this thread: a task
returns it with its result, a search drops it, and the public call raises it as a warning. Python's
warning filters belong to the whole process, so they are never touched.
"""

from __future__ import annotations

import contextlib
import importlib
import sys
import warnings
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from pathlib import Path
from types import FrameType, ModuleType
from typing import NamedTuple

# Doubts whose messages start alike for this many letters are one, met at many frequencies.
SHARED_START = 24
_PACKAGE = str(Path(__file__).parents[1])


class MeanwaveWarning(UserWarning):
    """The base of every warning that meanwave gives."""


class AccuracyWarning(MeanwaveWarning):
    """A computation did not reach the accuracy that was asked of it."""


class ValidityWarning(MeanwaveWarning):
    """The theory is used where it should not be trusted."""


class LongJobWarning(MeanwaveWarning):
    """The job that has just started will take hours."""


class Doubt(NamedTuple):
    message: str
    category: type[MeanwaveWarning]


def _raise_warning(doubt: Doubt) -> None:
    """Warns at the user's own line, however deep in the package this is."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(*doubt, stacklevel=level)


_listener: ContextVar[Callable[[Doubt], None]] = ContextVar("listener", default=_raise_warning)


def warn(message: str, category: type[MeanwaveWarning]) -> None:
    _listener.get()(Doubt(message, category))


@contextlib.contextmanager
def gathered_doubts() -> Iterator[list[Doubt]]:
    """The block's doubts are put in a list, and are not raised."""
    doubts: list[Doubt] = []
    token = _listener.set(doubts.append)
    try:
        yield doubts
    finally:
        _listener.reset(token)


@contextlib.contextmanager
def dropping_doubts(is_dropped: Callable[[Doubt], bool]) -> Iterator[None]:
    outer = _listener.get()
    token = _listener.set(lambda doubt: None if is_dropped(doubt) else outer(doubt))
    try:
        yield
    finally:
        _listener.reset(token)


@contextlib.contextmanager
def each_doubt_once(letters: int | None = None) -> Iterator[None]:
    """Drops a doubt that repeats an earlier one of the block, in its first `letters` or in all."""
    seen = set()

    def is_repeat(doubt: Doubt) -> bool:
        was_seen = (start := doubt.message[:letters]) in seen
        seen.add(start)
        return was_seen

    with dropping_doubts(is_repeat):
        yield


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
