"""One small result of each kind. The stored files of each format version hold these."""

import warnings

import numpy as np

import cases
import meanwave as mw


def make_results():
    small = cases.cylinder(cases.HARD, 0.08, 8)
    host = mw.Fluid(1.0, lambda omega: 1 - 0.01j * omega)
    coated = mw.Layered([mw.Hard(0.5), cases.LOSSY])
    species = [
        mw.Species(coated, volume_fraction=0.03),
        mw.Species(mw.Resonator(0.5, 1, 4), number_density=0.01),
    ]
    material = mw.Material(
        species, host, 1.1, {(0, 1): mw.TabulatedCorrelation([1.65, 3], [1.2, 1])}
    )
    tube = mw.Cylinder(material, 6, mw.DensityProfile([2, 2], [0, 1]))
    cable = cases.cylinder(cases.SOFT, 0.05, 3, correlation=mw.PercusYevick())
    cluster = mw.Cluster(
        [mw.Diagonal(1, lambda omega: [-0.5 + 0.1j * omega]), cable], [(0, 0), (5, 1)]
    )
    grid = np.stack(np.meshgrid([-9, 0, 9], [-4, 4]), axis=-1)
    plate = mw.Slab(small.material, 5, mw.Fluid(2, 1))
    probe = mw.Transducer((-12, 0), 4, amplitude=lambda omega: omega)
    times = np.linspace(0, 60, 200)
    pulses = [(times, np.sin(t) * np.exp(-((t / 3) ** 2))) for t in (times - 20, times - 21)]
    speeds = mw.MeasuredDispersion([0.4, 0.8], phase_speed=[0.96, 0.98], phase_speed_error=0.01)
    with warnings.catch_warnings(
        action="ignore"
    ):  # the theory is rough for the cable and the plate
        of_cluster = cluster.t_matrix(0.6, 1, 3)
        of_plate = mw.slab_response(plate, [0.4, 0.8], 0.2, "auto")
    fibre = mw.Elastic(
        0.4, mw.TransverselyIsotropic(2, 90, 9, lambda omega: 5 - 0.1j * omega, 0.2, 4)
    )
    ply = mw.homogenise(mw.Cell(fibre, [(0, 0)], [(1, 0), (0.2, 1)], mw.Solid(1, 2, 1)), [0.4, 0.8])
    laminate = mw.Laminate([mw.Ply(ply, 0.5, angle) for angle in (0, 1, 0)], mw.Fluid())
    plasma = mw.Penetrable(0.3, mw.Fluid(1, lambda omega: complex(1 - 0.5 / omega**2) ** -0.5))
    fence = mw.Grating([fibre, mw.Soft(0.2)], [(0, 0), (1, 0.3)], 2, mw.Solid(1, 2, 1))
    results = [
        mw.bands(
            mw.Cell([cases.HARD, plasma], [(0, 0), (2, 1)], [(4, 0), (0, 3)]), "GX", 2, steps=2
        ),
        mw.slab_response(fence, [0.4, 0.8], [0, 0.2, 0.3]),
        mw.scattering_matrix(fence, 4.0, 0.2),
        ply,
        mw.homogenise(cases.material(cases.LOSSY, 0.3), samples=4, count=8, seed=1),
        mw.slab_response(laminate, [0.4, 0.8], [0, 0.2, 0.3]),
        mw.fit(lambda share: cases.material(fraction=share), speeds, {"share": (0, 0.2)}, scan=8),
        mw.dispersion_from_traces(*pulses, 5, mw.Fluid()),
        mw.measure_structure(cases.cylinder(), samples=3, seed=1, bins=5),
        mw.effective_t_matrix(tube, [0.4, 0.8], 1, "auto").labelled('µ = 1, "tube"'),
        mw.monte_carlo(small, [0.4, 0.8], 2, rtol=0.05, seed=1),
        mw.compare(small, 0.5, 1, samples=20, seed=2**64 - 1, packing="paper"),
        of_cluster,
        mw.Cluster(coated, [(0, 0), (3, 1)]).solve(0.6, 2).gradient([probe] * 2, (7, 0), 1j),
        mw.effective_waves(material, 0.7, 3, 2),
        mw.dispersion(material, [0.3, 0.4], model="auto"),
        mw.transport(cases.material(cases.LOSSY), [0.3, 0.4]),
        mw.sample_t_matrices(small, 0.5, 1, 4, seed=1),
        mw.sample_field(small, mw.PlaneWave() + 2j * mw.PointSource((12, 0)), 0.5, grid, 4, seed=1),
        mw.sampled_wavenumber(cases.material(mw.Resonator(1, 0.6, 3), 0.1), [0.2], seed=1),
        of_plate,
        mw.sample_slab(plate, [0.4, 0.8], samples=3, seed=1, order=1),
        mw.compare(plate, 0.5, samples=3, seed=1, order=1),
        mw.signal(
            small,
            probe,
            mw.Pulse.gaussian(0.5),
            [probe],
            [60, 90],
            samples=2,
            seed=1,
            order=1,
            tolerance=0.05,
        ),
    ]
    return {type(result).__name__: result for result in results}
