"""Progress: a bar in a terminal or a notebook, and a few lines in a log."""

from __future__ import annotations

import contextlib
import sys
import threading
import time
from collections.abc import Callable, Iterator

from tqdm import tqdm

# Seconds between the lines of a log. The gap doubles after each line, up to the longest.
FIRST_LOG_GAP, LONGEST_LOG_GAP = 2.0, 600.0


class _Bar(tqdm):  # type: ignore[type-arg]
    monitor_interval = 0  # or tqdm starts a thread that outlives the call


_Bar.set_lock(threading.RLock())  # tqdm's own lock fixes multiprocessing's start method


class _Log:
    def __init__(self, total: int, title: str | None) -> None:
        self._total, self._title = total, f"{title}: " if title else ""
        self._start = self._last = time.monotonic()
        self._gap, self._is_finished = FIRST_LOG_GAP, False

    def advance(self, done: float) -> None:
        now = time.monotonic()
        if self._is_finished or (done < self._total and now < self._last + self._gap):
            return
        self._last, self._gap = now, min(2 * self._gap, LONGEST_LOG_GAP)
        self._is_finished = done >= self._total
        percent, elapsed = int(100 * min(done / self._total, 1)), now - self._start
        print(f"{self._title}{percent}% after {elapsed:.0f} s", file=sys.stderr, flush=True)


def _can_redraw() -> bool:
    """A notebook's stream is no terminal, but it does redraw a line."""
    return sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel")


@contextlib.contextmanager
def progress_bar(total: int, shown: bool | str) -> Iterator[Callable[[float], None]]:
    """Gives a function to call with how much is done."""
    title = shown if isinstance(shown, str) else None
    if not shown or sys.stderr is None:
        yield lambda _: None
    elif not _can_redraw():
        yield _Log(total, title).advance
    else:
        layout = "{l_bar}{bar}| {elapsed}<{remaining}"
        with _Bar(total=total, desc=title, bar_format=layout, miniters=0) as bar:

            def advance(done: float) -> None:
                bar.update(max(min(done, total) - bar.n, 0))

            yield advance
