"""The theory of a dense composite, on one core. Name some sections, or get all.

It is glass at a volume fraction of 0.57 in a lossy resin, with Percus-Yevick and "auto". Run it
with two builds to compare them.
"""

import timing  # isort: skip

import warnings
from functools import partial

import numpy as np

import meanwave as mw

WATER, GLASS = mw.Fluid(1000, 1480), mw.Solid(2550, 5800, 3450)
RESIN = mw.Solid(1200, 2700, 1200).with_loss(0.03)
FIBRES = mw.Species(mw.Elastic(8e-6, GLASS), volume_fraction=0.57)
COMPOSITE = mw.Material(FIBRES, RESIN, correlation=mw.PercusYevick())
PLATE = mw.Slab(COMPOSITE, 3e-3, WATER)
HOW = {"model": "auto", "threads": 1}


def curve() -> None:
    """Its speed and attenuation at 40 frequencies from 1 to 20 MHz."""
    run = partial(mw.dispersion, COMPOSITE, mw.hz(np.linspace(1e6, 20e6, 40)), **HOW)
    print(f"{timing.seconds(run):.2f} s")


def angles() -> None:
    """The transmission of 3 mm of it in water at 5 MHz, at one angle and at 40."""
    run = partial(mw.slab_response, PLATE, mw.hz(5e6), **HOW)
    one, every = timing.best_of(partial(run, 0.3), partial(run, np.linspace(0, 1, 40)), rounds=2)
    print(f"{one:.3f} s, and {every / one:.2f} times that")


def pulse() -> None:
    """A 5 MHz pulse through that plate."""
    sent, times = mw.Pulse.gaussian(mw.hz(5e6), 0.8, delay=0), np.linspace(0, 15e-6, 1500)
    run = partial(mw.signal, PLATE, mw.PlaneWave(), sent, (5e-3, 0), times, **HOW)
    print(f"{timing.seconds(run):.2f} s")


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # the theory doubts itself at such a density
    timing.run_sections([curve, angles, pulse])
