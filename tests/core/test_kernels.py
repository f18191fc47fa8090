"""The vectorised assembly and factorisation, at every SIMD level."""

import os
import subprocess
import sys
from functools import partial

import numpy as np
import pytest
from scipy.special import hankel1

import cases
import independent
import meanwave as mw
from cases import relative_error
from meanwave import _core
from meanwave._cluster.placed import core_cluster


def dense_solution(cluster, omega, modes, order, **options):
    dense = _core.ClusterOptions(order=order, solver=_core.Solver.dense, tolerance=1e-9, **options)
    return core_cluster(cluster, omega).t_matrix(dense, modes=modes)


def scattered_layout(count, host=1.0):
    rng = np.random.default_rng(count)
    sites = np.array([(i, j) for i in range(-6, 6) for j in range(-6, 6)]) * 2.6
    positions = rng.permutation(sites)[:count] + rng.uniform(-0.25, 0.25, (count, 2))
    kinds = [cases.HARD, mw.Soft(0.3), cases.LOSSY]
    return mw.Cluster([kinds[i % 3] for i in range(count)], positions, mw.Fluid(1, host))


@pytest.mark.usefixtures("simd_level")
@pytest.mark.parametrize(
    ("count", "order", "modes"),
    [
        (1, 0, 0),
        (1, 3, 2),
        (2, 1, 9),
        (3, 2, 0),
        (7, 0, 4),
        (8, 1, 3),
        (9, 4, 17),
        (17, 6, 4),
        (43, 2, 110),
    ],
)
@pytest.mark.parametrize("speed", [1.0, 1 - 0.05j])
def test_every_shape_against_scipy(count, order, modes, speed):
    cluster = scattered_layout(count, speed)
    truth = independent.cluster_t_matrix(cluster, 0.7, modes, order)
    assert relative_error(cluster.t_matrix(0.7, modes, order).values, truth) < 1e-11


@pytest.mark.usefixtures("simd_level")
def test_many_tiles_equal_the_pivoted_solve_at_any_thread_count():
    solve = partial(dense_solution, scattered_layout(131), 0.9, 4, 3)
    pivoted, one = solve(threads=1, always_pivot=True), solve(threads=1)
    assert (pivoted.pivoted, one.pivoted) == (True, False)
    assert relative_error(one.values, pivoted.values) < 1e-11
    for threads in (2, 5):
        np.testing.assert_array_equal(solve(threads=threads).values, one.values)


@pytest.mark.usefixtures("simd_level")
@pytest.mark.filterwarnings("ignore::meanwave.ValidityWarning")
def test_a_vanishing_pivot_falls_back_to_pivoting():
    """With T = 1/H₀(kd), the first two monopoles alone are singular."""
    particle = mw.Diagonal(0.5, [1 / hankel1(0, 2.0)])
    cluster = mw.Cluster(particle, [(0, 0), (2, 0), (0.5, 3), (-2, 1)])
    solution = dense_solution(cluster, 1.0, 2, 0, threads=1)
    assert solution.pivoted
    assert relative_error(solution.values, independent.cluster_t_matrix(cluster, 1.0, 2, 0)) < 1e-12


def test_levels_agree_on_sampling_fields_and_radial_models(simd_level):
    def results():
        cylinder = cases.cylinder(cases.SOFT, 0.1, 8)
        return (
            mw.monte_carlo(cylinder, 0.6, 2, rtol=0.03, seed=1).values,
            mw.draw_cluster(cylinder, 1).field(mw.PlaneWave(), 0.6, cases.ring(5, 37), 5),
            mw.effective_t_matrix(cylinder, 0.6, 2, "pairs", 2).values,
        )

    here = results()
    mw.set_simd_level("baseline")
    for ours, baseline, tolerance in zip(here, results(), (1e-4, 1e-11, 1e-8), strict=True):
        assert relative_error(ours, baseline) < tolerance


@pytest.mark.parametrize(
    ("level", "expected"), [("baseline", "baseline"), ("sse9", "this processor has")]
)
def test_the_environment_forces_a_level(level, expected):
    command = [sys.executable, "-c", "import meanwave; print(meanwave.simd_level())"]
    done = subprocess.run(
        command, env={**os.environ, "MEANWAVE_SIMD": level}, capture_output=True, text=True
    )
    assert expected in done.stdout + done.stderr
