"""What follows from any T-matrix: far fields and widths."""

from __future__ import annotations

import abc
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from meanwave import _core
from meanwave._base import checks
from meanwave._base.checks import Complexes, Integers, Reals
from meanwave._base.notices import require
from meanwave._base.result import Result, by_frequency
from meanwave._particles.fluid import Fluid, properties_at, wavenumber_at
from meanwave._sources.sources import PlaneWave, Source

SPEED_IN_AIR = 343.0


def mirrored(values: NDArray[Any]) -> NDArray[Any]:
    """Orders 0 … M on the last axis, as -M … M."""
    return np.concatenate([values[..., :0:-1], values], axis=-1)


def mode_index(mode: int, modes: int) -> int:
    mode = checks.integer("the mode", mode, -(2**31))
    if abs(mode) > modes:
        raise IndexError(
            f"mode {mode} is outside -{modes} … {modes}; compute with modes={abs(mode)}"
        )
    return mode + modes


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Scatterer(Result):
    values: Complexes
    order_by_frequency: Integers | None

    __iter__ = None  # indices are modes, which run from -modes

    @property
    def modes(self) -> int:
        """The highest mode held. Modes run -modes … modes."""
        return int(self.values.shape[-1]) // 2

    @property
    def order(self) -> int | None:
        """The highest order at which the particles were cut."""
        return None if self.order_by_frequency is None else int(np.max(self.order_by_frequency))

    def far_field(self, source: Source, angles: ArrayLike) -> Complexes:
        """f(θ), where the scattered field tends to √(2/πkr) exp(ikr - iπ/4) f(θ).

        Args:
            source: The incident wave.
            angles: Directions, in radians from the x-axis, of any shape.

        Returns:
            Complex values, of shape (*omega.shape, *angles.shape).
        """
        directions, patterns = checks.reals("angles", angles), []
        for index in np.ndindex(self.omega.shape):
            _, outgoing = self._coefficients(index, self._source(source, index))
            orders = np.arange(len(outgoing)) - len(outgoing) // 2
            patterns.append(np.exp(1j * (directions[..., None] - np.pi / 2) * orders) @ outgoing)
        return by_frequency(self.omega, patterns)[()]

    def scattering_width(self, angle: float = 0.0) -> Reals:
        """The scattered power over the intensity of a plane wave.

        For a mean T-matrix it counts the coherent wave alone.

        Args:
            angle: The plane wave's direction, in radians from the x-axis.

        Returns:
            Lengths, in the shape of omega.
        """
        return self._widths(angle)[..., 0][()]

    def extinction_width(self, angle: float = 0.0) -> Reals:
        """The power taken from a plane wave, over its intensity: -(4/k) Re f(angle).

        Args:
            angle: The plane wave's direction, in radians from the x-axis.

        Returns:
            Lengths, in the shape of omega.
        """
        return self._widths(angle)[..., 1][()]

    def absorption_width(self, angle: float = 0.0) -> Reals:
        """Extinction minus scattering. For a mean T-matrix this includes incoherent scattering.

        Args:
            angle: The plane wave's direction, in radians from the x-axis.

        Returns:
            Lengths, in the shape of omega.
        """
        return np.diff(self._widths(angle))[..., 0][()]

    def to_acoustotreams(self) -> Any:
        """An acoustotreams.AcousticTMatrixC, or a list with one for each frequency."""
        library = require("acoustotreams", None)
        basis = library.ScalarCylindricalWaveBasis.default([0], self.modes)
        matrices = [
            library.AcousticTMatrixC(
                self._matrix(index).copy(),
                k0=float(self.omega[index]) / SPEED_IN_AIR,
                basis=basis,
                material=library.AcousticMaterial(
                    *properties_at(self._host, float(self.omega[index])), 0
                ),
            )
            for index in np.ndindex(self.omega.shape)
        ]
        return matrices if self.omega.ndim else matrices[0]

    def _widths(self, angle: float) -> Reals:
        wave, widths = PlaneWave(angle), []
        for index in np.ndindex(self.omega.shape):
            k = wavenumber_at(self._host, float(self.omega[index]))
            if k.imag:
                raise ValueError(
                    "widths need a lossless host, in which a plane wave has one intensity"
                )
            incident, outgoing = self._coefficients(index, self._source(wave, index))
            powers = np.vdot(outgoing, outgoing).real, -np.vdot(incident, outgoing).real
            widths.append(4 / k.real * np.array(powers))
        return by_frequency(self.omega, widths)

    @property
    @abc.abstractmethod
    def _host(self) -> Fluid: ...

    @abc.abstractmethod
    def _source(self, source: Source, index: tuple[int, ...]) -> _core.Source: ...

    @abc.abstractmethod
    def _matrix(self, index: tuple[int, ...]) -> Complexes: ...

    @abc.abstractmethod
    def _coefficients(
        self, index: tuple[int, ...], source: _core.Source
    ) -> tuple[Complexes, Complexes]:
        """The incident and the scattered coefficients, with as many modes as the source needs."""
