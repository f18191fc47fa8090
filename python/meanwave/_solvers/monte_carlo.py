"""The mean T-matrix by Monte Carlo."""

import os
import time

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._inputs import checks
from meanwave._inputs.cylinder import Cylinder
from meanwave._inputs.packings import PackingLike, make_packing, packing_name
from meanwave._notices import AccuracyWarning, warn
from meanwave._results.result import by_frequency, describe_frequencies
from meanwave._results.sampled import SampledTMatrix
from meanwave._results.scatterer import mirrored
from meanwave._solvers.checkpoint import Checkpoint
from meanwave._solvers.schedule import Frequency, Goal, Job, run_all
from meanwave._solvers.workers import ExecutorLike, open_workers, progress_bar

DEFAULT_RTOL = 0.01
DEFAULT_CAP = 10_000_000


def _goal(
    modes: int, order: int | None, samples: int | None, rtol: float | None, atol: float
) -> Goal:
    order, atol = checks.order(order), checks.real("atol", atol, at_least=0)
    if samples is not None:
        samples = checks.integer("samples", samples, 1, 10**15)
        if rtol is None and atol == 0:
            return Goal(modes, order, samples, 0, 0, samples)
    if rtol is None:
        rtol = 0 if atol else DEFAULT_RTOL
    rtol = checks.real("rtol", rtol, at_least=0) if atol else checks.positive("rtol", rtol)
    return Goal(modes, order, 0, rtol, atol, samples or DEFAULT_CAP)


def _warn_of_shortfalls(result: SampledTMatrix, goal: Goal) -> None:
    if not np.all(result.converged):
        warn(
            f"the cap of {goal.most_samples} samples was hit before rtol={goal.rtol:g} at "
            f"{describe_frequencies(result.omega[~result.converged])}; stderr is what was reached. "
            "Raise the cap with samples=, or give atol= for modes near zero",
            AccuracyWarning,
        )
    if result.truncation_error is not None:
        allowed = np.maximum(max(goal.rtol, 1e-8) * np.abs(result.values), goal.atol)
        excessive = (result.truncation_error > np.maximum(result.stderr, allowed)).any(axis=-1)
        if excessive.any():
            warn(
                "the truncation error exceeds the statistical one at "
                f"{describe_frequencies(result.omega[excessive])}; pass an order above "
                f"{result.order}",
                AccuracyWarning,
            )


def monte_carlo(
    cylinder: Cylinder,
    omega: ArrayLike,
    modes: int | None = None,
    samples: int | None = None,
    rtol: float | None = None,
    seed: int | None = None,
    order: int | None = None,
    packing: PackingLike = "window",
    threads: int | None = None,
    *,
    atol: float = 0.0,
    checkpoint: str | os.PathLike[str] | None = None,
    executor: ExecutorLike = None,
    progress: bool | str = False,
) -> SampledTMatrix:
    """The mean of the exact T-matrix over random configurations.

    `samples` alone gives the plain mean of that many configurations. With `rtol` (0.01 if neither
    is given), each frequency runs until stderr ≤ max(rtol·|mean|, atol) for every mode, and
    `samples` is a cap. `packing` is "window", "paper", "confined", "equilibrium" or a function
    (cylinder, rng) → positions. One seed gives one result, whatever `threads` and `executor` are.
    A `checkpoint` file lets the same call resume, or continue to a tighter tolerance.
    """
    make_packing(cylinder, packing)
    frequencies = checks.frequencies(omega)
    goal = _goal(cylinder._modes(modes, frequencies), order, samples, rtol, atol)
    store = Checkpoint(checkpoint, cylinder, frequencies, packing, goal, seed)
    states = [
        Frequency(Job(cylinder, packing, store.seed, frequency, goal, planned))
        for frequency, planned in zip(frequencies.ravel().tolist(), store.planned, strict=True)
    ]

    with open_workers(executor, threads) as workers, progress_bar(len(states), progress) as bar:
        next_report = 0.0

        def report(finished: int, active: list[Frequency]) -> None:
            nonlocal next_report
            if time.monotonic() > next_report or not active:
                next_report = time.monotonic() + 0.1
                bar.update(max(finished + sum(state.progress for state in active) - bar.n, 0))
                store.save_if_due(states)

        try:
            run_all(states, workers, report)
        finally:
            store.save(states)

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
        converged=by_frequency(frequencies, [s.run.meets(_core.Goal(*goal)) for s in states]),
        order_by_frequency=gathered("order"),
        seeds=(store.seed,),
        packing=packing_name(packing),
        rtol=None if goal.samples else goal.rtol,
        atol=goal.atol,
        requested_order=goal.order,
    )
    _warn_of_shortfalls(result, goal)
    return result
