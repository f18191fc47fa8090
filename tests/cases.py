"""Problems and data that several test files share."""

import json
from pathlib import Path

import numpy as np
import pytest

import meanwave as mw

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"
REFERENCE = json.loads((DATA / "values.json").read_text())
SPECIMENS = json.loads((DATA / "specimens.json").read_text())
PUBLISHED_COUNTS = {
    "soft-05": 19.79,
    "hard-05": 19.79,
    "soft-20": 77.87,
    "hard-20": 77.87,
    "monopole-10": 39.38,
}

# For a test of the theory's equations, at a point where the theory itself is not accurate.
BEYOND_THEORY = pytest.mark.filterwarnings("ignore:the theory's .* off")

HARD = mw.Hard(1.0)
SOFT = mw.Soft(1.0)
LIGHT = mw.Penetrable(1.0, mw.Fluid(0.01, 1.0))
LOSSY = mw.Penetrable(1.0, mw.Fluid(2.5, 1.6 - 0.2j))
WATER = mw.Fluid(1000, 1480)
STEEL = mw.Solid(7.8, 4.0, 2.2)  # relative to water
STEEL_IN_WATER = mw.Solid(7.8, 5900 / 1480, 3200 / 1480)
ELLIPSE = mw.Outline.ellipse(1, 0.5)
SQUARE = mw.Outline.polygon([(0.6, 0.6), (-0.6, 0.6), (-0.6, -0.6), (0.6, -0.6)])


def material(particle=HARD, fraction=0.05, **options):
    return mw.Material(mw.Species(particle, volume_fraction=fraction), **options)


def cylinder(particle=HARD, fraction=0.05, radius=20.0, profile=None, **options):
    return mw.Cylinder(material(particle, fraction, **options), radius, profile)


def mixture(fractions=(0.03, 0.02), **options):
    particles = HARD, mw.Penetrable(0.4, mw.Fluid(0.3, 0.7))
    species = [mw.Species(p, volume_fraction=f) for p, f in zip(particles, fractions, strict=True)]
    return mw.Material(species, **options)


def ring(radius, count=12, centre=(0, 0)):
    angles = 0.1 + 2 * np.pi * np.arange(count) / count
    return np.asarray(centre) + radius * np.column_stack([np.cos(angles), np.sin(angles)])


def relative_error(values, truth):
    return np.max(np.abs(values - truth)) / np.max(np.abs(truth))


def energy_defect(t_matrix):
    """How far I + 2T is from unitary, over the size of T."""
    defect = t_matrix + t_matrix.conj().T + 2 * t_matrix.conj().T @ t_matrix
    return np.abs(defect).max() / np.abs(t_matrix).max()


def reciprocal(t_matrix):
    signs = (-1.0) ** np.arange(len(t_matrix))
    return np.outer(signs, signs) * t_matrix[::-1, ::-1].T


def as_complex(pairs):
    return np.array(pairs) @ [1, 1j]


def reference_particle(entry):
    kind, radius = entry["particle"], entry["radius"]
    if isinstance(kind, str):
        return {"hard": mw.Hard, "soft": mw.Soft}[kind](radius)
    return mw.Penetrable(radius, mw.Fluid(kind["density"], complex(*kind["sound_speed"])))


def reference_material(case, **options):
    species = [
        mw.Species(reference_particle(s), number_density=s["number_density"])
        for s in case["species"]
    ]
    return mw.Material(species, **options)


def published(name):
    """The authors' Monte Carlo results, which are not part of this repository."""
    path = ROOT.parent / "shared" / "published" / f"{name}.csv"
    if not path.exists():
        pytest.skip(f"the published data of EffectiveTMatrix.jl is not at {path}")
    return mw.read_julia_results(path)
