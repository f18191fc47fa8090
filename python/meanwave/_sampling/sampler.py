"""Samples any quantity to its goal, on any workers, with a checkpoint and a progress bar."""

from __future__ import annotations

import time
from typing import Any, NamedTuple, TypeVar

from meanwave import _core
from meanwave._base.progress import progress_bar
from meanwave._base.workers import ExecutorLike, open_workers
from meanwave._sampling.checkpoint import Checkpoint, CheckpointError, Location
from meanwave._sampling.goal import SOLVES_FOR_A_TOLERANCE, Goal, least_seconds
from meanwave._sampling.packed_state import packed, unpacked
from meanwave._sampling.quantity import Planned, Quantity
from meanwave._sampling.schedule import Frequency, run_all

SECONDS_BETWEEN_REPORTS = 0.1

Q = TypeVar("Q", bound=Quantity)


class How(NamedTuple):
    """The arguments that every sampling call takes."""

    seed: int | None
    threads: int | None
    executor: ExecutorLike
    checkpoint: Location
    progress: bool | str


def _stored(planned: Planned | None) -> dict[str, Any] | None:
    if planned is None:
        return None
    return {"state": packed(planned.run.state()), "rtol": planned.rtol, "atol": planned.atol}


def _resumed(store: Checkpoint, goal: Goal) -> list[Planned | None]:
    runs = [
        entry and Planned(_core.Run(unpacked(entry["state"])), entry["rtol"], entry["atol"])
        for entry in store.runs
    ]
    done = max((planned.run.solves for planned in runs if planned), default=0)
    if 0 < goal.samples < done:
        raise CheckpointError(
            f"the checkpoint {store.path} already holds {done} samples, more than "
            f"samples={goal.samples}"
        )
    return runs


def sample(quantity: Q, goal: Goal, how: How) -> tuple[Q, list[_core.Run]]:
    """The quantity with the seed that was used, and the finished run of each frequency."""
    frequencies = quantity.omega.ravel().tolist()
    store = Checkpoint(how.checkpoint, lambda: quantity.identity(goal), how.seed, len(frequencies))
    seeded = quantity.seeded(store.seed)
    states = [
        Frequency(seeded, omega, goal, planned)
        for omega, planned in zip(frequencies, _resumed(store, goal), strict=True)
    ]

    work = quantity.workload()
    unstarted = sum(state.planned is None for state in states) / len(states)

    def forecast(samples: int) -> None:
        work.expect(unstarted * least_seconds(work, goal.order, samples), how.executor)

    def save() -> None:
        store.write(_stored(state.planned) for state in states)

    with (
        open_workers(how.executor, how.threads) as workers,
        progress_bar(
            len(states), how.progress, lambda: sum(s.head_start for s in states)
        ) as advance,
    ):
        next_report, is_planned = 0.0, False
        forecast(min(goal.samples, SOLVES_FOR_A_TOLERANCE))
        try:
            for finished, active in run_all(states, workers):
                if not is_planned and (is_planned := states[0].planned is not None):
                    forecast(goal.samples)  # only now, since a plan may refuse so many samples
                if time.monotonic() > next_report or not active:
                    next_report = time.monotonic() + SECONDS_BETWEEN_REPORTS
                    advance(finished + sum(state.progress for state in active))
                    if store.is_due:
                        save()
        finally:
            save()
    plans = [state.planned for state in states if state.planned]
    seeded.warn_if_seldom_drawn([(plan.rarity, plan.run.draws) for plan in plans if plan.rarity])
    return seeded, [plan.run for plan in plans]
