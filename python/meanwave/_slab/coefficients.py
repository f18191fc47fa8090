"""What the theory's and Monte Carlo's results for a slab share."""

from __future__ import annotations

import abc
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from meanwave._base import style
from meanwave._base.checks import Complexes, Integers, Reals
from meanwave._base.record import variable
from meanwave._base.result import Result
from meanwave._base.style import Axes
from meanwave._slab.slab import Slab


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SlabCoefficients(Result):
    slab: Slab
    angle: float
    reflection: Complexes = variable("omega")
    transmission: Complexes = variable("omega")
    order_by_frequency: Integers = variable("omega")
    requested_order: int | None
    wave: str = "P"

    _main = "reflection"

    if TYPE_CHECKING:

        @property
        def diffuse_transmission(self) -> Reals | None: ...

    @property
    def values(self) -> Complexes:
        """(reflection, transmission), of shape (*omega.shape, 2)."""
        return np.stack([self.reflection, self.transmission], axis=-1)

    @property
    def insertion_loss_db(self) -> Reals:
        """−20 log₁₀ |transmission|: how much weaker the mean wave is behind the slab, in dB."""
        with np.errstate(divide="ignore"):
            return np.asarray(-20 * np.log10(np.abs(self.transmission)))[()]

    @property
    def total_transmission(self) -> Reals | None:
        """All the power that gets through, mean wave and diffuse, over the incident power.

        It is None if the fluid outside is lossy.
        """
        if self.diffuse_transmission is None:
            return None
        total: Reals = np.abs(self.transmission) ** 2 + self.diffuse_transmission
        return total

    @property
    def order(self) -> int:
        """The highest order at which the particles were cut."""
        return int(np.max(self.order_by_frequency))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.asarray(self.values, dtype)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws |T| and |R| against frequency, on `ax` or a new figure. Returns the axes."""
        return draw_coefficients([self], self.label, ax)

    @abc.abstractmethod
    def _draw(self, ax: Axes) -> None: ...

    def _derived(self) -> dict[str, tuple[tuple[str, ...], Any]]:
        return super()._derived() | {"insertion_loss_db": (("omega",), self.insertion_loss_db)}

    def _by_rising_omega(self, values: NDArray[Any]) -> tuple[Reals, Reals]:
        rising = np.argsort(self.omega, axis=None)
        return np.ravel(self.omega)[rising], np.abs(np.ravel(values))[rising]


def draw_coefficients(results: Sequence[SlabCoefficients], title: str, ax: Axes | None) -> Axes:
    ax = style.axes(ax, title)
    for result in results:
        result._draw(ax)
    style.label_frequencies(ax, results[0].omega)
    ax.set_ylabel("mean wave, over the incident one")
    style.add_legend(ax)
    return ax
