"""Every effective wave at one frequency, with its eigenvector."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from meanwave import _core
from meanwave._base import checks, style
from meanwave._base.calls import public_call
from meanwave._base.checks import Complexes
from meanwave._base.display import Column, Table
from meanwave._base.record import variable
from meanwave._base.result import Result
from meanwave._base.style import Axes
from meanwave._base.units import with_unit
from meanwave._dispersion.roots import checked_query, prepared
from meanwave._materials.material import Material, core_material, warn_if_beyond_correlation
from meanwave._particles.host import Host, host_for, wave_axes, wavenumber_of
from meanwave._particles.in_host import InHost


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class EffectiveWaves(InHost, Result):
    """Roots of the dispersion equation at one frequency, by rising attenuation.

    Attributes:
        wavenumbers: In radians per length, of shape (roots,).
        eigenvectors: Fₙ as [root, species, n + order], of unit length. For P and SV waves, an axis
            for the two potentials comes before the last.
        is_even: Whether Fₙ = F₋ₙ, for each root. A cylinder excites only even ones.
        material, wave: What was asked for.
        omega, label, versions: The angular frequencies, a title, and the software used.
    """

    material: Material
    wavenumbers: Complexes = variable("root")
    eigenvectors: Complexes = variable("root", "species", "potential", "multipole")
    is_even: NDArray[np.bool_] = variable("root")
    wave: str = "P"

    _main = "wavenumbers"

    @property
    def order(self) -> int:
        """The highest multipole of each particle."""
        return int(self.eigenvectors.shape[-1]) // 2

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws the roots in the complex plane, on `ax` or a new figure. Returns the axes."""
        ax = style.axes(ax, self.label)
        even, odd = self.wavenumbers[self.is_even], self.wavenumbers[~self.is_even]
        k = wavenumber_of(self.material.host, self.omega, self.wave)
        ax.plot(even.real, even.imag, "ko", label="even")
        ax.plot(odd.real, odd.imag, "ks", mfc="white", label="odd")
        ax.plot(k.real, k.imag, "+", color="#b2182b", ms=12, label="host")
        ax.set_xlabel(with_unit(r"Re $k_\star$", "rad/m", self._is_si))
        ax.set_ylabel(with_unit(r"Im $k_\star$", "rad/m", self._is_si))
        style.add_legend(ax)
        return ax

    @property
    def _host(self) -> Host:
        return host_for(self.material.host, self.wave)

    def _table(self) -> Table:
        title = with_unit("wavenumber", "rad/m", self._is_si)
        parities = np.where(self.is_even, "even", "odd")
        return Table([Column(title, self.wavenumbers), Column("symmetry", parities)])

    def _summary(self) -> str:
        return f"{len(self.wavenumbers)} roots, order {self.order}"


@public_call
def effective_waves(
    material: Material,
    omega: float,
    count: int | None = None,
    order: int | None = None,
    *,
    box: Sequence[float] | None = None,
    wave: str = "P",
) -> EffectiveWaves:
    """As `wavenumbers` at one frequency, with each root's eigenvector and parity.

    Args:
        material: The particles and their host.
        omega: One angular frequency, in radians per time.
        count: How many roots.
        order: The highest multipole of each particle. None chooses a converged one.
        box: (real_from, real_to, imag_from, imag_to): every root in it, in place of `count`.
        wave: In a solid host, "P", "SV" or "SH".

    Returns:
        EffectiveWaves, whose arrays have the roots on their first axis.

    Example:
        >>> material = mw.Material(mw.Species(mw.Hard(1.0), volume_fraction=0.05))
        >>> waves = mw.effective_waves(material, 0.5, count=3)
        >>> print(waves.wavenumbers.imag.round(3), waves.is_even)
        [0.005 2.833 3.001] [ True  True False]
    """
    filled, frequency = prepared(material, checks.positive("omega", omega), wave)
    state = core_material(filled, float(frequency))
    found = state.roots(**checked_query(count, box, order, frequency, wave)._asdict())
    roots, order = found.roots, found.order
    vectors = np.array([state.eigenvector(order, root) for root in roots], complex)
    values = np.array([root.wavenumber for root in roots], complex)
    warn_if_beyond_correlation(filled, frequency, values)
    return EffectiveWaves(
        wave=wave,
        material=material,
        omega=frequency,
        wavenumbers=values,
        eigenvectors=vectors.reshape(
            len(roots), len(filled.species), *wave_axes(filled.host), 2 * order + 1
        ),
        is_even=np.array([root.parity == _core.Parity.even for root in roots], bool),
    )
