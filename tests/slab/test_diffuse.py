"""Mean free paths, and the diffuse waves that leave a slab."""

import math

import numpy as np
import pytest

import cases
import meanwave as mw

DILUTE = 1e-5
ANGLES = (np.arange(720) + 0.5) * 2 * np.pi / 720


def dilute(particle, **options):
    return mw.Material(mw.Species(particle, number_density=DILUTE), **options)


@pytest.mark.parametrize(
    "particle", [cases.HARD, cases.SOFT, cases.LOSSY, mw.Shaped(cases.ELLIPSE, "hard")]
)
def test_dilute_paths_follow_from_one_particles_far_field(particle):
    one = mw.Cluster(particle, [(0, 0)]).t_matrix(1.5)
    turns = np.arange(24) * 2 * np.pi / 24
    waves = [mw.PlaneWave(turn) for turn in turns]
    pattern = sum(abs(one.far_field(w, w.angle + ANGLES)) ** 2 for w in waves)
    found = mw.transport(dilute(particle), 1.5)
    for name in "scattering", "absorption":
        width = np.mean([getattr(one, f"{name}_width")(turn) for turn in turns])
        rate = 1 / getattr(found, f"{name}_length")
        assert rate == pytest.approx(DILUTE * width, rel=1e-3, abs=1e-13)
    assert found.anisotropy == pytest.approx(np.average(np.cos(ANGLES), weights=pattern), abs=1e-3)
    assert found.transport_length == pytest.approx(found.scattering_length / (1 - found.anisotropy))


def test_a_lossy_host_absorbs_and_an_empty_one_does_nothing():
    lossy = mw.transport(dilute(cases.HARD, host=mw.Fluid(1, 1 / (1 + 0.01j))), 1.0)
    assert lossy.absorption_length == pytest.approx(50, rel=1e-3)
    empty = mw.Material([])
    assert mw.transport(empty, [1.0, 2.0]).transport_length.tolist() == [math.inf] * 2
    assert mw.slab_response(mw.Slab(empty, 5.0), 1.0).diffuse_reflection == 0


def test_two_equal_species_are_one():
    def rods(*fractions):
        species = [mw.Species(cases.HARD, volume_fraction=f) for f in fractions]
        return mw.transport(mw.Material(species, correlation=mw.PercusYevick()), 1.0)

    assert rods(0.03, 0.07).anisotropy == pytest.approx(rods(0.1).anisotropy, abs=1e-3)
    assert rods(0.1).anisotropy < mw.transport(dilute(cases.HARD), 1.0).anisotropy - 0.05


def random_walks(pattern, albedo, depth, angle, count=100_000):
    """The shares of the power that leave by each face after at least one scattering."""
    rng, left = np.random.default_rng(1), np.zeros(2)
    x, direction, weight = np.zeros(count), np.full(count, angle), 1.0
    for step in range(10_000):
        x = x + rng.exponential(size=len(x)) * np.cos(direction)
        left += bool(step) * weight * np.array([np.sum(x < 0), np.sum(x > depth)]) / count
        inside = (x >= 0) & (x <= depth)
        x, weight = x[inside], albedo * weight
        direction = direction[inside] + rng.choice(ANGLES, len(x), p=pattern / pattern.sum())
        if weight * len(x) < 1:
            return left
    raise AssertionError("the walks did not end")


@pytest.mark.parametrize(
    ("particle", "depth", "angle"),
    [
        (cases.HARD, 0.3, 0.0),
        (cases.SOFT, 4.0, -1.0),
        (cases.LOSSY, 2.0, 0.5),
        (cases.LOSSY, math.inf, 0.5),
    ],
)
def test_radiative_transfer_agrees_with_random_walks(particle, depth, angle):
    one = mw.Cluster(particle, [(0, 0)]).t_matrix(2.0)
    slab = mw.Slab(dilute(particle), depth / (DILUTE * one.extinction_width()))
    found = mw.slab_response(slab, 2.0, angle)
    pattern = abs(one.far_field(mw.PlaneWave(), ANGLES)) ** 2
    expected = random_walks(pattern, one.scattering_width() / one.extinction_width(), depth, angle)
    np.testing.assert_allclose(
        [found.diffuse_reflection, found.diffuse_transmission], expected, atol=0.005
    )


@pytest.mark.parametrize("thickness", [3.0, 300.0, 1e7, math.inf])
@pytest.mark.parametrize("angle", [0.0, 1.4])
@pytest.mark.filterwarnings("ignore:the diffuse power may be off")
@cases.BEYOND_THEORY
def test_without_loss_all_the_power_leaves(thickness, angle):
    found = mw.slab_response(
        mw.Slab(cases.material(fraction=0.02), thickness), [[0.01, 1, 8]], angle
    )
    reflected = abs(found.reflection) ** 2 + found.diffuse_reflection
    np.testing.assert_allclose(reflected + found.total_transmission, [[1, 1, 1]], atol=1e-5)


def test_a_thick_slab_obeys_ohms_law():
    """1/T grows by 2/π for each transport length under diffuse light, and by less under a beam."""
    material = cases.material(fraction=0.02)
    path = mw.transport(material, 1.0).transport_length
    thin, thick, thicker = (
        1 / mw.slab_response(mw.Slab(material, n * path), 1.0).total_transmission
        for n in (20, 40, 4000)
    )
    assert (thicker - thick) / 3960 == pytest.approx((thick - thin) / 20, rel=0.005)
    assert (thick - thin) / 20 == pytest.approx(2 / np.pi, rel=0.2)


def test_the_diffuse_power_is_close_to_that_of_exact_solves():
    slab = mw.Slab(cases.material(fraction=0.04, correlation=mw.PercusYevick()), 30.0)
    theory, exact = (
        mw.slab_response(slab, 1.0),
        mw.sample_slab(slab, 1.0, samples=150, seed=1, order=2),
    )
    for name in "diffuse_reflection", "diffuse_transmission", "total_transmission":
        assert getattr(theory, name) == pytest.approx(getattr(exact, name), abs=0.03)


@cases.BEYOND_THEORY
def test_what_radiative_transfer_cannot_do_is_said():
    with pytest.warns(mw.ValidityWarning, match="scattering length to be above 10"):
        assert mw.slab_response(
            mw.Slab(cases.material(cases.SOFT, 0.05), 20.0), 1.0
        ).diffuse_reflection
    dense = mw.Slab(cases.material(fraction=0.15, correlation=mw.PercusYevick()), 40.0)
    with pytest.warns(mw.ValidityWarning, match="may be off by"):  # sampling differs by 0.06
        assert mw.slab_response(dense, 0.7).diffuse_reflection
    with pytest.raises(ValueError, match="in a surround"):
        assert mw.slab_response(
            mw.Slab(cases.material(), 20.0, mw.Fluid(2, 2)), 1.0
        ).diffuse_reflection
    composite = cases.material(cases.SOFT, 0.01, host=mw.Solid(1, 2, 1))
    with pytest.raises(ValueError, match="not for P and SV"):
        assert mw.slab_response(mw.Slab(composite, 20.0), 1.0).diffuse_reflection
    as_fluid = mw.transport(cases.material(cases.HARD, 0.01), 1.0)
    assert mw.transport(composite, 1.0, wave="SH").transport_length == pytest.approx(
        as_fluid.transport_length
    )
    lossy = mw.Slab(cases.material(host=mw.Fluid(1, 1 - 0.01j)), 20.0)
    assert mw.slab_response(lossy, 1.0).total_transmission is None
