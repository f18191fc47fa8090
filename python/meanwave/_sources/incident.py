"""A source at one frequency in one host, as the core takes it."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from meanwave import _core
from meanwave._base.checks import Complexes, Reals
from meanwave._particles.host import Host, core_host, waves_of


class Incident(NamedTuple):
    core: _core.Incident
    host: _core.Medium

    def field(self, points: Reals) -> Complexes:
        """All components of each point in turn."""
        return self.core.field(self.host, points)

    def coefficients(self, top: int) -> Complexes:
        """The coefficients of Vₙ about the origin, as (wave type, n), for n = -top … top."""
        return self.core.coefficients(self.host, top)

    def field_per_potential(self) -> Complexes:
        """For a plane wave of each type: 1 in a fluid, and ik and -ik for P and SV."""
        return np.array(self.host.field_per_potential())

    def modes(self, radius: float) -> int:
        """How many the field needs, on a circle of this radius and beyond."""
        return _core.modes_for_source(self.host, radius, self.core)

    def omitted_share(self, radius: float, modes: int) -> float:
        """On that circle, its largest mode above `modes` over the largest of the others."""
        return _core.omitted_share(self.host, radius, self.core, modes)


class Parts:
    """The terms of a source, gathered by their wave."""

    def __init__(self) -> None:
        self.waves: dict[str, _core.Source] = defaultdict(_core.Source)
        self.forces: list[tuple[float, float, complex, complex]] = []

    def incident(self, host: Host, omega: float) -> Incident:
        """The host must be the one in which these waves are solved."""
        medium, waves = core_host(host, omega), [self.waves[name] for name in waves_of(host)]
        return Incident(_core.Incident(medium, waves, self.forces, omega=omega), medium)
