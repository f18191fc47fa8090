"""Fluids."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._base import checks
from meanwave._base.checks import Reals
from meanwave._base.value import Value


def _passive(name: str, value: object, lossy_sign: int) -> complex:
    result = checks.number(name, value)
    if result.imag * lossy_sign < 0:
        raise ValueError(
            f"{name} = {result} describes a gain medium: time goes as exp(-iωt), so loss has "
            f"Im {name} {'>' if lossy_sign > 0 else '<'} 0. For that sign convention use "
            f"{result.conjugate()}"
        )
    return result


def _density(value: object) -> complex:
    density = _passive("density", value, lossy_sign=1)
    return density if density.imag else checks.positive("density", density)


def _speed(value: object) -> complex:
    speed = _passive("sound_speed", value, lossy_sign=-1)
    if speed == 0 or speed.real < 0:
        raise ValueError(f"sound_speed must be positive, got {value}")
    return speed


@dataclass(frozen=True, eq=False)
class Fluid(Value):
    """A medium for scalar waves.

    Either property may be complex, and may be a function of omega, such as a FrequencyTable. Time
    goes as exp(-iωt), so loss has Im sound_speed < 0 and Im density > 0.

    Attributes:
        density: Mass per volume. Only its ratio to other fluids' matters.
        sound_speed: Length per time.
    """

    density: complex | Callable[[float], complex] = 1.0
    sound_speed: complex | Callable[[float], complex] = 1.0

    def __post_init__(self) -> None:
        if not callable(self.density):
            self._set(density=_density(self.density))
        if not callable(self.sound_speed):
            self._set(sound_speed=_speed(self.sound_speed))

    def wavenumber(self, omega: ArrayLike) -> Any:
        """omega / sound_speed, in radians per length.

        Args:
            omega: Angular frequencies, in radians per time, of any shape.

        Returns:
            Complex values in the shape of omega.
        """
        return np.vectorize(partial(wavenumber_at, self), [complex])(checks.frequencies(omega))[()]


DEFAULT_HOST = Fluid()


def properties_at(fluid: Fluid, omega: float) -> tuple[complex, complex]:
    """(density, sound speed)"""
    density, speed = fluid.density, fluid.sound_speed
    return (
        _density(density(omega)) if callable(density) else density,
        _speed(speed(omega)) if callable(speed) else speed,
    )


def wavenumber_at(fluid: Fluid, omega: float) -> complex:
    return omega / properties_at(fluid, omega)[1]


def largest_wavenumber(fluid: Fluid, omega: Reals) -> float:
    return float(np.abs(fluid.wavenumber(omega)).max())


def core_fluid(fluid: Fluid, omega: float) -> _core.Fluid:
    density, speed = properties_at(fluid, omega)
    if not 1e-100 < abs(omega / speed) < 1e100:
        raise ValueError(f"omega / sound_speed = {omega / speed:g} is out of range")
    return _core.Fluid(density=density, wavenumber=omega / speed)
