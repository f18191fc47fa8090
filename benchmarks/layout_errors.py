"""One layout's wavenumber: its error bars against the scatter, and its chance anisotropy.

Name some cases, or get all. The constants of quantities/layout_material.cpp and anisotropy.cpp
were chosen on TUNED. FRESH was in view for one choice: to take the sums over the whole disc.
"""

import sys
import warnings
from typing import NamedTuple

import numpy as np

import meanwave as mw

SEEDS = 100
RESIN = mw.Solid(1, 2.25, 1)
HARD, GLASS = mw.Hard(1.0), mw.Elastic(1.0, mw.Solid(2.1, 4.8, 2.9))
TUNGSTEN = mw.Elastic(1.0, mw.Solid(16, 4.3, 2.4))


def drop(density: float, speed: float) -> mw.Particle:
    return mw.Penetrable(1.0, mw.Fluid(density, speed))


class Case(NamedTuple):
    particles: list[mw.Particle]
    fraction: float
    radius: float
    omega: float
    host: mw.Fluid | mw.Solid = mw.Fluid()
    wave: str = "P"


TUNED = {
    "hard": Case([HARD], 0.25, 40, 0.03),
    "hard, dilute": Case([HARD], 0.08, 55, 0.003),
    "hard, dense": Case([HARD], 0.45, 28, 0.01),
    "hard, middling waves": Case([HARD], 0.25, 35, 0.15),
    "hard, short waves": Case([HARD], 0.2, 40, 0.6),
    "slow": Case([drop(1, 0.5)], 0.2, 35, 0.02),
    "bubbles": Case([drop(0.1, 0.1)], 0.1, 45, 0.005),
    "no monopole": Case([drop(0.25, 2)], 0.3, 35, 0.01),
    "glass, P": Case([GLASS], 0.25, 30, 0.005, RESIN),
    "glass, SV": Case([GLASS], 0.25, 30, 0.005, RESIN, "SV"),
    "glass, SH": Case([GLASS], 0.35, 30, 0.02, RESIN, "SH"),
}
FRESH = {
    "hard, wide": Case([HARD], 0.35, 55, 0.02),
    "hard, two sizes": Case([HARD, mw.Hard(0.6)], 0.3, 32, 0.06),
    "light": Case([drop(0.3, 1.3)], 0.3, 35, 0.01),
    "stiff": Case([drop(2.5, 2)], 0.15, 45, 0.05),
    "slow and fast": Case([drop(1, 0.8), drop(1, 1.5)], 0.3, 32, 0.02),
    "tungsten, P": Case([TUNGSTEN], 0.15, 38, 0.01, RESIN),
    "tungsten, SH": Case([TUNGSTEN], 0.3, 32, 0.005, RESIN, "SH"),
    "soft fibres, SV": Case([mw.Elastic(1, mw.Solid(0.9, 1.2, 0.5))], 0.2, 34, 0.02, RESIN, "SV"),
}


class Outcome(NamedTuple):
    stated_over_scatter: float
    """Of the real part."""
    held_real: float
    held_imag: float
    """The shares of 95 % intervals that hold the mean of all layouts."""
    called_anisotropic: float


def outcome(case: Case, seeds: int = SEEDS) -> Outcome:
    density = case.fraction / sum(np.pi * particle.radius**2 for particle in case.particles)
    species = [mw.Species(particle, number_density=density) for particle in case.particles]
    material = mw.Material(species, case.host, separation=1.1 if case.host == RESIN else 1)
    with warnings.catch_warnings(record=True, action="always") as caught:
        found = [
            mw.sampled_wavenumber(layout, case.omega, rtol=0.01, wave=case.wave, threads=1)
            for seed in range(seeds)
            for layout in [mw.draw_cluster(mw.Cylinder(material, case.radius), seed)]
        ]
    values = np.array([each.wavenumber for each in found])
    mean, (low, high) = values.mean(), np.transpose([each.interval(0.95) for each in found])
    real, imag = (np.mean((f(low) < f(mean)) & (f(mean) < f(high))) for f in (np.real, np.imag))
    stated = np.sqrt(np.mean([each.stderr_of_real**2 for each in found]))
    alarms = sum(getattr(each.message, "kind", "") == "anisotropic" for each in caught)
    return Outcome(stated / values.real.std(ddof=1), real, imag, alarms / seeds)


def main() -> None:
    print("| case | φ | R/a | ka | stated over scatter | held, Re; Im | called anisotropic |")
    print("| --- " * 7 + "|")
    for name in sys.argv[1:] or [*TUNED, *FRESH]:
        case = (TUNED | FRESH)[name]
        ratio, real, imag, alarms = outcome(case)
        ka = abs(case.host.wavenumber(case.omega, case.wave)) if case.host == RESIN else case.omega
        print(
            f"| {name} | {case.fraction} | {case.radius} | {ka:.2g} | {ratio:.2f} | "
            f"{real:.0%}; {imag:.0%} | {alarms:.0%} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
