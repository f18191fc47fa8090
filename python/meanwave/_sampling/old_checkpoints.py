"""Brings the content of an old checkpoint up to today's version, one version at a time.

The layout of a run's state is in cpp/bindings/sampling.cpp.
"""

from __future__ import annotations

from typing import Any

NO_STRATA = [[], 1, 1, 1]


def _from_version_1(content: dict[str, Any]) -> None:
    """It had no higher moments, no strata and only the dense solver."""
    for entry in filter(None, content["runs"]):
        for level in entry["state"][0]:
            level[4:] = [*level[4], []], [*level[5], []], 0.0
        entry["state"].append(NO_STRATA)


def _level_of_trial(plan: list[Any], target: int, count: int, sums: Any) -> list[Any]:
    radius, rim, rings, modes, order, tolerance, stream = plan
    moments, pilot = [count, [], [], [], []], [0, [], [], [], []]
    groups, notes = 16 if stream else 4, [radius, rim, rings, modes, tolerance]
    return [
        order,
        False,
        1.0,
        target,
        moments,
        pilot,
        0.0,
        stream,
        groups,
        sums or [],
        notes,
        False,
    ]


def _from_version_2(content: dict[str, Any]) -> None:
    """Its levels kept no sums, and a sampled wavenumber had a list of trials in place of a run."""
    estimator, runs = content["problem"]["estimator"], content["runs"]
    if estimator == "sampled_wavenumber":
        states = (
            [[_level_of_trial(*t) for t in trials or ()], [], 0, [], NO_STRATA] for trials in runs
        )
        content["runs"] = [{"state": state, "rtol": 0.0, "atol": 0.0} for state in states]
    elif estimator != "fit":
        for entry in filter(None, runs):
            for level in entry["state"][0]:
                level += None, 0, [], [], False


MIGRATIONS = (_from_version_1, _from_version_2)
