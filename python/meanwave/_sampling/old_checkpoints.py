"""Brings the content of an old checkpoint up to today's version, one version at a time.

Up to version 3, a run's state was nested lists. Today's names are in cpp/bindings/run_state.hpp.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from meanwave._sampling.packed_state import packed, unpacked

NO_STRATA = [[], 1, 1, 1]
# What each place of version 3's lists held.
RUN = "levels control_mix control_order truncation strata"
STRATA = "species block quota solves"
LEVEL = (
    "order single_precision cost target moments pilot tolerance own_stream groups sums notes "
    "has_contacts"
)
MOMENTS = "count mean squares real_squares tails"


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


def _named(names: str, members: list[Any]) -> dict[str, Any]:
    return dict(zip(names.split(), members, strict=True))


def _trial_of(notes: list[float]) -> dict[str, Any]:
    """Five numbers; nine more once it was fitted; and last the number of waves, if that was 2."""
    radius, rim, rings, modes, tolerance, *rest = notes
    waves = rest.pop() if len(rest) in (1, 10) else 1
    fitted, *parts, is_over, is_one_wave = rest or [0] * 8 + [1]
    fits = [complex(real, imag) for real, imag in zip(parts[::2], parts[1::2], strict=True)]
    return (
        {"radius": radius, "rim": rim, "rings": int(rings), "modes": int(modes)}
        | {"tolerance": tolerance, "waves": int(waves), "fitted": int(fitted)}
        | _named("whole_fit estimate error", fits)
        | {"is_over": bool(is_over), "is_one_wave": bool(is_one_wave)}
    )


def _waveform_of(row: Any) -> dict[str, Any]:
    """The imaginary parts held the error and then the frequencies. Zeros padded both parts."""
    return {"values": row.real, "omega": np.trim_zeros(row.imag[1:]), "error": row.imag[:1]}


def _fit_run(call: str, values: Any, noise: Any, converged: bool = True) -> dict[str, Any]:
    """Version 2 did not say whether a call converged, and no version said where it was made."""
    sampled = {"values": values, "noise": noise, "converged": converged}
    return {"call": call, "node": None, "point": None, **sampled}


def _from_version_3(content: dict[str, Any]) -> None:
    """Its state had no names, and some quantities kept theirs in places meant for other things."""
    problem = content["problem"]
    if problem["estimator"] == "fit":
        content["runs"] = [_fit_run(call, *sampled) for call, sampled in content["runs"]]
        return
    for entry in filter(None, content["runs"]):
        entry["state"] = _named(RUN, entry["state"]) | {"centres": []}
        run: dict[str, Any] = entry["state"]
        run["strata"] = _named(STRATA, run["strata"])
        run["levels"] = [_named(LEVEL, level) for level in run["levels"]]
        if "slab" in problem:
            run["centres"], run["control_mix"] = run["control_mix"], []
        for level in run["levels"]:
            notes = level.pop("notes")
            level |= {name: _named(MOMENTS, level[name]) for name in ("moments", "pilot")}
            level |= {"trial": packed(_trial_of(notes)) if notes else None, "records": []}
            if problem["estimator"] == "signal":
                waveforms = [_waveform_of(row) for row in unpacked(level["sums"])]
                level |= {"records": packed(waveforms), "sums": []}


MIGRATIONS = (_from_version_1, _from_version_2, _from_version_3)
