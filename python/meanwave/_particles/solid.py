"""Elastic solids."""

from __future__ import annotations

import cmath
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from meanwave._base import checks
from meanwave._base.notices import ValidityWarning, refusal, warn
from meanwave._base.remedies import ClassName
from meanwave._base.value import Value
from meanwave._particles.losses import checked_losses
from meanwave._particles.moduli import DATA_SHEET, Moduli, from_data_sheet, from_young
from meanwave._particles.properties import Property, derived, value_at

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


def _speed(wave: str, moduli_from: Callable[..., Moduli], density: complex, *given: Any) -> complex:
    """Of a wave across the fibres."""
    moduli, mass = moduli_from(*given), checks.number("density", density)
    if mass.real <= 0:
        raise ValueError(f"density must have a positive real part, got {density}")
    modulus = {"P": moduli.bulk + moduli.shear, "SV": moduli.shear, "SH": moduli.axial_shear}[wave]
    speed = cmath.sqrt(modulus / mass)
    return speed if speed.imag else speed.real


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

    @staticmethod
    def from_moduli(density: Property, young: Property, poisson: Property) -> Solid:
        """A solid as a data sheet gives it. Each may be complex, or a function of omega.

        Args:
            density: Mass per volume.
            young: Young's modulus. A lossy one has a negative imaginary part.
            poisson: Poisson's ratio, between -1 and 0.5.

        Example:
            >>> epoxy = mw.Solid.from_moduli(1270, 4.2e9, 0.34)
            >>> print(f"{epoxy.longitudinal_speed:.0f} {epoxy.shear_speed:.0f}")
            2256 1111
        """
        given = density, young, poisson
        return Solid(density, *(derived(partial(_speed, w, from_young), *given) for w in WAVES[:2]))

    def with_loss(self, loss_factor: Any = None, *, db_per_cm_mhz: Any = None) -> Self:
        """A copy with a loss added, whose attenuation grows in proportion to the frequency.

        Give one of the two. A single number gives every modulus the same loss factor. An isotropic
        solid also takes a pair, for its longitudinal and its shear wave.

        Args:
            loss_factor: η, also called tan δ or 1/Q. It multiplies the moduli by 1 - iη.
            db_per_cm_mhz: The attenuation of the longitudinal wave, across the fibres if there are
                any. Its phase speed is kept, and must be in m/s.

        Example:
            >>> resin = mw.Solid(1200, 2700, 1200).with_loss(db_per_cm_mhz=2)
            >>> print(f"{8.686 * resin.wavenumber(mw.hz(5e6)).imag / 100:.1f} dB/cm")
            10.0 dB/cm
        """
        first, *second = checked_losses(loss_factor, db_per_cm_mhz, most=2)
        speeds = self.longitudinal_speed, self.shear_speed
        if second:
            shear = derived(second[0].on_speed, self.shear_speed)
        else:
            shear = derived(first.on_other_speed, *speeds)
        longitudinal = derived(first.on_speed, self.longitudinal_speed)
        return replace(self, longitudinal_speed=longitudinal, shear_speed=shear)

    def wavenumber(self, omega: ArrayLike, wave: str = "P") -> Any:
        """The wavenumber of a wave in bulk, in radians per length.

        Args:
            omega: Angular frequencies, in radians per time, of any shape.
            wave: "P" for the longitudinal wave, and "SV" or "SH" for a shear wave.

        Returns:
            Complex values in the shape of omega.
        """
        index = WAVES.index(checks.choice("wave", wave, WAVES))
        of_one = np.vectorize(lambda w: w / speeds_of(self, w)[index], [complex])
        return of_one(checks.frequencies(omega))[()]

    @property
    def _axial_shear_speed(self) -> Property:
        return self.shear_speed

    def _moduli(self, omega: float) -> Moduli:
        density, longitudinal, shear = properties_of(self, omega)
        return Moduli.isotropic(density * longitudinal**2, density * shear**2)


@dataclass(frozen=True, eq=False)
class TransverselyIsotropic(Solid):
    """A solid with one special axis, z, such as a carbon fibre or a ply. It serves as a Solid.

    As on a data sheet, 1 is along the axis, and 2 and 3 are across it. Each constant may be
    complex, or a function of omega. A lossy modulus has a negative imaginary part.

    Attributes:
        density: Mass per volume.
        E1, E2: Young's moduli along the axis and across it.
        G12: The shear modulus along the axis, which SH waves see.
        nu12: The contraction across the axis, over the stretch along it that causes it.
        G23: The shear modulus across the axis. It is E2/(2 + 2·nu23).
        longitudinal_speed, shear_speed: Those of the P and SV waves that travel across the axis.

    Example:
        >>> carbon = mw.TransverselyIsotropic(1790, 225e9, 15e9, 15e9, 0.2, 7e9)
        >>> print(f"{carbon.longitudinal_speed:.0f} {carbon.shear_speed:.0f}")
        2908 1978
    """

    longitudinal_speed: Property = field(init=False, repr=False)
    shear_speed: Property = field(init=False, repr=False)
    E1: Property
    E2: Property
    G12: Property
    nu12: Property
    G23: Property

    def __post_init__(self) -> None:
        for name, value in self.__getstate__().items():
            if not callable(value):
                self._set(**{name: checks.number(name, value)})
        self.__setstate__({})
        if not callable(self.shear_speed):
            properties_of(self, omega=1)

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("density", *DATA_SHEET)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._set(**state)
        self._set(longitudinal_speed=self._speed_of("P"), shear_speed=self._speed_of("SV"))

    def with_loss(self, loss_factor: Any = None, *, db_per_cm_mhz: Any = None) -> Self:
        """A copy in which every modulus has one loss factor.

        Args:
            loss_factor, db_per_cm_mhz: One of the two, as one number: see `Solid.with_loss`.
        """
        (loss,) = checked_losses(loss_factor, db_per_cm_mhz)
        moduli: dict[str, Any] = {
            name: derived(loss.on_modulus, self.longitudinal_speed, getattr(self, name))
            for name in DATA_SHEET
            if name != "nu12"
        }
        return replace(self, **moduli)

    def _speed_of(self, wave: str) -> Property:
        return derived(partial(_speed, wave, from_data_sheet), *self.__getstate__().values())

    @property
    def _axial_shear_speed(self) -> Property:
        return self._speed_of("SH")

    def _moduli(self, omega: float) -> Moduli:
        return from_data_sheet(*(value_at(getattr(self, name), omega) for name in DATA_SHEET))


def properties_of(solid: Solid, omega: float) -> tuple[complex, complex, complex]:
    """(density, longitudinal speed, shear speed)"""
    density, longitudinal, shear = given = [getattr(solid, name) for name in PROPERTIES]
    if any(map(callable, given)):
        return _checked(*(value_at(p, omega) for p in given))
    return density, longitudinal, shear


def axial_shear_speed(solid: Solid) -> Property:
    """That of SH waves."""
    return solid._axial_shear_speed


def speeds_of(solid: Solid, omega: float) -> tuple[complex, complex, complex]:
    """In the order of WAVES."""
    _, longitudinal, shear = properties_of(solid, omega)
    return longitudinal, shear, value_at(solid._axial_shear_speed, omega)


def moduli_of(solid: Solid, omega: float) -> Moduli:
    return solid._moduli(omega)
