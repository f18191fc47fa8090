"""A waveform from a response H at frequencies that are chosen for it.

    u(t) = Re ∫ S(ω) H(ω) exp(-iωt) dω / π

The pulse's band is cut into panels. On each, H less its usual delay is interpolated through nested
Chebyshev nodes, none of which lies on an edge, and the integral of that interpolant is taken to
rounding. No even grid of frequencies is summed, so nothing repeats in time. A resonance shows in
its panel's last coefficients as strongly as it rings, and the panel is refined and then halved.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from meanwave._base.checks import Complexes, Reals
from meanwave._sources.pulse import Pulse, spectrum_sizes

FIRST_PANELS, FIRST_NODES, MOST_NODES = 4, 15, 127
MOST_FREQUENCIES = 6000
# Each end of the band leaves out this share of the tolerance.
BAND_SHARE = 0.05
# A Gauss rule of 16 points integrates so many radians to rounding.
GAUSS_PHASE, MOST_GAUSS_PANELS = 10, 100_000

# H as (frequency, receiver).
Response = Callable[[Reals], Complexes]


class Waveform(NamedTuple):
    values: Reals
    """As (receiver, time)."""
    omega: Reals
    error: float
    """Over the peak."""


def _angles(count: int) -> Reals:
    return np.pi * np.arange(1, count + 1) / (count + 1)


def _oscillations(omega: Reals, times: Reals) -> Complexes:
    """exp(-iωt) as (frequency, time). For even times, a product of two small tables is quicker."""
    even, step = np.linspace(times[0], times[-1], len(times), retstep=True)
    side = int(np.sqrt(len(times))) + 1
    if len(times) < 2 or np.abs(times - even).max() * omega.max() > 1e-10:
        return np.asarray(np.exp(-1j * np.outer(omega, times)))
    coarse, fine = (
        np.exp(-1j * np.outer(omega, t)) for t in (times[::side], step * np.arange(side))
    )
    return np.asarray(coarse[:, :, None] * fine[:, None]).reshape(len(omega), -1)[:, : len(times)]


@dataclass(frozen=True)
class Panel:
    low: float
    high: float
    values: Complexes
    """H at the nodes, without its delay, as (node, receiver)."""

    def nodes(self, count: int) -> Reals:
        return np.asarray(self.low + (self.high - self.low) * np.sin(_angles(count) / 2) ** 2)

    @cached_property
    def coefficients(self) -> Complexes:
        """Of the sine series of H sin θ."""
        angles = _angles(count := len(self.values))
        transform = np.sin(np.outer(np.arange(1, count + 1), angles)) * np.sin(angles)
        return np.asarray(2 / (count + 1) * transform @ self.values)

    @cached_property
    def tail(self) -> float:
        return float(np.abs(self.coefficients[-max(len(self.values) // 8, 3) :]).max())

    def interpolated(self, omega: Reals) -> Complexes:
        angles = 2 * np.arcsin(np.sqrt((omega - self.low) / (self.high - self.low)))[:, None]
        waves = np.sin(angles * np.arange(1, len(self.values) + 1)) / np.sin(angles)
        return np.asarray(waves @ self.coefficients)


class Synthesis:
    def __init__(self, response: Response, pulse: Pulse, times: Reals, tolerance: float) -> None:
        self._response, self._pulse, self._times, self._tolerance = (
            response,
            pulse,
            times,
            tolerance,
        )
        self._grid, self._sizes = spectrum_sizes(pulse)
        self._area = np.cumsum(self._sizes) * self._grid[1]
        self._used: list[Reals] = []

    def run(self) -> Waveform:
        shares = self._area / self._area[-1]
        cut = BAND_SHARE * self._tolerance
        low, high = np.interp([cut, 1 - cut], shares, self._grid)
        self._delays = self._usual_delays(np.interp([0.25, 0.5, 0.75], shares, self._grid))
        edges = np.linspace(0 if low < high / 50 else low, high, FIRST_PANELS + 1).tolist()
        empty = np.zeros((0, len(self._delays)), complex)
        panels = self._refined([Panel(a, b, empty) for a, b in pairwise(edges)])
        while True:
            errors = np.array([panel.tail * self._weight(panel) for panel in panels])
            errors /= self._peak(panels) or 1
            error = float(np.linalg.norm(errors))
            if error <= self._tolerance or sum(map(len, self._used)) > MOST_FREQUENCIES:
                break
            is_rough = errors >= max(self._tolerance / np.sqrt(len(panels)), errors.max() / 30)
            rough = [panel for panel, flag in zip(panels, is_rough, strict=True) if flag]
            panels = [panel for panel, flag in zip(panels, is_rough, strict=True) if not flag]
            panels += self._refined(rough)
        return Waveform(
            np.sum(list(map(self._integral, panels)), axis=0),
            np.unique(np.concatenate(self._used)),
            error,
        )

    def _evaluate(self, omega: Reals) -> Complexes:
        self._used.append(omega)
        return self._response(omega)

    def _usual_delays(self, omega: Reals) -> Reals:
        """Each receiver's group delay, weighted by power. Any would do, but this saves nodes."""
        latest = np.abs(self._times[:, None] - self._pulse.times[[0, -1]]).max()
        step = min(0.3 / latest, 0.01 * omega[0])
        lower, upper = np.split(self._evaluate(np.concatenate([omega, omega + step])), 2)
        return np.asarray(np.angle(np.sum(upper * lower.conj(), axis=0)) / step)

    def _refined(self, panels: list[Panel]) -> list[Panel]:
        """Their new nodes are solved together, so that threads have enough to do."""
        parts = []
        for panel in panels:
            middle, empty = (panel.low + panel.high) / 2, panel.values[:0]
            halves = [Panel(panel.low, middle, empty), Panel(middle, panel.high, empty)]
            parts += halves if len(panel.values) == MOST_NODES else [panel]
        counts = [2 * len(part.values) + 1 if len(part.values) else FIRST_NODES for part in parts]
        wanted = [
            part.nodes(n)[:: 2 if len(part.values) else 1]
            for part, n in zip(parts, counts, strict=True)
        ]
        omega = np.concatenate(wanted)
        found = self._evaluate(omega) * np.exp(-1j * np.outer(omega, self._delays))
        refined = []
        for part, new in zip(
            parts, np.split(found, np.cumsum(list(map(len, wanted)))[:-1]), strict=True
        ):
            values = np.insert(new, np.arange(1, len(part.values) + 1), part.values, axis=0)
            refined.append(Panel(part.low, part.high, values))
        return refined

    def _weight(self, panel: Panel) -> float:
        """∫ |S| dω/π over it."""
        return float(np.diff(np.interp([panel.low, panel.high], self._grid, self._area))[0] / np.pi)

    def _peak(self, panels: list[Panel]) -> float:
        """That of the strongest receiver, if its energy came in the shape of the pulse."""
        received, sent = np.zeros(len(self._delays)), 0.0
        for panel in panels:
            count = len(panel.values)
            widths = (panel.high - panel.low) * np.sin(_angles(count)) / (count + 1)
            powers = widths * np.interp(panel.nodes(count), self._grid, self._sizes) ** 2
            received, sent = received + powers @ np.abs(panel.values) ** 2, sent + powers.sum()
        return float(np.sqrt(received.max() / sent) * np.abs(self._pulse.values).max())

    def _integral(self, panel: Panel) -> Reals:
        arrivals = np.add.outer(
            [self._delays.min(), self._delays.max()], self._pulse.times[[0, -1]]
        )
        longest = max(self._times.max() - arrivals.min(), arrivals.max() - self._times.min())
        phase = (panel.high - panel.low) * longest + 4 * len(panel.values)
        if phase > GAUSS_PHASE * MOST_GAUSS_PANELS:
            raise ValueError(
                f"the times reach {longest:.3g} from when the pulse arrives, which is "
                f"{longest * panel.high / (2 * np.pi):.2g} periods; check their unit"
            )
        # The interpolant turns evenly in θ, so the rule is laid in θ too.
        pieces = int(np.pi / 2 * phase / GAUSS_PHASE) + 1
        nodes, weights = np.polynomial.legendre.leggauss(16)
        total = np.zeros((len(self._delays), len(self._times)))
        for chunk in np.array_split(np.arange(pieces), pieces // 32 + 1):
            angles = np.pi / pieces * np.add.outer(chunk, (nodes + 1) / 2).ravel()
            omega = panel.low + (panel.high - panel.low) * np.sin(angles / 2) ** 2
            widths = (
                (panel.high - panel.low)
                / (4 * pieces)
                * np.sin(angles)
                * np.tile(weights, len(chunk))
            )
            spectrum = panel.interpolated(omega) * np.exp(1j * np.outer(omega, self._delays))
            spectrum *= (widths * self._pulse.spectrum(omega))[:, None]
            total += (spectrum.T @ _oscillations(omega, self._times)).real
        return total
