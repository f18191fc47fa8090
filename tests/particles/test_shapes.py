"""Outlines, split rings and full T-matrices, each alone."""

import numpy as np
import pytest
from scipy import special

import cases
import meanwave as mw
from cases import ELLIPSE, SQUARE, energy_defect, relative_error, ring
from meanwave import _core
from meanwave._particles import oriented
from meanwave._particles.solve_cache import SolveCache

GLASS = mw.Fluid(2.5, 0.7)
ROUND = {"hard": mw.Hard(1), "soft": mw.Soft(1)}
TURNS = 2 * np.pi * np.arange(24) / 24
KITE = mw.Outline.smooth(
    np.column_stack(
        [np.cos(TURNS) + 0.4 * np.cos(2 * TURNS), 1.2 * np.sin(TURNS) + 0.1 * np.cos(2 * TURNS)]
    )
)
ELL = mw.Outline.polygon([(-1, -1), (1, -1), (1, 0), (0, 0), (0, 1), (-1, 1)])


def alone(particle):
    return mw.Cluster(particle, [(0, 0)])


@pytest.mark.parametrize("case", cases.SPECIMENS["ellipse"], ids=lambda case: case["interior"])
def test_reference_ellipses(case):
    t = mw.Shaped(mw.Outline.ellipse(*case["semi-axes x, y"]), case["interior"]).full_t_matrix(
        case["k"], order=2
    )
    truth = cases.as_complex(case["T[0,0], T[1,1], T[1,-1], T[2,0]"])
    np.testing.assert_allclose([t[2, 2], t[3, 3], t[3, 1], t[4, 2]], truth, atol=1e-10)


@pytest.mark.parametrize(
    "interior", ["hard", "soft", GLASS, mw.Fluid(0.0012, 0.23), mw.Fluid(2, 0.4 - 0.3j)], ids=str
)
@pytest.mark.parametrize("omega", [1e-4, *special.jn_zeros(0, 1), *special.jnp_zeros(1, 1), 9])
def test_a_circle_gives_the_disc_even_where_its_inside_would_resonate(interior, omega):
    disc = ROUND.get(interior) or mw.Penetrable(1, interior)
    shaped = mw.Shaped(mw.Outline.ellipse(1, 1), interior)
    assert relative_error(*(p.full_t_matrix(omega, order=14) for p in (shaped, disc))) < 1e-10


@pytest.mark.parametrize("interior", ["hard", "soft", GLASS], ids=str)
def test_a_circle_off_the_origin_is_the_shifted_disc_with_its_field(interior):
    centre, wave = (0.3, -0.2), mw.PointSource((3, 2))
    shaped = mw.Shaped(mw.Outline.smooth(ring(1, 40, centre)), interior)
    disc = mw.Cluster(ROUND.get(interior) or mw.Penetrable(1, interior), [centre])
    assert relative_error(shaped.full_t_matrix(1.4, order=8), disc.t_matrix(1.4, 8).values) < 1e-9
    points = np.vstack([ring(r, 7, centre) for r in (0.2, 1 - 1e-7, 1, 1 + 1e-4, 1.1, 2.5, 9)])
    assert relative_error(*(c.field(wave, 1.4, points) for c in (alone(shaped), disc))) < 1e-7


@pytest.mark.parametrize("interior", ["hard", "soft", GLASS], ids=str)
@pytest.mark.parametrize("outline", [KITE, SQUARE, ELL], ids=["kite", "square", "ell"])
def test_lossless_shapes_conserve_energy(outline, interior):
    particle = mw.Shaped(outline, interior)
    assert energy_defect(particle.full_t_matrix(1.2)) < 3 * particle.tolerance


def test_long_waves_see_the_known_capacity_and_added_mass_of_a_square():
    """A square of side 1 has the capacity Γ(1/4)²/(4π^1.5), and the dipole of a disc that large."""
    capacity = 1.2 * special.gamma(0.25) ** 2 / (4 * np.pi**1.5)
    for interior, disc, n in ("soft", mw.Soft, 0), ("hard", mw.Hard, 1):
        values = mw.Shaped(SQUARE, interior).t_matrix(1e-4, order=1)
        assert values[1 + n] == pytest.approx(
            disc(capacity).t_matrix(1e-4, order=1)[1 + n], rel=1e-6
        )


def test_long_waves_see_an_ellipses_depolarisation():
    density, modulus = mw.long_wave_properties(cases.material(mw.Shaped(ELLIPSE, GLASS), 0.1))
    dipole = 0.1 / 4 * sum(1.5 / (2.5 - 1.5 * factor) for factor in (1 / 3, 2 / 3))
    assert density == pytest.approx((1 + dipole) / (1 - dipole), rel=1e-9)
    assert 1 / modulus == pytest.approx(0.9 + 0.1 / (2.5 * 0.7**2), rel=1e-9)


@pytest.mark.parametrize("interior", ["hard", "soft", GLASS], ids=str)
def test_the_field_meets_the_conditions_on_a_turned_ellipse_among_neighbours(interior):
    t, turn, step = np.linspace(0, 6, 15), np.exp(0.7j), 1e-4
    normals = turn * (0.5 * np.cos(t) + 1j * np.sin(t))
    path = turn * (np.cos(t) + 0.5j * np.sin(t)) + step * np.arange(-3, 4)[:, None] * normals / abs(
        normals
    )
    particles = [mw.Shaped(ELLIPSE, interior).rotated(0.7), mw.Shaped(SQUARE, "hard"), cases.SOFT]
    cluster = mw.Cluster(particles, [(0, 0), (2.6, 1), (-1, 2.7)])
    u = cluster.field(mw.PlaneWave(1), 1.1, np.stack([path.real, path.imag], -1))
    outer, inner = np.array([[0, 0, 0, -1.5, 2, -0.5, 0], [-1.5, 4, -2.5, 0, 0, 0, 0]]) @ u / step
    if interior == GLASS:
        np.testing.assert_allclose(u[3], [1, -3, 3] @ u[:3], atol=1e-6)
        np.testing.assert_allclose(outer, -inner / 2.5, atol=1e-5)
    else:
        assert np.abs(u[:3]).max() < 1e-12
        assert np.abs(outer if interior == "hard" else u[3]).max() < 1e-5 < np.abs(u[6]).max()


def test_the_field_is_right_at_corners():
    points = np.array([(0.6, 0.6), (0.6, 0.5999), (0.6, 0), (-0.3, -0.6), (0.601, 0.601)])
    u = alone(mw.Shaped(SQUARE, "soft")).field(mw.PlaneWave(1), 1.1, points)
    assert np.abs(u[:4]).max() < 2e-5
    assert abs(u[4]) > 1e-3
    u = alone(mw.Shaped(SQUARE, GLASS)).field(
        mw.PlaneWave(1), 1.1, [points[:4], points[:4] * (1 - 1e-7)]
    )
    np.testing.assert_allclose(*u, atol=2e-5)


def test_rotating_turns_the_outline_anticlockwise():
    turned = np.exp(0.6j) * (ELL.vertices @ [1, 1j])
    moved = mw.Shaped(mw.Outline.polygon(np.column_stack([turned.real, turned.imag])[::-1]), "soft")
    rotated = mw.Shaped(ELL, "soft").rotated(0.2).rotated(0.4)
    assert relative_error(*(p.full_t_matrix(1.2, order=9) for p in (rotated, moved))) < 1e-8
    assert (
        relative_error(alone(rotated).t_matrix(1.2, 5).values, moved.full_t_matrix(1.2, order=5))
        < 1e-8
    )
    assert cases.HARD.rotated(1) == cases.HARD


def test_a_shape_is_solved_once_however_it_is_placed(monkeypatch):
    calls, solve = [], mw._core.Shape
    monkeypatch.setattr(mw._core, "Shape", lambda **problem: calls.append(1) or solve(**problem))
    particle = mw.Shaped(mw.Outline.ellipse(0.91, 0.4), "hard")
    mw.Cluster([particle.rotated(a) for a in range(5)], ring(4, 5)).t_matrix([0.5, 0.6])
    mw.compare(cases.cylinder(particle.rotated(1), 0.02, 8), [0.5, 0.6], 1, 5)
    assert len(calls) == 2


def test_a_smooth_curve_follows_uneven_points():
    t = np.sort(np.random.default_rng(1).uniform(-0.4, 0.4, 60) + np.arange(60)) * np.pi / 30
    outline = mw.Outline.smooth(np.column_stack([np.cos(t), 0.5 * np.sin(t)]))
    assert (outline.area, outline.radius) == pytest.approx((np.pi / 2, 1), rel=1e-4)
    assert (
        relative_error(
            *(
                mw.Shaped(o, "hard", tolerance=1e-6).full_t_matrix(1, order=4)
                for o in (outline, ELLIPSE)
            )
        )
        < 1e-4
    )


def narrow_slit(k, width, orders):
    """T of a unit ring, to leading order: the slit is a source outside and a sink inside."""
    n = np.arange(1, 60)
    ratios = special.hankel1(n, k) / special.h1vp(n, k) - special.jv(n, k) / special.jvp(n, k)
    static = special.hankel1(0, k) / special.h1vp(0, k) - special.j0(k) / special.jvp(0, k)
    impedance = static / k + 2 * np.sum(ratios / k + 2 / n) + 4 * np.log(width / 4)
    slopes = special.h1vp(orders, k)
    coupling = -2j / (np.pi * k**2 * impedance) / np.outer(slopes, slopes)
    return np.diag(-special.jvp(orders, k) / slopes) + coupling


@pytest.mark.parametrize("omega", [0.2, 0.36, 1.0])
def test_a_narrow_slit_meets_its_asymptotic_formula(omega):
    t = mw.SplitRing(1, 0.02).full_t_matrix(omega, order=10)
    assert relative_error(t, narrow_slit(omega, 0.02, np.arange(-10, 11))) < 1e-3
    assert energy_defect(t) < 1e-9


def test_a_split_ring_is_rigid_on_both_sides_and_open_at_its_slit():
    cluster, step = alone(mw.SplitRing(1, 1.2).rotated(0.1)), 1e-4
    radii = 1 + step * np.array([-3, -2, -1, 1, 2, 3, 0])
    u = cluster.field(mw.PlaneWave(2), 0.9, [ring(r, 8) for r in radii])
    slopes = np.array([-1.5, 4, -2.5]) @ [u[:3], -u[5:2:-1]] / step
    np.testing.assert_allclose(u[6], [3, -3, 1] @ u[3:6], atol=1e-7)
    assert np.abs(slopes[:, 1:]).max() < 1e-5
    assert abs(slopes[0, 0]) > 0.1
    assert slopes[0, 0] == pytest.approx(slopes[1, 0], abs=1e-5)


@pytest.mark.parametrize("noise", [0, 1e-7])
def test_a_full_matrix_acts_as_its_source_does_even_with_noise(noise):
    shape, rng = mw.Shaped(KITE, GLASS), np.random.default_rng(0)
    values = shape.full_t_matrix(0.8, order=16)
    full = mw.Full(shape.radius, values + noise * rng.normal(size=values.shape))
    matrices = [
        mw.Cluster([p, p.rotated(2)], [(0, 0), (6, 1)]).t_matrix(0.8, 8).values
        for p in (full, shape)
    ]
    assert relative_error(*matrices) < 1e-9 + 300 * noise


@pytest.mark.filterwarnings("ignore:a given T-matrix")
@pytest.mark.parametrize("v", [[0.3, 0.5, -0.3], [0.3j, 0.5, 0.2 - 0.1j], [0, 0, 0]])
def test_a_singular_matrix_is_no_trouble(v):
    values = -0.5 * np.outer(v, np.multiply([-1, 1, -1], v[::-1]))
    np.testing.assert_allclose(alone(mw.Full(1, values)).t_matrix(1, 1).values, values, atol=1e-7)


def test_a_cluster_can_stand_as_one_particle():
    pair = mw.Cluster([cases.HARD, cases.SOFT], [(1.5, 0.2), (-1.2, 0)])
    whole = mw.Cluster([*pair.particles, cases.LOSSY], [*pair.positions, (2, 9)])
    joined = mw.Cluster([pair.t_matrix(0.7, 16).as_particle(), cases.LOSSY], [(0, 0), (2, 9)])
    assert relative_error(*(c.t_matrix(0.7, 9).values for c in (joined, whole))) < 1e-8
    with pytest.warns(mw.ValidityWarning, match="unknown"):
        joined.field(mw.PlaneWave(), 0.7, (0, 0))


def test_gain_and_a_missed_tolerance_warn():
    with pytest.warns(mw.ValidityWarning, match="gains energy"):
        mw.Full(1, -mw.Shaped(ELLIPSE, "soft").full_t_matrix(1)).t_matrix(1)
    with pytest.warns(mw.AccuracyWarning, match="not the tolerance"):
        mw.Shaped(ELLIPSE, mw.Fluid(-2, 1), tolerance=1e-13).t_matrix(1e-3)  # at its plasmon


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: mw.Outline.polygon([(0, 0), (1, 1), (1, 0), (0, 1)]), "crosses"),
        (lambda: mw.Outline.polygon([(0, 0), (1, 0), (2, 0)]), "touches"),
        (lambda: mw.Outline.polygon([(0, 0), (1, 0), (0, 0)]), "distinct vertices"),
        (lambda: mw.Outline.smooth(np.column_stack([np.cos(TURNS), np.sin(2 * TURNS)])), "crosses"),
        (lambda: mw.Outline.smooth([(0, 0), (1, np.nan), (1, 0)]), "finite"),
        (lambda: mw.Outline.ellipse(1, 0), "b must"),
        (lambda: mw.Shaped(ELLIPSE, "rigid"), "hard"),
        (
            lambda: mw.Cluster(mw.Shaped(ELLIPSE, "hard"), [(0, 0), (0, 1.5)]),
            "overlap.*circumscribed",
        ),
        (lambda: cases.material(mw.Shaped(ELLIPSE, "hard"), 0.6), "circumscribed"),
        (lambda: mw.SplitRing(1, 2.1), "diameter"),
        (lambda: mw.Full(1, np.triu(np.ones((3, 3)))), "reciprocity"),
        (lambda: mw.Full(1, np.eye(2)), "square"),
        (lambda: mw.Shaped(ELLIPSE, "hard").t_matrix(1e6), "check the units"),
    ],
)
def test_bad_input_names_its_cause(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_too_many_corners_are_refused_at_once():
    with pytest.raises(mw.TooLargeError, match="too many corners"):
        mw.Shaped(mw.Outline.polygon(ring(1, 500)), "hard").t_matrix(1)


def test_the_cache_of_solves_is_bounded_by_bytes_and_not_by_count(monkeypatch):
    cache, solved, shape = SolveCache(most_bytes=512e6), [], _core.Shape
    monkeypatch.setattr(oriented, "SOLVES", cache)
    monkeypatch.setattr(_core, "Shape", lambda **given: solved.append(1) or shape(**given))
    particle = mw.Shaped(mw.Outline.ellipse(1, 0.9), "soft", tolerance=1e-3)
    omega = np.linspace(0.1, 0.2, 300)
    assert np.array_equal(particle.t_matrix(omega, order=1), particle.t_matrix(omega, order=1))
    assert len(solved) == 300

    cache.most_bytes = cache.bytes / 10
    particle.t_matrix(omega[:50] + 1e-5, order=1)
    assert 0.8 * cache.most_bytes < cache.bytes <= cache.most_bytes
