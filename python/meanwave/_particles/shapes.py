"""Particles whose T-matrix comes from a boundary integral equation."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np

from meanwave import _core
from meanwave._base import checks
from meanwave._base.checks import Complexes
from meanwave._base.notices import AccuracyWarning, warn
from meanwave._particles.fluid import Fluid
from meanwave._particles.host import core_host, core_medium
from meanwave._particles.oriented import Oriented
from meanwave._particles.outline import Outline, core_outline, outline_of_radius
from meanwave._particles.solid import Solid

SMOOTH_TOLERANCE, CORNER_TOLERANCE = 1e-10, 1e-6
CORES = {"hard": _core.Core.hard, "soft": _core.Core.soft}


def _warn_if_rough(shape: _core.Shape, tolerance: float) -> _core.Shape:
    if shape.error > tolerance:
        warn(
            f"the T-matrix of a shape reached {shape.error:.1g}, not the tolerance {tolerance:g}: "
            "it is thin, finely detailed or many wavelengths around",
            AccuracyWarning,
            kind="rough-shape",
            size=shape.error,
        )
    return shape


@dataclass(frozen=True, eq=False, init=False)
class Shaped(Oriented):
    """A particle with any outline: ``Shaped(Outline.ellipse(1, 0.5), "hard")``.

    The circles that hold two particles must not overlap.

    Attributes:
        outline: An Outline.
        interior: "hard", "soft" or a Fluid.
        tolerance: That of its T-matrix, over the largest entry. None is 1e-10, or 1e-6 for a
            polygon.
        radius: That of the circle that holds it.
        angle: By which it has been rotated.
    """

    outline: Outline
    interior: str | Fluid
    tolerance: float

    def __init__(
        self, outline: Outline, interior: str | Fluid, *, tolerance: float | None = None
    ) -> None:
        checks.instance("outline", outline, Outline)
        if isinstance(interior, Solid):
            raise TypeError(
                "a solid must be round, as in Elastic; a shape may be 'hard' or a Fluid"
            )
        if not isinstance(interior, Fluid):
            checks.choice("interior, unless it is a Fluid,", interior, CORES)
        if tolerance is None:
            tolerance = SMOOTH_TOLERANCE if outline.vertices is None else CORNER_TOLERANCE
        self._set(
            radius=outline.radius,
            angle=0.0,
            outline=outline,
            interior=interior,
            tolerance=checks.tolerance(tolerance),
        )

    def _area(self) -> float:
        return self.outline.area

    def _body(self, omega: float, host: Fluid) -> _core.Body:
        inside = self.interior
        solve = partial(
            _core.Shape,
            radius=self.radius,
            host=core_host(host, omega),
            outline=core_outline(self.outline),
            core=_core.Core.none if isinstance(inside, Fluid) else CORES[inside],
            interior=core_medium(inside if isinstance(inside, Fluid) else host, omega),
            aperture=0,
            tolerance=self.tolerance,
        )
        return _warn_if_rough(self._once(solve, omega, host), self.tolerance)

    def _resized(self, radius: float) -> Self:
        outline = outline_of_radius(self.outline, radius)
        return type(self)(outline, self.interior, tolerance=self.tolerance).rotated(self.angle)

    def _media(self) -> Iterable[Fluid | Solid]:
        return [self.interior] if isinstance(self.interior, Fluid) else []

    def _curves(self) -> list[Complexes]:
        points = core_outline(self.outline).polyline()
        return [np.exp(1j * self.angle) * np.append(points, points[0])]


@dataclass(frozen=True, eq=False)
class SplitRing(Oriented):
    """A Helmholtz resonator: a thin rigid tube, full of the host, with a slit that faces +x.

    A volume fraction counts the whole disc.

    Attributes:
        radius: That of the tube.
        aperture: The width of the slit, from edge to edge. It is at most the diameter.
        angle: By which it has been rotated.
    """

    aperture: float

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(aperture=checks.positive("aperture", self.aperture))
        if self.aperture > 2 * self.radius:
            raise ValueError(
                f"aperture is the width of the slit, so at most the diameter {2 * self.radius:g}, "
                f"got {self.aperture:g}"
            )

    def _body(self, omega: float, host: Fluid) -> _core.Body:
        solve = partial(
            _core.Shape,
            radius=self.radius,
            host=core_host(host, omega),
            outline=_core.Outline(),
            core=_core.Core.hard,
            interior=core_host(host, omega),
            aperture=self.aperture,
            tolerance=SMOOTH_TOLERANCE,
        )
        return _warn_if_rough(self._once(solve, omega, host), SMOOTH_TOLERANCE)

    def _resized(self, radius: float) -> Self:
        return type(self)(radius, radius * (self.aperture / self.radius), angle=self.angle)

    def _curves(self) -> list[Complexes]:
        edge = math.asin(self.aperture / (2 * self.radius))
        return [self.radius * np.exp(1j * (self.angle + np.linspace(edge, 2 * np.pi - edge, 97)))]
