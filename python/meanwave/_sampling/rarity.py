"""A warning for samples too few to hold a rare, strong species."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from meanwave import _core
from meanwave._base.notices import AccuracyWarning, warn
from meanwave._cylinder.cylinder import Cylinder, mean_counts
from meanwave._sampling.packings import PackingLike

# A mean is near enough to normal after this many times the squared skewness (Cochran, 1977, asks
# for 25). Needs below FEW_DRAWS arise from any handful of particles, and are not worth a word.
DRAWS_A_SQUARED_SKEW, FEW_DRAWS = 10, 50


class Rarity(NamedTuple):
    draws: float
    """How many a true error bar needs."""
    species: int


def rarity_of(ensemble: _core.Ensemble | _core.SlabEnsemble) -> Rarity | None:
    skew = ensemble.skew()
    draws = DRAWS_A_SQUARED_SKEW * skew.squared
    return Rarity(draws, skew.species) if draws > FEW_DRAWS else None


def warn_if_seldom_drawn(
    cylinder: Cylinder, packing: PackingLike, runs: Iterable[tuple[Rarity | None, int]]
) -> None:
    """Each run is its rarity and how many configurations it drew."""
    is_rounded = packing in ("paper", "confined")
    short = [rarity for rarity, draws in runs if rarity and (is_rounded or draws < rarity.draws)]
    if not short or callable(packing):
        return
    draws, species = max(short)
    count = mean_counts(cylinder)[species]
    start = f"species {species} scatters strongly but has a mean count of only {count:.2g}"
    if not is_rounded:
        warn(
            f"{start}, so the error bars need {draws:,.0f} samples to be true. monte_carlo with "
            "rtol= and no earlier checkpoint seeks such species out",
            AccuracyWarning,
        )
    elif count < 0.5:
        warn(f"{start}, which packing={packing!r} rounds to none; use 'window'", AccuracyWarning)
