"""A source's dependence on time."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._base import checks
from meanwave._base.checks import Complexes, Reals
from meanwave._base.value import Value

# Steps may differ by this share, as rounded exports do.
TOLERATED_JITTER = 0.05
# The top fifth of the frequencies that the samples can hold must be below this share of the peak.
COARSE_BAND, COARSE_SHARE = 0.8, 0.03
# A Gaussian pulse is kept for so many deviations each way, in time and in frequency.
DEVIATIONS = 6.5


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Pulse(Value):
    """A real waveform s(t), by which `PlaneWave()` becomes s(t - x/c).

    It is the band-limited curve through its samples, and zero beyond them. A recorded pulse may be
    noisy: `signal` leaves out the frequencies above its band, where there is only noise.

    Attributes:
        times: Evenly spaced, of shape (N,).
        values: s at each.
    """

    times: Reals
    values: Reals

    def __init__(self, times: ArrayLike, values: ArrayLike) -> None:
        instants, samples = even_samples(times, values, fewest=4)
        if not samples.any():
            raise ValueError("values must not all be zero")
        self._set(times=instants, values=samples)
        sizes = core_pulse(self).spectrum_sizes()
        share = sizes[int(COARSE_BAND * len(sizes)) :].max() / sizes.max()
        if share > COARSE_SHARE and core_pulse(self).noise_onset() is None:
            raise ValueError(
                f"the pulse is sampled too coarsely: near half the sampling rate its spectrum is "
                f"still {share:.0%} of its peak. Sample it more finely, and start and end it at 0"
            )

    @classmethod
    def gaussian(cls, omega: float, bandwidth: float = 0.5, delay: float | None = None) -> Self:
        """sin(omega (t - delay)) under a Gaussian envelope of height 1.

        Args:
            omega: The centre frequency, in radians per time.
            bandwidth: The width of its spectrum at half height (-6 dB), over omega.
            delay: The time of the envelope's peak. None makes it start at 0.
        """
        omega = checks.positive("omega", omega)
        spread = omega * checks.real("bandwidth", bandwidth, 1e-3) / math.sqrt(8 * math.log(2))
        half = DEVIATIONS / spread
        steps = math.ceil(2 * half * (omega + DEVIATIONS * spread) / math.pi)
        t = np.linspace(-half, half, 2 * steps + 1)
        middle = half if delay is None else checks.real("delay", delay)
        return cls(middle + t, np.sin(omega * t) * np.exp(-((spread * t) ** 2) / 2))

    def spectrum(self, omega: ArrayLike) -> Complexes:
        """∫ s(t) exp(iωt) dt.

        Args:
            omega: Angular frequencies, in radians per time, of any shape.

        Returns:
            Complex values in the shape of omega. They are 0 beyond half the sampling rate.
        """
        frequencies = checks.reals("omega", omega)
        return core_pulse(self).spectrum(frequencies).reshape(frequencies.shape)[()]

    def __repr__(self) -> str:
        return f"<Pulse of {len(self.times)} samples from {self.times[0]:g} to {self.times[-1]:g}>"


def core_pulse(pulse: Pulse) -> _core.Pulse:
    return _core.Pulse(pulse.times[0], step_of(pulse.times), pulse.values)


def even_samples(times: ArrayLike, values: ArrayLike, fewest: int) -> tuple[Reals, Reals]:
    instants, samples = checks.reals("times", times), checks.reals("values", values)
    if instants.ndim != 1 or instants.shape != samples.shape or len(instants) < fewest:
        raise ValueError(
            f"times and values must be lists of one length, at least {fewest}, got shapes "
            f"{instants.shape} and {samples.shape}"
        )
    steps = np.diff(instants)
    if not np.all(np.abs(steps - steps.mean()) < TOLERATED_JITTER * steps.mean()):
        raise ValueError(
            f"times must rise evenly, got steps from {steps.min():g} to {steps.max():g}"
        )
    return instants, samples


def step_of(times: Reals) -> float:
    return float(times[-1] - times[0]) / (len(times) - 1)


def strong_frequencies(pulse: Pulse) -> Reals:
    """The peak of the spectrum, and the ends of the band where it has half that height."""
    sizes = core_pulse(pulse).spectrum_sizes()
    strong = np.flatnonzero(sizes[1:] >= sizes[1:].max() / 2)
    bins = 1 + np.unique([strong[0], sizes[1:].argmax(), strong[-1]])
    return np.asarray(math.pi / step_of(pulse.times) * bins / (len(sizes) - 1))


def peak_frequency(pulse: Pulse) -> float:
    sizes = core_pulse(pulse).spectrum_sizes()
    return math.pi / step_of(pulse.times) * float(1 + sizes[1:].argmax()) / (len(sizes) - 1)
