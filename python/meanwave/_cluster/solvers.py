"""The choice of a solver, and what it may fall short of."""

from __future__ import annotations

from collections.abc import Sequence

from meanwave import _core
from meanwave._base import checks
from meanwave._base.calls import thread_count
from meanwave._base.notices import AccuracyWarning, warn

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
    solutions: Sequence[_core.ClusterSolution | _core.Enclosure], tolerance: float
) -> None:
    worst = max(solutions, key=lambda solution: solution.truncation_error)
    if worst.truncation_error > max(TOLERATED_TRUNCATION, 2 * tolerance):
        warn(
            f"at order {worst.order} the truncation error is still about "
            f"{worst.truncation_error:.1g}, because particles nearly touch or are many; "
            "give the tolerance that you need, which allows more time, or pass order=",
            AccuracyWarning,
        )
    reached = max(solution.compression_error for solution in solutions)
    if reached > 3 * tolerance:
        warn(
            f"rounding keeps the hierarchical solver at about {reached:.1g}, not the tolerance "
            f"{tolerance:g}; loosen it, or pass solver='dense'",
            AccuracyWarning,
        )
