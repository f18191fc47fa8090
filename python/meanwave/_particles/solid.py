"""Elastic solids."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from meanwave._base import checks
from meanwave._base.notices import ValidityWarning, refusal, warn
from meanwave._base.remedies import ClassName
from meanwave._base.value import Value

PROPERTIES = ("density", "longitudinal_speed", "shear_speed")
WAVES = ("P", "SV", "SH")
# Data often give the shear a loss and the longitudinal wave none. So little gain does no harm.
TOLERATED_GAIN = 1e-3


def _checked(*properties: object) -> tuple[complex, complex, complex]:
    density, longitudinal, shear = map(checks.number, PROPERTIES, properties)
    if shear == 0:
        raise refusal(
            ["shear_speed must not be zero; without shear, use a ", ClassName("Fluid")],
            kind="zero-property",
        )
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
            [
                "a ",
                ClassName("Solid"),
                " gains energy under compression: longitudinal waves shear it too, so "
                "Im longitudinal_speed² must be at most Im shear_speed²",
            ],
            ValidityWarning,
            kind="gaining-solid",
        )
    return density, longitudinal, shear


@dataclass(frozen=True, eq=False)
class Solid(Value):
    """An isotropic elastic material, in plane strain: a host, or the stuff of a particle.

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

    def wavenumber(self, omega: ArrayLike, wave: str = "P") -> Any:
        """The wavenumber of a wave in bulk, in radians per length.

        Args:
            omega: Angular frequencies, in radians per time, of any shape.
            wave: "P" for the longitudinal wave, and "SV" or "SH" for the shear wave.

        Returns:
            Complex values in the shape of omega.
        """
        speed = 1 if checks.choice("wave", wave, WAVES) == "P" else 2
        of_one = np.vectorize(lambda w: w / properties_of(self, w)[speed], [complex])
        return of_one(checks.frequencies(omega))[()]


def properties_of(solid: Solid, omega: float) -> tuple[complex, complex, complex]:
    """(density, longitudinal speed, shear speed)"""
    density, longitudinal, shear = given = [getattr(solid, name) for name in PROPERTIES]
    if any(map(callable, given)):
        return _checked(*(p(omega) if callable(p) else p for p in given))
    return density, longitudinal, shear


def shear_modulus_at(solid: Solid, omega: float) -> complex:
    density, _, shear = properties_of(solid, omega)
    return density * shear**2
