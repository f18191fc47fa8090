"""A chosen order meets the tolerance, or a warning says what it reached."""

import pickle
import warnings

import mpmath
import numpy as np
import pytest

import exact_tolerances
import meanwave as mw
from cases import relative_error

EPOXY, GLASS = mw.Solid(1200, 2700, 1200), mw.Solid(2550, 5800, 3450)
AIR = mw.Fluid(0.0012, 0.23)
SOFT_DISC = mw.Cluster(mw.Soft(1), [(0, 0)])


def said_by(call):
    """The result, and the size of its warning or 0."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = call()
    return result, max((warning.message.size for warning in caught), default=0)


def beside_a_soft_disc(source, point, terms):
    """The total field at k = a = 1. The source is on the x-axis."""

    def hankels(x):  # upwards, the recurrence is stable
        ladder = [mpmath.hankel1(0, x), mpmath.hankel1(1, x)]
        for n in range(1, terms):
            ladder.append(2 * n / mpmath.mpf(x) * ladder[n] - ladder[n - 1])
        return ladder

    rim, sent, read = hankels(1), hankels(source), hankels(abs(point))
    series = sum(
        (2 - (n == 0))
        * mpmath.besselj(n, 1)
        / rim[n]
        * sent[n]
        * read[n]
        * np.cos(n * np.angle(point))
        for n in range(terms)
    )
    return complex(0.25j * (mpmath.hankel1(0, abs(point - source)) - series))


def test_a_source_beside_a_disc_agrees_with_the_series():
    truth = beside_a_soft_disc(1.02, 1.01 + 0.1j, 800)
    assert truth.real == pytest.approx(0.009159, abs=1e-6)
    source, point = mw.PointSource((1.02, 0)), (1.01, 0.1)
    assert SOFT_DISC.field(source, 1, point) == pytest.approx(truth, rel=1e-9)
    assert SOFT_DISC.t_matrix(1).field(source, point) == pytest.approx(truth, rel=1e-9)
    for tolerance in 1e-2, 1e-5:
        found = SOFT_DISC.field(source, 1, point, tolerance=tolerance)
        assert found == pytest.approx(truth, rel=tolerance)


def test_a_source_too_close_for_any_order_says_what_is_left():
    truth = beside_a_soft_disc(1.002, 1.002 + 0.001j, 4000)
    found, said = said_by(lambda: SOFT_DISC.field(mw.PointSource((1.002, 0)), 1, (1.002, 0.001)))
    assert said / 3 < abs(found / truth - 1) < 2 * said


@pytest.mark.parametrize("positions", [[(0, 0)], [(0, 0), (0.5, 2.3)]])
def test_a_fixed_rod_does_not_move_under_a_force_beside_it(positions):
    rods, force = mw.Cluster(mw.Hard(1), positions, EPOXY), mw.PointForce((1.03, 0), 0.7)
    rim = [(np.cos(angle), np.sin(angle)) for angle in (0, 0.02, 0.1, 1.3, 3)]
    assert (
        np.abs(rods.field(force, 900, rim)).max()
        < 1e-8 * np.abs(force.field(900, rim, EPOXY)).max()
    )


@pytest.mark.parametrize("gap", [0.01, 0.5])
@pytest.mark.parametrize("is_solid", [False, True])
def test_the_field_is_continuous_into_a_fibre_beside_the_source(gap, is_solid):
    fibre = mw.Elastic(1, GLASS) if is_solid else mw.Penetrable(1, mw.Fluid(3, 2000))
    pair = mw.Cluster(fibre, [(0, 0), (0, 2 + gap)], EPOXY if is_solid else mw.Fluid(1, 1000))
    source = (mw.PointForce if is_solid else mw.PointSource)((1.03, 0))
    rim = np.array([(np.cos(angle), np.sin(angle)) for angle in (0.01, 0.1, 1.5)])
    inner, outer = pair.field(source, 900, [rim * (1 - 1e-9), rim * (1 + 1e-9)], tolerance=1e-6)
    assert relative_error(inner, outer) < 1e-6
    points = [(0.9, 0.1), (1.1, -0.1), (0.8, 1.0), (0.1, 1.6)]
    found = pair.field(source, 900, points, tolerance=1e-6)
    assert relative_error(found, pair.field(source, 900, points, 200)) < 1e-6


@pytest.mark.parametrize("solver", ["dense", "hierarchical"])
@pytest.mark.parametrize(("host", "omega"), [(mw.Fluid(1, 1 - 0.05j), 30), (mw.Fluid(), 1e-4)])
def test_a_source_beside_one_of_several_meets_its_tolerance(solver, host, omega):
    rods = mw.Cluster([mw.Hard(1), mw.Soft(0.5), mw.Hard(0.2)], [(0, 0), (0, 2), (2, 1)], host)
    source, points = mw.PointSource((1.1, 0)), [(1.05, 0.1), (0, 1.2), (9, 9)]
    found = rods.field(source, omega, points, solver=solver, tolerance=1e-7)
    assert relative_error(found, rods.field(source, omega, points, 160, solver="dense")) < 1e-7


def test_a_pulse_from_beside_a_disc_meets_its_tolerance():
    sent = mw.PointSource((1.04, 0)), mw.Pulse.gaussian(1, delay=0), (1.03, 0.1), np.arange(-9, 20)
    found, truth = (mw.signal(SOFT_DISC, *sent, order=order, threads=1) for order in (None, 200))
    assert relative_error(found.values, truth.values) < 2e-4


def test_a_map_beside_a_source_is_judged_where_it_is_worst():
    pair, source = mw.Cluster(mw.Hard(1), [(0, 0), (0, 2.02)]), mw.PointSource((1.1, 0.3))
    grid = np.stack(np.meshgrid(*[np.linspace(-4, 4, 81)] * 2), axis=-1) + 0.011
    truth = pair.field(source, 1, grid, 200)
    found = pair.field(source, 1, grid, tolerance=1e-5)
    assert relative_error(found, truth) < 1e-5
    assert np.array_equal(found == 0, truth == 0)


@pytest.mark.parametrize("tolerance", [1e-2, 3e-3, 1e-3, 1e-6])
def test_touching_discs_give_pi_squared_over_three_or_say_how_far_off_they_are(tolerance):
    pair = mw.Cluster(mw.Hard(1), [(-1, 0), (1, 0)])
    t, said = said_by(lambda: pair.t_matrix(1e-4, modes=1, tolerance=tolerance))
    dipole = max(abs(t[1, 1] + t[1, -1]), abs(t[1, 1] - t[1, -1])) / (np.pi / 4 * 1e-8)
    error = abs(dipole / (np.pi**2 / 3) - 1)
    assert said / 3 < error < 2 * max(said, tolerance)


def test_touching_voids_say_how_far_off_they_are():
    pair = mw.Cluster(mw.Soft(1), [(-1, 0), (1, 0)], EPOXY)
    found, said = said_by(lambda: pair.t_matrix(270, modes=1, tolerance=1e-4).values)
    coarse, fine = (pair.t_matrix(270, 1, order).values for order in (100, 200))
    assert said / 3 < relative_error(found, 2 * fine - coarse) < 3 * said


@pytest.mark.parametrize("tolerance", [1e-1, 1e-2, 1e-4])
def test_a_bubble_beside_a_pipe_meets_its_tolerance(tolerance):
    pipe = mw.Layered([mw.Penetrable(0.97, AIR), mw.Elastic(1, mw.Solid(7.8, 4, 2.2))])
    pair = mw.Cluster([pipe, mw.Penetrable(0.054, AIR)], [(0, 0), (1.194, 0)])
    found = pair.t_matrix(0.871, modes=3, tolerance=tolerance)
    assert relative_error(found.values, pair.t_matrix(0.871, 3, 110).values) < tolerance


@pytest.mark.parametrize("tolerance", [3e-2, 1e-4])
@pytest.mark.parametrize(("radius", "gap", "omega"), [(0.4855, 0.029, 3.7267), (1, 0.0058, 2.0908)])
def test_a_resonance_in_a_gap_does_not_pass_for_convergence(radius, gap, omega, tolerance):
    pair = mw.Cluster([mw.Penetrable(1, AIR), mw.Soft(radius)], [(0, 0), (1 + gap + radius, 0)])
    found = pair.t_matrix(omega, 2, tolerance=tolerance)
    assert relative_error(found.values, pair.t_matrix(omega, 2, 200).values) < tolerance


def test_a_tolerance_given_by_hand_is_not_the_default():
    places = [(0, 0), (1.11, 0), (1.11 * np.cos(0.2), 1.11 * np.sin(0.2))]
    triple = mw.Cluster([mw.Hard(1), mw.Hard(0.1), mw.Hard(0.1)], places)
    truth = triple.t_matrix(0.05, 2, 200).values
    for tolerance in 1e-6, 1e-9:
        found = triple.t_matrix(0.05, 2, tolerance=tolerance)
        assert relative_error(found.values, truth) < 3 * tolerance


def test_only_a_tolerance_given_by_hand_warns_of_a_slight_shortfall(tmp_path):
    pair = mw.Cluster(mw.Hard(1), [(-1.0003, 0), (1.0003, 0)])
    pair.t_matrix(0.1, 1)
    given, said = said_by(lambda: pair.t_matrix(0.1, 1, tolerance=1e-9))
    assert 2e-9 < said < 1e-5
    given.save(tmp_path / "t.nc")
    assert mw.load(tmp_path / "t.nc").was_default_given
    for accuracy in {}, {"tolerance": 1e-9}:
        walled = pickle.loads(pickle.dumps(mw.Enclosure(4, pair, **accuracy)))
        _, said = said_by(lambda walled=walled: mw.Cluster(walled, [(0, 0)]).t_matrix(0.1, 1))
        assert (said > 0) == bool(accuracy)


def test_random_pairs_and_triples_never_miss_in_silence():
    for outcome in exact_tolerances.sweep(range(30)):
        assert outcome.verdict != "missed in silence", outcome
        assert outcome.error - outcome.doubt < 3 * max(outcome.tolerance, outcome.said or 0), (
            outcome
        )


def test_a_field_within_an_enclosure_says_what_it_reached():
    """The T-matrix meets this tolerance, but the field in the gap does not."""
    pair = mw.Cluster(mw.Hard(1), [(-1.0001, 0), (1.0001, 0)])
    walled = mw.Cluster(mw.Enclosure(4, pair, tolerance=1e-4), [(0, 0)])
    walled.t_matrix(0.1, 1)
    for order in None, 8:
        with pytest.warns(mw.AccuracyWarning, match="truncation error"):
            walled.field(mw.PlaneWave(np.pi / 2), 0.1, (0, 0.02), order, tolerance=1e-4)
