"""What can be wrong with a pair of recorded traces, and what to do about it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from meanwave import _core
from meanwave._base.checks import Reals
from meanwave._base.notices import AccuracyWarning, Doubt, doubt_that
from meanwave._base.remedies import SPAN, in_python, to_set
from meanwave._base.units import DECIBELS_PER_NEPER

# A plate amplifies if, over a sixth of the band, it gains so many nepers beyond its noise.
BAND_PARTS, TOLERATED_GAIN, DEVIATIONS = 6, 0.02, 4
# An echo's delay may differ by this share from the one that the phase speed gives.
ECHO_DELAY_SLACK = 0.05


def recording_faults(name: str, faults: _core.TraceFaults, is_gated: bool) -> Iterator[Doubt]:
    if faults.clipped:
        yield doubt_that(
            f"{name} is clipped: {faults.clipped} samples sit at the recorder's limit, which "
            "falsifies the attenuation",
            AccuracyWarning,
            "record it again with less gain",
            kind="clipped",
            size=faults.clipped,
            subject=name,
        )
    if faults.is_cut:
        yield doubt_that(
            f"{name} is cut off while it still rings, which ripples its spectrum by more than the "
            "errors say",
            AccuracyWarning,
            *(["widen its gate"] if is_gated else ["record for longer", to_set("give a", "gate")]),
            kind="cut-off",
            subject=name,
        )


def plate_echoes(arrivals: list[_core.Arrival], round_trip: float) -> list[_core.Arrival]:
    """The later arrivals that have bounced between the plate's faces, once and then again."""
    main, found = arrivals[0], list[_core.Arrival]()
    for arrival in arrivals[1:]:
        delay = (len(found) + 1) * round_trip
        is_due = abs(arrival.time - main.time - delay) < main.width / 2 + ECHO_DELAY_SLACK * delay
        if is_due and arrival.height < 1:
            found.append(arrival)
    return found


def second_arrival(
    name: str, arrivals: list[_core.Arrival], expected: list[_core.Arrival]
) -> Iterator[Doubt]:
    main, *others = (arrival for arrival in arrivals if arrival.is_kept and arrival not in expected)
    if others:
        other = max(others, key=lambda arrival: arrival.height)
        yield doubt_that(
            f"{name} has a second arrival, such as crosstalk or a wall's echo: one pulse comes at "
            f"t = {main.time:.4g}, and one {other.height:.0%} as high at t = {other.time:.4g}",
            AccuracyWarning,
            to_set("Keep the one that crossed the path with", "gate", SPAN),
            kind="second-arrival",
            size=other.height,
            subject=name,
        )


def _amplification(nepers: Reals, errors: Reals) -> Iterator[Doubt]:
    """`nepers` is the loss across the plate at each usable frequency."""
    for part in np.array_split(np.arange(len(nepers)), min(BAND_PARTS, len(nepers))):
        weights = errors[part] ** -2
        gain = -np.average(nepers[part], weights=weights)
        if gain > TOLERATED_GAIN + DEVIATIONS / np.sqrt(weights.sum()):
            yield doubt_that(
                f"the plate amplifies, by {np.expm1(gain):.0%} in part of the band",
                AccuracyWarning,
                "check that the traces are not swapped, and that they were recorded with the same "
                "gain",
                kind="amplifying-plate",
                size=np.expm1(gain),
            )
            return


def uncorrected_faces(attenuation: Reals, errors: Reals) -> Iterator[Doubt]:
    """The faces lose about as much at every frequency, and so no more than the least loss seen."""
    weights = errors**-2
    if np.average(attenuation, weights=weights) > DEVIATIONS / np.sqrt(weights.sum()):
        bound = max(np.min(attenuation + 2 * errors), 0)
        yield doubt_that(
            "what the plate's faces reflect is counted as attenuation, which may be too high by "
            f"up to {DECIBELS_PER_NEPER * bound:.3g} dB per length",
            AccuracyWarning,
            to_set("give", "density", after=", the plate's, with the traces"),
            in_python("use only the speed"),
            kind="faces-counted",
            size=bound,
        )


def ratio_faults(ratio: dict[str, Any], nepers: Reals, knows_turns: bool) -> Iterator[Doubt]:
    """`ratio` is what the core's trace_ratio gives."""
    yield from _amplification(nepers[ratio["usable"]], ratio["error"][ratio["usable"]])
    if ratio["is_aliased"]:
        yield doubt_that(
            "the pulse's band reaches half the sampling rate, so higher frequencies may have "
            "folded into it",
            AccuracyWarning,
            "sample both traces more finely",
            kind="aliased",
        )
    # The phase must be zero at ω = 0. These are where two straight lines put it, in turns.
    (of_lower_half, deviation), (of_band, _) = ratio["intercepts"]
    miss, bend = of_lower_half - round(of_lower_half), of_band - round(of_lower_half)
    if not knows_turns and (abs(miss) > 0.25 or abs(bend) > 0.5 or deviation > 0.2):
        yield doubt_that(
            f"the phase points to {miss:+.2f} ± {deviation:.2f} turns at zero frequency, or "
            "bends, so the speed may be off by a whole turn",
            AccuracyWarning,
            "check the polarity",
            to_set("give a rough", "phase_speed"),
            kind="whole-turns",
            size=abs(miss),
        )
