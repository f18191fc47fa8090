"""Error bars where a few samples hold most of the variance."""

from functools import partial

import numpy as np
import pytest

import cases
import meanwave as mw
from error_bars import RARE_CASES, coverage, with_rare_soft


@pytest.mark.parametrize("name", RARE_CASES)
@pytest.mark.slow
def test_intervals_hold_the_long_run_mean(name):
    """At a reduced size: benchmarks/error_bars.py takes 250 seeds."""
    assert 0.92 <= coverage(RARE_CASES[name], seeds=100).mean() <= 0.98


@pytest.mark.parametrize("packing", ["window", "equilibrium"])
def test_strata_give_the_plain_mean(packing):
    species = [
        mw.Species(cases.HARD, volume_fraction=0.1),
        mw.Species(cases.SOFT, number_density=0.001),
        mw.Species(mw.Resonator(0.5, 0.1, 3), number_density=0.0003),
    ]
    solve = partial(
        mw.monte_carlo, mw.Cylinder(mw.Material(species), 6), 0.1, 1, order=1, packing=packing
    )
    plain, stratified = solve(samples=30_000, seed=1), solve(rtol=0.02, seed=2)
    assert np.all(
        np.abs(plain.values - stratified.values) < 3 * np.hypot(plain.stderr, stratified.stderr)
    )
    assert solve(rtol=0.02, seed=2, threads=1) == stratified


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (partial(mw.monte_carlo, omega=0.05, modes=0), "mean count of only 0.01.*need 7.. samples"),
        (partial(mw.sample_t_matrices, omega=0.05, modes=0), "species 1"),
        (partial(mw.sample_field, source=mw.PlaneWave(), omega=0.05, points=[30, 0]), "species 1"),
        (partial(mw.monte_carlo, omega=0.05, modes=0, packing="confined"), "rounds to none"),
    ],
)
def test_too_few_plain_samples_warn(call, message):
    with pytest.warns(mw.AccuracyWarning, match=message):
        call(with_rare_soft(0.01), samples=100, order=1)


def test_an_ordinary_spread_of_sizes_does_not_warn():
    sizes = mw.log_normal(cases.HARD, 0.3, volume_fraction=0.05)
    assert mw.monte_carlo(
        mw.Cylinder(mw.Material(sizes), 20), 0.1, 0, samples=30, order=1
    ).converged
