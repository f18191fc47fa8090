"""A cell as the core counts its bands, and the count itself."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._base import checks
from meanwave._base.calls import public_call
from meanwave._base.checks import Reals
from meanwave._base.frequency_table import FrequencyTable
from meanwave._base.notices import AccuracyWarning, gathered_doubts, refusal, tell, warn
from meanwave._base.remedies import to_call, to_set
from meanwave._base.value import Value
from meanwave._base.workers import sweep
from meanwave._cluster.cell import Cell
from meanwave._cluster.placed import layout_of, noise_of, placed_for
from meanwave._cluster.solvers import (
    DEFAULT_TOLERANCE,
    options_per_task,
    warn_of_shortfalls,
)
from meanwave._crystal.zone import checked_path
from meanwave._particles.host import Host, core_host, depends_on_frequency
from meanwave._particles.particles import Particle, core_particle, is_made_of_layers, media_of

# A search goes into every sharp resonance, which magnifies a shape's error but moves no band by it.
HARMLESS_ROUGHNESS = 1e-4


def holds_table(value: object) -> bool:
    """Whether any part of an input is a FrequencyTable that starts above omega = 0."""
    if isinstance(value, FrequencyTable):
        return bool(value.omega[0] > 0)
    if isinstance(value, Cell):
        return holds_table((value.host, *layout_of(value)[0]))
    parts = value.__getstate__().values() if isinstance(value, Value) else value
    return isinstance(value, Value | tuple) and any(map(holds_table, parts))  # type: ignore[call-overload]


def _given_at(kind: Particle, host: Host, omega: float) -> _core.Particle:
    with gathered_doubts() as doubts:
        particle = core_particle(kind, omega, host)
    tell(*(d for d in doubts if d.kind != "rough-shape" or (d.size or 0) > HARMLESS_ROUGHNESS))
    return particle


def band_counter(cell: Cell) -> _core.BandCounter:
    """`cell` is what `placed_for` gives. The core itself scales what does not depend on omega."""
    (kinds, configuration), host = layout_of(cell), cell.host
    if holds_table(cell):
        raise refusal(
            "bands and their modes are counted from omega = 0, which a FrequencyTable does not "
            "reach. A result that was loaded holds such tables in place of functions of omega",
            "give the material as a function of omega",
            to_call("find the waves at given frequencies with", "bloch_wavenumbers"),
            kind="uncountable-bands",
        )

    def at_any_frequency(kind: Particle) -> object:
        if not is_made_of_layers(kind):
            return partial(_given_at, kind, host)
        at = partial(core_particle, kind, host=host)
        return at if any(map(depends_on_frequency, media_of([kind]))) else at(1.0)

    medium = partial(core_host, host) if depends_on_frequency(host) else core_host(host, 1.0)
    return _core.BandCounter(
        configuration, medium, list(map(at_any_frequency, kinds)), noise_of(cell)
    )


def checked_solutions(
    found: Sequence[tuple[_core.ClusterSolution, int]], omega: Reals, options: _core.ClusterOptions
) -> list[_core.ClusterSolution]:
    """Returns the solutions. Warns if one misses the tolerance, or is cut below a resonance."""
    solutions = [solution for solution, _ in found]
    warn_of_shortfalls(solutions, omega, options)
    if lost := [resonant for solution, resonant in found if resonant > solution.order]:
        warn(
            f"a particle resonates at the order {max(lost)}, and the bands of that resonance are "
            "missing",
            AccuracyWarning,
            to_set("give at least", "order", max(lost)),
            kind="lost-bands",
            size=max(lost),
        )
    return solutions


@public_call
def count_bands(
    cell: Cell,
    omega: ArrayLike,
    wavevector: ArrayLike | str,
    order: int | None = None,
    *,
    tolerance: float = DEFAULT_TOLERANCE,
    threads: int | None = None,
    progress: bool | str = False,
    wave: str = "P",
) -> Any:
    """How many of a lossless crystal's bands lie below each frequency.

    Each count takes one factorisation, however many bands there are. Its rise from one frequency to
    the next, over their difference and the cell's area, is the density of states.

    Args:
        cell: The Cell that repeats.
        omega: Angular frequencies, in radians per time, of any shape.
        wavevector: The Bloch vector (q_x, q_y), an array of them, or a corner's name as in `bands`.
        order: The highest multipole of each particle. None chooses one.
        tolerance: A band that lies within about this share of a frequency may be miscounted. Left
            out, it aims at 1e-9, and warns only above 1e-5.
        threads: How many to use. None is every core.
        progress: True, or a title, shows a progress bar.
        wave: In a solid host, "P" and "SV" both count those two together. "SH" counts its own.

    Returns:
        Integers, of shape (*omega.shape, *wavevector.shape[:-1]).

    Example:
        >>> square = mw.Cell(mw.Hard(0.4), [(0, 0)], [(1, 0), (0, 1)])
        >>> print(mw.count_bands(square, [1.0, 3.0, 4.5], "X"))
        [0 1 2]
    """
    solved = placed_for(checks.instance("cell", cell, Cell), wave)
    frequencies = checks.frequencies(omega)
    vectors, names = checked_path(cell, "wavevector", wavevector)
    vectors = vectors[0] if len(names) == 1 else vectors
    shape = frequencies.shape + vectors.shape[:-1]
    each_omega = np.repeat(frequencies, vectors.size // 2)
    each_vector = np.tile(vectors.reshape(-1, 2), (frequencies.size, 1)).tolist()
    options, counter = (
        options_per_task(len(each_omega), order, tolerance, threads),
        band_counter(solved),
    )
    found = sweep(
        lambda i: counter.count(options, each_vector[i], each_omega[i]),
        np.arange(len(each_omega)),
        progress=progress,
    )
    counts = [solution.values.real for solution in checked_solutions(found, each_omega, options)]
    return np.array(counts, np.int64).reshape(shape)[()]
