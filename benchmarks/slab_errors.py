"""Each model's error on a slab against Monte Carlo, and the bias of the cell's period."""

import warnings

import numpy as np

import meanwave as mw
from maps import material

OMEGA, THICKNESS = [0.2, 0.5, 1.0], 16.0
CASES = [("hard", 0.02), ("hard", 0.1), ("hard", 0.3), ("soft", 0.02), ("soft", 0.1), ("slow", 0.1)]

if __name__ == "__main__":
    warnings.simplefilter("ignore", mw.MeanwaveWarning)
    print("| particles | fraction | effective-wave | boundary-layer | noise |")
    for name, fraction in CASES:
        slab = mw.Slab(material(name, fraction, mw.PercusYevick()), THICKNESS)
        atol, order = (0.01, 5) if fraction > 0.2 else (0.003, 3)
        both = mw.compare(slab, OMEGA, atol=atol, seed=1, order=order)
        errors = [
            np.abs(theory.values - both.sampled.values).max(axis=0) for theory in both.theories
        ]
        cells = " | ".join(f"{r:.3f}, {t:.3f}" for r, t in errors)
        print(f"| {name} | {fraction} | {cells} | {both.sampled.stderr.max():.3f} |", flush=True)
    for name in "hard", "soft", "slow":
        slab = mw.Slab(material(name, 0.02), 8.0)
        chosen, long = (
            mw.sample_slab(slab, 0.8, atol=6e-4, seed=1, order=1, period=p) for p in (None, 1500)
        )
        print(f"{name}: the chosen periods are {np.abs(chosen.values - long.values).max():.4f} off")
