"""What holds for one public call: its threads, its size, and its doubts."""

from __future__ import annotations

import contextlib
import functools
import inspect
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, ParamSpec, TypeVar

from meanwave import _core
from meanwave._base import checks
from meanwave._base.notices import largest_doubts
from meanwave._base.wording import Call

Arguments = ParamSpec("Arguments")
T = TypeVar("T")

_threads: ContextVar[int | None] = ContextVar("threads", default=None)


def thread_count(threads: object = None) -> int:
    """None is as many as the enclosing call or task may use. Outside one, it is every core."""
    if threads is None:
        return _threads.get() or _core.available_threads()
    return checks.integer("threads", threads, 1, 4096)


@contextlib.contextmanager
def using_threads(threads: object) -> Iterator[None]:
    token = _threads.set(_threads.get() if threads is None else thread_count(threads))
    try:
        yield
    finally:
        _threads.reset(token)


@dataclass
class Job:
    """The outermost call, with all the calls that it makes."""

    size: object = None
    has_warned: bool = False
    """Whether the user has been told that it will take long."""


_job: ContextVar[Job | None] = ContextVar("job", default=None)


def current_job() -> Job:
    return _job.get() or Job()


@contextlib.contextmanager
def one_job(threads: object) -> Iterator[None]:
    token = _job.set(current_job())
    try:
        with using_threads(threads):
            yield
    finally:
        _job.reset(token)


def public_call(call: Callable[Arguments, T]) -> Callable[Arguments, T]:
    """The call raises the largest doubt of each kind, and all that it does obeys its `threads`.

    Its warnings and errors advise only the arguments that it has.
    """
    signature = inspect.signature(call)
    described = Call(call.__name__, tuple(signature.parameters))

    @functools.wraps(call)
    def scoped(*args: Any, **keywords: Any) -> T:
        given = dict(zip(signature.parameters, args, strict=False)) | keywords
        with one_job(given.get("threads")), largest_doubts(described):
            return call(*args, **keywords)

    return scoped
