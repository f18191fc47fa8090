"""How often a fit's 95 % intervals hold the truth, over noisy data. The tests run the first."""

import sys
import warnings
from collections.abc import Callable

import numpy as np

import meanwave as mw

SETS = 200


def rods(fraction: float, radius: float = 1.0) -> mw.Material:
    return mw.Material(mw.Species(mw.Hard(radius), volume_fraction=fraction))


def _held(fit: Callable[[np.random.Generator, int], mw.Fit], truth: dict[str, float]) -> np.ndarray:
    # By chance, one fit in 1,000 is called poor.
    with warnings.catch_warnings(action="ignore", category=mw.MeanwaveWarning):
        limits = [fit(np.random.default_rng(seed), seed).interval() for seed in range(SETS)]
    return np.mean([[own[n][0] < truth[n] < own[n][1] for n in truth] for own in limits], axis=0)


def theory() -> np.ndarray:
    """Fraction and radius from speed and attenuation, which the theory itself gives."""
    truth, omega = {"fraction": 0.06, "radius": 1.0}, [0.5, 1.0]
    clean = mw.dispersion(rods(**truth), omega, 1)

    def fit(rng: np.random.Generator, _: int) -> mw.Fit:
        errors = 0.002 * clean.phase_speed, 0.05 * clean.attenuation
        data = mw.MeasuredDispersion(
            omega,
            phase_speed=rng.normal(clean.phase_speed, errors[0]),
            phase_speed_error=errors[0],
            attenuation=rng.normal(clean.attenuation, errors[1]),
            attenuation_error=errors[1],
        )
        bounds = {"fraction": (0.01, 0.15), "radius": (0.5, 1.5)}
        return mw.fit(rods, data, bounds, order=1, scan=8, threads=1)

    return _held(fit, truth)


def exact() -> np.ndarray:
    """The fraction of resonators from a far field that Monte Carlo gives, with exact=True."""
    truth, omega, wave, angles = {"fraction": 0.1}, [0.25, 0.35], mw.PlaneWave(), [0, 1.5, 3]

    def bubbles(fraction: float) -> mw.Cylinder:
        return mw.Cylinder(
            mw.Material(mw.Species(mw.Resonator(1, 0.6, 3), volume_fraction=fraction)), 8
        )

    clean = mw.monte_carlo(bubbles(**truth), omega, samples=10**6, seed=0).far_field(wave, angles)
    error = 0.01 * np.abs(clean).max()

    def fit(rng: np.random.Generator, seed: int) -> mw.Fit:
        field = clean + error * rng.normal(size=(*clean.shape, 2)) @ [1, 1j]
        data = mw.MeasuredField(omega, wave, angles=angles, field=field, field_error=error)
        return mw.fit(
            bubbles, data, {"fraction": (0.02, 0.18)}, exact=True, seed=seed, scan=8, threads=1
        )

    return _held(fit, truth)


if __name__ == "__main__":
    for case in theory, exact:
        if case.__name__ in (sys.argv[1:] or [case.__name__]):
            print(case.__name__, *(f"{share:.1%}" for share in case()), flush=True)
