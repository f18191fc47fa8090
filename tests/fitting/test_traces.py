import re

import matplotlib.pyplot as plt
import numpy as np
import pytest

import cases
import meanwave as mw
from cases import WATER

TIMES = np.arange(2000) * 2e-8
THICKNESS = 0.02
# These plates are made up, and lose nothing at their faces.
without_faces = pytest.mark.filterwarnings("ignore:what the plate's faces reflect")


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


@without_faces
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


@without_faces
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
    pair = [
        mw.signal(plate(f), mw.PlaneWave(), pulse, (30, 0), times, model="auto") for f in (0, 0.04)
    ]
    found = mw.dispersion_from_traces(*pair, 20.0, mw.Fluid(), noise=0.01)
    fitted = mw.fit(plate, found.as_transmission(), {"fraction": (0, 0.15)}, scan=8, model="auto")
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
        ((1e6 * TIMES, trace()[1]), THICKNESS, "one unit"),
        ((TIMES**2, trace()[1]), THICKNESS, "in specimen, times must rise evenly"),
        (trace(noise=50), THICKNESS, "no band"),
        (trace(power_law), THICKNESS / 10, "earlier than any speed"),
        (trace()[1], THICKNESS, r"must be \(times, values\)"),
    ],
)
def test_bad_traces_are_named(specimen, thickness, message):
    with pytest.raises((ValueError, TypeError), match=message):
        mw.dispersion_from_traces(trace(), specimen, thickness, WATER)


def recorded(name):
    """Through water, and through 10 mm of 2,000 m/s and 20 Np/m."""
    path = cases.DATA / "instruments" / f"trace_{name}.csv"
    return [mw.read_trace(path, columns={"value": title}) for title in ("water", "plate")]


@pytest.mark.parametrize(
    ("name", "gate"),
    [
        ("clean", None),
        ("crosstalk", (20e-6, 40e-6)),
        ("wall_echo", (0, 45e-6)),
        ("wall_echo", ((25e-6, 36e-6), (22e-6, 34e-6))),
    ],
)
@without_faces
def test_a_gate_leaves_out_what_did_not_cross_the_plate(name, gate):
    found = mw.dispersion_from_traces(*recorded(name), 0.01, WATER, gate=gate).as_dispersion(3)
    np.testing.assert_allclose(found.phase_speed, 2000, atol=1)
    np.testing.assert_allclose(found.attenuation, 20, atol=1)


@pytest.mark.parametrize(
    ("traces", "gate", "message"),
    [
        (recorded("clean")[::-1], None, "amplifies.*swapped.*gain"),
        (recorded("clipped"), None, "is clipped"),
        (recorded("crosstalk"), None, "second arrival.*gate="),
        (recorded("wall_echo"), None, "second arrival.*gate="),
        (recorded("clean"), (28e-6, 40e-6), "cut off.*widen its gate"),
    ],
)
def test_a_fault_is_named_and_nothing_else_is(traces, gate, message):
    with pytest.warns(mw.AccuracyWarning) as caught:
        mw.dispersion_from_traces(*traces, 0.01, WATER, gate=gate)
    assert all(re.search(message, str(doubt.message)) for doubt in caught)


@pytest.mark.parametrize("seed", range(30))
@without_faces
def test_a_clean_pair_is_silent_and_a_clipped_one_is_not(seed):
    """The pulse may come so early that it fills the first fiftieth of the record."""
    rng = np.random.default_rng(seed)
    a_period, width = rng.choice([20, 50]), rng.uniform(0.6, 1.5)
    cycles = np.arange(a_period * rng.choice([50, 600])) / a_period

    def record(delay, height):
        t = cycles - 6 * width - delay
        clean = height * np.sin(2 * np.pi * t) * np.exp(-((t / width) ** 2) / 2)
        return 1e-6 * cycles, np.round(rng.normal(clean + 0.2, 0.002), 3)

    (times, values), specimen = record(2, 1), record(0, 0.6)
    found = mw.dispersion_from_traces((times, values), specimen, 0.01, WATER)
    assert found.as_dispersion(1).phase_speed == pytest.approx(0.01 / (0.01 / 1480 - 2e-6), 0.002)
    with pytest.warns(mw.AccuracyWarning, match="reference is clipped"):
        mw.dispersion_from_traces((times, values.clip(None, 0.8)), specimen, 0.01, WATER)


def test_traces_may_have_different_steps():
    (times, values), reference = trace(power_law), trace()
    later = np.arange(700) * 5.37e-8 + 1e-7
    resampled = np.sinc((later[:, None] - times) / TIMES[1]) @ values
    found = mw.dispersion_from_traces(reference, (later, resampled), THICKNESS, WATER)
    band = found.omega[found.usable]
    np.testing.assert_allclose(found.wavenumber[found.usable], power_law(band), rtol=1e-5)
    with pytest.warns(mw.AccuracyWarning, match="half the sampling rate"):
        mw.dispersion_from_traces(reference, (times[::9], values[::9]), THICKNESS, WATER)


def lossy_plate(x):
    """The trace at x beside a plate in water, or through water alone if x is None."""
    inside = mw.Fluid(1200, 2700 - 2j)
    slab = mw.Slab(mw.Material([], WATER if x is None else inside), THICKNESS, WATER)
    pulse, times = mw.Pulse.gaussian(mw.hz(2e6), 0.6), np.arange(2500) * 2e-8
    found = mw.signal(slab, mw.PlaneWave(), pulse, (x or 0.021, 0), times, tolerance=1e-5)
    return times, found.values


def test_two_back_wall_echoes_give_the_speed_and_with_a_density_the_attenuation():
    echo, gates = lossy_plate(-1e-3), ((12e-6, 24e-6), (26e-6, 39e-6))
    plain, corrected = (
        mw.dispersion_from_traces(echo, echo, THICKNESS, WATER, gate=gates, density=density)
        for density in (None, 1200)
    )
    truth = plain.omega[plain.usable] / (2700 - 2j)
    np.testing.assert_allclose(corrected.wavenumber[plain.usable], truth, atol=0.05)
    np.testing.assert_allclose(plain.phase_speed[plain.usable], 2700, rtol=1e-4)
    assert (plain.attenuation[plain.usable] > truth.imag + 40).all()
    with pytest.raises(ValueError, match="no transmission"):
        plain.as_transmission()


def test_the_plates_own_echo_suits_a_transmission_and_spoils_a_dispersion():
    pair = lossy_plate(None), lossy_plate(0.021)
    whole = mw.dispersion_from_traces(*pair, THICKNESS, WATER)
    whole.as_transmission()
    with pytest.warns(mw.AccuracyWarning, match="plate's own echo"):
        whole.as_dispersion()
    gated = mw.dispersion_from_traces(*pair, THICKNESS, WATER, gate=(0, 22e-6), density=1200)
    found = gated.as_dispersion()
    np.testing.assert_allclose(found.attenuation, (found.omega / (2700 - 2j)).imag, atol=0.05)
    with pytest.warns(mw.AccuracyWarning, match="leaves out the plate's own echoes"):
        gated.as_transmission()


def test_the_traces_and_gates_are_saved_and_drawn(tmp_path):
    found = mw.dispersion_from_traces(*recorded("crosstalk"), 0.01, WATER, gate=(20e-6, 40e-6))
    found.save(tmp_path / "a.nc")
    loaded = mw.load(tmp_path / "a.nc")
    assert loaded == found
    (below,) = (ax for ax in loaded.plot().figure.axes if ax.get_xlabel().startswith("time"))
    np.testing.assert_array_equal(below.lines[1].get_ydata(), recorded("crosstalk")[1][1])
    assert len(below.patches) == 2
    plt.close("all")


@pytest.mark.parametrize(
    ("gate", "message"), [((20, 40), "in reference, the gate.*unit"), ((2, 1), "start < stop")]
)
def test_a_bad_gate_is_named(gate, message):
    with pytest.raises(ValueError, match=message):
        mw.dispersion_from_traces(*recorded("clean"), 0.01, WATER, gate=gate)


def immersion(noise, seed, thickness=4e-3):
    """Through water, and through a plain plate of 2,745 m/s and 1.13 dB/cm/MHz with its echoes."""
    times = np.arange(2500) * 1e-8
    omega = 2 * np.pi * np.fft.rfftfreq(4 * len(times), times[1])
    k, r = omega * plain_slowness(1.13), (1190 * 2745 - 1000 * 1480) / (1190 * 2745 + 1000 * 1480)
    r = r + (1 - r**2) / 2 * (1 / (2745 * plain_slowness(1.13)) - 1)  # the loss turns it a little
    across = np.exp(1j * k * thickness)
    passed = (1 - r**2) * across / (1 - (r * across) ** 2) * np.exp(-1j * omega * thickness / 1480)
    pulse = mw.Pulse.gaussian(mw.hz(5e6), 0.7, 6e-6).spectrum(omega)
    clean = [np.fft.irfft((pulse * t).conj())[: len(times)] / times[1] for t in (1, passed)]
    return [(times, values) for values in np.random.default_rng(seed).normal(clean, noise)]


def plain_slowness(loss):
    return 1 / 2745 + 1j * loss * 100 / (20 / np.log(10)) / mw.hz(1e6)


def plain(loss):
    return mw.Material([], mw.Fluid(1190, 1 / plain_slowness(loss)))


@pytest.mark.parametrize(("noise", "count"), [(3e-4, 30), (3e-3, 8), (3e-3, 30), (1e-2, 12)])
def test_a_transmission_with_ripples_is_right_at_its_own_frequencies(noise, count):
    scores, losses = [], []
    for seed in range(40):
        data = mw.dispersion_from_traces(*immersion(noise, seed), 4e-3, WATER).as_transmission(
            count
        )
        true, lossier = (
            mw.slab_response(mw.Slab(plain(loss), 4e-3, surround=WATER), data.omega).transmission
            / data.transmission_error
            for loss in (1.13, 1.14)
        )
        misses = data.transmission / data.transmission_error - true
        scores += [*misses.real, *misses.imag]
        losses.append(np.vdot(lossier - true, misses).real / np.linalg.norm(lossier - true))
    assert 0.92 < np.mean(np.abs(scores) < 1.96) < 0.975
    assert abs(np.mean(losses)) < 0.5  # the bias of a fitted loss, in its standard errors


@pytest.mark.parametrize("gate", [None, [(4e-6, 8e-6), (3.3e-6, 6.3e-6)]])
def test_the_immersion_test_gives_back_the_plates_loss(gate):
    density = gate and 1190
    found = mw.dispersion_from_traces(*immersion(2e-3, 1), 4e-3, WATER, gate=gate, density=density)
    build = plain if gate else lambda loss: mw.Slab(plain(loss), 4e-3, surround=WATER)
    data = found.as_dispersion() if gate else found.as_transmission()
    fitted = mw.fit(build, data, {"loss": (0.5, 2)}, scan=8)
    assert abs(fitted.values["loss"] - 1.13) < 3 * fitted.stderr["loss"] < 0.05


GATES = [(4e-6, 8e-6), (3.3e-6, 6.3e-6)]


def plain_transmission(omega, loss):
    impedance, across = 1190 / plain_slowness(loss), np.exp(4e-3j * omega * plain_slowness(loss))
    r = (impedance - 1000 * 1480) / (impedance + 1000 * 1480)
    return (1 - r**2) * across / (1 - (r * across) ** 2) * np.exp(-4e-3j * omega / 1480)


def loss_score(data):
    """The miss of a fitted loss, in its standard errors."""
    if isinstance(data, mw.MeasuredDispersion):
        given, errors = data.attenuation, data.attenuation_error
        true, lossier = (data.omega * plain_slowness(loss).imag for loss in (1.13, 1.14))
    else:
        given, errors = data.transmission, data.transmission_error
        true, lossier = (plain_transmission(data.omega, loss) for loss in (1.13, 1.14))
    slopes = (lossier - true) / errors
    return np.vdot(slopes, (given - true) / errors).real / np.linalg.norm(slopes)


@pytest.mark.slow
@pytest.mark.parametrize("gate", [None, GATES, [(5e-6, 7e-6), (1e-6, 6.3e-6)]])
@pytest.mark.parametrize("noise", [3e-3, 1e-2])
def test_noise_does_not_bias_a_fitted_loss_and_its_error_is_right(noise, gate):
    """Each noise is also taken with the other sign, which leaves only the bias in the mean."""
    clean, scores = immersion(0, 0), []
    for seed in range(60):
        noisy = immersion(noise, seed)
        mirrored = [(t, 2 * v - w) for (t, v), (_, w) in zip(clean, noisy, strict=True)]
        for pair in noisy, mirrored:
            found = mw.dispersion_from_traces(*pair, 4e-3, WATER, gate=gate, density=gate and 1190)
            as_data = found.as_dispersion if gate else found.as_transmission
            scores.append([loss_score(as_data(count)) for count in (12, 30, 1000)])
    assert np.abs(np.mean(scores, axis=0)).max() < 0.2
    assert 0.85 < np.std(scores) < 1.1


def test_without_a_density_the_faces_loss_is_named_and_bounded():
    found = mw.dispersion_from_traces(*immersion(2e-3, 1), 4e-3, WATER, gate=GATES)
    with pytest.warns(mw.AccuracyWarning, match="faces reflect.*density=") as caught:
        data = found.as_dispersion()
    excess = np.median(data.attenuation - data.omega * plain_slowness(1.13).imag)
    assert caught[0].message.kind == "faces-counted"
    assert excess < caught[0].message.size < 2 * excess


@pytest.mark.parametrize("width", [0.045e-6, 0.06e-6, 0.1e-6])
def test_a_pulse_that_fills_the_sampled_band_is_not_taken_for_noise(width):
    times, gates = np.arange(800) * 4e-8, [(11e-6, 15e-6), (23.5e-6, 27.5e-6)]
    clean = sum(
        height * np.exp(-(((times - delay) / (2 * width)) ** 2)) * np.sin(3.3e7 * (times - delay))
        for height, delay in ((1, 13e-6), (0.5, 25.5e-6))
    )
    ratios = []
    for seed in range(10):
        echoes = times, np.random.default_rng(seed).normal(clean, 5e-4)
        found, told = (
            mw.dispersion_from_traces(echoes, echoes, 0.04, WATER, gate=gates, noise=noise)
            for noise in (None, 5e-4)
        )
        ratios.append(found.wavenumber_error[0] / told.wavenumber_error[0])
        assert np.median(found.phase_speed[found.usable]) == pytest.approx(6400, rel=1e-4)
    assert np.mean(ratios) == pytest.approx(1, abs=0.15)
