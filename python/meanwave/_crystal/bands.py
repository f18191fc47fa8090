"""A lossless crystal's bands."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from meanwave import _core
from meanwave._base import checks, style
from meanwave._base.calls import public_call, thread_count
from meanwave._base.checks import Complexes, Integers, Reals
from meanwave._base.display import Column, Table
from meanwave._base.record import variable
from meanwave._base.result import Result
from meanwave._base.style import Axes
from meanwave._base.units import describe_frequencies, is_optical, nanometres, shown_in_hertz
from meanwave._base.workers import sweep
from meanwave._cluster.cell import Cell
from meanwave._cluster.placed import placed_for, warn_if_hidden
from meanwave._cluster.solvers import DEFAULT_TOLERANCE, options_per_task
from meanwave._crystal.counting import band_counter, checked_solutions
from meanwave._crystal.zone import checked_path
from meanwave._particles.host import wave_axes

# Bands that come within so many times their error, or this share, touch and leave no gap.
GAP_ERRORS, NARROWEST_GAP = 3, 1e-7
MOST_SHOWN_BANDS = 8


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Bands(Result):
    """The frequencies at which a crystal carries a wave, at each of some Bloch vectors.

    Attributes:
        omega: Of shape (wavevectors, count), rising. A double band is given twice.
        wavevectors: The Bloch vectors (q_x, q_y), of shape (wavevectors, 2).
        corners: The names of the path's corners, if it was given by them.
        first: The number of the first band here. The crystal's lowest is 0.
        order_by_wavevector: The particles' highest multipole.
        truncation_error: The estimated relative error at each wavevector, or None if the order
            was given.
        cell, wave: What was solved.
        label, versions: A title, and the software used.
    """

    omega: Reals = variable("wavevector", "band")
    wavevectors: Reals = variable("wavevector", "direction")
    order_by_wavevector: Integers = variable("wavevector")
    truncation_error: Reals | None = variable("wavevector")
    cell: Cell
    corners: tuple[str, ...]
    first: int
    wave: str

    _main = "omega"

    @property
    def order(self) -> int:
        """The highest order at which the particles were cut."""
        return int(np.max(self.order_by_wavevector))

    @property
    def gaps(self) -> Reals:
        """The lower and the upper frequency of each gap between these bands, of shape (gaps, 2).

        Only these wavevectors are looked at, so a gap is complete only if they go round the zone.
        On a path of named corners, two bands that could cross between its steps leave no gap.
        """
        rows = self._rows
        tops = np.append(0 if self.first == 0 else np.inf, rows.max(axis=0)[:-1])
        edges = np.column_stack([tops, rows.min(axis=0)])
        error = 0 if self.truncation_error is None else np.max(self.truncation_error)
        is_open = edges[:, 1] > edges[:, 0] * (1 + max(GAP_ERRORS * error, NARROWEST_GAP))
        is_open[0] &= not self._vectors.any(axis=1).all()  # the lowest band is lowest at Γ
        if len(self.corners) > 1:
            is_open[1:] &= ~self._may_cross(np.diff(edges[1:])[:, 0])
        return np.asarray(edges[is_open])

    def _may_cross(self, widths: Reals) -> NDArray[np.bool_]:
        """For each band and the next, whether they near each other as lines that cross would."""
        apart, bands = np.diff(self._rows), np.arange(len(widths))
        nearest, last = apart.argmin(axis=0), len(apart) - 1
        beside = np.maximum(*(apart[np.clip(nearest + i, 0, last), bands] for i in (-1, 1)))
        is_corner = nearest % (last // (len(self.corners) - 1)) == 0
        return np.asarray(~is_corner & (beside > 2 * np.maximum(apart[nearest, bands], widths)))

    @public_call
    def field(self, wavevector: int, band: int, points: ArrayLike) -> Complexes:
        """The field of the mode at `omega[wavevector, band]`, inside the particles too.

        Its mean square over the cell is about 1, unless it is confined to a small part. The two
        modes of a double band are independent. Near a surface its error is about the square root of
        the frequency's.

        Args:
            wavevector: Its index among `wavevectors`.
            band: Its index among these bands.
            points: Positions (x, y), of shape (..., 2), in any cell.

        Returns:
            Complex values, of shape points.shape[:-1]. In a solid host it is the displacement, and
            for P and SV waves it has a last axis (x, y).
        """
        rows, columns = self._rows.shape
        row = checks.integer("wavevector", wavevector, -rows, rows - 1)
        column = checks.integer("band", band, -columns, columns - 1) % columns
        places = checks.points("points", points)
        values = self._counter.field(
            self._vectors[row].tolist(),
            self.first + column,
            self._rows[row, column],
            np.ravel(self.order_by_wavevector)[row],
            places,
            thread_count(),
        )
        warn_if_hidden(self.cell, places)
        axes = wave_axes(placed_for(self.cell, self.wave).host)
        return values.reshape(places.shape[:-1] + axes)[()]

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws the bands along the path, with their gaps shaded, on `ax` or a new figure."""
        ax = style.axes(ax, self.label)
        steps = np.hypot(*np.diff(self._vectors, axis=0).T)
        along = np.append(0, np.cumsum(steps))
        ax.plot(along, self._rows, color="black", lw=1.2, marker="" if len(along) > 1 else "_")
        for low, high in self.gaps:
            ax.axhspan(low, high, color="0.85", lw=0)
        if self.corners:
            places = along[np.linspace(0, len(along) - 1, len(self.corners)).round().astype(int)]
            ax.set_xticks(places, [name.replace("G", "Γ") for name in self.corners])
            ax.grid(axis="x", color="0.7", lw=0.6)
        ax.set_xlabel("wavevector" if self.corners else "distance along the path of wavevectors")
        ax.margins(x=0)
        ax.set_ylim(bottom=0 if self.first == 0 else None)
        style.label_frequencies(ax, self.omega, "y")
        return ax

    @property
    def _rows(self) -> Reals:
        return self.omega.reshape(-1, self.omega.shape[-1])

    @property
    def _vectors(self) -> Reals:
        return self.wavevectors.reshape(-1, 2)

    @cached_property
    def _counter(self) -> _core.BandCounter:
        return band_counter(placed_for(self.cell, self.wave))

    def _derived(self) -> dict[str, tuple[tuple[str, ...], Any]]:
        parts = {f"q{axis}": self.wavevectors[..., i] for i, axis in enumerate("xy")}
        numbers = {"band": (("band",), self.first + np.arange(self.omega.shape[-1]))}
        return numbers | {name: (("wavevector",), part) for name, part in parts.items()}

    def _particulars(self) -> str:
        return describe_frequencies(self.omega).partition(", ")[2]

    def _summary(self) -> str:
        rows, columns = self._rows.shape
        return f"{columns} bands at {rows} wavevectors, order {self.order}"

    def _table(self) -> Table:
        # The lowest bands start from zero, so even light's are given as frequencies.
        _, title, values, _ = shown_in_hertz(self._rows)
        shown = np.asarray(values).T[:MOST_SHOWN_BANDS]
        columns = [Column(f"q{axis}", self._vectors[:, i]) for i, axis in enumerate("xy")]
        columns += [Column(f"band {self.first + i}", band) for i, band in enumerate(shown)]
        scale = np.max(np.asarray(values)) / (self.omega.max() or 1)
        gaps = ", ".join(f"{low:.5g} to {high:.5g}" for low, high in scale * self.gaps)
        notes = [f"Bands are given as {title}. Gaps: {gaps or 'none'}."]
        if is_optical(self.gaps):
            spans = (f"{short:.5g} to {long:.5g}" for long, short in nanometres(self.gaps))
            notes.append(f"As wavelengths in vacuum, the gaps are {', '.join(spans)} nm.")
        return Table(columns, notes)


@public_call
def bands(
    cell: Cell,
    wavevectors: ArrayLike | str | Sequence[str],
    count: int,
    order: int | None = None,
    *,
    first: int = 0,
    steps: int = 10,
    tolerance: float = DEFAULT_TOLERANCE,
    threads: int | None = None,
    progress: bool | str = False,
    wave: str = "P",
) -> Bands:
    """The bands of a lossless crystal. They are counted, so none is missed or invented.

    Args:
        cell: The Cell that repeats. With loss, use `bloch_wavenumbers`.
        wavevectors: Bloch vectors (q_x, q_y), in radians per length, of shape (..., 2). Or a path
            by its corners: "GXMG" for a square lattice, and "GMKG" for a hexagonal one. G is Γ.
            In any lattice but the hexagonal, X and Y are half of each shortest reciprocal vector,
            and M is their sum.
        count: How many bands.
        order: The highest multipole of each particle. None chooses a converged one.
        first: How many of the lowest bands to pass over. They then cost nothing.
        steps: The number of intervals between two named corners.
        tolerance: The relative error of each frequency. Left out, it aims at 1e-9, and warns only
            above 1e-5.
        threads: How many to use. None is every core.
        progress: True, or a title, shows a progress bar.
        wave: In a solid host, "P" and "SV" both give those two waves together. "SH" gives its own.

    Returns:
        A Bands, whose `omega` has shape (wavevectors, count).

    Example:
        >>> rods = mw.Penetrable(0.2, mw.Fluid(1, 12**-0.5))  # permittivity 12, TM
        >>> square = mw.Cell(rods, [(0, 0)], [(1, 0), (0, 1)])
        >>> print((mw.bands(square, "GXMG", 2).gaps / (2 * np.pi)).round(6))
        [[0.280662 0.417162]]
    """
    solved = placed_for(checks.instance("cell", cell, Cell), wave)
    path = checked_path(cell, "wavevectors", wavevectors, checks.integer("steps", steps, 1, 10**5))
    wanted = checks.integer("first", first, 0, 10**6), checks.integer("count", count, 1, 10**5)
    distinct, places = np.unique(path.wavevectors.reshape(-1, 2), axis=0, return_inverse=True)
    options, counter = (
        options_per_task(len(distinct), order, tolerance, threads),
        band_counter(solved),
    )
    found = sweep(
        lambda i: counter.bands(options, distinct[i].tolist(), *wanted),
        np.arange(len(distinct)),
        progress=progress,
    )
    highest = np.array([solution.values[-1].real for solution, _ in found])
    solutions = checked_solutions(found, highest, options)

    def on_path(values: list[Any]) -> Any:
        return np.array(values)[places.reshape(path.wavevectors.shape[:-1])]

    errors = on_path([solution.truncation_error for solution in solutions])
    return Bands(
        omega=on_path([solution.values.real for solution in solutions]),
        wavevectors=path.wavevectors,
        order_by_wavevector=on_path([solution.order for solution in solutions]),
        truncation_error=errors if order is None else None,
        cell=cell,
        corners=path.corners,
        first=wanted[0],
        wave=wave,
    )
