"""Keeps the costly solves of shapes and enclosures, so that each is done once."""

from __future__ import annotations

import threading
from collections import OrderedDict
from collections.abc import Callable
from typing import TypeVar, cast

from meanwave import _core

Body = TypeVar("Body", bound=_core.Body)


class SolveCache:
    """Beyond `most_bytes`, it drops the solves that were used longest ago."""

    def __init__(self, most_bytes: float) -> None:
        self.most_bytes = most_bytes
        self._bodies: OrderedDict[str, _core.Body] = OrderedDict()
        self._lock = threading.Lock()

    @property
    def bytes(self) -> float:
        """Measured anew each time, since a body grows as it is used."""
        return sum(body.bytes for body in self._bodies.values())

    def solved(self, problem: str, solve: Callable[[], Body]) -> Body:
        with self._lock:
            if problem in self._bodies:
                self._bodies.move_to_end(problem)
                return cast(Body, self._bodies[problem])
        body = solve()
        with self._lock:
            self._bodies[problem] = body
            excess = self.bytes - self.most_bytes
            while excess > 0 and len(self._bodies) > 1:
                excess -= self._bodies.popitem(last=False)[1].bytes
        return body


SOLVES = SolveCache(most_bytes=512e6)
