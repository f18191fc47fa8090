"""The speed of `homogenise` and of laminates, on one core. Name some sections, or get all."""

import timing  # isort: skip

import warnings
from functools import partial
from pathlib import Path

import numpy as np

import fft_peer
import meanwave as mw
from static_errors import CARBON, EPOXY, MATERIALS, relative_error

ROOT = Path(__file__).resolve().parents[1]
WITHOUT_ZZ = np.ix_([0, 1, 3, 4, 5], [0, 1, 3, 4, 5])


def cell() -> None:
    """A cell of 100 glass fibres at 0.6, beside an FFT solver on the coarsest grid that will do."""
    for seed in 1, 2:
        drawn = mw.draw_cell(MATERIALS["glass 0.6"], 100, seed)
        right = mw.homogenise(drawn, tolerance=1e-5).stiffness
        ours = partial(mw.homogenise, drawn, tolerance=1e-3, threads=1)
        error, (seconds,) = relative_error(ours(), right), timing.best_of(ours, rounds=3)
        print(f"seed {seed}: {seconds:.2f} s, {error:.1e} off")
        for size in 256, 384, 512, 768, 1024, 1536, 2048, 3072, 4096, 6144:
            found = []
            taken = timing.seconds(lambda: found.append(fft_peer.moduli(drawn, size)))  # noqa: B023
            theirs = relative_error(found[0], right[WITHOUT_ZZ])
            print(f"  {size}²: {taken:.1f} s, {theirs:.1e} off, {taken / seconds:.0f} times ours")
            if theirs < error:
                break


def material() -> None:
    """Five constants of glass at 0.6 to 0.2 %, beside the three speeds of sampled_wavenumber."""
    given = MATERIALS["glass 0.6"]
    dense = mw.Material(given.species, given.host, correlation=mw.PercusYevick())
    ours = partial(mw.homogenise, dense, rtol=0.002, seed=1, threads=1)
    ply, seconds, total = ours(), timing.seconds(ours), 0.0
    print(f"{seconds:.1f} s, for {ply.samples} cells")
    speeds = dict(zip(("P", "SH", "SV"), ply.phase_speeds((1, 0, 0)), strict=True))
    omega = 0.03 * speeds["SV"]
    for wave, entry in ("P", 0), ("SV", 5), ("SH", 4):
        share = ply.stiffness_stderr[entry, entry] / ply.stiffness[entry, entry] / 2
        found = []
        sample = partial(mw.sampled_wavenumber, dense, omega, rtol=0.001, seed=1, threads=1)
        total += timing.seconds(lambda: found.append(sample(wave=wave)))  # noqa: B023
        print(
            f"{wave}: {speeds[wave]:.1f} ± {share * speeds[wave]:.1f} m/s, and sampled "
            f"{found[0].phase_speed:.1f} ± {found[0].phase_speed_stderr:.1f}; so far "
            f"{total / seconds:.0f} times ours",
            flush=True,
        )


def scan() -> None:
    """The gallery's 8,871 glass fibres to 1e-3, beside one P solve of them at 5 MHz."""
    centres, radii = mw.read_positions(ROOT / "docs/examples/glass-fibres.csv", scale=2.2e-6)
    fibres = [mw.Elastic(radius, mw.Solid(2550, 5800, 3450)) for radius in radii]
    cluster = mw.Cluster(fibres, centres, mw.Solid(1200, 2700, 1200))
    work = "mw.homogenise(given, tolerance=1e-3, threads=1)"
    ours, megabytes = timing.seconds_and_megabytes(cluster, work)
    print(f"{ours:.0f} s and {megabytes / 1e3:.2f} GB", flush=True)
    wave = timing.seconds(partial(cluster.t_matrix, mw.hz(5e6), tolerance=1e-3, threads=1))
    print(f"{ours / wave:.2f} of the P solve's {wave:.0f} s")


def pulse() -> None:
    """The echo of a 5 MHz pulse from 64 carbon plies in water, at 2,000 times."""
    ply = mw.homogenise(mw.Cell.hexagonal(mw.Elastic(3.5e-6, CARBON), 0.6, EPOXY.with_loss(0.03)))
    plies = [mw.Ply(ply, 125e-6, angle) for angle in np.radians([0, 45, 90, -45] * 8)]
    laminate = mw.Laminate(plies + plies[::-1], mw.Fluid(1000, 1480))
    burst, times = mw.Pulse.gaussian(mw.hz(5e6), 0.6), np.linspace(10e-6, 30e-6, 2000)
    probe = mw.Transducer((-0.01, 0), 0.006)
    cases = {
        "a plane wave": (mw.PlaneWave(), (-0.02, 0)),
        "a plane wave at 10°": (mw.PlaneWave(np.radians(10)), (-0.02, 0)),
        "a beam 6 mm wide": (mw.GaussianBeam(0.003), (-0.02, 0)),
        "a transducer 6 mm wide": (probe, probe),
    }
    for name, (source, points) in cases.items():
        echo = partial(mw.signal, laminate, source, burst, points, times, scattered=True, threads=1)
        print(f"{name}: {timing.best_of(echo, rounds=1)[0]:.2f} s", flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore", mw.MeanwaveWarning)
    timing.run_sections([cell, material, scan, pulse])
