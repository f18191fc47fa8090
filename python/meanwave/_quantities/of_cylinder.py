"""What the quantities of a filled cylinder share."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

from meanwave import _core
from meanwave._base import codec
from meanwave._base.long_jobs import Workload
from meanwave._base.notices import AccuracyWarning, warn
from meanwave._base.remedies import Given, to_raise, to_set
from meanwave._cylinder.cylinder import Cylinder, core_wall, local_material, mean_counts
from meanwave._materials.material import core_particles, workload_of
from meanwave._packings.packings import PackingLike, fingerprint, make_packing, packing_name
from meanwave._particles.host import core_host
from meanwave._sampling.goal import Goal
from meanwave._sampling.quantity import CoreQuantity, Rarity
from meanwave._sampling.result import SampledResult


@dataclass(frozen=True, kw_only=True)
class CylinderQuantity(CoreQuantity):
    cylinder: Cylinder
    packing: PackingLike
    """What `chosen_packing` gives."""

    def ensemble(self, omega: float) -> _core.Ensemble:
        material = local_material(self.cylinder)
        return _core.Ensemble(
            core_host(material.host, omega),
            core_particles(material, omega),
            make_packing(self.cylinder, self.packing),
            self.seed,
            core_wall(self.cylinder, omega),
        )

    def workload(self) -> Workload:
        cylinder = self.cylinder
        return workload_of(cylinder.material, self.omega, cylinder.radius, cylinder.mean_count)

    def identity(self, goal: Goal) -> dict[str, Any]:
        return {
            "cylinder": codec.encode(self.cylinder, self.omega),
            "omega": self.omega.ravel().tolist(),
            "modes": goal.modes,
            "packing": self._packing_identity(),
            "packing_draws": fingerprint(self.cylinder, self.packing),
            "order": goal.order,
        }

    def result_fields(self, goal: Goal, given: Cylinder) -> dict[str, Any]:
        """`given` is the user's cylinder, which for SH waves is not the one that was solved."""
        return {
            "cylinder": given,
            "omega": self.omega,
            "seeds": (self.seed,),
            "packing": packing_name(self.packing),
            "packing_draws": fingerprint(self.cylinder, self.packing),
            "requested_order": goal.order,
        }

    def warn_if_seldom_drawn(self, runs: list[tuple[Rarity, int]]) -> None:
        is_rounded = self.packing in ("paper", "confined")  # they hold whole numbers of particles
        short = [rarity for rarity, draws in runs if is_rounded or draws < rarity.draws]
        if not short or callable(self.packing):
            return
        draws, species = max(short)
        count = mean_counts(self.cylinder)[species]
        start = f"species {species} scatters strongly but has a mean count of only {count:.2g}"
        if not is_rounded:
            warn(
                f"{start}, so the error bars need {draws:,.0f} samples to be true",
                AccuracyWarning,
                to_set(
                    "With",
                    "rtol",
                    after=" and no earlier checkpoint, sampling seeks such species out",
                ),
                to_raise("raise", "samples"),
                kind="rare-species",
                subject=species,
                size=draws,
            )
        elif count < 0.5:
            warn(
                [f"{start}, which ", Given("packing", self.packing), " rounds to none"],
                AccuracyWarning,
                to_set("use", "packing", "window"),
                kind="species-rounded-away",
                subject=species,
            )

    def _packing_identity(self) -> str:
        """Checkpoints of version 1 knew a function by its positions alone."""
        if isinstance(self.packing, str):
            return self.packing
        drawer = make_packing(self.cylinder, self.packing)
        draws = [drawer.draw(0, index).positions / self.cylinder.radius for index in range(4)]
        return "custom " + codec.digest([draw.round(7).tolist() for draw in draws])[:12]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PlainSampled(SampledResult):
    """A result of a given number of samples of a cylinder, at one frequency and one order."""

    cylinder: Cylinder
    order: int
    requested_order: int | None

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Formats 1 and 2 do not say whether the order was asked for, so it counts as asked for.
        super().__setstate__({"requested_order": state["order"], **state})

    def _pooled(self, runs: Sequence[Self]) -> dict[str, Any]:
        return {"order": min(run.order for run in runs)}
