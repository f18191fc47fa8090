"""A crystal's bands, their count and their modes."""

import numpy as np
import pytest
from scipy import optimize, special

import crystals
import meanwave as mw
from crystals import MATRIX, ROD, square
from elastic import EPOXY, GLASS
from plies import PERIODIC

HOSTS = {"fluid": mw.Fluid(), "solid": MATRIX}
in_both_hosts = pytest.mark.parametrize("host", HOSTS.values(), ids=HOSTS)


def described(text):
    return eval(text, vars(mw).copy())


def reference_cell(case):
    return mw.Cell(described(case["particle"]), [(0, 0)], case["lattice"], described(case["host"]))


@pytest.mark.parametrize("case", PERIODIC["bands"], ids=lambda case: case["particle"])
def test_bands_match_the_reference(case):
    found = mw.bands(reference_cell(case), [case["wavevector"]], 6)
    np.testing.assert_allclose(found.omega, [case["omega"]], rtol=5e-8)


def test_bands_of_a_solid_match_the_reference():
    case = PERIODIC["solid_bands"]
    found = mw.bands(reference_cell(case), case["wavevector"], 4)
    np.testing.assert_allclose(found.omega, case["some_omega_of_P_and_SV"], atol=5e-4)


def test_the_gap_of_dielectric_rods_in_si_units():
    spacing = 500e-9
    rod = mw.Penetrable(0.2 * spacing, mw.dielectric(12**0.5, "TM"))
    cell = mw.Cell(rod, [(0, 0)], spacing * np.eye(2), mw.dielectric(1, "TM"))
    gaps = mw.bands(cell, ["Γ", "X", "M", "Gamma"], 2, steps=2).gaps
    np.testing.assert_allclose(gaps / mw.vacuum_wavelength(spacing), [[0.2806617, 0.4171625]], 2e-7)


def test_pinned_rods_have_a_gap_from_zero_and_a_dirac_point_leaves_none():
    assert mw.bands(square(mw.Soft(0.3)), "GXMG", 1, steps=2).gaps[0, 0] == 0
    hexagonal = mw.bands(mw.Cell.hexagonal(mw.Hard(0.3), 0.3), "GMKG", 2, steps=2)
    np.testing.assert_allclose(*hexagonal.omega[4], rtol=1e-9)
    assert hexagonal.gaps.shape == (0, 2)


def mild_particle(rng, radius, host):
    """Plane waves converge quickly if only the inertia of the equation changes."""

    def layer(outer):
        mass = crystals.between(rng, 0.2, 12)
        if isinstance(host, mw.Fluid):
            return mw.Penetrable(outer, mw.Fluid(1, mass**-0.5))
        return mw.Elastic(outer, mw.Solid(mass, 2 * mass**-0.5, mass**-0.5))

    return mw.Layered([layer(rng.uniform(0.3, 0.9) * radius), layer(radius)])


@in_both_hosts
@pytest.mark.parametrize("seed", range(4))
def test_random_cells_match_a_plane_wave_expansion(host, seed):
    rng = np.random.default_rng(seed)
    cell = crystals.random_cell(rng, host, lambda rng, radius: mild_particle(rng, radius, host))
    q = rng.uniform(-3, 3, 2)
    ours, bounds = mw.bands(cell, q, 14).omega, crystals.plane_wave_bands(cell, q, 14, 9)
    assert (ours < bounds).all()
    np.testing.assert_allclose(ours, bounds, rtol=4e-3)


@in_both_hosts
def test_a_contrast_in_stiffness_matches_a_plane_wave_expansion(host):
    inside = (
        mw.Elastic(0.3, mw.Solid(4, 1.4, 0.6))
        if host is MATRIX
        else mw.Penetrable(0.3, mw.Fluid(1.6, 0.4))
    )
    cell = mw.Cell(inside, [(0.1, 0.2)], [(1, 0), (0.3, 1.1)], host)
    ours, bounds = mw.bands(cell, (1, 2), 16).omega, crystals.plane_wave_bands(cell, (1, 2), 16, 10)
    assert (ours < bounds).all()
    np.testing.assert_allclose(ours, bounds, rtol=0.01)


@in_both_hosts
@pytest.mark.parametrize("seed", range(8))
def test_the_count_of_random_particles_rises_once_on_each_wave(host, seed):
    """Bloch waves are found by the argument principle, which knows nothing of phase shifts."""
    rng = np.random.default_rng([seed, 1])
    cell = crystals.random_cell(rng, host)
    omega = rng.uniform(0.3, 1) * mw.bands(cell, (1, 1), 8, tolerance=1e-3).omega[-1]
    roots = mw.bloch_wavenumbers(cell, omega, np.pi / 2, 6, order=(order := 12))
    crossings = np.sort(roots[roots.imag == 0].real)
    assert len(crossings) < 6
    edges = np.concatenate([[0], crossings, [np.pi / cell.lattice[1, 1]]])
    places = edges[:-1, None] + np.diff(edges)[:, None] * [0.01, 0.5, 0.99]
    counts = mw.count_bands(cell, omega, np.stack([0 * places, places], axis=-1), order)
    assert (counts == counts[:, :1]).all()
    assert (np.abs(np.diff(counts[:, 0])) == 1).all()


@in_both_hosts
@pytest.mark.parametrize("seed", range(8))
def test_the_count_starts_at_zero_and_rises_on_each_band(host, seed):
    rng = np.random.default_rng([seed, 2])
    cell, q = crystals.random_cell(rng, host), rng.uniform(0.5, 2, 2)
    bands = mw.bands(cell, q, 8, tolerance=1e-8)
    omega = np.concatenate(
        [np.geomspace(1e-7, 0.999, 40) * bands.omega[-1], 0.999999 * bands.omega]
    )
    counts = mw.count_bands(cell, omega, q, bands.order)
    np.testing.assert_array_equal(counts, np.searchsorted(bands.omega, omega))


@in_both_hosts
def test_a_supercell_has_the_folded_bands_of_its_cell(host):
    cell = mw.Cell(mw.Elastic(0.3, mw.Solid(3, 3, 1.5)), [(0.2, 0.1)], [(1, 0), (0.3, 0.9)], host)
    steps = np.mgrid[:3, :2].reshape(2, -1).T / [3, 2] @ (2 * np.pi * np.linalg.inv(cell.lattice).T)
    for q in (0, 0), (0.3, -0.2):
        folded = np.sort(mw.bands(cell, steps + q, 6).omega, axis=None)
        found = mw.bands(crystals.repeated(cell, 3, 2), q, 6, first=7, tolerance=1e-7)
        np.testing.assert_allclose(found.omega, folded[7:13], rtol=2e-7)


def test_a_large_supercell_counts_as_its_folded_cell():
    steps = 2 * np.pi * np.mgrid[:7, :6].reshape(2, -1).T / [7, 6] + (0.1, 0.2)
    omega = [1.0, 2.2, 3.0, 4.4]
    folded = mw.count_bands(square(ROD), omega, steps, order=3).sum(axis=1)
    supercell = crystals.repeated(square(ROD), 7, 6)
    for threads in 1, 8:
        counts = mw.count_bands(supercell, omega, (0.1, 0.2), order=3, threads=threads)
        np.testing.assert_array_equal(counts, folded)
    assert folded[1] == 42


@pytest.mark.parametrize("size", [1e-4, 1e-9])
def test_the_slope_at_gamma_is_the_static_speed(size):
    lattice, direction = 1e-5 * np.array([(1, 0), (-0.2, 1.1)]), np.array([0.6, 0.8])
    fibres = [mw.Elastic(3.3e-6, GLASS), mw.Soft(2.2e-6)]
    cell = mw.Cell(fibres, [(2e-6, 2.5e-6), (-2.7e-6, -2e-6)], lattice, EPOXY)
    q = size / 1e-5
    speeds = [mw.bands(cell, q * direction, n, wave=w).omega / q for w, n in (("P", 2), ("SH", 1))]
    static = mw.homogenise(cell).phase_speeds((*direction, 0))
    np.testing.assert_allclose(np.sort(np.concatenate(speeds)), np.sort(static), rtol=3e-8)
    fluid = mw.Cell(mw.Hard(0.4), [(0, 0)], lattice * 1e5)
    static = mw.homogenise(fluid)
    speed = np.sqrt(static.bulk_modulus * direction @ np.linalg.inv(static.density) @ direction)
    np.testing.assert_allclose(mw.bands(fluid, size * direction, 1).omega / size, speed, rtol=3e-8)


@in_both_hosts
@pytest.mark.parametrize("q", [(0, 0), (np.pi, 0), (0.4, 4 * np.pi)])
def test_bands_may_lie_on_free_waves(host, q):
    speeds = [1, 2] if host is MATRIX else [1]
    sizes = np.hypot(*(2 * np.pi * np.mgrid[-4:5, -4:5].reshape(2, -1).T + q).T)
    free = np.sort(np.outer(sizes, speeds), axis=None)[:11]
    unseen = mw.Elastic(0.3, host) if host is MATRIX else mw.Penetrable(0.3, host)
    for cell in mw.Cell([], [], np.eye(2), host), square(unseen, host):
        np.testing.assert_allclose(mw.bands(cell, q, 11).omega, free, rtol=1e-9)


def test_a_monopole_leaves_the_odd_free_waves_alone():
    omega = mw.bands(square(mw.Resonator(0.05, 1.0, 30)), "G", 6).omega
    assert np.isclose(omega, 2 * np.pi, rtol=1e-9).sum() == 3


@pytest.mark.slow
def test_the_narrow_resonances_of_a_shape_are_those_of_its_layers():
    heavy = mw.Fluid(1e4, 0.25)
    discs = mw.Shaped(mw.Outline.ellipse(0.35, 0.35), heavy), mw.Penetrable(0.35, heavy)
    found, right = (mw.bands(square(disc), (1, 2), 10).omega for disc in discs)
    np.testing.assert_allclose(found, right, rtol=1e-8)


def test_a_nearly_closed_cavity_adds_its_flat_bands():
    cavity = mw.Penetrable(0.35, mw.Fluid(1e6, 0.25))
    own = [
        0.25 / 0.35 * z
        for n in range(4)
        for z in special.jn_zeros(n, 2)
        for _ in range(1 + (n > 0))
    ]
    both = np.sort([*own, *mw.bands(square(mw.Hard(0.35)), (1, 2), 4).omega])
    np.testing.assert_allclose(mw.bands(square(cavity), (1, 2), 8).omega, both[:8], rtol=2e-5)


def test_a_heavy_rod_adds_its_own_ringing_in_both_hosts():
    radius, shear, longitudinal = 0.3, 0.2, 0.4

    def traction(omega, n):
        """The determinant of the two tractions on a free rod."""
        p, s = omega * radius / longitudinal, omega * radius / shear
        a, da, b, db = (
            special.jv(n, p),
            p * special.jvp(n, p),
            special.jv(n, s),
            s * special.jvp(n, s),
        )
        normal, twist = (2 * n * n - s * s) * a - 2 * da, (s * s - 2 * n * n) * b + 2 * db
        return normal * twist + 4 * n * n * (db - b) * (da - a) if n else normal

    grid = np.linspace(0.3, 3.3, 300)
    own = [
        optimize.brentq(traction, grid[i], grid[i + 1], (n,))
        for n in range(9)
        for i in np.flatnonzero(np.diff(np.sign(traction(grid, n))))
        for _ in range(1 + (n > 0))
    ]
    assert len(own) > 7
    rod = mw.Elastic(radius, mw.Solid(1e8, longitudinal, shear))
    # In a solid it also swings and turns, very slowly.
    for host, slow in (mw.Fluid(), 0), (MATRIX, 3):
        fixed = mw.bands(square(mw.Hard(radius), host), (1, 2), 3).omega
        both = np.sort([*own, *fixed[fixed < 3.3]])
        found = mw.bands(square(rod, host), (1, 2), len(both), first=slow).omega
        np.testing.assert_allclose(found, both, rtol=1e-5)


def test_a_given_order_says_if_it_loses_a_resonance():
    with pytest.warns(mw.AccuracyWarning, match="resonates at the order 2"):
        mw.count_bands(square(mw.Penetrable(0.35, mw.Fluid(1e4, 0.25))), 4.0, "X", order=1)


def test_a_narrow_resonance_of_a_given_particle_is_found():
    omega = mw.bands(square(mw.Resonator(0.05, 1.234, 1e7)), (2, 0), 2).omega
    np.testing.assert_allclose(omega, [1.234, 2], rtol=1e-6)


def test_an_enclosure_has_the_bands_of_its_layers():
    inside = mw.Fluid(2, 0.5)
    enclosure = mw.Enclosure(0.35, mw.Cluster(mw.Hard(0.1), [(0, 0)], inside))
    layers = mw.Layered([mw.Hard(0.1), mw.Penetrable(0.35, inside)])
    found, right = (mw.bands(square(each), (1, 2), 5).omega for each in (enclosure, layers))
    np.testing.assert_allclose(found, right, rtol=1e-8)


def test_turning_a_shape_turns_its_bands():
    ellipse = mw.Shaped(mw.Outline.ellipse(0.4, 0.2), "hard").rotated(0.3)
    found = mw.bands(square(ellipse), (1, 2), 3, tolerance=1e-7).omega
    turned = mw.bands(square(ellipse.rotated(np.pi / 2)), (-2, 1), 3, tolerance=1e-7).omega
    np.testing.assert_allclose(found, turned, rtol=2e-7)
    assert np.abs(mw.bands(square(ellipse), (-2, 1), 3, tolerance=1e-4).omega - found).max() > 0.1


def drude(omega):
    return complex(1 - (2 * np.pi / omega) ** 2)


def test_a_plasma_has_the_bands_of_its_frozen_permittivity():
    metal = mw.Penetrable(0.3, mw.Fluid(1, lambda omega: drude(omega) ** -0.5))
    for omega in mw.bands(square(metal), (1, 0), 3).omega:
        frozen = square(mw.Penetrable(0.3, mw.Fluid(1, drude(omega) ** -0.5)))
        assert np.isclose(mw.bloch_wavenumbers(frozen, omega, count=3), 1, rtol=1e-7).any()


def test_plasmons_that_pile_up_are_counted_only_below_their_limit():
    cell = square(mw.Penetrable(0.3, mw.Fluid(drude, lambda omega: drude(omega) ** -0.5)))
    omega = mw.bands(cell, "X", 8).omega
    assert 0.97 < omega.max() / (2 * np.pi / 2**0.5) < 1
    with pytest.raises(ValueError, match="pile up"):
        mw.count_bands(cell, 5, "X")


LOSSY = {
    "host": square(mw.Hard(0.3), mw.Fluid(1, 1 - 1e-6j)),
    "layer": square(mw.Elastic(0.3, MATRIX.with_loss(1e-6))),
    "resonator": square(mw.Resonator(0.1, 1, 10, loss=0.01)),
}


@pytest.mark.parametrize("name", LOSSY)
def test_loss_is_refused_with_advice(name):
    with pytest.raises(ValueError, match=r"without loss.*bloch_wavenumbers"):
        mw.bands(LOSSY[name], "GX", 3)
    with pytest.raises(ValueError, match=r"without loss.*bloch_wavenumbers"):
        mw.count_bands(LOSSY[name], 2, "X")


BAD = {
    "G, X, Y, M": lambda: mw.bands(square(ROD), "GMK", 2),
    "shape": lambda: mw.bands(square(ROD), [1, 2, 3], 2),
    "at least one": lambda: mw.bands(square(ROD), np.empty((0, 2)), 2),
    "count must": lambda: mw.bands(square(ROD), "G", 0),
    "must be a Cell": lambda: mw.count_bands(mw.Cluster(ROD, [(0, 0)]), 1, (0, 0)),
    "uniform": lambda: mw.bands(square(ROD), "G", 1).field(0, 0, (0, 0)),
    "does not vanish": lambda: mw.bands(square(mw.Diagonal(0.1, [-1, -1, -1])), "X", 1),
    "negative at all": lambda: mw.bands(square(mw.Penetrable(0.2, mw.Fluid(-0.5, -1j))), "X", 1),
    "limit in a lattice": lambda: mw.count_bands(square(mw.Hard(0.3)), 300, "X"),
}


@pytest.mark.parametrize("message", BAD)
def test_bad_input_is_named(message):
    with pytest.raises((ValueError, TypeError), match=message):
        BAD[message]()


def test_threads_change_nothing():
    first, second = (mw.bands(square(ROD), "GXM", 5, steps=3, threads=n) for n in (1, 3))
    assert first == second


MODES = {
    "fluid": square(mw.Layered([mw.Hard(0.1), mw.Penetrable(0.3, mw.Fluid(2, 0.5))])),
    "solid": square(mw.Elastic(0.3, mw.Solid(3, 3, 1.5)), MATRIX),
    "shape": square(mw.Shaped(mw.Outline.ellipse(0.3, 0.2), mw.Fluid(2, 0.7)).rotated(1)),
    "free wave": square(mw.Penetrable(0.3, mw.Fluid(1, 0.999))),
}


@pytest.mark.parametrize("name", MODES)
def test_a_mode_is_a_continuous_bloch_wave(name):
    q, ring = np.array([1.0, 2.0]), 0.3 * np.array([(np.cos(t), np.sin(t)) for t in range(6)])
    bands = mw.bands(MODES[name], [q], 2, tolerance=1e-11)
    inner, outer = bands.field(0, 1, [ring * (1 - 1e-9), ring * (1 + 1e-9)])
    np.testing.assert_allclose(inner, outer, atol=3e-5)
    points = np.random.default_rng(1).uniform(-0.5, 0.5, (400, 2))
    values, shift = bands.field(0, 1, points), np.array([3, -2])
    moved = bands.field(0, 1, points + shift)
    np.testing.assert_allclose(moved, np.exp(1j * q @ shift) * values, atol=1e-9)
    assert np.sum(np.abs(values) ** 2) / len(points) == pytest.approx(1, abs=0.25)


def test_modes_are_orthogonal_and_solve_the_wave_equation():
    bands = mw.bands(square(ROD), "M", 4)
    assert bands.omega[0, 1] == pytest.approx(bands.omega[0, 2], rel=1e-12)
    grid = (np.mgrid[:90, :90].reshape(2, -1).T + 0.5) / 90 - 0.5
    fields = np.array([bands.field(0, band, grid) for band in range(4)])
    overlaps = fields.conj() * np.where(np.hypot(*grid.T) < 0.2, 12, 1) @ fields.T
    sizes = np.sqrt(np.abs(np.diag(overlaps)))
    np.testing.assert_allclose(np.abs(overlaps) / np.outer(sizes, sizes), np.eye(4), atol=5e-3)
    step, cross = 1e-3, np.array([(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1)])
    for centre, permittivity in ((0.3, 0.2), 1), ((0.05, 0.1), 12):
        middle, *around = bands.field(0, 3, centre + step * cross)
        laplacian = (sum(around) - 4 * middle) / step**2
        assert -laplacian / middle == pytest.approx(permittivity * bands.omega[0, 3] ** 2, rel=1e-4)


def test_a_table_is_refused_by_name(tmp_path):
    rod = mw.Penetrable(0.2, mw.Fluid(1, lambda omega: 0.3))
    mw.bands(crystals.square(rod), "X", 1).save(tmp_path / "bands.nc")
    with pytest.raises(ValueError, match="FrequencyTable does not reach"):
        mw.load(tmp_path / "bands.nc").field(0, 0, (0.3, 0))


def test_bands_that_cross_between_steps_leave_no_gap():
    cell = crystals.square(mw.Hard(0.35))
    gaps, line = mw.bands(cell, "GX", 8).gaps, np.linspace((0, 0), (np.pi, 0), 200)
    assert len(gaps) >= 3
    assert not np.ptp(mw.count_bands(cell, gaps.mean(axis=1), line, tolerance=1e-6), axis=1).any()
