"""Large and dense specimens. Name some sections, or get all.

D is the dense solver's time for 1,000 particles. `iterative` needs fmm2dpy, which needs NumPy 1.
"""

import timing  # isort: skip

import functools
import time
from functools import partial

import numpy as np

import meanwave as mw
from maps import ROOT
from peers import HARD

OPTIONS = {"omega": 0.5, "order": 3, "tolerance": 1e-5, "threads": 1}
DENSE_CASES = {
    "hard, 0.3": (HARD, 0.3, 0.5, "window"),
    "fibres, 0.5": (mw.Penetrable(1.0, mw.Fluid(1 / 18.75, 2.97)), 0.5, 0.3, "equilibrium"),
}


def cluster(count: int) -> mw.Cluster:
    material = mw.Material(mw.Species(HARD, volume_fraction=0.2))
    return mw.draw_cluster(mw.Cylinder(material, np.sqrt(count / 0.2)), 1, "confined")


@functools.cache
def unit() -> float:
    seconds = timing.seconds(partial(cluster(1000).t_matrix, modes=4, solver="dense", **OPTIONS))
    print(f"D = {seconds:.1f} s")
    return seconds


def solves() -> None:
    """Hard particles at a fraction of 0.2, ka = 0.5, order 3, modes 0 to 4, tolerance 1e-5."""
    small, large = (partial(cluster(count).t_matrix, **OPTIONS) for count in (1000, 10_000))
    print(f"1,000: D/{unit() / timing.best_of(partial(small, modes=4), rounds=5)[0]:.0f}")
    one, every, two = timing.best_of(
        partial(large, modes=4), large, partial(large, modes=4, threads=2), rounds=2
    )
    print(f"10,000: {one / unit():.2f} D; every mode {every / unit():.2f} D")
    print(f"two threads: {one / two:.2f} times one")


def huge() -> None:
    """The same from 10,000 particles to a million, on two threads. The last takes 10 minutes."""
    work = f"given.t_matrix(modes=4, **{OPTIONS | {'threads': 2}})"
    for count in 10_000, 100_000, 1_000_000:
        seconds, megabytes = timing.seconds_and_megabytes(cluster(count), work)
        print(f"{count}: {seconds / unit():.2f} D, {megabytes / 1e3:.2f} GB", flush=True)


def strip_of_rods(count: int = 42_000) -> mw.Cluster:
    """Rods of index 1.2 and radii 0.2 to 0.4, in a strip of 1 by 4. The wavelength is 1."""
    radii, depth = np.linspace(0.2, 0.4, 9), 90 * np.sqrt(count / 42_000)
    density = count / (4 * depth**2) / len(radii)
    rods = [mw.Penetrable(radius, mw.Fluid(1, 1 / 1.2)) for radius in radii]
    material = mw.Material([mw.Species(rod, number_density=density) for rod in rods])
    return mw.draw_cluster(mw.Slab(material, depth), 1, "equilibrium", width=4 * depth)


def rods() -> None:
    """The field behind 42,000 rods over 90 x 360 wavelengths, at order 4, to 1e-3."""
    work = "given.field(mw.PlaneWave(), 6.283185307179586, (100, 0), 4, tolerance=1e-3, threads=1)"
    seconds, megabytes = timing.seconds_and_megabytes(strip_of_rods(), work)
    print(f"{seconds / unit():.1f} D, {megabytes / 1e3:.2f} GB")


def pulse() -> None:
    """`signal` to 1e-3 through 300 hard particles at a fraction of 0.1, beside a plain even sum."""
    material, radius = mw.Material(mw.Species(HARD, volume_fraction=0.1)), np.sqrt(3000)
    layout = mw.draw_cluster(mw.Cylinder(material, radius), 1, "confined")
    wave, sent, point = mw.PlaneWave(), mw.Pulse.gaussian(0.65, 0.55), (radius + 20, 0)
    times = np.linspace(0, 8 * radius, 1500)
    run = partial(mw.signal, layout, wave, sent, point, times, order=3, threads=1)
    truth, found = run(tolerance=3e-5, threads=2).values, []
    ours = timing.seconds(lambda: found.append(run(tolerance=1e-3)))
    error = np.abs(found[0].values - truth).max() / np.abs(truth).max()
    print(f"{len(found[0].omega)} solves, {error:.1e} off")
    low, high = found[0].omega[[0, -1]]
    for count in (250 * 1.25 ** np.arange(8)).astype(int):  # the peer is told when to stop
        omega, start = np.linspace(low, high, count), time.perf_counter()
        field = layout.field(wave, omega, point, 3, tolerance=1e-3, threads=1)
        theirs, terms = time.perf_counter() - start, field * sent.spectrum(omega)
        summed = (np.exp(-1j * np.outer(times, omega)) @ terms).real * (omega[1] - low) / np.pi
        if np.abs(summed - truth).max() <= 1e-3 * np.abs(truth).max():
            break
    print(f"the even sum needs {count} solves for 1e-3, and {theirs / ours:.1f} times the time")


def field_map() -> None:
    """1,000 x 1,000 points among 10,000 particles."""
    specimen = cluster(10_000)
    axis = np.linspace(-250, 250, 1000)
    field = partial(specimen.field, mw.PlaneWave(), **OPTIONS)
    solve, both = timing.best_of(
        partial(field, points=[0, 999]),
        partial(field, points=np.stack(np.meshgrid(axis, axis), -1)),
        rounds=1,
    )
    print(
        f"the map adds {(both - solve) / solve:.2f} of the solve, which is {solve / unit():.2f} D"
    )


def iterative() -> None:
    """One plane wave at order 1, against GMRES without restarts on fmm2dpy."""
    from fmm_peer import FmmPeer

    options, counts, iterations = OPTIONS | {"order": 1}, (250, 1000), []
    for count in counts:
        steps, value = FmmPeer(cluster(count), 0.5, 1e-5).solve(point=(0, 99))
        ours = cluster(count).field(mw.PlaneWave(), points=(0, 99), scattered=True, **options)
        assert abs(value / ours - 1) < 1e-2
        iterations.append(steps)
    specimen = cluster(10_000)
    peer = FmmPeer(specimen, 0.5, 1e-5)
    step, ours = timing.best_of(
        partial(peer.apply, np.ones(30_000, complex)),
        partial(specimen.field, mw.PlaneWave(), points=(0, 999), **options),
        rounds=2,
    )
    needed = iterations[1] * 10 ** (np.log(iterations[1] / iterations[0]) / np.log(4))
    print(f"{iterations} iterations for {counts}, so about {needed:.0f} of {step:.2f} s for 10,000")
    print(f"{ours:.1f} s, {needed * step / ours:.0f} times faster")


def shapes() -> None:
    """One T-matrix at ka = 2, and 1,000 turned ellipses beside as many discs."""
    corners = np.sqrt(0.5) * np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)])
    oval = mw.Outline.ellipse(1, 0.5)
    particles = {"split ring": mw.SplitRing(1, 0.2)} | {
        f"{interior} {name}": mw.Shaped(outline, interior)
        for name, outline in (("ellipse", oval), ("square", mw.Outline.polygon(corners)))
        for interior in ("hard", "soft", mw.Fluid(2.5, 0.7))
    }
    for name, particle in particles.items():  # at new frequencies, since solves are kept
        times = [timing.seconds(partial(particle.t_matrix, 2 + 1e-9 * i)) for i in range(5)]
        print(f"{name}: {1e3 * min(times):.0f} ms")
    discs, ellipse = cluster(1000), mw.Shaped(oval, "hard")
    ellipses = mw.Cluster([ellipse.rotated(angle) for angle in range(1000)], discs.positions)
    round_, shaped = timing.best_of(
        *(partial(each.t_matrix, modes=4, **OPTIONS) for each in (discs, ellipses)), rounds=3
    )
    print(f"1,000 ellipses: {shaped / round_:.1f} times the discs")


def slabs() -> None:
    """A sample of a periodic cell, beside a free plate of as many particles."""
    for fraction, thickness, period, samples in (0.05, 16, 150, 200), (0.2, 60, 260, 4):
        slab = mw.Slab(mw.Material(mw.Species(HARD, volume_fraction=fraction)), thickness)
        options = {"period": period, "seed": 1, "order": 3, "threads": 1}
        sample = partial(mw.sample_slab, slab, 0.5, 0.4, **options)
        width = sample(samples=1).period + 4 * 2 * np.pi / 0.5  # the mean of the periods
        plates = [mw.draw_cluster(slab, 1, index=i, width=width) for i in range(samples)]
        many, one, free = timing.best_of(
            partial(sample, samples=samples + 1),
            partial(sample, samples=1),
            lambda plates=plates: [plate.t_matrix(0.5, 4, 3, threads=1) for plate in plates],
            rounds=2,
        )
        print(f"{len(plates[0])} particles: {(many - one) / free:.1f} times; set-up {one:.2f} s")


def packings() -> None:
    """One layout at a fraction of 0.3 that follows a correlation, beside a hard-disc fluid."""
    species, r = mw.Species(HARD, volume_fraction=0.3), np.linspace(2, 20, 300)
    fluid = mw.Material(species, correlation=mw.PercusYevick())
    table = mw.TabulatedCorrelation(r, fluid.pair_correlation(r))
    for name, correlation in ("stealthy", mw.Stealthy(0.4)), ("table", table):
        for count in 2500, 10_000, 40_000:
            draws = (
                partial(mw.draw_cluster, mw.Cylinder(each, np.sqrt(count / 0.3)), 1, "material")
                for each in (mw.Material(species, correlation=correlation), fluid)
            )
            own, plain = map(timing.seconds, draws)
            print(f"{name}, {count}: {own:.1f} s, {own / plain:.1f} times the fluid", flush=True)


def dense_sampling() -> None:
    """R = 20 to rtol=0.01 with the order chosen."""
    for name, (particle, fraction, omega, packing) in DENSE_CASES.items():
        cylinder = mw.Cylinder(mw.Material(mw.Species(particle, volume_fraction=fraction)), 20.0)
        options = {"rtol": 0.01, "seed": 1, "packing": packing, "threads": 1}
        seconds = timing.seconds(partial(mw.monte_carlo, cylinder, omega, 4, **options))
        print(f"{name}: {seconds:.0f} s", flush=True)


def scan() -> None:
    """The gallery's 8,871 glass fibres at 5 MHz, with the order chosen, over a plain order 14."""
    centres, radii = mw.read_positions(ROOT / "docs/examples/glass-fibres.csv", scale=2.2e-6)
    fibres = [mw.Elastic(radius, mw.Solid(2550, 5800, 3450)) for radius in radii]
    cluster = mw.Cluster(fibres, centres, mw.Solid(1200, 2700, 1200))

    def solve(wave: str, **options: float) -> tuple[mw.ClusterTMatrix, float]:
        start = time.process_time()
        found = cluster.t_matrix(mw.hz(5e6), wave=wave, threads=1, **options)
        return found, time.process_time() - start

    plain, seconds = solve("SH", order=14, tolerance=1e-3)
    print(f"order 14 takes {seconds:.0f} s")
    truth, slow = solve("SH", tolerance=1e-6)
    runs = {
        "order 14": (plain, seconds),
        "1e-3": solve("SH", tolerance=1e-3),
        "default": solve("SH"),
    }
    for name, (found, taken) in (runs | {"1e-6": (truth, slow)}).items():
        error = np.abs(found.values - truth.values).max()
        print(
            f"{name}: order {found.order}, {taken / seconds:.2f} times, error {error:.1e}",
            flush=True,
        )
    both, taken = solve("P", tolerance=1e-3)
    print(f"P and SV: order {both.order}, {taken / runs['1e-3'][1]:.1f} times SH", flush=True)
    both, taken = solve("P")
    print(
        f"at the default: order {both.order}, {taken / runs['default'][1]:.1f} times SH", flush=True
    )
    work = "given.t_matrix(mw.hz(5e6), tolerance=1e-3, wave='SH', threads=1)"
    print(f"SH to 1e-3: {timing.peak_megabytes(cluster, work) / 1e3:.2f} GB")


def wavenumber() -> None:
    """Hard discs at a fraction of 0.5 and ka = 0.12, to 0.3 %; steel rods at ka = 8.5, to 0.5 %."""
    material = mw.Material(mw.Species(HARD, volume_fraction=0.5), correlation=mw.PercusYevick())
    seconds = timing.seconds(
        partial(mw.sampled_wavenumber, material, 0.12, rtol=0.003, seed=1, threads=1)
    )
    print(f"{seconds / unit():.1f} D")
    rods = mw.Species(mw.Elastic(0.4e-3, mw.Solid(7800, 5900, 3200)), volume_fraction=0.08)
    steel = mw.Material(rods, mw.Fluid(1000, 1480), correlation=mw.PercusYevick())
    seconds = timing.seconds(
        partial(mw.sampled_wavenumber, steel, mw.hz(5e6), rtol=0.005, seed=1, threads=1)
    )
    print(f"steel rods: {seconds / unit():.1f} D")


def solid() -> None:
    """Glass fibres in epoxy at a fraction of 0.3 and order 3: P and SV waves, over SH waves."""
    epoxy, fibre = mw.Solid(1, 1, 0.444), mw.Elastic(1, mw.Solid(2.125, 2.148, 1.278))
    material = mw.Material(mw.Species(fibre, volume_fraction=0.3), epoxy, separation=1.05)
    for count, solver, rounds in (20, "dense", 30), (300, "dense", 3), (10_000, "hierarchical", 1):
        layout = mw.draw_cluster(mw.Cylinder(material, np.sqrt(count / 0.3)), 1, "confined")
        for ka in 1e-5, 0.1:
            options = OPTIONS | {"omega": ka, "modes": 4, "solver": solver}
            both, scalar = timing.best_of(
                *(partial(layout.t_matrix, wave=wave, **options) for wave in ("P", "SH")),
                rounds=rounds,
            )
            print(f"{count}, {solver}, ka {ka}: {both:.3g} s, {both / scalar:.1f} times SH")
    print(f"{timing.peak_megabytes(layout, f'given.t_matrix(**{options})') / 1e3:.1f} GB")


if __name__ == "__main__":
    timing.run_sections(
        [
            solves,
            huge,
            pulse,
            field_map,
            wavenumber,
            shapes,
            slabs,
            packings,
            solid,
            dense_sampling,
            scan,
            rods,
            iterative,
        ]
    )
