"""A user's program for 31aa5d3, which calls every name new in it. Never edit it to pass a test."""

from functools import partial
from pathlib import Path

import numpy as np

import meanwave as mw

RECORD = Path(__file__).parent / "31aa5d3"
INPUTS = RECORD / "inputs"
WATER, OIL, STEEL = mw.Fluid(1.1, 0.9), mw.Fluid(0.9, 1.2), mw.Solid(7.8, 4.0, 2.2)
ROD = mw.Elastic(1.0, STEEL)
EGG = mw.Shaped(mw.Outline.ellipse(1, 0.5), "hard")
JACKET = [mw.Elastic(6.5, STEEL)]
OMEGA = [0.4, 0.7]
POINTS = [[9.0, 1.0], [-3.0, 8.0]]
BEAM = mw.GaussianBeam(6.0, (1, 0), 0.2, amplitude=2j)
PROBE = mw.Transducer((-12, 0), 4.0, 0.1, 20.0)
PULSE = mw.Pulse.gaussian(0.5, 0.4, 0.0)
TIMES = np.linspace(0, 60, 7)


def rods(fraction=0.08, **options):
    return mw.Material(mw.Species(mw.Hard(1.0), volume_fraction=fraction), **options)


def bubbles(fraction=0.1):
    return mw.Material(mw.Species(mw.Resonator(1.0, 0.6, 3.0), volume_fraction=fraction))


def sheet(fraction):
    return mw.Slab(mw.Material(mw.Species(mw.Resonator(1, 0.3, 1), volume_fraction=fraction)), 6.0)


def jittered_ring(cylinder, rng):
    angles = np.arange(5) * 1.25 + rng.uniform(0, 0.4, 5)
    return 5 * np.column_stack([np.cos(angles), np.sin(angles)])


SMALL = mw.Cylinder(rods(), 8.0)
CABLE = mw.Cylinder(rods(host=WATER), 6.0, surround=OIL, jacket=JACKET)
EGGS = mw.Cylinder(mw.Material(mw.Species(EGG, volume_fraction=0.04)), 7.0)
RARE = mw.Cylinder(
    mw.Material([SMALL.material.species, mw.Species(mw.Soft(1), number_density=3e-4)]), 8
)
STEALTHY = mw.Cylinder(rods(0.15, correlation=mw.Stealthy(0.2)), 9.0)
PLATE = mw.Slab(rods(0.04), 6.0)
IMMERSED = mw.Slab(rods(0.04, host=WATER), 6.0, OIL)
GRADED = mw.Slab(rods(0.04), 8.0, profile=mw.DensityProfile([0, 8], [0.5, 1]))
CLUSTER = mw.Cluster(
    [ROD, EGG.rotated(0.4), mw.SplitRing(0.8, 0.5)], [(0, 0), (3, 0), (0, 3)], WATER
)
PAIR = mw.Cluster([mw.Hard(0.5), mw.Soft(0.4)], [(0.8, 0), (-0.7, 0.3)], OIL)
GRID = mw.Cluster(
    mw.Hard(1.0), [(3 * x + 0.3 * y, 3 * y) for x in range(-4, 5) for y in range(-4, 5)]
)
SPEEDS = mw.MeasuredDispersion(OMEGA, phase_speed=[0.96, 0.98], phase_speed_error=0.01)


def traces():
    times = np.linspace(0, 60, 200)
    pulses = [(times, np.sin(t) * np.exp(-((t / 3) ** 2))) for t in (times - 20, times - 21)]
    return mw.dispersion_from_traces(*pulses, 5.0, mw.Fluid(), noise=1e-3)


def smooth_outline():
    angles = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    radii = 1 + 0.15 * np.cos(3 * angles)
    return mw.Outline.smooth(radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)]))


def sampled_signal(target, **options):
    return mw.signal(
        target, BEAM, PULSE, POINTS, TIMES, samples=2, seed=1, order=1, tolerance=1e-3, **options
    )


def shown(result, *names):
    return [getattr(result, name) for name in names]


EXACT = {
    "hertz": lambda: mw.hz([1.0, 5e5]),
    "solids": lambda: (
        ROD.t_matrix(OMEGA, WATER, 2),
        mw.Layered([mw.Penetrable(0.5, OIL), ROD]).full_t_matrix(0.7, WATER, 1),
    ),
    "shapes": lambda: (
        EGG.rotated(0.3).full_t_matrix(0.7, WATER, 2),
        mw.SplitRing(1.0, 0.4).t_matrix(OMEGA, WATER, 1),
        shown(smooth_outline(), "radius", "area"),
        mw.Shaped(smooth_outline(), OIL).full_t_matrix(0.7, order=1),
        mw.Outline.polygon([(0, 0), (1, 0), (0, 1)]).area,
        mw.Full(1.0, EGG.full_t_matrix(0.7, order=2)).rotated(1).full_t_matrix(0.7, order=1),
    ),
    "enclosure": lambda: (
        mw.Enclosure(2.0, PAIR, [mw.Elastic(2.2, STEEL)], order=6).full_t_matrix(0.7, WATER, 1),
        PAIR.t_matrix(OMEGA, 2, 6).as_particle().t_matrix(0.5, OIL, 1),
    ),
    "sources": lambda: (
        (BEAM + PROBE * (lambda omega: omega)).field(OMEGA, POINTS, WATER),
        BEAM.field(0.5, [PROBE]),
        PULSE.spectrum(OMEGA),
        mw.Pulse(PULSE.times, PULSE.values[::-1]).spectrum(0.5),
    ),
    "solvers": lambda: (
        CLUSTER.t_matrix(OMEGA, 1, 4),
        CLUSTER.field(BEAM, 0.7, PROBE, 5, solver="dense"),
        GRID.t_matrix(0.5, 2, 3, solver="hierarchical", tolerance=1e-10).values,
        GRID.field(BEAM, 0.5, [[30, 1], [1.5, 0]], 3, solver="hierarchical", tolerance=1e-10),
    ),
    "walls": lambda: (
        CABLE,
        mw.effective_t_matrix(CABLE, OMEGA, 1),
        mw.monte_carlo(CABLE, OMEGA, 1, 5, seed=1, order=2),
        mw.sample_t_matrices(CABLE, 0.5, 1, 2, seed=1, order=2),
        mw.sample_field(CABLE, BEAM, 0.5, [[0.2, 0.1], [9, 1]], 3, seed=1, order=2),
    ),
    "sampled shapes": lambda: (
        mw.monte_carlo(EGGS, 0.7, 1, 5, seed=1, order=3),
        mw.draw_cluster(EGGS, 1, index=2).t_matrix(0.7, 1, 3).values,
    ),
    "slabs": lambda: (
        mw.slab_response(IMMERSED, OMEGA, 0.3),
        mw.slab_response(mw.Slab(rods(), np.inf), 0.5).values,
        mw.draw_cluster(PLATE, 2, width=40.0).positions,
    ),
    "sampled slabs": lambda: (
        mw.sample_slab(PLATE, OMEGA, 0.3, samples=4, seed=1, order=2),
        mw.sample_slab(IMMERSED, 0.5, samples=3, seed=1, order=1, period=40.0).interval(0.9),
        mw.compare(PLATE, 0.5, samples=3, seed=1, order=1, models="effective-wave", angle=0.2),
    ),
    "structure": lambda: (
        mw.measure_structure(mw.Cylinder(rods(), 20.0), samples=3, seed=1, bins=4),
        mw.measure_structure(GRID, material=rods(), bins=4),
        rods().structure_factor([0.5, 2.0]),
    ),
    "branches": lambda: mw.dispersion(bubbles(), np.linspace(0.4, 0.9, 6), follow=True),
    "traces": lambda: (traces(), traces().as_dispersion(3), traces().as_transmission(2)),
    "readers": lambda: (
        mw.read_dispersion(INPUTS / "speed.csv", attenuation_error=2.0),
        mw.read_transmission(INPUTS / "plate.csv", angle=0.1),
        mw.read_field(INPUTS / "field.csv", BEAM, field_error=0.1, scattered=True),
        mw.read_trace(INPUTS / "water.txt")[1][::40],
        mw.read_positions(INPUTS / "scan.csv", columns={"diameter": "Feret"}, shrink=True),
    ),
}

# These rest on a discretisation or a search, which may be refined.
DISCRETISED = {
    "slab models": lambda: (
        mw.slab_response(GRADED, OMEGA, 0.2, "boundary-layer", 2).values,
        mw.slab_response(PLATE, 0.5).field(PROBE, [[3, 0], [9, 1]]),
    ),
    "screened pairs": lambda: mw.effective_t_matrix(SMALL, 0.7, 1, "screened-pairs", 2).values,
    "stealth": lambda: STEALTHY.material.structure_factor([0.3, 1.0, 2.0]),
    "signals": lambda: [
        mw.signal(target, PROBE, PULSE, [PROBE], TIMES, scattered=True, order=2).values
        for target in (PAIR, SMALL, PLATE)
    ],
    "sampled signals": lambda: [
        shown(result, "values", "sample_values", "spread", "stderr", "seed")
        for result in (sampled_signal(SMALL), sampled_signal(PLATE, width=40.0))
    ],
    "sampled wavenumber": lambda: shown(
        mw.sampled_wavenumber(bubbles(), [0.2, 0.3], seed=1),
        "wavenumber",
        "phase_speed",
        "converged",
    ),
    "fit": lambda: shown(
        mw.fit(rods, SPEEDS, {"fraction": (0, 0.2)}, scan=8), "values", "stderr", "chi_squared"
    ),
}

# A result of every kind, and of each way in which a kind holds other things.
RESULTS = {
    "ClusterTMatrix": lambda: CLUSTER.t_matrix(OMEGA, 1, 3),
    "ClusterTMatrix-enclosed": lambda: mw.Cluster(
        [mw.Enclosure(2.0, PAIR, order=3), mw.Shaped(smooth_outline(), OIL), SMALL],
        [(0, 0), (4, 0), (0, 11)],
    ).t_matrix(0.5, 1, 2),
    "Comparison": lambda: mw.compare(CABLE, OMEGA, 1, samples=5, seed=2, order=1),
    "Dispersion": lambda: mw.dispersion(STEALTHY.material, OMEGA).labelled("µ = 1"),
    "EffectiveTMatrix": lambda: mw.effective_t_matrix(SMALL, OMEGA, 1, "auto"),
    "EffectiveWaves": lambda: mw.effective_waves(EGGS.material, 0.7, 2, 2),
    "FieldMap": lambda: mw.sample_field(CABLE, BEAM + PROBE, 0.5, POINTS, 4, seed=1, order=2),
    "Fit": lambda: mw.fit(rods, [SPEEDS, SPEEDS], {"fraction": (0, 0.2)}, scan=8),
    "SampledSlab": lambda: mw.sample_slab(IMMERSED, OMEGA, samples=3, seed=1, order=1),
    "SampledTMatrix": lambda: mw.merge(
        mw.monte_carlo(SMALL, OMEGA, 1, rtol=0.05, seed=seed, packing=jittered_ring)
        for seed in (1, 2)
    ),
    "SampledWavenumber": lambda: mw.sampled_wavenumber(bubbles(), [0.2], seed=1),
    "Samples": lambda: mw.sample_t_matrices(EGGS, 0.5, 1, 3, seed=1, order=2),
    "Signal": lambda: mw.signal(PAIR, PROBE * (lambda w: w), PULSE, PROBE, TIMES, tolerance=0.01),
    "Signal-sampled": lambda: sampled_signal(PLATE, width=40.0),
    "SlabComparison": lambda: mw.compare(PLATE, 0.5, samples=3, seed=1, order=1),
    "SlabResponse": lambda: mw.slab_response(GRADED, OMEGA, 0.2),
    "Structure": lambda: mw.measure_structure(mw.Cylinder(rods(), 20.0), samples=3, seed=1, bins=4),
    "TraceDispersion": traces,
}

SHEET = mw.MeasuredTransmission(0.4, transmission=0.66 - 0.07j, transmission_error=0.01)
mean_of = partial(mw.monte_carlo, omega=OMEGA, modes=1)

# A run of every kind. Each is stored both stopped midway and finished.
RUNS = {
    "plain": partial(mean_of, SMALL, samples=3000, order=2, packing=jittered_ring),
    "tolerance": partial(mean_of, SMALL, rtol=0.003, packing="equilibrium"),
    "rare": partial(mw.monte_carlo, RARE, 0.1, 1, rtol=0.003, order=1),
    "large": partial(mw.monte_carlo, mw.Cylinder(rods(0.2), 36.0), 0.3, 0, samples=8, order=6),
    "walled": partial(mean_of, CABLE, samples=200, order=2),
    "shaped": partial(mean_of, EGGS, rtol=0.02, order=3),
    "stealthy": partial(mw.monte_carlo, STEALTHY, 0.5, 1, 600, order=2, packing="material"),
    "slab-plain": partial(mw.sample_slab, IMMERSED, 0.5, 0.3, samples=20, order=1),
    "slab-tolerance": partial(mw.sample_slab, PLATE, 0.7, atol=0.002),
    "wavenumber": partial(mw.sampled_wavenumber, bubbles(), 0.02, rtol=0.002),
    "fit": partial(mw.fit, sheet, SHEET, {"fraction": (0.005, 0.1)}, exact=True, scan=8),
}


def resume(name, checkpoint, **options):
    return RUNS[name](seed=7, threads=1, checkpoint=checkpoint, **options)


# Each command, run in a copy of INPUTS, and the stems of the files that it writes.
COMMANDS = {
    "run shapes.toml --threads 1": ["shapes"],
    "run slab.toml": ["slab", "slab-signal"],
    "run wave.toml -o w": ["w", "w-wavenumber"],
    "run template.toml": ["template"],
    "fit curves.toml --threads 1 --force": ["curves-fit"],
    "fit traces.toml --restart -o t": ["t-fit", "t-traces"],
    "cluster scan.csv --rad-per-s 0.5 --density 7.8 --sound-speed 4 --shear-speed 2.2 --shrink "
    "--column diameter=Feret --modes 1 --order 2": ["scan-t-matrix"],
}
