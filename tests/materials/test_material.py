import numpy as np
import pytest
from scipy.special import j0, j1

import cases
import meanwave as mw
from cases import HARD
from meanwave._materials.material import bulk_density

PERCUS_YEVICK = {"correlation": mw.PercusYevick()}


def lens(a, b, r):
    """The overlap of two discs, by quadrature."""
    x = np.linspace(-a, a, 20001)[:, None]
    return 2 * np.trapezoid(
        np.sqrt(np.clip(np.minimum(a**2 - x**2, b**2 - (x - r) ** 2), 0, None)), x, axis=0
    )


def bulk_cylinder(material, radius):
    """A cylinder whose centres have the material's bulk densities."""
    species = [mw.Species(s.particle, number_density=bulk_density(s)) for s in material.species]
    return mw.Cylinder(mw.Material(species), radius)


def test_a_cylinder_holds_its_share_of_particles():
    assert cases.cylinder().mean_count == pytest.approx(20)
    assert cases.cylinder().number_densities == pytest.approx([20 / (np.pi * 19**2)])
    tube = cases.cylinder(profile=mw.DensityProfile([9.5, 9.5], [0, 1]))
    assert tube.mean_count == pytest.approx(15)


def test_log_normal_has_its_moments():
    species = mw.log_normal(cases.LOSSY, 0.2, number_density=0.01, count=6)
    radii, densities = np.array([(s.particle.radius, s.number_density) for s in species]).T
    for power in range(4):
        assert densities @ radii**power == pytest.approx(
            0.01 * np.exp((0.2 * power) ** 2 / 2), rel=5e-4
        )
    assert mw.Material(
        mw.log_normal(HARD, 0.3, volume_fraction=0.1)
    ).volume_fraction == pytest.approx(0.1)


def test_a_compressed_histogram_gives_the_same_wave():
    counts, edges = np.histogram(np.random.default_rng(1).gamma(20, 0.05, 5000), 24)
    full, few = (
        mw.Material(mw.size_histogram(HARD, edges, counts, volume_fraction=0.1, count=count))
        for count in (24, 8)
    )
    assert len(few.species) == 8 < len(full.species)
    assert mw.wavenumber(few, 0.7, 5) == pytest.approx(mw.wavenumber(full, 0.7, 5), rel=1e-7)


def test_sizes_scale_every_layer():
    coated = mw.Layered([mw.Hard(0.5), cases.LIGHT])
    (species,) = mw.size_histogram(coated, [3.0], [1], volume_fraction=0.1)
    assert [layer.radius for layer in species.particle.layers] == [1.5, 3.0]


@pytest.mark.parametrize("pair", [(0, 0), (0, 1), (1, 1)])
def test_percus_yevick_at_low_density_is_the_overlap_of_exclusion_discs(pair):
    material = cases.mixture((2e-3, 1e-3), **PERCUS_YEVICK)
    radii = np.array([1, 0.4])
    a, b = radii[list(pair)]
    r = np.linspace(a + b, a + b + 2.5, 30)
    densities = np.array([2e-3, 1e-3]) / (np.pi * radii**2)
    exact = sum(n * lens(a + c, b + c, r) for n, c in zip(densities, radii, strict=True))
    assert cases.relative_error(material.pair_correlation(r, pair) - 1, exact) < 0.01


@pytest.mark.parametrize(
    "material",
    [cases.material(HARD, 0.3, **PERCUS_YEVICK), cases.mixture((0.2, 0.1), **PERCUS_YEVICK)],
)
def test_percus_yevick_matches_equilibrium_packings(material):
    measured = mw.measure_correlation(
        bulk_cylinder(material, 20), "equilibrium", 400, 1, reach=5, bins=12
    )
    for pair, table in (measured if isinstance(measured, dict) else {(0, 0): measured}).items():
        assert np.max(np.abs(material.pair_correlation(table.r, pair) / table.g - 1)) < 0.05


def test_contact_values_at_a_fraction_of_three_tenths():
    material = cases.material(HARD, 0.3, **PERCUS_YEVICK)
    table = mw.measure_correlation(
        bulk_cylinder(material, 25), "equilibrium", 1500, 2, reach=2.6, bins=6
    )
    measured = np.polyval(np.polyfit(table.r, table.g, 1), 2.0)
    assert material.pair_correlation(2.0) == pytest.approx(measured, rel=0.05)
    assert measured == pytest.approx((1 - 7 * 0.3 / 16) / 0.7**2, rel=0.02)  # Henderson (1975)


@pytest.mark.parametrize("fraction", [0.1, 0.45, 0.72])
@cases.BEYOND_THEORY
def test_percus_yevick_is_realisable_and_keeps_long_waves_passive(fraction):
    assert mw.wavenumber(cases.material(HARD, fraction, **PERCUS_YEVICK), 0.1).imag > 0


def test_a_structure_factor_gives_back_its_correlation():
    def g(r):
        return 1 + 0.4 * np.exp(2 - r) * np.cos(2 * (r - 2))

    k, r, density = np.linspace(1e-3, 30, 900), np.linspace(2, 20, 6001), 0.04
    tail = np.trapezoid((g(r) - 1) * r * j0(k[:, None] * r), r)
    factor = mw.StructureFactor(k, 1 + 2 * np.pi * density * (tail - 2 * j1(2 * k) / k))
    ours, truth = (
        mw.Material(mw.Species(HARD, number_density=density), correlation=c) for c in (factor, g)
    )
    np.testing.assert_allclose(ours.pair_correlation(r[::50]), g(r[::50]), atol=0.02)
    assert mw.wavenumber(ours, 0.6) == pytest.approx(mw.wavenumber(truth, 0.6), rel=2e-5)


def test_each_pair_has_its_own_correlation():
    table = mw.TabulatedCorrelation([1.4, 3], [1.5, 1])
    for given in (
        {(0, 1): table},
        [[None, table], [table, None]],
        {(1, 0): lambda r: float(np.interp(r, [1.4, 3], [1.5, 1]))},
    ):
        material = cases.mixture(correlation=given)
        np.testing.assert_allclose(
            material.pair_correlation([1, 2.2, 4], (1, 0)), [0, 1.25, 1], atol=1e-9
        )
        assert material.pair_correlation(2.2, (0, 0)) == 1


def test_rows_inside_the_hole_do_not_smear_the_jump():
    r = np.linspace(0, 6, 61)
    material = cases.material(
        correlation=mw.TabulatedCorrelation(
            r, np.where(r < 2.05, 0, 1.2) * (r > 2) + 1.2 * np.isclose(r, 2)
        )
    )
    np.testing.assert_allclose(material.pair_correlation([1.99, 2.0, 2.03]), [0, 1.2, 1.2])


@cases.BEYOND_THEORY
def test_an_unrealisable_table_warns():
    wide_hole = mw.TabulatedCorrelation([2, 4, 4.01], [0, 0, 1])
    with pytest.warns(mw.ValidityWarning, match="unrealisable"):
        mw.wavenumber(cases.material(HARD, 0.1, correlation=wide_hole), 0.3)
