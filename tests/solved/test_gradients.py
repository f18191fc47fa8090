"""Gradients by the adjoint, against finite differences of Cluster.field."""

import numpy as np
import pytest

import layouts
import meanwave as mw
from layouts import CASES, GLASS, MATRIX, PLACES, POINTS, RADII, is_close


def weights_for(shape, seed=1):
    rng = np.random.default_rng(seed)
    return rng.normal(size=shape) + 1j * rng.normal(size=shape)


def differences(goal, start, step=1e-4):
    """Central ones of the fourth order, with any axes of the goal first."""
    slopes = []
    for change in step * np.eye(start.size).reshape(-1, *start.shape):
        one, two = (goal(start + i * change) - goal(start - i * change) for i in (1, 2))
        slopes.append((8 * one - two) / (12 * step))
    return np.moveaxis(slopes, 0, -1).reshape(*np.shape(slopes[0]), *start.shape)


def check(make, sources, omega, points, order, share, places=PLACES, radii=RADII, wave="P"):
    solved = make(places, radii).solve(omega, order, wave=wave)
    weights = weights_for(solved.field(sources, points).shape)

    def goal(where, sizes):
        field = make(where, sizes).field(sources, omega, points, order, scattered=True)
        return (weights.conj() * field).real.reshape(len(sources), -1).sum(axis=1)

    found = solved.gradient(sources, points, weights)
    for i, moved in enumerate(differences(lambda where: goal(where, radii), places)):
        assert is_close(found.positions[i], moved, share)
    for i, grown in enumerate(differences(lambda sizes: goal(places, sizes), radii)):
        assert is_close(found.radii[i], grown, share)


@pytest.mark.parametrize("order", [0, 2])
@pytest.mark.parametrize("name", [name for name in CASES if name != "shapes"])
def test_they_are_the_derivatives_at_a_given_order(name, order):
    def make(places, radii):
        return layouts.cluster_of(name, places, radii)

    check(make, layouts.sources_of(name), 0.8, POINTS, order, 1e-7, wave=layouts.wave_of(name))


def test_shapes_move_and_grow():
    def make(places, radii):
        return layouts.cluster_of("shapes", places, radii)

    check(make, layouts.FLUID_SOURCES[:1], 0.8, POINTS[:2], 12, 1e-6)


@pytest.mark.parametrize("name", ["fluid", "solid"])
@pytest.mark.parametrize("omega", [1e-4, 6])
def test_long_and_short_waves(name, omega):
    def make(places, radii):
        return layouts.cluster_of(name, places, radii)

    check(make, layouts.sources_of(name)[1:2], omega, POINTS, 9, 2e-6)


@pytest.mark.parametrize("name", ["fluid", "solid"])
def test_a_chosen_order_with_contacts_and_a_close_source(name):
    def make(places, radii):
        return mw.Cluster([mw.Elastic(a, GLASS) for a in radii], places, CASES[name][1])

    places, near = np.array([(0, 0), (1.83, 0.1)]), (-1.15, 0)
    source = mw.PointSource(near) if name == "fluid" else mw.PointForce(near, 0.4)
    check(make, [source], 0.8, [(-1.1, 0.3), (4, 1)], None, 1e-5, places, RADII[:2])


def test_transducers_receive():
    def make(places, radii):
        return layouts.cluster_of("solid", places, radii)

    receivers = [mw.Transducer((7, y), 2.0, np.pi) for y in (-1, 3)]
    check(make, layouts.SOLID_SOURCES[:1], 0.8, receivers, 2, 1e-7)


def test_given_particles_move_but_do_not_grow():
    def make(places, radii):
        given = [
            mw.Resonator(radii[0], 0.7, 20),
            mw.Diagonal(radii[1], [-0.1j, -0.2 + 0.1j, -0.1j]),
        ]
        return mw.Cluster([*given, mw.Hard(radii[2])], places)

    check(make, [mw.PlaneWave(0.4)], 0.8, POINTS, 2, 1e-7, PLACES[:3], RADII[:3])


def test_a_sharp_resonance_is_followed():
    def solved(radius):
        return mw.Cluster(mw.Penetrable(radius, mw.Fluid(1e4, 0.5)), [(0, 0)]).solve(1.2024, 2)

    def goal(radius):
        return solved(radius.item()).field(mw.PlaneWave(), (3, 0)).real

    found = solved(1.0).gradient(mw.PlaneWave(), (3, 0), 1).radii
    assert abs(found) > 1e3
    assert found == pytest.approx(differences(goal, np.ones(1), 1e-7), rel=1e-5)


@pytest.mark.parametrize("solver", ["dense", "hierarchical"])
@pytest.mark.parametrize("host", [mw.Fluid(1, 1 - 0.002j), MATRIX], ids=["fluid", "solid"])
def test_a_large_cluster_along_a_random_direction(host, solver):
    cluster = layouts.forest(700, 0.1, mw.Elastic(1.0, GLASS), host)
    source, points = mw.PlaneWave(0.2), [(100, 3), (-20, 95)]
    solved = cluster.solve(0.5, 1, solver=solver, tolerance=1e-8)
    weights = weights_for(solved.field(source, points).shape)
    direction = np.random.default_rng(2).normal(size=cluster.positions.shape)

    def goal(step):
        moved = mw.Cluster(mw.Elastic(1 + step, GLASS), cluster.positions + step * direction, host)
        return np.vdot(weights, moved.field(source, 0.5, points, 1, solver="dense")).real

    found = solved.gradient(source, points, weights)
    slope = np.vdot(found.positions, direction) + found.radii.sum()
    assert slope == pytest.approx((goal(1e-5) - goal(-1e-5)) / 2e-5, rel=1e-6)


def test_a_source_and_a_point_that_graze_a_particle_warn():
    solved = mw.Cluster(mw.Hard(1.0), [(0, 0)]).solve(0.8)
    with pytest.warns(mw.AccuracyWarning, match="may be off"):
        solved.gradient(mw.PointSource((1.01, 0)), (1.01, 0.01), 1)


def test_points_in_particles():
    solved, source = layouts.cluster_of("fluid").solve(0.8, 3), mw.PlaneWave()
    plain = solved.gradient(source, POINTS[0], 1j)
    assert solved.gradient(source, [POINTS[0], PLACES[1], PLACES[0]], [1j, 5, 0]) == plain
    with pytest.raises(ValueError, match="lies in or on particle 0"):
        solved.gradient(source, PLACES[0], 1)
    with pytest.raises(ValueError, match="the field's shape"):
        solved.gradient(source, POINTS, [1, 2])
