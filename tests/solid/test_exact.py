"""Particles and clusters in a solid host."""

import mpmath as mp
import numpy as np
import pytest

import elastic
import meanwave as mw
from cases import WATER, as_complex, energy_defect, relative_error, ring
from elastic import EPOXY, FIBRE, GLASS, LOSSY_EPOXY, PARTICLES, REFERENCE, A, omega_at, whole

CENTRES = A * np.array([(0.3, 0.2), (2.6, 0.9), (-0.8, 2.4)])
each_particle = pytest.mark.parametrize("name", PARTICLES)
each_solver = pytest.mark.parametrize("solver", ["dense", "hierarchical"])


def random_layout(fraction, radius, particle=FIBRE, host=EPOXY):
    material = elastic.composite(fraction, particle, host, separation=1.05)
    return mw.draw_cluster(mw.Cylinder(material, radius * A), 1, "equilibrium")


@pytest.mark.parametrize("case", REFERENCE["particle"], ids=lambda case: case["inside"])
def test_one_particle_has_the_reference_values(case):
    particle = PARTICLES[{"glass": "fibre", "void": "void", "water": "hole"}[case["inside"]]]
    host = mw.Solid(*as_complex(case["host: density, longitudinal, shear"]))
    expected = as_complex(list(case.values())[-1]).T.reshape(2, 2, 3)
    assert relative_error(particle.t_matrix(mw.hz(case["hz"]), host, 2)[..., 2:], expected) < 1e-8


@pytest.mark.parametrize("case", REFERENCE["cluster"], ids=lambda case: case["hz"])
def test_a_cluster_has_the_reference_values(case, simd_level):
    result = mw.Cluster(FIBRE, case["centres"], EPOXY).t_matrix(mw.hz(case["hz"]), 1, case["order"])
    for entry, expected in zip(
        [(0, 0), (1, 0), (1, -1)], as_complex(list(case.values())[-1]), strict=True
    ):
        assert relative_error(result[entry].ravel(), expected) < 1e-8


@pytest.mark.parametrize("host", [EPOXY, LOSSY_EPOXY], ids=["lossless", "lossy"])
@each_particle
def test_every_particle_has_the_textbook_block_at_any_frequency(name, host):
    for ka in 1e-5, 0.02, 0.7, 10:
        found = PARTICLES[name].t_matrix(omega_at(ka), host, 12)
        for n in 0, 1, 2, -3, 12:
            with mp.workdps(60):
                block = elastic.textbook_block(PARTICLES[name], host, omega_at(ka), n)
            assert relative_error(found[..., 12 + n], np.array(block.tolist(), complex)) < 1e-9


def test_a_coating_whose_shear_wave_dies_at_once_has_the_textbook_block():
    coated = mw.Layered([mw.Elastic(0.5 * A, GLASS), mw.Elastic(A, elastic.RUBBER)])
    found = coated.t_matrix(omega_at(8), EPOXY, 4)
    for n in 0, 1, 4:
        with mp.workdps(120):
            block = elastic.textbook_block(coated, EPOXY, omega_at(8), n)
        assert relative_error(found[..., 4 + n], np.array(block.tolist(), complex)) < 1e-9


@pytest.mark.parametrize(
    ("names", "host", "ka"),
    [
        (("fibre", "void", "hole"), EPOXY, 1e-5),
        (("rod", "loose", "coated"), EPOXY, 1e-5),
        (("hollow", "filled", "fibre"), LOSSY_EPOXY, 3e-3),
        (("rod", "void", "fibre"), LOSSY_EPOXY, 2.0),
    ],
)
def test_mixed_clusters_have_the_textbook_t_matrix(names, host, ka):
    cluster = mw.Cluster([PARTICLES[name] for name in names], CENTRES, host)
    with mp.workdps(70):
        expected = elastic.textbook_cluster(cluster, omega_at(ka), 3, 2)
    assert relative_error(cluster.t_matrix(omega_at(ka), 2, 3).values, expected) < 1e-9


@pytest.mark.parametrize("ka", [1e-5, 0.01, 1, 10])
@each_particle
def test_a_lossless_cluster_conserves_energy_and_is_reciprocal(name, ka):
    cluster = mw.Cluster(PARTICLES[name], CENTRES, EPOXY)
    result = cluster.t_matrix(omega_at(ka), order=6)
    assert energy_defect(whole(result.values)) < 1e-7
    signs = (-1.0) ** np.arange(result.values.shape[-1])
    mirrored = np.outer(signs, signs) * result.values[..., ::-1, ::-1].transpose(1, 0, 3, 2)
    assert relative_error(mirrored, result.values) < 1e-10
    for wave in ("P", "SV") * (ka > 1e-3):
        scattering, extinction = (
            result.scattering_width(0.3, wave=wave),
            result.extinction_width(0.3, wave=wave),
        )
        assert scattering == pytest.approx(extinction, rel=1e-6)
        forward = result.far_field(mw.PlaneWave(0.3, wave=wave), 0.3)[int(wave == "SV")]
        k = EPOXY.wavenumber(omega_at(ka), wave).real
        assert -4 / k * forward.real == pytest.approx(extinction, rel=1e-9)


@pytest.mark.parametrize(
    ("name", "host", "ka", "radius"),
    [
        ("fibre", EPOXY, 1e-5, 22),
        ("fibre", EPOXY, 0.1, 22),
        ("fibre", LOSSY_EPOXY, 0.3, 22),
        ("void", EPOXY, 1e-3, 22),
        ("rod", EPOXY, 1e-4, 22),
        ("hole", EPOXY, 1.5, 18),
        ("fibre", EPOXY, 10, 10),
    ],
)
def test_the_hierarchical_solver_keeps_its_tolerance(name, host, ka, radius):
    layout, order = random_layout(0.3, radius, PARTICLES[name], host), 4 + round(1.5 * ka)
    expected = layout.t_matrix(omega_at(ka), 3, order, solver="dense").values
    for tolerance in 1e-3, 1e-6, 1e-9:
        found = layout.t_matrix(omega_at(ka), 3, order, solver="hierarchical", tolerance=tolerance)
        assert relative_error(found.values, expected) < 2 * tolerance


@pytest.mark.parametrize("ka", [1e-5, 0.5])
def test_a_chosen_order_is_converged(ka):
    cluster = mw.Cluster([FIBRE, PARTICLES["void"], FIBRE], CENTRES, EPOXY)
    expected = cluster.t_matrix(omega_at(ka), 2, 60).values
    for tolerance in 1e-3, 1e-8:
        found = cluster.t_matrix(omega_at(ka), 2, tolerance=tolerance)
        assert relative_error(found.values, expected) < tolerance


def rim_values(field, centre, radius, medium):
    """(u_r, u_θ, σ_rr, σ_rθ) on one side of a circle, by one-sided differences and an FFT."""
    angles, side = np.linspace(0, 2 * np.pi, 128, endpoint=False), np.sign(radius)
    normal = np.column_stack([np.cos(angles), np.sin(angles)])
    step, r = side * 3e-4 * A, abs(radius) * (1 + side * 1e-10)
    u = field(centre + (r + step * np.arange(4))[:, None, None] * normal)
    radial, tangential = (u * normal).sum(axis=-1), (u * normal[:, ::-1] * [-1, 1]).sum(axis=-1)
    outwards = [np.array([-11, 18, -9, 2]) @ part / (6 * step) for part in (radial, tangential)]
    around = [
        np.fft.ifft(1j * np.fft.fftfreq(128, 1 / 128) * np.fft.fft(part[0]))
        for part in (radial, tangential)
    ]
    mu = medium.density * getattr(medium, "shear_speed", 0) ** 2
    modulus = (
        medium.density * (getattr(medium, "longitudinal_speed", None) or medium.sound_speed) ** 2
    )
    hoop = (around[1] + radial[0]) / r
    normal_stress = modulus * outwards[0] + (modulus - 2 * mu) * hoop
    return (
        radial[0],
        tangential[0],
        normal_stress,
        mu * (outwards[1] + (around[0] - tangential[0]) / r),
    )


SOURCES = {
    "P": mw.PlaneWave(0.4),
    "SV beam": mw.GaussianBeam(4 * A, angle=0.2, wave="SV"),
    "force": mw.PointForce((-3 * A, -A), 1.0),
}


@pytest.mark.parametrize(
    ("source", "ka"), [("P", 0.8), ("SV beam", 0.8), ("force", 0.8), ("force", 1e-5), ("P", 1e-3)]
)
@each_particle
def test_the_field_meets_the_conditions_on_every_interface(name, source, ka):
    particle = PARTICLES[name]
    cluster = mw.Cluster([particle, FIBRE, PARTICLES["void"]], CENTRES, LOSSY_EPOXY)

    def field(points):
        return cluster.field(SOURCES[source], omega_at(ka), points, 40)

    layers = getattr(particle, "layers", [particle])
    media = [getattr(part, "solid", None) or getattr(part, "fluid", None) for part in layers]
    typical = np.abs(rim_values(field, CENTRES[0], 1.1 * A, LOSSY_EPOXY)).max(axis=1)
    sizes = np.repeat([typical[:2].max(), typical[2:].max()], 2)
    for part, inner, outer in zip(layers, media, [*media[1:], LOSSY_EPOXY], strict=True):
        gap = np.array(rim_values(field, CENTRES[0], part.radius, outer))
        if inner is None:
            conditions = [0, 1] if isinstance(part, mw.Hard) else [2, 3]
            assert not field(CENTRES[0]).any()
        else:
            gap -= rim_values(field, CENTRES[0], -part.radius, inner)
            conditions = [0, 2, 3] if WATER in (inner, outer) else [0, 1, 2, 3]
        assert (np.abs(gap).max(axis=1) / sizes)[conditions].max() < 1e-5


def test_sources_have_their_stated_displacements():
    omega, point = omega_at(0.6), np.array([2 * A, 3 * A])
    along, across = np.array([np.cos(0.4), np.sin(0.4)]), np.array([-np.sin(0.4), np.cos(0.4)])
    for wave, direction in ("P", along), ("SV", across), ("SH", 1):
        expected = direction * np.exp(1j * EPOXY.wavenumber(omega, wave) * along @ point)
        np.testing.assert_allclose(
            mw.PlaneWave(0.4, wave=wave).field(omega, point, EPOXY), expected
        )
        beam = mw.GaussianBeam(9 * A, point, 0.4, wave=wave)
        np.testing.assert_allclose(beam.field(omega, point, EPOXY), direction, atol=0.04)

    def field(points):
        return mw.PointForce((0, 0), 0.4).field(omega_at(1e-4), points, EPOXY)

    *_, normal, shear = rim_values(field, np.zeros(2), A, EPOXY)
    pull = np.mean(np.exp(2j * np.pi * np.arange(128) / 128) * (normal.real + 1j * shear.real))
    assert 2 * np.pi * A * pull == pytest.approx(-np.exp(0.4j), abs=1e-5)


@each_solver
@pytest.mark.parametrize("ka", [1e-5, 0.4])
def test_forces_and_receivers_are_reciprocal_among_many_fibres(solver, ka):
    layout, ends = random_layout(0.25, 20), A * np.array([(-21, 2), (3, 20.5)])
    options = {"scattered": True, "solver": solver, "tolerance": 1e-7}
    there = layout.field(mw.PointForce(ends[0]), omega_at(ka), ends[1], 4, **options)[1]
    back = layout.field(mw.PointForce(ends[1], np.pi / 2), omega_at(ka), ends[0], 4, **options)[0]
    assert there == pytest.approx(back, rel=1e-6)


@pytest.mark.parametrize("ka", [1e-5, 0.01, 0.5])
def test_a_large_map_is_that_of_single_points(ka):
    layout, axis = random_layout(0.3, 22, host=LOSSY_EPOXY), A * np.linspace(-25, 25, 60)
    grid, source = np.dstack(np.meshgrid(axis, axis)), mw.PlaneWave(wave="SV")
    few = layout.field(source, omega_at(ka), grid[::7, ::7], 3, scattered=True, solver="dense")
    for solver in "dense", "hierarchical":
        many = layout.field(
            source, omega_at(ka), grid, 3, scattered=True, tolerance=1e-6, solver=solver
        )
        assert relative_error(many[::7, ::7], few) < 2e-6


def test_the_field_outside_is_that_of_the_t_matrix():
    cluster, omega = mw.Cluster(FIBRE, CENTRES, EPOXY), omega_at(0.5)
    source, far = mw.PointForce((-9 * A, A), 0.7) * 1e9 + mw.PlaneWave(1, wave="SV"), 1e7 * A
    pattern = cluster.t_matrix(omega).far_field(source, 0.0)
    for axis, wave in enumerate(("P", "SV")):
        k = EPOXY.wavenumber(omega, wave)
        expected = (
            np.sqrt(2 / (np.pi * k * far)) * np.exp(1j * (k * far - np.pi / 4)) * pattern[axis]
        )
        found = cluster.field(source, omega, (far, 0), scattered=True)[axis]
        assert found == pytest.approx(expected, rel=1e-5)


def test_sh_waves_are_those_of_the_equivalent_fluids():
    def fluid(solid):
        return mw.Fluid(1 / (solid.density * solid.shear_speed**2), solid.shear_speed)

    names, omega = ("fibre", "void", "rod", "hole", "hollow", "loose"), omega_at(0.4)
    glass = mw.Penetrable(A, fluid(GLASS))
    scalar = [
        glass,
        mw.Hard(A),
        mw.Soft(A),
        mw.Hard(A),
        mw.Layered([mw.Hard(0.6 * A), glass]),
        mw.Hard(A),
    ]
    solid = mw.Cluster([PARTICLES[name] for name in names], ring(3 * A, 6), LOSSY_EPOXY)
    equivalent = mw.Cluster(scalar, solid.positions, fluid(LOSSY_EPOXY))
    result = solid.t_matrix(omega, 3, wave="SH")
    assert result.cluster == solid
    assert relative_error(result.values, equivalent.t_matrix(omega, 3).values) < 1e-12
    found = solid.field(mw.PlaneWave(wave="SH"), omega, 0.9 * solid.positions)
    assert (
        relative_error(found, equivalent.field(mw.PlaneWave(), omega, 0.9 * solid.positions))
        < 1e-10
    )


def test_a_particle_of_the_host_itself_does_nothing():
    cluster = mw.Cluster(mw.Elastic(A, EPOXY), CENTRES, EPOXY)
    assert np.abs(cluster.t_matrix(omega_at(0.5), 2, 5).values).max() < 1e-14
    scattered = cluster.field(mw.PlaneWave(), omega_at(0.5), 0.9 * CENTRES, 8, scattered=True)
    assert np.abs(scattered).max() < 1e-12
