"""What the theory's and Monte Carlo's results for a slab share, and a laminate's."""

from __future__ import annotations

import abc
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from meanwave._base import style
from meanwave._base.checks import Complexes, Integers, Reals
from meanwave._base.display import Column, frequency_column
from meanwave._base.record import numbered_axes, variable
from meanwave._base.result import Result, columns_by_frequency
from meanwave._base.style import Axes
from meanwave._slab.slab import Slab


def by_frequency_and_angle(
    omega: Reals, angles: Reals, rows: Sequence[Mapping[str, Any]]
) -> dict[str, Any]:
    """From the core's results at each frequency, whose tables have a row or a column per angle."""
    found = columns_by_frequency(omega, rows)
    for name, values in found.items():
        if values.ndim > omega.ndim:
            waves = () if values.size == omega.size * angles.size else (-1,)
            found[name] = values.reshape((*omega.shape, *angles.shape, *waves))
    return found


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PlateCoefficients(Result):
    angle: Any
    reflection: Complexes = variable("omega", "angle")
    transmission: Complexes = variable("omega", "angle")
    order_by_frequency: Integers = variable("omega")
    requested_order: int | None
    wave: str = "P"

    _main = "reflection"

    @property
    def values(self) -> Complexes:
        """(reflection, transmission), on a last axis."""
        return np.stack([self.reflection, self.transmission], axis=-1)

    @property
    def insertion_loss_db(self) -> Reals:
        """−20 log₁₀ |transmission|: how much weaker the mean wave is behind the slab, in dB."""
        with np.errstate(divide="ignore"):
            return np.asarray(-20 * np.log10(np.abs(self.transmission)))[()]

    @property
    def order(self) -> int:
        """The highest order at which the particles were cut."""
        return int(np.max(self.order_by_frequency))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.asarray(self.values, dtype)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws |T| and |R| against frequency or angle, on `ax` or a new figure, and returns it."""
        return draw_coefficients([self], self.label, ax)

    @abc.abstractmethod
    def _draw(self, ax: Axes) -> None: ...

    @property
    def _angle_axes(self) -> tuple[str, ...]:
        return numbered_axes("angle", np.ndim(self.angle))

    @property
    def _is_against_angle(self) -> bool:
        """Whether plots have the angle along their axis, and not the frequency."""
        return bool(np.size(self.angle) > self.omega.size)

    def _derived(self) -> dict[str, tuple[tuple[str, ...], Any]]:
        angles = {"angle": (("angle",), self.angle)} if np.ndim(self.angle) else {}
        loss = {"insertion_loss_db": (("omega", "angle"), self.insertion_loss_db)}
        return super()._derived() | angles | loss

    def _describe_angles(self) -> str:
        count = np.size(self.angle)
        return f"{count} angles" if count > 1 else f"angle {np.ravel(self.angle)[0]:g}"

    def _coefficient_columns(self) -> list[Column]:
        angles = np.tile(np.ravel(self.angle), self.omega.size)
        return [
            frequency_column(np.repeat(self.omega, np.size(self.angle))),
            Column("angle", angles if np.ndim(self.angle) else None),
            Column("reflection", self.reflection),
            Column("transmission", self.transmission),
            Column("loss (dB)", self.insertion_loss_db),
        ]

    def _by_rising_omega(self, values: NDArray[Any]) -> tuple[Reals, Reals]:
        rising = np.argsort(self.omega, axis=None)
        return np.ravel(self.omega)[rising], np.abs(np.ravel(values))[rising]

    @property
    def _wave_name(self) -> str:
        return "mean wave"

    def _draw_curves(self, ax: Axes, line: Mapping[str, Any], suffix: str) -> None:
        """A curve for each angle, or for each frequency if there are more angles."""
        along = np.ravel(np.degrees(self.angle) if self._is_against_angle else self.omega)
        rising, marker = np.argsort(along), "" if len(along) > 1 else "."
        for name, values, width in ("T", self.transmission, 2.2), ("R", self.reflection, 0.9):
            sizes = np.abs(values).reshape(self.omega.size, -1)
            curves = (sizes.T if self._is_against_angle else sizes)[rising]
            first, *_ = ax.plot(along[rising], curves, **{**line, "marker": marker}, lw=width)
            first.set_label(f"|{name}|{suffix}")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SlabCoefficients(PlateCoefficients):
    slab: Slab

    if TYPE_CHECKING:

        @property
        def diffuse_transmission(self) -> Reals | None: ...

    @property
    def total_transmission(self) -> Reals | None:
        """All the power that gets through, mean wave and diffuse, over the incident power.

        It is None if the fluid outside is lossy.
        """
        if self.diffuse_transmission is None:
            return None
        total: Reals = self._mean_transmitted_power + self.diffuse_transmission
        return total

    @property
    def _mean_transmitted_power(self) -> Reals:
        return np.asarray(np.abs(self.transmission) ** 2)


def draw_coefficients(results: Sequence[PlateCoefficients], title: str, ax: Axes | None) -> Axes:
    ax = style.axes(ax, title)
    for result in results:
        result._draw(ax)
    if results[0]._is_against_angle:
        ax.set_xlabel("angle of incidence (degrees)")
    else:
        style.label_frequencies(ax, results[0].omega)
    ax.set_ylabel(f"{results[0]._wave_name}, over the incident one")
    style.add_legend(ax)
    return ax
