"""Speed and attenuation from two traces: through the host alone, and through a plate in it.

The ratio of their spectra is exp(i(k* − k)L), if the plate's faces reflect little.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from meanwave import _core
from meanwave._base import checks, style
from meanwave._base.checks import Complexes, Reals
from meanwave._base.notices import AccuracyWarning, warn
from meanwave._base.record import variable
from meanwave._base.result import Result
from meanwave._base.style import Axes
from meanwave._base.units import DECIBELS_PER_NEPER
from meanwave._dispersion.speeds import Speeds
from meanwave._fitting.measured import MeasuredDispersion, MeasuredTransmission
from meanwave._particles.fluid import Fluid
from meanwave._sources.pulse import even_samples, step_of

FEWEST_SAMPLES, USUAL_COUNT = 32, 30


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


def _checked_trace(name: str, given: Any) -> tuple[Reals, Reals]:
    pair = (given.times, given.values) if hasattr(given, "times") else given
    if not isinstance(pair, tuple | list) or len(pair) != 2:
        raise TypeError(f"{name} must be (times, values), a Pulse or a Signal at one point")
    try:
        times, values = even_samples(pair[0], np.squeeze(pair[1]), FEWEST_SAMPLES)
    except ValueError as error:
        raise ValueError(f"in {name}, {error}") from None
    if np.ptp(values) == 0:
        raise ValueError(f"{name} is constant, and holds no pulse")
    return times, values


def _whole_turns(of_lower_half: float, of_band: float) -> int:
    """The phase must be zero at ω = 0. The arguments are where two straight lines put it."""
    turns = round(of_lower_half)
    if abs(of_lower_half - turns) > 0.25 or abs(of_band - turns) > 0.5:
        warn(
            f"the phase points to {of_lower_half - turns:+.2f} turns at zero frequency, or bends, "
            "so the speed may be off by a whole turn; check the polarity, or give a rough "
            "phase_speed=",
            AccuracyWarning,
        )
    return turns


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
    traces = _checked_trace("reference", reference), _checked_trace("specimen", specimen)
    thickness, host = checks.positive("thickness", thickness), checks.instance("host", host, Fluid)
    step, other = (step_of(times) for times, _ in traces)
    if abs(other / step - 1) * max(len(times) for times, _ in traces) > 0.1:
        raise ValueError(f"the traces must have one step in time, got {step:.8g} and {other:.8g}")
    first, second = (_core.Pulse(times[0], step, values) for times, values in traces)
    ratio = _core.trace_ratio(
        first, second, None if noise is None else checks.positive("noise", noise)
    )
    for name in np.array(["reference", "specimen"])[ratio["is_cut"]]:
        warn(
            f"{name} is cut off while it still rings, which ripples its spectrum by more than "
            "the errors say; record for longer, or taper its ends",
            AccuracyWarning,
        )
    omega, usable = ratio["omega"], ratio["usable"]
    k = host.wavenumber(omega) - 1j * ratio["logarithm"] / thickness
    if phase_speed is None:
        turns = _whole_turns(*ratio["intercepts"])
    else:
        expected = omega[usable][0] / checks.positive("phase_speed", phase_speed)
        turns = round((k[usable][0].real - expected) * thickness / math.tau)
    k -= math.tau * turns / thickness
    if (k.real[usable] <= 0).any():
        raise ValueError(
            "the specimen's pulse comes earlier than any speed allows; check that the traces are "
            "not swapped and share their trigger, and the units of time and thickness"
        )
    return TraceDispersion(
        omega=omega,
        wavenumber=k,
        wavenumber_error=ratio["error"] / thickness,
        usable=usable,
        thickness=thickness,
        host=host,
    )
