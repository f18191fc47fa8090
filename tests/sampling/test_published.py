"""Against the Monte Carlo results of Napal, Piva and Gower."""

import numpy as np
import pytest

import cases
import meanwave as mw
from published import ORDERS


@pytest.mark.parametrize("name", cases.PUBLISHED_COUNTS)
@pytest.mark.slow
def test_monte_carlo_agrees_within_the_error_bars(name):
    """At every fifth frequency: benchmarks/published.py takes them all."""
    theirs, some = cases.published(name), slice(None, None, 5)
    options = {"rtol": 0.01, "seed": 1, "order": ORDERS.get(name), "packing": "paper"}
    ours = mw.monte_carlo(theirs.cylinder, theirs.omega[some], 4, **options)
    gaps = np.abs(ours.values - theirs.values[some])
    scores = (gaps / np.hypot(ours.stderr, theirs.stderr[some]))[:, 4:]
    assert np.sqrt(np.mean(scores**2)) < 1.3
    assert scores.max() < 4


@pytest.mark.filterwarnings("ignore::meanwave.ValidityWarning")
@pytest.mark.parametrize(
    ("name", "limit"), [("hard-20", 0.03), ("soft-20", 0.07), ("hard-05", 0.019), ("soft-05", 0.05)]
)
def test_auto_is_close_to_the_published_means(name, limit):
    theirs = cases.published(name)
    particle = theirs.cylinder.material.species[0].particle
    species = mw.Species(particle, number_density=cases.PUBLISHED_COUNTS[name] / (np.pi * 19**2))
    ours = mw.effective_t_matrix(mw.Cylinder(mw.Material(species), 20), theirs.omega, 4, "auto")
    assert np.mean(np.abs(ours.values / theirs.values - 1)[:, 4:]) < limit
