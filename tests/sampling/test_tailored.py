"""Packings that follow a given correlation, and the measurement of structure."""

import sys

import numpy as np
import pytest
from scipy.spatial import KDTree
from scipy.special import j1

import cases
import meanwave as mw
from cases import HARD
from meanwave._packings import tailoring


def bulk(fraction, correlation, **options):
    species = mw.Species(HARD, number_density=fraction / np.pi)
    return mw.Material(species, correlation=correlation, **options)


def peak(r):
    return 1 + 2 * np.exp(-2 * (r - 4) ** 2)


R, Q = np.linspace(2, 24, 400), np.linspace(0, 25, 500)
TARGETS = {
    "a peak": bulk(0.05, peak),
    "a bare hole": bulk(0.2, mw.TabulatedCorrelation([2, 3], [1, 1])),
    "a dense table": bulk(
        0.5, mw.TabulatedCorrelation(R, bulk(0.5, mw.PercusYevick()).pair_correlation(R))
    ),
    "a structure factor": bulk(
        0.3, mw.StructureFactor(Q, bulk(0.3, mw.PercusYevick()).structure_factor(Q))
    ),
    "stealthy": bulk(0.2, mw.Stealthy(0.25), separation=1.1),
}


@pytest.mark.parametrize("name", TARGETS)
def test_neighbours_counted_by_scipy_follow_the_target(name):
    material, edges = TARGETS[name], np.arange(2.0, 9.1, 0.5)
    filled, counts, centres = mw.Cylinder(material, 70.0), 0, 0
    for index in range(int(12_000 / filled.mean_count)):
        points = mw.draw_cluster(filled, 1, "material", index).positions
        tree, inner = KDTree(points), KDTree(points[np.hypot(*points.T) < 60])
        assert not tree.query_pairs(2 * material.separation)
        counts, centres = counts + np.diff(inner.count_neighbors(tree, edges)), centres + inner.n
    r = edges[:-1, None] + np.linspace(0.005, 0.495, 50)
    rings = np.mean(np.pi * r * material.pair_correlation(r), axis=1) * filled.number_densities[0]
    assert np.all(np.abs(counts / centres - rings) < 0.02 * rings + 3 * np.sqrt(rings / centres))


def test_each_pair_of_a_mixture_follows_its_own_table():
    def attraction(r):
        return 1 + np.exp(2 * (1.4 - r))

    filled = mw.Cylinder(cases.mixture((0.08, 0.04), correlation={(0, 1): attraction}), 40)
    tables = mw.measure_correlation(filled, "material", 48, 1, reach=4, bins=5)
    np.testing.assert_allclose(tables[1, 0].g, attraction(tables[1, 0].r), atol=0.07)
    np.testing.assert_allclose([tables[0, 0].g, tables[1, 1].g], 1, atol=0.07)


def test_a_large_stealthy_layout_scatters_no_long_wave():
    material, radius = bulk(0.3, mw.Stealthy(0.4)), 110
    layout = mw.draw_cluster(mw.Cylinder(material, radius), 1, "material")
    assert len(layout) == pytest.approx(0.3 * 109**2, rel=0.005)
    edge, rng = np.sqrt(16 * 0.4 * 0.3), np.random.default_rng(1)
    taper = np.exp(-18 * np.sum(layout.positions**2, axis=1) / radius**2)

    def factor(low, high):
        q = edge * rng.uniform(low, high, 100) * np.exp(2j * np.pi * rng.random(100))
        waves = np.exp(1j * layout.positions @ [q.real, q.imag])
        return np.abs(taper @ waves) ** 2 / np.sum(taper**2)

    assert factor(0.2, 0.85).max() < 1e-3
    assert factor(1.1, 2).mean() > 0.7
    measured = mw.measure_structure(layout, material=material)
    assert measured.s[measured.q < edge - measured.resolution].max() < 1e-3
    assert np.abs(measured.s - measured.target_s).mean() < 0.12


def test_the_fast_sums_are_the_sums():
    x, y, weights = np.random.default_rng(1).uniform(-3, 3, (3, 20))
    waves = np.exp(1j * (np.arange(-2, 3)[:, None, None] * y + np.arange(-4, 5)[:, None] * x))
    sums = tailoring.FastWaveSums(4, 2)
    np.testing.assert_allclose(sums.over_points(x, y, weights), waves @ weights, atol=1e-4)
    np.testing.assert_allclose(
        sums.over_waves(waves[..., 0].copy()), np.tensordot(waves[..., 0], waves.conj()), atol=1e-3
    )


def test_one_seed_gives_one_result_whatever_is_stored_and_however_many_threads():
    filled, results = mw.Cylinder(TARGETS["a peak"], 10), []
    for threads in 1, 3:
        tailoring.tailored_packing.cache_clear()
        results.append(mw.monte_carlo(filled, 0.5, 1, 40, None, 1, 1, "material", threads))
    assert results[0] == results[1]
    layouts = [mw.draw_cluster(filled, 1, "material", index) for index in range(40)]
    mean = np.mean([layout.t_matrix(0.5, 1, 1)[0, 0] for layout in layouts])
    assert results[0][0] == pytest.approx(mean, rel=1e-9)


@pytest.mark.parametrize("name", ["a peak", "stealthy"])
def test_windows_of_one_box_are_as_good_as_independent(name):
    """The spread of the boxes' means is what independent samples would give."""
    filled = mw.Cylinder(TARGETS[name], 7)
    windows = 16 if name == "a peak" else 4  # of those in a box
    values = mw.sample_t_matrices(filled, 0.3, 1, 16 * windows, 1, 1, "material").modal
    by_box = values.reshape(windows, 16, -1)
    ratio = windows * by_box.mean(axis=0).var(axis=0, ddof=1) / values.var(axis=0, ddof=1)
    assert 0.5 < ratio.mean() < 1.6


def test_a_slab_and_a_profile_take_the_packing_too():
    slab = mw.Slab(bulk(0.1, mw.Stealthy(0.3)), 30)
    exact = mw.sample_slab(slab, 0.2, samples=8, seed=1, order=1, period=100)
    plain = mw.sample_slab(slab, 0.2, samples=8, seed=1, order=1, period=100, packing="window")
    assert exact.diffuse_transmission < 0.4 * plain.diffuse_transmission
    tube = mw.Cylinder(TARGETS["a peak"], 40, mw.DensityProfile([20, 20], [0, 1]))
    assert np.hypot(*mw.draw_cluster(tube, 1, "material").positions.T).min() > 20


@pytest.mark.parametrize(
    ("material", "message"),
    [
        (bulk(0.4, mw.TabulatedCorrelation([2, 3], [1, 1])), r"g\(r\) by up to \d\d %.*negative"),
        (bulk(0.3, lambda r: 1.0 * (r > 5)), r"misses g\(r\) by up to"),
        (bulk(0.74, mw.Stealthy(0.5)), r"nearest has S\(q\) up to"),
    ],
)
def test_what_cannot_be_packed_is_refused_with_how_near_it_came(material, message):
    with pytest.raises(ValueError, match=message):
        mw.draw_cluster(mw.Cylinder(material, 1e3), 1, "material")


def test_the_structure_of_a_dilute_packing_is_that_of_its_hole():
    filled = mw.Cylinder(bulk(0.04, None), 60)
    found = mw.measure_structure(filled, samples=300, seed=1, bins=20, highest_q=2)
    assert np.abs((found.g[1:] - 1) / found.g_stderr[1:]).max() < 3.5
    hole = 1 - 0.16 * j1(2 * found.q) / found.q
    np.testing.assert_allclose(found.target_s, hole, atol=1e-9)
    assert 0.5 < np.sqrt(np.mean(((found.s - hole) / found.s_stderr) ** 2)) < 1.6


def test_a_users_rectangle_of_a_lattice_shows_its_shells_and_its_bragg_peak():
    grid = np.stack(np.meshgrid(np.arange(60), np.arange(30)), axis=-1).reshape(-1, 2)
    found = mw.measure_structure(mw.Cluster(HARD, 3 * grid + [500, -70]), reach=5, highest_q=2.5)
    assert found.number_density == pytest.approx(1 / 9, rel=0.0125)  # the outline is estimated
    in_rings = 2 * np.pi * found.r * (found.r[1] - found.r[0]) * found.number_density * found.g
    neighbours = np.interp([2.8, 3.6, 4.9], found.r, np.cumsum(in_rings))
    np.testing.assert_allclose(neighbours, [0, 4, 8], atol=0.02)
    assert found.q[found.s.argmax()] == pytest.approx(2 * np.pi / 3, abs=0.03)
    assert found.target_g is found.s_stderr is None


@pytest.mark.parametrize(
    ("specimen", "options", "message"),
    [
        (mw.Cluster(HARD, [(0, 0), (3, 0)]), {}, "at least 10"),
        (mw.Cluster(HARD, [(3 * i, 0) for i in range(20)]), {}, "each way"),
        (mw.Cluster(HARD, cases.ring(9)), {"samples": 5}, "one layout"),
        (cases.cylinder(), {"reach": 100}, "reach must lie"),
        (cases.cylinder(), {"highest_q": 0.1}, "shows only q"),
        (cases.cylinder(profile=mw.DensityProfile([0, 9], [0, 1])), {}, "profile"),
        (cases.material(), {}, "must be a C"),
    ],
)
def test_what_has_no_structure_to_measure_is_named(specimen, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        mw.measure_structure(specimen, **options)


def test_without_finufft_a_large_packing_works_or_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "finufft", None)
    stealthy = cases.material(HARD, 0.21, correlation=mw.Stealthy(0.3))
    layout = mw.draw_cluster(mw.Cylinder(stealthy, 130), 1, "material")
    structure = mw.measure_structure(layout)
    assert len(layout) > 3000
    assert structure.s[structure.q < 0.8].max() < 0.01
    monkeypatch.setattr(tailoring, "MOST_DIRECT_WAVES", 1000)
    with pytest.raises(ImportError, match=r"meanwave\[nufft\]"):
        mw.draw_cluster(mw.Cylinder(stealthy, 131), 1, "material")
