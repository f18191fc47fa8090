"""The choice of frequencies, on responses whose waveform a very fine even sum gives."""

import numpy as np
import pytest
from scipy.signal import czt

import cases
import meanwave as mw
from cases import HARD, relative_error
from meanwave import _core
from meanwave._sources.pulse import core_pulse

PULSE, TIMES = mw.Pulse.gaussian(1, 0.6, delay=0), np.linspace(-20, 1500, 800)


def resonances(rng, count, width, receivers):
    widths = np.maximum(width * np.exp(0.6 * rng.normal(size=count)), 5e-4)
    poles, delays = rng.uniform(0, 2.5, count) - 1j * widths, rng.uniform(20, 60, receivers)
    residues = (
        widths[:, None] * rng.normal(size=(count, receivers)) * np.exp(1j * poles.real)[:, None]
    )
    return lambda w: (1 + 0.3 / (w[:, None] - poles) @ residues) * np.exp(1j * w[:, None] * delays)


def echoes(rng, count, latest, receivers):
    delays = rng.uniform(0, latest, (count, receivers))
    heights = 0.3 * rng.normal(size=delays.shape) * np.exp(-3 * delays / latest)
    return lambda w: 1 + (heights * np.exp(1j * w[:, None, None] * delays)).sum(axis=1)


def summed(response):
    omega, step = np.linspace(1e-9, 2.6, 30001, retstep=True)
    terms = response(omega).T * PULSE.spectrum(omega) * np.exp(-1j * omega * TIMES[0])
    return czt(terms, len(TIMES), np.exp(-1j * step * (TIMES[1] - TIMES[0]))).real * step / np.pi


def synthesised(response, tolerance):
    options = {"tolerance": tolerance, "most_frequencies": 3000, "threads": 1}
    return _core.synthesise(response, [core_pulse(PULSE)], TIMES, **options)


@pytest.mark.parametrize(
    ("make", "shape"),
    [
        (resonances, (4, 1e-3, 1)),
        (resonances, (100, 0.01, 1)),
        (resonances, (40, 0.01, 12)),
        (echoes, (1, 900, 1)),
        (echoes, (20, 300, 3)),
    ],
)
def test_the_waveform_meets_its_tolerance_despite_a_solvers_noise(make, shape):
    rng, shares = np.random.default_rng(21), []
    for _ in range(4):
        response = make(rng, *shape)
        truth = summed(response)
        for tolerance in 1e-2, 1e-4, 1e-6:

            def noisy(omega, response=response, size=tolerance / 50):
                exact = response(omega)
                return exact + size * rng.normal(size=exact.shape)

            values, _, estimate = synthesised(noisy, tolerance)
            assert estimate <= tolerance
            shares.append(relative_error(values, truth) / tolerance)
    assert np.median(shares) < 0.6
    assert max(shares) < 2


def test_a_sharp_resonance_takes_no_more_frequencies_than_a_broad_one():
    def count(width):
        return len(synthesised(lambda w: 1 + width / (w[:, None] - 1.1 + 1j * width), 1e-6)[1])

    assert count(1e-5) <= count(0.1) + 5


def test_a_jump_in_the_response_ends_the_search():
    _, omega, _ = synthesised(lambda w: 1.0 + (w[:, None] > 1.01), 1e-8)
    assert len(omega) < 3000


def test_a_pulse_through_a_layout_matches_an_even_sum_of_close_solves():
    layout = mw.draw_cluster(cases.cylinder(HARD, 0.15, 10), 1)
    pulse, times = mw.Pulse.gaussian(0.6, 0.5), np.linspace(0, 200, 300)
    omega, step = np.linspace(0.005, 1.3, 400, retstep=True)
    terms = layout.field(mw.PlaneWave(), omega, (25, 3), 12) * pulse.spectrum(omega)
    truth = (np.exp(-1j * np.outer(times, omega)) @ terms).real * step / np.pi
    found = mw.signal(layout, mw.PlaneWave(), pulse, (25, 3), times, tolerance=1e-3)
    assert relative_error(found.values, truth) < 1e-3
    assert len(found.omega) < 120


@pytest.mark.parametrize("make", [resonances, echoes])
def test_one_receiver_among_thousands_meets_the_tolerance_too(make):
    rng = np.random.default_rng(3)
    own = make(rng, 10, 0.005 if make is resonances else 500, 1)

    def faint(omega):
        return 1 + 0.05 * own(omega)

    def response(omega):
        return np.hstack([np.ones((len(omega), 3000)), faint(omega)])

    assert relative_error(synthesised(response, 1e-3)[0][-1], summed(faint)[0]) < 1e-3
