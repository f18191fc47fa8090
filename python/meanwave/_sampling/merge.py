"""Independent runs as one."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from meanwave._base import checks, codec
from meanwave._sampling.sampled import SampledTMatrix


def _require_mergeable(runs: list[SampledTMatrix]) -> None:
    def problem(run: SampledTMatrix) -> dict[str, Any]:
        return {
            "cylinder": codec.encode(run.cylinder, run.omega),
            "omega": np.asarray(run.omega).tolist(),
            "modes": run.modes,
            "order": run.requested_order,
            "packing": run.packing,
        }

    for run in runs[1:]:
        if differences := codec.differences(problem(runs[0]), problem(run)):
            raise ValueError(f"only runs of one problem merge, but {differences}")
    seeds = [seed for run in runs for seed in run.seeds]
    if len(set(seeds)) < len(seeds):
        raise ValueError(f"runs with the same seed are not independent, got seeds {seeds}")


def merge(*results: SampledTMatrix | Iterable[SampledTMatrix]) -> SampledTMatrix:
    """Independent Monte Carlo runs of one problem, as one result.

    Plain runs are pooled exactly. Runs to a tolerance are weighted by their precision.

    Args:
        results: Results of `monte_carlo` with different seeds, or lists of them.

    Returns:
        A SampledTMatrix of the same shape.
    """
    runs = [
        checks.instance("each result", run, SampledTMatrix)
        for entry in results
        for run in (entry if isinstance(entry, Iterable) else [entry])
    ]
    if not runs:
        raise ValueError("merge needs at least one result, got none")
    _require_mergeable(runs)

    def stacked(name: str) -> NDArray[Any]:
        return np.array([getattr(run, name) for run in runs])

    counts, values = stacked("samples")[..., None], stacked("values")
    tolerances = [run.rtol for run in runs if run.rtol is not None]
    is_plain = not tolerances and all(run.seeds for run in runs)
    errors = np.maximum(stacked("stderr"), 1e-300)
    weights = counts if is_plain else (np.minimum(errors.min(axis=0), 1e300) / errors) ** 2
    weights = weights / weights.sum(axis=0)
    mean = (weights * values).sum(axis=0)

    def combined(name: str, gaps: NDArray[Any]) -> Any:
        own = np.where(counts > 1, stacked(name), 0)
        if not is_plain:
            return np.sqrt(((weights * own) ** 2).sum(axis=0))
        squares = (counts * ((counts - 1) * own**2 + np.abs(gaps) ** 2)).sum(axis=0)
        total = counts.sum(axis=0)
        return np.where(total > 1, np.sqrt(squares / total / np.maximum(total - 1, 1)), np.inf)

    def is_known(name: str) -> bool:
        return all(getattr(run, name) is not None for run in runs)

    stderr = combined("stderr", values - mean)
    rtol, atol = min(tolerances, default=None), min(run.atol for run in runs)
    converged = stacked("converged").all(axis=0)
    if rtol is not None:
        converged = (stderr <= np.maximum(rtol * np.abs(mean), atol)).all(axis=-1)
    return dataclasses.replace(
        runs[0],
        values=mean,
        stderr=stderr,
        stderr_of_real=combined("stderr_of_real", (values - mean).real),
        truncation_error=(
            (weights * stacked("truncation_error")).sum(axis=0)
            if is_known("truncation_error")
            else None
        ),
        order_by_frequency=(
            stacked("order_by_frequency").min(axis=0) if is_known("order_by_frequency") else None
        ),
        samples=stacked("samples").sum(axis=0),
        converged=np.asarray(converged),
        seeds=tuple(seed for run in runs for seed in run.seeds),
        rtol=rtol,
        atol=atol,
    )
