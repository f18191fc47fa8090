"""At long waves, the automatic model depends only on the static moduli and the mean density."""

import numpy as np
import pytest

import meanwave as mw
from cases import BEYOND_THEORY, material
from exact_values import EPOXY

pytestmark = BEYOND_THEORY
GLASS = mw.Solid(2550, 5800, 3450)


def packed(particle, fraction, host=None):
    return material(particle, fraction, host=host or mw.Fluid(), correlation=mw.PercusYevick())


def speed(filling, omega, wave="P"):
    return mw.dispersion(filling, omega, wave=wave, model="auto").phase_speed


def with_density(solid, density):
    """The same moduli."""
    factor = np.sqrt(solid.density / density)
    return mw.Solid(density, solid.longitudinal_speed * factor, solid.shear_speed * factor)


@pytest.mark.parametrize(("fraction", "sampled"), [(0.3, 711), (0.45, 731)])
def test_tungsten_fibres_have_their_sampled_speed(fraction, sampled):
    fibres = packed(mw.Elastic(1, mw.Solid(19300, 5200, 2870)), fraction, EPOXY)
    assert speed(fibres, 12, "SH") == pytest.approx(sampled, rel=0.005)


def test_heavy_slow_rods_have_their_sampled_speed():
    rods = packed(mw.Penetrable(1, mw.Fluid(20, 0.05)), 0.45)
    assert speed(rods, 1e-3) == pytest.approx(0.2015, rel=0.002)


@pytest.mark.parametrize("wave", ["P", "SV", "SH"])
@pytest.mark.parametrize("fraction", [0.3, 0.55])
def test_a_modulus_does_not_depend_on_the_density_of_the_fibres(wave, fraction):
    moduli = []
    for density in 100, 1200, 20_000:
        fibres = packed(mw.Elastic(1, with_density(GLASS, density)), fraction, EPOXY)
        moduli.append(
            (fraction * density + (1 - fraction) * 1200) * speed(fibres, 0.3, wave)[0] ** 2
        )
    np.testing.assert_allclose(moduli, moduli[0], rtol=1e-4)


@pytest.mark.parametrize("density", [1e-3, 0.1, 20])
def test_a_fluids_density_does_not_depend_on_the_monopole(density):
    """The mean compressibility is exact, so the speed gives the effective density."""
    found = []
    for compressibility in 1e-3, 1, 30, 2e4:
        rods = mw.Penetrable(1, mw.Fluid(density, (density * compressibility) ** -0.5))
        mean = 0.6 + 0.4 * compressibility
        found.append(1 / (mean * speed(packed(rods, 0.4), 0.003 / np.sqrt(mean))[0] ** 2))
    np.testing.assert_allclose(found, found[0], rtol=1e-3)


def test_a_slight_loss_leaves_the_speed_alone():
    omega = mw.hz(np.array([0.1e6, 1e6, 10e6]))
    plain, *lossy = (
        speed(
            packed(mw.Elastic(8e-6, GLASS), 0.6, mw.Solid(1200, 2.25 * shear, shear)), omega, "SH"
        )
        for shear in (1200, 1200 - 0.1j, 1200 - 10j)
    )
    np.testing.assert_allclose(lossy, [plain, plain], rtol=2e-3)
    assert plain[2] == pytest.approx(1779.5, rel=0.005)  # sampled, to ± 5


@pytest.mark.parametrize("wave", ["P", "SV", "SH"])
def test_absorption_follows_from_the_static_moduli(wave):
    """k* is analytic in a modulus, so an imaginary step gives i times a real step's change."""

    def wavenumber(step):
        fibres = mw.Elastic(1, mw.Solid(2550, 5800 * (1 + step), 3450 * (1 + step)))
        return mw.wavenumber(packed(fibres, 0.55, EPOXY), 0.03, wave=wave, model="auto")

    by_real_step = (wavenumber(-0.01) - wavenumber(0.01)).real / 2
    assert wavenumber(-0.01j).imag == pytest.approx(by_real_step, rel=0.01)


def test_a_cylinders_dipole_does_not_depend_on_the_monopole():
    dipoles = [
        mw.effective_t_matrix(mw.Cylinder(packed(rods, 0.4), 10), 1e-3, 1, "auto")[1]
        for rods in (mw.Penetrable(1, mw.Fluid(20, speed)) for speed in (0.05, 3))
    ]
    assert dipoles[0] == pytest.approx(dipoles[1], rel=2e-3)


@pytest.mark.parametrize("contrast", [0, 1e-14, 1e-9])
@pytest.mark.parametrize("wave", ["P", "SV"])
def test_particles_like_their_host_leave_its_speed(wave, contrast):
    same = material(mw.Elastic(8e-6, mw.Solid(1200 * (1 + contrast), 2700, 1200)), 0.1, host=EPOXY)
    host = {"P": 2700, "SV": 1200}[wave]
    assert speed(same, mw.hz(np.array([1e6, 5e6])), wave) == pytest.approx(host, rel=1e-9)
    plate = mw.slab_response(mw.Slab(same, 1e-3), mw.hz(5e6), 0.2, "auto", wave=wave)
    np.testing.assert_allclose(plate.values, [0, 1], atol=1e-7)
