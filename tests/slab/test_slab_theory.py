"""The models of a slab."""

import math

import numpy as np
import pytest

import cases
import meanwave as mw
from cases import HARD, relative_error

MODELS = ("effective-wave", "boundary-layer")
OIL = mw.Fluid(0.8, 1.3)


def slab(particle=HARD, density=0.016, thickness=16, surround=None, profile=None, **options):
    return mw.Slab(
        mw.Material(mw.Species(particle, number_density=density), **options),
        thickness,
        surround,
        profile,
    )


def layer(omega, angle, thickness, density, speed, outside=None):
    """Airy's formulas for a plain layer."""
    outside = outside or mw.Fluid()
    k = omega / outside.sound_speed
    alpha, q = k * np.cos(angle), np.sqrt(complex((omega / speed) ** 2 - (k * np.sin(angle)) ** 2))
    r = (alpha / outside.density - q / density) / (alpha / outside.density + q / density)
    crossing = np.exp(1j * q * thickness)
    return np.array(
        [r * (1 - crossing**2), (1 - r * r) * crossing * np.exp(-1j * alpha * thickness)]
    ) / (1 - (r * crossing) ** 2)


@pytest.mark.parametrize("case", cases.SPECIMENS["slab"], ids=lambda case: case["particles"])
def test_reference_slabs(case):
    particle = {"hard": HARD, "soft": cases.SOFT}[case["particles"]]
    filled = slab(particle, case["number_density"], case["thickness"])
    result = mw.slab_response(filled, case["k"], case["angle"], order=case["order"])
    np.testing.assert_allclose(
        np.asarray(result), cases.as_complex(case["effective-wave R, T"]), rtol=1e-9
    )


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("angle", [0, -0.6, 1.2])
def test_an_empty_slab_is_the_plain_layer(model, angle):
    host = mw.Fluid(2, 1.5 - 0.01j)
    result = mw.slab_response(mw.Slab(mw.Material([], host), 7, OIL), 0.9, angle, model)
    np.testing.assert_allclose(result.values, layer(0.9, angle, 7, 2, 1.5 - 0.01j, OIL), rtol=1e-10)
    np.testing.assert_allclose(
        mw.slab_response(mw.Slab(mw.Material([]), 7), 0.9, angle, model).values, [0, 1], atol=1e-14
    )


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("angle", [0, 0.7])
def test_long_waves_see_the_effective_fluid(model, angle):
    material = cases.material(mw.Penetrable(1, mw.Fluid(4, 0.9)), 0.15)
    density, modulus = mw.long_wave_properties(material)
    result = mw.slab_response(mw.Slab(material, 400), 0.004, angle, model, 2, tolerance=3e-3)
    np.testing.assert_allclose(
        result.values, layer(0.004, angle, 400, density, np.sqrt(modulus / density)), atol=2e-3
    )


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("surround", [None, OIL])
def test_a_thick_slab_is_the_half_space(model, surround):
    thick, half = (
        mw.slab_response(slab(density=0.03, thickness=size, surround=surround), 0.9, 0.4, model, 3)
        for size in (170, math.inf)
    )
    assert half.reflection == pytest.approx(thick.reflection, rel=1e-3)
    assert half.transmission == 0
    points = [(-3, 1), (0.5, 0), (4, 2), (40, 0)]
    np.testing.assert_allclose(
        *(r.field(mw.PlaneWave(0.4), points) for r in (thick, half)), atol=2e-3
    )


def test_a_half_space_of_long_waves_reflects_as_its_fluid():
    material = cases.material(HARD, 0.15)
    density, modulus = mw.long_wave_properties(material)
    impedance = np.sqrt(density * modulus)
    for model in MODELS:
        reflection = mw.slab_response(mw.Slab(material, math.inf), 1e-4, model=model).reflection
        assert reflection == pytest.approx((impedance - 1) / (impedance + 1), rel=2e-3)


@cases.BEYOND_THEORY
def test_a_profile_that_empties_both_ends_is_a_thinner_slab():
    graded = slab(thickness=30, profile=mw.DensityProfile([6, 6, 20, 20], [0, 2, 2, 0]))
    whole, thin = (
        mw.slab_response(graded, 0.7, 0.3),
        mw.slab_response(slab(density=0.032), 0.7, 0.3, "boundary-layer"),
    )
    shift = np.exp(2j * 0.7 * np.cos(0.3) * 5)
    np.testing.assert_allclose(whole.values, thin.values * [shift, 1], rtol=1e-3)


@pytest.mark.parametrize("model", MODELS)
def test_the_mean_field_is_continuous_and_meets_r_and_t(model):
    result = mw.slab_response(slab(cases.LOSSY, surround=OIL), 0.7, 0.5, model)
    x = np.array([-4, -1e-9, 1e-9, 16 - 1e-9, 16 + 1e-9, 20])
    points, wave = np.column_stack([x, np.full(6, 3)]), mw.PlaneWave(0.5)
    u, incident = result.field(wave, points), wave.field(0.7, points, OIL)
    mirrored = wave.field(0.7, (4, 3), OIL)
    np.testing.assert_allclose(
        u[[0, 5]],
        [incident[0] + result.reflection * mirrored, result.transmission * incident[5]],
        rtol=1e-9,
    )
    np.testing.assert_allclose(u[[1, 3]], u[[2, 4]], atol=1e-3)


def test_the_mean_field_inside_is_that_of_sampled_plates():
    filled, beam = slab(cases.LOSSY, 0.01, 8), mw.GaussianBeam(7, (4, 0), 0.3)
    points = [(-3, 0), (0.6, 1), (4, 0), (7, 2), (12, 2)]
    fields = [
        mw.draw_cluster(filled, 1, index=i, width=50).field(beam, 0.8, points, 2, threads=1)
        for i in range(1500)
    ]
    theory = mw.slab_response(filled, 0.8, model="boundary-layer", order=2, tolerance=1e-2).field(
        beam, points
    )
    assert np.all(abs(theory - np.mean(fields, 0)) < 3 * np.std(fields, 0) / np.sqrt(1500) + 2e-3)


@pytest.mark.parametrize(
    "source",
    [mw.PointSource((-2, 1)), mw.Transducer((-9, 0), 8, 0.3, 12), mw.Transducer((25, 3), 6)],
    ids=["point", "focused", "behind"],
)
def test_any_source_is_reflected_as_its_images(source):
    """A fluid of the same speed and twice the density reflects a third at any angle."""
    result = mw.slab_response(mw.Slab(mw.Material([], mw.Fluid(2, 1)), 10, mw.Fluid()), 0.8)
    is_behind = isinstance(source, mw.Transducer) and source.centre[0] > 0
    face, sign = (10, -1) if is_behind else (0, 1)
    points = np.array([(face - sign * 0.5, 4), (face - sign * 7, -30)])
    images = points * [-1, 1] + [2 * face, 0]
    truth = source.field(0.8, images) / 3 - sum(
        8 / 9 / 3 ** (2 * j - 1) * source.field(0.8, np.add(images, [sign * 20 * j, 0]))
        for j in range(1, 12)
    )
    assert relative_error(result.field(source, points, scattered=True), truth) < 1e-7


def test_a_beam_is_reflected_as_its_image():
    result = mw.slab_response(mw.Slab(mw.Material([], mw.Fluid(2, 1)), math.inf, mw.Fluid()), 2)
    beam, points = mw.GaussianBeam(5, (1, 2), 0.4), np.array([(-3, 3), (-9, 6), (6, 4)])
    truth = beam.field(2, np.abs(points)) / 3
    assert relative_error(result.field(beam, points, scattered=True), truth) < 1e-8


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mw.slab_response(slab(), 1, math.pi / 2), "grazes"),
        (lambda: mw.slab_response(slab(), 1, 30), "radians"),
        (lambda: mw.slab_response(slab(), 1, model="layer"), "boundary-layer"),
        (
            lambda: mw.slab_response(
                slab(profile=mw.DensityProfile([0, 9], [0, 1])), 1, 0, MODELS[0]
            ),
            "uniform",
        ),
        (lambda: slab(thickness=2), "diameter"),
        (lambda: slab(thickness=math.nan), "finite"),
        (lambda: mw.slab_response(slab(), 1).field(mw.PlaneWave(-math.pi / 2), (0, 0)), "grazes"),
        (
            lambda: mw.slab_response(slab(), 1).field(mw.PointSource((3, 0)), (0, 0)),
            "inside the slab",
        ),
        (
            lambda: mw.slab_response(slab(), 1).field(mw.Transducer((-1, 0), 9, 1), (0, 0)),
            "inside the slab",
        ),
        (
            lambda: mw.slab_response(slab(), 1).field(mw.CylindricalWave(0), (0, 0)),
            "no cylindrical",
        ),
        (
            lambda: mw.slab_response(slab(thickness=math.inf), 1).field(mw.PlaneWave(3), (0, 0)),
            "from inside",
        ),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()
