import numpy as np
import pytest

import meanwave as mw
from plies import CARBON, EPOXY, PERIODIC, reference_cell, rotated

# From x, y and z to a ply's 1, 2 and 3.
TO_PLY = np.array([(0, 0, 1), (0, 1, 0), (-1, 0, 0)])
RECTANGULAR = mw.Cell(mw.Elastic(0.45, CARBON), [(0, 0)], np.diag([1, 1.4]), EPOXY.with_loss(0.04))


def data_lines(card):
    return [
        [float(cell) for cell in line.split(",") if cell]
        for line in card.splitlines()
        if line[0] != "*"
    ]


def orthotropic(young, shears, ratios):
    """From E1 to E3, G12, G13 and G23, and ν12, ν13 and ν23."""
    compliance = np.diag(1 / np.array([*young, *shears[::-1]]))
    for (i, j), ratio in zip([(0, 1), (0, 2), (1, 2)], ratios, strict=True):
        compliance[i, j] = compliance[j, i] = -ratio / young[i]
    return np.linalg.inv(compliance)


def test_abaqus_gets_the_engineering_constants_in_millimetres():
    ply = mw.homogenise(RECTANGULAR)
    card = ply.abaqus_card("T300", units="mm")
    assert "*MATERIAL, NAME=T300\n*DENSITY" in card
    assert "TYPE=ENGINEERING CONSTANTS" in card
    (density,), first, (last,) = data_lines(card)
    assert density == pytest.approx(ply.density * 1e-12, rel=1e-7, abs=0)
    found = orthotropic(first[:3], [*first[6:], last], first[3:6])
    np.testing.assert_allclose(
        found, rotated(ply.stiffness.real, TO_PLY) / 1e6, rtol=1e-6, atol=1e-6
    )


def test_abaqus_gets_all_moduli_of_a_slanted_cell():
    ply = mw.homogenise(reference_cell(PERIODIC["stiffness"][3]))
    _, *rows = data_lines(card := ply.abaqus_card())
    assert "TYPE=ANISOTROPIC" in card
    assert list(map(len, rows)) == [8, 8, 5]
    names = "1111 1122 2222 1133 2233 3333 1112 2212 3312 1212 1113 2213 3313 1213 1313"
    names += " 1123 2223 3323 1223 1323 2323"
    voigt, own = (
        {"11": 0, "22": 1, "33": 2, "23": 3, "13": 4, "12": 5},
        rotated(ply.stiffness, TO_PLY),
    )
    right = [own[voigt[name[:2]], voigt[name[2:]]] for name in names.split()]
    np.testing.assert_allclose(np.concatenate(rows), right, rtol=1e-7)
    with pytest.warns(mw.ValidityWarning, match="orthotropic"):
        ply.dispersion_calculator_card()


def test_dispersion_calculator_gets_the_loss_with_its_own_sign():
    ply = mw.homogenise(RECTANGULAR)
    name, density, *cells = ply.dispersion_calculator_card("T300_epoxy").split()
    assert (name, float(density)) == ("T300_epoxy", pytest.approx(ply.density))
    values = [complex(cell.replace("i", "j")) for cell in cells]
    found = orthotropic(values[:3], values[3:6], values[6:])
    np.testing.assert_allclose(found, rotated(ply.stiffness, TO_PLY).conj(), rtol=1e-8, atol=1)
    with pytest.raises(ValueError, match="name must be a letter"):
        ply.dispersion_calculator_card("my ply")
