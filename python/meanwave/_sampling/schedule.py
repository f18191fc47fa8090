"""Runs Monte Carlo as independent tasks.

A batch of samples is a pure function of the seed, the level and its first index, and batches are
added in order. So the result does not depend on where, when or how often a task runs.
"""

from __future__ import annotations

import copy
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from meanwave import _core
from meanwave._base.workers import Workers
from meanwave._cylinder.cylinder import Cylinder
from meanwave._sampling.packings import PackingLike, make_ensemble, make_packing

# A batch takes about 10 ms. A task for another process holds this many, to repay its overhead.
BATCHES_A_REMOTE_TASK = 32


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


@dataclass
class Job:
    """What a worker needs for one frequency."""

    cylinder: Cylinder
    packing: PackingLike
    seed: int
    omega: float
    goal: Goal
    planned: Planned | None
    sampler: _core.Sampler | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "sampler": None}

    def _ensemble(self) -> _core.Ensemble:
        packing = make_packing(self.cylinder, self.packing)
        return make_ensemble(self.cylinder, packing, self.omega, self.seed)

    def plan(self, threads: int, copies: int) -> Planned:
        ensemble, goal, planned = self._ensemble(), self.goal, self.planned
        if planned is None:
            planned = Planned(ensemble.plan(goal.core(), threads=threads), goal.rtol, goal.atol)
        elif goal.rtol < planned.rtol or goal.atol < planned.atol:
            run = ensemble.tighten(planned.run, goal.core(), threads=threads)
            planned = Planned(run, goal.rtol, goal.atol)
        ensemble.require_room(
            order=planned.run.order, modes=goal.modes, copies=min(copies, goal.most_samples)
        )
        return planned

    def sample(self, level: int, starts: range) -> list[_core.Moments]:
        assert self.planned is not None
        if self.sampler is None:
            self.sampler = _core.Sampler(self._ensemble(), self.planned.run)
        return [
            self.sampler.sample(
                level=level, first=first, count=min(starts.step, starts.stop - first)
            )
            for first in starts
        ]


class Frequency:
    """The bookkeeping of one frequency: what has been handed out, and what has come back."""

    def __init__(self, job: Job) -> None:
        self._job, self._goal = job, job.goal.core()
        self.planned = job.planned
        self.is_done = False
        self._unsent: list[range] = []
        self._early: dict[tuple[int, int], _core.Moments] = {}

    @property
    def run(self) -> _core.Run:
        assert self.planned is not None
        return self.planned.run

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

    def start(self, workers: Workers, threads: int) -> None:
        workers.submit(self._begin, self._job.plan, threads, max(workers.local_threads, 1))

    def submit(self, workers: Workers) -> None:
        batches = 1 if workers.local_threads else BATCHES_A_REMOTE_TASK
        for level, unsent in enumerate(self._unsent):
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

    def _absorb(self, level: int, starts: range, batches: list[_core.Moments]) -> None:
        self._early.update({(level, first): b for first, b in zip(starts, batches, strict=True)})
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
    pilot_threads = max(workers.local_threads // len(frequencies), 1)
    waiting = frequencies[::-1]
    active: list[Frequency] = []
    while waiting or active:
        for frequency in active:
            frequency.submit(workers)
        while waiting and workers.has_room:
            active.append(waiting.pop())
            active[-1].start(workers, pilot_threads)
        workers.collect()
        active = [frequency for frequency in active if not frequency.is_done]
        report(len(frequencies) - len(waiting) - len(active), active)
