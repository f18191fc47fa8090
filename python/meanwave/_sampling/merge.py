"""Independent runs as one.

A run's own error bar is no fit weight: in a skewed distribution it rises and falls with the run's
mean, and the merged mean would lean towards the runs that saw the least.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from meanwave._base import checks, codec
from meanwave._base.checks import Complexes, Reals
from meanwave._base.notices import MeanwaveWarning, warn
from meanwave._sampling.sampled import SampledTMatrix, warn_if_truncated

# A run that ends this far above its tolerance was stopped by its cap, whatever it drew.
CAPPED_FROM = 2


def _imports(run: SampledTMatrix) -> tuple[str, ...]:
    """An imported result has no seed, and is known by its values."""
    return run.imports if run.seeds or run.imports else (codec.digest(codec.encode(run.values)),)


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
    imports = [digest for run in runs for digest in _imports(run)]
    if len(set(imports)) < len(imports):
        raise ValueError("an imported result is given twice, so the runs are not independent")
    draws = {run.packing_draws for run in runs}
    if len(draws - {""}) > 1:
        raise ValueError(
            "only runs of one problem merge, but their packing functions draw differently"
        )
    if "" in draws and len(runs) > 1 and runs[0].packing.startswith("custom"):
        warn(
            "a run does not record what its packing function draws, so only the function's name "
            "was compared",
            MeanwaveWarning,
        )


def _tolerance(run: SampledTMatrix, mean: Complexes) -> Reals:
    return np.asarray(np.maximum((run.rtol or 0) * np.abs(mean), run.atol))


def _weights(runs: list[SampledTMatrix]) -> Reals:
    """1/tolerance² among runs that aimed for one, and the sample count among the others.

    Only the share between those two groups rests on error bars, pooled over each group.
    """
    rough = np.mean([run.values for run in runs], axis=0)
    errors = np.array([run.stderr for run in runs])
    tolerances = np.array([_tolerance(run, rough) for run in runs])
    is_aimed = (errors <= CAPPED_FROM * tolerances).all(axis=-1, keepdims=True) & (tolerances > 0)
    unit = np.maximum(np.max(np.where(np.isfinite(errors), errors, 0), axis=0), 1e-300)
    members = np.array([np.full(rough.shape, len(run.seeds + _imports(run))) for run in runs])
    counts = np.array([run.samples for run in runs])[..., None]
    loosest = np.max(np.where(is_aimed, tolerances, 1e-300), axis=0)
    nominal = np.where(
        is_aimed, members * (loosest / np.where(is_aimed, tolerances, loosest)) ** 2, counts
    )

    weights = np.zeros(errors.shape)
    for group in is_aimed, ~is_aimed:
        known = group & np.isfinite(errors)
        spread = np.where(known, nominal * (errors / unit) ** 2, 0).sum(axis=0)
        precision = np.maximum(known.sum(axis=0), 1e-100) / np.maximum(spread, 1e-30)
        weights += np.where(group, nominal * precision, 0)
    return np.asarray(weights / weights.sum(axis=0))


def merge(*results: SampledTMatrix | Iterable[SampledTMatrix]) -> SampledTMatrix:
    """Independent Monte Carlo runs of one problem, as one result.

    Plain runs are pooled exactly. Runs to a tolerance are weighted by that tolerance. The
    truncation error does not average away, so many runs need an `order` that suits their sum.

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
    is_plain = all(run.rtol is None and not _imports(run) for run in runs)
    weights = counts / counts.sum(axis=0) if is_plain else _weights(runs)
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
    aimed = [run for run in runs if run.rtol is not None]
    converged = stacked("converged").all(axis=0)
    if aimed:
        tightest = np.min([_tolerance(run, mean) for run in aimed], axis=0)
        converged |= (stderr <= tightest).all(axis=-1)
    merged = dataclasses.replace(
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
        imports=tuple(digest for run in runs for digest in _imports(run)),
        packing_draws=max(run.packing_draws for run in runs),
        rtol=min((run.rtol for run in aimed if run.rtol), default=0.0 if aimed else None),
        atol=min((run.atol for run in aimed if run.atol), default=0.0),
    )
    warn_if_truncated(merged, rtol=1e-8, atol=0)
    return merged
