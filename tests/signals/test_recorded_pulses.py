import numpy as np
import pytest
from scipy.signal import butter, lfilter

import cases
import meanwave as mw
from meanwave._sources.pulse import core_pulse

TIMES = np.arange(3000) * 0.1
CYCLES = (TIMES - 90) / (4 * np.pi)
CLEAN = np.sin(2 * np.pi * CYCLES) * np.exp(-(CYCLES**2) / 2)
BARKER = np.array([0, 1, 1, 1, 1, 1, -1, -1, 1, 1, -1, 1, -1, 1, 0])
NOISE = np.random.default_rng(1).normal(size=len(TIMES))


@pytest.mark.parametrize(
    "recorded",
    [
        CLEAN + 0.01 * NOISE,
        CLEAN + 0.01 * NOISE + 0.001,
        CLEAN + 0.03 * lfilter(*butter(2, 0.2), NOISE),
        np.round(CLEAN + 0.002 * NOISE, 2),
    ],
)
def test_a_noisy_pulse_is_solved_over_its_own_band(recorded):
    slab, times = mw.Slab(cases.material(), 20.0), np.linspace(0, 200, 300)
    noisy, clean = (
        mw.signal(slab, mw.PlaneWave(), mw.Pulse(TIMES, values), (30, 0), times)
        for values in (recorded, CLEAN)
    )
    assert noisy.omega.max() < 1.2 * clean.omega.max() < np.pi / 0.1 / 20
    np.testing.assert_allclose(noisy.values, clean.values, atol=0.02)  # 4σ of the in-band noise


@pytest.mark.parametrize("every", [1, 4, 12])
@pytest.mark.parametrize(
    "values",
    [
        CLEAN,
        np.sin(2 * np.pi * CYCLES) * (abs(CYCLES) < 3),
        np.sin(2 * np.pi * CYCLES) * np.exp(-abs(CYCLES)) * (CYCLES > 0),
        np.maximum(1 - abs(CYCLES), 0),
        np.sign(np.sin(2 * np.pi * CYCLES)) * (abs(CYCLES) < 4),
        np.sin(2 * np.pi * CYCLES) * BARKER[np.clip(CYCLES + 7, 0, 14).astype(int)],
    ],
)
def test_the_tail_of_a_clean_pulses_spectrum_is_not_taken_for_noise(values, every):
    assert mw._core.Pulse(0, 0.1 * every, values[::every]).noise_onset() is None


def test_strong_noise_is_not_taken_for_coarse_sampling():
    assert core_pulse(mw.Pulse(TIMES, CLEAN + 0.04 * NOISE)).noise_onset() < 1


@pytest.mark.parametrize("receivers", [1, 5])
def test_many_even_times_give_the_delayed_pulse(receivers):
    times, x = np.linspace(0, 400, 40_001), 10.0 + np.arange(receivers)[:, None]
    pulse, empty = mw.Pulse(TIMES, CLEAN), mw.Cluster([], [])
    found = mw.signal(empty, mw.PlaneWave(), pulse, np.hstack([x, 0 * x]), times)
    cycles = (times - x - 90) / (4 * np.pi)
    expected = np.sin(2 * np.pi * cycles) * np.exp(-(cycles**2) / 2)
    np.testing.assert_allclose(found.values, expected, atol=1e-4)
