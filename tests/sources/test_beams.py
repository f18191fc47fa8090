"""Beams, transducers and pulses."""

import numpy as np
import pytest
from scipy import integrate, special

import cases
import meanwave as mw
from cases import HARD, relative_error, ring

SOURCES = [
    mw.GaussianBeam(3, (-2, 1), 0.4),
    mw.Transducer((-14, 1), 9, 0.2),
    mw.Transducer((-14, 1), 9, 0.2, 6),
]


@pytest.mark.parametrize("host", [mw.Fluid(), mw.Fluid(1, 1 - 0.05j)])
@pytest.mark.parametrize("source", SOURCES)
def test_each_solves_the_wave_equation_and_drives_a_particle_rightly(source, host):
    k, centre = host.wavenumber(1.3), (0.5, -1)
    mean = source.field(1.3, ring(1.5, 30, centre), host).mean()
    assert mean == pytest.approx(
        special.jv(0, 1.5 * k) * source.field(1.3, centre, host), rel=1e-10
    )
    total = mw.Cluster(cases.SOFT, [centre], host).field(source, 1.3, ring(1, centre=centre), 16)
    assert np.abs(total).max() < 1e-9 * abs(mean)


def test_a_wide_beam_is_the_paraxial_gaussian():
    x, y = np.meshgrid([-900, 0, 2000], np.linspace(-150, 150, 7))
    spread = 1 + 2j * x / 60**2
    field = mw.GaussianBeam(60, amplitude=2j).field(1, np.stack([x, y], -1))
    assert (
        relative_error(field, 2j * np.exp(1j * x - y**2 / (60**2 * spread)) / np.sqrt(spread))
        < 1e-3
    )


@pytest.mark.parametrize("point", [(30, 4), (1e-4, 1.3), (0, 2)])
def test_a_flat_face_is_the_mean_of_point_sources(point):
    def integrand(y):
        return 0.25j * special.hankel1(0, 2 * np.hypot(point[0], point[1] - y)) / 10

    truth = integrate.quad(integrand, -5, 5, points=[point[1]], complex_func=True, limit=200)[0]
    assert mw.Transducer((0, 0), 10).field(2, point) == pytest.approx(truth, rel=1e-7)


def test_a_focused_face_meets_in_step_at_its_focus():
    focus = 20 * np.array([np.cos(0.7), np.sin(0.7)]) + [1, 2]
    assert mw.Transducer((1, 2), 15, 0.7, 20).field(3, focus) == pytest.approx(
        mw.PointSource((1, 2)).field(3, focus)
    )


def test_a_face_receives_a_plane_wave_with_its_directivity():
    faces = [mw.Transducer((0, 0), 12), mw.Transducer((0, 0), 5, 0.3)]
    truth = np.sinc(np.outer([1, 4], [6 * np.sin(0.3), 0]) / np.pi)
    np.testing.assert_allclose(mw.PlaneWave(0.3).field([1, 4], faces), truth, atol=1e-10)


def test_an_amplitude_may_depend_on_frequency():
    omega, result = (
        np.array([0.4, 0.9]),
        mw.effective_t_matrix(cases.cylinder(HARD, radius=8), [0.4, 0.9]),
    )
    plain, shaped = SOURCES[1], mw.Transducer((-14, 1), 9, 0.2, amplitude=lambda w: 1j * w)
    for source in shaped, (lambda w: 2j * w) * plain / 2:
        np.testing.assert_allclose(
            result.field(source, (3, 1)), 1j * omega * result.field(plain, (3, 1))
        )
        np.testing.assert_allclose(
            result.far_field(source, 1), 1j * omega * result.far_field(plain, 1)
        )


@pytest.mark.parametrize("source", SOURCES[:2])
def test_a_cylinder_scatters_each_as_its_particle_does(source):
    result, points = mw.effective_t_matrix(cases.cylinder(HARD, radius=8), 0.9, 25), ring(11)
    as_particle = mw.Cluster(result.as_particle(), [(0, 0)])
    assert (
        relative_error(result.field(source, points), as_particle.field(source, 0.9, points, 25))
        < 1e-6
    )


def test_a_gaussian_pulse_has_its_bandwidth():
    pulse = mw.Pulse.gaussian(10, 0.4)
    np.testing.assert_allclose(abs(pulse.spectrum([8, 12]) / pulse.spectrum(10)), 0.5, rtol=1e-6)
    assert pulse.times[0] == 0 < 1e-8 - abs(pulse.values[0])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (
            lambda: mw.Pulse(np.arange(40), np.hanning(40) * np.sin(2.8 * np.arange(40))),
            "too coarsely",
        ),
        (lambda: mw.Pulse([0, 1, 3, 4], [0, 1, 1, 0]), "evenly"),
        (lambda: mw.Pulse(np.arange(5), np.zeros(5)), "all be zero"),
        (lambda: mw.Pulse(np.arange(5), np.zeros(4)), "one length"),
        (lambda: mw.Transducer((0, 0), 4, 0, 1), "focal_length"),
        (lambda: mw.GaussianBeam(0), "waist"),
        (lambda: mw.GaussianBeam(1, amplitude=lambda w: np.nan).field(1, (0, 0)), "amplitude"),
        (
            lambda: mw.Cluster(HARD, [(0, 3)]).field(mw.Transducer((0.5, 0), 9), 1, (9, 9)),
            "inside particle 0",
        ),
        (
            lambda: mw.effective_t_matrix(cases.cylinder(), 1).field(
                mw.Transducer((-9, 30), 30), (50, 0)
            ),
            "inside the cylinder",
        ),
    ],
)
def test_bad_input_names_its_cause(make, message):
    with pytest.raises(ValueError, match=message):
        make()
