"""The theory's estimate of its own error in the phase speed."""

import numpy as np
import pytest

import meanwave as mw
from cases import HARD, material


def test_dense_hard_discs_warn_and_the_estimate_is_near_the_truth():
    """Rayleigh's method in periodic cells gives k*/k = 1.336."""
    dense = material(HARD, 0.5, correlation=mw.PercusYevick())
    with pytest.warns(mw.ValidityWarning, match="use sampled_wavenumber"):
        curve = mw.dispersion(dense, [0.01, 0.02])
    np.testing.assert_allclose(curve.error_estimate, 1.336 * curve.phase_speed - 1, rtol=0.35)
    with pytest.warns(mw.ValidityWarning, match="phase speed is likely off"):
        mw.wavenumber(dense, 0.01)


def test_a_material_off_the_map_is_judged_within_a_factor_of_three():
    fibres = material(mw.Penetrable(1, mw.Fluid(0.05, 3)), 0.3, correlation=mw.PercusYevick())
    with pytest.warns(mw.ValidityWarning, match="phase speed"):
        curve = mw.dispersion(fibres, 0.1)
    exact = mw.sampled_wavenumber(fibres, 0.1, rtol=0.005, seed=1)
    assert 1 / 3 < abs(curve.phase_speed / exact.phase_speed - 1) / curve.error_estimate < 3


@pytest.mark.parametrize("particle", [HARD, mw.Penetrable(1, mw.Fluid(7.8, 4))])
def test_dilute_materials_do_not_warn(particle):
    curve = mw.dispersion(material(particle, 0.1), np.linspace(0.05, 2, 9))
    assert np.all((curve.error_estimate > 0) & (curve.error_estimate < 0.01))
