"""The mean T-matrix by Monte Carlo."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._base import checks
from meanwave._base.calls import public_call
from meanwave._base.result import by_frequency
from meanwave._base.workers import ExecutorLike
from meanwave._cylinder.cylinder import Cylinder, checked_modes, cylinder_for
from meanwave._packings.packings import UNNAMED, PackingLike, chosen_packing
from meanwave._particles.host import Host, wave_axes, waves_of
from meanwave._quantities.of_cylinder import CylinderQuantity
from meanwave._quantities.sampled import SampledTMatrix, warn_if_truncated
from meanwave._sampling.checkpoint import Location
from meanwave._sampling.goal import Goal, checked_goal, goal_fields
from meanwave._sampling.sampler import How, sample
from meanwave._scattering.scatterer import mirrored


@dataclass(frozen=True, kw_only=True)
class MeanDiagonal(CylinderQuantity):
    modes: int

    def at(self, omega: float) -> _core.Quantity:
        return _core.MeanTMatrix(self.ensemble(omega), self.modes)

    def identity(self, goal: Goal) -> dict[str, Any]:
        return super().identity(goal) | {"estimator": "samples=" if goal.samples else "rtol="}


def _from_triangles(values: np.ndarray, host: Host) -> np.ndarray:
    """From the upper triangle of each block, for the modes 0 … M in turn.

    The converting entries are odd in the mode, and change sign with the order of the two waves.
    """
    waves = len(waves_of(host))
    rows, columns = np.triu_indices(waves)
    upper = mirrored(values.reshape(*values.shape[:-1], -1, len(rows)).swapaxes(-1, -2))
    sign = -1 if np.iscomplexobj(values) else 1  # errors have no sign
    upper[..., rows != columns, : upper.shape[-1] // 2] *= sign
    blocks = np.empty((*values.shape[:-1], waves, waves, upper.shape[-1]), values.dtype)
    blocks[..., columns, rows, :] = sign * upper
    blocks[..., rows, columns, :] = upper
    return blocks.reshape(*values.shape[:-1], *wave_axes(host, 2), -1)


@public_call
def monte_carlo(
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
    atol: float = 0.0,
    checkpoint: Location = None,
    executor: ExecutorLike = None,
    progress: bool | str = False,
    wave: str = "P",
) -> SampledTMatrix:
    """The mean of the exact T-matrix over random configurations.

    Args:
        cylinder: The filled cylinder.
        omega: Angular frequencies, in radians per time, of any shape.
        modes: The highest mode about the origin. None takes every mode that scatters.
        samples: Alone, it gives the plain mean of that many configurations. With a tolerance it
            is a cap.
        rtol: Each frequency runs until stderr ≤ max(rtol·|mean|, atol) for every mode. It is 0.01
            if no goal is given. For P and SV waves, |mean| is the largest of the mode's entries.
        seed: One seed gives one result, whatever `threads` and `executor` are. None picks one.
        order: The highest multipole of each particle. None chooses a converged one.
        packing: "material", which has the material's own correlation, "window", "paper",
            "confined", "equilibrium", or a function (cylinder, rng) that gives positions, or
            (positions, species indices).
        threads: How many to use. None is every core.
        atol: An absolute tolerance on Tₙ, for modes near zero.
        checkpoint: A file from which the same call resumes, or goes on to a tighter tolerance.
        executor: A concurrent.futures.Executor or a Dask Client, to use in place of threads.
        progress: True, or a title, shows a progress bar.
        wave: In a solid host, "P" and "SV" both give the blocks between those two waves, and say
            which one plots and widths show. "SH" gives one wave, as in a fluid.

    Returns:
        A SampledTMatrix, whose values have shape (*omega.shape, 2·modes + 1).

    Example:
        >>> material = mw.Material(mw.Species(mw.Hard(1.0), volume_fraction=0.05))
        >>> cylinder = mw.Cylinder(material, radius=10.0)
        >>> sampled = mw.monte_carlo(cylinder, 0.5, modes=0, rtol=0.01, seed=1)
        >>> print(f"{sampled[0]:.3f} ± {sampled.stderr[0]:.3f}")
        -0.064+0.089j ± 0.001
    """
    given, cylinder = cylinder, cylinder_for(cylinder, wave)
    packing, frequencies = chosen_packing(cylinder, packing), checks.frequencies(omega)
    goal = checked_goal(order, samples, rtol, atol)
    waves = len(waves_of(cylinder.material.host))
    goal = goal._replace(
        modes=checked_modes(cylinder, modes, frequencies), block=waves * (waves + 1) // 2
    )
    quantity = MeanDiagonal(omega=frequencies, cylinder=cylinder, packing=packing, modes=goal.modes)
    quantity, runs = sample(quantity, goal, How(seed, threads, executor, checkpoint, progress))

    def by_mode(name: str) -> np.ndarray:
        values = by_frequency(frequencies, [getattr(run, name) for run in runs])
        return _from_triangles(values, cylinder.material.host)

    result = SampledTMatrix(
        values=by_mode("mean"),
        stderr=by_mode("standard_error"),
        stderr_of_real=by_mode("real_standard_error"),
        truncation_error=by_mode("truncation") if goal.order is None else None,
        wave=wave,
        **quantity.result_fields(goal, given),
        **goal_fields(frequencies, runs, goal),
    )
    warn_if_truncated(result, max(goal.rtol, 1e-8), goal.atol)
    return result
