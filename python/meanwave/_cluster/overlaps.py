"""Overlaps in a measured layout, which come from rounding or from shapes that are not round."""

from __future__ import annotations

import numpy as np

from meanwave import _core
from meanwave._base.checks import Reals

# Discs that touch exactly converge slowly, so they get a gap of this share of their distance.
GAP = 0.005
# Deeper overlaps are one particle found twice, or a wrong unit.
LEAST_SHRINK = 0.8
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
        raise ValueError(f"{path}: {by_rows(deep)}, too much to shrink; correct or remove them")
    factors = np.ones(len(radii))
    for overlap in overlaps:
        pair = [overlap.first, overlap.second]
        factors[pair] = np.minimum(factors[pair], (1 - GAP) * overlap.distance / overlap.contact)
    return radii * factors
