"""Stopping a run at a chosen point, and seeing how far it got."""

import json
import math
from concurrent.futures import Executor, Future


class Stopping(Executor):
    """Runs each task at once and counts it. After so many tasks it acts as Ctrl-C."""

    _max_workers = 1

    def __init__(self, after=math.inf):
        self.tasks, self._after = 0, after

    def submit(self, task, /, *arguments):
        if self.tasks >= self._after:
            raise KeyboardInterrupt
        self.tasks += 1
        future = Future()
        future.set_result(task(*arguments))
        return future


def stored_samples(path):
    """How many samples the checkpoint of a mean T-matrix holds."""
    runs = json.loads(path.read_text())["content"]["runs"] if path.exists() else []
    return sum(level[4][0] for entry in runs if entry for level in entry["state"][0])
