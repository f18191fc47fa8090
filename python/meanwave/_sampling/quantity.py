"""What the sampler needs to know of a quantity."""

from __future__ import annotations

import abc
import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from meanwave import _core
from meanwave._base.calls import thread_count
from meanwave._base.checks import Reals
from meanwave._base.long_jobs import Workload
from meanwave._base.notices import AccuracyWarning, warn
from meanwave._sampling.goal import Goal

# A mean is near enough to normal after this many times the squared skewness (Cochran, 1977, asks
# for 25). Any handful of particles needs up to FEW_DRAWS, which is not worth a warning.
DRAWS_PER_SQUARED_SKEWNESS, FEW_DRAWS = 10, 50

# From a level, the index of a sample and a count, to the batch of those samples.
BatchSampler = Callable[[int, int, int], _core.Batch]


class Rarity(NamedTuple):
    """A rare, strong species, and how many draws a true error bar needs because of it."""

    draws: float
    species: int


class Planned(NamedTuple):
    """The run of one frequency, and the tolerances for which its levels were chosen."""

    run: _core.Run
    rtol: float = 0.0
    atol: float = 0.0
    rarity: Rarity | None = None


@dataclass(frozen=True, kw_only=True)
class Quantity(abc.ABC):
    """Each entry of `omega` gets a run of its own. Workers get a copy, so it must pickle."""

    omega: Reals
    seed: int = 0

    def seeded(self, seed: int) -> Self:
        return dataclasses.replace(self, seed=seed)

    @abc.abstractmethod
    def identity(self, goal: Goal) -> dict[str, Any]:
        """The problem as JSON values. A checkpoint resumes only if they are the same."""

    @abc.abstractmethod
    def workload(self) -> Workload:
        """Its `omega` holds each frequency at which a sample is solved."""

    @abc.abstractmethod
    def plan(self, omega: float, goal: Goal, earlier: Planned | None) -> Planned:
        """A new run, or that of a checkpoint made ready for this goal."""

    @abc.abstractmethod
    def sampler(self, omega: float, run: _core.Run) -> BatchSampler: ...

    def steering(self, omega: float) -> Callable[[_core.Run, _core.Goal], bool]:
        """What sets a run's targets after each round, and says whether there is more to do."""
        return _core.Run.next_round

    def warn_if_seldom_drawn(self, runs: list[tuple[Rarity, int]]) -> None:
        """Each run is given as its rarity and how many configurations it drew."""
        if short := [rarity for rarity, draws in runs if draws < rarity.draws]:
            draws, species = max(short)
            warn(
                f"species {species} scatters strongly but is rare, so the error bars need "
                f"{draws:,.0f} samples to be true",
                AccuracyWarning,
                kind="rare-species",
                size=draws,
            )


class CoreQuantity(Quantity):
    """One that the core plans and measures: see cpp/meanwave/sampling/quantity.hpp."""

    @abc.abstractmethod
    def at(self, omega: float) -> _core.Quantity: ...

    def plan(self, omega: float, goal: Goal, earlier: Planned | None) -> Planned:
        core, planned = self.at(omega), earlier
        if planned is None:
            planned = Planned(core.plan(goal.core(), threads=thread_count()), goal.rtol, goal.atol)
        elif goal.rtol < planned.rtol or goal.atol < planned.atol:
            run = core.tighten(planned.run, goal.core(), threads=thread_count())
            planned = Planned(run, goal.rtol, goal.atol)
        squared_skew, species = core.skew(planned.run)
        draws = DRAWS_PER_SQUARED_SKEWNESS * squared_skew
        return planned._replace(rarity=Rarity(draws, species) if draws > FEW_DRAWS else None)

    def sampler(self, omega: float, run: _core.Run) -> BatchSampler:
        core = self.at(omega)
        core.require_room(run)
        return _core.Sampler(core, run).sample
