"""Cluster.solve: fields, far fields, coefficients and the local density of states."""

import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
from scipy import special

import layouts
import meanwave as mw
from layouts import CASES, GLASS, MATRIX, POINTS, is_close

ANGLES = np.linspace(0, 6, 7)


def solved_case(name, order=None, omega=0.8):
    return layouts.cluster_of(name).solve(omega, order, wave=layouts.wave_of(name))


@pytest.mark.parametrize("order", [6, None])
@pytest.mark.parametrize("name", CASES)
def test_it_gives_the_clusters_field(name, order):
    solved, sources = solved_case(name, order), layouts.sources_of(name)
    points = [*POINTS, (0.3, 0.1), (2.9, 0.4)]
    right = solved.cluster.field(sources, 0.8, points, order)
    assert is_close(solved.field(sources, points), right, 1e-12 if order else 1e-7)
    assert is_close(solved.field(sources[1], points), right[1], 1e-7)


@pytest.mark.parametrize("name", CASES)
def test_its_far_field_is_that_of_the_t_matrix(name):
    wave, solved = layouts.wave_of(name), solved_case(name, 10)
    sources = [layouts.sources_of(name)[0], mw.PointSource((-30, 4), wave=wave)]
    matrix = solved.cluster.t_matrix(0.8, 30, 10, wave=wave)
    assert is_close(solved.far_field(sources, ANGLES), matrix.far_field(sources, ANGLES), 1e-10)


def test_the_coefficients_sum_to_the_field():
    solved, source = solved_case("lossy fluid", 7), layouts.FLUID_SOURCES[2]
    offsets = (POINTS[:, None] - solved.cluster.positions) @ (1, 1j)
    n, k = np.arange(-7, 8), 0.8 / (1 - 0.05j)
    waves = (
        special.hankel1(n, k * abs(offsets[..., None])) * (offsets / abs(offsets))[..., None] ** n
    )
    summed = np.sum(waves * solved.coefficients(source), axis=(1, 2))
    assert is_close(summed, solved.field(source, POINTS, scattered=True), 1e-12)


def test_a_solids_coefficients_are_its_t_matrix():
    fibre = mw.Cluster(mw.Elastic(1.0, GLASS), [(0, 0)], MATRIX)
    found = fibre.solve(0.8, 3).coefficients([mw.CylindricalWave(2, wave=w) for w in ("P", "SV")])
    assert found.shape == (2, 1, 2, 7)
    np.testing.assert_allclose(found[:, 0, :, 5].T, fibre.t_matrix(0.8, 3, 3)[2, 2], atol=1e-14)


def by_sources(cluster, omega, point, order):
    """Im G(r, r) over that of the empty host."""
    if isinstance(cluster.host, mw.Fluid):
        field = cluster.field(mw.PointSource(point), omega, point, order, scattered=True)
        own = special.hankel1(0, 1e-9 * omega / cluster.host.sound_speed).real / 4
        return 1 + field.imag / own
    forces = [mw.PointForce(point, angle) for angle in (0, np.pi / 2)]
    trace = np.trace(cluster.field(forces, omega, point, order, scattered=True))
    return 1 + trace.imag / ((1 + 1 / 4) / 4)


@pytest.mark.parametrize("order", [8, None])
@pytest.mark.parametrize("loss", [0, 0.1])
@pytest.mark.parametrize("host", [mw.Fluid(), MATRIX, mw.Fluid(1, 1 - 0.03j)])
def test_the_density_of_states_is_a_point_sources_power(host, loss, order):
    particles = [mw.Elastic(0.9, GLASS.with_loss(loss)), mw.Soft(0.8), mw.Hard(1), mw.Hard(0.7)]
    cluster = mw.Cluster(particles, np.add(layouts.PLACES, (300, -100)), host)
    points = np.add([*POINTS, (0, 1.2), (90, 5)], (300, -100))
    found = cluster.solve(0.8, order).density_of_states(points)
    right = [by_sources(cluster, 0.8, point, order) for point in points]
    np.testing.assert_allclose(found, right, rtol=1e-7)


def test_the_density_of_states_inside_a_rod_matches_its_series():
    n, (k, inner, density) = np.arange(-25, 26), (1.3, 1.3 / 0.4, 1.7)
    across = special.jv(n, inner) * special.h1vp(n, k)
    across -= inner / (k * density) * special.jvp(n, inner) * special.hankel1(n, k)
    right = np.sum(np.abs(2 / (np.pi * k) / across * special.jv(n, 0.6 * inner)) ** 2)
    rod = mw.Cluster(mw.Penetrable(1.0, mw.Fluid(density, 0.4)), [(2, 1)])
    assert rod.solve(k).density_of_states((2, 1.6)) == pytest.approx(right, rel=1e-9)


@pytest.mark.parametrize("name", ["fluid", "solid", "shapes"])
def test_the_density_of_states_is_continuous_and_zero_in_a_core(name):
    solved = solved_case(name)
    assert solved.density_of_states(layouts.PLACES[1]) == pytest.approx(0, abs=1e-9)
    if name != "solid":  # where the first particle is a fluid, on which the host slips
        inside, outside = solved.density_of_states([(-1 + 1e-7, 0.2), (-1 - 1e-7, 0.2)])
        assert inside == pytest.approx(outside, rel=1e-5)
    assert solved.density_of_states((3e4, 0)) == pytest.approx(1, abs=1e-3)


def test_particles_far_apart_need_no_sum_over_modes():
    cluster = mw.Cluster(mw.Soft(1.0), [(0, 0), (1e6, 0)])
    found = cluster.solve(1.0, 5).density_of_states((0, 2))
    assert found == pytest.approx(by_sources(cluster, 1.0, (0, 2), 5))


def test_the_density_of_states_names_what_it_cannot_know():
    lossy = mw.Cluster(mw.Penetrable(1.0, mw.Fluid(1, 0.5 - 0.1j)), [(0, 0)]).solve(1.0)
    with pytest.warns(mw.ValidityWarning, match="only in the host"):
        assert lossy.density_of_states((0.1, 0)) == 0
    with pytest.raises(ValueError, match="endless power"):
        solved_case("lossy solid", 3).density_of_states((9, 0))


@pytest.mark.parametrize("solver", ["dense", "hierarchical"])
def test_threads_share_it_and_change_nothing(solver):
    cluster = layouts.forest(60, 0.25)
    solved = cluster.solve(0.6, solver=solver, tolerance=1e-2)
    sources = [mw.PlaneWave(angle) for angle in np.linspace(0, 3, 140)]
    alone = solved.far_field(sources, ANGLES, threads=1)
    with ThreadPoolExecutor(3) as pool:
        for found in pool.map(lambda _: solved.far_field(sources, ANGLES, threads=2), range(3)):
            np.testing.assert_array_equal(found, alone)


def test_it_says_what_it_holds():
    cluster = layouts.forest(600)
    dense, compressed = (
        cluster.solve(0.5, 2, solver=solver, tolerance=1e-3) for solver in ("dense", "hierarchical")
    )
    assert dense.nbytes == pytest.approx(8 * (5 * len(cluster)) ** 2, rel=0.05)
    assert 1e6 < compressed.nbytes < dense.nbytes / 2
    assert "MB" in repr(dense)
    with pytest.raises(TypeError, match="solve it there"):
        pickle.dumps(dense)


def test_an_empty_cluster_answers():
    solved = mw.Cluster([], []).solve(1.0)
    assert solved.density_of_states((1, 2)) == 1
    assert solved.field([mw.PlaneWave()] * 2, (0, 0)).tolist() == [1, 1]
    assert solved.far_field(mw.PlaneWave(), 0.3) == 0
    assert solved.gradient(mw.PlaneWave(), (1, 2), 1).positions.shape == (0, 2)


def error_and_warning(seed):
    rng = np.random.default_rng(seed)
    gap, omega = 10 ** rng.uniform(-1.7, 0.3), 10 ** rng.uniform(-1.5, 0.4)
    particles = [mw.Elastic(1.0, GLASS), (mw.Hard, mw.Soft)[seed // 2 % 2](0.7)]
    cluster = mw.Cluster(particles, [(0, 0), (1.7 + gap, 0)], MATRIX if seed % 2 else mw.Fluid())
    turn = rng.uniform(0.8, 3)
    place = (1 + 10 ** rng.uniform(-1.3, 1)) * np.array([np.cos(turn), np.sin(turn)])
    source = mw.PointForce(place, 1) if seed % 2 else mw.PointSource(place)
    points = rng.uniform(-2, 3, (40, 2)) if seed % 3 else rng.uniform(20, 30, (5, 2))
    right = cluster.field(source, omega, points, 150, scattered=True)
    with warnings.catch_warnings(record=True, action="always") as doubts:
        found = cluster.solve(omega, tolerance=1e-5).field(source, points, scattered=True)
    error = np.abs(found - right).max() / np.abs(right).max()
    return error, max((doubt.message.size for doubt in doubts), default=0)


def test_a_chosen_order_is_right_or_warns_for_any_later_source():
    errors, warned = np.transpose([error_and_warning(seed) for seed in range(24)])
    assert np.all(errors < 3 * np.maximum(warned, 1e-5))
    assert 0 < np.count_nonzero(warned) < 12
    assert warned.max() < 0.1


def test_long_lists_go_in_batches():
    cluster = mw.Cluster([mw.Hard(1.0), mw.Soft(0.5)], [(0, 0), (3, 1)])
    solved, angles = cluster.solve(0.7, 4), np.linspace(0, 6, 300)
    sources = [mw.PlaneWave(angle) for angle in angles]
    far = solved.far_field(sources, angles + np.pi)
    assert is_close(far, far.T, 1e-12)  # reciprocity
    for ask in solved.coefficients, partial(solved.field, points=(5, 0)):
        assert is_close(ask(sources)[299], ask(sources[299]), 1e-12)
    gradients = solved.gradient(sources[:20], (5, 0), np.arange(20))
    assert is_close(gradients.radii[19], solved.gradient(sources[19], (5, 0), 19).radii, 1e-12)


@pytest.mark.parametrize("loss", [0, 0.1])
def test_a_wide_clusters_density_of_states_goes_in_batches(loss):
    rod = mw.Penetrable(1.0, mw.Fluid(2, 1 - 1j * loss))
    cluster = layouts.forest(30, 0.001, rod)
    points = np.linspace((-150, 0.5), (150, 3), 140)
    found = cluster.solve(1.0, 3).density_of_states(points)
    assert found[-1] == pytest.approx(by_sources(cluster, 1.0, points[-1], 3), rel=1e-8)


def test_a_t_matrix_answers_from_the_values_that_it_holds(monkeypatch, tmp_path):
    cluster = layouts.forest(60)
    cluster.t_matrix(0.7, order=4).save(tmp_path / "t.nc")
    matrix, few = mw.load(tmp_path / "t.nc"), cluster.t_matrix(0.7, 2, 4)
    sources = [mw.PlaneWave(0.4), mw.PointSource((200, 0)), mw.GaussianBeam(5.0)]
    right = cluster.solve(0.7, 4).far_field(sources, ANGLES)
    few.far_field(sources[0], 0)
    monkeypatch.setattr(mw.Cluster, "t_matrix", None)
    assert is_close(matrix.far_field(sources, ANGLES), right, 1e-6)
    assert is_close(few.far_field(sources[0], ANGLES), right[0], 1e-8)
    assert matrix.scattering_width(0.4) == pytest.approx(matrix.extinction_width(0.4), rel=1e-6)


@pytest.mark.parametrize("omega", [2e-4, 0.01, 0.7])
@pytest.mark.parametrize("host", [mw.Fluid(), MATRIX], ids=["fluid", "solid"])
def test_a_t_matrix_is_right_for_a_point_source_at_any_distance(host, omega):
    cluster = mw.Cluster(mw.Elastic(1.0, GLASS), [(10, 0), (13, 1)], host)
    matrix, solved = cluster.t_matrix(omega, order=8), cluster.solve(omega, 8)
    for distance in 1.01, 1.3, 4, 8, 30, 100, 300, 1e4:
        source = mw.PointSource((-distance * cluster.radius, 0))
        assert is_close(matrix.far_field(source, ANGLES), solved.far_field(source, ANGLES), 5e-5)
