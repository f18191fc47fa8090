"""A material's backscatter coefficient, and the transport of P and SV waves."""

import numpy as np
import pytest

import layouts
import meanwave as mw
from layouts import MATRIX

ANGLES = np.linspace(0, 2 * np.pi, 24, endpoint=False)
WAVES = ("P", "SV")


def material_of(particle, host, fraction, correlation=None):
    return mw.Material(
        mw.Species(particle, volume_fraction=fraction), host, correlation=correlation
    )


def patterns(far, k, wave):
    """The power per angle over the incident intensity, from far fields of displacement."""
    return 2 / (np.pi * k) * np.abs(far) ** 2 * (k[WAVES.index(wave)] / k)


@pytest.mark.parametrize("wave", WAVES)
def test_a_dilute_solid_has_the_rates_of_one_fibre(wave):
    fibre, k, density = mw.Elastic(1.0, layouts.GLASS), np.array([0.45, 0.9]), 1e-5 / np.pi
    found = mw.transport(material_of(fibre, MATRIX, 1e-5), 0.9, wave=wave)
    alone, own = mw.Cluster(fibre, [(0, 0)], MATRIX).solve(0.9), WAVES.index(wave)
    powers = np.array(
        [density * patterns(alone.far_field(mw.PlaneWave(wave=w), ANGLES), k, w) for w in WAVES]
    )
    rates = 2 * np.pi * powers.mean(axis=1)
    assert 1 / found.scattering_length == pytest.approx(rates[own].sum(), rel=1e-3)
    assert found.converted_share == pytest.approx(rates[own, 1 - own] / rates[own].sum(), rel=1e-3)
    assert found.backscatter == pytest.approx(powers[own, 12, own], rel=1e-3)

    # The mean distance that a random walk gets along its first direction.
    rng, walkers = np.random.default_rng(1), 200_000
    types, headings, distances = np.full(walkers, own), np.zeros(walkers), np.zeros(walkers)
    shares = np.cumsum(powers.reshape(2, -1), axis=1) / powers.sum(axis=(1, 2))[:, None]
    for _ in range(12):
        distances += np.cos(headings) / rates.sum(axis=1)[types]
        draws = rng.random(walkers)
        turns = np.where(types, *(np.searchsorted(shares[t], draws) for t in (1, 0)))
        headings, types = headings + ANGLES[turns // 2], turns % 2
    assert found.transport_length == pytest.approx(distances.mean(), rel=0.02)


@pytest.mark.parametrize(
    ("host", "wave", "omega"), [(mw.Fluid(), "P", 0.7), (MATRIX, "P", 1.2), (MATRIX, "SV", 0.7)]
)
def test_backscatter_is_the_variance_of_sampled_layouts(host, wave, omega):
    """The particles are weak, so that little is scattered twice, and dense, so that S is not 1."""
    is_solid = host is MATRIX
    weak = mw.Elastic(1.0, mw.Solid(1.06, 2, 1)) if is_solid else mw.Penetrable(1.0, mw.Fluid(1.06))
    material = material_of(weak, host, 0.25, mw.PercusYevick())
    cylinder, own = mw.Cylinder(material, 22.0), WAVES.index(wave)
    sources = [mw.PlaneWave(angle, wave=wave) for angle in ANGLES]
    echoes = []
    for seed in range(60):
        solved = mw.draw_cluster(cylinder, seed, "material").solve(omega, 2, tolerance=1e-3)
        far = np.diagonal(solved.far_field(sources, ANGLES + np.pi)).reshape(-1, len(ANGLES))
        echoes.append(far[own])
    k = omega / (2 if is_solid and wave == "P" else 1)
    sampled = 2 / (np.pi * k) * np.var(echoes) / (np.pi * 22.0**2)
    found = mw.transport(material, omega, wave=wave).backscatter
    uncorrelated = (
        1e4 * mw.transport(material_of(weak, host, 0.25e-4), omega, wave=wave).backscatter
    )
    assert found == pytest.approx(sampled, rel=0.12)
    assert found < 0.7 * uncorrelated
