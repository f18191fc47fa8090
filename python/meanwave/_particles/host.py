"""Hosts, and the waves that they carry.

A fluid has one wave. A solid has a pressure wave (P) and a shear wave (SV) that move across the
particles and turn into one another, and a shear wave (SH) that moves along them. SH waves obey a
fluid's equations, so they are solved in an `Antiplane` fluid that stands for the solid.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._base import checks
from meanwave._base.checks import Reals
from meanwave._base.long_jobs import Workload
from meanwave._base.notices import refusal
from meanwave._base.remedies import ClassName, Given
from meanwave._particles.fluid import ROUNDING, Fluid, core_fluid, properties_at, wavenumber_at
from meanwave._particles.solid import WAVES, Solid, core_solid, shear_modulus_at

Host: TypeAlias = Fluid | Solid


@dataclass(frozen=True, eq=False)
class Antiplane(Fluid):
    """Its density is 1/μ, and its field is the displacement along the particles."""


LEAST_SI_SPEED = 100  # m/s


def _compliance(solid: Solid, omega: float) -> complex:
    return 1 / shear_modulus_at(solid, omega)


def checked_medium(name: str, medium: object) -> Host:
    if not isinstance(medium, Fluid | Solid):
        raise TypeError(f"{name} must be a Fluid or a Solid, got {medium!r:.80}")
    return medium


def require_fluid(host: Host, what: str) -> Fluid:
    if isinstance(host, Solid | Antiplane):
        raise ValueError(f"{what} is not available with a solid host")
    return host


def host_for(host: Host, wave: str) -> Host:
    """The host in which this wave is solved."""
    checks.choice("wave", wave, WAVES)
    if isinstance(host, Solid):
        if wave != "SH":
            return host
        varies = callable(host.density) or callable(host.shear_speed)
        compliance = partial(_compliance, host)
        return Antiplane(compliance if varies else compliance(1), host.shear_speed)
    if wave != ("SH" if isinstance(host, Antiplane) else "P"):
        if isinstance(host, Antiplane):
            raise refusal(
                ["this is solved for SH waves, so give ", Given("wave", "SH"), f", not {wave!r}"],
                kind="wave",
            )
        raise refusal(
            [Given("wave", wave), " needs a ", ClassName("Solid"), ", but the wave is in a fluid"],
            kind="wave",
        )
    return host


def parity_of(host: Host, wave: str) -> _core.Parity:
    """In a solid, the effective P wave is even about its direction, and the SV wave is odd."""
    return _core.Parity.odd if isinstance(host, Solid) and wave == "SV" else _core.Parity.even


def wavenumber_of(host: Host, omega: Reals, wave: str) -> Any:
    return host.wavenumber(omega, wave) if isinstance(host, Solid) else host.wavenumber(omega)


def largest_wavenumber(host: Host, omega: Reals) -> float:
    if isinstance(host, Solid):
        return float(np.abs(host.wavenumber(omega, "SV")).max())
    return max(abs(wavenumber_at(host, w)) for w in np.ravel(omega).tolist())


def workload_in(
    host: Host, radii: ArrayLike, omega: Reals, size: float = 0, particles: float | None = None
) -> Workload:
    """Of particles with these radii, in a specimen of this radius or thickness."""
    sizes = np.asarray(radii, float)
    if not (sizes.size and omega.size):
        return Workload(np.ones(1), 0)
    largest, wave_types = float(sizes.max()), 1 + isinstance(host, Solid)
    ka = largest * largest_wavenumber(host, np.asarray(omega.max()))
    return Workload(omega, ka, size / largest, particles, sizes.mean() / largest, wave_types)


def is_lossless(host: Host, omega: Reals) -> bool:
    return not any(np.any(np.imag(wavenumber_of(host, omega, wave))) for wave in ("P", "SV"))


def core_host(host: Host, omega: float) -> _core.Medium:
    """Around the particles the sign of k says which waves are outgoing."""
    if isinstance(host, Solid):
        return core_solid(host, omega)
    density, speed = properties_at(host, omega)
    if speed.real < -ROUNDING * abs(speed) or (speed.imag == 0 and density.real < 0):
        raise ValueError(
            f"the host has a negative index (density {density}, sound_speed {speed}), which is "
            "supported inside particles only"
        )
    return core_fluid(host, omega)


def is_in_si(host: Host) -> bool:
    """Work without units has speeds of order one. A speed that varies with ω tells nothing."""
    speed = host.longitudinal_speed if isinstance(host, Solid) else host.sound_speed
    return isinstance(speed, int | float | complex) and abs(speed) > LEAST_SI_SPEED
