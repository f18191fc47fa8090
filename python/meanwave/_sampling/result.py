"""What every sampled result records, and the merging of independent ones."""

from __future__ import annotations

import abc
import dataclasses
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any, ClassVar, Self, TypeVar

import numpy as np

from meanwave._base import codec
from meanwave._base.checks import Reals
from meanwave._base.frequency_table import FrequencyTable
from meanwave._base.notices import MeanwaveWarning, warn
from meanwave._base.result import Result


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SampledResult(Result):
    seeds: tuple[int, ...]
    packing: str
    packing_draws: str = ""

    _inputs: ClassVar[tuple[str, ...]]
    """The attributes that must be the same in runs that merge, besides the packing."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "seed" in state:  # formats 1 and 2 had one seed, or None
            seed = (state := dict(state)).pop("seed")
            state["seeds"] = () if seed is None else (seed,)
        super().__setstate__(state)

    @property
    def seed(self) -> int | None:
        """The seed that repeats this result, or None if no one seed does, as after a merge."""
        return self.seeds[0] if len(self.seeds) == 1 else None

    @abc.abstractmethod
    def _pooled(self, runs: Sequence[Self]) -> dict[str, Any]:
        """The fields of these runs together, where they differ from this one's."""

    def _warn_of_doubts(self) -> None:
        """Warns of the doubts that merging can cause."""


Sampled = TypeVar("Sampled", bound=SampledResult)


def _input_of(run: SampledResult, name: str, omega: Reals) -> dict[str, Any]:
    """A file holds a function of ω as a table, so both are known by their values at omega."""

    def resample(_: str, value: Any) -> Any:
        is_table = isinstance(value, FrequencyTable)
        return codec.encode(codec.tabulated(value, omega)) if is_table else None

    value = getattr(run, name)
    plain = value.tolist() if isinstance(value, np.ndarray | np.generic) else value
    return {name: codec.encode(plain, omega, resample)}


def _require_mergeable(runs: Sequence[SampledResult]) -> None:
    first, shared = runs[0], reduce(np.intersect1d, (np.ravel(run.omega) for run in runs))
    if len(kinds := sorted({type(run).__name__ for run in runs})) > 1:
        raise TypeError(f"only results of one kind merge, got {' and '.join(kinds)}")
    for name in (*first._inputs, "packing"):
        expected = _input_of(first, name, shared)
        for run in runs[1:]:
            if differences := codec.differences(expected, _input_of(run, name, shared)):
                raise ValueError(f"only runs of one problem merge, but {differences}")
    seeds = [seed for run in runs for seed in run.seeds]
    if len(set(seeds)) < len(seeds):
        raise ValueError(f"runs with the same seed are not independent, got seeds {seeds}")
    draws = {run.packing_draws for run in runs}
    if len(draws - {""}) > 1:
        raise ValueError(
            "only runs of one problem merge, but their packing functions draw differently"
        )
    if "" in draws and len(runs) > 1 and str(first.packing).startswith("custom"):
        warn(
            "a run does not record what its packing function draws, so only the function's name "
            "was compared",
            MeanwaveWarning,
            kind="unknown-packing",
        )


def merge(*results: Sampled | Iterable[Sampled]) -> Sampled:
    """Independent Monte Carlo runs of one problem, as one result.

    Plain runs are pooled exactly. Runs to a tolerance are weighted by that tolerance. The
    truncation error does not average away, so many runs need an `order` that suits their sum.

    Args:
        results: Results with different seeds, or lists of them. All come from one of
            `monte_carlo`, `sample_t_matrices`, `sample_field`, `sample_slab`,
            `sampled_wavenumber` and a sampled `signal`.

    Returns:
        A result of the same kind.

    Example:
        >>> material = mw.Material(mw.Species(mw.Hard(1.0), volume_fraction=0.05))
        >>> cylinder = mw.Cylinder(material, radius=10.0)
        >>> runs = [mw.monte_carlo(cylinder, 0.5, 1, 200, seed=n, order=4) for n in (1, 2)]
        >>> print(mw.merge(*runs).samples)
        400
    """
    runs = [run for entry in results for run in (entry if isinstance(entry, Iterable) else [entry])]
    if not runs:
        raise ValueError("merge needs at least one result, got none")
    for run in runs:
        if not isinstance(run, SampledResult):
            raise TypeError(f"each result must be sampled, as a SampledTMatrix is, got {run!r:.80}")
    _require_mergeable(runs)
    merged = dataclasses.replace(
        runs[0],
        seeds=tuple(seed for run in runs for seed in run.seeds),
        packing_draws=max(run.packing_draws for run in runs),
        **runs[0]._pooled(runs),
    )
    merged._warn_of_doubts()
    return merged
