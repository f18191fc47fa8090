"""What the theory's and Monte Carlo's mean T-matrices share."""

from __future__ import annotations

import abc
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from meanwave._base import style
from meanwave._base.checks import Complexes, Integers, Reals
from meanwave._base.display import Column
from meanwave._base.notices import refusal
from meanwave._base.record import BLOCK, variable
from meanwave._base.remedies import to_call
from meanwave._base.style import Axes
from meanwave._cylinder.cylinder import (
    Cylinder,
    checked_source,
    cylinder_for,
    lies_inside,
    outer_host,
)
from meanwave._particles.given import Diagonal
from meanwave._particles.host import Host, host_for, largest_wavenumber
from meanwave._scattering.scatterer import Scatterer, mode_index
from meanwave._sources.incident import Incident
from meanwave._sources.lists import Sources, incident_fields, listed, source_axes
from meanwave._sources.receivers import Places, Reading
from meanwave._sources.sources import Source

LEAST_SOLID_KR = 0.03


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MeanTMatrix(Scatterer):
    cylinder: Cylinder
    values: Complexes = variable("omega", *BLOCK, "mode")
    order_by_frequency: Integers | None = variable("omega")
    requested_order: int | None

    def __getitem__(self, mode: int) -> Complexes:
        """Tₙ, for negative n too, in the shape of omega."""
        return self.values[..., mode_index(mode, self.modes)][()]

    def field(self, source: Sources, points: Places, *, scattered: bool = False) -> Complexes:
        """The mean total field.

        Args:
            source: The incident wave, or a list of them, whose axis follows those of omega. A point
                source must lie outside the cylinder.
            points: Positions (x, y), of shape (..., 2), or Transducers that receive. For Monte
                Carlo, and for P and SV waves, they must lie outside.
            scattered: Leave the incident field out.

        Returns:
            Complex values, of shape (*omega.shape, *points.shape[:-1]). In a solid host it is the
            displacement, and for P and SV waves it has a last axis (x, y).
        """
        reading = Reading(points, self._host, self.omega)
        cases = product(np.ndindex(self.omega.shape), listed(source))
        states = [(index, self._source(each, index)) for index, each in cases]
        incident = 0 if scattered else incident_fields(source, self.omega, reading, self._host)
        if self._has_wave_axes:
            self._require_known_displacement(reading.points)
        maps = [self._scattered_field(*state, reading.points) for state in states]
        return reading.of(self.omega, maps, source_axes(source)) + incident

    def as_particle(self) -> Diagonal:
        """The cylinder as one particle with these values, linear between the frequencies."""
        return Diagonal(self.cylinder.outer_radius, self._as_table("a cylinder"))

    def plot(self, ax: Axes | None = None, mode: int = 0) -> Axes:
        """Draws Tₙ against frequency or, at a single frequency, against n.

        Args:
            ax: The Matplotlib axes to draw on, which are returned. None makes a new figure.
            mode: The n to draw against frequency.
        """
        return draw_means([self], mode, self.label, ax)

    @property
    def _host(self) -> Host:
        return host_for(outer_host(self.cylinder), self.wave)

    def _source(self, source: Source, index: tuple[int, ...]) -> Incident:
        return checked_source(
            cylinder_for(self.cylinder, self.wave), source, float(self.omega[index])
        )

    def _stored(self, index: tuple[int, ...], modes: int) -> Complexes:
        return np.asarray(self.values[index])[
            ..., max(self.modes - modes, 0) : self.modes + modes + 1
        ]

    @property
    def _stderr(self) -> Reals | None:
        return None

    def _leading_columns(self) -> tuple[Column, Column]:
        abscissa, values = self._mode_columns(self.values, self._stderr, most=1)
        return abscissa, values

    def _name_waves(self, label: str) -> str:
        return label + f", from {self.wave} to {self.wave}" * self._has_wave_axes

    def _matrix(self, index: tuple[int, ...]) -> Complexes:
        return np.diag(self.values[index])

    def _coefficients(
        self, index: tuple[int, ...], source: Incident
    ) -> tuple[Complexes, Complexes]:
        t = self._diagonal_for(index, source)
        incident = source.coefficients(t.shape[-1] // 2)
        return incident, (np.array(t, ndmin=3) * incident).sum(axis=1)

    def _require_known_displacement(self, points: Reals) -> None:
        if lies_inside(self.cylinder, points).any():
            cause = "in a solid host, the mean field is known only outside the cylinder"
            raise refusal(cause, to_call("use", "sample_field"), kind="mean-field-in-solid")
        size = largest_wavenumber(self._host, np.array(self.omega.min())) * self.cylinder.radius
        if size < LEAST_SOLID_KR:
            raise refusal(
                f"the shear wave has kR = {size:.2g}, and below {LEAST_SOLID_KR} the mean field is "
                "lost as P and SV cancel",
                to_call("use", "far_field"),
                to_call("use", "sample_field"),
                kind="mean-field-in-solid",
            )

    @abc.abstractmethod
    def _diagonal_for(self, index: tuple[int, ...], source: Incident) -> Complexes:
        """Tₙ, for as many modes each way as the source needs."""

    @abc.abstractmethod
    def _scattered_field(
        self, index: tuple[int, ...], source: Incident, points: Reals
    ) -> Complexes: ...

    @abc.abstractmethod
    def _draw(self, ax: Axes, mode: int) -> None: ...

    def _along_x(self, array: NDArray[Any], mode: int) -> tuple[NDArray[Any], NDArray[Any]]:
        """(x, y) of one mode against frequency or, at a single frequency, of every mode."""
        rows = self._unconverted(array).reshape(self.omega.size, -1)
        if self.omega.size == 1:
            return np.arange(self.modes + 1), rows[0, self.modes :]
        rising = np.argsort(self.omega, axis=None)
        return self.omega.ravel()[rising], rows[rising, mode_index(mode, self.modes)]


def leading_columns(result: MeanTMatrix) -> tuple[Column, Column]:
    """The frequency and T₀ or, at one frequency, the mode and Tₙ."""
    return result._leading_columns()


def draw_means(results: Sequence[MeanTMatrix], mode: int, title: str, ax: Axes | None) -> Axes:
    mode_index(mode, results[0].modes)
    ax = style.axes(ax, title)
    for result in results:
        result._draw(ax, mode)
    if results[0].omega.size > 1:
        style.label_frequencies(ax, results[0].omega)
        ax.set_ylabel(f"$T_{{{mode}}}$")
    else:
        ax.set(xlabel="mode $n$", ylabel="$T_n$")
        ax.locator_params(axis="x", integer=True)
    ax.set_ylabel(results[0]._name_waves(ax.get_ylabel()))
    handles = sorted(
        zip(*ax.get_legend_handles_labels(), strict=True), key=lambda h: h[1][:2] == "Im"
    )
    style.add_legend(ax, *zip(*handles, strict=True))
    return ax
