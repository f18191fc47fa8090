import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cases
import independent
import meanwave as mw
from cases import HARD, REFERENCE, SOFT, relative_error, ring

POSITIONS = np.array([(0.3, 0.1), (2.9, 0.5), (-1.9, 2.2), (-0.5, -3.1)])
COATED = mw.Layered(
    [mw.Hard(0.4), mw.Penetrable(0.7, mw.Fluid(3, 2)), mw.Penetrable(1, mw.Fluid(0.5, 0.7))]
)
MIXED = [HARD, SOFT, cases.LOSSY, COATED]


@pytest.mark.usefixtures("simd_level")
def test_reference_cluster():
    case = REFERENCE["cluster"]
    cluster = mw.Cluster(
        [cases.reference_particle(p) for p in case["particles"]], case["positions"]
    )
    truth = cases.as_complex(case["T_rows_and_columns_minus_2_to_2"])
    np.testing.assert_allclose(
        cluster.t_matrix(case["omega"], 2, case["order"]).values, truth, atol=1e-12
    )


def test_against_acoustotreams():
    library = pytest.importorskip("acoustotreams")
    fluids = [(2.5, 1.6 - 0.2j), (0.01, 1.0), (7.0, 3.0), (0.5, 0.6)]
    host = library.AcousticMaterial(1.2, 1.1, 0)
    singles = [
        library.AcousticTMatrixC.cylinder(
            [0], 6, 0.9 / 343, [1.0], [library.AcousticMaterial(*f, 0), host]
        )
        for f in fluids
    ]
    solved = library.AcousticTMatrixC.cluster(
        singles, np.column_stack([POSITIONS, np.zeros(4)])
    ).interaction.solve()
    truth = solved.expand(library.ScalarCylindricalWaveBasis.default([0], 5))
    cluster = mw.Cluster(
        [mw.Penetrable(1, mw.Fluid(*f)) for f in fluids], POSITIONS, mw.Fluid(1.2, 1.1)
    )
    assert relative_error(cluster.t_matrix(0.9, 5, 6).values, np.asarray(truth)) < 1e-9


@given(st.integers(0, 10**6), st.floats(0.05, 2.5), st.sampled_from([HARD, SOFT, COATED]))
def test_energy_is_conserved_and_reciprocity_holds(seed, omega, particle):
    cluster = mw.draw_cluster(cases.cylinder(particle, 0.15, 6), seed)
    t = cluster.t_matrix(omega, order=6).values
    s = np.eye(len(t)) + 2 * t
    np.testing.assert_allclose(s.conj().T @ s, np.eye(len(t)), atol=1e-9)
    signs = (-1.0) ** np.arange(len(t))
    np.testing.assert_allclose(t, np.outer(signs, signs) * t[::-1, ::-1].T, atol=1e-12)


@pytest.mark.usefixtures("simd_level")
@pytest.mark.parametrize("omega", [1e-7, 1e-3, 1.0])
@pytest.mark.parametrize("particles", [MIXED, [HARD, mw.Hard(1e-4), HARD, SOFT]])
def test_a_higher_order_is_never_worse(omega, particles):
    cluster = mw.Cluster(particles, POSITIONS)
    best = cluster.t_matrix(omega, 2, 100).values
    errors = [
        relative_error(cluster.t_matrix(omega, 2, order).values, best) for order in range(2, 42, 2)
    ]
    assert np.all(np.diff(errors) < 1e-13)
    assert errors[-1] < 1e-13
    assert relative_error(cluster.t_matrix(omega, 2).values, best) < 1e-9


def test_far_apart_and_large_particles():
    for cluster, omega, order in (
        (mw.Cluster(HARD, [(0, 0), (3000, 0)]), 1.0, 4),
        (mw.Cluster(SOFT, POSITIONS), 30.0, 45),
    ):
        truth = independent.cluster_t_matrix(cluster, omega, 2, order)
        assert relative_error(cluster.t_matrix(omega, 2, order).values, truth) < 1e-10


def test_nothing_scatters_nothing():
    for cluster in mw.Cluster(HARD, []), mw.Cluster(mw.Penetrable(1, mw.Fluid()), POSITIONS):
        assert not cluster.t_matrix(0.7, 3).values.any()
        np.testing.assert_allclose(cluster.field(mw.PlaneWave(), 0.7, [0.3, 0.2]), np.exp(0.21j))


def test_touching_particles_warn_that_the_order_fell_short():
    with pytest.warns(mw.AccuracyWarning, match="nearly touch"):
        mw.Cluster(HARD, [(-1, 0), (1, 0)]).t_matrix(0.3, 2)


@pytest.mark.usefixtures("simd_level")
@pytest.mark.parametrize("speed", [1.0, 1 - 0.1j])
def test_the_field_meets_every_boundary_condition(speed):
    cluster = mw.Cluster(MIXED, POSITIONS, mw.Fluid(1.0, speed))
    source = mw.PlaneWave(0.3) + 2 * mw.PointSource((4.0, -3.0))

    def value_and_slope(index, radius, side):
        step = side * 1e-4
        points = [ring(radius + side * 1e-10 + i * step, centre=POSITIONS[index]) for i in range(3)]
        u = cluster.field(source, 0.9, points, 28)
        return u[0], (-3 * u[0] + 4 * u[1] - u[2]) / (2 * step)

    assert np.abs(value_and_slope(0, 1, +1)[1]).max() < 1e-6
    assert np.abs(value_and_slope(1, 1, +1)[0]).max() < 1e-8
    assert np.abs(value_and_slope(3, 0.4, +1)[1]).max() < 1e-6
    for index, radius, inner_density, outer_density in (
        (2, 1, 2.5, 1),
        (3, 1, 0.5, 1),
        (3, 0.7, 3, 0.5),
    ):
        inner, outer = value_and_slope(index, radius, -1), value_and_slope(index, radius, +1)
        np.testing.assert_allclose(inner[0], outer[0], atol=1e-8)
        np.testing.assert_allclose(inner[1] / inner_density, outer[1] / outer_density, atol=2e-6)
    assert not cluster.field(source, 0.9, POSITIONS[[0, 1, 3]], 5).any()


def test_the_field_inside_weak_particles_does_not_drift_with_order():
    cluster = mw.Cluster(mw.Penetrable(0.2, mw.Fluid(1, 4)), [(-5, 0), (5, 0)])
    points = np.vstack([ring(0.15, centre=(5, 0)), ring(0.05, centre=(-5, 0)), [(5, 0)]])
    first = cluster.field(mw.PlaneWave(), 0.1, points, 6)
    np.testing.assert_allclose(first, np.exp(0.1j * points[:, 0]), atol=2e-3)
    for order in range(7, 31):
        np.testing.assert_allclose(
            cluster.field(mw.PlaneWave(), 0.1, points, order), first, atol=1e-13
        )


def test_source_and_receiver_can_swap():
    cluster, a, b = mw.Cluster(MIXED, POSITIONS), (1.5, 2.0), (-4.0, -1.0)
    there, back = cluster.field(mw.PointSource(a), 0.9, b), cluster.field(mw.PointSource(b), 0.9, a)
    assert there == pytest.approx(back, rel=1e-8)


def test_the_far_field_is_the_limit_of_the_field():
    result, source = (
        mw.Cluster(MIXED, POSITIONS).t_matrix(0.9, 1),
        mw.PlaneWave(0.5) + mw.PointSource((0, 9)),
    )
    points, kr = ring(1e7), 0.9e7
    field = result.field(source, points, scattered=True)
    pattern = result.far_field(source, np.arctan2(points[:, 1], points[:, 0]))
    assert (
        relative_error(np.sqrt(2 / (np.pi * kr)) * np.exp(1j * (kr - np.pi / 4)) * pattern, field)
        < 1e-5
    )


def test_optical_theorem_and_absorbed_power():
    lossless = mw.Cluster([HARD, SOFT, cases.LIGHT, COATED], POSITIONS).t_matrix([0.4, 0.9])
    np.testing.assert_allclose(
        lossless.scattering_width(0.5), lossless.extinction_width(0.5), rtol=1e-9
    )

    cluster = mw.Cluster(MIXED, POSITIONS)
    inner, u, outer = cluster.field(
        mw.PlaneWave(0.5), 0.9, [ring(6 + d, 200) for d in (-1e-4, 0, 1e-4)]
    )
    inflow = -2 * np.pi * 6 * np.mean((u.conj() * (outer - inner) / 2e-4).imag) / 0.9
    assert cluster.t_matrix(0.9).absorption_width(0.5) == pytest.approx(inflow, rel=1e-6)


def test_a_filled_cylinder_can_be_a_particle():
    cable = cases.cylinder(cases.LOSSY, 0.1, 5)
    theory = mw.effective_t_matrix(cable, 0.6)
    alone = mw.Cluster(cable, [(0, 0)]).t_matrix(0.6, theory.modes)
    np.testing.assert_allclose(alone.values, np.diag(theory.values), atol=1e-10)

    centres = np.array([(-6.0, 0), (6.0, 1)])
    bundle = mw.Cluster([cable, theory.as_particle()], centres).t_matrix(0.6, 2).values
    draws = [
        [mw.draw_cluster(cable, seed, index=i).positions + centres[i] for i in (0, 1)]
        for seed in range(600)
    ]
    exact = np.array(
        [mw.Cluster(cases.LOSSY, np.vstack(d)).t_matrix(0.6, 2, 3).values for d in draws]
    )
    assert np.all(
        np.abs(bundle - exact.mean(axis=0)) < 3.5 * exact.std(axis=0) / np.sqrt(len(exact))
    )
    with pytest.warns(mw.ValidityWarning, match="unknown"):
        mw.Cluster(cable, [(0, 0)]).field(mw.PlaneWave(), 0.6, [1, 0])
    with pytest.raises(ValueError, match="host"):
        mw.Cluster(cable, [(0, 0)], mw.Fluid(2, 1)).t_matrix(0.6)
