"""Layouts within a wall."""

import numpy as np
import pytest

import cases
import meanwave as mw
from cases import ELLIPSE, HARD, STEEL, relative_error, ring

INSIDE = mw.Fluid(1.3, 0.7)
PAIR = mw.Cluster([mw.Hard(0.8), mw.Soft(0.6)], [(1.2, 0.4), (-1.1, -0.9)], INSIDE)
JACKETS = [
    (),
    (mw.Penetrable(3.3, mw.Fluid(2, 1.5)),),
    (mw.Elastic(3.1, STEEL), mw.Penetrable(3.4, mw.Fluid(0.8, 0.9))),
]
WAVE = mw.PlaneWave(0.5)


def test_the_reference_enclosure():
    (case,) = cases.SPECIMENS["enclosure"]
    t = mw.Enclosure(case["radius"], PAIR).full_t_matrix(case["omega"], order=2)
    truth = cases.as_complex(case["T[0,0], T[1,0], T[2,-1]"])
    np.testing.assert_allclose([t[2, 2], t[3, 2], t[4, 1]], truth, atol=1e-9)


@pytest.mark.parametrize("jacket", JACKETS, ids=len)
@pytest.mark.parametrize("core", [[], [HARD]], ids=len)
@pytest.mark.parametrize("omega", [1e-3, 0.9])
def test_empty_or_concentric_contents_give_the_layered_disc(jacket, core, omega):
    enclosure = mw.Enclosure(3, mw.Cluster(core, [(0, 0)] * len(core), INSIDE), jacket)
    disc = mw.Layered([*core, mw.Penetrable(3, INSIDE), *jacket])
    assert relative_error(*(p.full_t_matrix(omega, order=8) for p in (enclosure, disc))) < 1e-10
    points = np.vstack([ring(r, 5) for r in (0.5, 2, 3.05, 3.2, 5)])
    fields = [
        mw.Cluster([p, HARD], [(0, 0), (0, 8)]).field(WAVE, omega, points)
        for p in (enclosure, disc)
    ]
    assert relative_error(*fields) < 1e-7


@pytest.mark.parametrize("jacket", JACKETS, ids=len)
def test_energy_is_conserved_with_a_shape_near_the_wall(jacket):
    contents = mw.Cluster(
        [mw.Shaped(ELLIPSE, "hard").rotated(1), HARD], [(1.7, 0), (-1, 1)], INSIDE
    )
    assert cases.energy_defect(mw.Enclosure(3, contents, jacket).full_t_matrix(1.3)) < 1e-8


def test_a_wall_of_the_host_changes_nothing():
    turn, centre = np.exp(0.8j), np.array([1.0, -2.0])
    moved = turn * (PAIR.positions @ [1, 1j])
    positions = np.column_stack([moved.real, moved.imag]) + centre
    bare = mw.Cluster([*PAIR.particles, HARD], [*positions, (7, 3)], INSIDE)
    walled = mw.Cluster([mw.Enclosure(3, PAIR).rotated(0.8), HARD], [centre, (7, 3)], INSIDE)
    assert relative_error(*(c.t_matrix(0.9, 9).values for c in (walled, bare))) < 1e-8
    points = np.vstack([ring(r, 9, centre) for r in (0.3, 1.5, 2.9, 3.1)])
    assert relative_error(*(c.field(WAVE, 0.9, points) for c in (walled, bare))) < 1e-6


def test_the_field_meets_the_conditions_on_the_wall_and_the_contents():
    cluster, step = mw.Cluster(mw.Enclosure(3, PAIR), [(0, 0)]), 1e-3
    u = cluster.field(WAVE, 0.9, [ring(3 + step * i) for i in range(-3, 3)])
    np.testing.assert_allclose(u[3], [1, -3, 3] @ u[:3], atol=1e-6)
    np.testing.assert_allclose(
        [1.5, -4, 2.5] @ u[:3] / 1.3, [-1.5, 2, -0.5] @ u[3:], atol=2e-5 * step
    )
    assert np.abs(cluster.field(WAVE, 0.9, ring(0.6, centre=(-1.1, -0.9)))).max() < 1e-6


def test_what_crosses_the_wall_is_refused():
    with pytest.raises(ValueError, match="crosses the wall"):
        mw.Enclosure(2, PAIR)
    with pytest.raises(ValueError, match="outer radius"):
        mw.Enclosure(3, PAIR, [mw.Elastic(0.1, STEEL)])
    with pytest.raises(TypeError, match="Penetrable or an Elastic"):
        mw.Enclosure(3, PAIR, [mw.Hard(4)])
