"""Whether event chains settle a hard-disc fluid as well as Metropolis sweeps do.

For each volume fraction it prints the number of close pairs per particle, and the structure factor
at long waves, which is the slowest to settle. Give a number of samples, or get 400.
"""

import timing  # isort: skip

import sys

import numpy as np
from scipy.spatial import KDTree

import meanwave as mw
from meanwave import _core
from meanwave._packings.packings import make_packing

RADIUS = 20.0
WAVENUMBERS = 0.15, 0.3, 0.6, 3.0


def statistics(packing: _core.Packing, samples: int) -> np.ndarray:
    """The mean and the standard error of the close pairs, and of S(q) under a smooth window."""
    turns = np.exp(1j * np.pi * np.arange(8) / 8)
    waves = np.outer(WAVENUMBERS, turns)
    pairs, sums = [], []
    for index in range(samples):
        centres = np.asarray(packing.draw(1, index).positions)
        pairs.append(len(KDTree(centres).query_pairs(2.1)) / len(centres))
        places = centres @ [1, 1j]
        window = 1 - np.abs(places / RADIUS) ** 2
        phases = np.exp(1j * (waves[..., None].conj() * places).real)
        sums.append(phases @ window / np.sqrt(len(centres) / 3))
    factors = np.mean(np.abs(sums - np.mean(sums, axis=0)) ** 2, axis=-1)
    rows = np.column_stack([pairs, factors])
    return np.array([rows.mean(axis=0), rows.std(axis=0) / np.sqrt(samples)])


def packing_at(fraction: float, radii: tuple[float, ...] = (1.0,)) -> _core.Packing:
    share = fraction / len(radii)
    material = mw.Material([mw.Species(mw.Hard(radius), volume_fraction=share) for radius in radii])
    return make_packing(mw.Cylinder(material, RADIUS), "equilibrium")


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 400
    print("close pairs, and S at q =", *WAVENUMBERS)
    for fraction, *radii in (0.38, 1), (0.5, 1), (0.6, 1), (0.55, 1, 1.5):
        sweeps = packing_at(fraction, tuple(radii))
        for name, packing in ("sweeps", sweeps), ("chains", sweeps.quickest()):
            (seconds,) = timing.best_of(lambda packing=packing: packing.draw(1, 0))
            found = (f"{mean:.4f} ± {error:.4f}" for mean, error in statistics(packing, count).T)
            print(fraction, radii, name, f"{1e3 * seconds:5.1f} ms", *found, sep="  ", flush=True)
