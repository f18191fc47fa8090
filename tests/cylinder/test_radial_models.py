import numpy as np
import pytest

import cases
import meanwave as mw
from cases import HARD, LIGHT, SOFT, cylinder, relative_error


@pytest.mark.parametrize(
    ("particle", "model", "truth"),
    [
        (HARD, "boundary-layer", [-0.66096 + 0.28673j, -0.73265 + 0.13974j, -0.62281 + 0.29411j]),
        (SOFT, "boundary-layer", [-0.28757 - 0.14817j, -0.69598 + 0.17253j, -0.36959 - 0.23345j]),
        (HARD, "pairs", [-0.63045 + 0.19043j, -0.66420 + 0.03314j, -0.59709 + 0.19073j]),
        (SOFT, "pairs", [-0.28726 - 0.07078j, -0.70734 + 0.09713j, -0.33268 - 0.17139j]),
    ],
)
@cases.BEYOND_THEORY
def test_values_from_an_independent_prototype(particle, model, truth):
    result = mw.effective_t_matrix(cylinder(particle, 0.2), 0.5, 2, model, 4)
    np.testing.assert_allclose(result.values[2:], truth, atol=1e-4)


def test_the_boundary_layer_tends_to_the_effective_wave():
    def gap(fraction):
        filled = mw.Cylinder(
            cases.mixture((fraction, fraction), correlation=lambda r: 1 + np.exp(-r)), 12
        )
        return relative_error(
            *(
                mw.effective_t_matrix(filled, 0.7, 3, m).values
                for m in ("boundary-layer", "effective-wave")
            )
        )

    assert gap(1e-4) < 0.15 * gap(1e-3) < 1e-4


@pytest.mark.parametrize("model", ["boundary-layer", "dressed-pairs"])
@pytest.mark.parametrize(
    ("filled", "omega"),
    [
        (cylinder(LIGHT, 0.2, 10), 0.15),
        (cylinder(HARD, 0.2, 10, correlation=mw.PercusYevick()), 1.6),
        (cylinder(SOFT, 0.1, 10, mw.DensityProfile([0, 4, 4, 9], [0, 0, 1.5, 0.5])), 0.6),
    ],
)
@cases.BEYOND_THEORY
def test_the_discretisation_meets_its_tolerance(filled, omega, model):
    best = mw.effective_t_matrix(filled, omega, 2, model, 4, tolerance=2e-5).values
    for tolerance in (1e-2, 3e-4):
        assert (
            relative_error(
                mw.effective_t_matrix(filled, omega, 2, model, 4, tolerance=tolerance).values, best
            )
            < tolerance
        )


@pytest.mark.parametrize("model", ["boundary-layer", "pairs"])
@cases.BEYOND_THEORY
def test_a_profile_that_ends_early_is_a_smaller_cylinder(model):
    def filled(density, radius, profile=None):
        return mw.Cylinder(mw.Material(mw.Species(SOFT, number_density=density)), radius, profile)

    stepped = filled(0.01, 12, mw.DensityProfile([7, 7], [3, 0]))
    ours, truth = (
        mw.effective_t_matrix(c, 0.6, 3, model, 3).values for c in (stepped, filled(0.03, 8))
    )
    assert relative_error(ours, truth) < 5e-4


@pytest.mark.parametrize(
    "filled",
    [
        cylinder(HARD, 0.1, 10, mw.DensityProfile([5, 5], [0, 1])),
        cylinder(SOFT, 0.05, 10, mw.DensityProfile([0, 9], [2, 0.3])),
        cylinder(HARD, 0.1, 10, host=mw.Fluid(1, 1 - 0.05j)),
        mw.Cylinder(cases.mixture((0.07, 0.03), correlation=mw.PercusYevick()), 8),
        cylinder(mw.Layered([mw.Soft(0.3), cases.LOSSY]), 0.08, 10, separation=1.2),
    ],
)
def test_pairs_match_monte_carlo_and_beat_the_boundary_layer(filled):
    errors = mw.compare(
        filled,
        0.6,
        2,
        rtol=0.002,
        seed=1,
        order=4,
        packing="window",
        models=["boundary-layer", "dressed-pairs"],
    ).errors
    assert errors["dressed-pairs"].mean() < min(0.015, errors["boundary-layer"].mean())


def test_pairs_are_exact_to_second_order_in_density():
    """The boundary layer already errs in the term of two particles."""
    errors = mw.compare(
        cylinder(SOFT, 0.01, 6),
        0.3,
        1,
        rtol=3e-4,
        seed=1,
        order=3,
        models=["boundary-layer", "pairs"],
    ).errors
    assert errors["pairs"].max() < 0.15 * errors["boundary-layer"].max()


def test_dressing_tames_the_pair_resonance():
    """Between orders 3 and 4 a pole of L crosses the contact distance."""

    def jump(model):
        return relative_error(
            *(
                mw.effective_t_matrix(cylinder(LIGHT, 0.195), 0.3, 4, model, n).values
                for n in (3, 4)
            )
        )

    with pytest.warns(mw.ValidityWarning, match="sharp resonance"):
        bare = jump("pairs")
    assert jump("dressed-pairs") < 0.2 * bare


def test_bare_pairs_warn_when_they_gain_energy():
    with pytest.warns(mw.ValidityWarning, match="gains energy"):
        mw.effective_t_matrix(cylinder(LIGHT, 0.2), 0.1, 2, "pairs", 2)


@cases.BEYOND_THEORY
def test_auto_names_its_model_and_warns_where_none_is_good():
    filled = cylinder(LIGHT, 0.2)
    with pytest.warns(mw.ValidityWarning, match="monte_carlo"):
        result = mw.effective_t_matrix(filled, [0.05, 1.2], 4, "auto")
    assert list(result.model) == ["boundary-layer", "dressed-pairs"]
    assert result.error_estimate[0] > 0.1 > 0.02 > result.error_estimate[1]
    for omega, model, values in zip(result.omega, result.model, result.values, strict=True):
        np.testing.assert_array_equal(mw.effective_t_matrix(filled, omega, 4, model).values, values)
    assert mw.effective_t_matrix(filled, 1.0, 0).model == "effective-wave"


def test_the_error_estimate_is_the_same_for_any_modes_and_warns_of_the_worst():
    bubbles = cylinder(
        mw.Penetrable(1e-3, mw.Fluid(1.2, 343)), 0.001, 0.1, host=mw.Fluid(1000, 1480)
    )
    results = []
    for modes in 0, 1, 6:
        with pytest.warns(mw.ValidityWarning, match=r"\(1.148 kHz\).*in mode [2-4]"):
            results.append(mw.effective_t_matrix(bubbles, mw.hz(1148), modes, "auto"))
    assert len({float(result.error_estimate) for result in results}) == 1
    np.testing.assert_array_equal(results[1].error_by_mode, results[2].error_by_mode[5:8])
    truth = mw.monte_carlo(bubbles, mw.hz(1148), 4, rtol=0.03, seed=1)
    errors = np.abs(results[2].values[2:-2] / truth.values - 1)
    assert 1 / 3 < results[0].error_estimate / errors[4:].mean() < 3


@cases.BEYOND_THEORY
def test_auto_screens_the_pairs_of_dense_hard_discs_and_warns():
    dense = cylinder(HARD, 0.5, 12, correlation=mw.PercusYevick())
    with pytest.warns(mw.ValidityWarning, match="monte_carlo"):
        result = mw.effective_t_matrix(dense, 0.02, 1, "auto")
    truth = mw.monte_carlo(dense, 0.02, 1, 16, seed=1, order=8, packing="material")
    assert result.model == "screened-pairs"
    assert result[1] == pytest.approx(truth[1], rel=0.04)
    for other in "effective-wave", "dressed-pairs":
        assert mw.effective_t_matrix(dense, 0.02, 1, other)[1] != pytest.approx(truth[1], rel=0.08)


@pytest.mark.parametrize("particle", [HARD, cases.LOSSY])
@pytest.mark.parametrize("fraction", [0.02, 0.1])
def test_ordinary_cases_give_no_warning(particle, fraction):
    result = mw.effective_t_matrix(cylinder(particle, fraction), [0.02, 0.3, 0.7], model="auto")
    assert result.error_estimate.max() < 0.05


@pytest.mark.parametrize(("density", "error"), [(0.3, 0.1), (0.1, 0.16)])
def test_auto_near_a_resonance_is_passive_close_and_says_how_close(density, error):
    drops = mw.Penetrable(1, mw.Fluid(density, 0.4 - 0.02j))
    filled = cylinder(drops, 0.3, 12, correlation=mw.PercusYevick())
    with pytest.warns(mw.ValidityWarning, match="no model can be trusted"):
        theory = mw.effective_t_matrix(filled, 0.3, 4, "auto")
    exact = mw.monte_carlo(filled, 0.3, 4, 150, order=3, seed=1, packing="material")
    gaps = abs(theory.values / exact.values - 1)
    assert np.all(abs(1 + 2 * theory.values) <= 1)
    assert gaps.max() < error + 0.02
    assert theory.error_estimate > 0.75 * gaps.mean()


@pytest.mark.filterwarnings("ignore::meanwave.ValidityWarning")
@pytest.mark.parametrize("seed", range(4))
def test_auto_never_creates_energy(seed):
    density, speed, fraction = np.random.default_rng(seed).uniform([0.1, 0.3, 0.1], [1, 0.6, 0.3])
    filled = cylinder(mw.Penetrable(1, mw.Fluid(density, speed)), fraction, 8)
    theory = mw.effective_t_matrix(filled, [0.1, 0.35], 4, "auto", 2, tolerance=1e-2)
    assert np.all(abs(1 + 2 * theory.values) <= 1 + 1e-12)
