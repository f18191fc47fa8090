import numpy as np
import pytest
from scipy.integrate import simpson
from scipy.special import j0, j1

import cases
import meanwave as mw
from cases import HARD


def stealthy(fraction, chi, **options):
    return cases.material(HARD, fraction, correlation=mw.Stealthy(chi), **options)


@pytest.mark.parametrize(("fraction", "chi"), [(0.3, 0.3), (0.05, 0.1), (0.1, 0.5), (0.6, 0.4)])
def test_the_transform_of_g_vanishes_in_the_disc_and_is_nowhere_negative(fraction, chi):
    material, edge = stealthy(fraction, chi), np.sqrt(16 * chi * fraction)
    r, q = np.linspace(2, 90 / edge, 8001), np.linspace(0.01, 3, 60) * edge
    beyond = simpson((material.pair_correlation(r) - 1) * r * j0(q[:, None] * r), x=r)
    factor = 1 + 2 * fraction * (beyond - 2 * j1(2 * q) / q)
    assert np.abs(factor[q < 0.8 * edge]).max() < 1e-3
    assert factor[q > 1.15 * edge].min() > 0.3
    np.testing.assert_allclose(material.structure_factor(q), factor, atol=2e-4)


def test_weak_stealth_leaves_the_hard_disc_fluid():
    r = np.linspace(2, 8, 30)
    fluid = cases.material(HARD, 0.3, correlation=mw.PercusYevick()).pair_correlation(r)
    np.testing.assert_allclose(stealthy(0.3, 0.003).pair_correlation(r), fluid, atol=0.01)


@cases.BEYOND_THEORY
def test_the_band_is_transparent_and_its_waves_go_forwards():
    omega = np.array([0.05, 0.1, 0.2, 0.3, 0.6])  # the edge is near 0.4
    k = mw.wavenumber(stealthy(0.15, 0.3), omega)
    fluid = mw.wavenumber(cases.material(HARD, 0.15, correlation=mw.PercusYevick()), omega)
    np.testing.assert_allclose(k.real, fluid.real, rtol=0.02)
    assert np.all(k.imag >= 0)
    assert np.all(k.imag[:4] < 2e-3 * fluid.imag[:4])
    assert k.imag[4] > 0.8 * fluid.imag[4]


@cases.BEYOND_THEORY
def test_a_table_whose_structure_factor_dips_just_below_zero_gives_no_backward_wave():
    r = np.linspace(2, 95, 3000)
    g = stealthy(0.15, 0.3).pair_correlation(r)
    rounded = cases.material(HARD, 0.1502, correlation=mw.TabulatedCorrelation(r, g))
    assert -5e-3 < rounded.structure_factor(0.3) < -5e-4
    assert mw.wavenumber(rounded, 0.2) == pytest.approx(0.2 * np.sqrt(1.15), rel=0.01)


@cases.BEYOND_THEORY
def test_a_stealthy_slab_keeps_its_energy_in_the_mean_wave():
    response = mw.slab_response(mw.Slab(stealthy(0.15, 0.3), 400.0), 0.25)
    assert np.sum(np.abs(response.values) ** 2) == pytest.approx(1, abs=2e-3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mw.Stealthy(0), "chi must be positive"),
        (lambda: mw.Stealthy(0.6), "crystallise"),
        (lambda: cases.mixture(correlation=mw.Stealthy(0.2)).pair_correlation(3), "one species"),
        (lambda: stealthy(0.8, 0.2).pair_correlation(3), "up to a covered fraction"),
        (lambda: stealthy(1e-6, 0.2).pair_correlation(3), "leave it out"),
    ],
)
def test_bad_stealth_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
