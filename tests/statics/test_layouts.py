import numpy as np
import pytest

import meanwave as mw
from plies import CARBON, EPOXY, PERIODIC, pair, reference_cell
from static_errors import MATERIALS, relative_error

CRYSTALS = {
    "glass": reference_cell(PERIODIC["stiffness"][3]),
    "mixed": pair(lambda a: mw.Elastic(a, CARBON.with_loss(0.05)), mw.Soft),
    "fluid": pair(mw.Hard, lambda a: mw.Penetrable(a, mw.Fluid(0.2, 2)), host=mw.Fluid()),
}


def piece(cell, is_kept):
    shifts = np.mgrid[-25:26, -25:26].reshape(2, -1).T @ cell.lattice
    positions = (cell.positions + shifts[:, None]).reshape(-1, 2)
    kept = np.flatnonzero(is_kept(*positions.T))
    return mw.Cluster(
        [cell.particles[j % len(cell)] for j in kept], positions[kept] + 100, cell.host
    )


@pytest.mark.parametrize("name", CRYSTALS)
@pytest.mark.parametrize(
    "outline",
    [lambda x, y: np.hypot(x, y) < 7, lambda x, y: (abs(x + y) < 16) & (abs(x - y) < 8)],
    ids=["disc", "tilted strip"],
)
def test_a_piece_of_a_crystal_has_the_tensor_of_its_cell(name, outline):
    right = mw.homogenise(CRYSTALS[name])
    found = mw.homogenise(layout := piece(CRYSTALS[name], outline))
    assert relative_error(found, right) < 1e-3
    assert found.volume_fraction == pytest.approx(right.volume_fraction, rel=1e-3)
    if name == "fluid":
        assert found.bulk_modulus == pytest.approx(right.bulk_modulus, rel=1e-3)
        return
    middle = np.hypot(*(layout.positions - 100).T).argmin()
    own = right.particle_stresses(np.ones(6))[
        CRYSTALS[name].particles.index(layout.particles[middle])
    ]
    np.testing.assert_allclose(found.particle_stresses(np.ones(6))[middle], own, atol=0.05)


@pytest.mark.filterwarnings("ignore:the layout's moduli are unsure")
def test_the_errors_of_random_pieces_match_their_scatter():
    material, found = MATERIALS["hard rods 0.5"], []
    for seed in range(40):
        cell = mw.draw_cell(material, 600, seed)
        kept = np.abs(cell.positions).max(axis=1) < 0.42 * cell.lattice[0, 0]
        found.append(
            mw.homogenise(mw.Cluster(mw.Hard(1), cell.positions[kept]), order=3, tolerance=1e-3)
        )
    ratios = np.std([each.density for each in found], axis=0) / np.mean(
        [each.stderr for each in found], axis=0
    )
    assert ratios.min() > 0.5
    assert ratios.max() < 1.3


@pytest.mark.slow
@pytest.mark.parametrize(
    ("particle", "tolerance"), [(mw.Hard(1), 1e-2), (mw.Penetrable(1, mw.Fluid(15, 1)), 3e-4)]
)
def test_a_large_layout_meets_its_tolerance(particle, tolerance):
    cell = mw.draw_cell(MATERIALS["hard rods 0.7"], 3000, seed=1)
    layout = mw.Cluster(particle, cell.positions)
    right = mw.homogenise(layout, order=14, tolerance=tolerance / 30)
    assert relative_error(mw.homogenise(layout, tolerance=tolerance), right) < tolerance


def test_two_tows_are_called_uneven():
    tows = piece(CRYSTALS["glass"], lambda x, y: np.hypot(abs(x) - 11, y) < 5)
    with pytest.warns(mw.ValidityWarning, match="vary much from place to place"):
        mw.homogenise(tows, order=3)


@pytest.mark.parametrize(
    "positions",
    [[], [(0, 0)], [(3 * i, 0) for i in range(50)], 3 * np.mgrid[:4, :4].reshape(2, -1).T],
)
def test_a_small_layout_is_refused(positions):
    with pytest.raises(ValueError, match="too small"):
        mw.homogenise(mw.Cluster(mw.Soft(1), positions, EPOXY))


def test_the_map_shows_each_fibres_stress():
    found = mw.homogenise(CRYSTALS["glass"])
    (discs,) = found.plot_stresses([2, 0, 0, 0, 0, 0], component="xx").collections
    np.testing.assert_allclose(discs.get_array(), found.particle_stresses([2, 0, 0, 0, 0, 0])[:, 0])
    uniform = mw.homogenise(mw.Cell.hexagonal(mw.Elastic(1, EPOXY), 0.5, EPOXY))
    (discs,) = uniform.plot_stresses([0, 0, 0, 0, 0, 1]).collections
    assert discs.get_array()[0] == pytest.approx(np.sqrt(3))


def test_the_manuals_script_finds_the_fibres_of_a_made_up_slice():
    pytest.importorskip("skimage")
    from scipy import ndimage, spatial

    import pages
    from tutorials import find_fibres

    fibres = mw.Material(mw.Species(mw.Hard(5.25), volume_fraction=0.5), separation=1.05)
    centres = mw.draw_cell(fibres, 200, seed=1).positions + 90
    centres = centres[np.hypot(*(centres - 90).T) > 21]
    y, x = np.mgrid[:180, :180]
    nearest, _ = spatial.KDTree(centres).query(np.stack([x, y], axis=-1))
    image = np.where(np.hypot(x - 90, y - 90) < 15, 70, 110 + 35 * np.clip(5.5 - nearest, 0, 1))
    image = ndimage.gaussian_filter(image + np.random.default_rng(1).normal(0, 8, x.shape), 0.7)
    found = find_fibres.find(image * (np.hypot(x - 90, y - 90) < 88))
    np.testing.assert_allclose(found["voids"], [(90, 90, 15)], atol=1)
    inner = centres[np.hypot(*(centres - 90).T) < 78]
    assert spatial.KDTree(found["fibres"][:, :2]).query(inner)[0].max() < 1
    assert spatial.KDTree(centres).query(found["fibres"][:, :2])[0].max() < 3
    shown = (pages.DOCS / "stiffness.md").read_text().split("```py\n")[1].split("```")[0]
    script = (pages.DOCS / "tutorials" / "find_fibres.py").read_text()
    assert all(line in script for line in shown.splitlines())
