"""What the hierarchical solver stores, and what it forecasts."""

import sys

import numpy as np
import pytest

import meanwave as mw
from cases import relative_error
from memory_forecast import forecast_megabytes
from specimens import strip_of_rods

OMEGA = 2 * np.pi


def test_factors_in_single_precision_keep_the_tolerance_in_less_memory():
    rods, points = strip_of_rods(500), np.linspace((-2, -15), (12, 15), 40)
    truth = rods.field(mw.PlaneWave(), OMEGA, points, 3, solver="dense")
    sizes = []
    for tolerance in 1e-3, 1e-5:
        solved = rods.solve(OMEGA, 3, solver="hierarchical", tolerance=tolerance)
        assert relative_error(solved.field(mw.PlaneWave(), points), truth) < tolerance
        sizes.append(solved.nbytes)
    assert sizes[0] < 0.7 * sizes[1]


@pytest.mark.skipif(sys.platform != "linux", reason="it limits the address space")
def test_a_strip_is_forecast_by_what_its_factors_hold():
    rods = strip_of_rods(6000)
    held = rods.solve(OMEGA, 4, tolerance=1e-3).nbytes / 1e6
    work = f"given.solve({OMEGA}, 4, tolerance=1e-3, threads=1)"
    assert held < forecast_megabytes(rods, work, room=held) < 2 * held
    assert np.isnan(forecast_megabytes(rods, work, room=3 * held))  # it is not refused
