"""Overlaps in a measured layout, which come from rounding or from shapes that are not round."""

from __future__ import annotations

import numpy as np

from meanwave import _core
from meanwave._base.checks import Reals
from meanwave._base.notices import MeanwaveWarning, warn

# Discs that touch exactly converge slowly, so they get a gap of this share of their distance.
GAP = 0.005
# Centres closer than this share of their contact distance are one particle that was found twice.
LEAST_SHRINK = 0.1
# To lose more of the particles' area than this, the sizes must be diameters or in another unit.
MOST_AREA_LOST = 0.5
MOST_NAMED = 20


def overlaps_in(positions: Reals, radii: Reals) -> list[_core.Overlap]:
    return _core.Configuration(positions, range(len(radii))).overlaps(radii.tolist())


def by_rows(overlaps: list[_core.Overlap]) -> str:
    """Rows of data count from 1, as ImageJ numbers them."""
    pairs = ", ".join(f"{o.first + 1} and {o.second + 1}" for o in overlaps[:MOST_NAMED])
    more = f", and {len(overlaps) - MOST_NAMED} more pairs" * (len(overlaps) > MOST_NAMED)
    depth = max(1 - o.distance / o.contact for o in overlaps)
    return f"the particles in rows {pairs}{more} overlap, by up to {depth:.1%} of their diameter"


def shrunk_apart(positions: Reals, radii: Reals, path: str) -> Reals:
    overlaps = overlaps_in(positions, radii)
    if deep := [o for o in overlaps if o.distance < LEAST_SHRINK * o.contact]:
        raise ValueError(f"{path}: {by_rows(deep)}, too much to shrink; remove one of each pair")
    factors = np.ones(len(radii))
    for overlap in overlaps:
        pair = [overlap.first, overlap.second]
        factors[pair] = np.minimum(factors[pair], (1 - GAP) * overlap.distance / overlap.contact)
    if overlaps:
        _report_loss(positions, radii, factors, path)
    return radii * factors


def _report_loss(positions: Reals, radii: Reals, factors: Reals, path: str) -> None:
    lost = 1 - np.sum((radii * factors) ** 2) / np.sum(radii**2)
    shrunk = f"{np.sum(factors < 1)} of {len(radii)} particles, by up to {1 - factors.min():.1%}"
    if lost > MOST_AREA_LOST:
        raise ValueError(
            f"{path}: the particles overlap too much to shrink, which would take {lost:.0%} of "
            "their area; check that the sizes are not diameters, and have the unit of the centres"
        )
    bounds = np.ptp(
        np.concatenate([positions - radii[:, None], positions + radii[:, None]]), axis=0
    )
    fraction = np.pi * np.sum(radii**2) / bounds.prod()
    warn(
        f"{path}: shrinking {shrunk}, lost {100 * lost:.2g}% of the volume fraction. Over the "
        f"rectangle around them, it falls from {fraction:.4f} to {fraction * (1 - lost):.4f}",
        MeanwaveWarning,
        kind="shrunk",
        size=lost,
        subject=str(path),
    )
