"""The theory of a dense composite, on one core. Name some sections, or get all.

It is glass at a volume fraction of 0.57 in a lossy resin, with Percus-Yevick and "auto". Run it
with two builds to compare them.
"""

import timing  # isort: skip

import contextlib
import io
import tempfile
import warnings
from functools import partial
from pathlib import Path

import numpy as np

import meanwave as mw
from meanwave._cli.main import main

WATER, GLASS = mw.Fluid(1000, 1480), mw.Solid(2550, 5800, 3450)
RESIN = mw.Solid(1200, 2700, 1200).with_loss(0.03)
FIBRES = mw.Species(mw.Elastic(8e-6, GLASS), volume_fraction=0.57)
COMPOSITE = mw.Material(FIBRES, RESIN, correlation=mw.PercusYevick())
PLATE = mw.Slab(COMPOSITE, 3e-3, WATER)
HOW = {"model": "auto", "threads": 1}
POROUS_STUDY = """
[host]
density = 1200
longitudinal_speed = [2700, -40]
shear_speed = [1200, -18]
[[particles]]
kind = "soft"
radius = { fit = [5e-6, 50e-6] }
volume_fraction = { fit = [0.002, 0.08] }
[slab]
thickness = 3e-3
surround = { density = 1000, sound_speed = 1480 }
[measured]
reference = "water.txt"
trace = "plate.txt"
"""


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


def fit() -> None:
    """`meanwave fit` of the size and the fraction of voids in resin, to two noisy traces."""
    voids = mw.Species(mw.Soft(15e-6), volume_fraction=0.02)
    plate = mw.Slab(mw.Material(voids, mw.Solid(1200, 2700 - 40j, 1200 - 18j)), 3e-3, WATER)
    sent, times = mw.Pulse.gaussian(mw.hz(2.25e6), 0.8), np.arange(2000) * 1e-8
    noise = np.random.default_rng(1).normal(0, 2e-3, (2, len(times)))
    targets = {"water": mw.Slab(mw.Material([], WATER), 3e-3), "plate": plate}
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for (name, target), added in zip(targets.items(), noise, strict=True):
            values = mw.signal(target, mw.PlaneWave(), sent, (5e-3, 0), times).values + added
            np.savetxt(f"{name}.txt", np.transpose([times, values]), header="time_s volt")
        Path("study.toml").write_text(POROUS_STUDY)
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            taken = timing.seconds(partial(main, ["fit", "study.toml", "--threads", "1"]))
    print(f"{taken:.2f} s", *printed.getvalue().splitlines()[:3], sep="\n")


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # the theory doubts itself at such a density
    timing.run_sections([curve, angles, pulse, fit])
