"""A list of sources gives what each source gives alone."""

import numpy as np
import pytest
from scipy import special

import cases
import layouts
import meanwave as mw
from layouts import CASES, FLUID_SOURCES, MATRIX, is_close

GRID = np.random.default_rng(1).uniform(-4, 4, (6, 50, 2))
MATERIAL = cases.material(fraction=0.05)
OUTSIDE = [mw.PlaneWave(0.2), mw.PointSource((-15, 1)), mw.GaussianBeam(4.0)]


@pytest.mark.parametrize("order", [5, None])
@pytest.mark.parametrize("name", CASES)
def test_a_clusters_fields_inside_and_out(name, order):
    cluster, sources = layouts.cluster_of(name), layouts.sources_of(name)
    points = GRID[0, :20] if name == "shapes" else GRID
    together = cluster.field(sources, [0.4, 0.9], points, order)
    for i, source in enumerate(sources):
        assert is_close(together[:, i], cluster.field(source, [0.4, 0.9], points, order), 1e-8)


@pytest.mark.parametrize("host", [mw.Fluid(), MATRIX], ids=["fluid", "solid"])
def test_both_solvers_give_a_reciprocal_response_matrix(host):
    cluster = layouts.forest(150, particle=mw.Elastic(1.0, layouts.GLASS), host=host)
    places = [(-40, y) for y in range(-35, 35)]
    if host is MATRIX:
        sources = [mw.PointForce(place, angle) for place in places for angle in (0, np.pi / 2)]
    else:
        sources = list(map(mw.PointSource, places))
    dense, compressed = (
        cluster.field(sources, 0.6, places, 3, scattered=True, solver=solver, tolerance=1e-7)
        for solver in ("dense", "hierarchical")
    )
    matrix = dense.reshape(len(sources), -1)
    assert is_close(matrix, matrix.T, 1e-11)
    assert is_close(compressed, dense, 1e-7)


def test_a_point_source_on_a_disc_matches_its_series():
    n = np.arange(-30, 31)
    t = -special.jvp(n, 1.3) / special.h1vp(n, 1.3)
    series = 0.25j * t * special.hankel1(n, 1.3 * 2.5) * special.hankel1(n, 1.3 * 1.7) * 1j**n
    sources = [mw.PlaneWave(), mw.PointSource((2.5, 0))]
    found = mw.Cluster(mw.Hard(1.0), [(0, 0)]).field(sources, 1.3, (0, 1.7), scattered=True)
    assert found[1] == pytest.approx(series.sum(), rel=1e-10)


def test_a_particle_that_hardly_scatters_has_its_field_inside():
    cluster = mw.Cluster([mw.Penetrable(1.0, mw.Fluid()), mw.Hard(1.0)], [(0, 0), (3, 0)])
    found = cluster.field(FLUID_SOURCES, 0.7, (0.2, 0.3), order=14)
    alone = mw.Cluster(mw.Hard(1.0), [(3, 0)]).field(FLUID_SOURCES, 0.7, (0.2, 0.3), order=14)
    assert is_close(found, alone, 1e-9)


def fields_of_results():
    cylinder, slab = mw.Cylinder(MATERIAL, 6.0), mw.Slab(MATERIAL, 5.0)
    plies = mw.Laminate([mw.Ply(MATRIX, 2.0)], mw.Fluid())
    omega, pair = [0.4, 0.7], mw.Cluster(mw.Hard(1.0), [(-2, 0), (2, 0)])
    return {
        "cylinder": lambda: mw.effective_t_matrix(cylinder, omega).field,
        "slab": lambda: mw.slab_response(slab, omega).field,
        "laminate": lambda: mw.slab_response(plies, omega).field,
        "T-matrix": lambda: pair.t_matrix(omega).field,
        "far field": lambda: pair.t_matrix(omega).far_field,
        "mean far field": lambda: mw.effective_t_matrix(cylinder, omega).far_field,
        "grating": lambda: mw.slab_response(mw.Grating(mw.Hard(1.0), [(0, 0)], 3), omega).field,
    }


@pytest.mark.parametrize("name", fields_of_results())
def test_every_field_takes_a_list(name):
    field, points = fields_of_results()[name](), [(9, 1), (-8, 2)]
    sources = [mw.PlaneWave(0.2), 2j * mw.PlaneWave(-0.5)] if name == "grating" else OUTSIDE
    each = np.stack([field(source, points) for source in sources], axis=1)
    np.testing.assert_allclose(field(sources, points), each, atol=1e-8, strict=True)


@pytest.mark.parametrize("surround", [None, mw.Fluid(1.3, 1.2)])
def test_sampled_fields_share_their_layouts(surround, tmp_path):
    def run(source):
        cylinder = mw.Cylinder(MATERIAL, 8.0, surround=surround)
        return mw.sample_field(cylinder, source, 0.6, GRID[:2, :3], 4, seed=1, order=3)

    run(OUTSIDE).save(tmp_path / "map.nc")
    together = mw.load(tmp_path / "map.nc")
    for i, source in enumerate(OUTSIDE):
        np.testing.assert_allclose(together.mean[i], run(source).mean, atol=1e-7)
    assert together.to_xarray().stderr.dims == ("source", "point_0", "point_1")
    assert "source" in str(together)
    together.plot(source=2)


@pytest.mark.parametrize("name", ["fluid", "solid"])
def test_each_source_of_a_signal_has_its_own_pulse(name, tmp_path):
    cluster, sources = layouts.cluster_of(name), layouts.sources_of(name)[:3]
    short = mw.Pulse.gaussian(0.9, 0.8, delay=31)
    pulses = [
        mw.Pulse.gaussian(0.5, delay=0),
        mw.Pulse(short.times, 7 * short.values),
        mw.Pulse.gaussian(0.3, 0.4, delay=-20),
    ]
    rest = layouts.POINTS, np.linspace(-60, 100, 300)
    mw.signal(cluster, sources, pulses, *rest, order=3).save(tmp_path / "signal.nc")
    together = mw.load(tmp_path / "signal.nc")
    each = [
        mw.signal(cluster, source, pulse, *rest, order=3, tolerance=1e-6).values
        for source, pulse in zip(sources, pulses, strict=True)
    ]
    assert is_close(together.values, each, 1e-4)
    assert together.pulse == tuple(pulses)
    assert "3 sources" in str(together)
    together.plot(source=1)
    together.to_csv(tmp_path / "signal.csv")


@pytest.mark.parametrize("samples", [None, 2])
def test_a_signal_of_a_random_specimen_takes_a_list(samples):
    def run(source):
        pulse, times = mw.Pulse.gaussian(0.5, delay=0), np.linspace(0, 60, 50)
        how = {"samples": samples, "order": 2, "seed": 1, "packing": "window"}
        return mw.signal(mw.Cylinder(MATERIAL, 6.0), source, pulse, (9, 0), times, **how)

    assert is_close(run(OUTSIDE[:2]).values, [run(each).values for each in OUTSIDE[:2]], 2e-4)


BAD = {
    "at least one": ([], None),
    "separate calls": ([mw.PlaneWave(), mw.PlaneWave(wave="SH")], None),
    "each source in the list": ([mw.PlaneWave(), 3], None),
    "got 3 for 2 sources": (OUTSIDE[:2], 3),
    "for a single source": (mw.PlaneWave(), 1),
}


@pytest.mark.parametrize("message", BAD)
def test_bad_lists_are_named(message):
    sources, pulses = BAD[message]
    pulse = [mw.Pulse.gaussian(1)] * pulses if pulses else mw.Pulse.gaussian(1)
    with pytest.raises((ValueError, TypeError), match=message):
        mw.signal(layouts.cluster_of("solid"), sources, pulse, (9, 0), [0, 1])
