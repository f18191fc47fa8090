"""The plane waves that leave a grating."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from meanwave import _core
from meanwave._base.checks import Complexes, Integers, Reals
from meanwave._cluster.placed import core_cluster
from meanwave._grating.grating import Grating
from meanwave._particles.host import core_wave


class FloquetWaves(NamedTuple):
    """See cpp/meanwave/periodic/grating.hpp."""

    solution: _core.ClusterSolution
    types: Integers
    orders: Integers
    powers: Reals

    @property
    def amplitudes(self) -> Complexes:
        """As (reflected or transmitted, leaving, incident)."""
        return np.reshape(self.solution.values, (2, len(self.orders), -1))


def floquet_waves(
    grating: Grating,
    omega: float,
    angle: float,
    wave: str,
    options: _core.ClusterOptions,
    *,
    all_orders_incident: bool,
) -> FloquetWaves:
    """`grating` is what `placed_for` gives."""
    core = core_cluster(grating, omega)
    return FloquetWaves(
        *_core.grating_waves(core, options, core_wave(wave), angle, all_orders_incident)
    )
