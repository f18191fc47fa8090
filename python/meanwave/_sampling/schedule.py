"""Runs Monte Carlo as independent tasks.

A batch of samples is a pure function of the seed, the level and its first index, and batches are
added in order. So the result does not depend on where, when or how often a task runs.
"""

from __future__ import annotations

import copy
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from meanwave import _core
from meanwave._base.workers import Capacity, Workers
from meanwave._sampling.rarity import Rarity, rarity_of

# A task for another process holds batches for this long, to repay its overhead.
REMOTE_TASK_SECONDS = 0.3


class Goal(NamedTuple):
    """The fields of _core.Goal. `samples` is zero unless sampling is plain."""

    modes: int
    order: int | None
    samples: int
    rtol: float
    atol: float
    most_samples: int

    def core(self) -> _core.Goal:
        return _core.Goal(**self._asdict())


class Planned(NamedTuple):
    run: _core.Run
    rtol: float
    atol: float
    rarity: Rarity | None = None


class Batches(NamedTuple):
    moments: list[_core.Moments]
    seconds: float


@dataclass
class Job:
    """What a worker needs for one frequency."""

    make_ensemble: Callable[[], _core.Ensemble | _core.SlabEnsemble]
    goal: Goal
    planned: Planned | None
    sampler: _core.Sampler | _core.SlabSampler | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "sampler": None}

    def plan(self, threads: int, pilots: Capacity, samplers: Capacity) -> Planned:
        ensemble, goal, planned = self.make_ensemble(), self.goal, self.planned
        if planned is None:
            run = pilots.run(lambda: ensemble.plan(goal.core(), threads=threads))
            planned = Planned(run, goal.rtol, goal.atol)
        elif goal.rtol < planned.rtol or goal.atol < planned.atol:
            run = pilots.run(partial(ensemble.tighten, planned.run, goal.core(), threads=threads))
            planned = Planned(run, goal.rtol, goal.atol)
        samplers.run(ensemble.require_room, planned.run)
        return planned._replace(rarity=rarity_of(ensemble))

    def sample(self, level: int, starts: range) -> Batches:
        assert self.planned is not None
        if self.sampler is None:
            self.sampler = self.make_ensemble().sampler(self.planned.run)
        start = time.monotonic()
        moments = [
            self.sampler.sample(
                level=level, first=first, count=min(starts.step, starts.stop - first)
            )
            for first in starts
        ]
        return Batches(moments, time.monotonic() - start)


class Frequency:
    """The bookkeeping of one frequency: what has been handed out, and what has come back."""

    def __init__(self, job: Job) -> None:
        self._job, self._goal = job, job.goal.core()
        self.planned = job.planned
        self.is_done = False
        self._unsent: list[range] = []
        self._batches_a_task: dict[int, int] = {}
        self._early: dict[tuple[int, int], _core.Moments] = {}

    @property
    def run(self) -> _core.Run:
        assert self.planned is not None
        return self.planned.run

    @property
    def rarity(self) -> Rarity | None:
        return self.planned.rarity if self.planned else None

    @property
    def progress(self) -> float:
        goal = self._job.goal
        if self.is_done or self.planned is None:
            return float(self.is_done)
        if goal.samples:
            return self.run.solves / goal.samples
        wanted = np.maximum(goal.rtol * np.abs(self.run.mean), goal.atol)
        errors = np.maximum(self.run.standard_error, 1e-300)
        return float(np.minimum(wanted / errors, 1).min() ** 2)

    def start(self, workers: Workers, frequencies: int) -> None:
        capacity = workers.capacity
        threads = 1 if workers.is_borrowed else max(capacity.threads // frequencies, 1)
        pilots, samplers = map(capacity.at_most, (frequencies, self._job.goal.most_samples))
        workers.submit(self._begin, self._job.plan, threads, pilots, samplers)

    def submit(self, workers: Workers) -> None:
        for level, unsent in enumerate(self._unsent):
            batches = self._batches_a_task.get(level, 1) if workers.is_borrowed else 1
            while unsent and workers.has_room:
                middle = min(unsent.start + batches * unsent.step, unsent.stop)
                starts = range(unsent.start, middle, unsent.step)
                unsent = self._unsent[level] = range(middle, unsent.stop, unsent.step)
                workers.submit(
                    partial(self._absorb, level, starts), self._job.sample, level, starts
                )

    def _begin(self, planned: Planned) -> None:
        self._job.planned = planned
        self.planned = planned._replace(run=copy.copy(planned.run))
        self._next_round()

    def _absorb(self, level: int, starts: range, batches: Batches) -> None:
        # A batch is meant to take 10 ms, and a short last one must not suggest less.
        seconds = max(batches.seconds / len(starts), 0.005)
        self._batches_a_task[level] = max(int(REMOTE_TASK_SECONDS / seconds), 1)
        for first, moments in zip(starts, batches.moments, strict=True):
            self._early[level, first] = moments
        while (key := (level, self.run.levels[level].count)) in self._early:
            self.run.absorb(level, self._early.pop(key))
        if all(level.count >= level.target for level in self.run.levels):
            self._next_round()

    def _next_round(self) -> None:
        self.is_done = not self.run.next_round(self._goal)
        self._unsent = [
            range(level.count, level.target, level.batch_size) for level in self.run.levels
        ]
        if self.is_done:
            self._job.sampler = None


def run_all(
    frequencies: list[Frequency], workers: Workers, report: Callable[[int, list[Frequency]], None]
) -> None:
    """Earlier frequencies go first, so that few are open at once.

    `report` gets the number of finished frequencies and the open ones.
    """
    waiting = frequencies[::-1]
    active: list[Frequency] = []
    while waiting or active:
        for frequency in active:
            frequency.submit(workers)
        while waiting and workers.has_room:
            active.append(waiting.pop())
            active[-1].start(workers, len(frequencies))
        workers.collect()
        active = [frequency for frequency in active if not frequency.is_done]
        report(len(frequencies) - len(waiting) - len(active), active)
