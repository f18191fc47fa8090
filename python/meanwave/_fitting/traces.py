"""Speed and attenuation from two traces: through the host alone, and through a plate in it.

The ratio of their spectra is (1 − r²) exp(i(k* − k)L), where r is what a face reflects. That of two
successive echoes from the back wall is r² exp(2ik*L).
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from meanwave import _core
from meanwave._base import checks, style
from meanwave._base.checks import Complexes, Reals
from meanwave._base.display import Table
from meanwave._base.notices import AccuracyWarning, located, tell, warn
from meanwave._base.record import variable
from meanwave._base.remedies import to_call, to_set
from meanwave._base.result import Result
from meanwave._base.style import Axes
from meanwave._base.units import DECIBELS_PER_NEPER, Shown, describe_frequencies
from meanwave._dispersion.speeds import Speeds, shown_wave
from meanwave._fitting import trace_faults
from meanwave._fitting.measured import MeasuredDispersion, MeasuredTransmission
from meanwave._fitting.thinning import Curve, thinned
from meanwave._particles.fluid import Fluid, properties_at
from meanwave._sources.pulse import even_samples, step_of

FEWEST_SAMPLES, USUAL_COUNT = 32, 30
NAMES = ("reference", "specimen")
# Steps that differ by a larger factor are in different units.
LARGEST_STEP_RATIO = 200

Span: TypeAlias = tuple[float, float]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class TraceDispersion(Speeds, Result):
    """Speed and attenuation from two traces. Arrays have one entry for each frequency.

    Attributes:
        wavenumber: k*, in radians per length. Without a `density`, it counts what is lost at the
            plate's faces as attenuation.
        wavenumber_error: The standard deviation that noise gives each of its parts. Where a gate
            makes neighbouring frequencies share their noise, it is widened to be right for a fit.
        usable: The band in which both traces stand clear of their noise.
        thickness, density, host: The plate's, and the fluid that it displaces.
        traces, gates: (times, values) and any (start, stop), of the reference and the specimen.
        is_pulse_echo: Whether two echoes of one trace were compared.
        keeps_echoes: Whether the plate's own echoes lie within the gate. None if none was seen.
        omega, label, versions: The angular frequencies, a title, and the software used.
    """

    wavenumber: Complexes = variable("omega")
    wavenumber_error: Reals = variable("omega")
    usable: NDArray[np.bool_] = variable("omega")
    thickness: float
    host: Fluid
    density: float | None = None
    traces: tuple[tuple[Reals, Reals], ...] = ()
    gates: tuple[Span | None, ...] = (None, None)
    is_pulse_echo: bool = False
    keeps_echoes: bool | None = None

    _main = "wavenumber"

    def as_dispersion(self, count: int = USUAL_COUNT) -> MeasuredDispersion:
        """The usable band, for `fit`, at no more than `count` frequencies.

        Without a `density` the attenuation holds the faces' loss too, and it warns if any is seen.
        """
        if self.keeps_echoes:
            warn(
                "the specimen's trace has a second arrival, the plate's own echo, which ripples "
                "the speed and attenuation",
                AccuracyWarning,
                to_set("leave it out with", "gate"),
                to_call("fit", "as_transmission()"),
                kind="plate-echo-kept",
            )
        omega, k, error = self._thinned(count)
        if self.density is None and not self.keeps_echoes:
            tell(*trace_faults.uncorrected_faces(k.imag, error))
        return MeasuredDispersion(
            omega,
            phase_speed=omega / k.real,
            phase_speed_error=omega * error / k.real**2,
            attenuation=k.imag,
            attenuation_error=error,
        )

    def as_transmission(self, count: int = USUAL_COUNT) -> MeasuredTransmission:
        """The same, at `count` frequencies, as a Slab's transmission, which has the faces too."""
        if self.is_pulse_echo:
            raise ValueError("two echoes give no transmission; fit their speed and attenuation")
        if self.keeps_echoes is False:
            warn(
                "the gate leaves out the plate's own echoes, which a slab's transmission includes",
                AccuracyWarning,
                "widen the gate",
                to_call("fit", "as_dispersion()"),
                kind="plate-echo-cut",
            )
        # |dT/dk*| = L|T|. With each datum's own noise in it, a fit would favour those that are low.
        band = self._band
        sizes = np.abs(self._transmission(band.x, band.y))
        sizes /= np.exp(
            _core.excess_over_neighbours(
                np.log(sizes).tolist(), (self.thickness * band.error).tolist()
            )
        )
        omega, k, error = self._thinned(count, self.thickness * sizes)
        return MeasuredTransmission(
            omega, transmission=self._transmission(omega, k), transmission_error=error
        )

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws phase speed and attenuation, and shades the usable band. Returns those axes.

        Args:
            ax: The Matplotlib axes to draw on. None makes a figure with the traces below them.
        """
        if ax is None and self.traces:
            return plot_with_traces(self, None)
        speed, attenuation = self._shown
        ax, second = style.speed_axes(ax, self.label, self.omega, speed, attenuation)
        band, lines = self.omega[self.usable], []
        for axes, values, name, line, colour in (
            (ax, speed.values, speed.name, "-", "black"),
            (second, attenuation.values, attenuation.name, "--", style.ATTENUATION_COLOUR),
        ):
            lines += axes.plot(band, values[self.usable], line, color=colour, label=name)
            axes.set_ylim(axes.get_ylim())  # what lies outside the band may be wild
            axes.plot(self.omega, values, line, color=colour, alpha=0.3)
        shade = ax.axvspan(band[0], band[-1], color="0.92", zorder=0, label="usable")
        style.extend_legend(second, [*lines, shade])
        return ax

    def plot_traces(self, ax: Axes | None = None) -> Axes:
        """Draws the traces and shades their gates, on `ax` or a new figure. Returns the axes."""
        if not self.traces:
            raise ValueError("this result was saved by a release that did not keep the traces")
        ax = style.axes(ax, self.label)
        names = ("first echo", "second echo") if self.is_pulse_echo else NAMES
        for index, colour in enumerate(("black", style.ATTENUATION_COLOUR)):
            (times, values), gate = self.traces[index], self.gates[index]
            if not (self.is_pulse_echo and index):
                label = None if self.is_pulse_echo else names[index]
                ax.plot(times, values, color=colour, lw=0.8, label=label)
            if gate is not None:
                span = np.clip(gate, times[0], times[-1])
                ax.axvspan(*span, color=colour, alpha=0.1, lw=0, label=f"gate, {names[index]}")
        style.label_scaled(ax.xaxis, "time", "s", times, self._is_si)
        ax.set_ylabel("signal, as recorded")
        style.add_legend(ax)
        return ax

    @property
    def _band(self) -> Curve:
        at = self.usable
        return Curve(self.omega[at], self.wavenumber[at], self.wavenumber_error[at])

    def _thinned(self, count: int, slope: Reals | float = 1.0) -> Curve:
        band = self._band
        round_trip = _round_trip(band.x, band.y, self.thickness)
        period = math.tau / round_trip if self.keeps_echoes else math.inf
        return thinned(band, checks.integer("count", count, 1), slope, period)

    def _transmission(self, omega: Reals, k: Complexes) -> Complexes:
        ratio: Complexes = np.exp(1j * self.thickness * (k - self.host.wavenumber(omega)))
        if self.density is not None:
            ratio *= 1 - _face_reflection(omega, k, self.density, self.host) ** 2
        return ratio

    @property
    def _shown(self) -> tuple[Shown, Shown]:
        errors = self._errors["phase_speed_error"], self._errors["attenuation_error"]
        return shown_wave(self.omega, self.wavenumber, *errors)

    def _table(self) -> Table:
        return Table([column.where(self.usable) for column in self._speed_columns()])

    def _summary(self) -> str:
        return f"usable at {describe_frequencies(self.omega[self.usable])}"

    @property
    def _errors(self) -> dict[str, Reals]:
        return {
            "phase_speed_error": self.phase_speed**2 / self.omega * self.wavenumber_error,
            "attenuation_error": self.wavenumber_error,
            "attenuation_db_error": DECIBELS_PER_NEPER * self.wavenumber_error,
        }

    def _derived(self) -> dict[str, tuple[tuple[str, ...], Any]]:
        return super()._derived() | {name: (("omega",), e) for name, e in self._errors.items()}


def plot_with_traces(result: TraceDispersion, ax: Axes | None) -> Axes:
    """Two panels, in the place of `ax` or on a new figure. Returns the upper one."""
    above, below = style.stacked(ax, "", [1.4, 1])
    result.labelled("").plot_traces(below)
    return result.plot(above)


def _checked_trace(name: str, given: Any) -> tuple[Reals, Reals]:
    pair = (given.times, given.values) if hasattr(given, "times") else given
    if not isinstance(pair, tuple | list) or len(pair) != 2:
        raise TypeError(f"{name} must be (times, values), a Pulse or a Signal at one point")
    try:
        times, values = even_samples(pair[0], np.squeeze(pair[1]), FEWEST_SAMPLES)
    except ValueError as error:
        raise located(error, f"in {name}, ") from None
    if np.ptp(values) == 0:
        raise ValueError(f"{name} is constant, and holds no pulse")
    return times, values


def _checked_gates(gate: ArrayLike | None) -> tuple[Span | None, ...]:
    if gate is None:
        return None, None
    spans = checks.reals("gate", gate)
    if spans.shape not in ((2,), (2, 2)) or np.any(np.diff(spans) <= 0):
        raise ValueError(
            "gate must be (start, stop) with start < stop, or one such pair for each trace, got "
            f"{gate}"
        )
    return tuple((start, stop) for start, stop in np.broadcast_to(spans, (2, 2)).tolist())


def _recorded(
    traces: tuple[tuple[Reals, Reals], ...], gates: tuple[Span | None, ...]
) -> list[_core.RecordedTrace]:
    steps = [step_of(times) for times, _ in traces]
    if max(steps) > LARGEST_STEP_RATIO * min(steps):
        raise ValueError(
            f"the traces have steps of {steps[0]:.4g} and {steps[1]:.4g}; give their times in one "
            "unit"
        )
    if abs(steps[1] / steps[0] - 1) * max(len(times) for times, _ in traces) < 0.1:
        steps[1] = steps[0]  # they differ by rounding alone
    recorded = []
    for name, (times, values), step, gate in zip(NAMES, traces, steps, gates, strict=True):
        try:
            recorded.append(_core.RecordedTrace(_core.Pulse(times[0], step, values), gate))
        except ValueError as error:
            raise located(error, f"in {name}, ") from None
    return recorded


def _round_trip(omega: Reals, k: Complexes, thickness: float) -> float:
    """The time between two of the plate's own echoes."""
    return 2 * thickness * float(np.median(k.real / omega))


def _face_reflection(omega: Reals, k: Complexes, density: float, host: Fluid) -> Complexes:
    outside = np.prod([properties_at(host, w) for w in omega.tolist()], axis=1)
    return np.asarray((density * omega - outside * k) / (density * omega + outside * k))


def _without_faces(
    omega: Reals, k: Complexes, path: float, density: float, host: Fluid, is_pulse_echo: bool
) -> Complexes:
    """The faces depend on k*, but weakly, so a few rounds settle it."""
    corrected = k
    for _ in range(8):
        squared = _face_reflection(omega, corrected, density, host) ** 2
        corrected = k + 1j * np.log(squared if is_pulse_echo else 1 - squared) / path
    return corrected


def dispersion_from_traces(
    reference: tuple[ArrayLike, ArrayLike],
    specimen: tuple[ArrayLike, ArrayLike],
    thickness: float,
    host: Fluid,
    *,
    phase_speed: float | None = None,
    noise: float | None = None,
    gate: ArrayLike | None = None,
    density: float | None = None,
) -> TraceDispersion:
    """A plate's speed and attenuation, from a pulse that was recorded without it and through it.

    For pulse-echo, give the one trace twice, with a gate on each of two successive back-wall
    echoes. It warns of clipping, of a second arrival, and of a plate that amplifies.

    Args:
        reference: (times, values) through the host alone, as `read_trace` gives; or a Signal.
        specimen: The mean wave with the plate in the path, with the same trigger and gain. Its
            step in time may differ.
        thickness: The plate's, in pulse-echo too.
        host: The fluid that the plate displaces.
        phase_speed: A rough one at the lowest usable frequency. It settles the phase's whole turns
            where the material is too dispersive for them to be found.
        noise: The standard deviation of a sample. None estimates it for each trace.
        gate: (start, stop), the span of time to keep, whose first and last tenths are tapered. A
            pair of such pairs gives each trace its own.
        density: The plate's. With it, what is lost at the faces is taken out of the attenuation.

    Returns:
        A TraceDispersion, over the reference's band.

    Example:
        >>> times = np.linspace(0, 20e-6, 500)
        >>> shifted = times - 8e-6, times - 6e-6  # the plate brings the pulse 2 µs earlier
        >>> traces = [(times, np.sin(1e7 * t) * np.exp(-((2e6 * t) ** 2))) for t in shifted]
        >>> curves = mw.dispersion_from_traces(*traces, 6e-3, mw.Fluid(1000, 1500))
        >>> print(f"{np.median(curves.phase_speed[curves.usable]):.0f} m/s")
        3000 m/s
    """
    traces, gates = tuple(map(_checked_trace, NAMES, (reference, specimen))), _checked_gates(gate)
    thickness, host = checks.positive("thickness", thickness), checks.instance("host", host, Fluid)
    noise, density, phase_speed = (
        None if value is None else checks.positive(name, value)
        for name, value in {"noise": noise, "density": density, "phase_speed": phase_speed}.items()
    )
    is_pulse_echo = gates[0] != gates[1] and np.array_equal(traces[0], traces[1])
    recorded = _recorded(traces, gates)
    faults = [trace.faults(noise) for trace in recorded]
    arrivals, echoes = [found.arrivals for found in faults], list[_core.Arrival]()
    doubts = [
        doubt
        for name, found in zip(NAMES, faults, strict=True)
        for doubt in trace_faults.recording_faults(name, found, gate is not None)
    ]
    try:  # the faults are named even if they leave no answer
        ratio = _core.trace_ratio(recorded[0], recorded[1], noise)
        omega, usable, path = ratio["omega"], ratio["usable"], thickness * (1 + is_pulse_echo)
        k = (0 if is_pulse_echo else host.wavenumber(omega)) - 1j * ratio["logarithm"] / path
        turns = ratio["intercepts"][0][0]
        if phase_speed is not None:
            turns = (k[usable][0].real - omega[usable][0] / phase_speed) * path / math.tau
        k -= math.tau * round(turns) / path
        if (k.real[usable] <= 0).any():
            raise ValueError(
                "the specimen's pulse comes earlier than any speed allows; check that the traces "
                "or their gates are not swapped, that they share their trigger, and the units of "
                "time and thickness"
            )
        if not is_pulse_echo:
            round_trip = _round_trip(omega[usable], k[usable], thickness)
            echoes = trace_faults.plate_echoes(arrivals[1], round_trip)
    finally:
        for name, found_arrivals in zip(NAMES, arrivals, strict=True):
            doubts += trace_faults.second_arrival(name, found_arrivals, echoes)
        tell(*doubts)
    if density is not None:
        k = _without_faces(omega, k, path, density, host, is_pulse_echo)
    if not doubts:  # a fault of the recording would set these off too, and hide their cause
        tell(*trace_faults.ratio_faults(ratio, path * k.imag, phase_speed is not None))
    return TraceDispersion(
        omega=omega,
        wavenumber=k,
        wavenumber_error=ratio["error"] / path,
        usable=usable,
        thickness=thickness,
        host=host,
        density=density,
        traces=traces,
        gates=gates,
        is_pulse_echo=is_pulse_echo,
        keeps_echoes=echoes[0].is_kept if echoes else None,
    )
