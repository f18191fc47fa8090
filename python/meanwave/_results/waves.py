"""Effective waves in bulk."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from meanwave._inputs.checks import Complexes, Reals
from meanwave._inputs.material import Material
from meanwave._results.result import Result, variable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

DECIBELS_PER_NEPER = 20 / math.log(10)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class EffectiveWaves(Result):
    """Roots of the dispersion equation at one frequency, by rising attenuation.

    `eigenvectors[root, species, n + order]` is Fₙ, of unit length. A root is even if Fₙ = F₋ₙ, and
    only even ones are excited in a cylinder.
    """

    material: Material
    wavenumbers: Complexes = variable("root")
    eigenvectors: Complexes = variable("root", "species", "multipole")
    is_even: NDArray[np.bool_] = variable("root")

    _main = "wavenumbers"

    @property
    def order(self) -> int:
        return int(self.eigenvectors.shape[-1]) // 2

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the roots in the complex plane."""
        from meanwave._plots import waves

        return waves.draw_roots(self, ax)

    def _summary(self) -> str:
        return f"{len(self.wavenumbers)} roots, order {self.order}"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Dispersion(Result):
    """The effective wavenumber along a sweep.

    `changes_branch[i]` says that the least attenuated root at omega[i] does not continue the one
    before it.
    """

    material: Material
    wavenumber: Complexes = variable("omega")
    changes_branch: NDArray[np.bool_] = variable("omega")
    order: int
    follows_branch: bool

    _main = "wavenumber"

    @property
    def branch_changes(self) -> Reals:
        """The first frequency after each change of branch."""
        return self.omega[self.changes_branch]

    @property
    def phase_speed(self) -> Reals:
        return self.omega / self.wavenumber.real

    @property
    def attenuation(self) -> Reals:
        """Of the amplitude, in nepers per length."""
        return self.wavenumber.imag

    @property
    def attenuation_db(self) -> Reals:
        """In decibels per length."""
        return DECIBELS_PER_NEPER * self.attenuation

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the phase speed, and the attenuation on a second axis."""
        from meanwave._plots import waves

        return waves.draw_dispersion(self, ax)

    def _summary(self) -> str:
        return f"order {self.order}, {len(self.branch_changes)} changes of branch"

    def _derived(self) -> dict[str, tuple[tuple[str, ...], Any]]:
        names = "phase_speed", "attenuation", "attenuation_db"
        return {name: (("omega",), getattr(self, name)) for name in names}
