"""Optical media as fluids. Light that crosses parallel fibres obeys the equation of sound."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial

from meanwave._base import checks
from meanwave._base.units import LIGHT_SPEED
from meanwave._particles.fluid import Fluid

Index = complex | Callable[[float], complex]
POLARISATIONS = "TM", "TE"
# The attribute with the polarisations that a dielectric serves: both, for a vacuum. It is no field
# of the Fluid, so files and equality do not see it.
_SERVES = "_polarisations"


def _checked(index: object) -> complex:
    n = checks.number("refractive_index", index)
    if n == 0 or n.real < 0 or n.imag < 0:
        raise ValueError(
            f"refractive_index must be n + ik with n, k ≥ 0 and not both zero, got {index}. Time "
            "goes as exp(-iωt), so conjugate an index that is written as n − ik"
        )
    return n


def _power(index: Callable[[float], complex], factor: float, power: int, omega: float) -> complex:
    return factor * _checked(index(omega)) ** power


def dielectric(refractive_index: Index, polarisation: str) -> Fluid:
    """A non-magnetic optical medium, as the Fluid that stands for it. Lengths are then in metres.

    Args:
        refractive_index: n + ik, where k > 0 absorbs; or a function of omega that gives it.
        polarisation: "TM" if the electric field lies along the fibres, and "TE" if the magnetic
            field does. The fields that are computed are that one. All media need the same.

    Returns:
        A Fluid with a sound_speed of c₀/n, and a density of 1 for TM or n² for TE.

    Example:
        >>> glass = mw.dielectric(1.5, "TM")
        >>> print(f"{abs(glass.sound_speed):.4g} m/s")
        1.999e+08 m/s
    """
    chosen = checks.choice("polarisation", str(polarisation).upper(), POLARISATIONS)
    if callable(refractive_index):
        density = partial(_power, refractive_index, 1.0, 2) if chosen == "TE" else 1.0
        fluid = Fluid(density, partial(_power, refractive_index, LIGHT_SPEED, -1))
    else:
        n = _checked(refractive_index)
        fluid = Fluid(n**2 if chosen == "TE" else 1.0, LIGHT_SPEED / n)
    vars(fluid)[_SERVES] = {*POLARISATIONS} if refractive_index == 1 else {chosen}
    return fluid


def require_one_polarisation(host: object, others: Iterable[object]) -> None:
    """Of the media that `dielectric` made. Nothing is checked unless the host is one."""
    if not (shared := getattr(host, _SERVES, None)):
        return
    for medium in others:
        if not (shared := shared & getattr(medium, _SERVES, shared)):
            raise ValueError(
                "one medium is a dielectric for TM light and another for TE; give all the same "
                "polarisation"
            )
