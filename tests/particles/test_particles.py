import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import h1vp, hankel1, jv, jvp

import meanwave as mw
from independent import disc_t_matrix

N = np.arange(-6, 7)


@pytest.mark.parametrize("speed", [1.5, 1.5 - 0.1j])
def test_homogeneous_particles_against_scipy(speed):
    host, x = mw.Fluid(2.0, speed), 1.3 * 0.8 / speed
    fluid = mw.Fluid(5.0, 0.7 - 0.2j)
    for particle, truth in [
        (mw.Hard(0.8), -jvp(N, x) / h1vp(N, x)),
        (mw.Soft(0.8), -jv(N, x) / hankel1(N, x)),
        (mw.Penetrable(0.8, fluid), disc_t_matrix(N, 1.3 / speed, 0.8, 1.3 / (0.7 - 0.2j), 2.5)),
    ]:
        np.testing.assert_allclose(particle.t_matrix(1.3, host, 6), truth, rtol=1e-11)


def test_layers_against_acoustotreams():
    library = pytest.importorskip("acoustotreams")
    fluids, radii = [(3.0, 2.0), (0.5, 0.8 - 0.1j), (2.0, 1.2)], [0.4, 0.7, 1.0]
    layered = mw.Layered(mw.Penetrable(r, mw.Fluid(*f)) for r, f in zip(radii, fluids, strict=True))
    materials = [library.AcousticMaterial(*f, 0) for f in [*fluids, (1.0, 1.0)]]
    truth = library.AcousticTMatrixC.cylinder([0], 6, 1.7 / 343, radii, materials)
    np.testing.assert_allclose(
        layered.t_matrix(1.7, order=6), np.diag(np.asarray(truth)), rtol=1e-9
    )


@pytest.mark.parametrize("core", [mw.Hard(0.6), mw.Soft(0.6), mw.Penetrable(0.6, mw.Fluid(3, 2))])
def test_a_coat_of_the_host_changes_nothing(core):
    coated = mw.Layered([core, mw.Penetrable(1.0, mw.Fluid())])
    np.testing.assert_allclose(
        coated.t_matrix(0.9, order=8), core.t_matrix(0.9, order=8), rtol=1e-11
    )


def test_an_opaque_coat_hides_the_core():
    coat = mw.Penetrable(1.0, mw.Fluid(2, 0.001 - 0.001j))
    coated = mw.Layered([mw.Soft(0.5), coat])
    np.testing.assert_allclose(
        coated.t_matrix(2.0, order=5), coat.t_matrix(2.0, order=5), rtol=1e-10
    )


@given(st.floats(-4, 1.5), st.floats(-2, 2), st.floats(-1, 1))
def test_lossless_particles_conserve_energy(log_omega, log_density, log_speed):
    fluid = mw.Fluid(10**log_density, 10**log_speed)
    for particle in mw.Penetrable(1, fluid), mw.Layered([mw.Soft(0.5), mw.Penetrable(1, fluid)]):
        t = particle.t_matrix(10**log_omega, order=10)
        np.testing.assert_allclose(np.abs(1 + 2 * t), 1, atol=1e-11)


def test_long_waves_keep_their_digits_when_densities_match():
    t = mw.Penetrable(1, mw.Fluid(1, 2)).t_matrix(1e-6, order=1)
    np.testing.assert_allclose(
        t[1:], [-0.75j * np.pi / 4 * 1e-12, -0.75j * np.pi / 32 * 1e-24], rtol=1e-9
    )


def test_resonator_is_passive_and_has_its_width():
    t = mw.Resonator(0.1, 2.0, 1000).t_matrix([1.0, 2.0, 2.001], order=1)
    np.testing.assert_allclose(np.abs(t[1:, 1]) ** 2, [1, 0.5], rtol=1e-3)
    np.testing.assert_allclose(np.abs(1 + 2 * t), 1)
    assert t[0, 1].imag > 0  # compliant below resonance, as a bubble is
    assert mw.Resonator(0.1, 2.0, 10, loss=1).t_matrix(2.0, order=0) == -0.5


def test_a_given_t_matrix_acts_as_the_particle_it_came_from():
    hard, positions = mw.Hard(1), [(0, 0), (2.5, 0.5)]
    truth = mw.Cluster(hard, positions).t_matrix(0.8, 3, 5).values
    table = mw.FrequencyTable([0.7, 0.8, 0.9], hard.t_matrix([0.7, 0.8, 0.9], order=5))
    for values in hard.t_matrix(0.8, order=5), table, lambda w: hard.t_matrix(w, order=5):
        ours = mw.Cluster(mw.Diagonal(1, values), positions).t_matrix(0.8, 3).values
        np.testing.assert_allclose(ours, truth, atol=1e-13)


def test_a_frequency_table_is_linear_and_does_not_extrapolate():
    fluid = mw.Fluid(1, mw.FrequencyTable([1, 3], [2, 4 - 2j]))
    assert fluid.wavenumber(2.0) == pytest.approx(2 / (3 - 1j))
    with pytest.raises(ValueError, match="outside the table"):
        fluid.wavenumber(4.0)


def test_an_active_t_matrix_warns():
    with pytest.warns(mw.ValidityWarning, match="gains energy"):
        mw.Diagonal(1, [0.5]).t_matrix(1.0)
