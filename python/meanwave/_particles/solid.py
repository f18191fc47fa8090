"""Elastic solids."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from meanwave import _core
from meanwave._base import checks
from meanwave._base.notices import ValidityWarning, warn
from meanwave._base.value import Value

PROPERTIES = ("density", "longitudinal_speed", "shear_speed")
# Data often give the shear a loss and the longitudinal wave none. So little gain does no harm.
TOLERATED_GAIN = 1e-3


def _checked(*properties: object) -> tuple[complex, complex, complex]:
    density, longitudinal, shear = map(checks.number, PROPERTIES, properties)
    if shear == 0:
        raise ValueError("shear_speed must not be zero; without shear, use a Fluid")
    for name, value in zip(PROPERTIES, (density, longitudinal, shear), strict=True):
        if value.real <= 0:
            raise ValueError(f"{name} must have a positive real part, got {value}")
    if density.imag < 0 or longitudinal.imag > 0 or shear.imag > 0:
        raise ValueError(
            f"the solid {density, longitudinal, shear} is a gain medium: time goes as exp(-iωt), "
            "so a lossy speed has a negative imaginary part"
        )
    if abs(shear) >= abs(longitudinal):
        raise ValueError(
            f"shear_speed must be below longitudinal_speed, got {shear} and {longitudinal}"
        )
    if (longitudinal**2 - shear**2).imag > TOLERATED_GAIN * abs(longitudinal) ** 2:
        warn(
            "a Solid gains energy under compression: longitudinal waves shear it too, so "
            "Im longitudinal_speed² must be at most Im shear_speed²",
            ValidityWarning,
        )
    return density, longitudinal, shear


@dataclass(frozen=True, eq=False)
class Solid(Value):
    """An isotropic elastic material, in plane strain, for particles and jackets in a fluid.

    Each property may be complex, and may be a function of omega, such as a FrequencyTable. Time
    goes as exp(-iωt), so a lossy speed has a negative imaginary part.

    Attributes:
        density: Mass per volume.
        longitudinal_speed, shear_speed: Those of waves in bulk, in length per time.
    """

    density: complex | Callable[[float], complex]
    longitudinal_speed: complex | Callable[[float], complex]
    shear_speed: complex | Callable[[float], complex]

    def __post_init__(self) -> None:
        for name in PROPERTIES:
            if not callable(value := getattr(self, name)):
                self._set(**{name: checks.number(name, value)})
        if not any(map(callable, properties := self.__getstate__().values())):
            _checked(*properties)


def solid_layer(solid: Solid, radius: float, omega: float) -> _core.Layer:
    properties = [getattr(solid, name) for name in PROPERTIES]
    if any(map(callable, properties)):
        properties = list(_checked(*(p(omega) if callable(p) else p for p in properties)))
    density, longitudinal, shear = properties
    fluid = _core.Fluid(density=density, wavenumber=omega / longitudinal)
    return _core.Layer(radius, fluid, shear_wavenumber=omega / shear)


SOLID_HOST = (
    "must be a fluid: in a solid, each scattering turns pressure waves into shear waves and back, "
    "and the theory follows one scalar wave. Shear-horizontal waves are scalar: for them, give a "
    "Fluid with density = 1/μ and the shear speed"
)
