"""Every sample's own T-matrix."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from meanwave import _core
from meanwave._base import checks, style
from meanwave._base.checks import Complexes, Integers
from meanwave._base.progress import progress_bar
from meanwave._base.record import variable
from meanwave._base.result import Result
from meanwave._cylinder.cylinder import Cylinder, checked_modes
from meanwave._sampling.packings import (
    UNNAMED,
    PackingLike,
    chosen_packing,
    make_ensemble,
    make_packing,
    packing_name,
)
from meanwave._sampling.rarity import rarity_of, warn_if_seldom_drawn
from meanwave._scattering.scatterer import mode_index

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Samples(Result):
    """The T-matrix of every configuration, at one frequency. Modes run -modes … modes.

    Attributes:
        values: As [sample, scattered mode, incident mode].
        naive: As [sample, N + modes]: the field scattered from V_N at the point (R, 0), over
            H_N(kR). It is the paper's other estimator of the mean of `modal`.
        counts: The number of particles in each sample.
        cylinder, order, seed, packing: What was sampled, and how.
        omega, label, versions: The angular frequencies, a title, and the software used.
    """

    cylinder: Cylinder
    values: Complexes = variable("sample", "scattered_mode", "mode")
    naive: Complexes = variable("sample", "mode")
    counts: Integers = variable("sample")
    order: int
    seed: int
    packing: str

    @property
    def modes(self) -> int:
        """The highest mode held."""
        return int(self.values.shape[-1]) // 2

    @property
    def modal(self) -> Complexes:
        """The diagonal of each sample, as [sample, N + modes]."""
        return np.diagonal(self.values, axis1=1, axis2=2)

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
        modal, naive = (getattr(array[:, column], part) for array in (self.modal, self.naive))
        ax = style.axes(ax, self.label)
        edges = np.histogram_bin_edges(np.concatenate([modal, naive]), 50).tolist()
        ax.hist(naive, edges, color="0.75", label=f"naive, spread {naive.std():.2g}")
        ax.hist(
            modal, edges, histtype="step", color="black", label=f"modal, spread {modal.std():.2g}"
        )
        ax.set(xlabel=f"{part[:2].title()} $T_{{{mode}}}$ of one sample", ylabel="samples")
        ax.legend(fontsize="small")
        return ax

    def _summary(self) -> str:
        return (
            f"{len(self.values)} of {self.packing} packing, modes {self.modes}, order {self.order}"
        )


def plain_order(ensemble: _core.Ensemble, order: int | None, samples: int, threads: int) -> int:
    given = checks.order(order)
    if given is not None:
        return given
    return ensemble.plan(_core.Goal(modes=4, samples=samples), threads=threads).order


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
    progress: bool | str = False,
) -> Samples:
    """Every sample's full T-matrix at one frequency, with the modal and the naive estimator.

    Args:
        cylinder: The filled cylinder.
        omega: One angular frequency, in radians per time.
        modes: The highest mode about the origin. None takes every mode that scatters.
        samples: How many configurations to solve.
        seed: Fixes the random draws. None picks one.
        order: The highest multipole of each particle. None chooses a converged one.
        packing: How the particles are placed, as in `monte_carlo`.
        threads: How many to use. None is every core.
        progress: True, or a title, shows a progress bar.

    Returns:
        Samples, whose values have shape (samples, 2·modes + 1, 2·modes + 1).
    """
    packing = chosen_packing(cylinder, packing)
    drawer, frequency = make_packing(cylinder, packing), np.array(checks.positive("omega", omega))
    modes, samples = (
        checked_modes(cylinder, modes, frequency),
        checks.integer("samples", samples, 1),
    )
    seed, threads = checks.seed(seed), checks.threads(threads)
    ensemble = make_ensemble(cylinder, drawer, float(frequency), seed)
    order = plain_order(ensemble, order, samples, threads)
    with progress_bar(samples, progress) as advance:
        solved = ensemble.single_samples(
            order=order, modes=modes, samples=samples, threads=threads, progress=advance
        )
    warn_if_seldom_drawn(cylinder, packing, [(rarity_of(ensemble), samples)])
    return Samples(
        cylinder=cylinder,
        omega=frequency,
        values=solved.matrices.reshape(samples, 2 * modes + 1, -1),
        naive=solved.naive.reshape(samples, -1),
        counts=solved.counts.astype(np.int64),
        order=order,
        seed=seed,
        packing=packing_name(packing),
    )
