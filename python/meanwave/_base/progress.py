"""Progress: a bar in a terminal or a notebook, and a few lines in a log."""

from __future__ import annotations

import contextlib
import sys
import threading
import time
from collections.abc import Callable, Iterator

from tqdm import tqdm

from meanwave._base.long_jobs import Pace

# Seconds between the lines of a log. The gap doubles after each line, up to the longest.
FIRST_LOG_GAP, LONGEST_LOG_GAP = 2.0, 600.0


class IfSlow(str):
    """The title of progress that is shown only once the work has taken a while."""


class _Bar(tqdm):  # type: ignore[type-arg]
    monitor_interval = 0  # or tqdm starts a thread that outlives the call


_Bar.set_lock(threading.RLock())  # tqdm's own lock fixes multiprocessing's start method


class _Log:
    def __init__(self, total: int, title: str | None) -> None:
        self._is_quiet = isinstance(title, IfSlow)
        self._total, self._title = total, f"{title}: " if title else ""
        self._start = self._last = time.monotonic()
        self._gap, self._is_finished = FIRST_LOG_GAP, False

    def advance(self, done: float) -> None:
        now = time.monotonic()
        is_early = now < self._last + self._gap
        if self._is_finished or (is_early and (done < self._total or self._is_quiet)):
            return
        self._is_quiet = False
        self._last, self._gap = now, min(2 * self._gap, LONGEST_LOG_GAP)
        self._is_finished = done >= self._total
        percent, elapsed = int(100 * min(done / self._total, 1)), now - self._start
        print(f"{self._title}{percent}% after {elapsed:.0f} s", file=sys.stderr, flush=True)


def _can_redraw() -> bool:
    """A notebook's stream is no terminal, but it does redraw a line."""
    return sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel")


@contextlib.contextmanager
def _display(total: int, title: str | None) -> Iterator[Callable[[float], None]]:
    if not _can_redraw():
        yield _Log(total, title).advance
        return
    layout, delay = "{l_bar}{bar}| {elapsed}<{remaining}", FIRST_LOG_GAP * isinstance(title, IfSlow)
    with _Bar(total=total, desc=title, bar_format=layout, miniters=0, delay=delay) as bar:

        def show(done: float) -> None:
            bar.update(max(min(done, total) - bar.n, 0))

        yield show


@contextlib.contextmanager
def _ticking(
    show: Callable[[float], None], head_start: Callable[[], float]
) -> Iterator[Callable[[float], None]]:
    """Shows the progress again each second, so that a long step does not look like a hang."""
    latest, lock, is_over = 0.0, threading.Lock(), threading.Event()

    def advance(done: float = 0.0) -> None:
        nonlocal latest
        with lock:
            latest = done or latest
            show(latest + head_start())

    def tick() -> None:
        while not is_over.wait(1):
            advance()

    (ticker := threading.Thread(target=tick, daemon=True)).start()
    try:
        yield advance
    finally:
        is_over.set()
        ticker.join()


@contextlib.contextmanager
def progress_bar(
    total: int, shown: bool | str, head_start: Callable[[], float] = lambda: 0.0
) -> Iterator[Callable[[float], None]]:
    """Gives a function to call with how much is done. Shown or not, it warns of a slow pace.

    What `head_start` gives is shown on top, but is left out of the pace. Any thread may call it.
    """
    pace = Pace(total)
    if not shown or sys.stderr is None:
        yield pace.note
        return
    with (
        _display(total, shown if isinstance(shown, str) else None) as display,
        _ticking(display, head_start) as show,
    ):

        def advance(done: float) -> None:
            show(done)
            pace.note(done)

        yield advance
