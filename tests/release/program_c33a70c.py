"""A user's program for c33a70c, which calls every name new in it. Never edit it to pass a test."""

from functools import partial
from pathlib import Path

import numpy as np

import meanwave as mw

RECORD = Path(__file__).parent / "c33a70c"
INPUTS = RECORD / "inputs"
WAVES = "P", "SV", "SH"
WATER, OIL = mw.Fluid(0.85, 0.6), mw.Fluid(0.7, 0.5)
RESIN, LOSSY = mw.Solid(1.1, 2.1, 0.95), mw.Solid(1.1, 2.1 - 0.02j, 0.95 - 0.02j)
GLASS, COAT = mw.Solid(2.2, 4.4, 2.6), mw.Solid(1.3, 1.7 - 0.02j, 0.8 - 0.01j)
FIBRE = mw.Elastic(1.0, GLASS)
KINDS = {
    "fibre": FIBRE,
    "void": mw.Soft(0.8),
    "filled hole": mw.Penetrable(0.9, OIL),
    "fixed rod": mw.Hard(0.7),
    "coated fibre": mw.Layered([mw.Elastic(0.7, GLASS), mw.Elastic(1.0, COAT)]),
    "hollow fibre": mw.Layered([mw.Soft(0.5), FIBRE]),
    "filled tube": mw.Layered([mw.Penetrable(0.6, OIL), FIBRE]),
    "coated rod": mw.Layered([mw.Hard(0.6), mw.Elastic(0.9, COAT)]),
}
OMEGA = [0.4, 0.7]
POINTS = [[11.0, 1.0], [-3.0, 10.0]]
ANGLES = [0.0, 1.0, 2.5]
FORCE = mw.PointForce((-14, 3), 0.5)
PULSE = mw.Pulse.gaussian(0.5, 0.4, 0.0)
TIMES = np.linspace(0, 40, 7)


def filled(particle, fraction, host=RESIN, **options):
    return mw.Material(mw.Species(particle, volume_fraction=fraction), host, **options)


def fibres(fraction=0.1, **options):
    return filled(FIBRE, fraction, **options)


def rods(fraction=0.05, **options):
    return filled(mw.Hard(1.0), fraction, mw.Fluid(), **options)


def bubbles(fraction=0.1):
    return filled(mw.Resonator(1.0, 0.6, 3.0), fraction, mw.Fluid())


def sheet(fraction):
    return mw.Slab(filled(mw.Resonator(1, 0.3, 1), fraction, mw.Fluid()), 6.0)


def laminate(fraction=0.1):
    return mw.Slab(fibres(fraction), 7.0, WATER)


def lit(polarisation):
    fibre = mw.Penetrable(1e-7, mw.dielectric(1.5 + 0.01j, polarisation))
    return filled(fibre, 0.05, mw.dielectric(1.33, polarisation))


def sources(wave):
    return [
        mw.PlaneWave(0.3, wave=wave),
        mw.PointSource((-14, 3), wave=wave),
        mw.RegularWave([0.5, 1, 2j], wave=wave),
        mw.GaussianBeam(20.0, (1, 0), 0.2, amplitude=2j, wave=wave),
        mw.Transducer((-16, 0), 4.0, 0.1, 20.0, wave=wave),
    ]


MIXTURE = mw.Material(
    [
        mw.Species(KINDS["coated fibre"], volume_fraction=0.06),
        mw.Species(KINDS["void"], volume_fraction=0.02),
    ],
    LOSSY,
)
SIZES = mw.Material(mw.log_normal(FIBRE, 0.15, volume_fraction=0.1, count=3), RESIN)
DENSE = fibres(0.3, correlation=mw.PercusYevick())
BUNDLE, MIXED, SMALL = (mw.Cylinder(m, 8.0) for m in (fibres(), MIXTURE, rods(0.08)))
RARE_RODS = [mw.Species(mw.Hard(1), number_density=3e-4)]
RARE = [mw.Species(mw.Soft(1), number_density=3e-4)]
BURIED, PLATE = mw.Slab(fibres(), 7.0), mw.Slab(rods(), 6.0)
PLACES = [(4.5 * np.cos(0.8 * i), 4.5 * np.sin(0.8 * i)) for i in range(len(KINDS))]
RING = mw.Cluster(list(KINDS.values()), PLACES, RESIN)
# In each particle's core and in its outer layer, between them, and outside.
EVERYWHERE = [(x + 0.1, y + d) for x, y in PLACES for d in (0.2, 0.75)] + [(0.3, 0.2), *POINTS]
PAIR = mw.Cluster([FIBRE, KINDS["void"]], [(1.2, 0), (-1.1, 0.4)], LOSSY)
GRID = mw.Cluster(
    FIBRE, [(3 * x + 0.3 * y, 3 * y) for x in range(-4, 5) for y in range(-4, 5)], RESIN
)
SPEEDS = [
    mw.MeasuredDispersion(0.1, phase_speed=speed, phase_speed_error=0.01, wave=wave)
    for wave, speed in zip(WAVES, (2.12, 0.98, 0.99), strict=True)
]
THROUGH = mw.MeasuredTransmission(OMEGA, transmission=[0.39, 0.45], transmission_error=0.02)
SHEET = mw.MeasuredTransmission(0.4, transmission=0.66 - 0.07j, transmission_error=0.01)
FRACTION = {"fraction": (0.01, 0.2)}
PAPER = "effective-wave"


def shown(result, *names):
    return [getattr(result, name) for name in names]


def each_wave(call, *arguments, waves=WAVES, **options):
    return {wave: call(*arguments, wave=wave, **options) for wave in waves}


def each_kind(call):
    return {name: call(particle) for name, particle in KINDS.items()}


def values(call):
    return lambda *arguments, **options: call(*arguments, **options).values


def scattering(call, *arguments, wave, **options):
    """A T-matrix, and all that follows from it outside."""
    matrix, source = call(*arguments, wave=wave, **options), mw.PlaneWave(0.3, wave=wave)
    widths = matrix.scattering_width, matrix.extinction_width, matrix.absorption_width
    return (
        matrix.values,
        matrix.far_field(source, ANGLES),
        matrix.field(source, POINTS, scattered=True),
        [width(0.3, wave=wave) for width in widths[:2]],
        widths[2](0.3) + widths[0](0.3),
    )


def curve(*arguments, **options):
    found = mw.dispersion(*arguments, **options)
    return shown(found, "wavenumber", "phase_speed", "attenuation_db", "wave", "model")


def effective_waves(*arguments, **options):
    return shown(mw.effective_waves(*arguments, **options), "wavenumbers", "eigenvectors", "wave")


def slab(*arguments, **options):
    found = mw.slab_response(*arguments, **options)
    return shown(found, "values", "wavenumber", "converted_reflection", "converted_transmission")


def plain_mean(*arguments, **options):
    found = mw.monte_carlo(*arguments, seed=1, **options)
    return shown(found, "values", "stderr", "stderr_of_real", "samples", "wave")


def compared(wave):
    found = mw.compare(BUNDLE, 0.5, 1, 4, seed=2, order=2, models=PAPER, wave=wave)
    return found.sampled.values, found[PAPER].values, found.errors


def plain_slab(*arguments, **options):
    found = mw.sample_slab(*arguments, samples=3, seed=1, order=2, period=60.0, **options)
    return shown(found, "values", "stderr", "diffuse_reflection", "total_transmission_stderr")


def paths(*arguments, **options):
    found = mw.transport(*arguments, **options)
    names = "scattering_length", "transport_length", "absorption_length", "anisotropy", "wavenumber"
    return shown(found, *names)


def diffuse(*arguments, **options):
    found = mw.slab_response(*arguments, **options)
    return shown(found, "diffuse_reflection", "diffuse_transmission", "total_transmission")


def fitted(*arguments, **options):
    found = mw.fit(*arguments, FRACTION, model=PAPER, order=3, scan=8, **options)
    return shown(found, "values", "stderr")


def traces(is_echo=False):
    through, echoes = (
        mw.read_trace(INPUTS / "scope.csv", columns={"value": name}) for name in ("CH2", "CH3")
    )
    water = mw.read_trace(INPUTS / "scope.csv", columns={"value": "CH1"})
    pair, gate = ((echoes, echoes), [(6, 28), (28, 50)]) if is_echo else ((water, through), (4, 34))
    return mw.dispersion_from_traces(*pair, 21.0, WATER, noise=1e-3, gate=gate, density=2.5)


def scan(material, radius=30.0, seed=2):
    return mw.draw_cluster(mw.Cylinder(material, radius), seed)


def sampled_signal(target, source, **options):
    return mw.signal(target, source, PULSE, POINTS, TIMES, order=1, tolerance=1e-2, **options)


EXACT = {
    "solid particles": lambda: each_kind(lambda p: each_wave(p.t_matrix, OMEGA, RESIN, 2)),
    "solid particles with loss": lambda: (
        each_kind(lambda p: each_wave(p.full_t_matrix, 0.7, LOSSY, 1, waves=("SV", "SH"))),
        each_wave(LOSSY.wavenumber, OMEGA),
        FIBRE.t_matrix(OMEGA, mw.Solid(1.1, 2.1, lambda omega: 0.9 + 0.1 * omega), 1),
    ),
    "solid sources": lambda: (
        {wave: [s.field(0.7, POINTS, LOSSY) for s in sources(wave)] for wave in WAVES},
        [mw.CylindricalWave(2, wave=wave).field(0.7, POINTS, RESIN) for wave in WAVES],
        (FORCE + 2j * mw.PlaneWave(wave="SV")).field(OMEGA, POINTS, RESIN),
    ),
    "solid clusters": lambda: (
        each_wave(scattering, RING.t_matrix, 0.5, 2, 5, solver="dense"),
        each_wave(values(PAIR.t_matrix), OMEGA, 1, 6, waves=("P", "SH")),
    ),
    "solid fields": lambda: (
        {wave: [RING.field(s, 0.5, EVERYWHERE, 10) for s in sources(wave)] for wave in WAVES},
        [RING.field(mw.CylindricalWave(1, wave=w), 0.5, EVERYWHERE[:4], 12) for w in WAVES],
        RING.field(FORCE, 0.5, EVERYWHERE, 10),
        PAIR.field(FORCE, OMEGA, [(1, 0.3), (0, 2)], 10),
        [RING.field(sources(w)[4], 0.5, mw.Transducer((14, 1), 3.0, 3, wave=w), 6) for w in WAVES],
    ),
    "solid solvers": lambda: {
        solver: (
            GRID.t_matrix(0.5, 1, 3, solver=solver, tolerance=1e-10).values,
            GRID.t_matrix(0.5, 1, 3, solver=solver, tolerance=1e-10, wave="SH").values,
            GRID.field(
                FORCE, 0.5, [[30, 1], [1.5, 0], [0, 0.5]], 3, solver=solver, tolerance=1e-10
            ),
        )
        for solver in ("dense", "hierarchical")
    },
    "solid dispersion": lambda: (
        each_kind(lambda p: each_wave(mw.wavenumber, filled(p, 0.03), 0.7, 3)),
        [each_wave(curve, material, OMEGA, 3) for material in (MIXTURE, SIZES, DENSE)],
        curve(fibres(), OMEGA, 3, follow=True, wave="SV"),
    ),
    "solid effective waves": lambda: (
        each_wave(effective_waves, MIXTURE, 0.7, 1, 2),
        each_wave(mw.wavenumbers, fibres(), 0.7, 2, 2),
    ),
    "solid classical values": lambda: (
        {
            estimate: each_wave(mw.classical_wavenumber, MIXTURE, OMEGA, estimate, 3)
            for estimate in ("foldy", "waterman-truell", "linton-martin", "long-wave")
        },
        [each_wave(mw.long_wave_properties, material, 0.1) for material in (DENSE, MIXTURE)],
        each_wave(mw.long_wave_properties, filled(KINDS["filled tube"], 0.1), 0.1),
    ),
    "solid cylinders": lambda: (
        each_wave(scattering, mw.effective_t_matrix, BUNDLE, OMEGA, 2, PAPER, 3),
        each_wave(values(mw.effective_t_matrix), MIXED, 0.5, 1, PAPER, 3),
        mw.effective_t_matrix(BUNDLE, 0.5, 8, PAPER, 3).field(FORCE, POINTS),
        mw.effective_t_matrix(BUNDLE, 0.5, 1, "monopole", wave="SH").values,
    ),
    "solid samples": lambda: (
        each_wave(plain_mean, BUNDLE, OMEGA, 1, 5, order=2),
        each_wave(plain_mean, MIXED, 0.5, 1, 4, order=3, packing="equilibrium"),
        each_wave(scattering, mw.monte_carlo, BUNDLE, 0.5, 2, 3, seed=1, order=2),
        each_wave(compared),
        mw.draw_cluster(MIXED, 1, index=2).t_matrix(0.7, 1, 3).values,
    ),
    "solid slabs": lambda: (
        [slab(laminate(), OMEGA, angle, PAPER, 3) for angle in (0, 0.2, 0.5)],
        each_wave(slab, BURIED, OMEGA, 0.3, PAPER, 3),
        each_wave(slab, mw.Slab(MIXTURE, np.inf), 0.5, 0.1, PAPER, 3),
        each_wave(slab, mw.Slab(fibres(), 7.0, mw.Solid(1.5, 2.5, 1.2)), 0.5, 0.2, PAPER, 3),
    ),
    "slabs of random period": lambda: (
        plain_slab(PLATE, OMEGA, 0.3),
        plain_slab(mw.Slab(rods(), 6.0, OIL), 0.5),
        plain_slab(BURIED, 0.5, 0.2, wave="SH"),
    ),
    "merged": lambda: [
        shown(mw.merge(call(seed=1, order=2), call(seed=2, order=2)), "mean", "stderr")
        for call in (
            partial(mw.sample_t_matrices, SMALL, 0.5, 1, 3),
            partial(mw.sample_field, SMALL, mw.PlaneWave(), 0.5, POINTS, 3),
        )
    ],
    "light": lambda: (
        mw.vacuum_wavelength([633e-9, 1e-6]),
        [mw.wavenumber(lit(each), mw.vacuum_wavelength(633e-9), 3) for each in ("TM", "TE")],
        mw.dielectric(1.5 + 0.01j, "TE"),
    ),
    "readers": lambda: (
        mw.read_dispersion(INPUTS / "shear.csv", wave="SV", units={"attenuation": "dB/m"}),
        mw.read_dispersion(INPUTS / "speed.npz", phase_speed_error=0.01),
        mw.read_transmission(INPUTS / "phase.csv", time_convention="exp(+iwt)"),
        mw.read_transmission(
            INPUTS / "power.csv", transmission_error=0.01, units={"transmission": "% of power"}
        ),
        mw.read_transmission(INPUTS / "plate.s2p", transmission_error=0.01, reflection_error=0.02),
        mw.read_transmission(INPUTS / "methods.csv", transmission_error=0.1, method="monte-carlo"),
        mw.read_field(
            INPUTS / "field.csv",
            mw.PlaneWave(),
            field_error=0.1,
            units={"x": "mm", "y": "mm"},
            time_convention="exp(+iwt)",
        ),
        [
            [column[::20] for column in trace]
            for trace in (
                mw.read_trace(INPUTS / "scope.csv", columns={"value": "CH2"}),
                mw.read_trace(INPUTS / "samples.txt", step=0.5, units={"value": "mV"}),
                mw.read_trace(INPUTS / "samples.mat"),
            )
        ],
        mw.read_positions(INPUTS / "scan.csv", columns={"ignore": ["z"]}),
    ),
}

# These rest on an automatic order, a discretisation or a search, which may be refined.
DISCRETISED = {
    "chosen orders": lambda: (
        each_wave(values(RING.t_matrix), 0.5, 1, waves=("P", "SH")),
        PAIR.field(FORCE, 0.7, [(1, 0.3), (0, 2)]),
        mw.Cluster(FIBRE, [(-1.02, 0), (1.02, 0)], RESIN).t_matrix(0.5, 1, tolerance=1e-5).values,
        each_wave(mw.wavenumber, MIXTURE, OMEGA),
        each_wave(values(mw.effective_t_matrix), BUNDLE, 0.5, 1, waves=("P", "SH")),
        mw.slab_response(laminate(), OMEGA, 0.2).values,
    ),
    "bulk models": lambda: {
        model: (
            mw.wavenumber(rods(), 0.7, 2, model=model) - 0.7,
            [mw.wavenumber(fibres(0.05), 0.7, 2, model=model, wave=w) for w in WAVES],
        )
        for model in ("pairs", "dressed-pairs", "screened-pairs")
    },
    "dilute auto": lambda: (
        curve(rods(0.02), OMEGA, model="auto"),
        each_wave(mw.wavenumber, fibres(0.02), 0.5, model="auto"),
        mw.slab_response(laminate(0.02), 0.5, 0.2, "auto").values,
    ),
    "slab and cylinder models": lambda: (
        mw.slab_response(PLATE, 0.7, 0.2, "pairs", 2).values,
        mw.slab_response(BURIED, 0.7, 0.2, "pairs", 2, wave="SV").values,
        mw.slab_response(BURIED, 0.7, 0.2, "boundary-layer", 2, wave="SH").values,
        mw.effective_t_matrix(BUNDLE, 0.7, 1, "boundary-layer", 2, wave="SH").values,
    ),
    "solid mean fields": lambda: (
        mw.effective_t_matrix(BUNDLE, 0.5, order=3, wave="SH").field(sources("SH")[0], [[1, 2]]),
        mw.slab_response(laminate(), 0.5, order=3).field(mw.PlaneWave(0.2), POINTS),
        mw.slab_response(BURIED, 0.5, order=3, wave="SH").field(sources("SH")[0], POINTS),
    ),
    "transport": lambda: (
        paths(rods(), OMEGA, 3, model=PAPER),
        paths(MIXTURE, 0.7, 3, wave="SH", model=PAPER),
        paths(rods(0.01), 0.7),
    ),
    "diffuse power": lambda: (
        diffuse(PLATE, OMEGA, 0.3, PAPER, 3),
        diffuse(BURIED, 0.7, 0.0, PAPER, 3, wave="SH"),
    ),
    "solid signals": lambda: [
        mw.signal(target, source, PULSE, POINTS, TIMES, scattered=True, order=2).values
        for target, source in (
            (laminate(), mw.PlaneWave()),
            (PAIR, mw.PlaneWave(wave="SH")),
            (BUNDLE, mw.PlaneWave(wave="SH")),
        )
    ],
    "solid fits": lambda: (fitted(fibres, SPEEDS), fitted(laminate, THROUGH)),
    "gated traces": lambda: [
        shown(found.as_dispersion(3), "phase_speed", "attenuation") + shown(found, "is_pulse_echo")
        for found in (traces(), traces(is_echo=True))
    ],
    "regions": lambda: [
        shown(mw.measure_structure(GRID, region=region, reach=6, highest_q=4, bins=4), "r", "q")
        for region in ([(-9, -9), (9, -9), (9, 9), (-9, 9)], lambda x, y: np.hypot(x, y) < 10)
    ],
}

CROWDED = mw.Cylinder(rods(0.3), 16.0)
PINNED = mw.Cylinder(mw.Material([*fibres(0.05).species, *RARE_RODS], RESIN), 8.0)
mean_of = partial(mw.monte_carlo, omega=0.5, modes=1)

# These rest on a plan, which may change. So each is kept only within its error bars.
PLANNED = {
    "P and SV to a tolerance": partial(mean_of, BUNDLE, rtol=0.01, seed=1),
    "SH to a tolerance": partial(mean_of, BUNDLE, atol=0.001, seed=1, wave="SH"),
    "a mixture at a chosen order": partial(mean_of, MIXED, samples=300, seed=1),
    "rare rods": partial(mean_of, PINNED, omega=0.1, rtol=0.05, seed=1),
    "contacts": partial(mean_of, CROWDED, omega=0.2, rtol=0.01, seed=1),
    "a slab to a tolerance": partial(mw.sample_slab, BURIED, 0.5, 0.2, seed=1, wave="SH"),
    **{
        f"wavenumber of {wave}": partial(
            mw.sampled_wavenumber, fibres(0.05), 0.2, rtol=0.01, seed=1, wave=wave
        )
        for wave in WAVES
    },
    **{
        f"a layout's wavenumber of {wave}": lambda wave=wave: mw.sampled_wavenumber(
            scan(fibres(0.2)), 0.2, rtol=0.02, wave=wave
        )
        for wave in WAVES
    },
    "several layouts' wavenumber": lambda: mw.sampled_wavenumber(
        [scan(rods(0.2), 22.0, seed) for seed in (1, 2)], 0.2, rtol=0.02
    ),
}

# A result of every kind, and of each way in which a kind holds other things.
RESULTS = {
    "ClusterTMatrix": lambda: RING.t_matrix(0.5, 1, 3),
    "ClusterTMatrix-long": lambda: mw.Cluster(
        [mw.Elastic(0.8 + i / 500, GLASS) for i in range(81)], GRID.positions, RESIN
    ).t_matrix(0.5, 0, 1, wave="SH"),
    "Comparison": lambda: mw.compare(BUNDLE, 0.5, 1, 4, seed=2, order=2, wave="SV"),
    "Dispersion": lambda: mw.dispersion(fibres(0.02), OMEGA, wave="SV", model="auto"),
    "EffectiveTMatrix": lambda: mw.effective_t_matrix(MIXED, OMEGA, 1).labelled("µ = 1"),
    "EffectiveWaves": lambda: mw.effective_waves(MIXTURE, 0.7, 2, 1),
    "FieldMap": lambda: mw.merge(
        mw.sample_field(SMALL, mw.PlaneWave(), 0.5, POINTS, 3, seed, 2) for seed in (1, 2)
    ),
    "Fit": lambda: mw.fit(fibres, SPEEDS, FRACTION, model=PAPER, order=3, scan=8),
    "SampledSlab": lambda: mw.merge(
        mw.sample_slab(BURIED, 0.5, samples=3, seed=seed, wave="SH") for seed in (1, 2)
    ),
    "SampledTMatrix": lambda: mw.merge(mean_of(BUNDLE, rtol=0.05, seed=seed) for seed in (1, 2)),
    "SampledWavenumber": PLANNED["wavenumber of SV"],
    "SampledWavenumber-layout": PLANNED["a layout's wavenumber of P"],
    "Samples": lambda: mw.sample_t_matrices(SMALL, 0.5, 1, 3, seed=1, order=2),
    "Signal": lambda: sampled_signal(laminate(), mw.PlaneWave()),
    "Signal-sampled": lambda: sampled_signal(BUNDLE, mw.PlaneWave(wave="SH"), samples=2, seed=1),
    "SlabComparison": lambda: mw.compare(mw.Slab(rods(), 6.0, OIL), 0.5, samples=3, seed=1),
    "SlabResponse": lambda: mw.slab_response(BURIED, OMEGA, 0.3, wave="SV"),
    "SlabResponse-immersed": lambda: mw.slab_response(laminate(), OMEGA, 0.2),
    "Structure": lambda: mw.measure_structure(mw.Cylinder(fibres(), 20), samples=3, seed=1, bins=4),
    "TraceDispersion": partial(traces, is_echo=True),
    "Transport": lambda: mw.transport(MIXTURE, OMEGA, wave="SH", model=PAPER),
}

# A run of every kind. Each is stored both stopped midway and finished.
RUNS = {
    "plain": partial(mean_of, SMALL, samples=9000, order=2),
    "plain-solid": partial(mean_of, MIXED, samples=4000, order=2),
    "tolerance": partial(mean_of, SMALL, omega=OMEGA, rtol=0.003),
    "tolerance-solid": partial(mean_of, BUNDLE, rtol=0.01),
    "tolerance-sh": partial(mean_of, BUNDLE, rtol=0.003, wave="SH"),
    "rare": partial(
        mean_of, mw.Cylinder(mw.Material([*rods().species, *RARE]), 8), omega=0.1, rtol=0.005
    ),
    "rare-solid": partial(mean_of, PINNED, omega=0.1, rtol=0.08),
    "contacts": partial(mean_of, CROWDED, omega=0.2, rtol=0.006),
    "large": partial(mw.monte_carlo, mw.Cylinder(rods(0.2), 36.0), 0.3, 0, samples=6, order=6),
    "slab-plain": partial(mw.sample_slab, mw.Slab(rods(), 6, OIL), 0.5, 0.3, samples=20, order=1),
    "slab-tolerance": partial(mw.sample_slab, PLATE, 0.7, atol=0.003),
    "slab-sh": partial(mw.sample_slab, BURIED, 0.5, 0.2, atol=0.004, wave="SH"),
    "wavenumber": partial(mw.sampled_wavenumber, bubbles(), 0.2, rtol=0.005),
    "wavenumber-solid": partial(mw.sampled_wavenumber, fibres(0.05), 0.2, rtol=0.01, wave="SV"),
    "field": partial(mw.sample_field, SMALL, mw.PlaneWave(), 0.5, POINTS, 3000, order=2),
    "matrices": partial(mw.sample_t_matrices, mw.Cylinder(rods(0.2), 20.0), 0.5, 0, 40, order=3),
    "signal": partial(sampled_signal, SMALL, mw.PlaneWave(), samples=50),
    "fit": partial(mw.fit, sheet, SHEET, FRACTION, exact=True, model=PAPER, scan=8),
    "fit-solid": partial(
        mw.fit, fibres, SPEEDS[1], FRACTION, exact=True, model=PAPER, scan=8, rtol=0.01
    ),
}


def resume(name, checkpoint, **options):
    return RUNS[name](seed=7, threads=1, checkpoint=checkpoint, **options)


# Each command, run in a copy of INPUTS, and the stems of the files that it writes.
COMMANDS = {
    "run bulk.toml --threads 1": ["bulk", "bulk-wavenumber"],
    "run bundle.toml --threads 1": ["bundle"],
    "run laminate.toml": ["laminate", "laminate-signal"],
    "run buried.toml": ["buried", "buried-signal"],
    "run light.toml": ["light"],
    "fit speeds.toml": ["speeds-fit"],
    "fit plate.toml": ["plate-fit"],
    "fit echoes.toml": ["echoes-fit", "echoes-traces", "echoes-traces-2"],
    "cluster scan.csv --rad-per-s 0.5 --density 2.2 --sound-speed 4.4 --shear-speed 2.6 "
    "--host-density 1.1 --host-sound-speed 2.1 --host-shear-speed 0.95 --wave sh "
    "--column ignore=z --modes 1 --order 3": ["scan-t-matrix"],
}
