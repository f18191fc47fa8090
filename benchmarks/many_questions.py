"""Many sources, densities of states and gradients, on one core. Name some sections, or get all.

The particles are steel rods in water, at a volume fraction of 0.1 and ka = 1.
"""

import timing  # isort: skip

import time
from functools import partial

import numpy as np

import meanwave as mw
from peers import numpy_green

ROD, OMEGA = mw.Elastic(1.0, mw.Solid(7.8, 3.99, 2.16)), 1.0


def forest(count: int) -> mw.Cluster:
    material = mw.Material(mw.Species(ROD, volume_fraction=0.1), separation=1.1)
    return mw.draw_cluster(mw.Cylinder(material, np.sqrt(count / 0.1)), 1, "confined")


def array_before(cluster: mw.Cluster) -> np.ndarray:
    """64 places, half a wavelength apart."""
    return np.column_stack([np.full(64, -cluster.radius - 20), np.pi * np.arange(-31.5, 32)])


def in_numpy(cluster: mw.Cluster, points: np.ndarray, order: int, is_diagonal: bool) -> np.ndarray:
    t = np.diagonal(mw.Cluster(ROD, [(0, 0)]).t_matrix(OMEGA, order, order).values)
    centres, places = cluster.positions @ (1, 1j), points @ (1, 1j)
    return numpy_green(t, OMEGA, centres, places, is_diagonal=is_diagonal)


def error_of(found: np.ndarray, right: np.ndarray) -> str:
    return f"{np.abs(found - right).max() / np.abs(right).max():.0e} off"


def array() -> None:
    """64 sources to 64 receivers among 200 rods, beside one source and beside NumPy."""
    points = array_before(cluster := forest(200))
    sources = list(map(mw.PointSource, points))
    field = partial(cluster.field, omega=OMEGA, points=points, scattered=True, threads=1)
    right = field(sources, order=16)
    for order, how in (4, {"tolerance": 1e-4}), (8, {"tolerance": 1e-7}), (12, {}):
        ours = partial(field, order=order, **how)
        peer = partial(in_numpy, cluster, points, order, is_diagonal=False)
        every, one, theirs = timing.best_of(
            partial(ours, sources), partial(ours, sources[0]), peer, rounds=2
        )
        print(
            f"order {order}: {every:.2f} s, {error_of(ours(sources), right)}, {every / one:.2f} of "
            f"one source. NumPy, {error_of(peer(), right)}, takes {theirs / every:.1f} times"
        )
    every, one = timing.best_of(partial(field, sources), partial(field, sources[0]), rounds=2)
    print(f"no order: {every:.2f} s, {error_of(field(sources), right)}, {every / one:.2f} of one")


def large_array() -> None:
    """The same among 10,000 rods, at order 3 and to 1e-5."""
    points = array_before(cluster := forest(10_000))
    field = partial(cluster.field, omega=OMEGA, points=points, order=3, tolerance=1e-5, threads=1)
    sources = list(map(mw.PointSource, points))
    every, one = timing.best_of(
        *(partial(field, some, scattered=True) for some in (sources, sources[0])), rounds=1
    )
    print(f"{every:.1f} s, {every / one:.2f} of one source")


def density() -> None:
    """The density of states at 10,000 points among 200 rods, with the solve."""
    cluster = forest(200)
    points = np.random.default_rng(1).uniform(-1, 1, (12_000, 2)) * cluster.radius
    distances = np.linalg.norm(points[:, None] - cluster.positions, axis=-1)
    outside = points[distances.min(axis=1) > 1][:10_000]  # NumPy's formula holds only there

    def ours(order: int) -> np.ndarray:
        return cluster.solve(OMEGA, order, threads=1).density_of_states(outside, threads=1)

    right = ours(24)
    for order in 4, 8:
        start = time.perf_counter()
        found = 1 + 4 * in_numpy(cluster, outside, order, is_diagonal=True).imag
        theirs = time.perf_counter() - start
        (seconds,) = timing.best_of(partial(ours, order), rounds=2)
        print(f"order {order}: {seconds:.2f} s, {error_of(ours(order), right)}.", end=" ")
        print(f"NumPy, {error_of(found, right)}, takes {theirs / seconds:.1f} times")


def gradient() -> None:
    """A gradient at order 3, over the solve for its field. Each rod has its own radius."""
    for count, rounds in (100, 50), (10_000, 1):
        places = forest(count).positions
        radii = np.random.default_rng(1).uniform(0.8, 1, len(places))
        cluster = mw.Cluster([mw.Elastic(radius, ROD.solid) for radius in radii], places)
        asked = mw.PlaneWave(), (cluster.radius + 10, 0)
        solve = partial(cluster.solve, OMEGA, 3, tolerance=1e-5, threads=1)
        solving, extra = timing.best_of(
            lambda solve=solve, asked=asked: solve().field(*asked, threads=1),
            partial(solve().gradient, *asked, 1, threads=1),
            rounds=rounds,
        )
        print(f"{len(cluster)} rods: {extra:.3g} s, {extra / solving:.2f} of a solve")


if __name__ == "__main__":
    timing.run_sections([array, large_array, density, gradient])
