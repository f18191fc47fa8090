"""The waveform of one specimen, and that of each sampled layout as a quantity."""

from __future__ import annotations

import dataclasses
import itertools
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np

from meanwave import _core
from meanwave._base import codec
from meanwave._base.calls import thread_count
from meanwave._base.checks import Complexes, Reals
from meanwave._base.long_jobs import Workload
from meanwave._base.workers import ExecutorLike, sweep
from meanwave._cluster.cluster import Cluster
from meanwave._packings.packings import PackingLike, packing_name
from meanwave._sampling.goal import Goal
from meanwave._sampling.quantity import BatchSampler, Planned, Quantity
from meanwave._slab.wave_curves import BandAccuracy
from meanwave._sources.pulse import Pulse, core_pulse, peak_frequency
from meanwave._specimens.specimen import FieldAt, FieldRequest, Filled

Pulses: TypeAlias = Pulse | tuple[Pulse, ...]
"""One for all the sources, or one for each."""

MOST_FREQUENCIES, BAND_STEPS = 6000, 200
# Below this share of the spectrum's peak, the tolerance of a solve rises as the spectrum falls.
WEAK_SHARE, MOST_LOOSENING, LOOSEST_TOLERANCE = 0.3, 30, 0.03


def each_pulse(pulse: Pulses) -> tuple[Pulse, ...]:
    return pulse if isinstance(pulse, tuple) else (pulse,)


def highest_peak(pulse: Pulses) -> float:
    return max(map(peak_frequency, each_pulse(pulse)))


def usual_frequencies(pulse: Pulses) -> Reals:
    """About as many as a waveform needs, over about its band, for a forecast of its time."""
    return highest_peak(pulse) * np.linspace(0.2, 1.8, 150)


class Waveform(NamedTuple):
    values: Reals
    """Of shape (receivers, times)."""
    omega: Reals
    error: float

    @classmethod
    def of_record(cls, record: dict[str, Reals], count: int) -> Self:
        """A sample of `count` values. Those from a checkpoint of version 3 end in padding."""
        return cls(record["values"][:count], record["omega"], record["error"].item())


class Recording(NamedTuple):
    """What is sent, and when and where it is read."""

    request: FieldRequest
    pulse: Pulses
    times: Reals

    def accuracy(self, lead: float) -> BandAccuracy:
        """What the waveform asks of each frequency. `lead` is how long before its own start the
        pulse may reach the specimen."""
        pulses = each_pulse(self.pulse)
        band = _core.Band(list(map(core_pulse, pulses)), self.request.tolerance)
        omega = np.linspace(band.low, band.high, BAND_STEPS + 1)[int(band.low == 0) :]
        sizes = np.asarray(band.size(omega))
        # An echo may grow as ω², and a lossy plate may pass only the lowest frequencies.
        shares = sizes / sizes.max() * (omega / omega[sizes.argmax()]) ** 2
        weights = np.clip(np.maximum.accumulate(shares[::-1])[::-1], self.request.tolerance, 1)
        duration = self.times.max() - min(pulse.times[0] for pulse in pulses)
        return BandAccuracy(omega, self.request.tolerance / weights, max(duration, 0) + lead)

    def of(
        self,
        field: FieldAt,
        executor: ExecutorLike = None,
        progress: bool | str = False,
    ) -> Waveform:
        rounds = itertools.count(1)
        pulses = each_pulse(self.pulse)
        heights = [float(abs(pulse.spectrum(peak_frequency(pulse)))) for pulse in pulses]

        def response(omega: Reals) -> Complexes:
            """How many rounds of refinement there will be is not known beforehand."""
            title = f"round {next(rounds)}, {len(omega)} frequencies"
            shown = type(progress)(f"{progress}, {title}") if isinstance(progress, str) else title
            found = sweep(
                partial(self._solve, field, heights), omega, executor, None, progress and shown
            )
            return np.reshape(found, (len(omega), -1))

        found = _core.synthesise(
            response,
            list(map(core_pulse, pulses)),
            self.times,
            tolerance=self.request.tolerance,
            most_frequencies=MOST_FREQUENCIES,
            threads=thread_count(),
        )
        return Waveform(*found)

    def _solve(self, field: FieldAt, heights: list[float], omega: float) -> Complexes:
        """Where every pulse is weak, an exact solve may be looser."""
        request = self.request
        pairs = zip(each_pulse(self.pulse), heights, strict=True)
        shares = (float(abs(pulse.spectrum(omega))) / height for pulse, height in pairs)
        share = 1 if request.model else max(shares)
        if share < WEAK_SHARE:
            factor = WEAK_SHARE / max(share, WEAK_SHARE / MOST_LOOSENING)
            loosest = max(request.tolerance, LOOSEST_TOLERANCE)
            request = request._replace(tolerance=min(factor * request.tolerance, loosest))
        return field(request, omega)


@dataclass(frozen=True, kw_only=True)
class LayoutWaveforms(Quantity):
    """Each layout chooses its own frequencies, so there is one run, at the pulse's peak."""

    specimen: Filled[Any]
    recording: Recording
    packing: PackingLike | list[Cluster]
    width: float | None
    samples: int

    def seeded(self, seed: int) -> Self:
        """A user's packing function need not pickle, so its layouts are drawn here."""
        if not callable(packing := self.packing):
            return super().seeded(seed)
        drawing = self.specimen.drawing(packing, self.width)
        layouts = [drawing.layout(seed, index) for index in range(self.samples)]
        return dataclasses.replace(self, seed=seed, packing=layouts)

    def workload(self) -> Workload:
        return self.specimen.workload(usual_frequencies(self.recording.pulse))

    def identity(self, goal: Goal) -> dict[str, Any]:
        assert not isinstance(self.packing, list)
        request, pulse, times = self.recording
        inputs = {"target": self.specimen.given, **request._asdict()}
        around = self.omega * np.array([0.9, 1, 1.1])  # where functions of ω are compared
        return {name: codec.encode(value, around) for name, value in inputs.items()} | {
            "estimator": "signal",
            "pulse": codec.digest(codec.encode(pulse)),
            "times": codec.digest(times.tolist()),
            "packing": packing_name(self.packing),
            "packing_draws": self.specimen.packing_draws(self.packing),
            "width": self.width,
        }

    def plan(self, omega: float, goal: Goal, earlier: Planned | None) -> Planned:
        return earlier or Planned(_core.keeping_samples(goal.samples))

    def sampler(self, omega: float, run: _core.Run) -> BatchSampler:
        def sample(level: int, index: int, count: int) -> _core.Batch:
            if isinstance(self.packing, list):
                layout = self.packing[index]
            else:
                layout = self.specimen.drawing(self.packing, self.width).layout(self.seed, index)
            field = self.specimen.layout_field(layout)
            return _core.Batch(self.recording.of(field)._asdict())

        return sample
