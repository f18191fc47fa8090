"""The theory's estimate of its own error."""

import numpy as np
import pytest
from scipy import special

import meanwave as mw
from cases import BEYOND_THEORY, HARD, STEEL_IN_WATER, material
from exact_values import DENSE_HARD, RESONANT, STATIC_SPEEDS, Point, quoted, stored
from theory_errors import errors_at
from unequal_sizes import mixtures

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


def test_large_voids_among_fibres_warn_with_about_their_error():
    """The speeds are those of a static solve on a grid."""
    fibres = mw.Species(mw.Elastic(3.5e-6, mw.Solid(2560, 5667, 3470)), volume_fraction=0.58)
    voids = mw.Species(mw.Soft(24e-6), volume_fraction=0.04)
    porous = mw.Material([fibres, voids], mw.Solid(1260, 2750, 1250), correlation=mw.PercusYevick())
    for wave, speed in ("P", 3345), ("SV", 1800):
        with pytest.warns(mw.ValidityWarning, match="phase speed is likely off"):
            curve = mw.dispersion(porous, mw.hz(1e6), wave=wave, model="auto")
        assert 1 / 3 < (1 - curve.phase_speed / speed) / curve.error_estimate < 3


@BEYOND_THEORY
@pytest.mark.parametrize("name", ["silicon carbide in aluminium", "steel in acrylic"])
def test_large_particles_among_small_ones_are_judged_within_a_factor_of_three(name):
    point = Point("P", name, 0.25, 1e-4)
    found = [
        (mw.dispersion(mixed, point.omega, model="auto"), speed) for mixed, speed in mixtures(point)
    ]
    errors, estimates = np.abs([(c.phase_speed / s - 1, c.error_estimate) for c, s in found]).T[0]
    assert errors.max() > 0.04
    assert np.all(errors < 3 * estimates)
    assert np.all(estimates < 3 * np.maximum(errors, 0.01))


@pytest.mark.parametrize("model", ["auto", "effective-wave"])
def test_the_faces_of_a_plate_of_resonant_droplets_count(model):
    droplets = mw.Penetrable(160e-6, mw.Fluid(600, 80 - 2j))
    filling = material(droplets, 0.2, host=mw.Fluid(1000, 1500), correlation=mw.PercusYevick())
    with pytest.warns(mw.ValidityWarning, match="reflection or transmission is likely off"):
        plate = mw.slab_response(mw.Slab(filling, 1.5e-3), mw.hz(160e3), model=model)
    error = abs(plate.reflection - (-0.707 - 0.506j))  # sampled
    assert error / 3 < plate.reflection_error_estimate < 3 * error


@pytest.mark.filterwarnings("ignore::meanwave.ValidityWarning")
@pytest.mark.parametrize("name", RESONANT)
def test_no_wrong_plate_of_strong_scatterers_is_judged_to_be_good(name):
    errors = [
        error
        for point, exact in stored().items()
        if point.name == name
        for error in errors_at(point, exact, "auto")
        if error.size > 0.05 + 2 * error.noise
    ]
    assert len(errors) > 2
    assert all(error.estimate > max(0.05, error.size / 3) for error in errors)


def test_species_of_opposite_contrast_do_not_cancel_in_the_estimate():
    light = mw.Species(mw.Penetrable(1, mw.Fluid(0.02, 7)), volume_fraction=0.25)
    both = [mw.Species(HARD, volume_fraction=0.3), light]
    mixed = mw.Material(both, correlation=mw.PercusYevick(), separation=1.05)
    with pytest.warns(mw.ValidityWarning, match="phase speed is likely off"):
        curve = mw.dispersion(mixed, 0.1, model="auto")
    error = curve.phase_speed / 1.079 - 1  # sampled, to ± 0.002
    assert error / 3 < curve.error_estimate < 3 * error


@pytest.mark.filterwarnings("ignore::meanwave.ValidityWarning")
@pytest.mark.parametrize("radius", [1e-6, 2e-6, 3.5e-6])
def test_thin_viscous_layers_are_not_taken_to_overlap(radius):
    shear = np.sqrt(-1j * mw.hz(1e6) * 1e-6)
    water = mw.Solid(1000, np.sqrt(1480**2 + 4 / 3 * shear**2), shear)
    fibres = material(mw.Elastic(radius, mw.Solid(2500, 5800, 3400)), 0.002, host=water)
    excess = mw.wavenumber(fibres, mw.hz(1e6)) - water.wavenumber(mw.hz(1e6))
    foldy = mw.classical_wavenumber(fibres, mw.hz(1e6), "foldy") - water.wavenumber(mw.hz(1e6))
    assert excess.imag == pytest.approx(foldy.imag, rel=0.02)


VISCOSITY, HUM = 1.5e-5, mw.hz(250)
VISCOUS_AIR = mw.Solid(1.2, 343, np.sqrt(-1j * HUM * VISCOSITY))


def brinkman_wavenumber(radius, fraction):
    """Each fixed fibre feels Stokes's drag in a medium that the others damp."""
    free = screened = np.sqrt(-1j * HUM / VISCOSITY) * radius
    for _ in range(100):
        drag = 4 * fraction * screened * special.kv(1, screened) / special.kv(0, screened)
        screened = np.sqrt(free**2 + drag)
    return HUM / 343 * screened / free


@pytest.mark.parametrize("fraction", [3e-4, 1e-3])
def test_sparse_fibres_in_viscous_air_are_judged_within_a_factor_of_three(fraction):
    curve = mw.dispersion(material(mw.Hard(5e-6), fraction, host=VISCOUS_AIR), HUM, model="auto")
    error = abs(curve.attenuation / brinkman_wavenumber(5e-6, fraction).imag - 1)
    assert error / 3 < curve.attenuation_error_estimate < 3 * error


@pytest.mark.parametrize(
    "call",
    [
        mw.dispersion,
        mw.sampled_wavenumber,
        lambda wool, w: mw.slab_response(mw.Slab(wool, 0.01), w),
    ],
)
def test_overlapping_viscous_layers_are_refused(call):
    with pytest.raises(ValueError, match="viscous"):
        call(material(mw.Hard(5e-6), 0.01, host=VISCOUS_AIR), HUM)


def test_no_cylinder_is_sampled_for_sound_in_a_thin_viscous_fluid():
    with pytest.raises(ValueError, match="times as long as its shear wave"):
        mw.sampled_wavenumber(material(mw.Hard(5e-6), 1e-4, host=VISCOUS_AIR), HUM)
