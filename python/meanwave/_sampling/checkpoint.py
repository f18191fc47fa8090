"""A checkpoint: one JSON file with a problem and its runs, which is replaced atomically."""

from __future__ import annotations

import errno
import json
import os
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from meanwave._base import checks, codec
from meanwave._base.atomic import replacing
from meanwave._base.notices import MeanwaveWarning, warn
from meanwave._sampling.old_checkpoints import MIGRATIONS

Location: TypeAlias = str | os.PathLike[str] | None

FORMAT, VERSION = "meanwave checkpoint", 4
# A file is rewritten at this mean rate, but within the least and the most seconds.
BYTES_PER_SECOND, LEAST_GAP, LONGEST_GAP = 10_000, 1.0, 60.0
# Writing takes at most this share of the time, however large the file is.
WRITING_SHARE = 0.05


class CheckpointError(ValueError):
    """The file is a checkpoint that this run cannot go on from."""

    def __init__(self, cause: str) -> None:
        super().__init__(cause)
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.cause}. Give another path, or delete it to start again"


def _read(path: Path) -> dict[str, Any]:
    with path.open("rb") as file:
        start = file.read(4096)  # so that some other large file is refused unread
        try:
            stored = json.loads(start + file.read()) if start.lstrip()[:1] == b"{" else None
        except (ValueError, RecursionError):
            stored = None
    if not isinstance(stored, dict) or stored.get("format") != FORMAT:
        raise ValueError(f"{path} is not a meanwave checkpoint, or is damaged; give another path")
    if stored.get("version") not in range(1, VERSION + 1):
        raise ValueError(
            f"{path} has checkpoint version {stored.get('version')}, and this release reads "
            f"up to {VERSION}; upgrade meanwave"
        )
    content: dict[str, Any] = stored.get("content", {})
    if stored.get("sha256") != codec.digest(content):
        raise CheckpointError(f"the checkpoint {path} is damaged")
    for migrate in MIGRATIONS[int(stored["version"]) - 1 :]:
        migrate(content)
    return content


def stored_problem(path: Location) -> dict[str, Any]:
    """What a checkpoint describes. It is empty if there is none yet."""
    is_stored = path is not None and Path(path).is_file() and Path(path).stat().st_size > 0
    return dict(_read(Path(path))["problem"]) if path and is_stored else {}


class Checkpoint:
    """`runs` holds what was stored for each frequency, or None. It works without a path too."""

    def __init__(
        self,
        path: Location,
        describe_problem: Callable[[], dict[str, Any]],
        seed: int | None,
        frequencies: int,
    ) -> None:
        self.seed = checks.seed(seed)
        self.runs: list[Any] = [None] * frequencies
        self.path = None if path is None else Path(path)
        self._next_save, self._has_warned, self._written = 0.0, False, ""
        if self.path is None:
            return
        self._problem: dict[str, Any] = describe_problem() | {"seed": self.seed}
        if self.path.exists() and self.path.stat().st_size > 0:
            self._resume(_read(self.path), takes_seed=seed is None)
        else:
            self._write(self.runs, tolerated=(errno.ENOSPC, errno.EDQUOT, errno.EFBIG))

    @property
    def is_due(self) -> bool:
        return time.monotonic() >= self._next_save

    def write(self, runs: Iterable[Any]) -> None:
        started = time.monotonic()
        gap = np.clip(self._write(runs, tolerated=None) / BYTES_PER_SECOND, LEAST_GAP, LONGEST_GAP)
        now = time.monotonic()
        self._next_save = now + max(gap, (now - started) / WRITING_SHARE)

    def _resume(self, content: dict[str, Any], takes_seed: bool) -> None:
        stored, problem = content["problem"], self._problem
        if takes_seed:
            self.seed = problem["seed"] = stored["seed"]
        is_of_version_1 = "packing_draws" not in stored
        stored.setdefault("packing_draws", problem["packing_draws"])
        if differences := codec.differences(stored, problem):
            raise CheckpointError(
                f"the checkpoint {self.path} belongs to a different problem: {differences}"
            )
        is_doubtful = is_of_version_1 and problem["packing"].startswith("custom")
        if is_doubtful and len(problem["cylinder"]["material"]["species"]) > 1:
            warn(
                f"the checkpoint {self.path} is of version 1, which did not record the species "
                "that the packing gives",
                MeanwaveWarning,
                "if they have changed, delete it",
                kind="checkpoint-species",
            )
        self.runs = content["runs"]

    def _write(self, runs: Iterable[Any], tolerated: tuple[int, ...] | None) -> int:
        """Returns the size. A failed write leaves the last file whole, and the run goes on."""
        if self.path is None:
            return 0
        content = {"problem": self._problem, "runs": list(runs)}
        digest = codec.digest(content)
        text = json.dumps(
            {"format": FORMAT, "version": VERSION, "sha256": digest, "content": content}
        )
        try:
            if digest != self._written:
                with replacing(self.path) as file:
                    file.write(text.encode())
            self._written = digest
        except OSError as error:
            if tolerated is not None and error.errno not in tolerated:
                raise
            if not self._has_warned:
                self._has_warned = True
                warn(
                    f"could not write the checkpoint {self.path} ({error.strerror}); any earlier "
                    "one is intact, and the run goes on and will try again",
                    MeanwaveWarning,
                    kind="checkpoint-unwritten",
                )
        return len(text)
