"""How often Monte Carlo's 95 % intervals hold the long-run mean, early stopping included.

Name some cases, or get all. The tests run those with rare events.
"""

import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np

import meanwave as mw

SEEDS = 250
HARD, LIGHT = mw.Hard(1.0), mw.Penetrable(1.0, mw.Fluid(0.01, 1.0))
PLASMONIC = mw.Penetrable(1.0, mw.Fluid(-1.5 + 0.01j, (-1.5 + 0.01j) ** -0.5))


class Case(NamedTuple):
    cylinder: mw.Cylinder
    omega: float
    modes: int = 4
    order: int | None = None
    rtol: float = 0.015
    packing: str = "window"


def filled(particle: mw.Particle, fraction: float = 0.05) -> mw.Cylinder:
    return mw.Cylinder(mw.Material(mw.Species(particle, volume_fraction=fraction)), 20.0)


def with_rare_soft(count: float) -> mw.Cylinder:
    rare = mw.Species(mw.Soft(1.0), number_density=count / (np.pi * 19**2))
    return mw.Cylinder(mw.Material([*filled(HARD).material.species, rare]), 20.0)


WIDE_SIZES = mw.Material(mw.log_normal(mw.Hard(0.5), 0.6, volume_fraction=0.02))
STEALTHY = mw.Material(mw.Species(HARD, volume_fraction=0.15), correlation=mw.Stealthy(0.3))
DENSE = mw.Material(mw.Species(HARD, volume_fraction=0.35))
RARE_CASES = {
    "rare species": Case(with_rare_soft(0.01), 0.05, 0, 1, 0.01),
    "tail of sizes": Case(mw.Cylinder(WIDE_SIZES, 20.0), 0.05, 1, 1, 0.03),
    "monopole pairs": Case(filled(mw.Resonator(1.0, 0.02, 20), 0.005), 0.021, 1, 0, 0.02),
    "dipole pairs": Case(filled(PLASMONIC, 0.005), 0.05, 1, 2, 0.02),
}
CASES = {
    "hard, long waves": Case(filled(HARD), 0.1),
    "hard": Case(filled(HARD), 0.8),
    "soft, long waves": Case(filled(LIGHT), 0.1),
    "soft": Case(filled(LIGHT), 0.8),
    "resonant": Case(filled(mw.Resonator(1.0, 0.3, 10)), 0.3),
    "light and slow": Case(filled(mw.Penetrable(1.0, mw.Fluid(0.1, 0.3))), 0.15),
    **RARE_CASES,
    "shared boxes": Case(mw.Cylinder(STEALTHY, 6.0), 0.5, 1, 1, 0.03, "material"),
    "close pairs' levels": Case(filled(LIGHT), 0.4, 4, 10, 0.005),
    "standing waves": Case(filled(HARD, 0.3), 0.5, 2, None, 0.03),
    "no control variate": Case(filled(LIGHT), 0.1, 4, 3, 0.005, "paper"),
    "event chains": Case(mw.Cylinder(DENSE, 8.0), 0.5, 1, 2, 0.03, "equilibrium"),
}
ALUMINIUM = mw.Solid(1, 1, 0.495)
CARBIDE, HOLE = mw.Elastic(1, mw.Solid(1.19, 1.9, 1.19)), mw.Penetrable(1, mw.Fluid(0.37, 0.234))


class WaveCase(NamedTuple):
    particle: mw.Particle
    omega: float
    seeds: int
    host: mw.Fluid | mw.Solid = mw.Fluid()
    wave: str = "P"
    layout_radius: float = 0  # if positive, each estimate is from one layout


WAVE_CASES = {
    "k*, monopoles": WaveCase(mw.Resonator(1.0, 0.6, 3), 0.2, 200),
    "k*, hard": WaveCase(HARD, 0.3, 100),
    "k*, fibres in a solid, P": WaveCase(CARBIDE, 0.003, 40, ALUMINIUM),
    "k*, holes in a solid, SV": WaveCase(HOLE, 0.15, 40, ALUMINIUM, "SV"),
    "one layout, stiff": WaveCase(mw.Penetrable(1, mw.Fluid(2.5, 2)), 0.5, 100, layout_radius=50),
    "one layout, fibres, SH": WaveCase(CARBIDE, 0.1, 100, ALUMINIUM, "SH", 50),
    "one layout, fibres, SV": WaveCase(CARBIDE, 0.003, 100, ALUMINIUM, "SV", 50),
    "one layout, holes, P": WaveCase(HOLE, 0.3, 100, ALUMINIUM, "P", 50),
}


def coverage(case: Case, seeds: int = SEEDS) -> np.ndarray:
    """The share of intervals that hold the truth, for each part and each mode from 0."""
    options = {"order": case.order, "packing": case.packing}
    solve = partial(mw.monte_carlo, case.cylinder, case.omega, case.modes, **options)
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(lambda s: solve(rtol=case.rtol, seed=s, threads=1), range(seeds)))
    # Error bars can end far below the tolerance, and the truth must be well below them.
    reached = np.median([np.max(r.stderr / np.abs(r.values)) for r in results])
    truth = solve(rtol=reached / 6, seed=10**6).values
    low, high = np.moveaxis([result.interval(0.95) for result in results], 1, 0)
    held = [(part(low) < part(truth)) & (part(truth) < part(high)) for part in (np.real, np.imag)]
    return np.mean(held, axis=1)[:, case.modes :]


def wavenumber_coverage(case: WaveCase) -> np.ndarray:
    """The same for `sampled_wavenumber`, against a run that is six times as precise.

    In a solid, that would take hours for a sampled material, so the mean of the runs stands in.
    """
    species, is_solid = mw.Species(case.particle, volume_fraction=0.2), case.host == ALUMINIUM
    material = mw.Material(species, case.host, separation=1.2 if is_solid else 1)
    solve = partial(mw.sampled_wavenumber, omega=case.omega, wave=case.wave)

    def estimate(seed: int) -> mw.SampledWavenumber:
        if not case.layout_radius:
            return solve(material, rtol=0.01, seed=seed)
        density = 0.2 / np.pi  # that of the bulk, which a volume fraction in a cylinder is not
        bulk = mw.Material(
            mw.Species(case.particle, number_density=density), case.host, material.separation
        )
        return solve(mw.draw_cluster(mw.Cylinder(bulk, case.layout_radius), seed), rtol=0.03)

    results = [estimate(seed) for seed in range(case.seeds)]
    truth = np.mean([result.wavenumber for result in results])
    if case.layout_radius or not is_solid:
        rtol = results[0].stderr / abs(truth) / 6
        truth = solve(material, rtol=rtol, seed=10**6).wavenumber
    low, high = np.transpose([result.interval(0.95) for result in results])
    held = [(part(low) < part(truth)) & (part(truth) < part(high)) for part in (np.real, np.imag)]
    return np.mean(held, axis=1)


def main() -> None:
    print("| case | ka | held | lowest to highest of modes and parts |\n" + "| --- " * 4 + "|")
    for name in sys.argv[1:] or [*CASES, *WAVE_CASES]:
        omega = (CASES | WAVE_CASES)[name][1]
        shares = coverage(CASES[name]) if name in CASES else wavenumber_coverage(WAVE_CASES[name])
        span = f"{shares.min():.1%} to {shares.max():.1%}"
        print(f"| {name} | {omega} | {shares.mean():.1%} | {span} |", flush=True)


if __name__ == "__main__":
    main()
