"""What holds for the length of one public call: its threads, and the doubts already raised."""

from __future__ import annotations

import contextlib
import functools
import inspect
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import Any, ParamSpec, TypeVar

from meanwave import _core
from meanwave._base import checks
from meanwave._base.notices import each_doubt_once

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


def public_call(call: Callable[Arguments, T]) -> Callable[Arguments, T]:
    """The call raises each of its doubts once, and all that it does obeys its `threads`."""
    signature = inspect.signature(call)

    @functools.wraps(call)
    def scoped(*args: Any, **keywords: Any) -> T:
        given = dict(zip(signature.parameters, args, strict=False)) | keywords
        with using_threads(given.get("threads")), each_doubt_once():
            return call(*args, **keywords)

    return scoped
