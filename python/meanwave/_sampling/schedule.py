"""Runs sampling as independent tasks.

A batch of samples depends only on the seed, its level and its first index, and batches are added
in order. So the result does not depend on where, when or how often a task runs.
"""

from __future__ import annotations

import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from meanwave import _core
from meanwave._base.workers import Workers
from meanwave._sampling.goal import Goal
from meanwave._sampling.quantity import BatchSampler, Planned, Quantity

# A task for another process holds batches for this long, to repay its overhead.
REMOTE_TASK_SECONDS = 0.3
# How many passes a pilot needs is not known, so its progress tends to this share of a frequency. It
# is halfway there after so many.
PILOT_SHARE, HALF_PILOT_PASSES = 0.2, 6


def _plan(
    meter: _core.PilotMeter | None,
    quantity: Quantity,
    omega: float,
    goal: Goal,
    earlier: Planned | None,
) -> Planned:
    _core.use_pilot_meter(meter)
    try:
        return quantity.plan(omega, goal, earlier)
    finally:
        _core.use_pilot_meter(None)


@dataclass
class Job:
    """What a worker needs to sample one frequency. Threads share its sampler."""

    quantity: Quantity
    omega: float
    run: _core.Run
    sampler: BatchSampler | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "sampler": None}

    def sample(self, level: int, starts: range) -> tuple[list[_core.Batch], float]:
        """The batch at each of `starts`, and the seconds that they took."""
        sample = self.sampler = self.sampler or self.quantity.sampler(self.omega, self.run)
        start = time.monotonic()
        batches = [sample(level, first, min(starts.step, starts.stop - first)) for first in starts]
        return batches, time.monotonic() - start


class Frequency:
    """The bookkeeping of one frequency: what has been handed out, and what has come back."""

    def __init__(
        self, quantity: Quantity, omega: float, goal: Goal, planned: Planned | None
    ) -> None:
        self._quantity, self._omega, self._goal = quantity, omega, goal
        self.planned, self.is_done = planned, False
        self._job: Job | None = None
        self._progress = 0.0
        self._meter: _core.PilotMeter | None = None
        self._unsent: list[range] = []
        self._batches_per_task: dict[int, int] = {}
        self._early: dict[tuple[int, int], _core.Batch] = {}

    @property
    def run(self) -> _core.Run:
        assert self.planned is not None
        return self.planned.run

    @property
    def progress(self) -> float:
        """It never falls back, though the estimate of the work that is left may rise."""
        share = self.run.progress(self._goal.core()) if self._job else float(self.is_done)
        self._progress = max(self._progress, share)
        return self._progress

    @property
    def head_start(self) -> float:
        """What the pilot adds to `progress` in a display. It fades as the run goes on."""
        if self._meter is None or self.is_done:
            return 0.0
        passes = self._meter.passes
        return PILOT_SHARE * passes / (passes + HALF_PILOT_PASSES) * (1 - self._progress)

    def start(self, workers: Workers) -> None:
        if not workers.is_borrowed:  # a meter cannot reach another process
            self._meter = _core.PilotMeter()
        arguments = self._meter, self._quantity, self._omega, self._goal, self.planned
        workers.submit(self._begin, self._quantity.omega.size, _plan, *arguments)

    def submit(self, workers: Workers) -> None:
        for level, unsent in enumerate(self._unsent):
            batches = self._batches_per_task.get(level, 1) if workers.is_borrowed else 1
            while self._job and unsent and workers.has_room:
                middle = min(unsent.start + batches * unsent.step, unsent.stop)
                starts = range(unsent.start, middle, unsent.step)
                unsent = self._unsent[level] = range(middle, unsent.stop, unsent.step)
                absorb = partial(self._absorb, level, starts)
                workers.submit(absorb, self._goal.most_samples, self._job.sample, level, starts)

    def _begin(self, planned: Planned) -> None:
        self.planned, self._steer = planned, self._quantity.steering(self._omega)
        self._next_round()

    def _absorb(self, index: int, starts: range, done: tuple[list[_core.Batch], float]) -> None:
        batches, seconds = done
        # A batch is meant to take 10 ms, and a short last one must not suggest less.
        each = max(seconds / len(starts), 0.005)
        self._batches_per_task[index] = max(int(REMOTE_TASK_SECONDS / each), 1)
        self._early.update(zip(((index, first) for first in starts), batches, strict=True))
        levels = self.run.levels
        while (key := (index, levels[index].count)) in self._early:
            levels[index].absorb(self._early.pop(key))
        if all(level.count >= level.target for level in levels):
            self._next_round()

    def _next_round(self) -> None:
        self.is_done = not self._steer(self.run, self._goal.core())
        levels = self.run.levels
        if self.is_done:
            self._job = None
        elif len(levels) != len(self._unsent):  # the first round, or one that adds a level
            self._job = Job(self._quantity, self._omega, self.run.without_sums())
        self._unsent = [range(level.count, level.target, level.batch_size) for level in levels]


def run_all(
    frequencies: list[Frequency], workers: Workers
) -> Iterator[tuple[int, list[Frequency]]]:
    """Earlier frequencies go first, so that few are open at once.

    After each step it yields the number of finished frequencies, and the open ones.
    """
    waiting = frequencies[::-1]
    active: list[Frequency] = []
    while waiting or active:
        for frequency in active:
            frequency.submit(workers)
        while waiting and workers.has_room:
            active.append(waiting.pop())
            active[-1].start(workers)
        workers.collect()
        active = [frequency for frequency in active if not frequency.is_done]
        yield len(frequencies) - len(waiting) - len(active), active
