"""The structure of one layout, whatever its outline."""

import numpy as np
import pytest

import cases
import meanwave as mw

OUTLINES = {
    "tilted strip": lambda x, y: (abs(x + y) < 1.4) & (abs(x - y) < 0.25),
    "ring": lambda x, y: abs(np.hypot(x, y) - 0.8) < 0.2,
    "corner": lambda x, y: (np.minimum(x, y) < -0.2) & (np.maximum(abs(x), abs(y)) < 1),
    "two patches": lambda x, y: np.hypot(abs(x + y) - 1.2, x - y) < 0.5,
}


def scattered_in(is_inside, seed=0, count=2500):
    points = np.random.default_rng(seed).uniform(-1, 1, (20 * count, 2))
    return mw.Cluster(mw.Hard(1e-8), points[is_inside(*points.T)][:count])


@pytest.mark.parametrize("name", OUTLINES)
@pytest.mark.parametrize("is_given", [False, True])
def test_independent_points_have_no_structure_in_any_outline(name, is_given):
    region = OUTLINES[name] if is_given else None
    found = [
        mw.measure_structure(scattered_in(OUTLINES[name], seed), region=region, bins=8)
        for seed in range(3)
    ]
    np.testing.assert_allclose(np.mean([each.g for each in found], axis=0), 1, atol=0.05)
    assert np.mean([each.s for each in found]) == pytest.approx(1, abs=0.08)


@pytest.mark.parametrize("region", [None, [(-52, -36), (-36, -52), (52, 36), (36, 52)]])
def test_a_strip_cut_from_a_fluid_of_discs_has_its_structure(region):
    cylinder = cases.cylinder(fraction=0.4, radius=70.0, correlation=mw.PercusYevick())
    found = []
    for seed in range(6):
        positions = mw.draw_cluster(cylinder, seed, "equilibrium").positions
        x, y = positions.T
        strip = mw.Cluster(cases.HARD, positions[(abs(x - y) < 16) & (abs(x + y) < 88)])
        options = {"region": region, "bins": 8, "reach": 8, "highest_q": 5}
        found.append(mw.measure_structure(strip, material=cylinder.material, **options))
    g, s, density = (
        np.mean([getattr(f, n) for f in found], 0) for n in ("g", "s", "number_density")
    )
    assert found[0].target_g[0] > 1.3
    np.testing.assert_allclose(g, found[0].target_g, atol=0.08)
    np.testing.assert_allclose(s, found[0].target_s, rtol=0.25)
    assert density == pytest.approx(cylinder.number_densities[0], rel=0.02)


@pytest.mark.parametrize(
    ("is_inside", "region"),
    [
        (OUTLINES["ring"], lambda x, y: np.hypot(x, y) < 1),
        (OUTLINES["tilted strip"], [(-1, -1), (1, -1), (1, 1), (-1, 1)]),
        (lambda x, y: np.hypot(2 * x % 1 - 0.5, 2 * y % 1 - 0.5) > 0.3, None),
    ],
)
def test_a_region_that_is_not_filled_warns(is_inside, region):
    with pytest.warns(mw.ValidityWarning, match="do not fill"):
        mw.measure_structure(scattered_in(is_inside), region=region)


@pytest.mark.parametrize(
    ("region", "message"),
    [
        ([(5, 5), (6, 5), (6, 6)], "no centre lies within"),
        ([(0, 0), (1, 1)], "vertices"),
        (lambda x, y: 1.0, "True or False for each"),
    ],
)
def test_a_bad_region_is_named(region, message):
    with pytest.raises(ValueError, match=message):
        mw.measure_structure(scattered_in(OUTLINES["ring"]), region=region)


def test_g_of_a_few_independent_points_is_one():
    specks = mw.Material(mw.Species(mw.Hard(1e-3), number_density=12 / (np.pi * 100)))

    def twelve(cylinder, generator):
        spots = 9.99 * np.sqrt(generator.random(12)) * np.exp(2j * np.pi * generator.random(12))
        return np.column_stack([spots.real, spots.imag])

    found = mw.measure_structure(mw.Cylinder(specks, 10), twelve, 1000, 1, reach=8, bins=4)
    assert np.all(np.abs(found.g - 1) < 4 * found.g_stderr)
    assert found.g_stderr[1:].max() < 1 / 12 / 6
