"""The choice of a solver, and what it may fall short of."""

from __future__ import annotations

from collections.abc import Sequence

from meanwave import _core
from meanwave._base import checks
from meanwave._base.calls import thread_count
from meanwave._base.checks import Reals
from meanwave._base.notices import AccuracyWarning, warn
from meanwave._base.remedies import to_raise, to_set

DEFAULT_TOLERANCE = _core.CLUSTER_TOLERANCE
TOLERATED_TRUNCATION = 1e-5


def core_options(
    order: int | None, solver: str, tolerance: float, threads: int | None
) -> _core.ClusterOptions:
    return _core.ClusterOptions(
        order=checks.order(order),
        solver=_core.Solver.__members__[checks.choice("solver", solver, _core.Solver.__members__)],
        tolerance=checks.tolerance(tolerance),
        threads=thread_count(threads),
    )


def warn_of_shortfalls(
    solutions: Sequence[_core.ClusterSolution | _core.Enclosure],
    omega: Reals,
    tolerance: float,
    owner: str = "",
) -> None:
    """There is one solution per frequency. `owner` is the class that took the options, if any."""
    worst = max(solutions, key=lambda solution: solution.truncation_error)
    if worst.truncation_error > max(TOLERATED_TRUNCATION, 2 * tolerance):
        warn(
            f"at order {worst.order} the truncation error is still about "
            f"{worst.truncation_error:.1g}, because particles nearly touch or are many",
            AccuracyWarning,
            to_set(
                "give", "tolerance", after=" as you need it, which allows more time", owner=owner
            ),
            to_set("pass", "order", owner=owner),
            kind="truncation",
            subject=owner,
            size=worst.truncation_error,
            omega=omega.flat[solutions.index(worst)],
        )
    errors = [solution.compression_error for solution in solutions]
    if (reached := max(errors)) > 3 * tolerance:
        warn(
            f"rounding keeps the hierarchical solver at about {reached:.1g}, not the tolerance "
            f"{tolerance:g}",
            AccuracyWarning,
            to_raise("loosen", "tolerance", owner=owner),
            *[to_set("pass", "solver", "dense")] * (not owner),
            kind="compression",
            subject=owner,
            size=reached,
            omega=omega.flat[errors.index(reached)],
        )
