import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cases
import meanwave as mw
from cases import HARD, REFERENCE, material
from independent import dispersion_matrix

# These tests are of the equation's roots, however far those are from the true wave.
pytestmark = cases.BEYOND_THEORY
SLOW = mw.Penetrable(1.0, mw.Fluid(0.8, 0.1))


@pytest.mark.parametrize("case", REFERENCE["root_lists"])
def test_reference_lists_are_complete(case):
    medium, truth = cases.reference_material(case), cases.as_complex(case["all_roots"])
    width, height = case["box"]["abs_real_below"], case["box"]["imag_below"]
    for query in {"count": len(truth)}, {"box": (-width, width, 0, height)}:
        found = mw.wavenumbers(medium, case["omega"], order=case["order"], **query)
        np.testing.assert_allclose(found, truth, rtol=1e-10)


@given(
    st.floats(0.05, 2.5),
    st.floats(0.01, 0.24),
    st.floats(-2, 1).filter(lambda x: abs(x) > 0.01),
    st.floats(-0.8, 0.5),
    st.sampled_from([0, 0.05]),
)
def test_no_root_lies_below_the_one_returned(omega, fraction, log_density, log_speed, loss):
    """The winding number of SciPy's determinant, on a dense fixed contour."""
    particle = mw.Penetrable(1, mw.Fluid(10**log_density, 10**log_speed))
    medium = material(particle, fraction, host=mw.Fluid(1, 1 - loss * 1j))
    first, second = mw.wavenumbers(medium, omega, 2, order=2)
    assert mw.wavenumber(medium, omega, 2) == pytest.approx(first, rel=1e-9)
    assert np.abs(np.linalg.eigvals(dispersion_matrix(medium, omega, first, 2))).min() < 1e-6

    height, k = (first.imag + second.imag) / 2, medium.host.wavenumber(omega)
    path = np.concatenate(
        [12 + 1j * np.linspace(-height, height, 40), np.linspace(12, -12, 500) + 1j * height]
    )
    values = [
        np.linalg.det(dispersion_matrix(medium, omega, z, 2)) * (z * z - k * k) / (z * z - first**2)
        for z in path
    ]
    phase = np.unwrap(np.angle(values))
    if second.imag - first.imag > 0.1:
        assert abs(phase[-1] - phase[0]) < 1


def test_eigenvectors_solve_the_papers_system():
    medium = cases.mixture((0.1, 0.05))
    found = mw.effective_waves(medium, 0.8, 7, order=3)
    assert set(found.is_even) == {True, False}
    for k, vector, even in zip(found.wavenumbers, found.eigenvectors, found.is_even, strict=True):
        matrix = dispersion_matrix(medium, 0.8, k, 3)
        assert np.linalg.norm(matrix @ vector.ravel()) < 1e-9 * np.linalg.norm(matrix)
        assert np.linalg.norm(vector) == pytest.approx(1)
        np.testing.assert_allclose(vector[:, ::-1], vector if even else -vector)


def test_the_chosen_order_converges_every_root():
    medium = material(cases.SOFT)
    np.testing.assert_allclose(
        mw.wavenumbers(medium, 1.0, 10), mw.wavenumbers(medium, 1.0, 10, 40), rtol=1e-9
    )


def test_an_unrealisable_hole_gives_the_forward_root_and_a_warning():
    species = [
        mw.Species(mw.Penetrable(0.004, mw.Fluid(5, 0.002)), volume_fraction=0.2),
        mw.Species(mw.Penetrable(0.002, mw.Fluid(0.3, 0.01)), volume_fraction=0.1),
    ]
    with pytest.warns(mw.ValidityWarning, match="Percus-Yevick"):
        root = mw.wavenumber(mw.Material(species), 0.001)
    assert root.real == pytest.approx(0.1250474, abs=1e-7)
    assert -3e-9 < root.imag < -1e-9
    assert mw.wavenumber(mw.Material(species, correlation=mw.PercusYevick()), 0.001).imag > 0


@pytest.mark.parametrize("omega", [1e-3, 1e-5, 1e-7])
def test_long_waves_attenuate_as_rayleigh_scattering(omega):
    """Im k* = 𝔫 S(0) σ/2 for monopoles, with S(0) = 1 - 4φ."""
    particle = mw.Penetrable(1, mw.Fluid(1, 2))
    root, t = mw.wavenumber(material(particle, 0.1), omega), particle.t_matrix(omega, order=0)[0]
    assert root.imag == pytest.approx(
        0.1 / np.pi * 0.6 * 2 * abs(t) ** 2 / root.real, rel=1e-3, abs=0
    )


def test_a_very_dilute_material_keeps_its_attenuation():
    ours, foldy = (
        mw.wavenumber(material(HARD, 1e-14), 0.8),
        mw.classical_wavenumber(material(HARD, 1e-14), 0.8),
    )
    assert ours.imag == pytest.approx(foldy.imag, rel=1e-9, abs=0)


def test_foldy_is_the_first_order_in_density():
    errors = [
        abs(mw.wavenumber(m, 0.8) - mw.classical_wavenumber(m, 0.8, "foldy"))
        for m in (cases.mixture((f, f)) for f in (1e-3, 1e-4))
    ]
    assert errors[0] / errors[1] == pytest.approx(100, rel=0.02)


def test_linton_martin_is_the_second_order_for_small_particles():
    medium = material(mw.Penetrable(1, mw.Fluid(3, 0.4)), 1e-3)
    full, foldy, second = (
        mw.wavenumber(medium, 0.01),
        *(mw.classical_wavenumber(medium, 0.01, e) for e in ("foldy", "linton-martin")),
    )
    assert abs(full - second) < 0.01 * abs(full - foldy)


def test_waterman_truell_is_the_limit_for_monopoles_and_dilute_materials():
    medium = material(mw.Penetrable(1, mw.Fluid(1, 0.5)), 0.1)
    assert mw.wavenumber(medium, 1e-3) == pytest.approx(
        mw.classical_wavenumber(medium, 1e-3, "waterman-truell"), rel=1e-5
    )
    # For long waves it is the product of first-order changes in density and compressibility.
    estimate = mw.classical_wavenumber(material(HARD, 0.1), 1e-4, "waterman-truell")
    assert (estimate / 1e-4) ** 2 == pytest.approx((1 - 0.1) * (1 + 2 * 0.1), rel=1e-6)


def test_long_waves_see_the_effective_density_and_modulus():
    medium = material(mw.Penetrable(1, mw.Fluid(6, 3)), 0.2, host=mw.Fluid(2, 1.5))
    density, modulus = mw.long_wave_properties(medium)
    assert density == pytest.approx(2 * (1 + 0.2 * 0.5) / (1 - 0.2 * 0.5))
    assert 1 / modulus == pytest.approx(0.8 / 4.5 + 0.2 / 54)
    assert mw.wavenumber(medium, 1e-4) == pytest.approx(
        mw.classical_wavenumber(medium, 1e-4, "long-wave"), rel=1e-7
    )


def test_a_sweep_reports_a_change_of_branch_and_can_follow_one():
    medium, omega = material(cases.SOFT, 0.24), np.linspace(0.05, 0.35, 121)
    least, followed = mw.dispersion(medium, omega), mw.dispersion(medium, omega, follow=True)
    (change,) = np.flatnonzero(least.changes_branch)
    assert np.abs(np.diff(least.wavenumber)).argmax() == change - 1
    np.testing.assert_allclose(followed.wavenumber[:change], least.wavenumber[:change], rtol=1e-8)
    assert np.all(followed.attenuation[change:] > least.attenuation[change:])
    assert np.abs(np.diff(followed.wavenumber)).max() < 0.1
    assert len(mw.dispersion(medium, omega[::40]).branch_changes) == 1


def test_speed_and_attenuation_of_an_empty_lossy_host():
    curve = mw.dispersion(mw.Material([], mw.Fluid(1, lambda w: w / (w / 1500 + 0.5j))), [1e3, 2e3])
    np.testing.assert_allclose(curve.phase_speed, 1500)
    np.testing.assert_allclose(curve.attenuation_db, -20 * np.log10(np.exp(-0.5)))
    assert not curve.changes_branch.any()


def test_splitting_a_species_changes_nothing():
    whole, parts = material(SLOW, 0.2), mw.Material([mw.Species(SLOW, volume_fraction=0.01)] * 20)
    np.testing.assert_allclose(
        mw.wavenumbers(parts, 0.6, 2, 6), mw.wavenumbers(whole, 0.6, 2, 6), rtol=1e-10
    )


def test_roots_made_by_cutting_off_the_correlation_warn():
    medium = material(HARD, 0.3, correlation=mw.PercusYevick())
    with pytest.warns(mw.ValidityWarning, match="decays faster"):
        roots = mw.wavenumbers(medium, 1.0, 2, order=1)
    assert roots[0] == pytest.approx(mw.wavenumber(medium, 1.0, order=1))


def test_short_waves_are_attenuated_by_twice_the_shadow():
    root = mw.wavenumber(material(HARD, 0.001), 100.0)
    assert root.imag == pytest.approx(2 * 0.001 / np.pi, rel=0.03)


@pytest.mark.parametrize("follow", [False, True])
def test_frequencies_may_come_in_any_order(follow):
    omega, places = np.linspace(0.1, 1.2, 6), [3, 5, 0, 1, 3, 4, 2]
    rising, mixed = (
        mw.dispersion(cases.material(), w, follow=follow) for w in (omega, omega[places])
    )
    np.testing.assert_array_equal(mixed.omega, omega[places])
    np.testing.assert_array_equal(mixed.wavenumber, rising.wavenumber[places])
    assert mw.FrequencyTable([3, 1, 2], [30, 10, 40])(1.5) == 25
