"""Speed and memory, as ratios to a peer in the same run. Name some sections, or get all."""

import timing  # isort: skip

import itertools
import subprocess
import sys
import tempfile
import warnings
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

import meanwave as mw
import peers
from exact_values import Point
from peers import HARD, LIGHT, paper_cylinder

OMEGA = 0.05 + 0.015 * np.arange(97)


def sample() -> None:
    """One whole sample of 20 particles: pack, assemble, solve, modes 0 to 4."""
    filled = paper_cylinder(LIGHT)
    positions = mw.draw_cluster(filled, 1, "confined").positions
    for order, count in (4, 600), (10, 80):
        run = partial(
            mw.monte_carlo,
            filled,
            0.8,
            4,
            count,
            seed=1,
            order=order,
            packing="confined",
            threads=1,
        )
        size, calls = 20 * (2 * order + 1), count // 8
        times = [
            (timing.seconds(run), timing.seconds(peers.lapack_solver(size, calls)))
            for _ in range(9)
        ]
        ours, lapack = np.min(times, axis=0) / (count, calls)
        print(
            f"order {order}: {1e3 * ours:.3f} ms, {ours / lapack:.2f} of zgesv's "
            f"{1e3 * lapack:.2f} ms"
        )
        if order == 4:
            theirs = peers.acoustotreams_solver(0.8, order, positions)
            np.testing.assert_allclose(
                theirs(), mw.Cluster(LIGHT, positions).t_matrix(0.8, 4, 4).values, atol=1e-9
            )
            ours, library = timing.best_of(run, theirs)
            print(
                f"order 4: {library / ours * count:.0f} times faster than acoustotreams' "
                f"{1e3 * library:.0f} ms"
            )


def sweep() -> None:
    """The 97-frequency theory sweep at order 6."""
    filled = paper_cylinder()
    density, roots = filled.number_densities[0], []
    t_matrices = HARD.t_matrix(OMEGA, order=6)
    run = partial(mw.effective_t_matrix, filled, OMEGA, 4, order=6, threads=1)
    theirs = timing.seconds(
        lambda: roots.extend(
            map(partial(peers.scipy_wavenumber, density=density), t_matrices, OMEGA)
        )
    )
    (ours,) = timing.best_of(run)
    agree = np.isclose(roots, run().wavenumber, rtol=1e-7).sum()
    print(
        f"{1e3 * ours:.0f} ms, {theirs / ours:.0f} times faster than SciPy's {theirs:.1f} "
        f"s; {agree} roots agree"
    )


def threads() -> None:
    """Monte Carlo on two threads."""
    run = partial(mw.monte_carlo, paper_cylinder(), 0.8, 4, 4000, seed=1, order=4)
    one, two = timing.best_of(partial(run, threads=1), partial(run, threads=2))
    print(f"{one / two:.2f} times one thread")


def tolerance() -> None:
    """The paper's cylinder and packing, order 10, to rtol=0.002, as a mean over five seeds."""
    for name, particle in ("hard", HARD), ("soft", LIGHT):
        totals = np.zeros(3)
        for omega in 0.1, 0.4, 0.8, 1.4:
            run = partial(
                mw.monte_carlo,
                paper_cylinder(particle),
                omega,
                4,
                seed=1,
                order=10,
                packing="paper",
                threads=1,
            )
            rng, t = np.random.default_rng(1), particle.t_matrix(omega, order=10)
            draws: list[np.ndarray] = []
            *seeded, plain, numpy = timing.best_of(
                *(partial(run, rtol=0.002, seed=seed) for seed in range(1, 6)),
                partial(run, samples=50),
                partial(peers.add_numpy_samples, draws, 50, t, omega, rng),
                rounds=3,
            )
            fast = np.mean(seeded)
            # The spread has a heavy tail, so it takes more samples than NumPy has time for.
            long_run = run(samples=5000, order=3)
            spread, mean = long_run.stderr[4:] * np.sqrt(5000), run(rtol=0.01).values[4:]
            assert np.all(np.abs(np.mean(draws, axis=0) - mean) < 5 * spread / np.sqrt(len(draws)))
            needed = np.max(spread / (0.002 * np.abs(mean))) ** 2
            times = np.array([fast, needed * plain / 50, needed * numpy / 50])
            totals += times
            print(
                f"{name}, ka {omega}: {fast:.2f} s, {times[1] / fast:.0f} times plain, "
                f"{times[2] / fast:.0f} times NumPy"
            )
        print(
            f"{name}, in all: {totals[1] / totals[0]:.0f} times plain, "
            f"{totals[2] / totals[0]:.0f} times NumPy"
        )


def validate() -> None:
    """The whole command, on every core."""
    with tempfile.TemporaryDirectory() as folder:
        command = partial(
            subprocess.run,
            [sys.executable, "-m", "meanwave", "validate"],
            cwd=folder,
            capture_output=True,
            check=True,
        )
        print(f"{timing.best_of(command, rounds=3)[0]:.1f} s")


def large() -> None:
    """One cluster of 1,000 particles at order 3, by the dense solver."""
    cluster = mw.draw_cluster(
        mw.Cylinder(mw.Material(mw.Species(HARD, volume_fraction=0.1)), 100), 1, "confined"
    )
    size, square = 7 * len(cluster), np.ones((3000, 3000))
    for count in 1, 2:
        with threadpool_limits(count):
            ours, gemm = timing.best_of(
                partial(cluster.t_matrix, 0.5, 4, 3, solver="dense", threads=count),
                lambda: square @ square,
                rounds=3,
            )
            lapack = min(timing.seconds(peers.lapack_solver(size, 1)) for _ in range(2))
        rate, peak = 4 / 3 * size**3 / ours / 1e9, 2 * 3000**3 / gemm / 1e9
        print(
            f"{count} threads: {ours:.1f} s, {ours / lapack:.2f} of zgesv's {lapack:.1f} s; "
            f"{rate:.0f} GFLOP/s, {rate / peak:.0%} of dgemm"
        )
    used = timing.peak_megabytes(cluster, "given.t_matrix(0.5, 4, 3, solver='dense')")
    print(f"{used:.0f} MB, {used / (16 * size**2 / 1e6):.2f} of the full matrix")


def memory() -> None:
    """Ten times the samples, and ten times the instants of a signal."""
    for count in 30_000, 300_000:
        used = timing.peak_megabytes(
            paper_cylinder(), f"mw.monte_carlo(given, 0.8, 4, {count}, order=1)"
        )
        print(f"{count} samples: {used:.1f} MB")
    for count in 400_000, 4_000_000:
        given = mw.Slab(paper_cylinder().material, 20.0), np.linspace(0, 400, count)
        pulse = "mw.PlaneWave(), mw.Pulse.gaussian(0.5)"
        used = timing.peak_megabytes(given, f"mw.signal(given[0], {pulse}, (30, 0), given[1])")
        print(f"{count} times: {used:.0f} MB, {used / (16e-6 * count):.1f} times its result")


def models() -> None:
    """A frequency at the paper's size, and one mode's cost at kR = 300 over that at 30."""
    for model in "boundary-layer", "pairs", "dressed-pairs", "auto":
        run = partial(mw.effective_t_matrix, model=model, threads=1)
        (paper,) = timing.best_of(partial(run, paper_cylinder(), OMEGA[::8], 4), rounds=3)
        small, big = timing.best_of(
            *(partial(run, paper_cylinder(radius=r), 1.0, 0) for r in (30, 300)), rounds=3
        )
        print(
            f"{model}: {1e3 * paper / len(OMEGA[::8]):.0f} ms; cost grows as "
            f"(kR)^{np.log10(big / small):.2f}"
        )


def corrections() -> None:
    """100 frequencies up to ka = 1 with Percus-Yevick: "auto" over the paper's model."""
    for name, fraction in itertools.product(
        ("hard", "stiff", "steel in water", "glass in epoxy"), (0.1, 0.3)
    ):
        top = Point("P", name, fraction, 1.0)
        omega, plate = top.omega * np.linspace(0.01, 1, 100), mw.Slab(top.material, 16)
        ratios = []
        for call in partial(mw.dispersion, top.material), partial(mw.slab_response, plate):
            with warnings.catch_warnings(action="ignore"):
                auto, paper = timing.best_of(
                    *(partial(call, omega, model=m, threads=1) for m in ("auto", "effective-wave")),
                    rounds=2,
                )
            ratios.append(f"{auto / paper:.1f} times {paper:.2f} s")
        print(f"{name}, {fraction}: in bulk {ratios[0]}; a plate {ratios[1]}", flush=True)


def interactive() -> None:
    """Mixtures, field maps and packings."""
    species = mw.log_normal(HARD, 0.15, volume_fraction=0.1, count=20)
    for name, correlation in ("hole", None), ("Percus-Yevick", mw.PercusYevick()):
        run = partial(
            mw.effective_t_matrix,
            mw.Cylinder(mw.Material(species, correlation=correlation), 20),
            0.8,
            4,
            order=6,
        )
        print(
            f"20 species at order 6, {name}: {timing.seconds(run):.2f} s, then "
            f"{timing.seconds(run):.2f} s a frequency"
        )
    axis, wave = np.linspace(-30, 30, 400), mw.PlaneWave()
    grid = np.stack(np.meshgrid(axis, axis), axis=-1)
    one, theory = (
        mw.draw_cluster(paper_cylinder(LIGHT), 1),
        mw.effective_t_matrix(paper_cylinder(LIGHT), 0.8),
    )
    maps = timing.best_of(
        partial(one.field, wave, 0.8, grid, threads=1), partial(theory.field, wave, grid), rounds=3
    )
    print(f"400 x 400 map: {maps[0]:.2f} s for a configuration, {maps[1]:.2f} s for the theory")
    for packing, fraction, radius in ("window", 0.3, 100), ("equilibrium", 0.6, 50):
        material = mw.Material(mw.Species(HARD, volume_fraction=fraction))
        draws = (
            partial(mw.draw_cluster, mw.Cylinder(material, r), 1, packing)
            for r in (radius, 3 * radius)
        )
        small, big = timing.best_of(*draws, rounds=2)
        print(f"{packing} packing: 9 times the particles take {big / small:.1f} times as long")


def large_sizes() -> None:
    """A root at ka = 100, the mean field at one point of kR = 100, and a million rows."""
    filled = paper_cylinder(radius=100)
    root, field = timing.best_of(
        partial(mw.wavenumber, filled.material, 100.0),
        partial(mw.effective_t_matrix(filled, 1.0).field, mw.PlaneWave(), [3, 1]),
        rounds=2,
    )
    with tempfile.NamedTemporaryFile() as file:
        rows = np.random.default_rng(1).uniform(1, 999, (10**6, 3))
        np.savetxt(file.name, rows, "%.3f", ",", header="x,y,radius", comments="")
        ours, plain = timing.best_of(
            partial(mw.read_positions, file.name),
            partial(np.genfromtxt, file.name, delimiter=",", skip_header=1),
            rounds=1,
        )
    print(f"{root:.2f} s; {field:.2f} s; {ours:.1f} s, {ours / plain:.1f} of numpy.genfromtxt")


SECTIONS = (
    sample,
    sweep,
    threads,
    tolerance,
    validate,
    large,
    memory,
    models,
    corrections,
    interactive,
    large_sizes,
)

if __name__ == "__main__":
    timing.run_sections(SECTIONS)
