"""Fluids, and quantities that depend on frequency."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._inputs import checks
from meanwave._inputs.checks import Complexes, Reals
from meanwave._inputs.value import Value


@dataclass(frozen=True, eq=False, init=False)
class FrequencyTable(Value):
    """A function of omega, linear between rows: a measured sound speed, or a T-matrix."""

    omega: Reals
    values: Complexes

    def __init__(self, omega: ArrayLike, values: ArrayLike) -> None:
        rows, _ = checks.table(("omega", "omega"), omega, omega, rows=1)
        entries = checks.complexes("values", values)
        if entries.shape[:1] != rows.shape:
            raise ValueError(
                f"values must have one row for each of {len(rows)} frequencies, "
                f"got shape {entries.shape}"
            )
        self._set(omega=rows, values=entries)

    def __call__(self, omega: float) -> Any:
        first, last = self.omega[0], self.omega[-1]
        if not first * (1 - 1e-12) <= omega <= last * (1 + 1e-12):
            raise ValueError(f"omega = {omega:g} is outside the table's {first:g} to {last:g}")
        place = float(np.interp(omega, self.omega, np.arange(len(self.omega))))
        row, share = int(place), place % 1
        if share == 0:
            return self.values[row]
        return (1 - share) * self.values[row] + share * self.values[row + 1]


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

    Either property may be complex, and may be a function of omega. With time as exp(-iωt), loss
    has Im sound_speed < 0 and Im density > 0.
    """

    density: complex | Callable[[float], complex] = 1.0
    sound_speed: complex | Callable[[float], complex] = 1.0

    def __post_init__(self) -> None:
        if not callable(self.density):
            self._set(density=_density(self.density))
        if not callable(self.sound_speed):
            self._set(sound_speed=_speed(self.sound_speed))

    def wavenumber(self, omega: ArrayLike) -> Any:
        """omega / sound_speed, in the shape of omega."""
        return np.vectorize(self._wavenumber, [complex])(checks.frequencies(omega))[()]

    def _properties(self, omega: float) -> tuple[complex, complex]:
        density, speed = self.density, self.sound_speed
        return (
            _density(density(omega)) if callable(density) else density,
            _speed(speed(omega)) if callable(speed) else speed,
        )

    def _wavenumber(self, omega: float) -> complex:
        return omega / self._properties(omega)[1]

    def _at(self, omega: float) -> _core.Fluid:
        density, speed = self._properties(omega)
        if not 1e-100 < abs(omega / speed) < 1e100:
            raise ValueError(f"omega / sound_speed = {omega / speed:g} is out of range")
        return _core.Fluid(density, omega / speed)

    def _size(self, omega: Reals, radius: float) -> float:
        """The largest |k| radius."""
        return float(np.abs(self.wavenumber(omega)).max() * radius)


DEFAULT_HOST = Fluid()
