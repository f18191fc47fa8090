"""A checkpoint on disk: one JSON file, replaced atomically."""

from __future__ import annotations

import errno
import json
import os
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from meanwave._base import checks, codec
from meanwave._base.atomic import replacing
from meanwave._base.notices import MeanwaveWarning, warn

FORMAT, VERSION = "meanwave checkpoint", 2
SECONDS_BETWEEN_SAVES = 1.0
LARGEST_FILE = 2**30


class CheckpointError(ValueError):
    """The file is a checkpoint that this run cannot go on from."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"{cause}. Give another path, or delete it to start again")
        self.cause = cause


def _from_version_1(content: dict[str, Any]) -> dict[str, Any]:
    """It had no higher moments, no strata and only the dense solver."""
    for entry in filter(None, content["runs"]):
        for level in entry["state"][0]:
            level[4:] = [*level[4], []], [*level[5], []], 0.0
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


class CheckpointFile:
    """`runs` holds what was stored for each frequency, or None. It needs no path."""

    def __init__(
        self,
        path: str | os.PathLike[str] | None,
        describe_problem: Callable[[], dict[str, Any]],
        seed: int | None,
        frequencies: int,
    ) -> None:
        self.seed = checks.seed(seed)
        self.runs: list[Any] = [None] * frequencies
        self.is_of_version_1 = False
        self._path = None if path is None else Path(path)
        self._next_save, self._has_warned = 0.0, False
        if self._path is None:
            return
        self._problem = describe_problem() | {"seed": self.seed}
        if self._path.exists() and self._path.stat().st_size > 0:
            self._resume(_read(self._path), takes_seed=seed is None)
        else:
            self._write(self.runs, tolerated=(errno.ENOSPC, errno.EDQUOT, errno.EFBIG))

    @property
    def is_due(self) -> bool:
        return time.monotonic() >= self._next_save

    def write(self, runs: Iterable[Any]) -> None:
        started = time.monotonic()
        self._write(runs, tolerated=None)
        now = time.monotonic()
        self._next_save = now + max(SECONDS_BETWEEN_SAVES, 20 * (now - started))

    def _resume(self, content: dict[str, Any], takes_seed: bool) -> None:
        stored = content["problem"]
        if takes_seed:
            self.seed = self._problem["seed"] = stored["seed"]
        self.is_of_version_1 = "packing_draws" not in stored
        stored.setdefault("packing_draws", self._problem["packing_draws"])
        if differences := codec.differences(stored, self._problem):
            raise CheckpointError(
                f"the checkpoint {self._path} belongs to a different problem: {differences}"
            )
        self.runs = content["runs"]

    def _write(self, runs: Iterable[Any], tolerated: tuple[int, ...] | None) -> None:
        """A failed write leaves the last file whole, and the run goes on."""
        if self._path is None:
            return
        content = {"problem": self._problem, "runs": list(runs)}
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
