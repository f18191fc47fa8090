"""Sampling on the hierarchical solver."""

import json

import numpy as np
import pytest
from scipy.special import hankel1

import cases
import meanwave as mw

DENSE = cases.cylinder(cases.HARD, 0.35, 14)


def test_single_samples_are_those_of_the_dense_solver():
    large, points = cases.cylinder(cases.LOSSY, 0.2, 48), cases.ring(20)
    clusters = [mw.draw_cluster(large, 5, index=index) for index in range(2)]
    dense = {"order": 3, "solver": "dense"}
    matrices = np.array([cluster.t_matrix(0.5, 1, **dense).values for cluster in clusters])
    singles = mw.sample_t_matrices(large, 0.5, 1, 2, seed=5, order=3)
    assert 1e-13 < cases.relative_error(singles.values, matrices) < 3e-9
    np.testing.assert_allclose(
        mw.monte_carlo(large, 0.5, 1, 2, seed=5, order=3).values, singles.modal.mean(0), 1e-8
    )
    at_rim = clusters[1].field(mw.CylindricalWave(-1), 0.5, (48, 0), scattered=True, **dense)
    assert singles.naive[1, 0] == pytest.approx(at_rim / hankel1(-1, 24), 1e-7)
    fields = [cluster.field(mw.PlaneWave(), 0.5, points, **dense) for cluster in clusters]
    sampled = mw.sample_field(large, mw.PlaneWave(), 0.5, points, 2, seed=5, order=3)
    np.testing.assert_allclose(sampled.mean, np.mean(fields, axis=0), atol=1e-8)


def test_orders_by_neighbour_keep_near_the_reported_truncation_error():
    """So short a run measures it on three samples, which gives only its size."""
    chosen = mw.monte_carlo(DENSE, 0.5, 2, samples=8, seed=1)
    converged = mw.monte_carlo(DENSE, 0.5, 2, samples=8, seed=1, order=40)
    assert np.all(np.abs(chosen.values - converged.values) < 3 * chosen.truncation_error)
    assert np.all(chosen.truncation_error < 0.3 * chosen.stderr)


@pytest.mark.slow
def test_loose_levels_leave_no_bias_and_resume_alike(tmp_path):
    large, options = cases.cylinder(cases.HARD, 0.3, 22), {"omega": 0.5, "modes": 1, "order": 8}
    fast = mw.monte_carlo(large, rtol=0.03, seed=1, checkpoint=tmp_path / "run.json", **options)
    levels = json.loads((tmp_path / "run.json").read_text())["content"]["runs"][0]["state"][0]
    assert 0 < levels[-1][6] < 1e-4
    plain = mw.monte_carlo(large, samples=40, seed=2, **options)
    assert np.all(np.abs(fast.values - plain.values) < 3 * np.hypot(fast.stderr, plain.stderr))
    assert mw.monte_carlo(large, rtol=0.03, checkpoint=tmp_path / "run.json", **options) == fast
