"""Monte Carlo in a solid host, and the wavenumber of given layouts."""

import numpy as np
import pytest

import meanwave as mw
from cases import relative_error
from elastic import EPOXY, FIBRE, LOSSY_EPOXY, PARTICLES, A, composite, omega_at
from exact_values import STATIC_SPEEDS

pytestmark = pytest.mark.filterwarnings("ignore::meanwave.ValidityWarning")
each_wave = pytest.mark.parametrize("wave", ["P", "SV"])


def layouts(material, radius, seeds):
    return [mw.draw_cluster(mw.Cylinder(material, radius * A), s, "equilibrium") for s in seeds]


@pytest.mark.parametrize("ka", [1e-5, 0.3, 10])
def test_a_plain_mean_is_that_of_its_layouts(ka):
    species = [mw.Species(p, volume_fraction=0.1) for p in (FIBRE, PARTICLES["void"])]
    cylinder, order = mw.Cylinder(mw.Material(species, LOSSY_EPOXY), 6 * A), 3 + round(2 * ka)
    found = mw.monte_carlo(cylinder, omega_at(ka), 2, 4, seed=3, order=order, packing="window")
    each = [
        mw.draw_cluster(cylinder, 3, "window", i).t_matrix(omega_at(ka), 2, order).values
        for i in range(4)
    ]
    mean = np.diagonal(np.mean(each, axis=0), axis1=-2, axis2=-1)
    mirror = mean[..., ::-1] * np.array([[1, -1], [-1, 1]])[..., None]
    assert relative_error(found.values, (mean + mirror) / 2) < 1e-8


@pytest.mark.parametrize("ka", [1e-5, 0.1, 0.5])
def test_the_theory_is_close_to_monte_carlo_for_a_dilute_cylinder(ka):
    result = mw.compare(mw.Cylinder(composite(0.05), 20 * A), omega_at(ka), 2, rtol=0.02, seed=1)
    assert result.sampled.converged
    assert result.errors["effective-wave"].max() < 0.08
    assert 0 < result.sampled.stderr.max() <= 0.02 * np.abs(result.sampled.values).max()


def test_sh_sampling_is_that_of_the_equivalent_fluids():
    def fluid(solid):
        return mw.Fluid(1 / (solid.density * solid.shear_speed**2), solid.shear_speed)

    scalar = composite(0.1, mw.Penetrable(A, fluid(FIBRE.solid)), fluid(EPOXY))
    found, expected = (
        mw.monte_carlo(mw.Cylinder(material, 8 * A), omega_at(0.2), 1, 9, seed=1, wave=wave)
        for material, wave in ((composite(0.1), "SH"), (scalar, "P"))
    )
    assert relative_error(found.values, expected.values) < 1e-10


def test_sampling_repeats_resumes_and_merges(tmp_path):
    cylinder = mw.Cylinder(composite(0.1), 7 * A)

    def run(rtol=0.05, seed=1, **options):
        return mw.monte_carlo(cylinder, omega_at(0.1), 1, rtol=rtol, seed=seed, **options)

    first = run(threads=1, checkpoint=tmp_path / "run.json")
    assert run(threads=2) == first == run(checkpoint=tmp_path / "run.json")
    tighter = run(0.02, checkpoint=tmp_path / "run.json")
    assert tighter.samples > first.samples
    assert np.all(np.abs(tighter.values - first.values) <= 4 * first.stderr)
    merged = mw.merge(first, run(seed=2))
    assert merged.stderr.max() < 0.9 * first.stderr.max()
    assert merged.converged


@pytest.mark.slow
@pytest.mark.parametrize(("name", "ka"), [("fibre", 1e-5), ("void", 0.3)])
def test_monte_carlos_intervals_hold_the_long_run_mean(name, ka):
    cylinder = mw.Cylinder(composite(0.1, PARTICLES[name], separation=1.1), 7 * A)
    truth = mw.monte_carlo(cylinder, omega_at(ka), 1, rtol=0.004, seed=10**6).values
    low, high = np.stack(
        [
            mw.monte_carlo(cylinder, omega_at(ka), 1, rtol=0.04, seed=seed).interval(0.95)
            for seed in range(100)
        ],
        axis=1,
    )
    held = [(f(low) <= f(truth)) & (f(truth) <= f(high)) for f in (np.real, np.imag)]
    assert 0.9 < np.mean(held, axis=(0, 1))[truth != 0].mean() < 0.985


@pytest.mark.slow
@pytest.mark.parametrize("point", [point for point in STATIC_SPEEDS if point.is_solid], ids=str)
def test_long_waves_have_the_speeds_of_static_solves_on_a_grid(point):
    material = composite(point.fraction, separation=1.05)
    found = mw.sampled_wavenumber(
        material, omega_at(point.ka), rtol=0.003, seed=1, packing="equilibrium", wave=point.quantity
    )
    assert found.converged
    assert found.phase_speed == pytest.approx(STATIC_SPEEDS[point], rel=0.005)


@each_wave
@pytest.mark.parametrize(
    ("particle", "ka"),
    [
        pytest.param(mw.Elastic(A, mw.Solid(1500, 8000, 4500)), 1e-5, marks=pytest.mark.slow),
        pytest.param(mw.Elastic(A, mw.Solid(1200, 8000, 4500)), 1e-3, id="no inertia"),
        pytest.param(PARTICLES["hole"], 0.3, id="hole"),
    ],
)
def test_dilute_layouts_have_the_theorys_wavenumber(particle, ka, wave):
    material = composite(0.05, particle, LOSSY_EPOXY, separation=1.5)
    found = mw.sampled_wavenumber(layouts(material, 45, range(16)), omega_at(ka), wave=wave)
    expected = mw.wavenumber(material, omega_at(ka), wave=wave)
    assert found.stderr < 0.003 * abs(expected)
    assert abs(found.wavenumber - expected) < 3 * found.stderr + 0.001 * abs(expected)
    assert abs(LOSSY_EPOXY.wavenumber(omega_at(ka), wave) - expected) > 3 * found.stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    ("wave", "ka", "count"),
    [("SV", 0.003, 1), ("P", 0.3, 1), ("SH", 0.1, 3), ("SV", 0.01, 16)],
)
def test_intervals_from_layouts_hold_the_mean_of_many(wave, ka, count):
    material, radius = composite(0.12, separation=1.5), 50 if count < 16 else 30
    found = [
        mw.sampled_wavenumber(layouts(material, radius, seeds), omega_at(ka), rtol=0.1, wave=wave)
        for seeds in np.arange(40 * count).reshape(40, count)
    ]
    values = np.array([each.wavenumber for each in found])
    mean, (low, high) = values.mean(), np.transpose([each.interval(0.95) for each in found])
    held = [(f(low) <= f(mean)) & (f(mean) <= f(high)) for f in (np.real, np.imag)]
    assert np.mean(held, axis=1).min() >= 0.85
    assert np.mean([each.stderr_of_real for each in found]) < 2 * values.real.std()


@pytest.mark.parametrize("wave", ["P", "SH"])
def test_a_layouts_wavenumber_does_not_depend_on_where_it_lies(wave):
    (layout,) = layouts(composite(0.2, separation=1.3), 30, [1])
    moved = mw.Cluster(FIBRE, layout.positions + np.array([1e3, -70]) * A, EPOXY)
    here, there = (
        mw.sampled_wavenumber(each, omega_at(0.15), rtol=0.02, wave=wave)
        for each in (layout, moved)
    )
    assert here.wavenumber == pytest.approx(there.wavenumber, rel=1e-4)
    assert here.layouts == (layout,)


def test_a_layout_with_a_hole_is_refused():
    (layout,) = layouts(composite(0.2), 50, [1])
    ring = layout.positions[np.hypot(*layout.positions.T) > 20 * A]
    with pytest.raises(ValueError, match="empty part"):
        mw.sampled_wavenumber(mw.Cluster(FIBRE, ring, EPOXY), omega_at(0.1))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (lambda one: one, "too small"),
        (lambda one: [], "at least one layout"),
        (lambda one: [one, one], "given twice"),
        (lambda one: [one, mw.Cluster(FIBRE, one.positions, LOSSY_EPOXY)], "one host"),
        (lambda one: mw.Cluster(FIBRE, [(3 * A * i, 0) for i in range(99)], EPOXY), "fill"),
    ],
)
def test_unfit_layouts_are_refused(given, message):
    with pytest.raises(ValueError, match=message):
        mw.sampled_wavenumber(given(*layouts(composite(0.2), 10, [1])), omega_at(0.1))


def test_a_rare_strong_species_is_sought_out():
    rods = mw.Species(mw.Hard(A), number_density=3e-4 / A**2)
    material = mw.Material([*composite(0.05).species, rods], EPOXY)
    cylinder, omega = mw.Cylinder(material, 6 * A), omega_at(0.1)
    plain = mw.monte_carlo(cylinder, omega, 1, samples=20_000, seed=1, order=2)
    sought = mw.monte_carlo(cylinder, omega, 1, rtol=0.1, seed=2, order=2)
    assert np.all(np.abs(sought.values - plain.values) <= 3 * np.hypot(sought.stderr, plain.stderr))
    assert sought.samples * sought.stderr.max() ** 2 < plain.samples * plain.stderr.max() ** 2 / 2
