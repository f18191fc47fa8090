import numpy as np
import pytest

import cases
import meanwave as mw
from cases import WATER

TIMES = np.arange(2000) * 2e-8
THICKNESS = 0.02


def power_law(omega):
    """A causal loss that is linear in frequency: 14 whole turns of phase at 2 MHz."""
    omega = np.maximum(omega, 1)
    return omega / 2900 * (1 + 0.01j - 0.02 / np.pi * np.log(omega / 1e7))


def trace(wavenumber=None, start=0.0, noise=0.0, seed=0, bandwidth=0.7):
    omega = 2 * np.pi * np.fft.rfftfreq(4 * len(TIMES), TIMES[1])
    spectrum = mw.Pulse.gaussian(mw.hz(2e6), bandwidth, 2e-5).spectrum(omega)
    if wavenumber:
        spectrum = spectrum * np.exp(1j * THICKNESS * (wavenumber(omega) - omega / 1480))
    values = np.fft.irfft((spectrum * np.exp(-1j * omega * start)).conj())[: len(TIMES)] / TIMES[1]
    return start + TIMES, np.random.default_rng(seed).normal(values, noise)


@pytest.mark.parametrize("start", [0, 7.013e-6])
def test_clean_traces_give_the_wavenumber_through_many_turns(start):
    times, values = trace(power_law, start)
    found = mw.dispersion_from_traces(trace(), (times, values + 0.3), THICKNESS, WATER)
    band = found.omega[found.usable]
    np.testing.assert_allclose(found.wavenumber[found.usable], power_law(band), rtol=1e-5)
    assert band[0] < mw.hz(0.8e6) < mw.hz(3.2e6) < band[-1] < found.omega[-1]


def test_the_errors_match_the_noise_and_the_band_ends_where_it_takes_over():
    scores, tops = [], []
    for seed in range(40):
        pair = trace(noise=0.01, seed=seed), trace(power_law, noise=0.01, seed=100 + seed)
        found = mw.dispersion_from_traces(*pair, THICKNESS, WATER)
        data = found.as_dispersion(20)
        k = power_law(data.omega)
        scores += [
            (data.phase_speed - data.omega / k.real) / data.phase_speed_error,
            (data.attenuation - k.imag) / data.attenuation_error,
        ]
        tops.append(found.hz[found.usable][-1])
    assert 0.92 < np.mean(np.abs(scores) < 1.96) < 0.975
    assert 2.5e6 < min(tops) < max(tops) < 3.3e6


def test_noise_that_a_filter_has_cut_off_is_still_seen():
    def filtered(times, values):
        spectrum = np.fft.rfft(values)
        return times, np.fft.irfft(spectrum * (np.arange(len(spectrum)) < 250))

    pair = trace(noise=0.01), trace(power_law, noise=0.01, seed=1)
    white, cut = (
        mw.dispersion_from_traces(*traces, THICKNESS, WATER).as_dispersion(1).attenuation_error
        for traces in (pair, [filtered(*each) for each in pair])
    )
    assert cut == pytest.approx(white, rel=0.3)


def test_the_band_stops_at_a_gap_that_the_phase_cannot_cross():
    def resonant(omega):
        return omega / 1480 * np.sqrt(1 + 0.01 / (1 - (omega / 1.7e7) ** 2 - 0.1j * omega / 1.7e7))

    pair = trace(noise=1e-3), trace(resonant, noise=1e-3, seed=1)
    found = mw.dispersion_from_traces(*pair, THICKNESS, WATER, phase_speed=1470)
    assert found.omega[found.usable][-1] < 1.7e7 < found.omega[-1]
    gaps = np.abs(found.wavenumber - resonant(found.omega)) / found.wavenumber_error
    assert gaps[found.usable].max() < 5


def test_a_simulated_experiment_gives_back_its_fraction():
    def plate(fraction):
        return mw.Slab(cases.material(fraction=fraction), 20.0)

    pulse, times = mw.Pulse.gaussian(0.6, 0.6), np.linspace(0, 250, 500)
    pair = [mw.signal(plate(f), mw.PlaneWave(), pulse, (30, 0), times) for f in (0, 0.04)]
    found = mw.dispersion_from_traces(*pair, 20.0, mw.Fluid(), noise=0.01)
    fitted = mw.fit(plate, found.as_transmission(), {"fraction": (0, 0.15)}, scan=8)
    assert fitted.values["fraction"] == pytest.approx(0.04, rel=0.005)


def test_a_flipped_or_a_cut_trace_warns():
    times, values = trace(power_law)
    with pytest.warns(mw.AccuracyWarning, match="polarity"):
        mw.dispersion_from_traces(trace(), (times, -values), THICKNESS, WATER)
    with pytest.warns(mw.AccuracyWarning, match="specimen is cut off"):
        mw.dispersion_from_traces(trace(), (times[:700], values[:700]), THICKNESS, WATER)


@pytest.mark.parametrize(
    ("specimen", "thickness", "message"),
    [
        ((TIMES, 0 * TIMES), THICKNESS, "constant"),
        ((2 * TIMES, trace()[1]), THICKNESS, "one step"),
        ((TIMES**2, trace()[1]), THICKNESS, "in specimen, times must rise evenly"),
        (trace(noise=50), THICKNESS, "no band"),
        (trace(power_law), THICKNESS / 10, "earlier than any speed"),
        (trace()[1], THICKNESS, r"must be \(times, values\)"),
    ],
)
def test_bad_traces_are_named(specimen, thickness, message):
    with pytest.raises((ValueError, TypeError), match=message):
        mw.dispersion_from_traces(trace(), specimen, thickness, WATER)
