"""A source at one frequency in one host, as the core takes it."""

from __future__ import annotations

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from meanwave import _core
from meanwave._base.checks import Complexes, Reals
from meanwave._particles.fluid import wavenumber_at
from meanwave._particles.host import Host, core_host
from meanwave._particles.solid import Solid, shear_modulus_at


class Incident(NamedTuple):
    core: Any
    """A _core.Source, or in a solid a _core.SolidSource."""
    medium: Any
    """What its methods take: the wavenumber, or the solid."""

    def field(self, points: Reals) -> Complexes:
        return np.asarray(self.core.field(self.medium, points))

    def coefficients(self, top: int) -> Complexes:
        """The coefficients of Vₙ about the origin, n = -top … top. In a solid, rows are P and S."""
        return np.asarray(self.core.coefficients(self.medium, top))

    def modes(self, radius: float) -> int:
        """How many the field needs, on a circle of this radius and beyond."""
        return _core.modes_for_source(self.medium, radius, self.core)


class Parts:
    """The terms of a source, gathered by their wave."""

    def __init__(self) -> None:
        self.waves: dict[str, _core.Source] = defaultdict(_core.Source)
        self.forces: list[tuple[float, float, complex, complex]] = []

    def incident(self, host: Host, omega: float) -> Incident:
        """The host must be the one in which these waves are solved."""
        if not isinstance(host, Solid):
            return Incident(next(iter(self.waves.values())), wavenumber_at(host, omega))
        solid, modulus = core_host(host, omega), shear_modulus_at(host, omega)
        forces = [
            (x, y, along_x / modulus, along_y / modulus) for x, y, along_x, along_y in self.forces
        ]
        return Incident(_core.SolidSource(solid, self.waves["P"], self.waves["SV"], forces), solid)
