"""The choice of a solver, and what it may fall short of."""

from __future__ import annotations

from collections.abc import Sequence

from meanwave import _core
from meanwave._base import checks
from meanwave._base.calls import thread_count
from meanwave._base.checks import Reals
from meanwave._base.notices import AccuracyWarning, warn
from meanwave._base.remedies import to_raise, to_set

DEFAULT_TOLERANCE: float = checks.Default(_core.CLUSTER_TOLERANCE)


def is_given_as_default(tolerance: float) -> bool:
    """Whether the default's value was given by hand, which a stored number does not show."""
    return tolerance == DEFAULT_TOLERANCE and not isinstance(tolerance, checks.Default)


def as_asked(tolerance: float, is_given: bool) -> float:
    """A stored tolerance as it was passed. `is_given` is what `is_given_as_default` said of it."""
    return DEFAULT_TOLERANCE if tolerance == DEFAULT_TOLERANCE and not is_given else tolerance


def core_options(
    order: int | None, solver: str, tolerance: float, threads: int | None
) -> _core.ClusterOptions:
    return _core.ClusterOptions(
        order=checks.order(order),
        solver=_core.Solver.__members__[checks.choice("solver", solver, _core.Solver.__members__)],
        tolerance=None if isinstance(tolerance, checks.Default) else checks.tolerance(tolerance),
        threads=thread_count(threads),
    )


def options_per_task(
    tasks: int, order: int | None, tolerance: float, threads: int | None
) -> _core.ClusterOptions:
    """The options for one of so many parallel tasks, which divide the threads."""
    return core_options(order, "auto", tolerance, max(thread_count(threads) // tasks, 1))


def warn_of_shortfalls(
    solutions: Sequence[_core.ClusterSolution | _core.Enclosure],
    omega: Reals,
    options: _core.ClusterOptions,
    owner: str = "",
) -> None:
    """There is one solution per frequency. `owner` is the class that took the options, if any."""
    worst = max(solutions, key=lambda solution: solution.truncation_error)
    is_given = options.is_tolerance_given
    if worst.truncation_error > options.tolerated_error:
        warn(
            f"at order {worst.order} the truncation error is still about "
            f"{worst.truncation_error:.1g}, because particles nearly touch each other or a source, "
            "or are many",
            AccuracyWarning,
            to_raise("loosen", "tolerance", owner=owner)
            if is_given
            else to_set(
                "give", "tolerance", after=" as you need it, which allows more time", owner=owner
            ),
            to_set("pass", "order", owner=owner),
            kind="truncation",
            subject=owner,
            size=worst.truncation_error,
            omega=omega.flat[solutions.index(worst)],
        )
    warn_of_compression(solutions, omega, options, owner)


def warn_of_compression(
    solutions: Sequence[_core.ClusterSolution | _core.Enclosure],
    omega: Reals,
    options: _core.ClusterOptions,
    owner: str = "",
) -> None:
    tolerance = options.tolerance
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
