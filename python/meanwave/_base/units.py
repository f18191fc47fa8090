"""Hertz, wavelengths and decibels."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from meanwave._base import checks
from meanwave._base.checks import Reals

DECIBELS_PER_NEPER = 20 / math.log(10)
LIGHT_SPEED = 299_792_458.0  # m/s
_PREFIXES = ("", "k", "M", "G", "T", "P")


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


def describe_frequencies(omega: Reals) -> str:
    def span(unit: float) -> str:
        ends = (omega.min(), omega.max())[: omega.size]
        return " to ".join(f"{end / unit:.4g}" for end in ends)

    unit, name = hertz_unit(omega)
    count = f"{omega.size} frequencies, " * (omega.size > 1)
    return f"{count}omega = {span(1)}" + f" ({span(unit)} {name})" * is_in_seconds(omega)
