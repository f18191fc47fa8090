"""The mean T-matrix by Monte Carlo."""

from __future__ import annotations

import os
import time
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike, NDArray

from meanwave import _core
from meanwave._base import checks
from meanwave._base.checks import Reals
from meanwave._base.notices import AccuracyWarning, warn
from meanwave._base.progress import progress_bar
from meanwave._base.result import by_frequency
from meanwave._base.units import describe_frequencies
from meanwave._base.workers import ExecutorLike, open_workers
from meanwave._cylinder.cylinder import Cylinder, checked_modes
from meanwave._sampling.checkpoint import Checkpoint, cylinder_checkpoint
from meanwave._sampling.packings import (
    UNNAMED,
    PackingLike,
    chosen_packing,
    fingerprint,
    make_ensemble,
    make_packing,
    packing_name,
)
from meanwave._sampling.rarity import warn_if_seldom_drawn
from meanwave._sampling.sampled import SampledTMatrix, warn_if_truncated
from meanwave._sampling.schedule import Frequency, Goal, Job, run_all
from meanwave._scattering.scatterer import mirrored

DEFAULT_RTOL = 0.01
DEFAULT_CAP = 10_000_000


def checked_goal(
    modes: int, order: int | None, samples: int | None, rtol: float | None, atol: float
) -> Goal:
    order, atol = checks.order(order), checks.real("atol", atol, at_least=0)
    if samples is not None:
        samples = checks.integer("samples", samples, 1, 10**15)
        if rtol is None and atol == 0:
            return Goal(modes, order, samples=samples, rtol=0, atol=0, most_samples=samples)
    if rtol is None:
        rtol = 0 if atol else DEFAULT_RTOL
    rtol = checks.real("rtol", rtol, at_least=0) if atol else checks.positive("rtol", rtol)
    return Goal(modes, order, samples=0, rtol=rtol, atol=atol, most_samples=samples or DEFAULT_CAP)


def warn_if_capped(omega: Reals, converged: NDArray[np.bool_], goal: Goal) -> None:
    if not np.all(converged):
        warn(
            f"the cap of {goal.most_samples} samples was hit before rtol={goal.rtol:g} at "
            f"{describe_frequencies(omega[~converged])}; stderr is what was reached. "
            "Raise the cap with samples=, or give atol= for values near zero",
            AccuracyWarning,
        )


def run_frequencies(
    ensemble_at: Callable[[float], _core.Ensemble | _core.SlabEnsemble],
    frequencies: Reals,
    goal: Goal,
    store: Checkpoint,
    executor: ExecutorLike,
    threads: int | None,
    progress: bool | str,
) -> list[Frequency]:
    states = [
        Frequency(Job(partial(ensemble_at, frequency), goal, planned))
        for frequency, planned in zip(frequencies.ravel().tolist(), store.planned, strict=True)
    ]

    with open_workers(executor, threads) as workers, progress_bar(len(states), progress) as advance:
        next_report = 0.0

        def report(finished: int, active: list[Frequency]) -> None:
            nonlocal next_report
            if time.monotonic() > next_report or not active:
                next_report = time.monotonic() + 0.1
                if advance:
                    advance(finished + sum(state.progress for state in active))
                if store.file.is_due:
                    store.save(states)

        try:
            run_all(states, workers, report)
        finally:
            store.save(states)
    return states


def _ensemble_at(
    cylinder: Cylinder, packing: PackingLike, seed: int, omega: float
) -> _core.Ensemble:
    return make_ensemble(cylinder, make_packing(cylinder, packing), omega, seed)


def monte_carlo(
    cylinder: Cylinder,
    omega: ArrayLike,
    modes: int | None = None,
    samples: int | None = None,
    rtol: float | None = None,
    seed: int | None = None,
    order: int | None = None,
    packing: PackingLike = UNNAMED,
    threads: int | None = None,
    *,
    atol: float = 0.0,
    checkpoint: str | os.PathLike[str] | None = None,
    executor: ExecutorLike = None,
    progress: bool | str = False,
) -> SampledTMatrix:
    """The mean of the exact T-matrix over random configurations.

    Args:
        cylinder: The filled cylinder.
        omega: Angular frequencies, in radians per time, of any shape.
        modes: The highest mode about the origin. None takes every mode that scatters.
        samples: Alone, it gives the plain mean of that many configurations. With a tolerance it
            is a cap.
        rtol: Each frequency runs until stderr ≤ max(rtol·|mean|, atol) for every mode. It is 0.01
            if no goal is given.
        seed: One seed gives one result, whatever `threads` and `executor` are. None picks one.
        order: The highest multipole of each particle. None chooses a converged one.
        packing: "material", which has the material's own correlation, "window", "paper",
            "confined", "equilibrium", or a function (cylinder, rng) that gives positions, or
            (positions, species indices).
        threads: How many to use. None is every core.
        atol: An absolute tolerance on Tₙ, for modes near zero.
        checkpoint: A file from which the same call resumes, or goes on to a tighter tolerance.
        executor: A concurrent.futures.Executor or a Dask Client, to use in place of threads.
        progress: True, or a title, shows a progress bar.

    Returns:
        A SampledTMatrix, whose values have shape (*omega.shape, 2·modes + 1).
    """
    packing = chosen_packing(cylinder, packing)
    make_packing(cylinder, packing)
    frequencies = checks.frequencies(omega)
    goal = checked_goal(checked_modes(cylinder, modes, frequencies), order, samples, rtol, atol)
    store = cylinder_checkpoint(checkpoint, cylinder, frequencies, packing, goal, seed)
    ensemble_at = partial(_ensemble_at, cylinder, packing, store.file.seed)
    states = run_frequencies(ensemble_at, frequencies, goal, store, executor, threads, progress)

    def gathered(name: str) -> np.ndarray:
        return by_frequency(frequencies, [getattr(state.run, name) for state in states])

    result = SampledTMatrix(
        cylinder=cylinder,
        omega=frequencies,
        values=mirrored(gathered("mean")),
        stderr=mirrored(gathered("standard_error")),
        stderr_of_real=mirrored(gathered("real_standard_error")),
        truncation_error=mirrored(gathered("truncation")) if goal.order is None else None,
        samples=gathered("solves"),
        converged=by_frequency(frequencies, [s.run.meets(goal.core()) for s in states]),
        order_by_frequency=gathered("order"),
        seeds=(store.file.seed,),
        packing=packing_name(packing),
        packing_draws=fingerprint(cylinder, packing),
        rtol=None if goal.samples else goal.rtol,
        atol=goal.atol,
        requested_order=goal.order,
    )
    warn_if_capped(result.omega, result.converged, goal)
    warn_if_truncated(result, max(goal.rtol, 1e-8), goal.atol)
    warn_if_seldom_drawn(cylinder, packing, [(state.rarity, state.run.draws) for state in states])
    return result
