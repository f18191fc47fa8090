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
    """How many samples a checkpoint holds. Up to version 3, its state had no names."""
    if not path.exists():
        return 0
    stored = json.loads(path.read_text())
    states = [entry["state"] for entry in stored["content"]["runs"] if entry]
    if stored["version"] < 4:
        return sum(level[4][0] for state in states for level in state[0])
    return sum(level["moments"]["count"] for state in states for level in state["levels"])
