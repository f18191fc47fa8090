"""A crystal's complex wavenumbers."""

import numpy as np
import pytest

import crystals
import meanwave as mw
from crystals import MATRIX, ROD, square

FIBRE = mw.Elastic(0.3, mw.Solid(5, 4, 2))


@pytest.mark.parametrize("angle", [0, 0.3, np.pi / 4, 2.0, np.pi])
@pytest.mark.parametrize("cell", [square(ROD), square(FIBRE, MATRIX)], ids=["fluid", "solid"])
def test_they_invert_the_bands(cell, angle):
    q = 1.3 * np.array([np.cos(angle), np.sin(angle)])
    found = mw.bloch_wavenumbers(cell, mw.bands(cell, q, 3).omega, angle, count=3)
    assert (np.abs(found - 1.3).min(axis=1) < 1e-7).all()
    assert (np.diff(found.imag) > -1e-6).all()
    assert (found.imag >= 0).all()


def test_an_empty_lossy_lattice_has_the_hosts_floquet_waves():
    host = mw.Fluid(1, 1 - 0.05j)
    k = host.wavenumber(4.0)
    across = np.sqrt(k**2 - (2 * np.pi) ** 2)
    found = mw.bloch_wavenumbers(mw.Cell([], [], np.eye(2), host), 4.0, count=3)
    np.testing.assert_allclose(found, [k - 2 * np.pi, across, across], rtol=1e-8)


CASES = {
    "gap": (mw.Hard(0.4), mw.Fluid(), 3.0, 14),
    "pinned": (mw.Soft(0.1), mw.Fluid(), 0.5, 5),
    "loss": (mw.Penetrable(0.3, mw.Fluid(2, 0.5 - 0.3j)), mw.Fluid(), 2.0, 40),
    "solid": (mw.Hard(0.1), MATRIX, 0.7, 7),
}


@pytest.mark.parametrize("name", CASES)
def test_a_thick_grating_decays_as_the_first_wave(name):
    particle, host, omega, rows = CASES[name]
    passed = [
        mw.slab_response(
            mw.Grating(particle, [(j, 0) for j in range(n)], 1, host), omega
        ).transmission
        for n in (rows, rows + 1)
    ]
    k = omega / (2 if host is MATRIX else 1)
    found = mw.bloch_wavenumbers(square(particle, host), omega, count=2)
    steps = np.exp(1j * found) if host is MATRIX else np.exp(1j * found[:1])
    assert np.abs(steps / (passed[1] / passed[0] * np.exp(1j * k)) - 1).min() < 1e-5


def test_a_supercell_has_the_folded_waves_and_the_double_ones_twice():
    cell = square(mw.Penetrable(0.3, mw.Fluid(2, 0.6 - 0.02j)))
    (first,) = mw.bloch_wavenumbers(cell, 1.0)
    found = mw.bloch_wavenumbers(crystals.repeated(cell, 1, 3), 1.0, count=3, tolerance=1e-7)
    assert found[0] == pytest.approx(first, rel=1e-7)
    assert found[1] == pytest.approx(found[2], rel=1e-7)
    assert found[1].imag > 1


def test_long_waves_have_the_static_speeds_and_absorption():
    cell = mw.Cell.hexagonal(FIBRE, 0.5, MATRIX.with_loss(0.05))
    both = mw.bloch_wavenumbers(cell, 1e-5, count=2)
    ply = mw.homogenise(cell)
    moduli = np.array([ply.stiffness[0, 0], ply.stiffness[5, 5]])
    np.testing.assert_allclose(both, 1e-5 * np.sqrt(ply.density / moduli), rtol=1e-8)
    (along,) = mw.bloch_wavenumbers(cell, 1e-5, wave="SH")
    np.testing.assert_allclose(along, 1e-5 * np.sqrt(ply.density / ply.stiffness[4, 4]), rtol=1e-8)


@pytest.mark.parametrize("corner", ["G", "X"])
def test_a_bands_edge_is_no_obstacle(corner):
    edge = mw.bands(square(ROD), corner, 2, tolerance=1e-13).omega[0, 1]
    found = mw.bloch_wavenumbers(square(ROD), edge * np.array([1 - 1e-9, 1, 1 + 1e-9]))
    np.testing.assert_allclose(found, np.pi * (corner == "X"), atol=1e-3)


def test_a_root_beside_a_free_wave_is_found():
    host = MATRIX.with_loss(1e-5)
    omega = 2 * np.pi + 0.5
    for fibre in mw.Elastic(0.05, mw.Solid(1.1, 2, 1)), mw.Elastic(0.1, mw.Solid(1.01, 2, 1)):
        found = mw.bloch_wavenumbers(square(fibre, host), omega, count=4)
        assert np.abs(found - 0.5).min() < 0.01


def test_more_waves_than_rounding_allows_are_refused():
    with pytest.raises(ValueError, match="lower count"):
        mw.bloch_wavenumbers(square(mw.Hard(0.1)), 1.0, count=100, order=1)


def test_the_wave_in_a_gap_is_found_at_any_angle():
    omega = np.linspace(1.8, 2.55, 6)
    for angle in 0.01, 0.3, 0.6:
        found = mw.bloch_wavenumbers(square(ROD), omega, angle)
        assert ((found.imag > 0.1) & (found.imag < 2.2)).all()


def test_the_weak_loss_of_a_shape_is_kept():
    inside = mw.Fluid(1, 0.5 * (1 - 1e-4j))
    disc = mw.Shaped(mw.Outline.ellipse(0.3, 0.3), inside, tolerance=1e-8)
    shaped, layered = (
        mw.bloch_wavenumbers(crystals.square(particle), 1.0)
        for particle in (disc, mw.Penetrable(0.3, inside))
    )
    np.testing.assert_allclose(shaped.imag, layered.imag, rtol=1e-2)


def test_a_rounded_angle_or_lattice_keeps_its_waves():
    square = crystals.square(crystals.ROD)
    exact, rounded = (mw.bloch_wavenumbers(square, 2.2, a, 2) for a in (np.pi / 2, 1.5708))
    np.testing.assert_allclose(rounded, exact, atol=1e-4)
    exact, rounded = (
        mw.bloch_wavenumbers(mw.Cell(crystals.ROD, [(0, 0)], [(1, 0), (0.5, y)]), 1.681, 1.0472, 2)
        for y in (0.75**0.5, 0.866)
    )
    np.testing.assert_allclose(rounded, exact, rtol=1e-2)
    assert not exact.imag.any()
