"""A slab's single layouts: in a solid host, from a user's function, and each one's transmission."""

import numpy as np
import pytest

import cases
import meanwave as mw

MATRIX, FIBRE = mw.Solid(1, 2, 1), mw.Elastic(1.0, mw.Solid(2, 4.3, 2.9))
PLACES = np.array([(1.5, 0.3), (4, 2.5), (6.5, -2)])


def slab_of(particle, host, fraction=0.05, surround=None):
    return mw.Slab(mw.Material(mw.Species(particle, volume_fraction=fraction), host), 8, surround)


def jittered(slab, rng):
    particle = slab.material.species[0].particle
    return mw.Grating(particle, PLACES + rng.uniform(-0.4, 0.4, (3, 2)), 7, slab.material.host)


@pytest.mark.parametrize("wave", ["P", "SV"])
def test_one_layout_in_a_solid_is_its_grating(wave):
    sampled = mw.sample_slab(
        slab_of(FIBRE, MATRIX),
        1.1,
        0.3,
        samples=2,
        order=6,
        packing=lambda *_: PLACES,
        period=7,
        wave=wave,
    )
    exact = mw.slab_response(mw.Grating(FIBRE, PLACES, 7, MATRIX), 1.1, 0.3, order=6, wave=wave)
    k, other = (0.55, 1.1) if wave == "P" else (1.1, 0.55)
    crossing = np.exp(8j * np.sqrt(other**2 - (k * np.sin(0.3)) ** 2))
    np.testing.assert_allclose(sampled.values, exact.values, atol=1e-9)
    assert sampled.converted_reflection == pytest.approx(exact.converted_reflection)
    assert sampled.converted_transmission == pytest.approx(exact.converted_transmission * crossing)
    assert sampled.total_transmission == pytest.approx(exact.total_transmission)
    np.testing.assert_allclose(sampled.total_transmission_by_sample, exact.total_transmission)


@pytest.mark.parametrize(("wave", "angle"), [("P", 0.5), ("SV", 0.3), ("SV", 0.8)])
def test_a_dilute_solid_slab_agrees_with_the_theory_and_keeps_its_energy(wave, angle):
    slab = slab_of(FIBRE, MATRIX, 0.02)
    sampled = mw.sample_slab(slab, 0.9, angle, samples=300, order=4, seed=1, wave=wave)
    theory = mw.slab_response(slab, 0.9, angle, wave=wave)
    for name in "reflection", "transmission", "converted_reflection", "converted_transmission":
        error = getattr(sampled, f"{name}_stderr")
        assert abs(getattr(sampled, name) - getattr(theory, name)) < 3.5 * error + 1e-3
        assert abs(getattr(theory, name)) > 3 * error
    reflected = abs(sampled.reflection) ** 2 + sampled.diffuse_reflection
    reflected += abs(sampled.converted_reflection) ** 2 * sampled.converted_flux_ratio
    assert reflected + sampled.total_transmission == pytest.approx(1, abs=1e-8)


def test_a_solid_slab_runs_to_a_tolerance():
    slab = slab_of(FIBRE, MATRIX, 0.02)
    sampled = mw.sample_slab(slab, 0.9, 0.3, atol=0.01, seed=1, wave="SV")
    theory = mw.slab_response(slab, 0.9, 0.3, wave="SV")
    assert np.all(abs(sampled.values - theory.values) < 3.5 * sampled.stderr + 1e-3)
    assert sampled.converged
    assert sampled.total_transmission_by_sample is None


def test_a_users_layout_between_faces_conserves_energy_and_has_the_faces():
    slab = slab_of(cases.HARD, mw.Fluid(), surround=mw.Fluid(2, 1.3))
    sampled = mw.sample_slab(slab, 1.4, 0.37, samples=5, order=8, seed=1, packing=jittered)
    reflected = abs(sampled.reflection) ** 2 + sampled.diffuse_reflection
    assert reflected + sampled.total_transmission == pytest.approx(1, abs=1e-7)
    empty = mw.sample_slab(slab, 1.4, 0.37, samples=1, order=1, packing=lambda *_: [], period=7)
    bare = mw.slab_response(mw.Slab(mw.Material([]), 8, slab.surround), 1.4, 0.37)
    np.testing.assert_allclose(empty.values, bare.values, atol=1e-12)


@pytest.mark.parametrize("host", [mw.Fluid(), MATRIX], ids=["fluid", "solid"])
def test_each_samples_transmission_survives_a_checkpoint_a_merge_and_a_file(host, tmp_path):
    def run(samples, seed, **more):
        slab = slab_of(FIBRE, host)
        return mw.sample_slab(
            slab, [0.8, 1.2], 0.2, samples=samples, order=3, seed=seed, packing=jittered, **more
        )

    whole = run(9, 1)
    run(4, 1, checkpoint=tmp_path / "c.json")
    resumed = run(9, 1, checkpoint=tmp_path / "c.json")
    # The powers are kept about the pilot's mean, and the shorter run planned with another.
    np.testing.assert_allclose(
        resumed.total_transmission_by_sample, whole.total_transmission_by_sample, rtol=1e-14
    )
    mw.merge(whole, run(5, 2)).save(tmp_path / "a.nc")
    merged = mw.load(tmp_path / "a.nc")
    each = merged.total_transmission_by_sample
    assert each.shape == (2, 14)
    assert each.std(axis=1).min() > 1e-4
    np.testing.assert_allclose(each.mean(axis=1), merged.total_transmission, rtol=1e-12)


def test_a_grating_from_a_packing_keeps_its_orientations():
    ring = mw.SplitRing(1.0, 0.6)
    rings = mw.Grating([ring.rotated(angle) for angle in (0.3, 2, -1)], PLACES, 7)
    sampled = mw.sample_slab(
        slab_of(ring, mw.Fluid()), 0.5, 0.2, samples=3, order=6, packing=lambda *_: rings
    )
    exact = mw.slab_response(rings, 0.5, 0.2, order=6)
    np.testing.assert_allclose(sampled.values, exact.values, atol=1e-8)


BAD = {
    "how its layouts repeat": (lambda *_: PLACES, None),
    "outside the slab": (lambda *_: PLACES + 1, 7),
    "overlap": (lambda *_: [(2, 0), (2, 6)], 7),
    "own particles": (lambda *_: mw.Grating(mw.Soft(1), PLACES, 7), None),
}


@pytest.mark.parametrize("message", BAD)
def test_a_bad_layout_is_named(message):
    packing, period = BAD[message]
    with pytest.raises(ValueError, match=message):
        mw.sample_slab(
            slab_of(cases.HARD, mw.Fluid()), 1, samples=2, packing=packing, period=period
        )
