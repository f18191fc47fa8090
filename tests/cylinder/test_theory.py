import numpy as np
import pytest

import cases
import meanwave as mw
from cases import HARD, REFERENCE, cylinder, relative_error, ring
from independent import disc_t_matrix

MODELS = (
    "effective-wave",
    "monopole",
    "boundary-layer",
    "pairs",
    "dressed-pairs",
    "screened-pairs",
    "auto",
)


def reference_g(r):
    return np.where(r < 6, 1 + 0.4 * np.exp(2 - r) * np.cos(2 * (r - 2)), 1)


@pytest.mark.parametrize("case", REFERENCE["cylinders"], ids=lambda case: case["name"])
@cases.BEYOND_THEORY
def test_reference_cylinders(case):
    r = np.linspace(2, 6 - 1e-12, 401)
    is_correlated = case["name"].startswith("g = ")
    for correlation in (
        [reference_g, mw.TabulatedCorrelation(r, reference_g(r))] if is_correlated else [None]
    ):
        material = cases.reference_material(case, correlation=correlation)
        result = mw.effective_t_matrix(
            mw.Cylinder(material, case["radius"]), case["omega"], 4, order=case["order"]
        )
        wavenumber = cases.as_complex(case["wavenumber"])
        assert result.wavenumber == pytest.approx(wavenumber, rel=1e-8)
        assert mw.wavenumber(material, case["omega"], case["order"]) == pytest.approx(
            wavenumber, rel=1e-8
        )
        np.testing.assert_allclose(result.values[4:], cases.as_complex(case["T_0_to_4"]), rtol=1e-8)


@pytest.mark.parametrize("speed", [1.0, 1 - 0.03j])
@cases.BEYOND_THEORY
def test_monopoles_make_a_homogeneous_cylinder(speed):
    host = mw.Fluid(1, speed)
    for result in (
        mw.effective_t_matrix(cylinder(cases.SOFT, host=host), 0.4, 6, "monopole"),
        mw.effective_t_matrix(cylinder(mw.Resonator(1, 0.5, 3), host=host), 0.4, 6),
    ):
        truth = disc_t_matrix(np.arange(-6, 7), 0.4 / speed, 19, result.wavenumber)
        np.testing.assert_allclose(result.values, truth, rtol=1e-10)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    "empty",
    [cylinder(HARD, 0.0), cylinder(mw.Penetrable(1, mw.Fluid())), mw.Cylinder(mw.Material([]), 20)],
)
def test_nothing_scatters_nothing(empty, model):
    result = mw.effective_t_matrix(empty, 0.5, 2, model)
    assert not result.values.any()
    assert result.wavenumber == 0.5
    assert result.field(mw.PlaneWave(), [2, 0]) == pytest.approx(np.exp(1j))


@pytest.mark.parametrize("model", MODELS)
def test_si_units_give_the_same_t_matrix(model):
    options = {"correlation": mw.PercusYevick()}
    scaled = cylinder(cases.LOSSY, 0.1, 8, **options)
    particle = mw.Penetrable(1e-6, mw.Fluid(2500, 1500 * (1.6 - 0.2j)))
    si = cylinder(particle, 0.1, 8e-6, host=mw.Fluid(1000, 1500), **options)
    ours, truth = (
        mw.effective_t_matrix(si, 0.7 * 1.5e9, 3, model),
        mw.effective_t_matrix(scaled, 0.7, 3, model),
    )
    np.testing.assert_allclose(ours.values, truth.values, rtol=1e-7)


@pytest.mark.parametrize("particle", [HARD, cases.LIGHT])
@pytest.mark.parametrize("omega", [1e-3, 1.4])
def test_a_higher_order_is_never_worse(particle, omega):
    def at(order):
        return mw.effective_t_matrix(cylinder(particle), omega, 4, order=order).values

    errors = [np.abs(at(order) / at(60) - 1).max() for order in range(2, 42, 2)]
    assert np.all(np.diff(errors) < 1e-11)
    np.testing.assert_allclose(at(None), at(60), rtol=1e-7)


@pytest.mark.parametrize("model", ["effective-wave", "boundary-layer"])
def test_a_vanishing_density_gives_single_scattering(model):
    from scipy.special import jv

    n, r = np.arange(-8, 9), np.linspace(0, 19, 20001)[:, None]
    dilute = cylinder(HARD, 1e-12)
    integrand = (HARD.t_matrix(0.8, order=8) * jv(3 - n, 0.8 * r) ** 2 * r).sum(axis=1)
    truth = 2 * np.pi * dilute.number_densities[0] * np.trapezoid(integrand, r[:, 0])
    assert mw.effective_t_matrix(dilute, 0.8, 3, model, 8)[3] == pytest.approx(
        truth, rel=1e-7, abs=0
    )


@cases.BEYOND_THEORY
def test_a_huge_opaque_cylinder_stays_finite_and_passive():
    result = mw.effective_t_matrix(cylinder(cases.SOFT, 0.2, 3000), 0.5)
    assert result.wavenumber.imag * 3000 > 1000
    assert np.abs(1 + 2 * result.values).max() <= 1 + 1e-9
    assert abs(result[result.modes]) < 1e-8


def test_results_follow_the_shape_of_omega():
    omega = np.array([[0.3, 0.4, 0.5], [0.6, 0.7, 0.8]])
    result, single = (
        mw.effective_t_matrix(cylinder(), omega, 2),
        mw.effective_t_matrix(cylinder(), 0.7, 2),
    )
    assert result.values.shape == (2, 3, 5)
    assert result[-2][1, 1] == single[2]
    assert isinstance(single[0], complex)
    assert isinstance(single.wavenumber, complex)
    assert result.field(mw.PlaneWave(), np.ones((4, 1, 2))).shape == (2, 3, 4, 1)
    assert result.far_field(mw.PlaneWave(), [0, 1]).shape == (2, 3, 2)
    with pytest.raises(IndexError, match="modes=3"):
        result[3]


def test_fields_and_widths_do_not_depend_on_the_stored_modes():
    few, many = (mw.effective_t_matrix(cylinder(), 0.8, modes) for modes in (1, 60))
    source = mw.PointSource((0, 24))
    truth = mw.Cluster(many.as_particle(), [(0, 0)]).field(source, 0.8, ring(27), 60)
    assert relative_error(few.field(source, ring(27)), truth) < 1e-8
    assert few.extinction_width() == pytest.approx(-4 / 0.8 * many.values.real.sum())
    assert few.scattering_width() == pytest.approx(4 / 0.8 * np.sum(np.abs(many.values) ** 2))


@pytest.mark.parametrize("model", ["effective-wave", "boundary-layer", "dressed-pairs"])
@cases.BEYOND_THEORY
def test_the_mean_field_is_continuous_at_the_rim(model):
    filled = mw.Cylinder(cases.mixture((0.08, 0.05), host=mw.Fluid(1, 1 - 0.02j)), 8)
    result, source = (
        mw.effective_t_matrix(filled, 0.7, model=model),
        mw.PlaneWave(1) + mw.PointSource((12, 0)),
    )
    inner, outer = result.field(source, [ring(8 - 1e-9), ring(8)], scattered=True)
    assert relative_error(inner, outer) < 1e-3


@pytest.mark.parametrize("particle", [HARD, cases.SOFT, cases.LOSSY])
@pytest.mark.parametrize("model", ["effective-wave", "auto"])
def test_the_mean_field_inside_matches_sampling(particle, model):
    filled, source = cylinder(particle, 0.02, 10), mw.PlaneWave(0.3)
    points = np.vstack([[(0, 0)], ring(4, 5), ring(8.5, 5), ring(9.6, 5), ring(13, 5)])
    sampled = mw.sample_field(filled, source, 0.8, points, 30000, seed=1, order=4, scattered=True)
    theory = mw.effective_t_matrix(filled, 0.8, 0, model).field(source, points, scattered=True)
    assert np.all(
        np.abs(theory - sampled.mean) < 4 * sampled.stderr + 0.01 * np.abs(sampled.mean).max()
    )


def test_the_two_species_material_agrees_with_its_monte_carlo():
    (case,) = (case for case in REFERENCE["cylinders"] if case["name"] == "two species")
    filled = mw.Cylinder(cases.reference_material(case), 20)
    comparison = mw.compare(filled, case["omega"], 4, rtol=0.007, seed=1)
    assert comparison.errors["effective-wave"].max() < 0.05 < comparison.errors["monopole"].min()


def test_the_field_at_one_point_is_that_of_a_map():
    result, points = mw.effective_t_matrix(cylinder(radius=10), 0.8), ring(6, 2000)
    points[0] = 0
    whole = result.field(mw.PlaneWave(), points)
    np.testing.assert_allclose(result.field(mw.PlaneWave(), points[:3]), whole[:3], atol=1e-6)
