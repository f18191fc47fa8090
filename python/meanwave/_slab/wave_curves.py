"""A slab's effective waves over a band of frequencies, from solves at a few of them."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

import numpy as np

from meanwave import _core
from meanwave._base.calls import thread_count
from meanwave._base.checks import Reals
from meanwave._base.workers import ExecutorLike, sweep
from meanwave._dispersion.models import MODELS, order_for
from meanwave._materials.material import core_material
from meanwave._slab.slab import Slab, slab_material

# Most curves are settled by one such batch after the first, so more would be wasted.
MOST_NODES_AT_ONCE = 6
# Fewer are solved as quickly one by one.
FEWEST_FREQUENCIES = 16


class BandAccuracy(NamedTuple):
    """How well a plate's response must be known."""

    omega: Reals
    """Rising frequencies."""
    allowed: Reals
    """The relative error at each."""
    duration: float = np.inf
    """For how long the waves are recorded."""


def _node(slab: Slab, curve: _core.WaveCurve, omega: float) -> _core.WaveNode | None:
    try:
        return curve.solve(core_material(slab_material(slab, omega), omega), omega)
    except (ValueError, _core.ConvergenceError):
        return None  # the plain solves raise it, if they need this frequency


def wave_curve(
    slab: Slab,
    model: str,
    order: int | None,
    accuracy: BandAccuracy,
    thickness: float,
    executor: ExecutorLike = None,
    progress: bool | str = False,
) -> _core.WaveCurve | None:
    """None if the waves are not smooth enough. `thickness` is that of the whole plate."""
    if model == "boundary-layer" or slab.profile is not None or not slab.material.species:
        return None
    if len(accuracy.omega) < FEWEST_FREQUENCIES:
        return None
    curve = _core.WaveCurve(
        MODELS[model], order_for(model, order), thickness=thickness, **accuracy._asdict()
    )
    while wanted := curve.wanted(min(thread_count(), MOST_NODES_AT_ONCE)):
        title = progress and f"effective waves, {len(wanted)} frequencies"
        for node in sweep(partial(_node, slab, curve), np.array(wanted), executor, None, title):
            if node is None:
                return None
            curve.add(node)
            if not curve.wanted(1):  # so that the threads do not change the result
                break
    return curve if curve.is_settled else None
