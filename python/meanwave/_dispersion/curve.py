"""The effective wavenumber along a sweep of frequencies."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike, NDArray

from meanwave import _core
from meanwave._base import checks, style
from meanwave._base.calls import public_call
from meanwave._base.checks import Complexes, Reals
from meanwave._base.display import Column, Table
from meanwave._base.record import variable
from meanwave._base.result import Result
from meanwave._base.style import Axes
from meanwave._base.workers import ExecutorLike, sweep
from meanwave._dispersion.roots import BulkTheory, Root, prepared
from meanwave._dispersion.speeds import Speeds, without_false_gain
from meanwave._materials.material import Material, core_material


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Dispersion(Speeds, Result):
    """The effective wavenumber along a sweep. Arrays have one entry for each frequency.

    Attributes:
        wavenumber: k*, in radians per length.
        error_estimate: The likely relative error of the phase speed. Above 2 % it warns.
        attenuation_error_estimate: That of the attenuation. Above 25 % it warns.
        changes_branch: Where the least attenuated root does not continue that of the next lower
            frequency.
        follows_branch: Whether `wavenumber` stays on the lowest frequency's branch.
        order: The highest multipole of each particle.
        material, wave, model: What was asked for.
        omega, label, versions: The angular frequencies, a title, and the software used.
    """

    material: Material
    wavenumber: Complexes = variable("omega")
    changes_branch: NDArray[np.bool_] = variable("omega")
    order: int
    follows_branch: bool
    error_estimate: Reals | None = variable("omega", since_format=2)
    wave: str = "P"
    model: str = "effective-wave"
    attenuation_error_estimate: Reals | None = variable("omega", since_format=3)

    _main = "wavenumber"

    @property
    def branch_changes(self) -> Reals:
        """The first frequency after each change of branch."""
        return self.omega[self.changes_branch]

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws phase speed and attenuation, on `ax` or a new figure. Returns the axes.

        Light is drawn as a refractive index against the wavelength. Gain that comes from an
        unrealisable correlation is left out.
        """
        speed, attenuation = self._shown
        ax, second = style.speed_axes(ax, self.label, self.omega, speed, attenuation)
        marker = "o" if self.omega.size == 1 else ""
        omega, rising = np.unique(self.omega, return_index=True)
        lines = ax.plot(omega, speed.values[rising], f"k-{marker}", label=speed.name)
        lines += second.plot(
            omega,
            without_false_gain(attenuation.values[rising], self.material),
            f"--{marker}",
            color=style.ATTENUATION_COLOUR,
            label=attenuation.name,
        )
        changes = [
            ax.axvline(w, color="0.5", ls=":", label="change of branch")
            for w in self.branch_changes
        ]
        style.extend_legend(second, lines + changes[:1])
        return ax

    def _table(self) -> Table:
        frequency, speed, attenuation = self._speed_columns()
        of_speed, of_attenuation = (
            Column("est. error", estimate, is_share=True)
            for estimate in (self.error_estimate, self.attenuation_error_estimate)
        )
        return Table([frequency, speed, of_speed, attenuation, of_attenuation])

    def _summary(self) -> str:
        changes = len(self.branch_changes)
        return f"{self.model}, order {self.order}" + f", {changes} changes of branch" * (
            changes > 0
        )


@public_call
def dispersion(
    material: Material,
    omega: ArrayLike,
    order: int | None = None,
    *,
    follow: bool = False,
    threads: int | None = None,
    executor: ExecutorLike = None,
    progress: bool | str = False,
    wave: str = "P",
    model: str = "effective-wave",
) -> Dispersion:
    """The effective wavenumber along a sweep, with its phase speed and attenuation.

    Args:
        material: The particles and their host.
        omega: Angular frequencies, in radians per time, of shape (F,) and in any order.
        order: The highest multipole of each particle. None chooses a converged one.
        follow: Stay on the branch that is least attenuated at the lowest frequency. Otherwise it
            is the least attenuated root, and `branch_changes` says where that jumps.
        threads: How many to use. None is every core.
        executor: A concurrent.futures.Executor or a Dask Client, to use in place of threads.
        progress: True, or a title, shows a progress bar.
        wave: In a solid host, "P", "SV" or "SH".
        model: "auto" is the most accurate, and takes up to five times as long. "effective-wave"
            is the paper's approximation. The other names of `effective_t_matrix` work too.

    Returns:
        A Dispersion, whose arrays have shape (F,).

    Example:
        >>> material = mw.Material(mw.Species(mw.Hard(1.0), volume_fraction=0.05))
        >>> curve = mw.dispersion(material, [0.3, 0.6], model="auto")
        >>> print(curve.phase_speed.round(4), curve.attenuation.round(4))
        [0.9726 0.9762] [0.0015 0.0085]
    """
    filled, given = prepared(material, np.atleast_1d(omega), wave, executor)
    checks.table(("omega", "omega"), given, given, rows=1, rising="not")
    frequencies, places = np.unique(given, return_inverse=True)
    theory = BulkTheory.of(filled, model, order, wave)
    waves = sweep(theory.solve, frequencies, executor, threads, progress)
    highest, material_at = max(each.paper.order for each in waves), partial(core_material, filled)
    changed, first = _core.trace_branches(
        material_at, highest, frequencies.tolist(), [each.paper[:2] for each in waves], bool(follow)
    )
    if follow:
        along, parity = zip(frequencies.tolist(), first, strict=True), waves[0].paper.parity
        waves = [theory.corrected(material_at(w), Root(k, parity, highest)) for w, k in along]
    values, errors = theory.judged(frequencies, waves)
    return Dispersion(
        material=material,
        omega=given,
        wavenumber=values[places],
        changes_branch=np.array(changed)[places],
        error_estimate=errors.speed[places],
        attenuation_error_estimate=errors.attenuation[places],
        model=model,
        order=highest,
        follows_branch=bool(follow),
        wave=wave,
    )
