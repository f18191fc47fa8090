"""The models with loops between pairs, in bulk and in slabs."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cases
import meanwave as mw
from cases import HARD
from exact_values import DENSE_HARD, QUOTED_ROWS, STATIC_SPEEDS, Point, quoted

STEEL = mw.Elastic(1, cases.STEEL_IN_WATER)


def fluid_of(particle, fraction, **options):
    return cases.material(particle, fraction, correlation=mw.PercusYevick(), **options)


@cases.BEYOND_THEORY
@pytest.mark.parametrize(
    ("fraction", "ka", "dressed", "screened"),
    [
        (0.15, 0.5, 1.0476 + 0.0230j, 1.0469 + 0.0216j),
        (0.15, 1.0, 1.0284 + 0.0406j, 1.0290 + 0.0398j),
        (0.3, 0.5, 1.0967 + 0.0522j, 1.0888 + 0.0383j),
    ],
)
def test_values_from_an_independent_prototype(fraction, ka, dressed, screened):
    for model, truth in ("dressed-pairs", dressed), ("screened-pairs", screened):
        k = mw.wavenumber(fluid_of(STEEL, fraction), ka, model=model)
        assert k / ka == pytest.approx(truth, abs=1e-3)


@pytest.mark.parametrize("point", QUOTED_ROWS, ids=str)
def test_auto_is_close_to_exact_sampling_for_steel_rods(point):
    k, exact = mw.wavenumber(point.material, point.omega, model="auto"), quoted()[point]
    assert k.real == pytest.approx(exact.real, rel=0.005)
    assert k.imag == pytest.approx(exact.imag, rel=0.15)


@cases.BEYOND_THEORY
def test_auto_gives_the_static_speeds_of_dense_materials():
    k = mw.wavenumber(DENSE_HARD.material, DENSE_HARD.omega, model="auto")
    assert k.real == pytest.approx(quoted()[DENSE_HARD].real, rel=0.01)
    for wave in "P", "SV":
        point = Point(wave, "glass in epoxy", 0.5, 0.02)
        curve = mw.dispersion(point.material, point.omega, wave=wave, model="auto")
        assert curve.phase_speed == pytest.approx(STATIC_SPEEDS[point], rel=0.015)


@pytest.mark.parametrize("model", ["pairs", "dressed-pairs", "screened-pairs", "auto"])
def test_loops_are_of_second_order_in_the_density(model):
    gaps = [
        mw.wavenumber(rods, 0.6, model=model) - mw.wavenumber(rods, 0.6)
        for rods in (cases.material(HARD, 1e-4), cases.material(HARD, 2e-4))
    ]
    assert gaps[1] / gaps[0] == pytest.approx(4, rel=0.01)


@pytest.mark.parametrize(
    ("host", "particle"), [(mw.Fluid(), HARD), (mw.Solid(1, 1, 0.5), cases.SOFT)]
)
def test_two_equal_species_are_one(host, particle):
    halves = mw.Material([mw.Species(particle, volume_fraction=f) for f in (0.03, 0.05)], host)
    whole = mw.wavenumber(cases.material(particle, 0.08, host=host), 0.5, model="auto")
    assert mw.wavenumber(halves, 0.5, model="auto") == pytest.approx(whole, rel=1e-5)


def test_following_a_branch_corrects_it_too():
    rods, omega = fluid_of(STEEL, 0.2), np.linspace(0.2, 1, 5)
    followed = mw.dispersion(rods, omega, follow=True, model="auto")
    np.testing.assert_allclose(
        followed.wavenumber, mw.wavenumber(rods, omega, model="auto"), rtol=1e-5
    )
    assert followed.model == "auto"


@cases.BEYOND_THEORY
def test_auto_mends_the_transmission_of_a_dense_plate():
    plate = mw.Slab(fluid_of(STEEL, 0.3), 16)
    exact = mw.sample_slab(plate, 0.5, samples=60, seed=1, order=3, period=60)
    paper, auto = (mw.slab_response(plate, 0.5, model=model) for model in (None, "auto"))
    assert np.abs(auto.values - exact.values).max() < 0.05
    gap = abs(paper.transmission - exact.transmission)
    assert gap > 0.09
    assert gap / 2 < paper.transmission_error_estimate < 2 * gap


@cases.BEYOND_THEORY
def test_a_flat_profile_gets_the_same_correction_as_none():
    rods, flat = fluid_of(STEEL, 0.2), mw.DensityProfile([0, 16], [1, 0.999])
    uniform, graded = (
        mw.slab_response(plate, 0.5, 0.3, "auto").values - mw.slab_response(plate, 0.5, 0.3).values
        for plate in (mw.Slab(rods, 16), mw.Slab(rods, 16, profile=flat))
    )
    assert abs(uniform[1]) > 0.03
    assert np.abs(graded - uniform).max() < 0.2 * abs(uniform[1])


@pytest.mark.filterwarnings("ignore::meanwave.ValidityWarning")
@given(
    st.floats(0.05, 3),
    st.floats(0.25, 2),
    st.sampled_from([0, 0.02]),
    st.floats(0.02, 0.4),
    st.floats(0.1, 0.8),
)
def test_auto_never_creates_energy(density, speed, loss, fraction, omega):
    filling = fluid_of(mw.Penetrable(1, mw.Fluid(density, speed - 1j * loss)), fraction)
    plate = mw.slab_response(mw.Slab(filling, 12), omega, 0.4, "auto", order=2)
    assert plate.wavenumber.imag >= 0
    assert np.sum(abs(plate.values) ** 2) <= 1 + 1e-12


@pytest.mark.filterwarnings("ignore::meanwave.ValidityWarning")
def test_auto_keeps_the_gain_of_particles_that_have_it():
    amplifier = cases.material(mw.Diagonal(1, [0.1]), 0.01)
    assert abs(mw.slab_response(mw.Slab(amplifier, 30), 0.5, model="auto").transmission) > 1.01
    mean = mw.effective_t_matrix(mw.Cylinder(amplifier, 10), 0.5, 2, "auto")
    assert abs(1 + 2 * mean[0]) > 1.01


@pytest.mark.filterwarnings("ignore::meanwave.ValidityWarning")
@pytest.mark.parametrize(("fraction", "omega"), [(0.15, 0.2), (0.3, 0.5)])
def test_auto_stays_near_the_paper_where_the_wave_dies_at_once(fraction, omega):
    """There the mean wave outgrows distant loops, which must not be followed."""
    plate = mw.Slab(fluid_of(cases.SOFT, fraction), 16)
    paper, auto = (mw.slab_response(plate, omega, model=model).values for model in (None, "auto"))
    assert np.abs(auto - paper).max() < 0.05
