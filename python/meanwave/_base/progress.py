"""Progress bars."""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Callable, Iterator

from tqdm.auto import tqdm


class _Bar(tqdm):  # type: ignore[type-arg]
    monitor_interval = 0  # or tqdm starts a thread that outlives the call


_Bar.set_lock(threading.RLock())  # tqdm's own lock fixes multiprocessing's start method


@contextlib.contextmanager
def progress_bar(total: int, shown: bool | str) -> Iterator[Callable[[float], None] | None]:
    """Gives a function to call with how much is done, or None if nothing is shown."""
    if not shown:
        yield None
        return
    title = shown if isinstance(shown, str) else None
    layout = "{l_bar}{bar}| {elapsed}<{remaining}"
    with _Bar(total=total, desc=title, bar_format=layout, miniters=0) as bar:

        def advance(done: float) -> None:
            bar.update(max(min(done, total) - bar.n, 0))

        yield advance
