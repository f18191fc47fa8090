"""When sampling stops: after a number of samples, or at a tolerance."""

from __future__ import annotations

from typing import Any, NamedTuple

from meanwave import _core
from meanwave._base import checks
from meanwave._base.checks import Reals
from meanwave._base.long_jobs import Workload
from meanwave._base.notices import AccuracyWarning, warn
from meanwave._base.remedies import Code, Given, to_set
from meanwave._base.result import by_frequency
from meanwave._base.units import describe_frequencies
from meanwave._base.wording import Part

DEFAULT_RTOL, DEFAULT_CAP = 0.01, 10_000_000
# A run to a tolerance costs at least as much as so many solves at the full order.
SOLVES_FOR_A_TOLERANCE = 60


class Goal(NamedTuple):
    """The fields of _core.Goal. `samples` is zero if the run goes to a tolerance."""

    most_samples: int
    samples: int = 0
    rtol: float = 0
    atol: float = 0
    order: int | None = None
    modes: int = 0
    block: int = 1

    def core(self) -> _core.Goal:
        return _core.Goal(**self._asdict())


def least_seconds(work: Workload, order: int | None, samples: int | None) -> float:
    """For so many samples, or else for a tolerance, whose count is not known beforehand."""
    return work.solve_seconds(order) * (samples or SOLVES_FOR_A_TOLERANCE)


def plain_goal(samples: int, order: int | None, fewest: int = 1) -> Goal:
    samples = checks.integer("samples", samples, fewest, 10**15)
    return Goal(samples, samples, order=checks.order(order))


def checked_goal(order: int | None, samples: int | None, rtol: float | None, atol: float) -> Goal:
    atol = checks.real("atol", atol, at_least=0)
    plain = plain_goal(DEFAULT_CAP if samples is None else samples, order)
    if rtol is None and not atol:
        return plain._replace(samples=0, rtol=DEFAULT_RTOL) if samples is None else plain
    rtol = checks.real("rtol", rtol or 0, at_least=0) if atol else checks.positive("rtol", rtol)
    return plain._replace(samples=0, rtol=rtol, atol=atol)


def goal_fields(omega: Reals, runs: list[_core.Run], goal: Goal) -> dict[str, Any]:
    """What a result says of its goal. It warns where the cap stopped a run short of it."""
    converged = by_frequency(omega, [run.meets(goal.core()) for run in runs])
    if not converged.all():
        aims = {"rtol": goal.rtol, "atol": goal.atol}
        aim: list[Part] = []
        for name, value in aims.items():
            aim += [" or ", Given(name, Code(f"{value:g}"))] if value else []
        warn(
            [
                f"the cap of {goal.most_samples} samples was hit before ",
                *aim[1:],
                f" at {describe_frequencies(omega[~converged])}; stderr is what was reached",
            ],
            AccuracyWarning,
            to_set("Raise the cap with", "samples"),
            *[to_set("give", "atol", after=" for values near zero")] * (not goal.atol),
            kind="sample-cap",
            size=(~converged).sum(),
            omega=omega[~converged],
        )
    return {
        "samples": by_frequency(omega, [run.solves for run in runs]),
        "converged": converged,
        "order_by_frequency": by_frequency(omega, [run.order for run in runs]),
        "rtol": None if goal.samples else goal.rtol,
        "atol": goal.atol,
    }
