"""The elastic constants of a solid that is isotropic across the fibres, which lie along z."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from meanwave._base import checks
from meanwave._base.checks import Complexes

DATA_SHEET = ("E1", "E2", "G12", "nu12", "G23")


class Moduli(NamedTuple):
    """Hill's five moduli. In Voigt's order, C11 = bulk + shear and C12 = bulk − shear."""

    bulk: complex
    """In plane strain."""
    shear: complex
    cross: complex
    """C13"""
    axial: complex
    """C33"""
    axial_shear: complex
    """C44"""

    @classmethod
    def isotropic(cls, longitudinal: complex, shear: complex) -> Moduli:
        """From λ + 2μ and μ. A fluid has no μ."""
        return cls(longitudinal - shear, shear, longitudinal - 2 * shear, longitudinal, shear)

    def stiffness(self) -> Complexes:
        bulk, shear, cross, axial, axial_shear = self
        matrix = np.diag(np.array([0, 0, 0, axial_shear, axial_shear, shear], complex))
        matrix[:3, :3] = [
            [bulk + shear, bulk - shear, cross],
            [bulk - shear, bulk + shear, cross],
            [cross, cross, axial],
        ]
        return matrix


def checked_modulus(name: str, value: object) -> complex:
    modulus = checks.number(name, value)
    if modulus.real <= 0:
        raise ValueError(f"{name} must have a positive real part, got {value}")
    if modulus.imag > 0:
        raise ValueError(
            f"{name} = {modulus:g} describes a gain medium: time goes as exp(-iωt), so a lossy "
            "modulus has a negative imaginary part"
        )
    return modulus


def from_young(young: object, poisson: object) -> Moduli:
    modulus, ratio = checked_modulus("young", young), checks.number("poisson", poisson)
    if not -1 < ratio.real < 0.5:
        raise ValueError(f"a solid is stable only if -1 < poisson < 0.5, got {ratio:g}")
    shear = modulus / (2 + 2 * ratio)
    return Moduli.isotropic(2 * shear * (1 - ratio) / (1 - 2 * ratio), shear)


def from_data_sheet(*constants: object) -> Moduli:
    """The constants are in the order of DATA_SHEET."""
    along, across, axial_shear, ratio, shear = (
        checks.number(name, value) if name == "nu12" else checked_modulus(name, value)
        for name, value in zip(DATA_SHEET, constants, strict=True)
    )
    room = 4 / across - 4 * ratio**2 / along
    if room.real <= 0:
        raise ValueError(
            f"the constants are not stable: nu12² must be below E1/E2 = {(along / across).real:.4g}"
            f", got nu12 = {ratio:g}"
        )
    if (room - 1 / shear).real <= 0:
        raise ValueError(
            f"the constants are not stable: with these E1, E2 and nu12, G23 must be above "
            f"{1 / room.real:.4g}, got {shear:.4g}. From a Poisson's ratio, G23 = E2/(2 + 2·nu23)"
        )
    bulk = 1 / (room - 1 / shear)
    if (bulk + shear).imag > 1e-12 * abs(bulk + shear):
        raise ValueError(
            "these constants describe a gain medium under compression: a loss in G23 needs about "
            "as much in E2"
        )
    return Moduli(bulk, shear, 2 * bulk * ratio, along + 4 * bulk * ratio**2, axial_shear)
