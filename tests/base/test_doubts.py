"""Doubts reach the caller whose they are, once."""

import multiprocessing
import threading
import warnings
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest

import cases
import meanwave as mw

GAINING = cases.material(mw.Diagonal(1, [0.1]), 0.01)


def fit_that_calls(visit):
    def build(fraction):
        visit()
        return cases.material(cases.HARD, fraction)

    data = mw.MeasuredDispersion([0.4], phase_speed=[0.98], phase_speed_error=0.02)
    mw.fit(build, data, {"fraction": (0.01, 0.1)}, scan=8, threads=1)


def signal_that_calls(visit):
    source = mw.PlaneWave() * (lambda _: visit() or 1)
    mw.signal(mw.Cluster([], []), source, mw.Pulse.gaussian(1), [0, 0], [0.0], threads=1)


@pytest.mark.parametrize("call", [fit_that_calls, signal_that_calls])
def test_a_call_silences_no_other_thread(call):
    raised = []

    def other_work():  # the tests' settings turn warnings into errors
        try:
            mw.Material(mw.Species(mw.Penetrable(1, cases.WATER), volume_fraction=0.1))
            raised.append(False)
        except mw.ValidityWarning:
            raised.append(True)

    def visit():
        other = threading.Thread(target=other_work)
        other.start()
        other.join()

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the data cannot tell")
        call(visit)
    assert len(raised) > 8
    assert all(raised)


@pytest.mark.parametrize("processes", [False, True])
def test_a_workers_doubt_is_raised_once_at_the_callers_line(processes):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        where = {"executor": pool} if processes else {"threads": 2}
        with pytest.warns(mw.ValidityWarning, match="gains energy") as caught:
            mw.monte_carlo(mw.Cylinder(GAINING, 9), np.linspace(0.2, 0.4, 5), 0, 3, **where)
    assert [warning.filename for warning in caught] == [__file__]
