import dataclasses
from functools import partial

import numpy as np
import pytest

import cases
import meanwave as mw
from cases import HARD, SOFT, cylinder
from release.program_f158d79 import INPUTS

SMALL = cylinder(SOFT, 0.08, 8)


def run(seed, filled=SMALL, **options):
    return mw.monte_carlo(filled, 0.5, 1, seed=seed, **{"order": 2, "threads": 1, **options})


def ring(distance, kinds, filled, rng):
    return cases.ring(distance + rng.uniform(0, 0.5), 2), kinds


def test_merged_plain_runs_are_the_pooled_samples():
    settings = [(1, 30), (2, 70), (3, 1)]
    merged = mw.merge(run(seed, samples=count) for seed, count in settings)
    pooled = np.vstack(
        [mw.sample_t_matrices(SMALL, 0.5, 1, count, seed, 2).modal for seed, count in settings]
    )
    np.testing.assert_allclose(merged.values, pooled.mean(axis=0))
    np.testing.assert_allclose(merged.stderr, pooled.std(axis=0, ddof=1) / np.sqrt(101))
    assert (merged.samples, merged.seeds) == (101, (1, 2, 3))


@pytest.mark.slow
def test_a_thousand_merged_runs_hold_the_long_run_mean():
    solve = partial(mw.monte_carlo, cylinder(HARD, 0.05, 10), 0.1, 2, order=2, threads=1)
    truth, runs = solve(rtol=6e-5, seed=10**6), [solve(rtol=0.01, seed=s) for s in range(1000)]
    merged = mw.merge(runs)
    assert np.all(np.abs(merged.values - truth.values) < 3 * np.hypot(merged.stderr, truth.stderr))
    spread = np.std([result.values for result in runs], axis=0)
    np.testing.assert_allclose(merged.stderr, spread / np.sqrt(1000), rtol=0.1)
    nested = mw.merge(mw.merge(runs[:990]), runs[990:])
    np.testing.assert_allclose(nested.values, merged.values, rtol=1e-12)


@pytest.mark.parametrize(
    "other", [{"atol": 0.004}, {"atol": 0.02}, {"rtol": 0.03}, {"samples": 40}, {"samples": 9000}]
)
def test_runs_to_different_goals_merge_to_about_the_better_one(other):
    runs = run(1, rtol=0.01), run(2, **other)
    merged = mw.merge(runs)
    assert merged.converged
    assert np.all(merged.stderr < 1.1 * np.minimum(runs[0].stderr, runs[1].stderr))


def test_a_truncation_error_that_outlasts_the_noise_warns():
    runs = [run(seed, cylinder(HARD, 0.1, 6), order=None, rtol=0.05) for seed in range(150)]
    with pytest.warns(mw.AccuracyWarning, match="truncation error exceeds"):
        mw.merge(runs)


def test_what_is_not_independent_or_not_one_problem_is_refused():
    first, second = run(1, rtol=0.05), run(2, rtol=0.05)
    with pytest.raises(ValueError, match="same seed"):
        mw.merge(mw.merge(first, second), first)
    with pytest.raises(ValueError, match=r"cylinder\.radius is 8"):
        mw.merge(first, run(2, cylinder(SOFT, 0.08, 9), rtol=0.05))
    imported = mw.read_julia_results(INPUTS / "MC.csv")
    both = mw.merge(imported, dataclasses.replace(imported, values=1.01 * imported.values))
    for twice in (imported, imported), (both, imported):
        with pytest.raises(ValueError, match="given twice"):
            mw.merge(twice)


@pytest.mark.parametrize("other", [partial(ring, 4, [0, 1]), partial(ring, 3, [1, 1])])
def test_packing_functions_are_known_by_what_they_draw(other, tmp_path):
    solve = partial(run, filled=mw.Cylinder(cases.mixture(), 8), samples=5)
    first = solve(1, packing=partial(ring, 3, [0, 1]), checkpoint=tmp_path / "run.json")
    assert mw.merge(first, solve(2, packing=partial(ring, 3, [0, 1]))).samples == 10
    with pytest.raises(ValueError, match="draw differently"):
        mw.merge(first, solve(2, packing=other))
    with pytest.raises(ValueError, match="different problem: packing"):
        solve(1, packing=other, checkpoint=tmp_path / "run.json")
