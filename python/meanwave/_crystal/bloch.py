"""A crystal's complex wavenumbers at real frequencies."""

from __future__ import annotations

from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._base import checks
from meanwave._base.calls import public_call
from meanwave._base.checks import Complexes
from meanwave._base.result import by_frequency
from meanwave._base.workers import sweep
from meanwave._cluster.cell import Cell
from meanwave._cluster.placed import core_cluster, noise_of, placed_for
from meanwave._cluster.solvers import DEFAULT_TOLERANCE, options_per_task, warn_of_shortfalls


@public_call
def bloch_wavenumbers(
    cell: Cell,
    omega: ArrayLike,
    angle: float = 0.0,
    count: int = 1,
    order: int | None = None,
    *,
    tolerance: float = DEFAULT_TOLERANCE,
    threads: int | None = None,
    progress: bool | str = False,
    wave: str = "P",
) -> Complexes:
    """The complex wavenumbers κ of a crystal's Bloch waves, with any loss or dispersion.

    The Bloch vector is κ (cos angle, sin angle), and Im κ ≥ 0 is the decay per length. Re κ is
    folded into the zone. A wave that does not decay is given once, with κ > 0. One that decays has
    a negative Re κ if its phase runs against its energy, as in a second band.

    Args:
        cell: The Cell that repeats.
        omega: Angular frequencies, in radians per time, of any shape.
        angle: The direction, in radians from the x-axis.
        count: How many, least attenuated first.
        order: The highest multipole of each particle. None chooses a converged one.
        tolerance: The relative error that a chosen order may leave. Left out, it aims at 1e-9, and
            warns only above 1e-5.
        threads: How many to use. None is every core.
        progress: True, or a title, shows a progress bar.
        wave: In a solid host, "P" and "SV" both give those two waves together. "SH" gives its own.

    Returns:
        Complex values, of shape (*omega.shape, count).

    Example:
        >>> square = mw.Cell(mw.Hard(0.4), [(0, 0)], [(1, 0), (0, 1)])
        >>> print(f"{mw.bloch_wavenumbers(square, 3.0)[0]:.4f}")
        3.1416+1.2484j
    """
    solved = placed_for(checks.instance("cell", cell, Cell), wave)
    frequencies = checks.frequencies(omega)
    wanted = checks.real("angle", angle), checks.integer("count", count, 1, 1000), noise_of(solved)
    options = options_per_task(frequencies.size, order, tolerance, threads)
    solutions = sweep(
        lambda w: _core.bloch_waves(core_cluster(solved, w), options, *wanted),
        frequencies,
        progress=progress,
    )
    warn_of_shortfalls(solutions, frequencies, options)
    return by_frequency(frequencies, [solution.values for solution in solutions])
