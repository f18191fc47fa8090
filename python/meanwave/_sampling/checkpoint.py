"""The checkpoint of a Monte Carlo run: its problem, and the state of each frequency."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import Any

from meanwave import _core
from meanwave._base import codec
from meanwave._base.checks import Reals
from meanwave._base.notices import MeanwaveWarning, warn
from meanwave._cylinder.cylinder import Cylinder
from meanwave._sampling.checkpoint_file import CheckpointError, CheckpointFile
from meanwave._sampling.packings import PackingLike, fingerprint, make_packing
from meanwave._sampling.schedule import Frequency, Goal, Planned


def _packing_identity(cylinder: Cylinder, packing: PackingLike) -> str:
    """Version 1 knew a function by its positions alone."""
    if isinstance(packing, str):
        return packing
    drawer = make_packing(cylinder, packing)
    draws = [drawer.draw(0, index).positions / cylinder.radius for index in range(4)]
    return "custom " + codec.digest([draw.round(7).tolist() for draw in draws])[:12]


class Checkpoint:
    """Holds the seed and the runs to start from. Without a path it stores nothing."""

    def __init__(
        self,
        path: str | os.PathLike[str] | None,
        problem: Callable[[], dict[str, Any]],
        frequencies: int,
        goal: Goal,
        seed: int | None,
    ) -> None:
        def describe() -> dict[str, Any]:
            estimator = "samples=" if goal.samples else "rtol="
            return problem() | {"order": goal.order, "estimator": estimator}

        self.file = CheckpointFile(path, describe, seed, frequencies)
        self.planned: list[Planned | None] = [
            entry and Planned(_core.Run(codec.decode(entry["state"])), entry["rtol"], entry["atol"])
            for entry in self.file.runs
        ]
        done = max((planned.run.solves for planned in self.planned if planned), default=0)
        if 0 < goal.samples < done:
            raise CheckpointError(
                f"the checkpoint {path} already holds {done} samples, more than "
                f"samples={goal.samples}"
            )

    def save(self, states: list[Frequency]) -> None:
        self.file.write(
            entry
            and {"state": codec.encode(entry.run.state()), "rtol": entry.rtol, "atol": entry.atol}
            for entry in (state.planned for state in states)
        )


def cylinder_checkpoint(
    path: str | os.PathLike[str] | None,
    cylinder: Cylinder,
    omega: Reals,
    packing: PackingLike,
    goal: Goal,
    seed: int | None,
) -> Checkpoint:
    def problem() -> dict[str, Any]:
        return {
            "cylinder": codec.encode(cylinder, omega),
            "omega": omega.ravel().tolist(),
            "modes": goal.modes,
            "packing": _packing_identity(cylinder, packing),
            "packing_draws": fingerprint(cylinder, packing),
        }

    store = Checkpoint(path, problem, omega.size, goal, seed)
    if store.file.is_of_version_1 and callable(packing) and len(cylinder.material.species) > 1:
        warn(
            f"the checkpoint {path} is of version 1, which did not record the species that "
            "the packing gives; if they have changed, delete it",
            MeanwaveWarning,
        )
    return store
