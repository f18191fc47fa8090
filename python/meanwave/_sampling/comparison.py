"""Models beside Monte Carlo."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from meanwave._base import checks
from meanwave._base.checks import Complexes, Reals
from meanwave._base.record import Record
from meanwave._base.result import Result
from meanwave._base.workers import ExecutorLike
from meanwave._cylinder.cylinder import Cylinder
from meanwave._cylinder.mean import draw_means
from meanwave._cylinder.theory import EffectiveTMatrix, effective_t_matrix
from meanwave._sampling.draws import delivered
from meanwave._sampling.monte_carlo import checked_goal, monte_carlo
from meanwave._sampling.packings import UNNAMED, PackingLike, chosen_packing
from meanwave._sampling.sampled import SampledTMatrix

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Comparison(Result):
    """Models beside Monte Carlo. `result[model]` is that model's EffectiveTMatrix.

    Attributes:
        theories: An EffectiveTMatrix for each of `models`.
        sampled: Monte Carlo's SampledTMatrix, or None for the theory alone.
        omega, label, versions: The angular frequencies, a title, and the software used.
    """

    theories: tuple[EffectiveTMatrix, ...]
    sampled: SampledTMatrix | None

    __iter__ = None

    @property
    def models(self) -> tuple[str, ...]:
        """The names of the models."""
        return tuple(theory.requested_model for theory in self.theories)

    def __getitem__(self, model: str) -> EffectiveTMatrix:
        return self.theories[self.models.index(checks.choice("model", model, self.models))]

    @property
    def values(self) -> Complexes:
        """Each model's values, then Monte Carlo's, along a first axis."""
        return np.array([np.asarray(part) for part in self._parts().values()])

    @property
    def errors(self) -> dict[str, Reals]:
        """Each model's εₙ, n = 0 … modes: the mean over ω of |sampled - model| / |sampled|."""
        if self.sampled is None:
            return {}
        modes = self.sampled.modes
        size = np.maximum(np.abs(self.sampled.values), 1e-300)
        return {
            theory.requested_model: (np.abs(theory.values - self.sampled.values) / size)[
                ..., modes:
            ]
            .reshape(-1, modes + 1)
            .mean(axis=0)
            for theory in self.theories
        }

    def plot(self, ax: Axes | None = None, mode: int = 0) -> Axes:
        """Draws Tₙ against frequency or, at a single frequency, against n.

        Args:
            ax: The Matplotlib axes to draw on, which are returned. None makes a new figure.
            mode: The n to draw against frequency.
        """
        means = [*self.theories, *([self.sampled] if self.sampled else [])]
        return draw_means(means, mode, self.label, ax)

    def __str__(self) -> str:
        return "\n".join([repr(self), *error_table(self.errors)])

    def _summary(self) -> str:
        return ", ".join(self._parts())

    def _parts(self) -> dict[str, Record]:
        parts: dict[str, Record] = dict(zip(self.models, self.theories, strict=True))
        return parts if self.sampled is None else {**parts, "monte-carlo": self.sampled}


def error_table(rows: dict[str, Any], most_modes: int = 8) -> list[str]:
    if not rows:
        return []
    width = max(map(len, rows))
    count = min(most_modes, *map(len, rows.values()))
    return [
        " " * width + "".join(f"{f'eps_{n}':>9}" for n in range(count)),
        *(
            name.ljust(width) + "".join(f"{e:9.2%}" for e in row[:count])
            for name, row in rows.items()
        ),
    ]


def compare(
    cylinder: Cylinder,
    omega: ArrayLike,
    modes: int | None = None,
    samples: int | None = None,
    rtol: float | None = None,
    seed: int | None = None,
    order: int | None = None,
    packing: PackingLike = UNNAMED,
    threads: int | None = None,
    *,
    models: str | Sequence[str] | None = None,
    atol: float = 0.0,
    checkpoint: str | os.PathLike[str] | None = None,
    executor: ExecutorLike = None,
    progress: bool | str = False,
) -> Comparison:
    """`monte_carlo` beside some models, with the paper's errors εₙ.

    The models get the number density that the packing really delivers.

    Args:
        cylinder: The filled cylinder.
        omega: Angular frequencies, in radians per time, of any shape.
        modes: The highest mode about the origin. None takes every mode that scatters.
        samples: Alone, it gives the plain mean of that many configurations. With a tolerance it
            is a cap.
        rtol: Each frequency runs until stderr ≤ max(rtol·|mean|, atol) for every mode. It is 0.01
            if no goal is given.
        seed: One seed gives one result, whatever `threads` and `executor` are. None picks one.
        order: The highest multipole of each particle. None chooses a converged one.
        packing: How the particles are placed, as in `monte_carlo`.
        threads: How many to use. None is every core.
        atol: An absolute tolerance on Tₙ, for modes near zero.
        checkpoint: A file from which the same call resumes, or goes on to a tighter tolerance.
        executor: A concurrent.futures.Executor or a Dask Client, to use in place of threads.
        progress: True, or a title, shows a progress bar.
        models: Names, as in `effective_t_matrix`. None is "effective-wave" and "monopole", or
            "boundary-layer" for a cylinder with a profile.

    Returns:
        A Comparison, whose parts have values of shape (*omega.shape, 2·modes + 1).
    """
    if models is None:
        is_uniform = checks.instance("cylinder", cylinder, Cylinder).profile is None
        models = ("effective-wave", "monopole") if is_uniform else "boundary-layer"
    names = [models] if isinstance(models, str) else list(dict.fromkeys(models))
    if not names:
        raise ValueError("models must name at least one model, got none")
    packing = chosen_packing(cylinder, packing)
    checked_goal(0, order, samples, rtol, atol)  # before the models take their time
    actual = delivered(cylinder, packing, seed=0)
    theories = tuple(
        effective_t_matrix(
            actual,
            omega,
            modes,
            name,
            order,
            threads=threads,
            executor=executor,
            progress=progress and name,
        )
        for name in names
    )
    sampled = monte_carlo(
        cylinder,
        omega,
        modes,
        samples,
        rtol,
        seed,
        order,
        packing,
        threads,
        atol=atol,
        checkpoint=checkpoint,
        executor=executor,
        progress=progress,
    )
    return Comparison(omega=sampled.omega, theories=theories, sampled=sampled)
