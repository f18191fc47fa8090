"""Hertz, wavelengths and decibels, and the terms in which tables and plots show a wave.

Those terms follow from a result's numbers alone, so that a loaded result looks like a new one.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from meanwave._base import checks
from meanwave._base.checks import Reals

DECIBELS_PER_NEPER = 20 / math.log(10)
LIGHT_SPEED = 299_792_458.0  # m/s
_PREFIXES = ("", "k", "M", "G", "T", "P")
# In SI units, no sound reaches this frequency or this speed. Slower electromagnetic waves,
# such as microwaves, are usually named by their frequency.
LEAST_OPTICAL_HERTZ, LEAST_ELECTROMAGNETIC_SPEED = 1e13, 1e7


def hz(frequency: ArrayLike) -> Any:
    """The angular frequency of one in hertz: ``wavenumber(material, hz(5e5))``.

    Args:
        frequency: Cycles per second, of any shape.

    Returns:
        2π times it, in radians per second and in the same shape.

    Example:
        >>> print(f"{mw.hz(5e6):.4g} rad/s")
        3.142e+07 rad/s
    """
    return math.tau * checks.reals("frequency", frequency)


def vacuum_wavelength(wavelength: ArrayLike) -> Any:
    """The angular frequency of light: ``wavenumber(material, vacuum_wavelength(633e-9))``.

    Args:
        wavelength: In vacuum, in metres, of any shape.

    Returns:
        2πc₀ over it, in radians per second and in the same shape.

    Example:
        >>> print(f"{mw.vacuum_wavelength(633e-9):.4g} rad/s")
        2.976e+15 rad/s
    """
    lengths = checks.reals("wavelength", wavelength)
    checks.positive("wavelength", lengths.min(initial=1))
    return math.tau * LIGHT_SPEED / lengths


def is_in_seconds(omega: Reals) -> bool:
    """Work without units has ω of order one, and hertz would mean nothing there."""
    return bool(np.max(omega, initial=0) > hz(20))


def with_unit(name: str, unit: str, is_si: bool) -> str:
    """A title for an axis or a column. Without SI units, dB/m becomes dB per length."""
    if is_si:
        return f"{name} ({unit})"
    return f"{name} ({unit[:-2]} per length)" if unit.endswith("/m") else name


def hertz_unit(omega: Reals) -> tuple[float, str]:
    """(its angular frequency, its name) of the unit that suits the highest frequency."""
    power = int(np.clip(np.log10(np.max(omega) / math.tau) // 3, 0, len(_PREFIXES) - 1))
    return hz(1000.0**power), f"{_PREFIXES[power]}Hz"


def is_optical(omega: Reals) -> bool:
    """Whether the frequencies are shown as wavelengths in vacuum."""
    return bool(np.max(omega, initial=0) > hz(LEAST_OPTICAL_HERTZ) and np.min(omega) > 0)


def is_electromagnetic(omega: Reals, speeds: ArrayLike) -> bool:
    """Whether a wave with these speeds, which may be complex, is shown by its refractive index."""
    return is_optical(omega) or bool(np.median(np.abs(speeds)) > LEAST_ELECTROMAGNETIC_SPEED)


def nanometres(omega: ArrayLike) -> Reals:
    """The wavelength in vacuum. The function is its own inverse."""
    return np.asarray(np.divide(1e9 * math.tau * LIGHT_SPEED, omega))


class Shown(NamedTuple):
    """A quantity as every table and plot gives it."""

    name: str
    title: str
    """The name with its unit."""
    values: Reals
    errors: Reals | None = None


def shown_in_hertz(omega: Reals) -> Shown:
    if not is_in_seconds(omega):
        return Shown("omega", "omega", omega)
    unit, name = hertz_unit(omega)
    return Shown("frequency", f"frequency ({name})", omega / unit)


def shown_frequency(omega: Reals) -> Shown:
    if is_optical(omega):
        return Shown("wavelength", "wavelength (nm)", nanometres(omega))
    return shown_in_hertz(omega)


def shown_speed(speed: Reals, errors: Reals | None, is_si: bool, as_index: bool) -> Shown:
    if not as_index:
        return Shown("phase speed", with_unit("phase speed", "m/s", is_si), speed, errors)
    index = LIGHT_SPEED / speed
    errors = None if errors is None else np.abs(errors * index / speed)
    return Shown("refractive index", "refractive index", index, errors)


def shown_attenuation(nepers: Reals, errors: Reals | None, is_si: bool) -> Shown:
    title = with_unit("attenuation", "dB/m", is_si)
    errors = None if errors is None else DECIBELS_PER_NEPER * errors
    return Shown("attenuation", title, DECIBELS_PER_NEPER * nepers, errors)


def describe_frequencies(omega: Reals) -> str:
    def span(values: Reals) -> str:
        return " to ".join(f"{end:.4g}" for end in (values.min(), values.max())[: omega.size])

    count = f"{omega.size} frequencies, " * (omega.size > 1)
    if is_optical(omega):
        return f"{count}omega = {span(omega)} ({span(nanometres(omega))} nm in vacuum)"
    unit, name = hertz_unit(omega)
    return f"{count}omega = {span(omega)}" + f" ({span(omega / unit)} {name})" * is_in_seconds(
        omega
    )
