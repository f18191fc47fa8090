import numpy as np
import pytest
from scipy.spatial.distance import pdist

import cases
import meanwave as mw
from cases import HARD, cylinder
from meanwave._specimens.kinds import filled_of


def draws(filled, count, packing="window"):
    return [mw.draw_cluster(filled, 1, packing, index) for index in range(count)]


@pytest.mark.parametrize(("packing", "fraction"), [("window", 0.25), ("equilibrium", 0.25)])
def test_the_density_is_uniform_up_to_the_rim(packing, fraction):
    filled = cylinder(HARD, fraction, 8)
    radii = np.hypot(*np.vstack([cluster.positions for cluster in draws(filled, 2500, packing)]).T)
    counts, _ = np.histogram((radii / 7) ** 2, 14, (0, 1))
    expected = 2500 * filled.mean_count / 14
    assert counts.sum() == len(radii)
    assert np.abs(counts - expected).max() < 3.5 * np.sqrt(expected)


def test_a_dilute_window_has_poisson_counts():
    counts = [len(cluster) for cluster in draws(cylinder(HARD, 0.002, 40), 3000)]
    assert np.mean(counts) == pytest.approx(3.2, rel=0.03)
    assert np.var(counts) == pytest.approx(3.2, rel=0.08)


@pytest.mark.parametrize(("fraction", "count"), [(0.05, 19.79), (0.1, 39.38), (0.2, 77.87)])
def test_the_papers_packing_delivers_the_papers_counts(fraction, count):
    assert filled_of(cylinder(HARD, fraction)).as_delivered(
        "paper"
    ).given.mean_count == pytest.approx(count, rel=2e-3)


def test_a_confined_packing_has_a_fixed_count():
    assert {len(cluster) for cluster in draws(cylinder(HARD, 0.45, 10), 20, "confined")} == {45}


@pytest.mark.parametrize(
    ("packing", "fractions"),
    [
        ("window", (0.2, 0.1)),
        ("paper", (0.2, 0.1)),
        ("confined", (0.2, 0.1)),
        ("equilibrium", (0.35, 0.15)),
    ],
)
def test_mixtures_keep_their_separation_and_their_shares(packing, fractions):
    clusters = draws(mw.Cylinder(cases.mixture(fractions, separation=1.1), 15), 12, packing)
    for cluster in clusters:
        first, second = np.triu_indices(len(cluster), 1)
        assert np.all(
            pdist(cluster.positions) >= 1.1 * (cluster.radii[first] + cluster.radii[second])
        )
        assert cluster.radius <= 15
    radii = np.concatenate([cluster.radii for cluster in clusters])
    areas = [np.sum(radii[radii == a] ** 2) / (12 * 15**2) for a in (1, 0.4)]
    # The paper's packing loses small particles, which gather at its outer wall.
    np.testing.assert_allclose(areas, fractions, rtol=0.1 if packing == "paper" else 0.06)


def test_a_dense_fluid_has_the_known_pressure():
    """βp/𝔫 = 1 + 2φg at contact. Henderson's equation of state gives (1 + φ²/8)/(1 - φ)²."""
    dense = mw.Cylinder(mw.Material(mw.Species(HARD, number_density=0.65 / np.pi)), 25)
    table = mw.measure_correlation(dense, "equilibrium", 50, 1, reach=2.15, bins=6)
    contact = np.exp(np.polyval(np.polyfit(table.r, np.log(table.g), 1), 2.0))
    assert 1 + 2 * 0.65 * contact == pytest.approx((1 + 0.65**2 / 8) / 0.35**2, rel=0.05)


@pytest.mark.parametrize("radius", [10, 20])
def test_equilibrium_reaches_a_volume_fraction_of_065(radius):
    counts = [len(cluster) for cluster in draws(cylinder(HARD, 0.65, radius), 4, "equilibrium")]
    assert np.mean(counts) == pytest.approx(0.65 * radius**2, rel=0.04)


def test_a_profile_thins_the_packing():
    tube = cylinder(HARD, 0.1, 12, mw.DensityProfile([6, 6], [0, 2]))
    clusters = draws(tube, 400)
    assert np.hypot(*np.vstack([cluster.positions for cluster in clusters]).T).min() >= 6
    assert np.mean([len(cluster) for cluster in clusters]) == pytest.approx(
        tube.mean_count, rel=0.02
    )


def test_a_users_sampler_in_each_form():
    def rotated_pair(filled, rng):
        return 3 * np.outer([1, -1], [np.cos(angle := rng.uniform(0, 7)), np.sin(angle)])

    truth = np.diag(mw.Cluster(HARD, [(3, 0), (-3, 0)]).t_matrix(0.5, 2, 4).values)
    forms = (
        rotated_pair,
        lambda *a: (rotated_pair(*a), [0, 0]),
        lambda *a: mw.Cluster(HARD, rotated_pair(*a)),
    )
    for sampler in forms:
        result = mw.monte_carlo(
            cylinder(radius=6), 0.5, 2, rtol=0.01, order=4, packing=sampler, threads=2
        )
        np.testing.assert_allclose(result.values, truth, rtol=1e-5)


@pytest.mark.parametrize(
    ("drawn", "message"),
    [
        ([(0, 0), (1, 0)], "0 and 1 overlap"),
        ([(5.5, 0)], "outside the cylinder"),
        (([(0, 0)], [3]), "species index"),
    ],
)
def test_a_bad_draw_is_named(drawn, message):
    with pytest.raises(ValueError, match=message):
        mw.monte_carlo(cylinder(radius=6), 0.5, 2, packing=lambda *_: drawn, threads=2)


@pytest.mark.parametrize(
    ("correlation", "name"), [(None, "window"), (mw.PercusYevick(), "equilibrium")]
)
def test_the_materials_own_packing(correlation, name):
    filled = cylinder(HARD, 0.2, 8, correlation=correlation)
    assert mw.draw_cluster(filled, 1, "material") == mw.draw_cluster(filled, 1, name)
    assert mw.monte_carlo(filled, 0.5, 0, 5, order=1, packing="material").packing == name


@pytest.mark.parametrize(
    "call",
    [
        mw.draw_cluster,
        lambda filled: mw.measure_correlation(filled, samples=2),
        lambda filled: mw.monte_carlo(filled, 0.5, 0, 2, order=0),
        lambda filled: mw.compare(filled, 0.5, 0, 2, order=0),
        lambda filled: mw.sample_t_matrices(filled, 0.5, 0, 2, order=0),
        lambda filled: mw.sample_field(filled, mw.PlaneWave(), 0.5, [0, 0], 2, order=0),
    ],
)
def test_a_correlation_that_the_default_packing_ignores_warns_once(call):
    with pytest.warns(mw.ValidityWarning, match="packing='material'") as caught:
        call(cylinder(correlation=mw.PercusYevick()))
    assert len(caught) == 1
