"""Where tasks run: on this thread, on a pool of threads, or on the user's executor."""

from __future__ import annotations

import concurrent.futures as futures
import contextlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Protocol, TypeAlias, TypeVar

from tqdm.auto import tqdm

from meanwave import _core
from meanwave._base import checks
from meanwave._base.checks import Reals

T = TypeVar("T")


class DaskClient(Protocol):
    def get_executor(self, **options: Any) -> futures.Executor: ...
    def nthreads(self) -> dict[str, int]: ...


ExecutorLike: TypeAlias = futures.Executor | DaskClient | None


class _Inline(futures.Executor):
    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> futures.Future[T]:
        future: futures.Future[T] = futures.Future()
        future.set_result(fn(*args, **kwargs))
        return future


@dataclass
class Workers:
    executor: futures.Executor
    local_threads: int
    """Zero when tasks go to the user's executor."""
    window: int
    """How many tasks to keep submitted."""

    def __post_init__(self) -> None:
        self._handlers: dict[futures.Future[Any], Callable[[Any], None]] = {}

    @property
    def has_room(self) -> bool:
        return len(self._handlers) < self.window

    @property
    def is_busy(self) -> bool:
        return bool(self._handlers)

    def submit(self, handler: Callable[[T], None], task: Callable[..., T], *args: Any) -> None:
        self._handlers[self.executor.submit(task, *args)] = handler

    def collect(self) -> None:
        """Hands finished tasks to their handlers. It waits briefly, so that Ctrl-C is seen."""
        done, _ = futures.wait(self._handlers, timeout=0.2, return_when=futures.FIRST_COMPLETED)
        for future in done:
            self._handlers.pop(future)(future.result())

    def cancel(self) -> None:
        for future in self._handlers:
            future.cancel()


def _borrowed(executor: object) -> Workers:
    if hasattr(executor, "get_executor") and hasattr(executor, "nthreads"):
        # Batch jobs may join later, so an empty cluster still gets work.
        window = max(3 * sum(executor.nthreads().values()), 512)
        return Workers(executor.get_executor(pure=False), 0, window)
    if not isinstance(executor, futures.Executor):
        raise TypeError(
            f"executor must be a concurrent.futures.Executor or a Dask Client, got {executor!r}"
        )
    return Workers(executor, 0, 3 * getattr(executor, "_max_workers", 128))


@contextlib.contextmanager
def open_workers(executor: ExecutorLike, threads: int | None) -> Iterator[Workers]:
    """A pool lives for one call only, so a forked child inherits none."""
    count = checks.threads(threads)
    with contextlib.ExitStack() as stack:
        if executor is not None:
            workers = _borrowed(executor)
        elif count == 1:
            workers = Workers(_Inline(), 1, 1)
        else:
            stop = _core.StopFlag()
            pool = stack.enter_context(futures.ThreadPoolExecutor(count, initializer=stop.adopt))
            stack.callback(stop.set)
            workers = Workers(pool, count, 2 * count)
        stack.callback(workers.cancel)
        yield workers


def progress_bar(total: int, shown: bool | str) -> tqdm[Any]:
    return tqdm(
        total=total,
        disable=not shown,
        desc=shown if isinstance(shown, str) else None,
        bar_format="{l_bar}{bar}| {elapsed}<{remaining}",
    )


def sweep(
    task: Callable[[float], T],
    omega: Reals,
    executor: ExecutorLike = None,
    threads: int | None = None,
    progress: bool | str = False,
) -> list[T]:
    """task(ω) at every frequency, flattened."""
    threads = min(checks.threads(threads), omega.size)
    if threads == 1 and executor is None and not progress:
        return [task(frequency) for frequency in omega.ravel().tolist()]
    results: dict[int, T] = {}
    with open_workers(executor, threads) as workers, progress_bar(omega.size, progress) as bar:

        def keeper(index: int) -> Callable[[T], None]:
            def keep(result: T) -> None:
                results[index] = result
                bar.update()

            return keep

        for index, frequency in enumerate(omega.ravel().tolist()):
            while not workers.has_room:
                workers.collect()
            workers.submit(keeper(index), task, frequency)
        while workers.is_busy:
            workers.collect()
    return [results[index] for index in range(omega.size)]
