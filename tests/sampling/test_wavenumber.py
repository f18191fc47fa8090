"""The effective wavenumber from exact solves."""

import os
from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest

import cases
import meanwave as mw
from cases import HARD, material
from exact_values import DENSE_HARD, quoted
from meanwave._sampling import checkpoint

MONOPOLES = material(mw.Resonator(1, 0.6, 3), 0.1)


@pytest.mark.slow
def test_dense_hard_discs_have_the_static_density():
    """The paper's model is 8 % off here."""
    result = mw.sampled_wavenumber(DENSE_HARD.material, DENSE_HARD.omega, rtol=0.003, seed=1)
    assert result.wavenumber == pytest.approx(quoted()[DENSE_HARD], rel=0.006)
    assert (result.packing, result.converged) == ("equilibrium", True)


@pytest.mark.parametrize(
    ("dilute", "omega"),
    [
        (material(HARD, 0.03), 0.4),
        (material(mw.Penetrable(1, mw.Fluid(4, 0.5)), 0.03), 0.1),  # which has no monopole
        (cases.mixture((0.02, 0.01), host=mw.Fluid(2, 1 - 0.01j)), 0.5),
    ],
)
def test_a_dilute_material_gives_the_theorys_root(dilute, omega):
    result, truth = mw.sampled_wavenumber(dilute, omega, seed=1), mw.wavenumber(dilute, omega)
    shift = abs(truth - dilute.host.wavenumber(omega))
    assert result.stderr < 0.1 * shift
    assert abs(result.wavenumber - truth) < 3 * result.stderr + 0.04 * shift


def test_a_checkpoint_is_small_and_for_one_tolerance(tmp_path, monkeypatch):
    path, sizes, replace = tmp_path / "k.json", [], os.replace

    def watched(draft, final):
        sizes.append(os.path.getsize(draft))
        replace(draft, final)

    monkeypatch.setattr(os, "replace", watched)
    monkeypatch.setattr(checkpoint.Checkpoint, "is_due", True)
    solve = partial(mw.sampled_wavenumber, cases.material(HARD, 0.1), 0.7, seed=1, checkpoint=path)
    assert solve(threads=1).converged
    assert 1e5 < max(sizes) < 1e6
    assert sizes[-1] < 1e4
    with pytest.raises(ValueError, match="different problem: rtol"):
        solve(rtol=0.01)


def test_a_large_checkpoint_is_seldom_written(tmp_path, monkeypatch):
    clock = SimpleNamespace(monotonic=lambda: 0)
    monkeypatch.setattr(checkpoint, "time", clock)
    store = checkpoint.Checkpoint(tmp_path / "k.json", dict, 1, 1)
    store.write(["x" * 500_000])
    for seconds, is_due in (30, False), (60, True):
        clock.monotonic = lambda seconds=seconds: seconds
        assert store.is_due == is_due


def test_a_wavenumber_that_changes_with_the_size_warns():
    def sparser_when_larger(cylinder, rng):
        crowd = cases.cylinder(HARD, 0.2 * (40 / cylinder.radius) ** 2, cylinder.radius)
        return mw.draw_cluster(crowd, int(rng.integers(2**60))).positions

    with pytest.warns(mw.ValidityWarning, match="still changes with the size"):
        result = mw.sampled_wavenumber(
            MONOPOLES, 0.3, rtol=0.01, seed=1, packing=sparser_when_larger
        )
    assert not result.converged


def test_a_field_that_is_not_one_wave_warns():
    def with_an_empty_middle(cylinder, rng):
        positions = mw.draw_cluster(cylinder, int(rng.integers(2**60))).positions
        distances = np.hypot(*positions.T) / cylinder.radius
        return positions[(distances < 0.3) | (distances > 0.65)]

    with pytest.warns(mw.MeanwaveWarning) as caught:
        mw.sampled_wavenumber(
            MONOPOLES, 0.45, rtol=0.05, seed=1, packing=with_an_empty_middle, samples=32
        )
    assert any("one effective wave does not fit" in str(warning.message) for warning in caught)


def test_the_cap_warns_and_an_empty_material_is_its_host():
    with pytest.warns(mw.AccuracyWarning, match="Raise the cap"):
        assert mw.sampled_wavenumber(MONOPOLES, 0.5, rtol=1e-4, samples=16, seed=1).samples == 16
    empty = mw.sampled_wavenumber(mw.Material([], mw.Fluid(1, 2)), [[0.5, 1]])
    np.testing.assert_equal([empty.phase_speed, empty.stderr], [[[2, 2]], [[0, 0]]])


@pytest.mark.slow
def test_few_large_rods_give_the_wavenumber_of_a_dilute_material():
    rods = mw.Species(mw.Elastic(0.4e-3, mw.Solid(7800, 5900, 3200)), volume_fraction=0.08)
    material = mw.Material(rods, mw.Fluid(1000, 1480), correlation=mw.PercusYevick())
    found = mw.sampled_wavenumber(material, mw.hz(3e6), rtol=0.005, seed=1)
    assert rods.volume_fraction * (found.radius / 0.4e-3) ** 2 < 400
    theory = mw.wavenumber(material, mw.hz(3e6))
    assert abs(found.wavenumber - theory) < 3 * found.stderr + 0.03 * theory.imag
