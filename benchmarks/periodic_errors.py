"""How often a chosen order misses the tolerance, for random cells of random layered particles.

Each answer is compared with one at a much higher order. A number on the command line gives the
number of cells.
"""

import sys
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np

import meanwave as mw

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
import crystals

Job = Callable[..., tuple[np.ndarray, np.ndarray]]  # the values, and what their error is a share of


def jobs(seed: int) -> dict[str, Job]:
    rng = np.random.default_rng([seed, 29])
    host = mw.Fluid() if seed % 2 else mw.Solid(1, crystals.between(rng, 1.5, 4), 1)
    cell = crystals.random_cell(rng, host, gap=0.05)
    q, omega = rng.uniform(-3, 3, 2) * rng.integers(2), crystals.between(rng, 0.01, 8)
    grating = mw.Grating(cell.particles, cell.positions[:, ::-1], 1, host)
    angle, points = rng.uniform(-1.4, 1.4), rng.uniform(-1, 1, (50, 2))

    def bands(**how: float) -> tuple[np.ndarray, np.ndarray]:
        found = mw.bands(cell, q, 6, **how).omega
        return found, np.maximum(found, 1e-300)

    def bloch(**how: float) -> tuple[np.ndarray, np.ndarray]:
        found = mw.bloch_wavenumbers(cell, omega, np.pi / 2, **how)
        return np.abs(found.real) + 1j * found.imag, np.maximum(np.abs(found), min(omega, 2))

    def matrix(**how: float) -> tuple[np.ndarray, np.ndarray]:
        found = mw.scattering_matrix(grating, omega, angle, **how)
        scattered = np.array([found.r, found.t - np.eye(len(found.t))])
        return scattered, np.abs(scattered).max()

    def field(**how: float) -> tuple[np.ndarray, np.ndarray]:
        found = grating.field(mw.PlaneWave(angle), omega, points, scattered=True, **how)
        return found, np.abs(found).max()

    return {"bands": bands, "bloch_wavenumbers": bloch, "scattering_matrix": matrix, "field": field}


def main(count: int) -> None:
    misses: dict[str, list[float]] = {}
    for seed in range(count):
        for name, job in jobs(seed).items():
            exact = {"order": 90 if name == "field" else 55, "tolerance": 1e-13}
            with warnings.catch_warnings(action="ignore"):
                right, size = job(**exact)
            for tolerance in 1e-3, 1e-5, 1e-8:
                with warnings.catch_warnings(record=True, action="always") as doubts:
                    error = np.max(np.abs(job(tolerance=tolerance)[0] - right) / size)
                misses.setdefault(name, []).append(np.nan if doubts else error / tolerance)
                if error > tolerance and not doubts:
                    print(f"seed {seed}, {name}: {error:.1e} for {tolerance:g}", flush=True)
    for name, shares in misses.items():
        warned, missed = np.isnan(shares).sum(), np.greater(shares, 1).sum()
        print(f"{name}: {warned} of {len(shares)} warned, and {missed} missed in silence.", end=" ")
        print(f"The worst error was {np.nanmax(shares):.2g} tolerances.")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
