"""A grating's response between all its open orders."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from meanwave._base import checks, style
from meanwave._base.calls import public_call
from meanwave._base.checks import Complexes, Integers, Reals
from meanwave._base.display import Column, Table
from meanwave._base.notices import refusal
from meanwave._base.record import variable
from meanwave._base.remedies import to_call
from meanwave._base.result import Result
from meanwave._base.style import Axes
from meanwave._cluster.placed import placed_for
from meanwave._cluster.solvers import DEFAULT_TOLERANCE, options_per_task, warn_of_shortfalls
from meanwave._grating.floquet import floquet_waves
from meanwave._grating.grating import Grating
from meanwave._particles.host import is_lossless, waves_of
from meanwave._slab.slab import checked_angle


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ScatteringMatrix(Result):
    """What a grating makes of each plane wave that can reach it from -x, at one frequency.

    The order m has the wavenumber k sin(angle) + 2πm/period along y, and is open if it travels.

    Attributes:
        orders: The numbers of the open orders, rising. For P and SV waves, those of P come first,
            and then those of SV.
        wave_types: The name of each order's wave.
        r, t: The reflected and the transmitted waves, as [outgoing, incident]. Each wave carries
            unit power, and has its phase from the origin.
        order: The particles' highest multipole.
        truncation_error: The estimated relative error, or None if the order was given.
        grating, angle, wave: What was solved.
        omega, label, versions: The angular frequency, a title, and the software used.
    """

    orders: Integers = variable("outgoing")
    wave_types: NDArray[np.str_] = variable("outgoing")
    r: Complexes = variable("outgoing", "incident")
    t: Complexes = variable("outgoing", "incident")
    grating: Grating
    angle: float
    wave: str
    order: int
    truncation_error: float | None

    _main = "t"
    _pure_numbers = ("r",)

    @property
    def transmission_eigenvalues(self) -> Reals:
        """Those of tᴴt, largest first. Each is the share that one mixture of waves gets through."""
        return np.asarray(np.linalg.svd(self.t, compute_uv=False) ** 2)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws the transmission eigenvalues, on `ax` or a new figure. Returns the axes."""
        ax = style.axes(ax, self.label)
        ax.plot(self.transmission_eigenvalues, "ko", ms=3.5)
        ax.set(xlabel="eigenchannel", ylabel="transmitted share of the power", ylim=(-0.03, 1.03))
        ax.locator_params("x", integer=True)
        return ax

    def _derived(self) -> dict[str, tuple[tuple[str, ...], Any]]:
        return {
            "incident_orders": (("incident",), self.orders),
            "transmission_eigenvalues": (("eigenchannel",), self.transmission_eigenvalues),
        }

    def _summary(self) -> str:
        return f"{len(self.orders)} open orders, angle {self.angle:g}, multipoles to {self.order}"

    def _table(self) -> Table:
        reflected, passed = (np.sum(np.abs(part) ** 2, axis=0) for part in (self.r, self.t))
        types = self.wave_types if len(set(self.wave_types)) > 1 else None
        columns = [Column("wave", types), Column("incident order", self.orders)]
        return Table([*columns, Column("power back", reflected), Column("power through", passed)])


@public_call
def scattering_matrix(
    grating: Grating,
    omega: float,
    angle: float = 0.0,
    order: int | None = None,
    *,
    tolerance: float = DEFAULT_TOLERANCE,
    threads: int | None = None,
    wave: str = "P",
) -> ScatteringMatrix:
    """A grating's reflection and transmission between all its open orders, from one solve.

    Args:
        grating: The Grating. Its particles may be lossy, but not its host.
        omega: One angular frequency, in radians per time.
        angle: The direction of the order 0, in radians from the x-axis.
        order: The highest multipole of each particle. None chooses a converged one.
        tolerance: It bounds a chosen order's error, over the largest scattered wave. Left out, it
            aims at 1e-9, and warns only above 1e-5.
        threads: How many to use. None is every core.
        wave: In a solid host, the wave whose direction `angle` is. "P" and "SV" both give the
            orders of those two waves, and "SH" gives its own.

    Returns:
        A ScatteringMatrix.

    Example:
        >>> fence = mw.Grating(mw.Hard(0.9), [(0, 0), (2.4, 1.5), (-1, 3.5)], period=6.0)
        >>> matrix = mw.scattering_matrix(fence, 1.7, angle=0.3)
        >>> print(matrix.orders, matrix.transmission_eigenvalues.round(3))
        [-2 -1  0  1] [0.924 0.781 0.312 0.   ]
    """
    solved = placed_for(checks.instance("grating", grating, Grating), wave)
    if (frequency := checks.frequencies(omega)).ndim:
        raise ValueError(
            "omega must be one frequency, since the open orders change with it, "
            f"got shape {frequency.shape}"
        )
    if not is_lossless(solved.host, frequency):
        raise refusal(
            "in a lossy host no order is open, and waves have no flux to be normalised by",
            to_call("take R and T from", "slab_response"),
            kind="matrix-in-loss",
        )
    options, angle = options_per_task(1, order, tolerance, threads), checked_angle(angle)
    waves = floquet_waves(solved, float(frequency), angle, wave, options, all_orders_incident=True)
    warn_of_shortfalls([waves.solution], frequency, options)
    r, t = waves.amplitudes * np.sqrt(waves.powers[:, None] / waves.powers)
    return ScatteringMatrix(
        omega=frequency,
        orders=waves.orders.astype(np.int64),
        wave_types=np.array(waves_of(solved.host))[waves.types],
        r=r,
        t=t,
        grating=grating,
        angle=angle,
        wave=wave,
        order=waves.solution.order,
        truncation_error=waves.solution.truncation_error if order is None else None,
    )
