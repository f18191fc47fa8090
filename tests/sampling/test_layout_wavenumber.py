"""One layout's wavenumber: layouts that are not uniform or not isotropic, and its error bars."""

import numpy as np
import pytest

import meanwave as mw
from layout_errors import FRESH, GLASS, HARD, RESIN, TUNED, drop, outcome

FLUID, HEXAGONAL = mw.Fluid(), {"ratio": 2 / np.sqrt(3), "stagger": 0.5}


def lattice(fraction, ratio=1.0, stagger=0.0, radius=30, angle=0.0):
    """Centres as complex numbers. The step along x is `ratio` times that along y."""
    step, (i, j) = np.sqrt(np.pi / fraction / ratio), np.mgrid[-50:51, -50:51].reshape(2, -1)
    z = step * (ratio * (i + stagger * (j % 2)) + 1j * j) + 0.3 + 0.7j
    return z[np.abs(z) < radius] * np.exp(1j * angle)


def cluster(particles, z, host=FLUID):
    return mw.Cluster(particles, np.c_[z.real, z.imag], host)


def solved(layouts, omega, wave="P"):
    return mw.sampled_wavenumber(layouts, omega, rtol=0.05, wave=wave, threads=1)


def anisotropy(layouts, omega, wave="P"):
    with pytest.warns(mw.ValidityWarning, match="anisotropic") as caught:
        assert not solved(layouts, omega, wave).converged.all()
    (doubt,) = (each.message for each in caught)
    assert doubt.kind == "anisotropic"
    return doubt


TOW, ROW = lattice(0.5, radius=25), 3.0 * np.arange(60)
UNFILLED = {
    "two tows": np.r_[TOW, TOW + 120],
    "two tows that nearly touch": np.r_[TOW, TOW + 54j],
    "three tows": np.r_[TOW, TOW + 120, TOW + 60 + 100j],
    "two rows": np.r_[ROW, ROW + 60j],
    "a ring": 50 * np.exp(2j * np.pi * np.arange(100) / 100),
    "a ring about one": np.r_[0, 50 * np.exp(2j * np.pi * np.arange(100) / 100)],
    "a cross": np.r_[ROW - 88.5, 1j * (ROW - 88.5)],
}


@pytest.mark.parametrize(("particle", "host"), [(HARD, FLUID), (GLASS, RESIN)])
@pytest.mark.parametrize("name", UNFILLED)
def test_a_layout_that_is_mostly_host_is_refused(name, particle, host):
    with pytest.raises(ValueError, match="empty part") as caught:
        solved(cluster(particle, UNFILLED[name], host), 0.05)
    assert caught.value.kind == "layout-not-filled"


def test_a_few_strong_particles_among_ones_of_the_host_are_seen():
    z = lattice(0.4, radius=45)
    is_slow = np.random.default_rng(1).random(len(z)) < 0.1
    layout = cluster([drop(1, 0.6 if slow else 1) for slow in is_slow], z)
    with pytest.warns(mw.AccuracyWarning, match="larger layout"):
        found = solved(layout, 0.05)
    wood = 0.05 * np.sqrt(1 + 0.04 * (0.6**-2 - 1))
    assert abs(found.wavenumber - wood) < 3 * found.stderr
    assert found.wavenumber != 0.05
    assert solved(cluster(drop(1, 1), z), 0.05).wavenumber == 0.05


@pytest.mark.parametrize(("omega", "degrees"), [(0.01, 0), (1e-5, 30)])
def test_a_rectangular_lattice_has_two_speeds(omega, degrees):
    """They are 0.8156 along x and 0.9183 along y."""
    doubt = anisotropy(cluster(HARD, lattice(0.3, 1.5, angle=np.radians(degrees))), omega)
    assert doubt.size == pytest.approx((0.9183 - 0.8156) / (0.9183 + 0.8156), rel=0.05)
    assert f"fastest at {90 + degrees}°" in str(doubt)
    assert doubt.omega == (omega,)


def test_aligned_ellipses_and_particles_with_no_monopole_are_anisotropic_too():
    ellipse = mw.Shaped(mw.Outline.ellipse(1, 0.5), "hard")
    assert "fastest at 0°" in str(anisotropy(cluster(ellipse, lattice(0.3)), 0.03))
    assert "fastest at 90°" in str(anisotropy(cluster(drop(4, 0.5), lattice(0.3, 1.5)), 0.01))


def test_a_square_lattice_is_anisotropic_only_for_short_waves_in_a_fluid():
    assert anisotropy(cluster(HARD, lattice(0.3)), [0.01, 0.6]).omega == (0.6,)


@pytest.mark.parametrize("omega", [1e-5, 0.05])
def test_a_square_lattice_in_a_solid_is_cubic(omega):
    """The moduli of P and SV change by equal and opposite amounts."""
    layout = cluster(GLASS, lattice(0.5, radius=24), RESIN)
    pressure, shear = (anisotropy(layout, omega, wave) for wave in ("P", "SV"))
    assert "fastest at 45°" in str(shear) or "fastest at 135°" in str(shear)
    assert shear.size / pressure.size == pytest.approx((3085 / 1525) ** 2, rel=0.15)


def test_layouts_with_different_axes_do_not_hide_each_others_anisotropy():
    layouts = [cluster(HARD, lattice(0.3, 1.5, angle=angle)) for angle in (0, np.pi / 2)]
    assert anisotropy(layouts, 0.01).size == pytest.approx(0.059, rel=0.1)


@pytest.mark.parametrize(
    ("particle", "z", "host", "wave"),
    [
        (HARD, lattice(0.3), FLUID, "P"),
        (HARD, lattice(0.6, angle=0.4), FLUID, "P"),
        (HARD, lattice(0.5, **HEXAGONAL), FLUID, "P"),
        (drop(0.3, 0.5), lattice(0.2, radius=40), FLUID, "P"),
        (GLASS, lattice(0.5), RESIN, "SH"),
        (GLASS, lattice(0.5, **HEXAGONAL, radius=24), RESIN, "SV"),
    ],
)
def test_an_isotropic_lattice_is_silent(particle, z, host, wave):
    assert solved(cluster(particle, z, host), 0.02, wave).converged


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "seeds"),
    [
        ("hard", 120),
        ("hard, dense", 60),
        ("slow and fast", 100),
        ("no monopole", 100),
        ("tungsten, SH", 100),
        ("soft fibres, SV", 40),
    ],
)
def test_error_bars_match_the_scatter_at_long_waves(name, seeds):
    found = outcome((TUNED | FRESH)[name], seeds)
    assert 0.88 < found.stated_over_scatter < 1.5
    assert min(found.held_real, found.held_imag) >= 0.9
    assert found.called_anisotropic <= 0.03


@pytest.mark.parametrize("omega", [1e-4, 0.01])
def test_particles_with_no_monopole_show_a_long_wave(omega):
    """Only the density changes, and Maxwell Garnett's is exact to 1e-4 on this lattice."""
    found = solved(cluster(drop(0.25, 2), lattice(0.3, **HEXAGONAL)), omega)
    exact = omega * np.sqrt((1 - 0.3 * 0.6) / (1 + 0.3 * 0.6))
    assert abs(found.wavenumber - exact) < 2 * found.stderr < 0.02 * exact
