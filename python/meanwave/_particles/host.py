"""Hosts, and the waves that they carry.

A host is a list of wave types. A fluid has one. A solid has a pressure wave (P) and a shear wave
(SV) that move across the particles and turn into one another. Its third wave (SH) moves along
them and obeys a fluid's equations, so it is solved in an `Antiplane` fluid that stands for the
solid.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._base import checks
from meanwave._base.checks import Complexes, Reals
from meanwave._base.long_jobs import Workload
from meanwave._base.notices import refusal
from meanwave._base.remedies import ClassName, Given
from meanwave._base.wording import Part
from meanwave._particles.fluid import ROUNDING, Fluid, properties_at
from meanwave._particles.solid import (
    PROPERTIES,
    WAVES,
    Solid,
    axial_shear_speed,
    moduli_of,
    properties_of,
)

Host: TypeAlias = Fluid | Solid


@dataclass(frozen=True, eq=False)
class Antiplane(Fluid):
    """Its density is 1/μ, and its field is the displacement along the particles."""


LEAST_SI_SPEED = 100  # m/s


def _compliance(solid: Solid, omega: float) -> complex:
    return 1 / moduli_of(solid, omega).axial_shear


def checked_medium(name: str, medium: object) -> Host:
    if not isinstance(medium, Fluid | Solid):
        raise TypeError(f"{name} must be a Fluid or a Solid, got {medium!r:.80}")
    return medium


def require_fluid(host: Host, what: str) -> Fluid:
    if isinstance(host, Solid | Antiplane):
        raise ValueError(f"{what} is not available with a solid host")
    return host


def waves_of(host: Host) -> tuple[str, ...]:
    """The wave types that are solved together in it."""
    return (
        ("P", "SV")
        if isinstance(host, Solid)
        else ("SH",)
        if isinstance(host, Antiplane)
        else ("P",)
    )


def wave_axes(host: Host, count: int = 1) -> tuple[int, ...]:
    """The sizes of so many axes over its wave types. Arrays leave them out if it has only one."""
    size = len(waves_of(host))
    return (size,) * count * (size > 1)


def core_wave(wave: str) -> _core.Wave:
    """Its value indexes the wave axes."""
    return _core.Wave.shear if wave == "SV" else _core.Wave.pressure


def host_for(host: Host, wave: str) -> Host:
    """The host in which this wave is solved."""
    if checks.choice("wave", wave, WAVES) in waves_of(host):
        return host
    if isinstance(host, Solid):
        varies = callable(host.density) or callable(host.shear_speed)
        compliance = partial(_compliance, host)
        return Antiplane(compliance if varies else compliance(1), axial_shear_speed(host))
    cause: list[Part]
    if "SH" in waves_of(host):
        cause = ["this is solved for SH waves, so give ", Given("wave", "SH"), f", not {wave!r}"]
    else:
        cause = [
            Given("wave", wave),
            " needs a ",
            ClassName("Solid"),
            ", but the wave is in a fluid",
        ]
    raise refusal(cause, kind="wrong-wave")


def given_speeds(medium: Host) -> dict[str, Any]:
    """The speed of each wave type as it was given, by the name of its field."""
    names = PROPERTIES[1:] if isinstance(medium, Solid) else ("sound_speed",)
    return {name: getattr(medium, name) for name in names}


def depends_on_frequency(medium: Host) -> bool:
    return any(map(callable, (medium.density, *given_speeds(medium).values())))


def density_and_speeds(medium: Host, omega: float) -> tuple[complex, ...]:
    return (
        properties_of(medium, omega) if isinstance(medium, Solid) else properties_at(medium, omega)
    )


def wavenumbers_in(host: Host, omega: ArrayLike) -> Complexes:
    """Of shape (*omega.shape, wave types)."""
    rows = [[w / c for c in density_and_speeds(host, w)[1:]] for w in np.ravel(omega).tolist()]
    return np.array(rows, complex).reshape(*np.shape(omega), len(waves_of(host)))


def wavenumber_of(host: Host, omega: Reals, wave: str) -> Any:
    solved = host_for(host, wave) if isinstance(host, Solid) else host
    return wavenumbers_in(solved, omega)[..., 0 if wave == "P" else -1][()]


def largest_wavenumber(host: Host, omega: Reals) -> float:
    return max(abs(w / density_and_speeds(host, w)[-1]) for w in np.ravel(omega).tolist())


def workload_in(
    host: Host, radii: ArrayLike, omega: Reals, size: float = 0, particles: float | None = None
) -> Workload:
    """Of particles with these radii, in a specimen of this radius or thickness."""
    sizes = np.asarray(radii, float)
    if not (sizes.size and omega.size):
        return Workload(np.ones(1), 0)
    largest, wave_types = float(sizes.max()), len(waves_of(host))
    ka = largest * largest_wavenumber(host, np.asarray(omega.max()))
    return Workload(omega, ka, size / largest, particles, sizes.mean() / largest, wave_types)


def is_lossless(host: Host, omega: Reals) -> bool:
    return not wavenumbers_in(host, omega).imag.any()


def core_medium(medium: Host, omega: float) -> _core.Medium:
    density, *speeds = density_and_speeds(medium, omega)
    if not 1e-100 < abs(omega / speeds[0]) <= abs(omega / speeds[-1]) < 1e100:
        *_, name = given_speeds(medium)
        raise ValueError(f"omega / {name} = {omega / speeds[-1]:g} is out of range")
    return _core.Medium(density, *(omega / speed for speed in speeds))


def core_host(host: Host, omega: float) -> _core.Medium:
    """Around the particles the sign of k says which waves are outgoing."""
    medium = core_medium(host, omega)
    k, density = medium.wavenumber, medium.density
    if k.real < -ROUNDING * abs(k) or (k.imag == 0 and density.real < 0):
        raise ValueError(
            f"the host has a negative index (density {density}, sound_speed {omega / k:g}), which "
            "is supported inside particles only"
        )
    return medium


def is_in_si(host: Host) -> bool:
    """Work without units has speeds of order one. A speed that varies with ω tells nothing."""
    speed, *_ = given_speeds(host).values()
    return isinstance(speed, int | float | complex) and abs(speed) > LEAST_SI_SPEED
