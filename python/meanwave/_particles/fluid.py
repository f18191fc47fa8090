"""Fluids."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from meanwave._base import checks
from meanwave._base.notices import ValidityWarning, refusal, warn
from meanwave._base.remedies import ClassName
from meanwave._base.value import Value
from meanwave._particles.losses import checked_losses
from meanwave._particles.properties import derived, value_at

# A loss of the modulus this far below zero is rounding, as in ρ = 1/μ with c² = μ/ρ₀.
ROUNDING = 1e-12


def _nonzero(name: str, value: object) -> complex:
    result = checks.number(name, value)
    if result == 0:
        raise refusal(
            [f"{name} must not be zero; for a void, use a ", ClassName("Soft"), " particle"],
            kind="zero-property",
        )
    return result


def _gains(density: complex, speed: complex) -> bool:
    """A medium is passive if Im ρ ≥ 0 and Im 1/(ρc²) ≥ 0."""
    phase = density / abs(density) * (speed / abs(speed)) ** 2
    return density.imag < -ROUNDING * abs(density) or phase.imag > ROUNDING


def _checked(given_density: object, given_speed: object) -> tuple[complex, complex]:
    density, speed = _nonzero("density", given_density), _nonzero("sound_speed", given_speed)
    if not _gains(density, speed):
        return density, speed
    rule = "time goes as exp(-iωt), so loss has Im density ≥ 0 and Im 1/(density·sound_speed²) ≥ 0"
    # Fitted materials can gain a little in one property while their plane waves still decay.
    if density.imag >= 0 >= speed.imag and speed.real >= 0:
        warn(
            ["a ", ClassName("Fluid"), f"'s compressibility gains energy: {rule}"],
            ValidityWarning,
            "If only the density is lossy, give sound_speed = sqrt(modulus / density)",
            kind="gaining-fluid",
        )
        return density, speed
    mirror = density.conjugate(), speed.conjugate()
    advice = "" if _gains(*mirror) else f". For that convention, conjugate both: {mirror}"
    raise ValueError(
        f"density = {density}, sound_speed = {speed} describes a gain medium: {rule}{advice}"
    )


@dataclass(frozen=True, eq=False)
class Fluid(Value):
    """A medium for scalar waves.

    Either property may be complex, and may be a function of omega, such as a FrequencyTable. Time
    goes as exp(-iωt), so loss has Im density > 0 or Im 1/(density·sound_speed²) > 0. For a real
    density that is Im sound_speed < 0. Only the square of sound_speed matters.

    Attributes:
        density: Mass per volume. It may be negative, as the permittivity of a metal is.
        sound_speed: Length per time.
    """

    density: complex | Callable[[float], complex] = 1.0
    sound_speed: complex | Callable[[float], complex] = 1.0

    def __post_init__(self) -> None:
        for name in "density", "sound_speed":
            if not callable(value := getattr(self, name)):
                self._set(**{name: _nonzero(name, value)})
        if not (callable(self.density) or callable(self.sound_speed)):
            _checked(self.density, self.sound_speed)

    def with_loss(self, loss_factor: Any = None, *, db_per_cm_mhz: Any = None) -> Self:
        """A copy with a `loss_factor` or `db_per_cm_mhz` added, as in `Solid.with_loss`."""
        (loss,) = checked_losses(loss_factor, db_per_cm_mhz)
        return replace(self, sound_speed=derived(loss.on_speed, self.sound_speed))

    def wavenumber(self, omega: ArrayLike) -> Any:
        """±omega / sound_speed, in radians per length, with the sign that makes waves decay.

        Args:
            omega: Angular frequencies, in radians per time, of any shape.

        Returns:
            Complex values in the shape of omega.
        """
        return np.vectorize(partial(wavenumber_at, self), [complex])(checks.frequencies(omega))[()]


DEFAULT_HOST = Fluid()


def properties_at(fluid: Fluid, omega: float) -> tuple[complex, complex]:
    """(density, sound speed), with the sign of the speed that gives Im k ≥ 0."""
    density, speed = fluid.density, fluid.sound_speed
    if callable(density) or callable(speed):
        density, speed = _checked(*(value_at(p, omega) for p in (density, speed)))
    if abs(speed.imag) < ROUNDING * abs(speed) and speed.imag * speed.real > 0:
        speed = speed.real
    return density, -speed if (speed.imag or -speed.real) > 0 else speed


def wavenumber_at(fluid: Fluid, omega: float) -> complex:
    return omega / properties_at(fluid, omega)[1]
