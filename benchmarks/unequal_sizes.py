"""Large particles among small ones at long waves, against two steps of homogenisation.

The reference first turns the small particles into an effective solid, and then puts the large ones
into that. Each step has particles of one size, for which "auto" is good to about 1 %.
"""

import itertools
from collections.abc import Iterator
from functools import cache

import meanwave as mw
from exact_values import MATERIALS, STEEL, Point

SIZE_RATIO = 7
# Each large particle, with its volume fraction.
LARGE = (
    (mw.Soft(SIZE_RATIO), 0.04),
    (mw.Soft(SIZE_RATIO), 0.2),
    (mw.Elastic(SIZE_RATIO, STEEL), 0.1),
)
FRACTIONS = {
    "glass in epoxy": (0.25, 0.45),
    "voids in epoxy": (0.15,),
    "silicon carbide in aluminium": (0.25, 0.45),
    "steel in acrylic": (0.25, 0.45),
    "water in aluminium": (0.15,),
}


def small_points() -> Iterator[Point]:
    for name, wave in itertools.product(FRACTIONS, ("P", "SV")):
        yield from (Point(wave, name, fraction, 1e-4) for fraction in FRACTIONS[name])


def _material(host: mw.Solid, *species: tuple[mw.Particle, float]) -> mw.Material:
    filling = [mw.Species(particle, volume_fraction=fraction) for particle, fraction in species]
    return mw.Material(filling, host, correlation=mw.PercusYevick())


@cache
def _effective_solid(name: str, fraction: float, omega: float) -> mw.Solid:
    small, host = MATERIALS[name]
    alone = _material(host, (small, fraction))
    speeds = (mw.dispersion(alone, omega, wave=wave, model="auto") for wave in ("P", "SV"))
    density = mw.long_wave_properties(alone)[0].real
    return mw.Solid(density, *(each.phase_speed[0] for each in speeds))


def mixtures(point: Point) -> Iterator[tuple[mw.Material, float]]:
    """The point's particles with each kind of large one, and the reference's phase speed."""
    small, host = MATERIALS[point.name]
    for large, fraction in LARGE:
        around = _effective_solid(point.name, point.fraction / (1 - fraction), point.omega)
        second_step = _material(around, (large, fraction))
        speed = mw.dispersion(second_step, point.omega, wave=point.quantity, model="auto")
        yield _material(host, (small, point.fraction), (large, fraction)), speed.phase_speed[0]
