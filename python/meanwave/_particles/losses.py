"""A loss as data sheets give it, put on a speed."""

from __future__ import annotations

import cmath
from typing import Any, NamedTuple

from meanwave._base import checks
from meanwave._base.units import DECIBELS_PER_NEPER, hz

# Im(1/speed) in s/m, for 1 dB/cm/MHz.
SLOWNESS_PER_DECIBEL = 100 / DECIBELS_PER_NEPER / float(hz(1e6))


class Loss(NamedTuple):
    """One of the two is zero."""

    factor: float
    decibels: float

    def on_speed(self, speed: complex) -> complex:
        lossy = speed * cmath.sqrt(1 - 1j * self.factor)
        return lossy / (1 + 1j * SLOWNESS_PER_DECIBEL * self.decibels * lossy)

    def on_other_speed(self, speed: complex, other: complex) -> complex:
        """The other wave gets the loss factor of the one with this speed."""
        return other * (self.on_speed(speed) / speed)

    def on_modulus(self, speed: complex, modulus: complex) -> complex:
        """The modulus gets the loss factor of the wave with this speed."""
        return modulus * (self.on_speed(speed) / speed) ** 2


def checked_losses(loss_factor: Any, db_per_cm_mhz: Any, most: int = 1) -> list[Loss]:
    """One loss, or one for each of `most` waves."""
    if (loss_factor is None) == (db_per_cm_mhz is None):
        raise ValueError("give exactly one of loss_factor and db_per_cm_mhz")
    is_factor = db_per_cm_mhz is None
    name = "loss_factor" if is_factor else "db_per_cm_mhz"
    sizes = checks.reals(name, loss_factor if is_factor else db_per_cm_mhz)
    if sizes.ndim > 1 or sizes.size not in (1, most):
        wanted = "one number" + ", or (longitudinal, shear)" * (most > 1)
        raise ValueError(f"{name} must be {wanted}, got shape {sizes.shape}")
    checked = [checks.real(name, size, at_least=0) for size in sizes.ravel()]
    return [Loss(size, 0) if is_factor else Loss(0, size) for size in checked]
