"""Models beside Monte Carlo."""

import os
from collections.abc import Sequence

from numpy.typing import ArrayLike

from meanwave._inputs import checks
from meanwave._inputs.cylinder import Cylinder
from meanwave._inputs.packings import PackingLike
from meanwave._results.comparison import Comparison
from meanwave._solvers.draws import delivered
from meanwave._solvers.monte_carlo import monte_carlo
from meanwave._solvers.theory import effective_t_matrix
from meanwave._solvers.workers import ExecutorLike


def compare(
    cylinder: Cylinder,
    omega: ArrayLike,
    modes: int | None = None,
    samples: int | None = None,
    rtol: float | None = None,
    seed: int | None = None,
    order: int | None = None,
    packing: PackingLike = "window",
    threads: int | None = None,
    *,
    models: str | Sequence[str] | None = None,
    atol: float = 0.0,
    checkpoint: str | os.PathLike[str] | None = None,
    executor: ExecutorLike = None,
    progress: bool | str = False,
) -> Comparison:
    """`monte_carlo` and each of `models`, with the paper's errors εₙ.

    The models get the number density that the packing really delivers. They default to
    "effective-wave" and "monopole", or "boundary-layer" for a cylinder with a profile.
    """
    if models is None:
        is_uniform = checks.instance("cylinder", cylinder, Cylinder).profile is None
        models = ("effective-wave", "monopole") if is_uniform else "boundary-layer"
    names = [models] if isinstance(models, str) else list(dict.fromkeys(models))
    if not names:
        raise ValueError("models must name at least one model, got none")
    actual = delivered(cylinder, packing, seed=0)
    theories = tuple(
        effective_t_matrix(actual, omega, modes, name, order, threads=threads, executor=executor)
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
