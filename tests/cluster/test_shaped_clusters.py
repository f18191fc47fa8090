"""Many particles that are not round."""

import numpy as np
import pytest
from scipy import special

import cases
import meanwave as mw
from cases import ELLIPSE, relative_error
from independent import waves

KINDS = [
    mw.Shaped(ELLIPSE, "hard"),
    mw.SplitRing(0.9, 0.3),
    mw.Shaped(cases.SQUARE, mw.Fluid(2, 0.7)),
    cases.SOFT,
]


def mixed(radius, host=None):
    species = [mw.Species(kind, number_density=0.012) for kind in KINDS]
    return mw.draw_cluster(mw.Cylinder(mw.Material(species, host or mw.Fluid()), radius), 3)


def test_the_dense_solver_agrees_with_a_plain_solve():
    cluster, orders, modes = mixed(9), np.arange(-3, 4), np.arange(-5, 6)
    count, matrices = len(cluster), [p.full_t_matrix(0.8, order=3) for p in cluster.particles]
    system = np.eye(7 * count, dtype=complex).reshape(count, 7, count, 7)
    for i, j in np.argwhere(1 - np.eye(count)):
        shift = cluster.positions[i] - cluster.positions[j]
        system[i, :, j] = -matrices[i] @ waves(
            special.hankel1, orders - orders[:, None], 0.8, shift
        )
    regular = [waves(special.jv, modes - orders[:, None], 0.8, at) for at in cluster.positions]
    outgoing = np.linalg.solve(
        system.reshape(7 * count, -1), np.vstack(np.matmul(matrices, regular))
    )
    truth = np.vstack(regular).conj().T @ outgoing
    assert relative_error(cluster.t_matrix(0.8, 5, 3, solver="dense").values, truth) < 1e-11


@pytest.mark.parametrize("host", [None, mw.Fluid(1, 1 - 0.02j)])
@pytest.mark.parametrize("tolerance", [1e-4, 1e-9])
def test_the_hierarchical_solver_keeps_its_tolerance(host, tolerance):
    cluster, points = mixed(30, host), np.random.default_rng(0).uniform(-30, 30, (200, 2))
    for solve in (
        lambda **how: cluster.t_matrix(0.6, 6, 4, **how).values,
        lambda **how: cluster.field(mw.PlaneWave(), 0.6, points, 4, **how),
    ):
        fast = solve(solver="hierarchical", tolerance=tolerance, threads=2)
        assert relative_error(fast, solve(solver="dense")) < 3 * tolerance
        np.testing.assert_array_equal(
            fast, solve(solver="hierarchical", tolerance=tolerance, threads=1)
        )


def test_a_chosen_order_conserves_energy():
    t = mixed(7).t_matrix(0.8, 20).values
    assert cases.energy_defect(t) < 1e-6
    assert relative_error(cases.reciprocal(t), t) < 1e-12


def test_a_large_map_meets_the_condition_on_every_outline():
    cluster = mw.draw_cluster(cases.cylinder(mw.Shaped(ELLIPSE, "soft"), 0.02, 52, separation=2), 1)
    t = np.linspace(0, 6, 20)
    turns = np.exp(1j * np.array([particle.angle for particle in cluster.particles]))
    outlines = cluster.positions @ [1, 1j] + turns * (np.cos(t) + 0.5j * np.sin(t))[:, None]
    assert outlines.size > 2000
    u = cluster.field(mw.PlaneWave(), 0.3, np.stack([outlines.real, outlines.imag], -1), 9)
    assert np.abs(u).max() < 1e-6
