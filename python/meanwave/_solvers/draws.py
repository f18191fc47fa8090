"""Single draws of a packing, and what they show: samples, field maps, densities, correlations."""

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._inputs import checks
from meanwave._inputs.correlations import TabulatedCorrelation, pairs
from meanwave._inputs.cylinder import Cylinder
from meanwave._inputs.packings import PackingLike, make_ensemble, make_packing, packing_name
from meanwave._inputs.sources import Source
from meanwave._results.samples import FieldMap, Samples
from meanwave._solvers.cluster import Cluster


def draw_cluster(
    cylinder: Cylinder, seed: int | None = None, packing: PackingLike = "window", index: int = 0
) -> Cluster:
    """One random configuration: sample `index` of plain Monte Carlo with this seed."""
    drawer = make_packing(cylinder, packing)
    drawn = drawer.draw(checks.seed(seed), checks.integer("index", index, 0, 2**63 - 1))
    species = cylinder._local.species
    particles = [species[kind].particle for kind in drawn.kinds]
    return Cluster(particles, drawn.positions, cylinder.material.host)


def _order(ensemble: _core.Ensemble, order: int | None, samples: int, threads: int) -> int:
    given = checks.order(order)
    if given is not None:
        return given
    return ensemble.plan(_core.Goal(4, None, samples, 0, 0, samples), threads).order


def sample_t_matrices(
    cylinder: Cylinder,
    omega: float,
    modes: int | None = None,
    samples: int = 1000,
    seed: int | None = None,
    order: int | None = None,
    packing: PackingLike = "window",
    threads: int | None = None,
) -> Samples:
    """Every sample's full T-matrix at one frequency, with the modal and the naive estimator."""
    drawer, frequency = make_packing(cylinder, packing), np.array(checks.positive("omega", omega))
    modes, samples = cylinder._modes(modes, frequency), checks.integer("samples", samples, 1)
    seed, threads = checks.seed(seed), checks.threads(threads)
    ensemble = make_ensemble(cylinder, drawer, float(frequency), seed)
    order = _order(ensemble, order, samples, threads)
    matrices, naive, counts = ensemble.single_samples(order, modes, samples, threads)
    return Samples(
        cylinder=cylinder,
        omega=frequency,
        values=matrices.reshape(samples, 2 * modes + 1, -1),
        naive=naive.reshape(samples, -1),
        counts=counts.astype(np.int64),
        order=order,
        seed=seed,
        packing=packing_name(packing),
    )


def sample_field(
    cylinder: Cylinder,
    source: Source,
    omega: float,
    points: ArrayLike,
    samples: int = 200,
    seed: int | None = None,
    order: int | None = None,
    packing: PackingLike = "window",
    threads: int | None = None,
    *,
    scattered: bool = False,
) -> FieldMap:
    """The mean field and the incoherent intensity at `points`, inside the cylinder too."""
    drawer, frequency = make_packing(cylinder, packing), checks.positive("omega", omega)
    state, where = cylinder._source(source), checks.points("points", points)
    samples = checks.integer("samples", samples, 2)
    seed, threads = checks.seed(seed), checks.threads(threads)
    host = cylinder.material.host
    incident = 0 if scattered else source.field(frequency, where, host)
    cylinder._warn_if_inside_opaque(where)
    ensemble = make_ensemble(cylinder, drawer, frequency, seed)
    if order is None:  # near a particle the field converges as the root of its T-matrix's terms
        near = _core.isolated_order(
            cylinder._local._particles(frequency), host._at(frequency), 1e-7
        )
        order = max(near, _order(ensemble, None, samples, threads))
    order = _order(ensemble, order, samples, threads)
    mean, squares = ensemble.field(order, state, where, samples, threads)
    return FieldMap(
        cylinder=cylinder,
        source=source,
        omega=np.array(frequency),
        points=where,
        mean=np.asarray(mean.reshape(where.shape[:-1]) + incident),
        incoherent_intensity=np.asarray(squares.reshape(where.shape[:-1]) / (samples - 1)),
        scattered=bool(scattered),
        samples=samples,
        order=order,
        seed=seed,
        packing=packing_name(packing),
    )


def measure_correlation(
    cylinder: Cylinder,
    packing: PackingLike = "window",
    samples: int = 2000,
    seed: int | None = None,
    *,
    reach: float | None = None,
    bins: int = 60,
) -> TabulatedCorrelation | dict[tuple[int, int], TabulatedCorrelation]:
    """g(r) of a packing, ready for Material(correlation=...): a dict over pairs for a mixture.

    `reach` defaults to four of the largest contact distances, or what fits in the cylinder.
    """
    drawer, material = make_packing(cylinder, packing), cylinder._local
    if cylinder.profile is not None:
        raise ValueError("a correlation is measured on a uniform cylinder, but this has a profile")
    if reach is None:
        largest = max(material._radii)
        reach = min(8 * material.separation * largest, 1.5 * (cylinder.radius - largest))
    measured = drawer.measure_correlations(
        checks.seed(seed),
        checks.integer("samples", samples, 1),
        checks.positive("reach", reach),
        checks.integer("bins", bins, 2, 10**5),
    )
    tables = [TabulatedCorrelation(table.r, table.g) for table in measured]
    return (
        tables[0]
        if len(tables) == 1
        else dict(zip(pairs(len(material.species)), tables, strict=True))
    )


def delivered(cylinder: Cylinder, packing: PackingLike, seed: int) -> Cylinder:
    """The cylinder with the number densities that the packing really gives."""
    drawer = make_packing(cylinder, packing)
    if drawer.has_known_density or cylinder.mean_count == 0:
        return cylinder
    draws = int(np.clip(0.3 / drawer.cost, 200, 200_000))
    counts = drawer.measure_counts(seed, draws)
    densities = [n and n / area for n, area in zip(counts, cylinder._areas, strict=True)]
    return Cylinder(cylinder._material_with(densities), cylinder.radius, cylinder.profile)
