"""What follows from any T-matrix: far fields and widths."""

from __future__ import annotations

import abc
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from meanwave._base import checks
from meanwave._base.checks import Complexes, Integers, Reals
from meanwave._base.display import Column, frequency_column
from meanwave._base.frequency_table import FrequencyTable
from meanwave._base.notices import require
from meanwave._base.result import Result, by_frequency
from meanwave._particles.host import (
    density_and_speeds,
    is_lossless,
    require_fluid,
    wave_axes,
    wavenumber_of,
)
from meanwave._particles.in_host import InHost, unconverted
from meanwave._sources.incident import Incident
from meanwave._sources.lists import Sources, listed, source_axes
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
class Scatterer(InHost, Result):
    values: Complexes
    order_by_frequency: Integers | None
    wave: str = "P"

    __iter__ = None  # indices are modes, which run from -modes

    @property
    def modes(self) -> int:
        """The highest mode held. Modes run -modes … modes."""
        return int(self.values.shape[-1]) // 2

    @property
    def order(self) -> int | None:
        """The highest order at which the particles were cut."""
        return None if self.order_by_frequency is None else int(np.max(self.order_by_frequency))

    def far_field(self, source: Sources, angles: ArrayLike) -> Complexes:
        """f(θ), where the scattered field tends to √(2/πkr) exp(ikr - iπ/4) f(θ).

        Args:
            source: The incident wave, or a list of them, whose axis follows those of omega.
            angles: Directions, in radians from the x-axis, of any shape.

        Returns:
            Complex values, of shape (*omega.shape, *angles.shape). For P and SV waves, a last axis
            holds the radial displacement of the P wave and the tangential one of the SV wave.
        """
        directions, sources = checks.reals("angles", angles), listed(source)
        patterns = [self._far_fields(i, sources, directions) for i in np.ndindex(self.omega.shape)]
        shape = self.omega.shape + source_axes(source) + directions.shape + wave_axes(self._host)
        return np.reshape(patterns, shape)[()]

    def scattering_width(self, angle: float = 0.0, *, wave: str | None = None) -> Reals:
        """The scattered power over the intensity of a plane wave.

        For a mean T-matrix it counts the coherent wave alone.

        Args:
            angle: The plane wave's direction, in radians from the x-axis.
            wave: Its type, in a solid host. None is the result's own.

        Returns:
            Lengths, in the shape of omega.
        """
        return self._widths(angle, wave)[..., 0][()]

    def extinction_width(self, angle: float = 0.0, *, wave: str | None = None) -> Reals:
        """The power taken from a plane wave, over its intensity: -(4/k) Re f(angle).

        Args:
            angle: The plane wave's direction, in radians from the x-axis.
            wave: Its type, in a solid host. None is the result's own.

        Returns:
            Lengths, in the shape of omega.
        """
        return self._widths(angle, wave)[..., 1][()]

    def absorption_width(self, angle: float = 0.0, *, wave: str | None = None) -> Reals:
        """Extinction minus scattering. For a mean T-matrix this includes incoherent scattering.

        Args:
            angle: The plane wave's direction, in radians from the x-axis.
            wave: Its type, in a solid host. None is the result's own.

        Returns:
            Lengths, in the shape of omega.
        """
        return np.diff(self._widths(angle, wave))[..., 0][()]

    def to_acoustotreams(self) -> Any:
        """An acoustotreams.AcousticTMatrixC, or a list with one for each frequency."""
        if self._has_wave_axes:
            raise ValueError("acoustotreams has no P and SV waves in a solid host")
        library = require("acoustotreams", None)
        basis = library.ScalarCylindricalWaveBasis.default([0], self.modes)
        matrices = [
            library.AcousticTMatrixC(
                self._matrix(index).copy(),
                k0=float(self.omega[index]) / SPEED_IN_AIR,
                basis=basis,
                material=library.AcousticMaterial(
                    *density_and_speeds(self._host, float(self.omega[index])), 0
                ),
            )
            for index in np.ndindex(self.omega.shape)
        ]
        return matrices if self.omega.ndim else matrices[0]

    def _far_fields(
        self, index: tuple[int, ...], sources: Sequence[Source], directions: Reals
    ) -> Complexes:
        """At one frequency, as (source, *directions.shape, *wave axes)."""
        patterns = []
        for source in sources:
            _, outgoing = self._coefficients(index, incident := self._source(source, index))
            fields = outgoing.T * incident.field_per_potential()
            orders = np.arange(len(fields)) - len(fields) // 2
            patterns.append(np.exp(1j * (directions[..., None] - np.pi / 2) * orders) @ fields)
        return np.reshape(patterns, (len(sources), *directions.shape, *wave_axes(self._host)))

    def _as_table(self, what: str) -> FrequencyTable:
        """The values against frequency, for a particle that stands for `what`."""
        require_fluid(self._host, f"{what} as a particle")
        omega, rows = np.unique(self.omega, return_index=True)
        return FrequencyTable(
            omega, self.values.reshape(-1, *self.values.shape[self.omega.ndim :])[rows]
        )

    def _mode_columns(
        self, diagonal: Complexes, errors: Reals | None = None, most: int = 3
    ) -> list[Column]:
        """The first few modes against frequency or, at one frequency, all modes from 0."""

        def from_zero(array: NDArray[Any]) -> NDArray[Any]:
            return self._unconverted(array).reshape(self.omega.size, -1)[:, self.modes :]

        rows, bars = from_zero(diagonal), None if errors is None else from_zero(errors)
        name = "T" + self._subscript(self.wave)
        if self.omega.size == 1:
            return [Column("mode", np.arange(self.modes + 1)), Column(name, rows, bars)]
        return [
            frequency_column(self.omega),
            *(
                Column(f"{name}[{n}]", rows[:, n], None if bars is None else bars[:, n])
                for n in range(min(self.modes + 1, most))
            ),
        ]

    def _unconverted(self, array: NDArray[Any]) -> NDArray[Any]:
        """Of an array in the shape of `values`, the block from the result's own wave to itself."""
        return unconverted(array, self.omega.ndim, self._host, self.wave)

    def _widths(self, angle: float, wave: str | None) -> Reals:
        if not is_lossless(self._host, self.omega):
            raise ValueError("widths need a lossless host, in which a plane wave has one intensity")
        source, widths = PlaneWave(angle, wave=wave or self.wave), []
        for index in np.ndindex(self.omega.shape):
            incident, outgoing = self._coefficients(index, self._source(source, index))
            powers = np.vdot(outgoing, outgoing).real, -np.vdot(incident, outgoing).real
            k = wavenumber_of(self._host, self.omega[index], source.wave).real
            widths.append(4 / k * np.array(powers) / np.abs(incident).max() ** 2)
        return by_frequency(self.omega, widths)

    @abc.abstractmethod
    def _source(self, source: Source, index: tuple[int, ...]) -> Incident: ...

    @abc.abstractmethod
    def _matrix(self, index: tuple[int, ...]) -> Complexes: ...

    @abc.abstractmethod
    def _coefficients(
        self, index: tuple[int, ...], source: Incident
    ) -> tuple[Complexes, Complexes]:
        """The incident and the scattered ones, as (wave type, mode), for every mode needed."""
