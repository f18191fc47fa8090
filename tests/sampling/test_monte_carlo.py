import numpy as np
import pytest
from scipy.special import hankel1

import cases
import meanwave as mw
from cases import HARD, SOFT, cylinder

SMALL = cylinder(SOFT, 0.08, 8)


def test_samples_are_the_plain_mean_of_exact_solutions():
    filled = mw.Cylinder(cases.mixture(), 8)
    clusters = [mw.draw_cluster(filled, 5, index=index) for index in range(30)]
    matrices = np.array([cluster.t_matrix(0.7, 2, 3).values for cluster in clusters])
    diagonals = np.diagonal(matrices, axis1=1, axis2=2)
    result = mw.monte_carlo(filled, 0.7, 2, samples=30, seed=5, order=3)
    np.testing.assert_allclose(result.values, diagonals.mean(axis=0), rtol=1e-11)
    np.testing.assert_allclose(
        result.stderr, diagonals.std(axis=0, ddof=1) / np.sqrt(30), rtol=1e-10
    )
    np.testing.assert_allclose(
        result.stderr_of_imag, diagonals.imag.std(axis=0, ddof=1) / np.sqrt(30), rtol=1e-9
    )

    singles = mw.sample_t_matrices(filled, 0.7, 2, 30, seed=5, order=3)
    np.testing.assert_allclose(singles.values, matrices, atol=1e-13)
    at_rim = clusters[7].field(mw.CylindricalWave(-1), 0.7, (8, 0), 3, scattered=True)
    assert singles.naive[7, 1] == pytest.approx(at_rim / hankel1(-1, 5.6))

    points = cases.ring(5)
    fields = np.array([cluster.field(mw.PlaneWave(), 0.7, points, 3) for cluster in clusters])
    sampled = mw.sample_field(filled, mw.PlaneWave(), 0.7, points, 30, seed=5, order=3, threads=3)
    np.testing.assert_allclose(sampled.mean, fields.mean(axis=0), atol=1e-12)
    np.testing.assert_allclose(sampled.incoherent_intensity, fields.var(axis=0, ddof=1), atol=1e-12)


def test_off_diagonal_means_vanish_and_the_naive_estimator_is_noisier():
    singles = mw.sample_t_matrices(SMALL, 0.6, 3, 3000, seed=1, order=2)
    off_diagonal = ~np.eye(7, dtype=bool)
    assert np.max(np.abs(singles.mean / singles.stderr)[off_diagonal]) < 3.5
    gaps = singles.naive - singles.modal
    assert np.all(np.abs(gaps.mean(axis=0)) < 3.5 * gaps.std(axis=0) / np.sqrt(3000))
    assert np.all(singles.naive.std(axis=0) > singles.modal.std(axis=0))


@pytest.mark.parametrize("goal", [{"samples": 3000}, {"rtol": 0.004}])
def test_one_seed_gives_one_result_at_any_thread_count(goal):
    first, *others = (
        mw.monte_carlo(SMALL, [0.3, 0.9], 2, seed=3, threads=n, **goal) for n in (1, 2, 5)
    )
    assert others == [first, first]
    assert mw.monte_carlo(SMALL, 0.9, 2, seed=3, **goal)[1] == first[1][1]
    assert mw.monte_carlo(SMALL, 0.9, 2, seed=4, **goal)[1] != first[1][1]


def test_a_run_without_a_seed_records_one():
    result = mw.monte_carlo(SMALL, 0.5, 1, samples=20)
    assert mw.monte_carlo(SMALL, 0.5, 1, samples=20, seed=result.seed) == result


def test_si_units_give_the_same_samples():
    si = cylinder(mw.Soft(1e-6), 0.08, 8e-6, host=mw.Fluid(1000, 1500))
    for goal, tolerance in ({"samples": 200}, 1e-11), ({"rtol": 0.02}, 1e-4):
        ours, truth = (
            mw.monte_carlo(si, 0.75e9, 2, seed=1, **goal),
            mw.monte_carlo(SMALL, 0.5, 2, seed=1, **goal),
        )
        np.testing.assert_allclose(ours.values, truth.values, rtol=tolerance)


@pytest.mark.parametrize("goal", [{"samples": 10}, {"rtol": 0.01}])
@pytest.mark.parametrize(
    "empty",
    [cylinder(HARD, 0.0), cylinder(mw.Penetrable(1, mw.Fluid())), mw.Cylinder(mw.Material([]), 20)],
)
def test_nothing_scatters_nothing(empty, goal):
    result = mw.monte_carlo(empty, 0.5, 2, **goal)
    assert not result.values.any()
    assert not result.stderr.any()


@pytest.mark.parametrize("goal", [{"samples": 40000}, {"rtol": 0.01}])
def test_configurations_without_particles_count(goal):
    sparse = cylinder(HARD, 0.002, 5)
    result = mw.monte_carlo(sparse, 0.5, 1, seed=1, **goal)
    truth = mw.effective_t_matrix(sparse, 0.5, 1, "pairs").values
    assert np.all(np.abs(result.values - truth) < 4 * result.stderr + 1e-3 * np.abs(truth))


@pytest.mark.parametrize(
    ("filled", "packing", "omega"),
    [
        (cylinder(HARD, 0.1, 8), "window", 0.1),
        (cylinder(HARD, 0.1, 8), "paper", 0.7),
        (cylinder(HARD, 0.1, 8), "confined", 1e-4),
        (
            cylinder(SOFT, 0.1, 8, mw.DensityProfile([2, 6], [0, 1.5]), host=mw.Fluid(1, 1 - 0.1j)),
            "window",
            0.7,
        ),
        (mw.Cylinder(cases.mixture(), 6), "equilibrium", 1.0),
    ],
)
def test_a_tolerance_is_met_without_bias(filled, packing, omega):
    fast = mw.monte_carlo(filled, omega, 2, rtol=0.003, seed=1, order=4, packing=packing)
    plain = mw.monte_carlo(filled, omega, 2, samples=30000, seed=2, order=4, packing=packing)
    assert np.all(fast.stderr <= 0.003 * np.abs(fast.values))
    assert np.all(np.abs(fast.values - plain.values) < 3.3 * np.hypot(fast.stderr, plain.stderr))


@pytest.mark.parametrize("particle", [HARD, SOFT, mw.Resonator(1, 0.5, 5)])
def test_intervals_hold_the_long_run_mean(particle):
    filled = cylinder(particle, 0.08, 8)
    truth = mw.monte_carlo(filled, 0.5, 2, rtol=0.001, seed=10**6, order=4).values[2:]
    held = []
    for seed in range(200):
        low, high = mw.monte_carlo(
            filled, 0.5, 2, rtol=0.02, seed=seed, order=4, threads=1
        ).interval()
        held += [
            (part(low[2:]) < part(truth)) & (part(truth) < part(high[2:]))
            for part in (np.real, np.imag)
        ]
    assert 0.92 <= np.mean(held) <= 0.98


def test_the_chosen_order_is_reported_with_its_error():
    filled = cylinder(HARD, 0.15, 6)
    result = mw.monte_carlo(filled, 0.5, 2, rtol=0.003, seed=1)
    at_order, converged = (
        mw.monte_carlo(filled, 0.5, 2, 1500, seed=2, order=n) for n in (result.order, 24)
    )
    allowed = 0.003 * np.abs(result.values)
    assert np.all(np.abs(at_order.values - converged.values) < 0.3 * allowed)
    assert np.all((result.truncation_error > 0) & (result.truncation_error < 0.4 * allowed))


def test_the_cap_warns_and_atol_releases_small_modes():
    with pytest.warns(mw.AccuracyWarning, match="cap of 5000"):
        capped = mw.monte_carlo(SMALL, 0.5, 2, samples=5000, rtol=1e-4, seed=1, order=2)
    assert (capped.samples, capped.converged) == (5000, False)
    released = mw.monte_carlo(SMALL, 0.5, 8, rtol=1e-4, atol=0.01, seed=1)
    assert released.converged
    assert 0.005 < released.stderr.max() <= 0.01


def test_a_cap_below_the_first_round_is_kept():
    with pytest.warns(mw.AccuracyWarning, match="cap of 20"):
        capped = mw.monte_carlo(SMALL, 0.5, 2, samples=20, rtol=1e-3, seed=1, order=4)
    assert capped.samples <= 20
    assert np.isfinite(capped.stderr).all()


def test_a_sampled_t_matrix_gives_the_field_outside():
    result, source, points = (
        mw.monte_carlo(SMALL, 0.5, samples=300, seed=1, order=3),
        mw.PlaneWave(),
        cases.ring(12),
    )
    direct = mw.sample_field(SMALL, source, 0.5, points, 300, seed=1, order=3)
    assert np.all(np.abs(result.field(source, points) - direct.mean) < 3.5 * direct.stderr)
    with pytest.raises(ValueError, match="sample_field"):
        result.field(source, [0, 0])
    with pytest.warns(mw.AccuracyWarning, match="only 1 were sampled"):
        mw.monte_carlo(SMALL, 0.5, 1, samples=10).extinction_width()


def test_compare_gives_the_theory_the_delivered_density():
    comparison = mw.compare(cylinder(), [0.3, 0.6], 1, samples=50, seed=1, packing="paper")
    theory, sampled = comparison["effective-wave"], comparison.sampled
    assert theory.cylinder.mean_count == pytest.approx(19.79, rel=2e-3)
    assert comparison.errors["effective-wave"][1] == pytest.approx(
        np.mean(np.abs(theory[1] / sampled[1] - 1))
    )
