"""Continuous size distributions, as the species of a Gauss quadrature."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from meanwave._base import checks
from meanwave._base.checks import Reals
from meanwave._materials.material import Species
from meanwave._particles.particles import Particle, resized

MOST_SIZES = 200


def _gauss_rule(x: Reals, weights: Reals, count: int) -> tuple[Reals, Reals]:
    """Nodes and weights that keep the first 2·count moments (Golub and Welsch, 1969)."""
    span = np.polynomial.chebyshev.chebvander(np.interp(x, (x.min(), x.max()), (-1, 1)), count - 1)
    basis, _ = np.linalg.qr(np.sqrt(weights)[:, None] * span)
    nodes, vectors = np.linalg.eigh(basis.T @ (x[:, None] * basis))
    return nodes, vectors[0] ** 2


def _species(
    make: Callable[[float], Particle],
    radii: Reals,
    weights: Reals,
    volume_fraction: float | None,
    number_density: float | None,
) -> list[Species]:
    if (volume_fraction is None) == (number_density is None):
        raise ValueError("give exactly one of volume_fraction and number_density")
    name = "number_density" if volume_fraction is None else "volume_fraction"
    total = checks.real(name, number_density if volume_fraction is None else volume_fraction, 0)
    particles = [checks.instance("particle", make(radius), Particle) for radius in radii.tolist()]
    shares = weights if volume_fraction is None else weights * [p.area for p in particles]
    return [
        Species(particle, **{name: total * share})
        for particle, share in zip(particles, (shares / shares.sum()).tolist(), strict=True)
    ]


def _maker(particle: Particle | Callable[[float], Particle]) -> Callable[[float], Particle]:
    if isinstance(particle, Particle):
        return partial(resized, particle)
    if not callable(particle):
        raise TypeError(f"particle must be a particle or a function of radius, got {particle!r}")
    return particle


def log_normal(
    particle: Particle | Callable[[float], Particle],
    spread: float,
    *,
    median: float | None = None,
    volume_fraction: float | None = None,
    number_density: float | None = None,
    count: int = 8,
) -> list[Species]:
    """Species whose radii are log-normal by number, cut at four standard deviations.

    Args:
        particle: It is scaled to each radius. Or a function from the radius to the particle.
        spread: The standard deviation of ln(radius), at most 1.
        median: The median radius. None takes the particle's own.
        volume_fraction, number_density: The total, as in Species. Give exactly one.
        count: How many sizes stand for the distribution. They keep its first 2·count moments.

    Returns:
        A list of `count` Species, for a Material.

    Example:
        >>> sizes = mw.log_normal(mw.Hard(1.0), spread=0.1, volume_fraction=0.05, count=3)
        >>> print([round(species.particle.radius, 2) for species in sizes])
        [0.84, 1.0, 1.19]
    """
    make = _maker(particle)
    median = checks.positive(
        "median", getattr(particle, "radius", None) if median is None else median
    )
    if checks.positive("spread", spread) > 1:
        raise ValueError(f"spread, the deviation of ln(radius), must be at most 1, got {spread}")
    x, weights = np.polynomial.legendre.leggauss(
        2 * checks.integer("count", count, 1, MOST_SIZES) + 40
    )
    nodes, weights = _gauss_rule(4 * x, weights * np.exp(-8 * x**2), count)
    return _species(make, median * np.exp(spread * nodes), weights, volume_fraction, number_density)


def size_histogram(
    particle: Particle | Callable[[float], Particle],
    radii: ArrayLike,
    counts: ArrayLike,
    *,
    volume_fraction: float | None = None,
    number_density: float | None = None,
    count: int = 12,
) -> list[Species]:
    """Species for measured sizes.

    Args:
        particle: It is scaled to each radius. Or a function from the radius to the particle.
        radii: Lengths, of shape (B,), or the B + 1 edges that numpy.histogram gives.
        counts: How many particles have each radius, of shape (B,).
        volume_fraction, number_density: The total, as in Species. Give exactly one.
        count: More filled bins than this are replaced by `count` sizes with the same moments.

    Returns:
        A list of at most `count` Species, for a Material.

    Example:
        >>> radii, counts = [1.0, 1.5], [30, 70]
        >>> sizes = mw.size_histogram(mw.Hard(1.0), radii, counts, volume_fraction=0.05)
        >>> print([round(species.volume_fraction, 3) for species in sizes])
        [0.008, 0.042]
    """
    sizes = checks.reals("radii", radii)
    if sizes.ndim == 1 and len(sizes) == np.size(counts) + 1:
        sizes = (sizes[1:] + sizes[:-1]) / 2
    sizes, weights = checks.table(("radii", "counts"), sizes, counts, rows=1, rising="not")
    if not weights.any():
        raise ValueError("counts must hold at least one particle, got only zeros")
    sizes, bins = np.unique(sizes[weights > 0], return_inverse=True)
    weights = np.bincount(bins, weights[weights > 0]).astype(np.float64)
    if len(sizes) > checks.integer("count", count, 1, MOST_SIZES):
        sizes, weights = _gauss_rule(sizes, weights, count)
    return _species(_maker(particle), sizes, weights, volume_fraction, number_density)
