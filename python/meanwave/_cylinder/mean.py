"""What the theory's and Monte Carlo's mean T-matrices share."""

from __future__ import annotations

import abc
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from meanwave import _core
from meanwave._base import style
from meanwave._base.checks import Complexes, Integers, Reals
from meanwave._base.frequency_table import FrequencyTable
from meanwave._base.record import variable
from meanwave._base.style import Axes
from meanwave._cylinder.cylinder import Cylinder, checked_source, outer_fluid
from meanwave._particles.fluid import Fluid, wavenumber_at
from meanwave._particles.given import Diagonal
from meanwave._scattering.scatterer import Scatterer, mirrored, mode_index
from meanwave._sources.receivers import Places, Reading
from meanwave._sources.sources import Source


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MeanTMatrix(Scatterer):
    cylinder: Cylinder
    values: Complexes = variable("omega", "mode")
    order_by_frequency: Integers | None = variable("omega")
    requested_order: int | None

    def __getitem__(self, mode: int) -> Complexes:
        """Tₙ, for negative n too, in the shape of omega."""
        return self.values[..., mode_index(mode, self.modes)][()]

    def field(self, source: Source, points: Places, *, scattered: bool = False) -> Complexes:
        """The mean total field.

        Args:
            source: The incident wave. A point source must lie outside the cylinder.
            points: Positions (x, y), of shape (..., 2), or Transducers that receive. For Monte
                Carlo they must lie outside.
            scattered: Leave the incident field out.

        Returns:
            Complex values, of shape (*omega.shape, *points.shape[:-1]).
        """
        reading = Reading(points, self._host, self.omega)
        states = {index: self._source(source, index) for index in np.ndindex(self.omega.shape)}
        incident = 0 if scattered else source.field(self.omega, points, self._host)
        maps = [self._scattered_field(*item, reading.points) for item in states.items()]
        return reading.of(self.omega, maps) + incident

    def as_particle(self) -> Diagonal:
        """The cylinder as one particle with these values, linear between the frequencies."""
        omega, rows = np.unique(self.omega, return_index=True)
        values = self.values.reshape(self.omega.size, -1)[rows]
        return Diagonal(self.cylinder.outer_radius, FrequencyTable(omega, values))

    def plot(self, ax: Axes | None = None, mode: int = 0) -> Axes:
        """Draws Tₙ against frequency or, at a single frequency, against n.

        Args:
            ax: The Matplotlib axes to draw on, which are returned. None makes a new figure.
            mode: The n to draw against frequency.
        """
        return draw_means([self], mode, self.label, ax)

    @property
    def _host(self) -> Fluid:
        return outer_fluid(self.cylinder)

    def _source(self, source: Source, index: tuple[int, ...]) -> _core.Source:
        return checked_source(self.cylinder, source, float(self.omega[index]))

    def _stored(self, index: tuple[int, ...], modes: int) -> Complexes:
        return np.asarray(self.values[index])[self.modes : self.modes + modes + 1]

    def _matrix(self, index: tuple[int, ...]) -> Complexes:
        return np.diag(self.values[index])

    def _coefficients(
        self, index: tuple[int, ...], source: _core.Source
    ) -> tuple[Complexes, Complexes]:
        t = self._diagonal_for(index, source)
        incident = source.coefficients(wavenumber_at(self._host, self.omega[index]), len(t) - 1)
        return incident, mirrored(t) * incident

    @abc.abstractmethod
    def _diagonal_for(self, index: tuple[int, ...], source: _core.Source) -> Complexes:
        """T₀, T₁, … as far as the source needs."""

    @abc.abstractmethod
    def _scattered_field(
        self, index: tuple[int, ...], source: _core.Source, points: Reals
    ) -> Complexes: ...

    @abc.abstractmethod
    def _draw(self, ax: Axes, mode: int) -> None: ...

    def _along_x(self, array: NDArray[Any], mode: int) -> tuple[NDArray[Any], NDArray[Any]]:
        """(x, y) of one mode against frequency or, at a single frequency, of every mode."""
        rows = array.reshape(self.omega.size, -1)
        if self.omega.size == 1:
            return np.arange(self.modes + 1), rows[0, self.modes :]
        rising = np.argsort(self.omega, axis=None)
        return self.omega.ravel()[rising], rows[rising, mode_index(mode, self.modes)]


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
    low, high = ax.get_ylim()
    room_for_legend = 0.08 * (len(results) + 0.5) * (high - low)
    ax.set_ylim(low, high + room_for_legend, auto=None)
    handles = sorted(
        zip(*ax.get_legend_handles_labels(), strict=True), key=lambda h: h[1][:2] == "Im"
    )
    ax.legend(
        *zip(*handles, strict=True), loc="upper center", fontsize="x-small", ncols=2, handlelength=3
    )
    return ax
