"""Pulses, sampled fields, single samples and fits to a field, for P and SV waves."""

import numpy as np
import pytest
from scipy.special import hankel1

import cases
import meanwave as mw
from cases import relative_error
from elastic import whole

HOST = mw.Solid(1, 1, 0.45)
FIBRE = mw.Elastic(1, mw.Solid(2.1, 2.15, 1.28))
LAYOUT = mw.Cluster([FIBRE, mw.Soft(0.8), FIBRE], [(0, 0), (3, 2), (1, -3)], HOST)
PULSE = mw.Pulse.gaussian(0.4, 0.6, delay=0)
OUTSIDE = np.array([(12, 1), (-3, 11), (-10, -4)])


def cylinder(fraction=0.06):
    return mw.Cylinder(mw.Material(mw.Species(FIBRE, volume_fraction=fraction), HOST), 8)


def burst(t):
    return np.sin(0.4 * t) * np.exp(-((0.24 * t) ** 2) / (16 * np.log(2)))


@pytest.mark.parametrize(("wave", "speed", "turn"), [("P", 1, 0), ("SV", 0.45, np.pi / 2)])
def test_in_an_empty_solid_a_pulse_keeps_its_shape_and_polarisation(wave, speed, turn):
    times = np.linspace(-60, 120, 200)
    found = mw.signal(mw.Cluster([], [], HOST), mw.PlaneWave(0.3, wave=wave), PULSE, OUTSIDE, times)
    delays = OUTSIDE @ [np.cos(0.3), np.sin(0.3)] / speed
    along = np.array([[np.cos(0.3 + turn)], [np.sin(0.3 + turn)]])
    assert np.abs(found.values - along * burst(times - delays[:, None, None])).max() < 2e-4


@pytest.mark.parametrize("source", [mw.PlaneWave(0.2, wave="SV"), mw.PointForce((-6, 1), 0.7)])
def test_a_pulse_through_a_layout_is_its_fine_fourier_sum(source):
    points, times = [(9, 1), (0.3, 0.2), (-4, -5)], np.linspace(-40, 160, 120)
    omega, instants = (np.arange(600) + 0.5) * 0.002, np.linspace(-90, 90, 1801)
    spectrum = np.exp(1j * omega[:, None] * instants) @ burst(instants) * 0.1
    waves = spectrum[:, None] * np.exp(-1j * omega[:, None] * times) * 0.002 / np.pi
    expected = np.einsum("fpc,ft->pct", LAYOUT.field(source, omega, points, 6), waves).real
    found = mw.signal(LAYOUT, source, PULSE, points, times, order=6)
    assert found.omega.size < 150
    assert relative_error(found.values, expected) < 2e-4


def test_a_sampled_pulse_is_the_mean_of_its_layouts():
    arguments = mw.PlaneWave(), PULSE, OUTSIDE[:2], np.linspace(-20, 60, 9)
    found = mw.signal(cylinder(), *arguments, samples=2, seed=3, order=2)
    assert found.sample_values.shape == (2, 2, 2, 9)
    for index in 0, 1:
        layout = mw.draw_cluster(cylinder(), 3, "material", index=index)
        own = mw.signal(layout, *arguments, order=2)
        assert relative_error(found.sample_values[:, :, index], own.values) < 1e-9


@pytest.mark.parametrize(
    "source", [mw.PlaneWave(0.4, wave="SV"), mw.PointForce((-11, 2), 1), mw.PlaneWave(wave="SH")]
)
def test_a_sampled_field_is_the_mean_of_its_layouts(source):
    points = np.stack(np.meshgrid(np.linspace(-9, 9, 7), np.linspace(-9, 9, 5)), axis=-1)
    found = mw.sample_field(cylinder(0.15), source, 0.3, points, 4, seed=2, order=4)
    layouts = [mw.draw_cluster(cylinder(0.15), 2, index=index) for index in range(4)]
    fields = np.array([layout.field(source, 0.3, points, 4) for layout in layouts])
    assert found.mean.shape == fields.shape[1:]
    assert relative_error(found.mean, fields.mean(axis=0)) < 1e-9
    assert relative_error(found.incoherent_intensity, fields.var(axis=0, ddof=1)) < 1e-9


def test_a_sampled_field_outside_is_that_of_the_mean_t_matrix():
    source = mw.PlaneWave(0.5)
    found = mw.sample_field(cylinder(), source, 0.2, OUTSIDE, 800, 1, 3, scattered=True)
    mean = mw.monte_carlo(cylinder(), 0.2, samples=1500, seed=2, order=3)
    expected = mean.field(source, OUTSIDE, scattered=True)
    assert np.all(found.stderr < 0.1 * np.abs(expected).max())
    assert np.all(np.abs(found.mean - expected) < 4 * found.stderr)


def near_the_middle(_cylinder, rng):
    return np.add([(-2, 0), (1.5, 1), (1, -2)], rng.uniform(-0.2, 0.2, (3, 2)))


def test_each_sample_conserves_energy_and_gives_its_potentials_at_the_rim():
    found = mw.sample_t_matrices(cylinder(), 0.3, 24, 3, 1, 4, near_the_middle)
    assert found.values.shape == (3, 2, 2, 49, 49)
    at_rim = hankel1(np.arange(-24, 25), 8 * np.array([[0.3], [0.3 / 0.45]]))
    for index, (t, naive) in enumerate(zip(found.values, found.naive, strict=True)):
        layout = mw.draw_cluster(cylinder(), 1, near_the_middle, index=index)
        assert relative_error(t, layout.t_matrix(0.3, 24, 4).values) < 1e-10
        s = np.eye(98) + 2 * whole(t)
        assert np.abs(s.conj().T @ s - np.eye(98)).max() < 1e-9
        expected = np.einsum("abnm,an->abm", t, at_rim) / at_rim[:, None]
        assert relative_error(naive[..., 20:29], expected[..., 20:29]) < 1e-7


def test_single_samples_of_sh_waves_have_the_shapes_of_a_fluid():
    found = mw.sample_t_matrices(cylinder(), 0.3, 2, 2, 1, 3, wave="SH")
    expected = mw.draw_cluster(cylinder(), 1).t_matrix(0.3, 2, 3, wave="SH").values
    assert relative_error(found.values[0], expected) < 1e-10


@pytest.mark.parametrize("wave", ["P", "SV", "SH"])
@pytest.mark.filterwarnings("ignore:the model's estimated error|the theory's T-matrix may be")
def test_a_fit_to_a_sampled_field_finds_the_fraction(wave):
    source = mw.PlaneWave(wave=wave)
    data = mw.sample_field(cylinder(), source, 0.1, OUTSIDE, 600, 4, 3, scattered=True)
    measured = mw.MeasuredField(
        0.1, source, OUTSIDE, field=data.mean, field_error=data.stderr, scattered=True
    )
    found = mw.fit(cylinder, measured, {"fraction": (0.01, 0.2)}, scan=8)
    assert found.values["fraction"] == pytest.approx(0.06, rel=0.06)


@pytest.mark.slow
def test_an_exact_fit_to_a_far_field_removes_the_theorys_error():
    source, angles = mw.PlaneWave(wave="SV"), [0, 1, 2.5]
    dense = mw.monte_carlo(cylinder(0.3), 0.1, atol=1e-4, seed=5, order=4, packing="material")
    pattern = dense.far_field(source, angles)
    measured = mw.MeasuredField(
        0.1, source, angles=angles, field=pattern, field_error=0.01 * np.abs(pattern).max()
    )
    found = mw.fit(cylinder, measured, {"fraction": (0.2, 0.36)}, scan=8, exact=True, seed=1)
    assert abs(found.values["fraction"] - 0.3) < 3 * found.stderr["fraction"] < 0.02


def test_a_field_that_lacks_its_components_is_refused():
    measured = mw.MeasuredField(0.1, mw.PlaneWave(), OUTSIDE, field=[1j, 1, 1], field_error=0.1)
    with pytest.raises(ValueError, match=r"shape \(1, 3, 2\)"):
        mw.fit(cylinder, measured, {"fraction": (0.01, 0.2)})


@pytest.mark.parametrize("target", [cylinder(), mw.Slab(cylinder().material, 6)], ids=type)
@cases.BEYOND_THEORY
def test_where_the_theory_has_no_field_a_pulse_advises_samples_and_they_work(target):
    arguments = target, mw.PlaneWave(wave="SV"), PULSE, (1, 0), [0, 5]
    with pytest.raises(ValueError, match="give samples=") as refused:
        mw.signal(*arguments, order=2)
    assert [remedy.name for remedy in refused.value.remedies] == ["samples"]
    width = 20 if isinstance(target, mw.Slab) else None
    assert mw.signal(*arguments, order=1, samples=2, width=width).values.shape == (2, 2)


def test_a_receiver_of_sh_waves_does_not_read_the_others():
    with pytest.raises(ValueError, match="reads only a source of SH"):
        LAYOUT.field(mw.PlaneWave(), 0.3, mw.Transducer((9, 0), 2, wave="SH"))
