"""What a run to a tolerance does to be quick: event chains, and cheaper coarse levels."""

import json
from functools import partial

import numpy as np
import pytest
from scipy.spatial import KDTree

import cases
import meanwave as mw
from event_chains import packing_at, statistics
from meanwave._sampling.packed_state import unpacked
from stopping import Stopping

DENSE = mw.Cylinder(mw.Material(mw.Species(cases.HARD, volume_fraction=0.38)), 6.0)
OPTIONS = {"omega": 0.3, "modes": 1, "order": 1, "seed": 1, "packing": "equilibrium"}


def states_in(path):
    return [run["state"] for run in json.loads(path.read_text())["content"]["runs"]]


@pytest.mark.parametrize("fraction", [0.42, 0.55])
def test_event_chains_give_the_fluid_that_sweeps_give(fraction):
    sweeps = packing_at(fraction)
    chains = sweeps.quickest()
    centres = chains.draw(1, 0).positions
    assert not np.array_equal(centres, sweeps.draw(1, 0).positions)
    assert not KDTree(centres).query_pairs(2.0)
    (ours, our_errors), (theirs, their_errors) = statistics(chains, 120), statistics(sweeps, 120)
    assert np.all(np.abs(ours - theirs) < 3.5 * np.hypot(our_errors, their_errors))


def test_a_run_to_a_tolerance_agrees_with_a_plain_one(tmp_path):
    quick = mw.monte_carlo(DENSE, **OPTIONS, rtol=0.005, checkpoint=tmp_path / "quick.json")
    plain = mw.monte_carlo(DENSE, **OPTIONS, samples=1500, checkpoint=tmp_path / "plain.json")
    assert np.all(np.abs(quick.values - plain.values) < 3 * np.hypot(quick.stderr, plain.stderr))
    for name, is_quick in ("quick", True), ("plain", False):
        assert states_in(tmp_path / f"{name}.json")[0]["strata"]["has_quick_draws"] is is_quick


def test_a_stopped_run_goes_on_with_its_chains(tmp_path):
    with pytest.raises(KeyboardInterrupt):
        mw.monte_carlo(
            DENSE, **OPTIONS, rtol=0.01, executor=Stopping(after=3), checkpoint=tmp_path / "a.json"
        )
    resumed = mw.monte_carlo(DENSE, **OPTIONS, rtol=0.01, threads=2, checkpoint=tmp_path / "a.json")
    assert resumed == mw.monte_carlo(DENSE, **OPTIONS, rtol=0.01, threads=1)


def test_close_pairs_get_a_level_of_their_own_and_the_mean_stays(tmp_path):
    cylinder = cases.cylinder(mw.Penetrable(1.0, mw.Fluid(0.01, 1.0)), 0.05, 20)
    options = {"omega": 0.4, "modes": 4, "seed": 1, "packing": "paper"}
    quick = mw.monte_carlo(
        cylinder, **options, order=10, rtol=0.002, checkpoint=tmp_path / "a.json"
    )
    levels = states_in(tmp_path / "a.json")[0]["levels"]
    assert any(level["order"] == 10 and level["tolerance"] > 0 for level in levels[:-1])
    assert levels[-1]["tolerance"] == 0
    # The last level holds what the close pairs' own level misses of the whole order.
    plain = mw.monte_carlo(cylinder, **options, order=10, samples=400)
    assert np.all(np.abs(quick.values - plain.values) < 3 * plain.stderr)
    missed = unpacked(levels[-1])["moments"]["mean"]
    assert np.all(np.abs(missed) < quick.stderr[4:])


@pytest.mark.parametrize(("particle", "is_real"), [(cases.HARD, True), (cases.LOSSY, False)])
def test_lossless_coarse_levels_are_real_and_agree_with_a_plain_run(particle, is_real, tmp_path):
    cylinder, path = cases.cylinder(particle, 0.15, 14), tmp_path / "run.json"
    solve = partial(mw.monte_carlo, cylinder, 0.2, 2, order=4, seed=1)
    quick, plain = solve(rtol=0.002, checkpoint=path), solve(samples=4000)
    assert any(level["standing_modes"] for level in states_in(path)[0]["levels"]) is is_real
    assert np.all(np.abs(quick.values - plain.values) < 3 * np.hypot(quick.stderr, plain.stderr))
