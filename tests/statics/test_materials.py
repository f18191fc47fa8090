import numpy as np
import pytest

import meanwave as mw
from plies import CARBON, EPOXY, GLASS, stiffness_of
from static_errors import MATERIALS, relative_error


def test_a_drawn_cell_has_its_count_and_its_fraction():
    sizes = mw.Material(mw.log_normal(mw.Hard(1), 0.15, volume_fraction=0.7), separation=1.01)
    for material, count in (sizes, 50), (MATERIALS["glass 0.7"], 1), (MATERIALS["glass 0.6"], 3):
        cell = mw.draw_cell(material, count, seed=1)
        assert len(cell) == count
        assert cell.volume_fraction == pytest.approx(material.volume_fraction)
        assert (
            cell
            == mw.draw_cell(material, count, seed=1)
            != mw.draw_cell(material, count, 1, index=1)
        )


def test_a_mixtures_counts_are_rounded_without_bias():
    material = MATERIALS["glass and voids"]
    voids = [np.sum(mw.draw_cell(material, 10, seed).radii > 1) for seed in range(400)]
    share = 0.05 / 1.5**2 / (0.5 + 0.05 / 1.5**2)
    assert np.mean(voids) == pytest.approx(10 * share, abs=3 * 0.5 / 20)


def test_a_stealthy_cell_scatters_no_long_wave():
    material = mw.Material(
        mw.Species(mw.Hard(1), volume_fraction=0.15), correlation=mw.Stealthy(0.3)
    )
    cell = mw.draw_cell(material, 100, seed=1)
    waves = 2 * np.pi * np.array([(1, 0), (2, 3), (-4, 1)]) / cell.lattice[0, 0]
    assert (np.abs(np.exp(1j * waves @ cell.positions.T).sum(axis=1)) ** 2 / 100).max() < 1e-3


def test_a_sample_is_the_drawn_cell_averaged_over_rotations():
    material, how = MATERIALS["glass 0.6"], {"order": 4, "count": 12, "seed": 5}
    found = mw.homogenise(material, samples=6, **how)
    cells = [mw.homogenise(mw.draw_cell(material, 12, 5, index=i), order=4) for i in range(6)]
    with pytest.warns(mw.ValidityWarning, match="all round its axis"):
        each = np.real([stiffness_of(cell.as_solid()) for cell in cells])
    assert (
        relative_error(found, each.mean(axis=0)) < 1e-3
    )  # the solver's tolerance in so short a run
    scatter = np.sqrt(found.stiffness_stderr**2 - found.bias_error**2)
    np.testing.assert_allclose(scatter, each.std(axis=0, ddof=1) / np.sqrt(6), rtol=0.03, atol=1e3)


@pytest.mark.slow
def test_the_error_bars_hold_the_density_of_large_cells():
    material = MATERIALS["hard rods 0.5"]
    right = mw.homogenise(material, count=500, samples=60, order=6, seed=0)
    runs = [mw.homogenise(material, rtol=0.003, seed=seed) for seed in range(1, 41)]
    scores = [
        (run.density - right.density)[0, 0] / np.hypot(run.stderr, right.stderr)[0, 0]
        for run in runs
    ]
    assert all(run.converged and run.stderr[0, 0] < 0.003 * run.density[0, 0] for run in runs)
    assert np.sum(np.abs(scores) < 2) >= 36
    assert 0.6 < np.std(scores) < 1.25


@pytest.mark.slow
@pytest.mark.parametrize(("wave", "index"), [("P", 0), ("SH", 1), ("SV", 2)])
def test_it_agrees_with_the_sampled_wavenumber_of_long_waves(wave, index):
    fibres = mw.Species(mw.Elastic(1, CARBON), volume_fraction=0.5)
    material = mw.Material(fibres, EPOXY, correlation=mw.PercusYevick())
    speed = mw.homogenise(material, rtol=0.002, seed=1).phase_speeds((1, 0, 0))[index]
    sampled = mw.sampled_wavenumber(material, 30, rtol=0.003, seed=1, wave=wave)
    assert abs(sampled.phase_speed - speed) < 3 * np.hypot(
        sampled.phase_speed_stderr, 0.001 * speed
    )


@pytest.mark.slow
def test_large_voids_among_fibres():
    """A static solve on a grid gives about 3,345 and 1,800 m/s."""
    fibres = mw.Species(mw.Elastic(3.5e-6, mw.Solid(2560, 5667, 3470)), volume_fraction=0.58)
    voids = mw.Species(mw.Soft(24e-6), volume_fraction=0.04)
    material = mw.Material([fibres, voids], mw.Solid(1260, 2750, 1250))
    found = mw.homogenise(material, samples=4, order=4, seed=1)
    assert found.cell_particles > 600
    np.testing.assert_allclose(found.phase_speeds((1, 0, 0))[[0, 2]], [3345, 1800], rtol=0.02)


def test_an_empty_material_is_its_host():
    found = mw.homogenise(mw.Material(mw.Species(mw.Elastic(1, GLASS), volume_fraction=0), EPOXY))
    assert relative_error(found, stiffness_of(EPOXY)) < 1e-12


def test_doubts_of_the_sampling():
    rods = MATERIALS["hard rods 0.5"]
    with pytest.warns(mw.AccuracyWarning, match="cells' size"):
        assert not mw.homogenise(rods, rtol=0.002, count=10, seed=1).converged
    with pytest.warns(mw.AccuracyWarning, match="cap of 20"):
        mw.homogenise(rods, rtol=0.0005, samples=20, count=20, seed=1)
    with pytest.warns(mw.ValidityWarning, match="freeze"):
        mw.homogenise(
            mw.Material(mw.Species(mw.Hard(1), volume_fraction=0.75)),
            samples=4,
            count=30,
            order=4,
            seed=1,
        )


def test_the_theory_advises_it_at_long_waves_only():
    given = MATERIALS["glass 0.6"]
    dense = mw.Material(given.species, EPOXY, correlation=mw.PercusYevick())
    for omega, is_advised in (20, True), (2000, False):
        with pytest.warns(mw.ValidityWarning) as caught:
            mw.dispersion(dense, omega, wave="SH")
        assert any("homogenise" in str(each.message) for each in caught) == is_advised
