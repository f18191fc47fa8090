"""Pulses in time."""

import csv

import numpy as np
import pytest
from PIL import Image
from scipy import integrate

import cases
import meanwave as mw
from cases import HARD, relative_error, ring
from meanwave._signals import waveform

PULSE = mw.Pulse.gaussian(0.8, 0.6, delay=0)
SMALL = cases.cylinder(HARD, 0.05, 6)
PLATE = mw.Slab(cases.material(HARD, 0.05), 8)
FEW = mw.Cluster([HARD, cases.SOFT, cases.LOSSY], [(0, 0), (3, 2), (1, -3)])
EMPTY = mw.Cluster([], [])


def burst(t):
    return np.sin(0.8 * t) * np.exp(-((0.48 * t) ** 2) / (16 * np.log(2)))


def bump(t):
    return np.exp(-(t**2) / 8)


@pytest.mark.parametrize(
    "empty", [EMPTY, mw.Cylinder(mw.Material([]), 5), mw.Slab(mw.Material([]), 5)], ids=type
)
def test_in_the_empty_host_a_pulse_is_only_delayed(empty):
    times, samples = np.linspace(-30, 400, 300), np.linspace(-16, 16, 65)
    for pulse, shape in (PULSE, burst), (mw.Pulse(samples, bump(samples)), bump):
        result = mw.signal(
            empty, mw.PlaneWave(0.3), pulse, [(-7, 2), (300, 0)], times, tolerance=1e-6
        )
        delays = result.points @ [np.cos(0.3), np.sin(0.3)]
        assert np.abs(np.asarray(result) - shape(times - delays[:, None])).max() < 1e-6
        assert result.omega.min() > 0


def test_a_line_source_leaves_its_wake():
    samples, times = np.linspace(-16, 16, 65), np.array([0, 9, 12, 30, 200])
    result = mw.signal(
        EMPTY, mw.PointSource((0, 0)), mw.Pulse(samples, bump(samples)), (6, 8), times
    )
    truth = [
        integrate.quad(
            lambda s, t=t: bump(t - 10 * np.cosh(s)),
            0,
            5,
            points=[np.arccosh(max(t / 10, 1))],
            limit=200,
        )[0]
        for t in times
    ]
    assert relative_error(result.values, np.divide(truth, 2 * np.pi)) < 2e-4


@pytest.mark.parametrize(
    ("target", "distance"), [(FEW, 2 * 39), (SMALL, 2 * 34), (PLATE, 2 * 40)], ids=type
)
def test_nothing_arrives_before_it_can(target, distance):
    times = np.linspace(-40, 140, 181)
    echo = mw.signal(
        target, mw.PointSource((-40, 0)), PULSE, (-40, 1), times, scattered=True, order=3
    ).values
    assert np.abs(echo[times < distance - 25]).max() < 2e-4 * np.abs(echo).max()
    assert distance - 5 < times[np.abs(echo).argmax()] < distance + 25


def test_a_long_ringing_does_not_wrap_around():
    bell, times = mw.Cluster(mw.Resonator(0.1, 0.8, 500), [(0, 0)]), np.linspace(0, 4000, 4001)
    result = mw.signal(bell, mw.PlaneWave(), PULSE, (80, 0), times, scattered=True)
    assert np.abs(result.values[times < 50]).max() < 1e-3 * np.abs(result.values).max()
    envelope = [np.std(result.values[abs(times - t) < 100]) for t in (1000, 3500)]
    assert envelope[1] / envelope[0] == pytest.approx(np.exp(-2500 * 0.8 / 1000), rel=0.03)
    assert len(result.omega) < 100


def test_running_out_of_frequencies_warns(monkeypatch):
    monkeypatch.setattr(waveform, "MOST_FREQUENCIES", 70)
    far_apart = mw.Cluster(HARD, [(0, 0), (400, 0)])
    with pytest.warns(mw.AccuracyWarning, match="not the tolerance"):
        mw.signal(far_apart, mw.PlaneWave(), PULSE, (-20, 0), np.linspace(0, 900, 50))


@pytest.mark.parametrize(
    "target", [FEW, SMALL, mw.Slab(PLATE.material, 8, mw.Fluid(0.7, 1.2))], ids=type
)
def test_swapping_two_transducers_changes_nothing(target):
    pair = mw.Transducer((-15, 2), 8, -0.1), mw.Transducer((20, -4), 5, 3, 12)
    there, back = (
        mw.signal(target, a, PULSE, b, np.linspace(0, 90, 60), order=3).values
        for a, b in (pair, pair[::-1])
    )
    assert relative_error(there, back) < 1e-4


@pytest.mark.parametrize(
    ("target", "options"),
    [
        (SMALL, {}),
        (PLATE, {"width": 60}),
        (mw.Cylinder(SMALL.material, 6, surround=mw.Fluid(1.1, 1.1)), {}),
    ],
    ids=["cylinder", "slab", "walled"],
)
def test_sampled_layouts_scatter_about_the_theorys_mean(target, options):
    problem = (
        target,
        mw.GaussianBeam(10),
        mw.Pulse.gaussian(0.6, 0.3, 0),
        (25, 0),
        np.linspace(0, 60, 30),
    )
    shared = {"order": 2, "tolerance": 1e-2, "scattered": True}
    sampled, theory = (
        mw.signal(*problem, samples=12, seed=1, **shared, **options),
        mw.signal(*problem, **shared),
    )
    assert (
        np.abs(sampled.values - theory.values).max()
        < 3.5 * sampled.stderr.max()
        < np.abs(theory.values).max()
    )
    assert sampled.sample_values.shape == (12, 30)
    assert theory.spread is None


def test_a_signal_is_drawn_exported_and_filmed(tmp_path):
    axis, times = np.linspace(-8, 8, 9), np.linspace(-5, 5, 3)
    film = mw.signal(
        FEW, mw.PlaneWave(), PULSE, np.stack(np.meshgrid(axis, axis), -1), times, order=2
    )
    film.animate(tmp_path / "film.gif")
    assert Image.open(tmp_path / "film.gif").n_frames == 3
    line = mw.signal(FEW, mw.PlaneWave(), PULSE, ring(9), times, order=2)
    assert line.plot().collections[0].get_array().shape == (12, 3)
    with pytest.raises(ValueError, match="grid of points"):
        line.animate(tmp_path / "line.gif")
    line.to_csv(tmp_path / "line.csv")
    rows = list(csv.DictReader((tmp_path / "line.csv").read_text().splitlines()))
    assert [float(rows[4][name]) for name in ("values", "times", "x")] == [
        line.values[1, 1],
        0,
        line.points[1, 0],
    ]


@pytest.mark.parametrize(
    ("target", "source", "options", "message"),
    [
        (PLATE, mw.PlaneWave(np.pi / 2), {}, "grazes"),
        (PLATE, mw.PointSource((1, 0)), {}, "inside the slab"),
        (SMALL, mw.Transducer((5, 0), 3), {}, "inside the cylinder"),
        (PLATE, mw.PlaneWave(), {"samples": 2}, "width"),
        (FEW, mw.PlaneWave(), {"samples": 2}, "one layout"),
        (FEW, mw.PlaneWave(), {"model": "auto"}, "solved exactly"),
        (EMPTY, mw.PlaneWave(), {"times": [1e9]}, "check their unit"),
    ],
)
def test_bad_input_names_its_cause(target, source, options, message):
    with pytest.raises(ValueError, match=message):
        mw.signal(target, source, PULSE, (20, 0), **{"times": [0, 1]} | options)


@pytest.mark.filterwarnings("ignore::meanwave.ValidityWarning")
def test_behind_an_opaque_plate_the_band_reaches_the_frequencies_that_pass():
    plate = mw.Slab(cases.material(HARD, 0.2), 300)
    pulse, times = mw.Pulse.gaussian(0.8, 0.2, delay=0), np.linspace(200, 550, 100)
    omega = np.arange(0.3, 1.3, 0.002)
    passed = mw.slab_response(plate, omega, order=2).transmission * np.exp(310j * omega)
    terms = passed * pulse.spectrum(omega) * 0.002 / np.pi
    summed = (np.exp(-1j * np.outer(times, omega)) @ terms).real
    found = mw.signal(plate, mw.PlaneWave(), pulse, (310, 0), times, order=2, tolerance=1e-3)
    assert relative_error(found.values, summed) < 1e-3
