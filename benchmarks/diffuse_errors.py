"""The error of radiative transfer on a slab's diffuse power, against exact sampling."""

import sys
import warnings

import numpy as np

import meanwave as mw

STEEL = mw.Elastic(1, mw.Solid(7.8, 5700 / 1480, 3000 / 1480))
SLOW, LOSSY = mw.Penetrable(1, mw.Fluid(0.5, 0.5)), mw.Penetrable(1, mw.Fluid(2.5, 1.6 - 0.1j))
ELLIPSE = mw.Shaped(mw.Outline.ellipse(1, 0.4), "hard")
# The particles with their volume fractions, ka, the thickness, the angle and the sampled order.
CASES = {
    "steel, dilute": ({STEEL: 0.06}, 1.7, 100, 0, 4),
    "steel": ({STEEL: 0.145}, 1.7, 50, 0, 4),
    "steel, short waves": ({STEEL: 0.06}, 5.4, 50, 0, 8),
    "hard, oblique": ({mw.Hard(1): 0.05}, 1, 40, 0.8, 3),
    "hard": ({mw.Hard(1): 0.15}, 0.7, 40, 0, 3),
    "soft": ({mw.Soft(1): 0.02}, 1, 60, 0, 3),
    "slow": ({SLOW: 0.03}, 1, 60, 0, 3),
    "absorbing": ({LOSSY: 0.1}, 1.5, 40, 0, 4),
    "a mixture": ({mw.Hard(1): 0.05, mw.Soft(0.5): 0.004}, 1, 40, 0.3, 3),
    "ellipses": ({ELLIPSE: 0.04}, 1.5, 50, 0, 4),
}


def slab_of(name: str) -> mw.Slab:
    fractions, _, thickness, *_ = CASES[name]
    species = [mw.Species(particle, volume_fraction=f) for particle, f in fractions.items()]
    return mw.Slab(mw.Material(species, correlation=mw.PercusYevick()), thickness)


if __name__ == "__main__":
    warnings.simplefilter("ignore", mw.MeanwaveWarning)
    print(
        "| particles | φ | ka | kℓ | diffuse R, T: theory | sampled | noise |\n"
        + "| --- " * 7
        + "|"
    )
    for name in sys.argv[1:] or CASES:
        slab, (_, omega, _, angle, order) = slab_of(name), CASES[name]
        paths = mw.transport(slab.material, omega, model="auto")
        theory = mw.slab_response(slab, omega, angle, "auto")
        exact = mw.sample_slab(slab, omega, angle, samples=150, seed=1, order=order)
        powers = (
            f"{x.diffuse_reflection:.3f}, {x.diffuse_transmission:.3f}" for x in (theory, exact)
        )
        noise = np.maximum(exact.diffuse_reflection_stderr, exact.diffuse_transmission_stderr)
        size = f"{slab.material.volume_fraction:.2g} | {omega}"
        path = paths.wavenumber.real * paths.scattering_length
        print(f"| {name} | {size} | {path:.0f} | {' | '.join(powers)} | {noise:.3f} |", flush=True)
