"""The checkpoint of a Monte Carlo run: one JSON file, replaced atomically."""

from __future__ import annotations

import errno
import hashlib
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
from meanwave._sampling.packings import PackingLike, make_packing
from meanwave._sampling.schedule import Frequency, Goal, Planned

FORMAT, VERSION = "meanwave checkpoint", 1
SECONDS_BETWEEN_SAVES = 1.0
LARGEST_FILE = 2**30


def _digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def _read(path: Path) -> dict[str, Any]:
    try:
        stored = json.loads(path.read_bytes()) if path.stat().st_size <= LARGEST_FILE else None
    except (ValueError, RecursionError):
        stored = None
    if not isinstance(stored, dict) or stored.get("format") != FORMAT:
        raise ValueError(f"{path} is not a meanwave checkpoint, or is damaged; give another path")
    if stored.get("version") != VERSION:
        raise ValueError(
            f"{path} has checkpoint version {stored.get('version')}, and this release reads "
            f"{VERSION}; upgrade meanwave"
        )
    content: dict[str, Any] = stored.get("content", {})
    if stored.get("sha256") != _digest(content):
        raise ValueError(f"the checkpoint {path} is damaged; delete it to start again")
    return content


def _packing_identity(cylinder: Cylinder, packing: PackingLike) -> str:
    """A function is known by what it draws."""
    if isinstance(packing, str):
        return packing
    drawer = make_packing(cylinder, packing)
    draws = [drawer.draw(0, index).positions / cylinder.radius for index in range(4)]
    return "custom " + _digest([draw.round(7).tolist() for draw in draws])[:12]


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
        if differences := codec.differences(content["problem"], self._problem):
            raise ValueError(
                f"the checkpoint {self._path} belongs to a different problem: {differences}. "
                "Give another path, or delete it to start again"
            )
        self.planned = [
            entry and Planned(_core.Run(codec.decode(entry["state"])), entry["rtol"], entry["atol"])
            for entry in content["runs"]
        ]
        done = max((planned.run.solves for planned in self.planned if planned), default=0)
        if 0 < goal.samples < done:
            raise ValueError(
                f"the checkpoint {self._path} already holds {done} samples, more than "
                f"samples={goal.samples}; ask for at least as many, or give another path"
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
            "sha256": _digest(content),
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
