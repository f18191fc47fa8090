"""Dense cylinders, whose close pairs are solved apart when the order is chosen."""

import json
from functools import partial

import numpy as np
import pytest

import cases
import meanwave as mw

DENSE = cases.cylinder(cases.HARD, 0.25, 16)
FIBRES = [mw.Penetrable(radius, mw.Fluid(0.05, 3)) for radius in (1, 0.7)]
MIXTURE = mw.Cylinder(mw.Material([mw.Species(p, volume_fraction=0.15) for p in FIBRES]), 12)


@pytest.mark.parametrize("cylinder", [DENSE, MIXTURE], ids=["hard", "two sizes of fibre"])
def test_a_low_order_gives_the_mean_of_a_high_one(cylinder):
    """Under so low a cap there is one level, so both runs solve the same layouts."""
    with pytest.warns(mw.AccuracyWarning, match="cap"):
        chosen, high, low = (
            mw.monte_carlo(cylinder, 0.5, 2, 6, rtol=0.02, seed=1, order=order)
            for order in (None, 24, 6)
        )
    assert chosen.order <= 8
    error = cases.relative_error(chosen.values, high.values)
    assert error < min(1e-3, cases.relative_error(low.values, high.values) / 4)


def test_one_seed_gives_one_result_and_a_run_goes_on(tmp_path):
    solve, path = partial(mw.monte_carlo, DENSE, 0.5, 1, seed=1), tmp_path / "run.json"
    rough = solve(rtol=0.05, threads=1, checkpoint=path)
    assert json.loads(path.read_text())["content"]["runs"][0]["state"]["levels"][-1]["has_contacts"]
    assert solve(rtol=0.05, threads=2) == rough == solve(rtol=0.05, checkpoint=path)
    finer = solve(rtol=0.015, checkpoint=path)
    assert finer.converged
    assert np.all(abs(finer.values - rough.values) < 3 * rough.stderr)


@pytest.mark.slow
def test_the_intervals_hold_the_mean_of_plain_high_orders():
    truth, held = mw.monte_carlo(DENSE, 0.5, 2, rtol=0.003, seed=1000, order=20).values[2:], []
    for seed in range(40):
        low, high = (
            end[2:] for end in mw.monte_carlo(DENSE, 0.5, 2, rtol=0.03, seed=seed).interval()
        )
        held += [
            (part(low) < part(truth)) & (part(truth) < part(high)) for part in (np.real, np.imag)
        ]
    assert np.mean(held) > 0.88
