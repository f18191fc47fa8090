"""A user's program for f158d79, which calls every public name. Never edit it to pass a test."""

from pathlib import Path

import numpy as np

import meanwave as mw

RECORD = Path(__file__).parent / "f158d79"
INPUTS = RECORD / "inputs"
WATER = mw.Fluid(1.1, 0.9)
GLASS = mw.Penetrable(1.0, mw.Fluid(2.5, 1.6 - 0.2j))
COATED = mw.Layered([mw.Hard(0.3), mw.Penetrable(0.5, mw.Fluid(0.9, 0.6))])
MIXTURE = mw.Material(
    [mw.Species(GLASS, volume_fraction=0.06), mw.Species(COATED, number_density=0.03)], WATER, 1.05
)
CYLINDER = mw.Cylinder(MIXTURE, 6.0)
TUBE = mw.Cylinder(MIXTURE, 6.0, mw.DensityProfile([2, 3], [0, 1]))
SMALL = mw.Cylinder(mw.Material(mw.Species(mw.Hard(1.0), volume_fraction=0.08)), 8.0)
CLUSTER = mw.Cluster([GLASS, COATED, mw.Soft(0.5)], [(0, 0), (3, 0), (0, 3)], WATER)
SOURCE = mw.PlaneWave(0.3) + 2j * mw.PointSource((-15, 1)) - mw.CylindricalWave(-2) / 4
OUTSIDE, ANYWHERE = [[9.0, 1.0], [-3.0, 8.0]], [[[0.2, 0.1], [9.0, 1.0]]]
OMEGA = [0.4, 0.7]
PACKINGS = "window", "paper", "confined", "equilibrium"


def jittered_ring(cylinder, rng):
    angles = np.arange(5) * 1.25 + rng.uniform(0, 0.4, 5)
    return 5 * np.column_stack([np.cos(angles), np.sin(angles)])


def correlated(correlation):
    material = mw.Material(mw.Species(GLASS, volume_fraction=0.1), WATER, 1.0, correlation)
    return material.pair_correlation([1.0, 2.5, 3.5], (0, 0)), mw.wavenumber(material, 0.5, 3)


def scattering(result):
    return (
        result.field(mw.CylindricalWave(1), OUTSIDE),
        result.field(mw.CylindricalWave(1), OUTSIDE, scattered=True),
        result.far_field(SOURCE, [0.0, 2.0]),
        (result.scattering_width(0.3), result.extinction_width(0.3), result.absorption_width()),
        (result[-1], np.asarray(result), result.labelled("a").label),
    )


def sampled(seed):
    return mw.monte_carlo(CYLINDER, OMEGA, 12, 20, None, seed, 2, "window", 1)


def structure_factor():
    k = np.linspace(0.05, 30, 600)
    return mw.StructureFactor(k, 1 - 0.2 * np.exp(-(k**2) / 2))


EXACT = {
    "fluids": lambda: (
        mw.Fluid(2, mw.FrequencyTable([0.1, 1], [1, 2 - 0.1j])).wavenumber(OMEGA),
        mw.FrequencyTable([0.1, 1], [1, 2])(0.4),
    ),
    "particles": lambda: [
        particle.t_matrix(OMEGA, WATER, 2)
        for particle in (
            *CLUSTER.particles,
            mw.Hard(0.7),
            mw.Diagonal(1.0, [-0.1, -0.5 + 0.2j, -0.1]),
            mw.Resonator(0.5, 0.6, 4.0, 0.1),
            mw.EffectiveParticle(CYLINDER, "monopole"),
        )
    ],
    "sources": lambda: (
        SOURCE.field(OMEGA, ANYWHERE, WATER),
        (-mw.RegularWave([1, 2j, 3]) * 2).field(0.5, OUTSIDE),
    ),
    "sizes": lambda: (
        mw.log_normal(COATED, 0.1, median=0.8, volume_fraction=0.1, count=2),
        mw.size_histogram(mw.Soft, [1, 2, 3], [5, 3, 1], number_density=0.01, count=2),
    ),
    "inputs": lambda: (TUBE, CLUSTER, len(CLUSTER)),
    "cluster": lambda: (
        CLUSTER.t_matrix(OMEGA, 1, 3),
        CLUSTER.t_matrix(0.7)[1, -2],
        CLUSTER.field(SOURCE, OMEGA, ANYWHERE, 6),
        CLUSTER.field(SOURCE, 0.7, OUTSIDE, scattered=True, threads=1),
        scattering(CLUSTER.t_matrix(0.7, 1, 3)),
    ),
    "wavenumbers": lambda: (
        mw.wavenumber(MIXTURE, OMEGA),
        mw.wavenumbers(MIXTURE, 0.7, 3, 2),
        mw.wavenumbers(MIXTURE, 0.7, order=2, box=(0, 2, 0, 1)),
        mw.effective_waves(MIXTURE, 0.7, 2, 2),
        mw.dispersion(MIXTURE, OMEGA, 3, follow=True),
    ),
    "estimates": lambda: (
        [
            mw.classical_wavenumber(MIXTURE, OMEGA, name, 3)
            for name in ("foldy", "waterman-truell", "linton-martin", "long-wave")
        ],
        mw.long_wave_properties(MIXTURE, 1.0),
    ),
    "effective wave": lambda: (
        mw.effective_t_matrix(CYLINDER, OMEGA, 1, "monopole", 3),
        mw.effective_t_matrix(CYLINDER, OMEGA, 1).as_particle().t_matrix(0.5, WATER, 1),
        scattering(mw.effective_t_matrix(CYLINDER, OMEGA, 1)),
    ),
    "packings": lambda: [mw.draw_cluster(CYLINDER, 3, name, 2).positions for name in PACKINGS],
    "measured correlation": lambda: mw.measure_correlation(
        CYLINDER, "window", 50, 1, reach=5.0, bins=3
    ),
    "plain sampling": lambda: (
        mw.monte_carlo(SMALL, OMEGA, 1, 10, seed=1, order=2, packing=jittered_ring),
        mw.monte_carlo(SMALL, 0.5, 1, 10, seed=1, order=2).interval(0.9),
        mw.merge(sampled(1), sampled(2)).stderr,
        scattering(sampled(1)),
    ),
    "comparison": lambda: mw.compare(SMALL, OMEGA, 1, 10, None, 1, 2, models="monopole"),
    "samples": lambda: (
        mw.sample_t_matrices(CYLINDER, 0.5, 1, 2, 1, 2, "paper", 1),
        mw.sample_field(SMALL, SOURCE, 0.5, ANYWHERE, 4, 1, 3, "confined", 1, scattered=True),
    ),
    "readers": lambda: (
        mw.read_positions(INPUTS / "rods.csv", scale=2.0, decimal=","),
        mw.read_positions(INPUTS / "rods.csv", radius=0.1, decimal="."),
        mw.read_correlation(INPUTS / "g.csv", scale=2.0),
        mw.read_size_histogram(INPUTS / "sizes.csv", scale=2.0),
        mw.read_julia_results(INPUTS / "MC.csv"),
    ),
    "levels": lambda: (mw.set_simd_level(mw.simd_level()), mw.simd_levels()[0]),
}

# These rest on a discretisation, which may be refined.
DISCRETISED = {
    "correlations": lambda: [
        correlated(correlation)
        for correlation in (
            mw.PercusYevick(),
            mw.TabulatedCorrelation([2, 3, 4], [1.2, 1.05, 1]),
            {(0, 0): lambda r: 1 + 0.2 * np.exp(2 - r)},
            structure_factor(),
        )
    ],
    "radial models": lambda: [
        (result.values, result.model, result.wavenumber)
        for name in ("boundary-layer", "pairs", "dressed-pairs", "auto")
        for result in [mw.effective_t_matrix(TUBE, 0.7, 1, name, 2, tolerance=1e-4)]
    ],
    "mean field": lambda: mw.effective_t_matrix(CYLINDER, 0.7).field(SOURCE, ANYWHERE),
}

# Runs that are stopped midway, and resumed by later releases.
STOPPED = {
    "plain": {"cylinder": CYLINDER, "samples": 12000, "order": 2, "packing": "equilibrium"},
    "custom": {"cylinder": SMALL, "samples": 4000, "order": 2, "packing": jittered_ring},
    "tolerance": {"cylinder": SMALL, "rtol": 0.0015},
    "paper": {"cylinder": CYLINDER, "rtol": 0.002, "order": 3, "packing": "paper"},
}


def resume(name, checkpoint):
    return mw.monte_carlo(
        omega=OMEGA, modes=1, seed=7, threads=1, checkpoint=checkpoint, **STOPPED[name]
    )


# Each command, run in a copy of INPUTS, and the stem of the files that it writes.
COMMANDS = {
    "run every-key.toml --threads 1 --restart --force -o a": "a",
    "run other-keys.toml --output b": "b",
    "run template.toml": "template",
    "cluster rods.csv --hz 0.1 0.2 --particle soft --radius 0.5 --decimal , --modes 1 --order 2 "
    "--threads 1 --force": "rods-t-matrix",
    "cluster rods.csv --rad-per-s 0.5 --density 2 --sound-speed 3-0.1j --host-density 1.1 "
    "--host-sound-speed 0.9 --scale 0.5 --centre --decimal , --modes 1 --order 2 -o c": "c",
}
