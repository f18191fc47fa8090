"""The script that fits the theory's constants."""

import pytest

import fit_theory
from exact_values import Point
from fit_theory import NOT_FITTED, SECTIONS, STORED, Constant, objective_of, stored_values
from theory_errors import errors_at

pytestmark = pytest.mark.filterwarnings("ignore::meanwave.ValidityWarning")
HARD, GLASS = Point("P", "hard", 0.3, 0.2), Point("SV", "glass in epoxy", 0.15, 0.1)


def test_every_constant_is_fitted_once_or_has_a_reason():
    fitted = [name for section in SECTIONS.values() for name in section.constants.split()]
    assert sorted([*fitted, *NOT_FITTED]) == sorted(STORED["fluid"])


@pytest.mark.parametrize(
    ("title", "point", "constant"),
    [
        ("waves", HARD, Constant("contact_screening_power", "fluid")),
        ("waves", GLASS, Constant("contact_screening_power", "solid")),
        ("qca-error", GLASS, Constant("multipole_return", "solid")),
        ("auto-error", HARD, Constant("speed_error", "fluid")),
        ("plate-error", HARD._replace(quantity="R"), Constant("face_error", "any")),
        ("cylinder", Point("T0", "hard", 0.1, 0.3), Constant("least_screened_crowding", "any")),
        ("cylinder-error", Point("T0", "soft", 0.1, 0.3), Constant("largest_next_term", "any")),
    ],
)
def test_the_objective_moves_with_a_constant(title, point, constant):
    objective, values = objective_of(SECTIONS[title], [point]), stored_values(SECTIONS[title])
    assert objective(values | {constant: values[constant] / 2}) != pytest.approx(objective(values))


def test_the_script_sees_what_a_user_gets_and_leaves_that_alone():
    predict = SECTIONS["waves"].predictor(HARD)
    predict((("phase_lag", 2.0),))
    public = errors_at(HARD, fit_theory.EXACT[HARD], "auto")
    assert [error[2:] for error in predict(())] == [pytest.approx(e[2:]) for e in public]


def test_a_spoilt_constant_is_fitted_back():
    constant = Constant("contact_screening_power", "fluid")
    points = [HARD._replace(fraction=fraction) for fraction in (0.3, 0.45)]
    found = fit_theory.refit(objective_of(SECTIONS["waves"], points), {constant: 0.2}, (2, 1.1))
    assert found[constant] == pytest.approx(STORED["fluid"][constant.name], rel=0.2)
