"""The hierarchical solver and the fast field, against the dense solver and direct sums."""

import functools

import numpy as np
import pytest

import cases
import hierarchical_errors
import independent
import meanwave as mw
from cases import HARD, SOFT, relative_error

GRID = np.mgrid[:14, :14].reshape(2, -1).T - 6.5
WAVE = mw.PlaneWave(0.3)


def packed(particle, fraction, count, **options):
    radius = particle.radius * np.sqrt(count / fraction)
    return mw.draw_cluster(cases.cylinder(particle, fraction, radius, **options), 1, "equilibrium")


def with_a_giant():
    small = packed(HARD, 0.15, 300).positions
    small = small[np.hypot(*small.T) > 21.02]
    return mw.Cluster([mw.Hard(20)] + [HARD] * len(small), [(0, 0), *small])


# Each is (the cluster, omega, order).
PROBLEMS = {
    "long waves": lambda: (packed(HARD, 0.3, 200), 1e-3, 3),
    "short waves": lambda: (packed(HARD, 0.2, 70), 5.0, 9),
    "soft": lambda: (packed(SOFT, 0.2, 250), 0.5, 2),
    "resonant": lambda: (packed(mw.Resonator(1, 0.02, 30), 0.1, 1200), 0.0205, 0),
    "slow": lambda: (packed(mw.Penetrable(1, mw.Fluid(0.5, 0.3)), 0.3, 200), 0.75, 3),
    "plasmonic": lambda: (
        packed(mw.Penetrable(1, mw.Fluid(-1.3 + 0.1j, (-1.3 + 0.1j) ** -0.5)), 0.2, 90),
        0.1,
        7,
    ),
    "nearly touching": lambda: (mw.Cluster(HARD, 2.002 * GRID[:56]), 0.3, 12),
    "size ratio 20": lambda: (with_a_giant(), 0.1, 3),
    "line": lambda: (mw.Cluster(HARD, np.outer(np.arange(-100, 100), [2.5, 0])), 1.1, 3),
    "lattice": lambda: (mw.Cluster(SOFT, 4 * GRID), 1.2, 3),
    "lossy host": lambda: (packed(cases.LOSSY, 0.2, 200, host=mw.Fluid(1, 1 - 0.05j)), 0.5, 3),
}


@functools.cache
def solved_densely(name):
    cluster, omega, order = PROBLEMS[name]()
    points = np.random.default_rng(1).uniform(-1, 1, (2100, 2)) * cluster.radius
    options = {"omega": omega, "order": order, "solver": "dense"}
    return (
        cluster,
        points,
        options,
        cluster.t_matrix(modes=4, **options).values,
        cluster.field(WAVE, points=points[:700], scattered=True, **options),
    )


@pytest.mark.filterwarnings("ignore:the field inside")
@pytest.mark.parametrize("name", PROBLEMS)
def test_the_error_follows_the_tolerance(name):
    cluster, points, options, t_matrix, field = solved_densely(name)
    for tolerance in 1e-3, 1e-5, 1e-7, 1e-10:
        fast = options | {"solver": "hierarchical", "tolerance": tolerance}
        assert relative_error(cluster.t_matrix(modes=4, **fast).values, t_matrix) < 3 * tolerance
        mapped = cluster.field(WAVE, points=points, scattered=True, **fast)
        assert relative_error(mapped[:700], field) < 3 * tolerance


@pytest.mark.parametrize("seed", [34, 48])
def test_long_waves_keep_the_tolerance_where_many_particles_add_in_phase(seed):
    case = hierarchical_errors.draw(seed)
    solve = functools.partial(case.cluster.t_matrix, case.omega, case.modes, case.order)
    truth = solve(solver="dense").values
    for tolerance in hierarchical_errors.TOLERANCES:
        found = solve(solver="hierarchical", tolerance=tolerance).values
        assert relative_error(found, truth) < 3 * tolerance


@pytest.mark.parametrize(("contrast", "tolerance"), [(1.01, 1e-3), (1.0001, 1e-5)])
@pytest.mark.parametrize("omega", [0.03, 0.5])
def test_many_weak_particles_keep_their_couplings(contrast, tolerance, omega):
    grid = 2.5 * (np.mgrid[:30, :30].reshape(2, -1).T - 14.5)
    cluster = mw.Cluster(mw.Penetrable(1, mw.Fluid(contrast, contrast)), grid)
    solve = functools.partial(cluster.t_matrix, omega, order=1)
    found = solve(solver="hierarchical", tolerance=tolerance).values
    assert relative_error(found, solve(solver="dense").values) < tolerance


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(500, 508))
def test_random_clusters_keep_the_tolerance_beside_their_particles(seed):
    assert hierarchical_errors.misses(seed).max() < 3


@pytest.mark.usefixtures("simd_level")
@pytest.mark.parametrize(("count", "order"), [(1, 3), (2, 70), (9, 0), (60, 4)])
def test_every_level_against_scipy(count, order):
    cluster = mw.Cluster(
        [(HARD, mw.Soft(0.3), cases.LOSSY)[i % 3] for i in range(count)], 2.6 * GRID[:count]
    )
    truth = independent.cluster_t_matrix(cluster, 0.7, 5, min(order, 20))
    assert (
        relative_error(cluster.t_matrix(0.7, 5, order, solver="hierarchical").values, truth) < 3e-9
    )


def test_a_large_cluster_conserves_energy_and_is_reciprocal():
    t = packed(HARD, 0.2, 3000).t_matrix(0.3, order=2, tolerance=1e-6).values
    scattering, signs = np.eye(len(t)) + 2 * t, (-1) ** np.arange(len(t))
    assert np.abs(scattering.conj().T @ scattering - np.eye(len(t))).max() < 1e-5
    assert np.abs(t - np.outer(signs, signs) * t[::-1, ::-1].T).max() < 1e-12


def test_any_thread_count_gives_one_result():
    cluster, points = packed(cases.LOSSY, 0.2, 800), cases.ring(40, 3000)
    first, *others = (
        (
            cluster.t_matrix(0.5, 4, 2, threads=n, tolerance=1e-6).values,
            cluster.field(WAVE, 0.5, points, 2, threads=n, tolerance=1e-4),
        )
        for n in (1, 2, 5)
    )
    np.testing.assert_equal(others, [first, first])


@pytest.mark.parametrize("omega", [1e-6, 0.02, 3.0])
@pytest.mark.parametrize(
    "particle", [mw.Layered([mw.Hard(0.5), cases.LOSSY]), mw.Penetrable(1, mw.Fluid())]
)
def test_a_map_is_its_points_one_by_one(omega, particle):
    """Few points are summed directly. Some here are far away, some alike and some on a line."""
    cluster = mw.Cluster([particle, cases.LIGHT] * 98, 3 * GRID)
    rng, source = np.random.default_rng(2), mw.PointSource((0, 0))
    near = rng.uniform(-25, 25, (1500, 2))
    points = rng.permutation(
        np.vstack([near, 300 * near[:200], near[:500] * [1, 0], np.ones((600, 2))])
    )
    field = functools.partial(cluster.field, source, omega, order=2, solver="dense", scattered=True)
    assert relative_error(field(points)[:1500], field(points[:1500])) < 3e-9


def test_the_field_is_continuous_into_the_fibres_of_a_large_cluster():
    cluster = packed(mw.Penetrable(1, mw.Fluid(0.3, 2)), 0.02, 150, separation=2)
    rims = cluster.positions[:, None] + cases.ring(1, 8) * np.reshape(
        [1 - 1e-9, 1 + 1e-9], (2, 1, 1, 1)
    )
    inside, outside = cluster.field(WAVE, 0.4, rims, 8, solver="hierarchical", tolerance=1e-7)
    assert relative_error(inside, outside) < 1e-5


def test_a_chosen_order_converges_as_the_dense_one_does():
    cluster = packed(HARD, 0.05, 60, separation=1.5)
    truth = cluster.t_matrix(0.5, 3, solver="dense")
    assert (
        relative_error(cluster.t_matrix(0.5, 3, solver="hierarchical").values, truth.values) < 3e-9
    )
    rough = cluster.t_matrix(0.5, 3, solver="hierarchical", tolerance=1e-4)
    assert rough.order < truth.order
    assert relative_error(rough.values, truth.values) < 3e-4


@pytest.mark.parametrize("particles", [[], [mw.Penetrable(1, mw.Fluid())] * 196])
def test_nothing_scatters_nothing(particles):
    cluster = mw.Cluster(particles, 3 * GRID[: len(particles)])
    assert not cluster.t_matrix(0.5, 2, 2, solver="hierarchical").values.any()
    assert not cluster.field(WAVE, 0.5, [99, 0], 2, solver="hierarchical", scattered=True)


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_wide_border_meets_the_tolerance_too(name):
    cluster, omega, order = PROBLEMS[name]()
    truth = cluster.t_matrix(omega, 30, order, solver="dense").values
    for tolerance in 1e-3, 1e-6:
        found = cluster.t_matrix(omega, 30, order, solver="hierarchical", tolerance=tolerance)
        assert relative_error(found.values, truth) < 3 * tolerance
