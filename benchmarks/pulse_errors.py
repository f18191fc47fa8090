"""How far a plate's pulse moves if its effective waves are interpolated over frequency.

Each random plate is solved again with a search for roots at every frequency. Give a number of
plates, or get 60.
"""

import sys
import warnings
from collections.abc import Callable
from functools import partial
from unittest import mock

import numpy as np

import meanwave as mw
from meanwave._signals.waveform import Recording
from meanwave._slab import wave_curves

TOLERANCES, FINER = (1e-3, 1e-4, 1e-6), 10


def random_pulse(seed: int) -> Callable[..., mw.Signal]:
    """`signal` with all its arguments but the tolerance. The particles' radius is 1."""
    rng = np.random.default_rng(seed)

    def between(low: float, high: float) -> float:
        return float(low * (high / low) ** rng.random())

    speed, loss = between(0.3, 4), rng.choice([0, between(1e-3, 0.1)])
    fluid = mw.Fluid(between(0.1, 10), speed)
    particles = [
        mw.Hard(1.0),
        mw.Penetrable(1.0, fluid),
        mw.Elastic(1.0, mw.Solid(between(0.5, 8), speed, speed * rng.uniform(0.3, 0.6))),
    ]
    host: mw.Fluid | mw.Solid = mw.Fluid(1, 1)
    if rng.random() < 0.5:
        host, particles[0] = mw.Solid(1, 1, rng.uniform(0.4, 0.6)), mw.Soft(1.0)
    species = mw.Species(particles[rng.integers(3)], volume_fraction=between(0.005, 0.3))
    material = mw.Material(species, host.with_loss(loss) if loss else host)
    thickness = between(10, 1000)
    plate = mw.Slab(material, thickness, mw.Fluid(between(0.05, 1), rng.uniform(0.4, 1)))
    omega = min(between(0.005, 0.5), 60 / thickness)
    pulse = mw.Pulse.gaussian(omega, rng.uniform(0.3, 1), delay=0)
    times = np.linspace(-20 / omega, between(3, 12) * thickness + 40 / omega, 600)
    source = mw.PlaneWave(rng.choice([0, rng.uniform(0, 1.2)]))
    point = (thickness + 5, 0) if rng.random() < 0.6 else (-5, 0)
    how = {"model": rng.choice(["auto", "effective-wave"]), "scattered": point[0] < 0, "threads": 1}
    return partial(mw.signal, plate, source, pulse, point, times, **how)


def searched_everywhere(run: Callable[[], mw.Signal]) -> mw.Signal:
    with mock.patch.object(wave_curves, "FEWEST_FREQUENCIES", np.inf):
        return run()


def change(seed: int, tolerance: float) -> float:
    """Over the peak, in tolerances. It is 0 if the waves were not interpolated.

    The sum over frequencies is made far more exact than the waves, so that only their error shows.
    """
    run, accuracy = partial(random_pulse(seed), tolerance=tolerance / FINER), Recording.accuracy

    def for_tolerance(recording: Recording, lead: float) -> wave_curves.BandAccuracy:
        request = recording.request._replace(tolerance=tolerance)
        return accuracy(recording._replace(request=request), lead)

    with warnings.catch_warnings(), mock.patch.object(Recording, "accuracy", for_tolerance):
        warnings.simplefilter("ignore")  # the theory doubts many such materials
        found, plain = run(), searched_everywhere(run)
    if plain.error_estimate > tolerance:  # what passes the plate is lost in rounding, and it warns
        return 0
    return float(np.abs(found.values - plain.values).max() / np.abs(plain.values).max() / tolerance)


if __name__ == "__main__":
    seeds = range(int(sys.argv[1]) if sys.argv[1:] else 60)
    for tolerance in TOLERANCES:
        changes = np.array([change(seed, tolerance) for seed in seeds])
        print(
            f"to {tolerance:g}: {np.sum(changes > 0)} of {len(changes)} were interpolated, and the "
            f"worst moved by {changes.max():.2f} tolerances (seed {changes.argmax()})",
            flush=True,
        )
