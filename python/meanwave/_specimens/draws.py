"""One layout of a packing, and the pair correlation of many."""

from __future__ import annotations

from meanwave._base import checks
from meanwave._base.progress import progress_bar
from meanwave._cluster.cell import Cell
from meanwave._cluster.cluster import Cluster
from meanwave._cylinder.cylinder import Cylinder, local_material
from meanwave._materials.correlations import TabulatedCorrelation, pairs
from meanwave._materials.material import Material, radii_of
from meanwave._packings.cells import bulk_packing, cell_packing_name
from meanwave._packings.packings import UNNAMED, PackingLike, chosen_packing, make_packing
from meanwave._slab.slab import Slab
from meanwave._specimens.kinds import filled_of
from meanwave._specimens.specimen import Drawing


def draw_cluster(
    cylinder: Cylinder | Slab,
    seed: int | None = None,
    packing: PackingLike = UNNAMED,
    index: int = 0,
    *,
    width: float | None = None,
) -> Cluster:
    """One random configuration of a cylinder's particles, or of a slab's.

    Args:
        cylinder: The filled cylinder, or a Slab.
        seed: Fixes the random draws. None picks one.
        packing: How the particles are placed, as in `monte_carlo`.
        index: Which sample of plain Monte Carlo with this seed it is.
        width: For a slab alone: the plate that is drawn has |y| < width/2.

    Returns:
        A Cluster in the host. If the cylinder has a wall, put that around it with Enclosure.

    Example:
        >>> material = mw.Material(mw.Species(mw.Hard(1.0), volume_fraction=0.05))
        >>> cylinder = mw.Cylinder(material, radius=10.0)
        >>> layout = mw.draw_cluster(cylinder, seed=1, packing="confined")
        >>> print(layout.positions.shape)
        (5, 2)
    """
    specimen = filled_of(cylinder)
    drawing = specimen.drawing(specimen.chosen_packing(packing), width)
    return drawing.layout(checks.seed(seed), checks.integer("index", index, 0, 2**63 - 1))


def draw_cell(
    material: Material,
    count: int,
    seed: int | None = None,
    packing: str = "material",
    index: int = 0,
) -> Cell:
    """One random square cell of a material, which has its volume fraction exactly.

    Args:
        material: The particles and their host.
        count: How many particles it holds. Each species' share is rounded up or down at random.
        seed: Fixes the random draws. None picks one.
        packing: "equilibrium" is a hard-disc fluid, and "window" is sequential addition.
            "material" follows the material's correlation, or is "equilibrium" if it has none.
        index: Which of this seed's cells it is.

    Returns:
        A Cell in the host.

    Example:
        >>> material = mw.Material(mw.Species(mw.Hard(1.0), volume_fraction=0.6))
        >>> cell = mw.draw_cell(material, 50, seed=1)
        >>> print(len(cell), f"{cell.volume_fraction:.2f}")
        50 0.60
    """
    bulk = bulk_packing(material, cell_packing_name(material, packing))
    drawing = Drawing(bulk.in_cells(checks.integer("count", count, 1)), material)
    return drawing.cell(checks.seed(seed), checks.integer("index", index, 0, 2**63 - 1))


def measure_correlation(
    cylinder: Cylinder,
    packing: PackingLike = UNNAMED,
    samples: int = 2000,
    seed: int | None = None,
    *,
    reach: float | None = None,
    bins: int = 60,
    progress: bool | str = False,
) -> TabulatedCorrelation | dict[tuple[int, int], TabulatedCorrelation]:
    """The g(r) that a packing gives, ready for Material(correlation=...).

    Args:
        cylinder: A filled cylinder without a profile.
        packing: How the particles are placed, as in `monte_carlo`.
        samples: How many configurations to draw.
        seed: Fixes the random draws. None picks one.
        reach: The largest distance. None is four contact distances, or what fits.
        bins: How many rows the table has.
        progress: True, or a title, shows a progress bar.

    Returns:
        A TabulatedCorrelation or, for a mixture, a dict of them over pairs of species.

    Example:
        >>> material = mw.Material(mw.Species(mw.Hard(1.0), volume_fraction=0.05))
        >>> cylinder = mw.Cylinder(material, radius=10.0)
        >>> table = mw.measure_correlation(cylinder, "window", seed=1)
        >>> measured = mw.Material(material.species, correlation=table)
        >>> print(f"{measured.pair_correlation(2.5):.1f}")
        1.0
    """
    packing = chosen_packing(cylinder, packing)
    drawer, material = make_packing(cylinder, packing), local_material(cylinder)
    if cylinder.profile is not None:
        raise ValueError("a correlation is measured on a uniform cylinder, but this has a profile")
    if reach is None:
        largest = max(radii_of(material))
        reach = min(8 * material.separation * largest, 1.5 * (cylinder.radius - largest))
    seed, samples = checks.seed(seed), checks.integer("samples", samples, 1)
    reach, bins = checks.positive("reach", reach), checks.integer("bins", bins, 2, 10**5)
    with progress_bar(samples, progress) as advance:
        measured = drawer.measure_correlations(
            seed=seed, samples=samples, reach=reach, bins=bins, progress=advance
        )
    tables = [TabulatedCorrelation(table.r, table.g) for table in measured]
    return (
        tables[0]
        if len(tables) == 1
        else dict(zip(pairs(len(material.species)), tables, strict=True))
    )
