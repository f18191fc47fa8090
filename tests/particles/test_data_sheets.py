import pickle

import numpy as np
import pytest

import meanwave as mw
from cases import BEYOND_THEORY, WATER
from plies import CARBON, EPOXY, stiffness_of

SHEET = {"density": 1790, "E1": 225e9, "E2": 15e9, "G12": 15e9, "nu12": 0.2, "G23": 7e9}
OMEGA = mw.hz(50e6)


def stand_ins(solid):
    """The isotropic solids that P and SV waves, and SH waves, cannot tell from it."""
    speeds = np.sqrt(np.diag(stiffness_of(solid)) / solid.density)
    across, along = (speeds[0], speeds[5]), (2 * speeds[4], speeds[4])
    return {
        wave: mw.Solid(solid.density, *each) for wave, each in {"SV": across, "SH": along}.items()
    }


def test_a_data_sheet_gives_the_speeds_of_its_compliance():
    for wave, entry in {"P": 0, "SV": 5, "SH": 4}.items():
        speed = np.sqrt(stiffness_of(CARBON)[entry, entry] / 1790)
        assert CARBON.wavenumber(1, wave) == pytest.approx(1 / speed, rel=1e-13)
    steel = mw.Solid.from_moduli(7850, 210e9, 0.3)
    assert (steel.longitudinal_speed, steel.shear_speed) == pytest.approx((6001, 3208), abs=1)


@BEYOND_THEORY
@pytest.mark.parametrize("wave", ["SV", "SH"])
def test_it_serves_as_a_fibre_a_coating_and_a_host(wave):
    def results(solid):
        fibre, void = mw.Elastic(4e-6, solid), mw.Soft(4e-6)
        coated = mw.Layered([mw.Soft(2e-6), fibre])
        layout = mw.Cluster([fibre, coated], [(0, 0), (9e-6, 1e-6)], EPOXY)
        porous = mw.Material(mw.Species(void, volume_fraction=0.05), solid)
        return [
            layout.field(mw.PlaneWave(wave=wave), OMEGA, [(1e-6, 1e-6), (30e-6, 0)], order=6),
            mw.dispersion(porous, OMEGA, wave=wave).wavenumber,
            mw.slab_response(mw.Slab(porous, 1e-4), OMEGA, 0.1, wave=wave).values,
        ]

    for found, right in zip(results(CARBON), results(stand_ins(CARBON)[wave]), strict=True):
        np.testing.assert_allclose(found, right, rtol=1e-7)


def test_a_constant_may_depend_on_frequency():
    table = mw.FrequencyTable([1, 3], [10e9, 20e9])
    varying = pickle.loads(pickle.dumps(mw.TransverselyIsotropic(**SHEET | {"G12": table})))
    assert varying.wavenumber(2, "SH") == pytest.approx(CARBON.wavenumber(2, "SH"))
    resin = mw.Solid.from_moduli(1270, lambda omega: 2.1e9 * omega, 0.34).with_loss(0.1)
    assert resin.wavenumber(2) == pytest.approx(EPOXY.with_loss(0.1).wavenumber(2))


@pytest.mark.parametrize("medium", [EPOXY, CARBON, WATER])
def test_a_loss_is_what_was_given(medium):
    k = medium.with_loss(db_per_cm_mhz=3).wavenumber(mw.hz(5e6))
    assert 20 * np.log10(abs(np.exp(1j * k * 0.01))) == pytest.approx(-15)
    assert k.real == pytest.approx(medium.wavenumber(mw.hz(5e6)).real)
    modulus = medium.with_loss(0.04).wavenumber(1) ** -2
    assert modulus == pytest.approx(medium.wavenumber(1) ** -2 * (1 - 0.04j))


def test_shear_waves_may_have_a_loss_of_their_own():
    k = EPOXY.with_loss(db_per_cm_mhz=(2, 7)).wavenumber(mw.hz(1e6), "SV")
    assert 20 * np.log10(abs(np.exp(1j * k * 0.01))) == pytest.approx(-7)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: mw.Solid.from_moduli(1, 1, 0.5), "-1 < poisson < 0.5"),
        (lambda: mw.Solid.from_moduli(1, -1, 0.3), "young must have a positive real part"),
        (lambda: mw.Solid.from_moduli(0, 1, 0.3), "density must have a positive real part"),
        (lambda: mw.Solid.from_moduli(1, 1 + 0.1j, 0.3), "gain medium"),
        (lambda: mw.TransverselyIsotropic(**SHEET | {"nu12": 4}), "nu12² must be below"),
        (lambda: mw.TransverselyIsotropic(**SHEET | {"G23": 3e9}), "G23 must be above 3.76e"),
        (lambda: mw.TransverselyIsotropic(**SHEET | {"G12": 0}), "G12 must have a positive"),
        (lambda: EPOXY.with_loss(), "exactly one"),
        (lambda: EPOXY.with_loss(-0.1), "at least 0"),
        (lambda: CARBON.with_loss((0.1, 0.2)), "one number"),
    ],
)
def test_bad_constants_are_named(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_constants_are_refused_exactly_where_the_compliance_is_not_positive():
    rng = np.random.default_rng(0)
    for along, across, shear, ratio in rng.uniform([0.1, 0.1, 0.02, -2], [3, 3, 1, 2], (300, 4)):
        side = 1 / across - 1 / (2 * shear)
        rows = [1 / across, side, -ratio / along], [side, 1 / across, -ratio / along]
        is_stable = np.linalg.eigvalsh([*rows, [-ratio / along] * 2 + [1 / along]])[0] > 0
        try:
            mw.TransverselyIsotropic(1, along, across, 1, ratio, shear)
        except ValueError:
            assert not is_stable
        else:
            assert is_stable
