"""The checkpoint of a Monte Carlo run: one JSON file, replaced atomically."""

from __future__ import annotations

import errno
import json
import os
import time
from pathlib import Path
from typing import Any

from meanwave import _core
from meanwave._base import checks, codec
from meanwave._base.atomic import replacing
from meanwave._base.checks import Reals
from meanwave._base.notices import MeanwaveWarning, warn
from meanwave._cylinder.cylinder import Cylinder
from meanwave._sampling.packings import PackingLike, fingerprint, make_packing
from meanwave._sampling.schedule import Frequency, Goal, Planned

FORMAT, VERSION = "meanwave checkpoint", 2
SECONDS_BETWEEN_SAVES = 1.0
LARGEST_FILE = 2**30


class CheckpointError(ValueError):
    """The file is a checkpoint that this run cannot go on from."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"{cause}. Give another path, or delete it to start again")
        self.cause = cause


def _from_version_1(content: dict[str, Any]) -> dict[str, Any]:
    """It had no higher moments and no strata."""
    for entry in filter(None, content["runs"]):
        for *_, moments, pilot in entry["state"][0]:
            moments.append([])
            pilot.append([])
        entry["state"].append([[], 1, 1, 1])
    return content


def _read(path: Path) -> dict[str, Any]:
    try:
        stored = json.loads(path.read_bytes()) if path.stat().st_size <= LARGEST_FILE else None
    except (ValueError, RecursionError):
        stored = None
    if not isinstance(stored, dict) or stored.get("format") != FORMAT:
        raise ValueError(f"{path} is not a meanwave checkpoint, or is damaged; give another path")
    if stored.get("version") not in (1, VERSION):
        raise ValueError(
            f"{path} has checkpoint version {stored.get('version')}, and this release reads "
            f"up to {VERSION}; upgrade meanwave"
        )
    content: dict[str, Any] = stored.get("content", {})
    if stored.get("sha256") != codec.digest(content):
        raise CheckpointError(f"the checkpoint {path} is damaged")
    return _from_version_1(content) if stored["version"] == 1 else content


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
        cylinder: Cylinder,
        omega: Reals,
        packing: PackingLike,
        goal: Goal,
        seed: int | None,
    ) -> None:
        self.seed = checks.seed(seed)
        self.planned: list[Planned | None] = [None] * omega.size
        self._path = None if path is None else Path(path)
        self._next_save, self._has_warned = 0.0, False
        if self._path is None:
            return
        self._problem = {
            "cylinder": codec.encode(cylinder, omega),
            "omega": omega.ravel().tolist(),
            "modes": goal.modes,
            "order": goal.order,
            "packing": _packing_identity(cylinder, packing),
            "packing_draws": fingerprint(cylinder, packing),
            "estimator": "samples=" if goal.samples else "rtol=",
            "seed": self.seed,
        }
        if self._path.exists() and self._path.stat().st_size > 0:
            self._resume(_read(self._path), goal, takes_seed=seed is None)
        else:
            self._write(self.planned, tolerated=(errno.ENOSPC, errno.EDQUOT, errno.EFBIG))

    def _resume(self, content: dict[str, Any], goal: Goal, takes_seed: bool) -> None:
        if takes_seed:
            self.seed = self._problem["seed"] = content["problem"]["seed"]
        draws = self._problem["packing_draws"]
        stored = {"packing_draws": draws, **content["problem"]}
        if differences := codec.differences(stored, self._problem):
            raise CheckpointError(
                f"the checkpoint {self._path} belongs to a different problem: {differences}"
            )
        is_mixture = len(stored["cylinder"]["material"]["species"]) > 1
        if draws and is_mixture and "packing_draws" not in content["problem"]:
            warn(
                f"the checkpoint {self._path} is of version 1, which did not record the species "
                "that the packing gives; if they have changed, delete it",
                MeanwaveWarning,
            )
        self.planned = [
            entry and Planned(_core.Run(codec.decode(entry["state"])), entry["rtol"], entry["atol"])
            for entry in content["runs"]
        ]
        done = max((planned.run.solves for planned in self.planned if planned), default=0)
        if 0 < goal.samples < done:
            raise CheckpointError(
                f"the checkpoint {self._path} already holds {done} samples, more than "
                f"samples={goal.samples}"
            )

    def save_if_due(self, states: list[Frequency]) -> None:
        if time.monotonic() >= self._next_save:
            self.save(states)

    def save(self, states: list[Frequency]) -> None:
        started = time.monotonic()
        self._write([state.planned for state in states], tolerated=None)
        now = time.monotonic()
        self._next_save = now + max(SECONDS_BETWEEN_SAVES, 20 * (now - started))

    def _write(self, planned: list[Planned | None], tolerated: tuple[int, ...] | None) -> None:
        """A failed write leaves the last file whole, and the run goes on."""
        if self._path is None:
            return
        runs = [
            entry
            and {"state": codec.encode(entry.run.state()), "rtol": entry.rtol, "atol": entry.atol}
            for entry in planned
        ]
        content = {"problem": self._problem, "runs": runs}
        stored = {
            "format": FORMAT,
            "version": VERSION,
            "sha256": codec.digest(content),
            "content": content,
        }
        try:
            with replacing(self._path) as file:
                file.write(json.dumps(stored).encode())
        except OSError as error:
            if tolerated is not None and error.errno not in tolerated:
                raise
            if not self._has_warned:
                self._has_warned = True
                warn(
                    f"could not write the checkpoint {self._path} ({error.strerror}); any earlier "
                    "one is intact, and the run goes on and will try again",
                    MeanwaveWarning,
                )
