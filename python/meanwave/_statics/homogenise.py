"""The exact long-wave properties of a cell, a layout or a material."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._base import checks
from meanwave._base.calls import public_call
from meanwave._base.checks import Complexes, Reals
from meanwave._base.notices import AccuracyWarning, ValidityWarning, refusal, warn
from meanwave._base.remedies import to_raise, to_set
from meanwave._base.result import columns_by_frequency
from meanwave._base.workers import ExecutorLike, sweep
from meanwave._cluster.cell import Cell
from meanwave._cluster.cluster import Cluster
from meanwave._cluster.placed import layout_of
from meanwave._cluster.solvers import DEFAULT_TOLERANCE, core_options
from meanwave._materials.material import Material, covered_fraction
from meanwave._packings.cells import cell_packing_name
from meanwave._packings.packings import SLAB_PACKINGS
from meanwave._particles.solid import Solid
from meanwave._sampling.checkpoint import Location
from meanwave._sampling.goal import Goal, checked_goal, goal_fields
from meanwave._sampling.sampler import How, sample
from meanwave._statics.fluid_result import HomogenisedFluid
from meanwave._statics.phases import core_composite
from meanwave._statics.result import (
    is_dispersive,
    particles_of,
    real_if_lossless,
    relative_to_diagonal,
)
from meanwave._statics.sampled import MeanModuli, goal_for_cells
from meanwave._statics.solid_result import HomogenisedSolid

# Hard discs start to freeze here, and then stay ordered over more than any cell.
DENSEST_FLUID = 0.7
UNEVEN_LAYOUT = 0.05
FEWEST_CELLS = 4


def _warn_if_unstable(stiffness: Complexes) -> None:
    if np.linalg.eigvalsh(stiffness.real).min() < 0:
        warn(
            "the stiffness is not positive, so the order is far too low for particles this close",
            AccuracyWarning,
            to_raise("raise", "order", ", or leave it out"),
            kind="unstable-stiffness",
        )


def _solved(
    specimen: Cell | Cluster, omega: Reals, options: _core.ClusterOptions, progress: bool | str
) -> dict[str, Any]:
    kinds, configuration = layout_of(specimen)

    def solve(frequency: float) -> dict[str, Any]:
        return core_composite(specimen.host, kinds, frequency).homogenise(configuration, options)

    found = columns_by_frequency(omega, sweep(solve, omega, threads=1, progress=progress))
    tolerated = _core.tolerated_static_error(options, is_cell=isinstance(specimen, Cell))
    found["converged"] = found["truncation_error"] <= tolerated
    if not found["converged"].all():
        error = found["truncation_error"].max()
        warn(
            f"at order {found['order_by_frequency'].max()} the truncation error is still about "
            f"{error:.1g}, because particles nearly touch, or are many",
            AccuracyWarning,
            *[to_raise("loosen", "tolerance")] * options.is_tolerance_given,
            "leave a wider gap between the closest particles",
            kind="truncation",
            size=error,
        )
    if (error := relative_to_diagonal(found["errors"], found["tensor"]).max()) > UNEVEN_LAYOUT:
        warn(
            f"the layout's moduli are unsure by {error:.0%}, because they vary much from place to "
            "place. The result is a mean over its convex outline, with any empty parts",
            ValidityWarning,
            "give a larger or a more even piece",
            kind="uneven-layout",
            size=error,
        )
    return found


def _sampled(quantity: MeanModuli, goal: Goal, how: How) -> tuple[dict[str, Any], dict[str, Any]]:
    """The arrays by frequency, and the other fields."""
    omega = quantity.omega
    if (covered := covered_fraction(quantity.material)) > DENSEST_FLUID * (1 + 1e-9):
        warn(
            f"above a fraction of {DENSEST_FLUID} discs of one size freeze, and the errors leave "
            f"out how that depends on the cells; this material covers {covered:.3g}",
            ValidityWarning,
            kind="frozen-packing",
            size=covered,
        )
    quantity, runs = sample(quantity, goal_for_cells(goal), how)
    found = columns_by_frequency(omega, list(map(quantity.columns, omega.ravel().tolist(), runs)))
    aims = goal_fields(omega, runs, goal)
    found |= {name: aims[name] for name in ("samples", "converged", "order_by_frequency")}
    errors = relative_to_diagonal(found["errors"], found["tensor"]).max(axis=(-2, -1))
    if not goal.samples and (is_short := found["converged"] & (errors > 1.01 * goal.rtol)).any():
        found["converged"] = found["converged"] & ~is_short
        warn(
            f"the cells' size and the order leave an error of {errors.max():.2g}, above rtol",
            AccuracyWarning,
            to_raise("raise", "count", f" above {found['cell_particles'].max():.0f}"),
            kind="small-cells",
            size=errors.max(),
        )
    return found, {"seeds": (quantity.seed,), "packing": quantity.packing, "rtol": aims["rtol"]}


def _result(
    specimen: Cell | Cluster | Material, found: dict[str, Any], **fields: Any
) -> HomogenisedSolid | HomogenisedFluid:
    fields["volume_fraction"] = float(found["volume_fraction"].flat[0])
    for name in "order_by_frequency", "converged", "samples", "cell_particles", "bias_error":
        fields[name] = found.get(name)
    is_chosen = fields["requested_order"] is None
    fields["truncation_error"] = found["truncation_error"] if is_chosen else None
    if not (is_chosen or isinstance(specimen, Material)):
        fields["converged"] = None
    tensor, errors = real_if_lossless(found["tensor"]), found["errors"]
    if not isinstance(specimen.host, Solid):
        modulus = real_if_lossless(found["bulk_modulus"])
        return HomogenisedFluid(
            specimen=specimen, density=tensor, density_stderr=errors, bulk_modulus=modulus, **fields
        )
    _warn_if_unstable(found["tensor"])
    stresses = None
    if not isinstance(specimen, Material):
        shape = *fields["omega"].shape, len(specimen), 6, 6
        stresses = real_if_lossless(found["stresses"].reshape(shape))
    return HomogenisedSolid(
        specimen=specimen,
        stiffness=tensor,
        stiffness_stderr=errors,
        density=real_if_lossless(found["density"]),
        axial_density=real_if_lossless(found["axial_density"]),
        stress_concentration=stresses,
        **fields,
    )


@public_call
def homogenise(
    specimen: Cell | Cluster | Material,
    omega: ArrayLike | None = None,
    *,
    order: int | None = None,
    tolerance: float = DEFAULT_TOLERANCE,
    solver: str = "auto",
    rtol: float | None = None,
    samples: int | None = None,
    seed: int | None = None,
    packing: str = "material",
    count: int | None = None,
    threads: int | None = None,
    executor: ExecutorLike = None,
    checkpoint: Location = None,
    progress: bool | str = False,
) -> Any:
    """The exact properties that long waves see: a stiffness, or a fluid's density tensor.

    `tolerance` and `solver` are for a Cell or a Cluster. The arguments from `rtol` to `count`,
    `executor` and `checkpoint` are for a Material.

    Args:
        specimen: A Cell, a Cluster such as a scan, or a Material, whose random cells are sampled.
            The particles must be round.
        omega: Angular frequencies, of any shape. They only evaluate the properties that depend on
            them, and are then required.
        order: The highest multipole, from 2 up. Pairs that nearly touch get more, and so may
            large particles. None chooses a converged one.
        tolerance: The aim for the error of each entry Cᵢⱼ, over √(Cᵢᵢ Cⱼⱼ). Left out, it aims at
            1e-9 while that is quick, and warns above 1e-5, or for a Cluster above 1e-3.
        solver: "dense", "hierarchical", or "auto" for the faster one.
        rtol: Sample until each modulus has this relative standard error. None is 0.01.
        samples: Solve so many cells. With `rtol`, it is the most.
        seed: One seed gives one result, whatever `threads` and `executor` are. None picks one.
        packing: How the particles are placed, as in `draw_cell`.
        count: The particles in each cell. None chooses enough to make the bias small.
        threads: How many to use. None is every core.
        executor: A concurrent.futures.Executor or a Dask Client, to use in place of threads.
        checkpoint: A file from which the same call resumes, or goes on to a smaller error.
        progress: True, or a title, shows a progress bar.

    Returns:
        A HomogenisedSolid in a solid host, and a HomogenisedFluid in a fluid.

    Example:
        >>> carbon = mw.TransverselyIsotropic(1790, 225e9, 15e9, 15e9, 0.2, 7e9)
        >>> epoxy = mw.Solid.from_moduli(1270, 4.2e9, 0.34)
        >>> ply = mw.homogenise(mw.Cell.hexagonal(mw.Elastic(3.5e-6, carbon), 0.63, epoxy))
        >>> print(f"{ply.E1 / 1e9:.1f} GPa", ply.phase_speeds((1, 0, 0)).round())
        143.3 GPa [2525. 1744. 1495.]
    """
    varies = is_dispersive(specimen)
    if varies and omega is None:
        raise refusal("a medium depends on frequency", to_set("give", "omega"), kind="no-frequency")
    frequencies = np.zeros(()) if omega is None else checks.frequencies(omega)
    solved_at = frequencies if varies else np.ones(())
    if order is not None:
        order = checks.integer("order", order, _core.LEAST_STATIC_ORDER, _core.LARGEST_ORDER)
    options = core_options(order, solver, tolerance, threads)
    if samples is not None:
        checks.integer("samples", samples, FEWEST_CELLS, 10**15)
    goal = checked_goal(order, samples, rtol, 0)
    count = None if count is None else checks.integer("count", count, 1)
    checks.choice("packing", packing, SLAB_PACKINGS)
    fields: dict[str, Any] = {"seeds": (), "packing": "", "rtol": None}
    if not isinstance(specimen, Material):
        found = _solved(specimen, solved_at, options, progress)
    elif not specimen.volume_fraction:
        found = _solved(Cell([], [], np.eye(2), specimen.host), solved_at, options, progress)
        found["samples"] = found["cell_particles"] = np.zeros(solved_at.shape, int)
    else:
        core_composite(specimen.host, particles_of(specimen), solved_at.flat[0])  # for its checks
        quantity = MeanModuli(
            omega=solved_at,
            material=specimen,
            packing=cell_packing_name(specimen, packing),
            count=count,
        )
        how = How(seed, threads, executor, checkpoint, progress)
        found, fields = _sampled(quantity, goal, how)
    if not varies:
        found = {
            name: np.broadcast_to(values, frequencies.shape + values.shape).copy()
            for name, values in found.items()
        }
    return _result(specimen, found, omega=frequencies, requested_order=order, **fields)
