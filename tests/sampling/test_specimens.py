"""The theory and Monte Carlo for shapes, solids and walls."""

import dataclasses

import numpy as np
import pytest
from scipy import special, stats

import cases
import meanwave as mw
from cases import ELLIPSE, HARD, STEEL, cylinder, relative_error, ring

OVAL = mw.Shaped(ELLIPSE, "hard")
TUBE = mw.Elastic(8.3, STEEL)
OUTSIDE = mw.Fluid(0.8, 1.4)


def walled(filled, **wall):
    return dataclasses.replace(filled, **wall)


def test_a_fraction_counts_the_true_area_and_every_angle_is_as_likely():
    filled = cylinder(OVAL.rotated(1), 0.05, 100)
    assert filled.mean_count == pytest.approx(0.05 * 100**2 / 0.5)
    angles = [particle.angle for particle in mw.draw_cluster(filled, 1).particles]
    assert stats.kstest(angles, stats.uniform(-np.pi, 2 * np.pi).cdf).pvalue > 0.01
    sizes = mw.Material(mw.log_normal(OVAL, 0.2, volume_fraction=0.1, count=3))
    assert [s.particle.area / s.particle.radius**2 for s in sizes.species] == pytest.approx(
        [np.pi / 2] * 3
    )


@pytest.mark.parametrize("particle", [OVAL, mw.Shaped(ELLIPSE, "soft"), mw.Elastic(1, STEEL)])
def test_dilute_materials_agree_with_the_theory_within_its_estimate(particle):
    both = mw.compare(cylinder(particle, 0.02, 12), 0.8, 3, rtol=0.005, seed=1, models="auto")
    theory, sampled = both["auto"], both.sampled
    allowed = theory.error_by_mode * abs(theory.values) + 3 * sampled.stderr
    assert np.all(abs(theory.values - sampled.values) < allowed)
    assert theory.error_estimate < 0.03


def test_the_sampled_wavenumber_of_dilute_ellipses_is_the_theorys():
    dilute = cases.material(OVAL, 0.015)
    result, truth = (
        mw.sampled_wavenumber(dilute, 0.5, rtol=0.02, seed=1),
        mw.wavenumber(dilute, 0.5),
    )
    assert abs(result.wavenumber - truth) < 3 * result.stderr < 0.3 * abs(truth - 0.5)


@pytest.mark.parametrize("particle", [HARD, OVAL])
@pytest.mark.parametrize("jacket", [(), (TUBE,)], ids=len)
def test_each_sample_is_its_enclosure(particle, jacket):
    filled = walled(cylinder(particle, 0.04, 8), surround=OUTSIDE, jacket=jacket)
    drawn = [mw.draw_cluster(filled, 3, index=index) for index in range(2)]
    enclosures = [mw.Enclosure(8, contents, jacket, order=8) for contents in drawn]
    singles = mw.sample_t_matrices(filled, 0.6, 3, 2, seed=3, order=8)
    assert (
        relative_error(
            singles.values, np.array([e.full_t_matrix(0.6, OUTSIDE, 3) for e in enclosures])
        )
        < 1e-6
    )
    np.testing.assert_allclose(
        mw.monte_carlo(filled, 0.6, 3, 2, seed=3, order=8).values, singles.modal.mean(0), 1e-9
    )
    whole, rim = [mw.Cluster(e, [(0, 0)], OUTSIDE) for e in enclosures], filled.outer_radius
    at_rim = whole[0].field(mw.CylindricalWave(1), 0.6, (rim, 0), 70, scattered=True)
    assert singles.naive[0, 4] == pytest.approx(at_rim / special.hankel1(1, 0.6 / 1.4 * rim), 1e-4)
    points = np.vstack([ring(r, 4) for r in (3, 8.2, 12)])
    sampled = mw.sample_field(filled, mw.PlaneWave(), 0.6, points, 2, seed=3, order=8)
    np.testing.assert_allclose(
        sampled.mean,
        np.mean([c.field(mw.PlaneWave(), 0.6, points, 70) for c in whole], 0),
        atol=1e-4,
    )


def test_levels_leave_no_bias_within_a_wall():
    filled = walled(cylinder(OVAL, 0.04, 6), surround=OUTSIDE)
    fast, plain = (
        mw.monte_carlo(filled, 0.6, 2, rtol=0.004, seed=1),
        mw.monte_carlo(filled, 0.6, 2, 1500, seed=2, order=5),
    )
    assert np.all(abs(fast.values - plain.values) < 3 * np.hypot(fast.stderr, plain.stderr))


@pytest.mark.parametrize("model", ["effective-wave", "auto"])
def test_an_empty_cylinder_is_the_layered_disc(model):
    host, points = mw.Fluid(1.3, 0.9), np.vstack([ring(r, 4) for r in (3, 8.2, 12)])
    empty = mw.Cylinder(mw.Material([], host), 8, surround=OUTSIDE, jacket=TUBE)
    disc, result = (
        mw.Layered([mw.Penetrable(8, host), TUBE]),
        mw.effective_t_matrix(empty, 0.6, 5, model),
    )
    np.testing.assert_allclose(result.values, disc.t_matrix(0.6, OUTSIDE, 5), 1e-10)
    truth = mw.Cluster(disc, [(0, 0)], OUTSIDE).field(mw.PlaneWave(), 0.6, points)
    np.testing.assert_allclose(result.field(mw.PlaneWave(), points), truth, atol=1e-5)
    as_particle = mw.EffectiveParticle(empty, model)
    np.testing.assert_allclose(as_particle.t_matrix(0.6, OUTSIDE, 5), result.values, 1e-10)


@pytest.mark.parametrize(
    "particle", [OVAL, mw.Shaped(ELLIPSE, mw.Fluid(2.5, 0.7)), mw.Elastic(1, STEEL)]
)
def test_the_mean_field_inside_a_wall_matches_sampling(particle):
    filled, source = (
        walled(cylinder(particle, 0.02, 6), surround=mw.Fluid(1.1, 1.1)),
        mw.PlaneWave(0.3),
    )
    points = np.vstack([ring(r, 3) for r in (2, 5.5, 8)])
    sampled = mw.sample_field(filled, source, 0.8, points, 2500, seed=1, order=3)
    theory = mw.effective_t_matrix(filled, 0.8, 0, "auto").field(source, points)
    assert np.all(np.abs(theory - sampled.mean) < 4 * sampled.stderr + 0.003)


@pytest.mark.filterwarnings("ignore:no model can be trusted")
def test_the_estimate_holds_what_averaging_first_loses():
    bare = cylinder(HARD, 0.02, 12)
    filled = walled(bare, surround=mw.Fluid(2, 2))
    theory, sampled = (
        mw.effective_t_matrix(filled, 0.6, 4, "auto"),
        mw.monte_carlo(filled, 0.6, 4, rtol=0.01, seed=1, order=2),
    )
    error = np.mean(abs(theory.values / sampled.values - 1)[4:])
    assert error / 2 < theory.error_estimate < 2 * error
    assert mw.effective_t_matrix(bare, 0.6, 4, "auto").error_estimate < error / 5


def test_new_inputs_are_saved_resumed_and_drawn(tmp_path):
    inner = mw.Cluster(
        [mw.Shaped(cases.SQUARE, "soft", tolerance=1e-3).rotated(1)], [(0.1, 0)], mw.Fluid(2, 1)
    )
    rod = mw.Elastic(1, mw.Solid(2, 2, lambda omega: 1 - 1e-4j * omega))
    full = mw.Full(1, lambda omega: OVAL.full_t_matrix(omega))
    particles = [
        OVAL.rotated(2),
        mw.SplitRing(1, 0.4),
        rod,
        full,
        mw.Enclosure(1.5, inner, mw.Elastic(1.6, STEEL)),
    ]
    result = mw.Cluster(particles, ring(5, 5)).t_matrix([0.3, 0.6], 2, 4)
    result.save(tmp_path / "t.nc")
    loaded = mw.load(tmp_path / "t.nc").cluster
    np.testing.assert_allclose(loaded.t_matrix([0.3, 0.6], 2, 4).values, result.values, atol=1e-13)
    x, y = loaded.plot().lines[0].get_data()
    assert np.isnan(x).sum() == 7
    assert complex(x[0], y[0]) == pytest.approx(5 * np.exp(0.1j) + np.exp(2j))

    filled = walled(cylinder(OVAL, 0.04, 8), surround=OUTSIDE, jacket=TUBE)
    options = {"modes": 1, "seed": 1, "order": 2, "checkpoint": tmp_path / "run.json"}
    mw.monte_carlo(filled, 0.5, samples=10, **options).save(tmp_path / "mean.nc")
    assert mw.load(tmp_path / "mean.nc").cylinder == filled
    assert mw.monte_carlo(filled, 0.5, samples=20, **options).samples == 20
    with pytest.raises(ValueError, match=r"different problem.*jacket"):
        mw.monte_carlo(walled(filled, jacket=()), 0.5, samples=30, **options)
