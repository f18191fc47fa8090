"""Where tasks run: on this thread, on a pool of threads, or on the user's executor."""

from __future__ import annotations

import concurrent.futures as futures
import contextlib
import queue
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, Protocol, TypeAlias, TypeVar, runtime_checkable
from urllib.parse import urlsplit

from numpy.typing import NDArray

from meanwave import _core
from meanwave._base.calls import thread_count, using_threads
from meanwave._base.interrupts import deferred_interrupts
from meanwave._base.notices import Doubt, gathered_doubts, largest_doubts, tell
from meanwave._base.progress import progress_bar

T = TypeVar("T")


@runtime_checkable
class DaskClient(Protocol):
    def get_executor(self, **options: Any) -> futures.Executor: ...
    def nthreads(self) -> dict[str, int]: ...


ExecutorLike: TypeAlias = futures.Executor | DaskClient | None


class _Inline(futures.Executor):
    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> futures.Future[T]:
        future: futures.Future[T] = futures.Future()
        future.set_result(fn(*args, **kwargs))
        return future


class Capacity(NamedTuple):
    """How many tasks run at once on one machine's memory."""

    threads: int = 1
    processes: int = 1

    def at_most(self, tasks: int) -> Capacity:
        threads = min(self.threads, tasks)
        return Capacity(threads, min(self.processes, -(-tasks // threads)))


def run_task(
    capacity: Capacity, threads: int, task: Callable[..., T], *args: Any
) -> tuple[T, list[Doubt]]:
    """What a worker does. The task's memory is checked as if all the others needed as much."""
    _core.share_memory(threads=capacity.threads, processes=capacity.processes)
    try:
        with using_threads(threads), gathered_doubts() as doubts:
            return task(*args), doubts
    finally:
        _core.share_memory(threads=1, processes=1)


@dataclass
class Workers:
    executor: futures.Executor
    capacity: Capacity
    window: int
    """How many tasks to keep submitted."""
    is_borrowed: bool = False
    """Whether the executor is the user's, whose tasks each get one thread."""
    allow_interrupt: Callable[[], None] = lambda: None

    def __post_init__(self) -> None:
        self._handlers: dict[futures.Future[Any], Callable[[Any], None]] = {}
        self._finished: queue.SimpleQueue[futures.Future[Any]] = queue.SimpleQueue()

    @property
    def has_room(self) -> bool:
        return len(self._handlers) < self.window

    @property
    def is_busy(self) -> bool:
        return bool(self._handlers)

    def submit(
        self, handler: Callable[[T], None], among: int, task: Callable[..., T], *args: Any
    ) -> None:
        """The task shares the threads and the memory with others like it, `among` in all."""
        self.allow_interrupt()
        threads = 1 if self.is_borrowed else max(self.capacity.threads // among, 1)
        future = self.executor.submit(run_task, self.capacity.at_most(among), threads, task, *args)
        self._handlers[future] = handler
        future.add_done_callback(self._finished.put)

    def collect(self) -> None:
        """Hands finished tasks to their handlers. It waits briefly, so that Ctrl-C is seen."""
        self.allow_interrupt()
        _core.raise_if_stopped()  # if this thread is itself a worker
        try:
            done = [self._finished.get(timeout=0.05)]
        except queue.Empty:
            return
        done += [self._finished.get() for _ in range(self._finished.qsize())]
        for future in done:
            result, doubts = future.result()
            self._handlers.pop(future)(result)
            tell(*doubts)

    def cancel(self) -> None:
        for future in self._handlers:
            future.cancel()


def _machine_of(address: str) -> str | None:
    is_local = "//127." in address or "inproc:" in address
    return None if is_local else urlsplit(address).hostname


def _of_dask(client: DaskClient, stack: contextlib.ExitStack) -> Workers:
    threads = client.nthreads()
    per_machine = Counter(map(_machine_of, threads))
    executor = client.get_executor(pure=False)
    stack.callback(executor.shutdown, wait=False)  # cancels every task in one message
    # Batch jobs may join later, so an empty cluster still gets work.
    window = max(3 * sum(threads.values()), 512)
    capacity = Capacity(max(threads.values(), default=1), max(per_machine.values(), default=1))
    return Workers(executor, capacity, window, is_borrowed=True)


def _of_executor(executor: object) -> Workers:
    if not isinstance(executor, futures.Executor):
        raise TypeError(
            f"executor must be a concurrent.futures.Executor or a Dask Client, got {executor!r}"
        )
    count = getattr(executor, "_max_workers", 128)
    capacity = Capacity(
        threads=count if isinstance(executor, futures.ThreadPoolExecutor) else 1,
        processes=count if isinstance(executor, futures.ProcessPoolExecutor) else 1,
    )
    return Workers(executor, capacity, 3 * count, is_borrowed=True)


def _of_threads(count: int, stack: contextlib.ExitStack) -> Workers:
    """A pool lives for one call only, so a forked child inherits none."""
    stop = _core.StopFlag()
    pool = stack.enter_context(futures.ThreadPoolExecutor(count, initializer=stop.adopt))
    stack.callback(stop.set)
    return Workers(pool, Capacity(threads=count), 2 * count)


@contextlib.contextmanager
def open_workers(executor: ExecutorLike, threads: int | None) -> Iterator[Workers]:
    count = thread_count(threads)
    with largest_doubts(), contextlib.ExitStack() as stack:
        if executor is None and count == 1:
            yield Workers(_Inline(), Capacity(), 1)
            return
        allow_interrupt = stack.enter_context(deferred_interrupts())
        if isinstance(executor, DaskClient):
            workers = _of_dask(executor, stack)
        else:
            workers = _of_threads(count, stack) if executor is None else _of_executor(executor)
            stack.callback(workers.cancel)
        workers.allow_interrupt = allow_interrupt
        yield workers


def sweep(
    task: Callable[[Any], T],
    items: NDArray[Any],
    executor: ExecutorLike = None,
    threads: int | None = None,
    progress: bool | str = False,
) -> list[T]:
    """task(item) for each entry of an array, such as the frequencies, as a flat list."""
    flat, results = items.ravel().tolist(), []
    if executor is None and min(thread_count(threads), len(flat)) == 1:
        with progress_bar(len(flat), progress) as advance, largest_doubts():
            for item in flat:
                results.append(task(item))
                advance(len(results))
        return results
    found: dict[int, T] = {}
    with open_workers(executor, threads) as workers, progress_bar(len(flat), progress) as advance:

        def keep(index: int, result: T) -> None:
            found[index] = result
            advance(len(found))

        for index, item in enumerate(flat):
            while not workers.has_room:
                workers.collect()
            workers.submit(partial(keep, index), len(flat), task, item)
        while workers.is_busy:
            workers.collect()
    return [found[index] for index in range(len(flat))]
