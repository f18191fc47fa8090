"""The call that sets models beside Monte Carlo."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from numpy.typing import ArrayLike

from meanwave._base import checks
from meanwave._base.calls import public_call
from meanwave._base.notices import dropping_doubts
from meanwave._base.workers import ExecutorLike
from meanwave._cylinder.cylinder import Cylinder
from meanwave._dispersion.models import ESTIMATES
from meanwave._packings.packings import UNNAMED, PackingLike
from meanwave._sampling.checkpoint import Location
from meanwave._sampling.goal import checked_goal
from meanwave._slab.slab import Slab
from meanwave._specimens.kinds import filled_of


@public_call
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
    checkpoint: Location = None,
    executor: ExecutorLike = None,
    progress: bool | str = False,
    angle: float = 0.0,
    wave: str = "P",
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
        wave: In a solid host, "P", "SV" or "SH".

    Returns:
        A Comparison, whose parts have values of shape (*omega.shape, 2·modes + 1), or a
        SlabComparison.

    Example:
        >>> material = mw.Material(mw.Species(mw.Hard(1.0), volume_fraction=0.05))
        >>> cylinder = mw.Cylinder(material, radius=10.0)
        >>> both = mw.compare(cylinder, 0.5, modes=1, rtol=0.005, seed=1)
        >>> print(both.errors["effective-wave"].round(2))
        [0.06 0.03]
    """
    specimen = filled_of(cylinder)
    incidence = specimen.incidence(checks.frequencies(omega), modes, angle)
    named = specimen.usual_models(wave) if models is None else models
    if not (names := [named] if isinstance(named, str) else list(dict.fromkeys(named))):
        raise ValueError("models must name at least one model, got none")
    checked_goal(order, samples, rtol, atol)  # before the models take their time
    packing, frequencies = specimen.chosen_packing(packing), checks.frequencies(omega)
    goal = {"order": order, "samples": samples, "rtol": rtol, "atol": atol}
    specimen.expect_comparison(frequencies, names, goal, executor)
    # The error is about to be measured, so its estimate is no news.
    with dropping_doubts(ESTIMATES):
        theories = specimen.as_delivered(packing).theories(
            omega, incidence, names, bool(progress), order=order, executor=executor, wave=wave
        )
    sampled = type(specimen).sample(
        cylinder,
        omega,
        incidence,
        samples=samples,
        rtol=rtol,
        atol=atol,
        seed=seed,
        order=order,
        packing=packing,
        executor=executor,
        checkpoint=checkpoint,
        progress=progress,
        wave=wave,
    )
    return type(specimen).comparison(omega=sampled.omega, theories=theories, sampled=sampled)
