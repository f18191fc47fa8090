"""Every sample's own T-matrix."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from meanwave import _core
from meanwave._base import checks, style
from meanwave._base.calls import public_call
from meanwave._base.checks import Complexes, Integers
from meanwave._base.display import Column, Table
from meanwave._base.record import BLOCK, variable
from meanwave._base.style import Axes
from meanwave._base.workers import ExecutorLike
from meanwave._cylinder.cylinder import Cylinder, checked_modes, cylinder_for
from meanwave._packings.packings import UNNAMED, PackingLike, chosen_packing
from meanwave._particles.host import Host, host_for, wave_axes, waves_of
from meanwave._particles.in_host import InHost, as_blocks, unconverted
from meanwave._quantities.of_cylinder import CylinderQuantity, PlainSampled
from meanwave._sampling.checkpoint import Location
from meanwave._sampling.goal import Goal, plain_goal
from meanwave._sampling.sampler import How, sample
from meanwave._scattering.scatterer import mode_index


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Samples(InHost, PlainSampled):
    """The T-matrix of every configuration, at one frequency. Modes run -modes … modes.

    For P and SV waves, two axes come before the modes: the scattered and the incident potential.

    Attributes:
        values: As [sample, scattered mode, incident mode].
        naive: As [sample, N + modes]: the field scattered from V_N at the point (R, 0), over
            H_N(kR). It is the paper's other estimator of the mean of `modal`.
        counts: The number of particles in each sample.
        order, requested_order: The particles' highest multipole, used and asked for.
        cylinder, seeds, packing, packing_draws: What was sampled, and how.
        wave: In a solid host, the one that was asked for.
        omega, label, versions: The angular frequencies, a title, and the software used.
    """

    values: Complexes = variable("sample", *BLOCK, "scattered_mode", "mode")
    naive: Complexes = variable("sample", *BLOCK, "mode")
    counts: Integers = variable("sample")
    wave: str = "P"

    _inputs = ("omega", "cylinder", "modes", "requested_order", "wave")
    _stored_unless: ClassVar[dict[str, object]] = {"wave": "P"}

    @property
    def modes(self) -> int:
        """The highest mode held."""
        return int(self.values.shape[-1]) // 2

    @property
    def modal(self) -> Complexes:
        """The diagonal of each sample, as [sample, N + modes]."""
        return np.diagonal(self.values, axis1=-2, axis2=-1)

    @property
    def mean(self) -> Any:
        """The full mean matrix, whose off-diagonal entries vanish within `stderr`."""
        return self.values.mean(axis=0)

    @property
    def stderr(self) -> Any:
        """The standard error of each entry of `mean`."""
        if len(self.values) == 1:
            return np.full(self.values.shape[1:], np.inf)
        return self.values.std(axis=0, ddof=1) / np.sqrt(len(self.values))

    def plot(self, ax: Axes | None = None, mode: int = 0, part: str = "real") -> Axes:
        """Draws histograms of both estimators.

        Args:
            ax: The Matplotlib axes to draw on, which are returned. None makes a new figure.
            mode: The n of Tₙ.
            part: "real" or "imag".
        """
        column = mode_index(mode, self.modes)
        checks.choice("part", part, ("real", "imag"))
        modal, naive = (
            getattr(self._unconverted(array)[:, column], part) for array in (self.modal, self.naive)
        )
        ax = style.axes(ax, self.label)
        edges = np.histogram_bin_edges(np.concatenate([modal, naive]), 50).tolist()
        ax.hist(naive, edges, color="0.75", label=f"naive, spread {naive.std():.2g}")
        ax.hist(
            modal, edges, histtype="step", color="black", label=f"modal, spread {modal.std():.2g}"
        )
        ax.set(xlabel=f"{part[:2].title()} $T_{{{mode}}}$ of one sample", ylabel="samples")
        style.add_legend(ax)
        return ax

    @property
    def _host(self) -> Host:
        return host_for(self.cylinder.material.host, self.wave)

    def _unconverted(self, array: Any, before: int = 1) -> Any:
        return unconverted(array, before, self._host, self.wave)

    def _table(self) -> Table:
        mean, errors = (
            np.diagonal(self._unconverted(array, 0))[self.modes :]
            for array in (self.mean, self.stderr)
        )
        spread = self._unconverted(self.modal).std(axis=0)[self.modes :]
        columns = (
            Column("mean T" + self._subscript(self.wave), mean, errors),
            Column("spread of one sample", spread),
        )
        return Table([Column("mode", np.arange(self.modes + 1)), *columns])

    def _summary(self) -> str:
        return (
            f"{len(self.values)} of {self.packing} packing, modes {self.modes}, order {self.order}"
        )

    def _pooled(self, runs: Sequence[Self]) -> dict[str, Any]:
        names = "values", "naive", "counts"
        joined = {name: np.concatenate([getattr(run, name) for run in runs]) for name in names}
        return super()._pooled(runs) | joined


@dataclass(frozen=True, kw_only=True)
class EverySample(CylinderQuantity):
    modes: int

    def at(self, omega: float) -> _core.Quantity:
        return _core.SingleSamples(self.ensemble(omega), self.modes)

    def identity(self, goal: Goal) -> dict[str, Any]:
        return super().identity(goal) | {"estimator": "sample_t_matrices", "modes": self.modes}


@public_call
def sample_t_matrices(
    cylinder: Cylinder,
    omega: float,
    modes: int | None = None,
    samples: int = 1000,
    seed: int | None = None,
    order: int | None = None,
    packing: PackingLike = UNNAMED,
    threads: int | None = None,
    *,
    executor: ExecutorLike = None,
    checkpoint: Location = None,
    progress: bool | str = False,
    wave: str = "P",
) -> Samples:
    """Every sample's full T-matrix at one frequency, with the modal and the naive estimator.

    Args:
        cylinder: The filled cylinder.
        omega: One angular frequency, in radians per time.
        modes: The highest mode about the origin. None takes every mode that scatters.
        samples: How many configurations to solve.
        seed: One seed gives one result, whatever `threads` and `executor` are. None picks one.
        order: The highest multipole of each particle. None chooses a converged one.
        packing: How the particles are placed, as in `monte_carlo`.
        threads: How many to use. None is every core.
        executor: A concurrent.futures.Executor or a Dask Client, to use in place of threads.
        checkpoint: A file from which the same call resumes, or goes on to more samples.
        progress: True, or a title, shows a progress bar.
        wave: As in `monte_carlo`.

    Returns:
        Samples, whose values have shape (samples, 2·modes + 1, 2·modes + 1).

    Example:
        >>> material = mw.Material(mw.Species(mw.Hard(1.0), volume_fraction=0.05))
        >>> cylinder = mw.Cylinder(material, radius=10.0)
        >>> singles = mw.sample_t_matrices(cylinder, 0.5, modes=2, samples=100, seed=1)
        >>> print(singles.values.shape)
        (100, 5, 5)
    """
    packing, frequency = (
        chosen_packing(cylinder, packing),
        np.array(checks.positive("omega", omega)),
    )
    given, cylinder = cylinder, cylinder_for(cylinder, wave)
    modes, goal = checked_modes(cylinder, modes, frequency), plain_goal(samples, order)
    quantity = EverySample(omega=frequency, cylinder=cylinder, packing=packing, modes=modes)
    quantity, (run,) = sample(quantity, goal, How(seed, threads, executor, checkpoint, progress))
    host, side = cylinder.material.host, 2 * modes + 1
    size = len(waves_of(host)) * side
    matrices, naive, counts = np.split(run.levels[0].sums, [size**2, -1], axis=1)
    return Samples(
        values=as_blocks(matrices.reshape(-1, size, size), host),
        naive=naive.reshape(-1, *wave_axes(host, 2), side),
        counts=counts.real.ravel().astype(np.int64),
        order=run.order,
        wave=wave,
        **quantity.result_fields(goal, given),
    )
