"""Speed and attenuation from two traces: through the host alone, and through a plate in it.

Their spectra's ratio is T = exp(i(k* − k)L), if the plate's faces reflect little. The delay between
the peaks is taken out before the phase is unwrapped, on a grid finer than any echo can turn it. The
whole turns that are left follow from the phase being zero at ω = 0.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from meanwave._base import checks, style
from meanwave._base.checks import Complexes, Reals
from meanwave._base.notices import AccuracyWarning, warn
from meanwave._base.record import variable
from meanwave._base.result import Result
from meanwave._base.units import DECIBELS_PER_NEPER
from meanwave._dispersion.speeds import Speeds
from meanwave._fitting.measured import MeasuredDispersion, MeasuredTransmission
from meanwave._particles.fluid import Fluid
from meanwave._sources.pulse import even_samples, step_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FEWEST_SAMPLES, PADDING = 32, 4
# A frequency is usable while noise moves ln T by less than the first, and the reference's spectrum
# is above the second share of its peak. It is kept down to the third.
WORST_NOISE, WEAKEST_USABLE, WEAKEST_KEPT = 0.15, 0.03, 0.01
# Shares of a trace's peak: where it arrives, what may be left at its ends, and its least noise.
ARRIVAL, QUIET_ENDS, LEAST_NOISE = 0.1, 0.02, 1e-7
USUAL_COUNT = 30


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class TraceDispersion(Speeds, Result):
    """Speed and attenuation from two traces. Arrays have one entry for each frequency.

    Attributes:
        wavenumber: k*, in radians per length. It takes what the faces reflect as attenuation.
        wavenumber_error: The standard deviation that noise gives each of its parts.
        usable: The band in which both traces stand clear of their noise.
        thickness, host: The plate's, and the fluid that it displaces.
        omega, label, versions: The angular frequencies, a title, and the software used.
    """

    wavenumber: Complexes = variable("omega")
    wavenumber_error: Reals = variable("omega")
    usable: NDArray[np.bool_] = variable("omega")
    thickness: float
    host: Fluid

    _main = "wavenumber"

    def as_dispersion(self, count: int = USUAL_COUNT) -> MeasuredDispersion:
        """The usable band, for `fit`, averaged down to at most `count` frequencies."""
        omega, k, error = self._averaged(count)
        return MeasuredDispersion(
            omega,
            phase_speed=omega / k.real,
            phase_speed_error=omega * error / k.real**2,
            attenuation=k.imag,
            attenuation_error=error,
        )

    def as_transmission(self, count: int = USUAL_COUNT) -> MeasuredTransmission:
        """The same, at `count` frequencies, as a Slab's transmission, which has the faces too."""
        omega, k, error = self._averaged(count)
        ratio = np.exp(1j * self.thickness * (k - self.host.wavenumber(omega)))
        return MeasuredTransmission(
            omega, transmission=ratio, transmission_error=np.abs(ratio) * self.thickness * error
        )

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws phase speed and attenuation, and shades the usable band. Returns the axes `ax`."""
        ax, second = style.speed_axes(ax, self.label, self.omega)
        band, lines = self.omega[self.usable], []
        for axes, values, name, line, colour in (
            (ax, self.phase_speed, "phase speed", "-", "black"),
            (second, self.attenuation_db, "attenuation", "--", style.ATTENUATION_COLOUR),
        ):
            lines += axes.plot(band, values[self.usable], line, color=colour, label=name)
            axes.set_ylim(axes.get_ylim())  # what lies outside the band may be wild
            axes.plot(self.omega, values, line, color=colour, alpha=0.3)
        shade = ax.axvspan(band[0], band[-1], color="0.92", zorder=0, label="usable")
        style.extend_legend(second, [*lines, shade])
        return ax

    def _averaged(self, count: int) -> tuple[Reals, Complexes, Reals]:
        omega, k = self.omega[self.usable], self.wavenumber[self.usable]
        weights = self.wavenumber_error[self.usable] ** -2
        count = min(checks.integer("count", count, 1), len(omega))
        starts = np.arange(count) * len(omega) // count
        total, of_omega, of_k = (np.add.reduceat(weights * x, starts) for x in (1, omega, k))
        return of_omega / total, of_k / total, total**-0.5

    def _summary(self) -> str:
        band = self.omega[self.usable]
        return f"usable from omega = {band[0]:.4g} to {band[-1]:.4g}"

    def _derived(self) -> dict[str, tuple[tuple[str, ...], Any]]:
        errors = {
            "phase_speed_error": self.phase_speed**2 / self.omega * self.wavenumber_error,
            "attenuation_error": self.wavenumber_error,
            "attenuation_db_error": DECIBELS_PER_NEPER * self.wavenumber_error,
        }
        return super()._derived() | {name: (("omega",), e) for name, e in errors.items()}


class Trace(NamedTuple):
    times: Reals
    values: Reals
    """Without their offset."""

    @classmethod
    def checked(cls, name: str, given: Any) -> Trace:
        pair = (given.times, given.values) if hasattr(given, "times") else given
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise TypeError(f"{name} must be (times, values), a Pulse or a Signal at one point")
        try:
            times, values = even_samples(pair[0], np.squeeze(pair[1]), FEWEST_SAMPLES)
        except ValueError as error:
            raise ValueError(f"in {name}, {error}") from None
        if np.ptp(values) == 0:
            raise ValueError(f"{name} is constant, and holds no pulse")
        return cls(times, values - values.mean())

    @property
    def peak(self) -> int:
        return int(np.abs(self.values).argmax())

    def spectrum(self, count: int) -> Complexes:
        """Σ s exp(iωt), with t from the peak."""
        turns = np.fft.rfftfreq(count) * self.peak
        return np.asarray(np.fft.rfft(self.values, count).conj() * np.exp(-2j * np.pi * turns))

    def noise(self, highest: float) -> float:
        """The deviation of white noise that is as strong below `highest`, in cycles a sample.

        It is taken from the top of the spectrum, unless what comes before the pulse shows more.
        """

        def powers(values: Reals) -> Reals:
            window = np.hanning(len(values))
            spectrum = np.fft.rfft(window * (values - values.mean()))
            return np.asarray(np.abs(spectrum) ** 2 / np.sum(window**2))

        sizes = np.abs(self.values)
        white = np.median(powers(self.values)[len(sizes) // 4 :]) / math.log(2)
        before = self.values[: np.argmax(sizes > ARRIVAL * sizes.max()) * 2 // 3]
        if len(before) * highest >= 4:
            early = powers(before)[1 : math.ceil(len(before) * highest)].mean()
            white = early if early > 3 * white else white
        return max(math.sqrt(white), LEAST_NOISE * sizes.max())

    def warn_if_cut(self, name: str, noise: float) -> None:
        ends = max(len(self.values) // 50, 2)
        left = max(self.values[:ends].std(), self.values[-ends:].std())
        if left > max(3 * noise, QUIET_ENDS * np.abs(self.values).max()):
            warn(
                f"{name} is cut off while it still rings, which ripples its spectrum by more than "
                "the errors say; record for longer, or taper its ends",
                AccuracyWarning,
            )


def _run_around(is_good: NDArray[np.bool_], centre: int) -> NDArray[np.bool_]:
    """The phase cannot be followed through a gap."""
    runs = np.cumsum(~is_good)
    return np.asarray(is_good & (runs == runs[centre]))


def _whole_turns(omega: Reals, phase: Reals, error: Reals) -> int:
    """What the phase is at ω = 0, by lines through the lower half of the band and through all."""
    scaled, intercepts = omega / omega[-1], []
    for end in max(len(omega) // 2, 2), len(omega):
        intercepts.append(np.polyfit(scaled[:end], phase[:end], 1, w=1 / error[:end])[1] / math.tau)
    turns = round(intercepts[0])
    if abs(intercepts[0] - turns) > 0.25 or abs(intercepts[1] - turns) > 0.5:
        warn(
            f"the phase points to {intercepts[0] - turns:+.2f} turns at zero frequency, or bends, "
            "so the speed may be off by a whole turn; check the polarity, or give a rough "
            "phase_speed=",
            AccuracyWarning,
        )
    return int(turns)


def dispersion_from_traces(
    reference: tuple[ArrayLike, ArrayLike],
    specimen: tuple[ArrayLike, ArrayLike],
    thickness: float,
    host: Fluid,
    *,
    phase_speed: float | None = None,
    noise: float | None = None,
) -> TraceDispersion:
    """A plate's speed and attenuation, from a pulse that was recorded without it and through it.

    Args:
        reference: (times, values) through the host alone, as `read_trace` gives; or a Signal.
        specimen: The mean wave with the plate in the path, with the same trigger, step and gain.
        thickness: The plate's.
        host: The fluid that the plate displaces.
        phase_speed: A rough one at the lowest usable frequency. It settles the phase's whole turns
            where the material is too dispersive for them to be found.
        noise: The standard deviation of a sample. None estimates it for each trace.

    Returns:
        A TraceDispersion, over the reference's band.
    """
    traces = {
        "reference": Trace.checked("reference", reference),
        "specimen": Trace.checked("specimen", specimen),
    }
    (first, second), thickness = traces.values(), checks.positive("thickness", thickness)
    checks.instance("host", host, Fluid)
    step, count = step_of(first.times), max(len(first.times), len(second.times))
    if abs(step_of(second.times) / step - 1) * count > 0.1:
        raise ValueError(
            f"the traces must have one step in time, got {step:.8g} and {step_of(second.times):.8g}"
        )
    cycles = np.fft.rfftfreq(PADDING * count)[PADDING:]
    spectra = [trace.spectrum(PADDING * count)[PADDING:] for trace in traces.values()]
    strength = np.abs(spectra[0]) / np.abs(spectra[0]).max()
    highest = cycles[_run_around(strength > WEAKEST_USABLE, int(strength.argmax()))][-1]
    variance = np.zeros(len(cycles))
    for (name, trace), spectrum in zip(traces.items(), spectra, strict=True):
        deviation = trace.noise(highest) if noise is None else checks.positive("noise", noise)
        trace.warn_if_cut(name, deviation)
        variance += len(trace.times) / 2 * (deviation / np.maximum(np.abs(spectrum), 1e-100)) ** 2
    error = np.sqrt(variance)
    is_clear = (error < WORST_NOISE) & (strength > WEAKEST_USABLE)
    usable = _run_around(is_clear, int(np.where(is_clear, error, np.inf).argmin()))
    if usable[::PADDING].sum() < 3:
        raise ValueError(
            "the traces share no band that stands clear of their noise; average more of them, use "
            "a thinner plate, or record for longer"
        )

    omega = math.tau * cycles / step
    delay = second.times[0] - first.times[0] + step * (second.peak - first.peak)
    phase = np.unwrap(np.angle(spectra[1] * spectra[0].conj())) + omega * delay
    if phase_speed is None:
        turns = _whole_turns(omega[usable], phase[usable], error[usable])
    else:
        lowest = omega[usable][0]
        shift = lowest / checks.positive("phase_speed", phase_speed) - host.wavenumber(lowest).real
        turns = round((phase[usable][0] - shift * thickness) / math.tau)
    sizes = np.log(np.maximum(np.abs(spectra), 1e-100))
    shift = (phase - math.tau * turns + 1j * (sizes[0] - sizes[1])) / thickness

    # Only the unpadded frequencies have independent noise.
    kept = _run_around(strength > WEAKEST_KEPT, int(usable.argmax()))
    kept &= np.arange(len(kept)) % PADDING == 0
    k = host.wavenumber(omega[kept]) + shift[kept]
    if (k.real[usable[kept]] <= 0).any():
        raise ValueError(
            "the specimen's pulse comes earlier than any speed allows; check that the traces are "
            "not swapped and share their trigger, and the units of time and thickness"
        )
    return TraceDispersion(
        omega=omega[kept],
        wavenumber=k,
        wavenumber_error=error[kept] / thickness,
        usable=usable[kept],
        thickness=thickness,
        host=host,
    )
