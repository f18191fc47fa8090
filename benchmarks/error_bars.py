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
}
WAVE_CASES = {"k*, monopoles": (mw.Resonator(1.0, 0.6, 3), 0.2, 200), "k*, hard": (HARD, 0.3, 100)}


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


def wavenumber_coverage(particle: mw.Particle, omega: float, seeds: int) -> np.ndarray:
    """The same for `sampled_wavenumber`, against a cylinder that is far larger."""
    solve = partial(mw.sampled_wavenumber, filled(particle, 0.2).material, omega)
    usual = solve(rtol=0.01, seed=0)
    truth = solve(rtol=usual.stderr / abs(usual.wavenumber) / 6, seed=10**6)
    results = [solve(rtol=0.01, seed=seed) for seed in range(seeds)]
    print(f"R = {usual.radius:.0f} against {truth.radius:.0f}", file=sys.stderr)
    low, high = np.transpose([result.interval(0.95) for result in results])
    held = [
        (part(low) < part(truth.wavenumber)) & (part(truth.wavenumber) < part(high))
        for part in (np.real, np.imag)
    ]
    return np.mean(held, axis=1)


def main() -> None:
    print("| case | ka | held | lowest to highest of modes and parts |\n" + "| --- " * 4 + "|")
    for name in sys.argv[1:] or [*CASES, *WAVE_CASES]:
        omega = (CASES | WAVE_CASES)[name][1]
        shares = coverage(CASES[name]) if name in CASES else wavenumber_coverage(*WAVE_CASES[name])
        span = f"{shares.min():.1%} to {shares.max():.1%}"
        print(f"| {name} | {omega} | {shares.mean():.1%} | {span} |", flush=True)


if __name__ == "__main__":
    main()
