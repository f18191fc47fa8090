"""The speed of `bands` and `count_bands`, on one core. Name some sections, or get all.

The first two need MPB, which Debian installs with `apt install mpb`.
"""

import timing  # isort: skip

import os
import re
import subprocess
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from scipy.linalg import lapack

import meanwave as mw

PERMITTIVITY, RADIUS = 12, 0.2
RODS = {
    "tm": mw.Penetrable(RADIUS, mw.Fluid(1, PERMITTIVITY**-0.5)),
    "te": mw.Penetrable(RADIUS, mw.Fluid(PERMITTIVITY, PERMITTIVITY**-0.5)),
}


def mpb(
    cell: mw.Cell,
    wavevectors: np.ndarray,
    count: int,
    light: str,
    resolution: int,
    settings: str = "",
) -> tuple[float, np.ndarray]:
    """Its seconds and its bands, for a rectangular cell."""
    sides = np.diag(cell.lattice)
    rods = " ".join(
        f"(make cylinder (center {x} {y} 0) (radius {RADIUS}) (height infinity) (material glass))"
        for x, y in (cell.positions + sides / 2) % sides - sides / 2
    )
    points = " ".join(f"(vector3 {x} {y} 0)" for x, y in wavevectors * sides / (2 * np.pi))
    script = f"""(define glass (make dielectric (epsilon {PERMITTIVITY})))
        (set! geometry-lattice (make lattice (size {sides[0]} {sides[1]} no-size)))
        (set! geometry (list {rods})) (set! k-points (list {points}))
        (set! num-bands {count}) (set! resolution {resolution})
        (set! output-epsilon (lambda () #t)) {settings} (run-{light})"""
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "job.ctl").write_text(script)
        run = partial(subprocess.check_output, ["mpb", "job.ctl"], cwd=folder, env=environment)
        printed = []
        seconds = timing.seconds(lambda: printed.append(run(text=True)))
    rows = re.findall(rf"^{light}freqs:, \d.*", printed[0], re.MULTILINE)
    return seconds, 2 * np.pi * np.array([row.split(",")[6:] for row in rows], float)


def error_of(found: np.ndarray, right: np.ndarray) -> float:
    return float(np.max(np.abs(found - right)[right > 0] / right[right > 0]))


def shaken(columns: int, rows: int) -> mw.Cell:
    """A supercell, with each rod moved by up to 0.15 along each axis."""
    places = np.mgrid[:columns, :rows].reshape(2, -1).T
    moves = np.random.default_rng(1).uniform(-0.15, 0.15, places.shape)
    return mw.Cell(RODS["tm"], places + moves, np.diag([columns, rows]))


def path() -> None:
    """8 bands at 21 wavevectors to 1e-8, beside MPB at resolution 32."""
    for light, rod in RODS.items():
        cell = mw.Cell(rod, [(0, 0)], np.eye(2))
        wavevectors = mw.bands(cell, "GXMG", 1, steps=7).wavevectors[:-1]
        right = mw.bands(cell, wavevectors, 8, order=20, tolerance=1e-13).omega
        ours = partial(mw.bands, cell, wavevectors, 8, tolerance=1e-8, threads=1)
        (seconds,) = timing.best_of(ours)
        theirs, found = min(
            (mpb(cell, wavevectors, 8, light, 32) for _ in range(3)), key=lambda r: r[0]
        )
        start = min(mpb(cell, wavevectors[:1], 1, light, 2)[0] for _ in range(3))
        print(
            f"{light}: {seconds:.3f} s, {error_of(ours().omega, right):.0e} off. MPB takes "
            f"{theirs:.2f} s, {error_of(found, right):.0e} off: {theirs / seconds:.1f} times, or "
            f"{(theirs - start) / seconds:.1f} without its start"
        )


def supercell() -> None:
    """The gap of 100 rods at one wavevector, beside MPB, which must find all 101 bands."""
    cell, wavevector = shaken(10, 10), np.array([[0.1, 0.2]])
    right = mw.bands(cell, wavevector, 2, first=99, order=6).omega
    ours = partial(mw.bands, cell, wavevector, 2, first=99, tolerance=1e-3, threads=1)
    seconds, plain = timing.best_of(ours, partial(ours, order=1), rounds=3)
    print(f"{seconds:.2f} s, {error_of(ours().omega, right):.0e} off")
    print(f"at order 1: {plain:.2f} s, {error_of(ours(order=1).omega, right):.0e} off", flush=True)
    for resolution in 16, 32:
        # Its default tolerance is far finer than its grid.
        theirs, found = mpb(cell, wavevector, 101, "tm", resolution, "(set! tolerance 1e-5)")
        print(
            f"MPB at resolution {resolution}: {theirs:.0f} s, "
            f"{error_of(found[:, 99:], right):.0e} off, {theirs / seconds:.0f} times ours, "
            f"or {theirs / plain:.0f} times order 1",
            flush=True,
        )


def count() -> None:
    """One count for 500 rods at order 2, beside LAPACK's solve of that size."""
    cell, rng = shaken(25, 20), np.random.default_rng(1)
    matrix = np.asfortranarray(rng.normal(size=(2500, 2500)) + 1j)
    ours, theirs = timing.best_of(
        partial(mw.count_bands, cell, 2.2, (0.01, 0.02), 2, threads=1),
        partial(lapack.zgesv, matrix, matrix[:, :1]),
        rounds=5,
    )
    megabytes = timing.peak_megabytes(cell, "mw.count_bands(given, 2.2, (0.01, 0.02), 2)")
    print(f"{ours:.2f} s, {ours / theirs:.2f} of zgesv, in {megabytes:.0f} MB")


if __name__ == "__main__":
    timing.run_sections([path, supercell, count])
