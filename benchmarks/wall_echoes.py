"""What the theory loses by averaging the contents before it puts the wall around them.

The same is done to Monte Carlo's mean of the bare contents, so no model's own error is in it.
"""

import dataclasses
import warnings

import numpy as np
from scipy.special import h1vp, hankel1, jv, jvp

import meanwave as mw

RADIUS, OMEGA, MODES = 12.0, 0.6, np.arange(5)
CASES = [(0.05, 1, 1.4), (0.05, 1, 0.7), (0.02, 2, 2), (0.1, 2, 2), (0.05, 0.5, 0.5)]


def enclosed(t: np.ndarray, density: float, speed: float) -> np.ndarray:
    y, x = OMEGA * RADIUS, OMEGA * RADIUS / speed
    value = jv(MODES, y) + hankel1(MODES, y) * t
    slope = speed * density * (jvp(MODES, y) + h1vp(MODES, y) * t)
    return -(jvp(MODES, x) * value - jv(MODES, x) * slope) / (
        h1vp(MODES, x) * value - hankel1(MODES, x) * slope
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore", mw.ValidityWarning)
    print("| fraction | outer density, speed | lost | error of auto | its estimate |")
    for fraction, *fluid in CASES:
        bare = mw.Cylinder(mw.Material(mw.Species(mw.Hard(1), volume_fraction=fraction)), RADIUS)
        walled = dataclasses.replace(bare, surround=mw.Fluid(*fluid))
        contents = mw.monte_carlo(bare, OMEGA, 4, atol=3e-4, seed=1).values[4:]
        truth = mw.monte_carlo(walled, OMEGA, 4, atol=2e-3, seed=2).values[4:]
        theory = mw.effective_t_matrix(walled, OMEGA, 4, "auto")
        lost, error = (
            np.mean(abs(t / truth - 1)) for t in (enclosed(contents, *fluid), theory.values[4:])
        )
        print(f"| {fraction} | {fluid} | {lost:.1%} | {error:.1%} | {theory.error_estimate:.1%} |")
