"""A plate's effective waves, interpolated over a pulse's band."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
import pytest

import meanwave as mw
from cases import WATER, relative_error
from meanwave._slab.theory import SlabTheory
from meanwave._slab.wave_curves import BandAccuracy, wave_curve
from pulse_errors import change, searched_everywhere

pytestmark = pytest.mark.filterwarnings("ignore::meanwave.ValidityWarning")

RESIN = mw.Solid(1200, 2700, 1200).with_loss(0.03)
FIBRES = mw.Species(mw.Elastic(8e-6, mw.Solid(2550, 5800, 3450)), volume_fraction=0.2)
COMPOSITE = mw.Material(FIBRES, RESIN)
PLATE = mw.Slab(COMPOSITE, 1e-3, WATER)
CROSS_PLY = mw.Laminate([mw.Ply(COMPOSITE, 3e-4, angle) for angle in (0, 0.7, 0)], WATER)
PULSE, TIMES = mw.Pulse.gaussian(mw.hz(5e6), 0.5, delay=0), np.linspace(0, 4e-6, 200)
BAND = np.linspace(0.02, 0.2, 100)


@pytest.fixture
def curves(monkeypatch):
    """What each search for a curve gave."""
    found = []

    def recorded(*arguments):
        found.append(wave_curve(*arguments))
        return found[-1]

    for module in "_slab.theory", "_laminate.response":
        monkeypatch.setattr(f"meanwave.{module}.wave_curve", recorded)
    return found


def through(target, model="auto", **options):
    return mw.signal(target, mw.PlaneWave(), PULSE, (2e-3, 0), TIMES, model=model, **options)


def over_band(particle, allowed=1e-4):
    plate = mw.Slab(mw.Material([mw.Species(mw.Hard(1.0), volume_fraction=0.05), *particle]), 50)
    accuracy = BandAccuracy(BAND, np.full(len(BAND), allowed), duration=500)
    return SlabTheory(plate, "effective-wave", None, 1e-4).over_band(accuracy)


@pytest.mark.parametrize("target", [PLATE, CROSS_PLY], ids=type)
@pytest.mark.parametrize("model", ["auto", "effective-wave"])
def test_a_pulse_is_the_sum_of_its_frequencies_each_solved_alone(target, model, curves):
    omega = mw.hz(np.arange(0.3e6, 10e6, 8e4))
    passed = mw.slab_response(target, omega, model=model).transmission
    terms = passed * PULSE.spectrum(omega) * np.exp(2e-3j * WATER.wavenumber(omega))
    summed = (np.exp(-1j * np.outer(TIMES, omega)) @ terms).real * mw.hz(8e4) / np.pi
    assert relative_error(through(target, model).values, summed) < 2e-4
    assert curves
    assert all(curves)


def test_a_few_solves_give_a_smooth_band():
    theory = over_band([])
    assert len(theory.curve.misses) <= 12
    for omega in 0.021, 0.1234, 0.199:
        plain = mw.slab_response(theory.slab, omega, [0, 1.2]).transmission
        assert np.abs(theory.solve(np.array([0, 1.2]), omega)["transmission"] - plain).max() < 1e-4


def test_a_resonance_between_the_nodes_is_not_passed_over():
    sharp = mw.Species(mw.Resonator(1.0, 0.1234, 1e7), volume_fraction=1e-4)
    theory = over_band([sharp], allowed=1e-3)
    assert theory.curve is not None
    on, off = mw.slab_response(theory.slab, [0.1234, 0.1235]).transmission
    assert abs(on - off) > 0.01
    assert abs(theory.solve(np.zeros(1), 0.1234)["transmission"].item() - on) < 1e-3


def test_a_kink_in_a_property_is_kept(curves):
    def speed(omega):
        return 5800 - 1500 * min(abs(omega / mw.hz(5e6) - 1.03), 0.1)

    fibres = mw.Species(mw.Elastic(8e-6, mw.Solid(2550, speed, 3450)), volume_fraction=0.2)
    run = partial(through, mw.Slab(mw.Material(fibres, RESIN), 1e-3, WATER), "effective-wave")
    assert relative_error(run().values, searched_everywhere(run).values) < 1e-4
    assert curves[0]  # the nodes miss the kink, and the check of Foldy's k* finds it


def test_any_workers_give_one_waveform(curves):
    alone = through(CROSS_PLY, threads=1).values
    assert np.array_equal(through(CROSS_PLY, threads=4).values, alone)
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert np.array_equal(through(CROSS_PLY, executor=pool).values, alone)
    assert curves
    assert all(curves)


@pytest.mark.parametrize("tolerance", [1e-3, pytest.param(1e-5, marks=pytest.mark.slow)])
def test_random_plates_keep_the_tolerance(tolerance):
    changes = [change(seed, tolerance) for seed in range(100, 110)]
    assert 0 < max(changes) < 1


def test_sh_waves_are_interpolated_too(curves):
    source, buried = mw.PlaneWave(wave="SH"), mw.Slab(COMPOSITE, 1e-3)
    run = partial(mw.signal, buried, source, PULSE, (2e-3, 0), TIMES)
    found = run().values
    assert curves[0]
    assert relative_error(found, searched_everywhere(run).values) < 1e-4
