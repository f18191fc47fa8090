"""Ctrl-C at safe places only.

Raised inside concurrent.futures, KeyboardInterrupt can leave a lock held, and the workers hang.
"""

from __future__ import annotations

import contextlib
import signal
import threading
from collections.abc import Callable, Iterator
from types import FrameType


@contextlib.contextmanager
def deferred_interrupts() -> Iterator[Callable[[], None]]:
    """Holds Ctrl-C until the function given is called, or the block ends. A second gets through."""
    handler = signal.getsignal(signal.SIGINT)
    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        yield lambda: None
        return
    held: list[FrameType | None] = []

    def deliver() -> None:
        if held:
            handler(signal.SIGINT, held.pop())

    def hold(_: int, frame: FrameType | None) -> None:
        deliver()
        held.append(frame)

    signal.signal(signal.SIGINT, hold)
    try:
        yield deliver
    finally:
        signal.signal(signal.SIGINT, handler)
    deliver()
