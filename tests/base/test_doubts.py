"""Doubts reach the caller whose they are: the largest of each kind, with remedies that work."""

import multiprocessing
import pickle
import threading
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import cases
import meanwave as mw
from meanwave._base.notices import largest_doubts, warn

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


def doubts_of(call, *arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        call(*arguments, **options)
    found = {each.message.kind: each.message for each in caught}
    assert len(found) == len(caught)
    return found


def names(raised):
    return [remedy.name for remedy in raised.remedies if remedy.action != "advice"]


@pytest.mark.parametrize("omega", [[0.1, 0.4, 0.2], [0.4, 0.2, 0.1], [0.1, 0.2, 0.4]])
@pytest.mark.parametrize("where", ["inline", "threads", "executor"])
def test_the_largest_doubt_of_a_kind_survives_in_any_order(omega, where):
    material = cases.material(mw.Diagonal(1, lambda w: [w]), 0.001)
    with ThreadPoolExecutor(2) as pool:
        how = {"executor": pool} if where == "executor" else {"threads": 1 + (where == "threads")}
        doubt = doubts_of(mw.wavenumber, material, omega, **how)["gaining-t-matrix"]
    assert doubt.size == pytest.approx(abs(1 + 2 * 0.4))
    assert doubt.omega == (0.1, 0.2, 0.4)


def test_the_largest_survives_the_calls_within_a_call():
    cylinder = mw.Cylinder(cases.material(mw.Diagonal(1, lambda w: [w]), 0.02), 9)
    found = doubts_of(mw.compare, cylinder, [0.1, 0.3], 0, 3, seed=1, models="effective-wave")
    assert found["gaining-t-matrix"].size == pytest.approx(1.6)


def test_kinds_that_read_alike_stay_apart():
    def build(a, b):
        return cases.material(cases.HARD, 0.05)

    data = mw.MeasuredDispersion([0.3, 0.4, 0.5], phase_speed=[0.98] * 3, phase_speed_error=0.02)
    with pytest.warns(mw.ValidityWarning) as caught:
        fit = mw.fit(build, data, {"a": (0, 1), "b": (0, 1)}, scan=8, threads=1)
    said = [str(each.message) for each in caught]
    assert sum(text.startswith("the data cannot tell") for text in said) == 2
    assert set(fit.doubts) <= set(said)


def test_warnings_and_errors_pickle_with_their_values():
    doubt = doubts_of(mw.wavenumber, cases.material(cases.HARD, 0.4), 0.5)["unrealisable"]
    with pytest.raises(mw.TooLargeError) as large:
        mw.sample_t_matrices(mw.Cylinder(cases.material(cases.HARD, 0.05), 9), 0.5, 2000, 10**8)
    with pytest.raises(ValueError, match="covered fraction") as dense:
        mw.draw_cluster(mw.Cylinder(cases.material(cases.HARD, 0.6), 30), 1, "window")
    assert (large.value.kind, names(large.value)) == ("memory", ["samples", "modes"])
    assert large.value.size > 1e12
    assert (type(dense.value), names(dense.value)) == (ValueError, ["packing"])
    for raised in doubt, large.value, dense.value:
        copy = pickle.loads(pickle.dumps(raised))
        assert (type(copy), str(copy)) == (type(raised), str(raised))
        assert (copy.kind, copy.size, copy.remedies) == (raised.kind, raised.size, raised.remedies)


def test_compare_does_not_advise_the_sampling_that_it_does():
    cylinder = mw.Cylinder(cases.material(cases.HARD, 0.45, correlation=mw.PercusYevick()), 5)
    alone = doubts_of(mw.effective_t_matrix, cylinder, 1, 0, "auto")
    assert any("monte_carlo" in str(doubt) for doubt in alone.values())
    both = doubts_of(mw.compare, cylinder, 1, 0, 3, seed=1, packing="material", models="auto")
    assert alone.keys() & both.keys()
    assert not any("monte_carlo" in str(doubt) for doubt in both.values())


def test_a_box_is_advised_only_where_there_is_one():
    far = mw.TabulatedCorrelation([2, 3, 4000], [1.001, 1.0001, 1])
    material = cases.material(cases.HARD, 0.05, correlation=far)
    advised = {}
    for call, options in (mw.wavenumbers, {"count": 1}), (mw.dispersion, {}):
        with pytest.raises(mw.ConvergenceError, match="cannot rule out") as caught:
            doubts_of(call, material, [1.1], order=0, **options)
        advised[call] = "box" in str(caught.value)
    assert advised == {mw.wavenumbers: True, mw.dispersion: False}


def glass_in_resin(fraction):
    glass = mw.Elastic(8e-6, mw.Solid(2560, 5667, 3470))
    material = cases.material(glass, fraction, host=mw.Solid(1260, 2750, 1250))
    return mw.Slab(material, 1e-3, cases.WATER)


def test_a_solid_plate_is_advised_nothing_that_cannot_give_its_transmission():
    omega = mw.hz([2e7])
    found = doubts_of(mw.slab_response, glass_in_resin(0.24), omega)
    assert {name for doubt in found.values() for name in names(doubt)} == {"model"}

    with pytest.warns(mw.ValidityWarning):
        measured = mw.slab_response(glass_in_resin(0.24), omega).transmission
    data = mw.MeasuredTransmission(omega, transmission=measured, transmission_error=1e-4)
    found = doubts_of(mw.fit, glass_in_resin, data, {"fraction": (0.235, 0.245)}, scan=8)
    assert "exact" not in str(found["model-error"])


def test_a_pulse_meets_a_slabs_doubt_between_its_peak_and_the_ends_of_its_band():
    resonators = mw.Species(mw.Resonator(1, 0.56, 15), volume_fraction=0.06)
    slab, pulse = mw.Slab(mw.Material(resonators), 10), mw.Pulse.gaussian(0.5, 0.5)
    found = doubts_of(mw.signal, slab, mw.PlaneWave(), pulse, (30, 0), np.linspace(0, 200, 30))
    assert np.all(np.abs(np.array(found["slab-estimate"].omega) - 0.56) < 0.05)


def test_a_doubt_that_is_an_error_does_not_hide_the_real_one():
    def failing():
        with largest_doubts():
            warn("rough", mw.AccuracyWarning, kind="rough", size=1)
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError) as raised:
        failing()
    assert raised.value.__notes__ == ["rough"]
