"""A warning, at its start, that a job will take hours. A slip of units is the usual cause.

Formulas give a first forecast, which is good to a factor of about five. Jobs that they miss are
caught by the rate at which their progress rises.
"""

from __future__ import annotations

import math
import time
from typing import NamedTuple

import numpy as np

from meanwave import _core
from meanwave._base.calls import current_job, thread_count
from meanwave._base.checks import Reals
from meanwave._base.notices import LongJobWarning, warn

LONG_SECONDS = 3600
# Progress is watched for this long before its rate is believed.
WATCHED_SECONDS = 4.0
# A forecast looks at no more frequencies than this.
SAMPLED_FREQUENCIES = 12
FITTED_COSTS = _core.Costs()


class Workload(NamedTuple):
    """What a job's time rests on. Its methods give seconds on one core, for all frequencies."""

    omega: Reals
    ka: float
    """The ka of the largest particle, at the highest frequency."""
    extent: float = 0.0
    """The specimen's radius or thickness, over that particle's radius. It is 0 in bulk."""
    particles: float | None = None
    mean_radius: float = 1.0
    """Over the largest."""
    wave_types: int = 1

    def theory_seconds(
        self, model: str = "effective-wave", costs: _core.Costs = FITTED_COSTS
    ) -> float:
        """Particles that are too large are refused at once, and so take no time."""
        ka, n = self._sampled_ka(), self.extent if math.isfinite(self.extent) else 0
        seconds = costs.root_start + costs.root_cube * ka**3
        if model == "boundary-layer":
            seconds = seconds + n**2 * (costs.layer_area + costs.layer_waves * ka**2)
        elif model not in ("effective-wave", "monopole"):
            seconds = seconds + n**2 * (costs.loops_area + costs.loops_waves * ka**2)
            seconds = seconds + costs.loops_orders * n * ka**3
        return float(np.mean(seconds * (ka <= _core.LARGEST_KA))) * self.omega.size

    def solve_seconds(self, order: int | None, modes: int = 0) -> float:
        """For one exact solve at each frequency. One that is too large to start takes none."""
        if not self.particles:
            return 0.0
        seconds = []
        for ka in self._sampled_ka().clip(None, 2 * _core.LARGEST_KA).tolist():
            own = ka * self.mean_radius
            usual = math.ceil(own + 3 * own ** (1 / 3) + 1)
            size = self.particles, usual if order is None else order, modes, ka * self.extent
            seconds.append(_core.solve_seconds(*size, self.wave_types) * (ka <= _core.LARGEST_KA))
        return sum(seconds) / len(seconds) * self.omega.size

    def _sampled_ka(self) -> Reals:
        falling = np.sort(self.omega, axis=None)[::-1]
        return np.asarray(
            self.ka / falling[0] * falling[:: 1 + len(falling) // SAMPLED_FREQUENCIES]
        )

    def expect(self, seconds: float, executor: object = None) -> None:
        """Warns if so many seconds of one core are long. An executor's speed is not known."""
        _expect(seconds / thread_count() * (executor is None), self)

    def __str__(self) -> str:
        parts = [f"ka = {self.ka:.3g}"] * (self.ka > 0)
        parts += [f"{self.particles:,.0f} particles"] if self.particles else []
        parts += [f"a size of {self.extent:.4g} radii"] * (0 < self.extent < math.inf)
        return ", ".join(parts + [f"{self.omega.size} frequencies"] * (self.omega.size > 1))


def _in_words(seconds: float) -> str:
    hours = seconds / 3600
    count, unit = (hours, "hours") if hours < 48 else (hours / 24, "days")
    count, unit = (count / 365, "years") if hours > 2e4 else (count, unit)
    return f"{float(f'{count:.2g}'):g} {unit}"


def _expect(seconds: float, workload: Workload | None = None) -> None:
    """Warns if a job of so many seconds is long. `workload` also describes later forecasts."""
    job = current_job()
    job.size = workload or job.size
    if seconds > LONG_SECONDS and not job.has_warned:
        job.has_warned = True
        size = f", with {job.size}" if job.size else ""
        warn(
            f"this job may take about {_in_words(seconds)}{size}",
            LongJobWarning,
            "If that is not what you meant, "
            "stop it, and check the units of the frequencies, speeds and lengths",
            kind="long-job",
            size=seconds,
            at_once=True,
        )


class Pace:
    """Forecasts from the rate of progress, since the start or since the first progress.

    The faster rate is believed: a job may be slow to start, and its progress may fall back.
    """

    def __init__(self, total: float) -> None:
        self._total, self._start = total, time.monotonic()
        self._first: tuple[float, float] | None = None

    def note(self, done: float) -> None:
        if not done:
            return
        now = time.monotonic()
        then, done_then = self._first = self._first or (now, done)
        if now > then + WATCHED_SECONDS and done > done_then:
            rate = max(done / (now - self._start), (done - done_then) / (now - then))
            _expect((self._total - done) / rate)
