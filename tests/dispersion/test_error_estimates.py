"""The theory's estimate of its own error."""

import numpy as np
import pytest

import meanwave as mw
from cases import HARD, STEEL_IN_WATER, material
from exact_values import DENSE_HARD, STATIC_SPEEDS, Point, quoted

PULSE = mw.PlaneWave(), mw.Pulse.gaussian(0.5, 0.3), (30, 0), np.linspace(0, 150, 20)


def test_dense_hard_discs_warn_and_the_estimate_is_near_the_truth():
    dense, speed = DENSE_HARD.material, STATIC_SPEEDS[DENSE_HARD]
    with pytest.warns(mw.ValidityWarning, match="use model='auto' or sampled_wavenumber"):
        curve = mw.dispersion(dense, [0.01, 0.02])
    np.testing.assert_allclose(curve.error_estimate, curve.phase_speed / speed - 1, rtol=0.35)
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


def steel_rods(fraction):
    return material(mw.Elastic(1, STEEL_IN_WATER), fraction, correlation=mw.PercusYevick())


def test_a_low_attenuation_warns_although_the_speed_is_good():
    point = Point("P", "steel in water", 0.3, 0.5)
    with pytest.warns(mw.ValidityWarning, match="attenuation is likely off"):
        curve = mw.dispersion(point.material, point.omega)
    error = 1 - curve.attenuation / quoted()[point].imag
    assert curve.attenuation_error_estimate == pytest.approx(error, rel=0.2)


RESTS_ON_THEORY = {
    "wavenumber": lambda rods: mw.wavenumber(rods, 0.5),
    "transport": lambda rods: mw.transport(rods, 0.5),
    "cylinder": lambda rods: mw.effective_t_matrix(mw.Cylinder(rods, 20), 0.5),
    "slab": lambda rods: mw.slab_response(mw.Slab(rods, 16), 0.5),
    "slab's signal": lambda rods: mw.signal(mw.Slab(rods, 16), *PULSE),
    "cylinder's signal": lambda rods: mw.signal(mw.Cylinder(rods, 10), *PULSE),
}


@pytest.mark.parametrize("call", RESTS_ON_THEORY.values(), ids=RESTS_ON_THEORY)
def test_every_call_warns_for_dense_rods_and_is_silent_for_dilute_ones(call):
    with pytest.warns(mw.ValidityWarning) as caught:
        call(steel_rods(0.3))
    assert any("use model='auto'" in str(warning.message) for warning in caught)
    call(steel_rods(0.03))
