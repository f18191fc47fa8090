"""Closed curves."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._base import checks
from meanwave._base.checks import Complexes, Reals
from meanwave._base.value import Value

MOST_POINTS = 1000
# A smooth curve's harmonics are held down as this power of their order, like a spline's of degree
# 7, but not below the second number. Those that end below the third share are dropped.
STIFFNESS, LEAST_WEIGHT, WEAKEST_HARMONIC = 4, 1e-9, 1e-13


def _ring_of(name: str, points: ArrayLike) -> Complexes:
    """As x + iy, anticlockwise, and without repeats such as a last point that closes the curve."""
    pairs = checks.points(name, points)
    if pairs.ndim != 2:
        raise ValueError(f"{name} must have shape (N, 2), got {pairs.shape}")
    ring: Complexes = pairs[:, 0] + 1j * pairs[:, 1]
    ring = ring[np.abs(ring - np.roll(ring, -1)) > 1e-12 * np.abs(ring).max(initial=0)]
    checks.integer(f"the number of distinct {name}", len(ring), 3, MOST_POINTS)
    is_anticlockwise = _core.Outline(vertices=ring.tolist()).area() > 0
    return np.asarray(ring if is_anticlockwise else ring[::-1])


def _interpolant(ring: Complexes, steps: Reals) -> tuple[float, Complexes]:
    """The least rough series through the points, at these steps of its parameter."""
    t = 2 * np.pi * (np.cumsum(steps) - steps) / steps.sum()
    orders = np.arange(1 - len(ring), len(ring))
    weights = np.maximum(np.maximum(np.abs(orders), 1.0) ** -STIFFNESS, LEAST_WEIGHT)
    basis, triangle = np.linalg.qr((weights * np.exp(1j * np.outer(t, orders))).conj().T)
    amounts = np.linalg.solve(triangle.conj().T, ring)
    return float(np.linalg.norm(amounts)), weights * (basis @ amounts)


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Outline(Value):
    """A closed curve about the origin, made by `ellipse`, `polygon` or `smooth`.

    Attributes:
        radius: That of the smallest circle about the origin that holds it.
        vertices: A polygon's (x, y), anticlockwise, of shape (N, 2). Otherwise None.
        harmonics: A smooth curve's cₘ in x + iy = Σ cₘ exp(imt), for m = -M … M. Otherwise None.
    """

    radius: float
    vertices: Reals | None
    harmonics: Complexes | None

    def __init__(self) -> None:
        raise TypeError("use Outline.ellipse, Outline.polygon or Outline.smooth")

    @classmethod
    def ellipse(cls, a: float, b: float) -> Self:
        """An ellipse with the semi-axis `a` along x, and `b` along y."""
        a, b = checks.positive("a", a), checks.positive("b", b)
        return cls._of(max(a, b), harmonics=np.array([a - b, 0, a + b], complex) / 2)

    @classmethod
    def polygon(cls, vertices: ArrayLike) -> Self:
        """Straight sides and true corners.

        Args:
            vertices: (x, y) in order, either way round, of shape (N, 2).
        """
        ring = _ring_of("vertices", vertices)
        _core.Outline(vertices=ring.tolist()).require_simple()
        return cls._of(np.abs(ring).max(), vertices=np.stack([ring.real, ring.imag], -1))

    @classmethod
    def smooth(cls, points: ArrayLike) -> Self:
        """The smoothest curve through measured points. It follows their noise too.

        Args:
            points: (x, y) in order, either way round, of shape (N, 2).
        """
        ring = _ring_of("points", points)
        _core.Outline(vertices=ring.tolist()).require_simple()
        centre, chords = ring.mean(), np.abs(np.roll(ring, -1) - ring)
        # Points may have been taken at even steps of an angle, or anywhere along the curve.
        fits = [_interpolant(ring - centre, chords**power) for power in (0, 0.5, 1)]
        harmonics = min(fits, key=lambda fit: fit[0])[1]
        sizes = np.maximum(np.abs(harmonics), np.abs(harmonics[::-1]))
        harmonics[len(ring) - 1] += centre
        dropped = int(np.argmax(sizes > WEAKEST_HARMONIC * sizes.max()))
        harmonics = harmonics[dropped : len(harmonics) - dropped]
        state = _core.Outline(harmonics=harmonics.tolist())
        state.require_simple()
        return cls._of(state.radius(), harmonics=harmonics)

    @property
    def area(self) -> float:
        """The area that it encloses."""
        return core_outline(self).area()

    def __repr__(self) -> str:
        kind = "smooth" if self.vertices is None else f"{len(self.vertices)} corners"
        return f"<Outline: {kind}, radius {self.radius:.4g}, area {self.area:.4g}>"

    @classmethod
    def _of(
        cls, radius: float, vertices: Reals | None = None, harmonics: Complexes | None = None
    ) -> Self:
        outline = cls.__new__(cls)
        outline.__setstate__(
            {"radius": float(radius), "vertices": vertices, "harmonics": harmonics}
        )
        return outline


def core_outline(outline: Outline) -> _core.Outline:
    if outline.vertices is None:
        return _core.Outline(harmonics=np.asarray(outline.harmonics).tolist())
    return _core.Outline(vertices=[complex(x, y) for x, y in outline.vertices.tolist()])


def outline_of_radius(outline: Outline, radius: float) -> Outline:
    factor = radius / outline.radius
    if outline.vertices is None:
        return Outline._of(radius, harmonics=factor * np.asarray(outline.harmonics))
    return Outline._of(radius, vertices=factor * outline.vertices)
