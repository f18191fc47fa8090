from functools import partial

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import meanwave as mw
from cases import WATER
from plies import (
    CARBON,
    EPOXY,
    GLASS,
    PERIODIC,
    SLANTED,
    pair,
    reference_cell,
    rotated,
    stiffness_of,
)
from static_errors import MATERIALS, extreme_cell, relative_error, tolerance_ratios

SOFT_COAT = mw.Solid.from_moduli(1100, 0.5e9, 0.45).with_loss(0.2)
PARTICLES = {
    "carbon": partial(mw.Elastic, solid=CARBON),
    "glass": partial(mw.Elastic, solid=GLASS),
    "void": mw.Soft,
    "filled": partial(mw.Penetrable, fluid=WATER),
    "coated": lambda a: mw.Layered([mw.Elastic(0.8 * a, CARBON), mw.Elastic(a, SOFT_COAT)]),
    "hollow": lambda a: mw.Layered([mw.Penetrable(0.6 * a, WATER), mw.Elastic(a, GLASS)]),
    "floating": lambda a: mw.Layered(
        [mw.Elastic(0.5 * a, GLASS), mw.Penetrable(0.7 * a, WATER), mw.Elastic(a, CARBON)]
    ),
}
both_solvers = pytest.mark.parametrize("solver", ["dense", "hierarchical"])


def conducting(cell, ratios):
    """The conductivity over the host's, for these ratios of each particle's to it."""
    discs = [
        mw.Penetrable(a, mw.Fluid(1 / ratio, 1))
        for a, ratio in zip(cell.radii, ratios, strict=True)
    ]
    return np.linalg.inv(mw.homogenise(mw.Cell(discs, cell.positions, cell.lattice)).density)


@both_solvers
@pytest.mark.parametrize("entry", PERIODIC["stiffness"])
def test_the_reference_stiffnesses(entry, solver):
    found = mw.homogenise(reference_cell(entry), solver=solver)
    assert relative_error(found, entry["stiffness"]) < 1e-8
    assert not found.stiffness_stderr.any()


@pytest.mark.parametrize(
    ("fraction", "ratio", "right"), [(0.5, 10, 2.4154674), (0.7, 50, 6.3359209)]
)
def test_the_reference_conductivities(fraction, ratio, right):
    square = mw.Cell(mw.Hard(np.sqrt(fraction / np.pi)), [(0, 0)], np.eye(2))
    np.testing.assert_allclose(conducting(square, [ratio]), right * np.eye(2), atol=1e-7)


def test_discs_that_all_but_touch_warn_of_their_true_error():
    disc = mw.Penetrable(np.sqrt(1 - 1e-6) / 2, mw.Fluid(1e-3, 1))
    with pytest.warns(mw.AccuracyWarning, match="truncation error"):
        found = mw.homogenise(mw.Cell(disc, [(0, 0)], np.eye(2)))
    assert not found.converged
    assert abs(243.005978 * found.density[0, 0] - 1) < 2 * found.truncation_error  # Helsing's


def test_kellers_reciprocal_theorem():
    cell = mw.draw_cell(MATERIALS["hard rods 0.5"], 7, seed=1)
    ratios = np.array([20, 0.1, 3, 20, 0.02, 7, 100])
    direct, dual = conducting(cell, ratios), conducting(cell, 1 / ratios)
    assert abs(direct[0, 1]) > 0.01
    np.testing.assert_allclose(dual, direct / np.linalg.det(direct), atol=1e-7)


@pytest.mark.parametrize("fibre", [CARBON.with_loss(0.01), GLASS])
def test_hills_relations(fibre):
    """One strain is uniform in both phases, so its stress is their mean."""
    cell = pair(*[partial(mw.Elastic, solid=fibre)] * 2, host=EPOXY.with_loss(0.05))
    own, host, f = stiffness_of(fibre), stiffness_of(cell.host), cell.volume_fraction
    jump = own - host
    strain = np.array([-jump[0, 2]] * 2 + [jump[0, 0] + jump[0, 1], 0, 0, 0])
    right = (host + f * jump) @ strain
    found = mw.homogenise(cell).stiffness @ strain
    np.testing.assert_allclose(found, right, atol=1e-8 * np.abs(right).max())


@both_solvers
def test_fibres_that_differ_only_along_their_axis(solver):
    """With the host's k and m, a stretch along z is the only thing that they feel."""
    c = stiffness_of(EPOXY).real
    bulk, shear, cross, axial = (c[0, 0] + c[0, 1]) / 2, c[5, 5], 0.4 * c[0, 2], 30 * c[2, 2]
    along, ratio = axial - cross**2 / bulk, cross / (2 * bulk)
    across = 4 / (1 / bulk + 1 / shear + 4 * ratio**2 / along)
    fibre = mw.TransverselyIsotropic(1, along, across, shear, ratio, shear)
    cell = mw.Cell.hexagonal(mw.Elastic(1, fibre), 0.5, EPOXY)
    right = (c + stiffness_of(fibre).real) / 2
    right[2, 2] -= (cross - c[0, 2]) ** 2 / 4 / c[0, 0]
    assert relative_error(mw.homogenise(cell, solver=solver), right) < 1e-7


@pytest.mark.parametrize("particles", [[], [mw.Elastic(0.4, EPOXY)]])
def test_a_cell_of_the_host_alone(particles):
    found = mw.homogenise(mw.Cell(particles, [(0, 0)] * len(particles), SLANTED, EPOXY))
    assert relative_error(found, stiffness_of(EPOXY)) < 1e-11
    assert pytest.approx(4.2e9) == found.E1


def test_the_bounds_of_hashin_and_hill():
    for fraction in 0.1, 0.5, 0.85:
        c = mw.homogenise(mw.Cell.hexagonal(mw.Elastic(1, GLASS), fraction, EPOXY)).stiffness
        phases, shares = (
            np.array([stiffness_of(EPOXY), stiffness_of(GLASS)]).real,
            [1 - fraction, fraction],
        )
        k, m = (phases[:, 0, 0] + phases[:, 0, 1]) / 2, phases[:, 5, 5]
        for found, own, reference in [
            ((c[0, 0] + c[0, 1]) / 2, k, m),
            (c[3, 3], m, m),
            (c[5, 5], m, k * m / (k + 2 * m)),
        ]:
            lower, upper = (1 / np.dot(shares, 1 / (own + each)) - each for each in reference)
            assert lower * (1 - 1e-9) <= found < upper


@pytest.mark.parametrize("name", PARTICLES)
@pytest.mark.parametrize("host", [EPOXY.with_loss(0.03), CARBON, WATER], ids=type)
def test_a_dilute_array_has_the_moduli_that_long_waves_give(name, host):
    """For one particle the theory is exact, and rests on the responses at a finite frequency."""
    particle = PARTICLES[name](1e-6)
    if host is WATER and name in ("void", "filled"):
        core = mw.Soft(0.8e-6) if name == "void" else mw.Hard(0.6e-6)
        coat = (
            mw.Elastic(1e-6, GLASS) if name == "void" else mw.Penetrable(1e-6, mw.Fluid(300, 700))
        )
        particle = mw.Layered([core, coat])
    fraction, omega = 1e-5, mw.hz(1e5)
    found = mw.homogenise(mw.Cell.hexagonal(particle, fraction, host))
    material = mw.Material(mw.Species(particle, volume_fraction=fraction), host)
    for wave, entry in {"P": 0, "SV": 5, "SH": 4}.items() if host is not WATER else [("P", 0)]:
        if host is WATER:
            k, square = host.wavenumber(omega), found.density[0, 0] / found.bulk_modulus
        else:
            density = found.axial_density if wave == "SH" else found.density
            k, square = host.wavenumber(omega, wave), density / found.stiffness[entry, entry]
        right = mw.classical_wavenumber(material, omega, wave=wave) ** 2 / k**2 - 1
        assert square * omega**2 / k**2 - 1 == pytest.approx(right, rel=2e-3)


@pytest.mark.parametrize(("first", "second"), [("coated", "void"), ("hollow", "filled")])
def test_the_cell_may_be_chosen_and_turned_in_any_way(first, second):
    cell = pair(PARTICLES[first], PARTICLES[second])
    right = mw.homogenise(cell).stiffness
    shifts = np.mgrid[:3, :2].reshape(2, -1).T @ SLANTED
    positions = (cell.positions + shifts[:, None] + (40, -7)).reshape(-1, 2)
    lattice = np.array([(7, 3), (2, 1)]) @ (SLANTED * [[3], [2]])
    turn = Rotation.from_rotvec([0, 0, 0.7]).as_matrix()
    larger = mw.Cell(
        cell.particles * 6, positions @ turn[:2, :2].T, lattice @ turn[:2, :2].T, EPOXY
    )
    found = mw.homogenise(larger, tolerance=1e-7, solver="hierarchical")
    assert relative_error(found, rotated(right, turn)) < 1e-7


def test_a_hexagonal_array_is_not_taken_for_converged_at_low_orders():
    """Perrins, McKenzie and McPhedran (1979) give the conductivity."""
    f = 0.4
    right = 1 - 2 * f / (1 + f - 0.075422 * f**6 / (1 - 1.060283 * f**12) - 0.000076 * f**12)
    found = mw.homogenise(mw.Cell.hexagonal(mw.Hard(1), f))
    assert 1 / found.density[0, 0] == pytest.approx(right, abs=1e-8)


@both_solvers
@pytest.mark.parametrize("shear_speed", [10, 0.5])
def test_voids_in_a_gel_only_take_their_share_of_its_modulus_along_them(shear_speed, solver):
    gel = mw.Solid(1000, 1500, shear_speed)
    cell = mw.draw_cell(
        mw.Material(mw.Species(mw.Soft(1), volume_fraction=0.2), gel, 1.2), 20, seed=1
    )
    found, compliance = mw.homogenise(cell, solver=solver), np.linalg.inv(stiffness_of(gel)).real
    assert pytest.approx(0.8 / compliance[2, 2], rel=1e-5) == found.E1
    assert found.nu12 == pytest.approx(-compliance[0, 2] / compliance[2, 2], rel=1e-5)


def test_a_wave_that_only_decays_has_no_speed():
    metal, air = mw.dielectric(3j, "TM"), mw.dielectric(1, "TM")
    assert (
        mw.homogenise(mw.Cell.hexagonal(mw.Penetrable(1, metal), 0.3, air)).phase_speeds((1, 0))
        == np.inf
    )


def test_a_long_thin_cell():
    row = mw.Cell(mw.Elastic(0.45, GLASS), [(0, 0)], [(1, 0), (0.3, 40)], EPOXY)
    rows = mw.Cell(row.particles * 4, [(i, 0) for i in range(4)], [(4, 0), (0.3, 40)], EPOXY)
    assert relative_error(mw.homogenise(row), mw.homogenise(rows)) < 1e-8


@pytest.mark.parametrize("name", ["glass 0.7", "voids 0.25", "hard rods 0.7"])
def test_the_two_solvers_agree_on_a_random_cell(name):
    cell = mw.draw_cell(MATERIALS[name], 60, seed=3)
    dense = mw.homogenise(cell, order=5, solver="dense")
    for tolerance in 1e-3, 1e-8:
        found = mw.homogenise(cell, order=5, solver="hierarchical", tolerance=tolerance)
        assert relative_error(found, dense) < tolerance
    for solver in "dense", "hierarchical":
        one, three = (mw.homogenise(cell, order=5, solver=solver, threads=n) for n in (1, 3))
        assert one == three


@pytest.mark.parametrize("count", [15, pytest.param(120, marks=pytest.mark.slow)])
def test_the_tolerance_holds_in_extreme_cells(count):
    rng = np.random.default_rng(count)
    ratios = np.array([tolerance_ratios(extreme_cell(rng), (1e-2, 1e-4)) for _ in range(count)])
    assert np.isnan(ratios).mean() < 0.15
    assert np.nanmax(ratios) < 2


def test_the_particles_stresses_give_the_mean_stress():
    cell = pair(PARTICLES["glass"], PARTICLES["carbon"])
    found, strain = mw.homogenise(cell), np.array([1, -2, 0.5, 3, 1, 2])
    stresses, shares = found.particle_stresses(strain=strain), np.pi * cell.radii**2 / cell.area
    strains = [
        np.linalg.solve(stiffness_of(p.solid), s)
        for p, s in zip(cell.particles, stresses, strict=True)
    ]
    in_host = stiffness_of(EPOXY) @ (strain - shares @ strains)
    np.testing.assert_allclose(in_host + shares @ stresses, found.stiffness @ strain, rtol=1e-8)
    np.testing.assert_allclose(found.particle_stresses(found.stiffness @ strain), stresses)


def test_a_void_has_no_stress_and_a_filled_hole_only_a_pressure():
    found = mw.homogenise(pair(PARTICLES["void"], PARTICLES["filled"]))
    void, hole = found.particle_stresses([1, 0.3, 2, 1, 1, 1])
    np.testing.assert_allclose(void, 0, atol=1e-8)
    np.testing.assert_allclose(hole, hole[0] * np.array([1, 1, 1, 0, 0, 0]), atol=1e-8)
    with pytest.warns(mw.ValidityWarning, match="sealed holes"):
        found.phase_speeds((1, 0, 1))
    with pytest.warns(mw.ValidityWarning, match="one density"):
        found.abaqus_card()


def test_an_order_that_is_far_too_low_warns():
    with pytest.warns(mw.AccuracyWarning, match="not positive"):
        found = mw.homogenise(mw.Cell.hexagonal(mw.Soft(1), 0.9, EPOXY), order=2)
    assert found.converged is None


def test_omega_only_evaluates_what_depends_on_it():
    resin = mw.Solid.from_moduli(1270, lambda omega: 4e9 * (1 - 0.01j * omega), 0.34)
    cell, omega = mw.Cell.hexagonal(mw.Elastic(1, CARBON), 0.6, resin), np.array([[1.0, 2, 5]])
    with pytest.raises(ValueError, match="give omega"):
        mw.homogenise(cell)
    found = mw.homogenise(cell, omega)
    frozen = mw.Solid.from_moduli(1270, 4e9 * (1 - 0.05j), 0.34)
    last = mw.homogenise(mw.Cell.hexagonal(mw.Elastic(1, CARBON), 0.6, frozen))
    np.testing.assert_allclose(found.stiffness[0, 2], last.stiffness, atol=1)
    assert found.phase_speeds(np.eye(3)[:2]).shape == (1, 3, 2, 3)
    losses = found.attenuations((1, 0, 0))[0, 2]
    np.testing.assert_allclose(losses, last.attenuations((1, 0, 0), 5))
    assert losses[0] == pytest.approx(found.as_solid().wavenumber(5).imag)
    with pytest.raises(ValueError, match="holds for omega = 2"):
        mw.homogenise(cell, 2).attenuations((1, 0, 0), 5)


@pytest.mark.parametrize(
    ("make", "error", "message"),
    [
        (lambda: mw.Cell(mw.Hard(1), [(0, 0)], [(3, 0), (6, 0)]), ValueError, "parallel"),
        (lambda: mw.Cell(mw.Hard(1), [(0, 0)], [3, 3]), ValueError, "two vectors"),
        (lambda: mw.Cell(mw.Hard(1), [(0, 0)], [(9, 0), (8, 1)]), ValueError, "own image"),
        (
            lambda: mw.Cell(mw.Hard(1), [(0, 0), (14, 0)], 5 * np.eye(2)),
            ValueError,
            "0 and 1 overlap",
        ),
        (lambda: mw.Cell(mw.Hard(1), [(0, 0)], np.diag([3, 1e9])), ValueError, "as long as"),
        (lambda: mw.Cell.hexagonal(mw.Hard(1), 0.95), ValueError, "at most 0.9069"),
        (
            lambda: mw.homogenise(mw.Cell.hexagonal(mw.Hard(1), 0.5, EPOXY)),
            ValueError,
            "held still",
        ),
        (lambda: mw.homogenise(mw.Cell.hexagonal(mw.Soft(1), 0.5)), ValueError, "no pressure"),
        (lambda: mw.homogenise(mw.Cell.hexagonal(mw.SplitRing(1, 1), 0.5)), TypeError, "round"),
        (lambda: mw.homogenise(mw.Cell.hexagonal(mw.Hard(1), 0.5), order=1), ValueError, "order"),
        (lambda: mw.homogenise(EPOXY), TypeError, "a Cell, a Cluster or a Material"),
        (lambda: mw.homogenise(pair(mw.Soft, mw.Soft)).phase_speeds((0, 0, 0)), ValueError, "zero"),
    ],
)
def test_bad_input_is_named(make, error, message):
    with pytest.raises(error, match=message):
        make()
