"""Exact wavenumbers, plate responses and T-matrices, by which the theory is judged.

They take about two hours to sample, so `exact_values.csv` keeps them. Running this script samples
those that it lacks: delete it to sample all again.

The tests take their reference wavenumbers from `quoted`. With --quoted, the script samples those
again and prints both.
"""

import argparse
import csv
import itertools
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import meanwave as mw

PATH = Path(__file__).with_suffix(".csv")
THICKNESS, RADIUS, MODES = 16.0, 20.0, 4
CYLINDER_KA = 0.05, 0.15, 0.3, 0.5, 1.0, 2.0
# (rtol, cap) for each fraction. Dense samples cost more, and there the models err more.
CYLINDER_GOALS = {
    0.02: (0.005, None),
    0.05: (0.005, None),
    0.1: (0.005, None),
    0.2: (0.01, 5000),
    0.3: (0.025, 500),
    0.45: (0.025, 300),
    0.6: (0.05, 150),
}
UNIT, WATER = mw.Fluid(1, 1), mw.Fluid(1000, 1480)
EPOXY, ALUMINIUM = mw.Solid(1200, 2700, 1200), mw.Solid(2700, 6320, 3130)
STEEL, ACRYLIC = mw.Solid(7800, 5900, 3200), mw.Solid(1190, 2730, 1430)
PARTICLES = {
    "hard": mw.Hard(1.0),
    "soft": mw.Soft(1.0),
    "stiff": mw.Penetrable(1.0, mw.Fluid(2.5, 2.0)),
    "slow": mw.Penetrable(1.0, mw.Fluid(0.5, 0.5)),
}
# The constants of "auto" and of the error estimates were fitted to the first group alone.
TUNING = {name: (particle, UNIT) for name, particle in PARTICLES.items()} | {
    "glass in epoxy": (mw.Elastic(1, mw.Solid(2550, 5800, 3450)), EPOXY),
    "voids in epoxy": (mw.Soft(1), EPOXY),
    "droplets": (mw.Penetrable(1, mw.Fluid(600, 80 - 2j)), WATER),
}
UNSEEN = {
    "steel in water": (mw.Elastic(1, STEEL), WATER),
    "acrylic in water": (mw.Elastic(1, ACRYLIC), WATER),
    "silicone in water": (mw.Penetrable(1, mw.Fluid(1100, 1000)), WATER),
    "light": (mw.Penetrable(1, mw.Fluid(0.3, 2.5)), UNIT),
    "silicon carbide in aluminium": (mw.Elastic(1, mw.Solid(3200, 12000, 7500)), ALUMINIUM),
    "steel in acrylic": (mw.Elastic(1, STEEL), ACRYLIC),
    "water in aluminium": (mw.Penetrable(1, WATER), ALUMINIUM),
    "bubbles": (mw.Penetrable(1, mw.Fluid(1.2, 343)), WATER),
    "soft rubber": (mw.Penetrable(1, mw.Fluid(1100, 220 - 10j)), WATER),
}
MATERIALS = TUNING | UNSEEN
# These are sampled up to 0.3 only. Beyond it their waves die within a layer of particles, or the
# walls between holes are too thin.
HOLLOW = "soft", "voids in epoxy", "water in aluminium"
# These resonate at long waves. They are sampled in plates only, at these ka.
RESONANT = {
    "droplets": (0.06, 0.1, 0.15),
    "bubbles": (0.03, 0.1, 0.3),
    "soft rubber": (0.15, 0.25, 0.35),
}


class Point(NamedTuple):
    quantity: str
    """"P" or "SV" for a wavenumber, "R" or "T" for a plate, and "T0" to "T4" for a cylinder."""
    name: str
    fraction: float
    ka: float

    @property
    def is_solid(self) -> bool:
        return isinstance(MATERIALS[self.name][1], mw.Solid)

    @property
    def omega(self) -> float:
        host = MATERIALS[self.name][1]
        return self.ka * (host.longitudinal_speed if self.is_solid else host.sound_speed).real

    @property
    def material(self) -> mw.Material:
        particle, host = MATERIALS[self.name]
        species = mw.Species(particle, volume_fraction=self.fraction)
        separation = {"separation": 1.05} if self.is_solid else {}
        return mw.Material(species, host, correlation=mw.PercusYevick(), **separation)


class Exact(NamedTuple):
    value: complex
    stderr: complex
    """Those of the real and of the imaginary part."""


DENSE_HARD = Point("P", "hard", 0.5, 0.01)
# Long-wave speeds by methods that share no code with meanwave, so that they can test its sampler.
STATIC_SPEEDS = {
    # Rayleigh's method in periodic cells gives k*/k = 1.336 ± 0.002.
    DENSE_HARD: 1 / 1.336,
    # Plane-strain solves on a periodic grid.
    Point("P", "glass in epoxy", 0.5, 0.02): 3130,
    Point("SV", "glass in epoxy", 0.5, 0.02): 1571,
    Point("P", "glass in epoxy", 0.6, 0.02): 3348,
    Point("SV", "glass in epoxy", 0.6, 0.02): 1733,
}
# The rows of the table that the tests use.
QUOTED_ROWS = [Point("P", "steel in water", *at) for at in ((0.15, 0.5), (0.15, 1.0), (0.3, 0.5))]


def bulk_points() -> Iterator[Point]:
    for fraction, (name, (_, host)) in itertools.product((0.15, 0.3, 0.45, 0.6), MATERIALS.items()):
        if name in RESONANT or (fraction > 0.3 and name in HOLLOW):
            continue
        if isinstance(host, mw.Fluid):
            yield from (Point("P", name, fraction, ka) for ka in (0.2, 0.5, 1.0))
        elif fraction != 0.45:
            sizes = (0.1, 0.4, 1.0) if fraction == 0.15 else (0.1, 0.4)
            yield from (Point(wave, name, fraction, ka) for ka in sizes for wave in ("P", "SV"))


def plate_points() -> Iterator[Point]:
    """Each gives "T" too."""
    for fraction, (name, (_, host)) in itertools.product((0.15, 0.3), MATERIALS.items()):
        if isinstance(host, mw.Fluid):
            sizes = RESONANT.get(name, (0.2, 0.5, 1.0))
            yield from (Point("R", name, fraction, ka) for ka in sizes)


def cylinder_points() -> Iterator[Point]:
    """Each gives "T1" to "T4" too."""
    for fraction, name, ka in itertools.product(CYLINDER_GOALS, PARTICLES, CYLINDER_KA):
        yield Point("T0", name, fraction, ka)


def _each_of(found: mw.SampledSlab | mw.SampledTMatrix) -> list[Exact]:
    of_imag = abs(found.stderr**2 - found.stderr_of_real**2) ** 0.5
    return list(map(Exact, found.values, found.stderr_of_real + 1j * of_imag))


def sample(point: Point) -> dict[Point, Exact]:
    if point.quantity == "T0":
        rtol, cap = CYLINDER_GOALS[point.fraction]
        packing = "window" if point.fraction <= 0.3 else "equilibrium"
        cylinder = mw.Cylinder(point.material, RADIUS)
        mean = mw.monte_carlo(cylinder, point.omega, MODES, cap, rtol, seed=1, packing=packing)
        return {point._replace(quantity=f"T{n}"): t for n, t in enumerate(_each_of(mean)[MODES:])}
    if point.quantity == "R":
        plate = mw.Slab(point.material, THICKNESS)
        order = 5 if point.fraction > 0.2 else 4
        found = mw.sample_slab(plate, point.omega, atol=0.01, seed=1, order=order)
        return dict(zip((point, point._replace(quantity="T")), _each_of(found), strict=True))
    options = {"rtol": 0.004, "samples": 16, "seed": 1, "packing": "equilibrium"}
    k = mw.sampled_wavenumber(point.material, point.omega, wave=point.quantity, **options)
    return {point: Exact(complex(k.wavenumber), complex(k.stderr_of_real, k.stderr_of_imag))}


def stored() -> dict[Point, Exact]:
    rows = list(csv.reader(PATH.read_text().splitlines()))[1:] if PATH.exists() else []
    return {
        Point(quantity, name, float(fraction), float(ka)): Exact(complex(value), complex(stderr))
        for quantity, name, fraction, ka, value, stderr in rows
    }


def quoted() -> dict[Point, complex]:
    """The wavenumbers that the tests compare with, times the particles' radius."""
    table = stored()
    static = {point: complex(point.omega / speed) for point, speed in STATIC_SPEEDS.items()}
    return static | {point: table[point].value for point in QUOTED_ROWS}


def sample_quoted(name: str) -> None:
    """A static value has no attenuation to compare."""
    for point, k in quoted().items():
        if name in point.name:
            value, stderr = sample(point)[point]
            print(
                *point, f"quoted {k:.5g}, sampled {value:.5g} ± {stderr:.2g}", sep=", ", flush=True
            )


def sample_missing(points: Iterator[Point]) -> None:
    if not PATH.exists():
        PATH.write_text(",".join(Point._fields + Exact._fields) + "\n")
    for point in points:
        if point not in stored():
            for found, (value, stderr) in sample(point).items():
                with PATH.open("a") as file:
                    print(*found, f"{value:.6g}", f"{stderr:.2g}", sep=",", file=file)
                print(*found, file=sys.stderr)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quoted", nargs="?", const="", metavar="MATERIAL")
    name = parser.parse_args().quoted
    warnings.simplefilter("ignore", mw.MeanwaveWarning)
    if name is None:
        sample_missing(itertools.chain(bulk_points(), plate_points(), cylinder_points()))
    else:
        sample_quoted(name)
