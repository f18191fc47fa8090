"""Models beside Monte Carlo."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, TypeVar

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
from meanwave._sampling.packings import UNNAMED, PackingLike, chosen_packing, slab_packing
from meanwave._sampling.sampled import SampledTMatrix
from meanwave._sampling.slab import SampledSlab, sample_slab
from meanwave._slab.coefficients import draw_coefficients
from meanwave._slab.slab import Slab
from meanwave._slab.theory import SLAB_MODELS, SlabResponse, slab_response

if TYPE_CHECKING:
    from matplotlib.axes import Axes


Theory = TypeVar("Theory", EffectiveTMatrix, SlabResponse)
Sampled = TypeVar("Sampled", SampledTMatrix, SampledSlab)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SideBySide(Result, Generic[Theory, Sampled]):
    theories: tuple[Theory, ...]
    sampled: Sampled | None

    __iter__ = None

    @property
    def models(self) -> tuple[str, ...]:
        """The names of the models."""
        return tuple(theory.requested_model for theory in self.theories)

    def __getitem__(self, model: str) -> Theory:
        return self.theories[self.models.index(checks.choice("model", model, self.models))]

    @property
    def values(self) -> Complexes:
        """Each model's values, then Monte Carlo's, along a first axis."""
        return np.array([np.asarray(part) for part in self._parts().values()])

    def _summary(self) -> str:
        return ", ".join(self._parts())

    def _parts(self) -> dict[str, Record]:
        parts: dict[str, Record] = dict(zip(self.models, self.theories, strict=True))
        return parts if self.sampled is None else {**parts, "monte-carlo": self.sampled}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Comparison(SideBySide[EffectiveTMatrix, SampledTMatrix]):
    """Models beside Monte Carlo. `result[model]` is that model's EffectiveTMatrix.

    Attributes:
        theories: An EffectiveTMatrix for each of `models`.
        sampled: Monte Carlo's SampledTMatrix, or None for the theory alone.
        omega, label, versions: The angular frequencies, a title, and the software used.
    """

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


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SlabComparison(SideBySide[SlabResponse, SampledSlab]):
    """A slab's models beside Monte Carlo. `result[model]` is that model's SlabResponse.

    Attributes:
        theories: A SlabResponse for each of `models`.
        sampled: Monte Carlo's SampledSlab, or None for the theory alone.
        omega, label, versions: The angular frequencies, a title, and the software used.
    """

    @property
    def errors(self) -> dict[str, Reals]:
        """Each model's mean over ω of |sampled - model|, for (reflection, transmission)."""
        if self.sampled is None:
            return {}
        return {
            theory.model: np.abs(theory.values - self.sampled.values).reshape(-1, 2).mean(axis=0)
            for theory in self.theories
        }

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws |T| and |R| against frequency, on `ax` or a new figure. Returns the axes."""
        results = [*self.theories, *([self.sampled] if self.sampled else [])]
        return draw_coefficients(results, self.label, ax)

    def __str__(self) -> str:
        rows = (f"{name}: R is {r:.2g} off, and T {t:.2g}" for name, (r, t) in self.errors.items())
        return "\n".join([repr(self), *rows])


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
    cylinder: Cylinder | Slab,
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
    angle: float = 0.0,
) -> Any:
    """`monte_carlo` beside some models, with the paper's errors εₙ; or `sample_slab` alike.

    The models get the number density that the packing really delivers.

    Args:
        cylinder: The filled cylinder, or a Slab.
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
            "boundary-layer" for a cylinder with a profile. For a slab, each that suits it.
        angle: For a slab, the plane wave's direction, in radians from the x-axis.

    Returns:
        A Comparison, whose parts have values of shape (*omega.shape, 2·modes + 1), or a
        SlabComparison.
    """
    if isinstance(cylinder, Slab):
        if modes is not None:
            raise ValueError(f"a slab has no modes, got {modes}; give its angle as angle=")
    elif angle:
        raise ValueError("angle is for a slab; a cylinder's mean T-matrix holds every angle")
    if models is None and isinstance(cylinder, Slab):
        models = SLAB_MODELS[cylinder.profile is not None :]
    elif models is None:
        is_uniform = checks.instance("cylinder", cylinder, Cylinder).profile is None
        models = ("effective-wave", "monopole") if is_uniform else "boundary-layer"
    names = [models] if isinstance(models, str) else list(dict.fromkeys(models))
    if not names:
        raise ValueError("models must name at least one model, got none")
    checked_goal(0, order, samples, rtol, atol)  # before the models take their time
    if isinstance(cylinder, Slab):
        name = slab_packing(cylinder, packing)
        shared: dict[str, Any] = {"order": order, "threads": threads, "executor": executor}
        responses = tuple(slab_response(cylinder, omega, angle, model, **shared) for model in names)
        goal: dict[str, Any] = {"samples": samples, "rtol": rtol, "atol": atol, "seed": seed}
        exact = sample_slab(
            cylinder,
            omega,
            angle,
            packing=name,
            checkpoint=checkpoint,
            progress=progress,
            **goal,
            **shared,
        )
        return SlabComparison(omega=exact.omega, theories=responses, sampled=exact)
    packing = chosen_packing(cylinder, packing)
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
