"""A cluster and its T-matrix, each of which calls on the other."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._base import checks, style
from meanwave._base.calls import public_call
from meanwave._base.checks import Complexes, Integers, Reals
from meanwave._base.display import Table
from meanwave._base.long_jobs import Workload
from meanwave._base.record import BLOCK, variable
from meanwave._base.result import by_frequency
from meanwave._base.style import Axes
from meanwave._base.workers import sweep
from meanwave._cluster.placed import Placed, core_cluster, placed_for, warn_if_hidden
from meanwave._cluster.solved import SolvedCluster
from meanwave._cluster.solvers import (
    DEFAULT_TOLERANCE,
    as_asked,
    core_options,
    is_given_as_default,
    warn_of_shortfalls,
)
from meanwave._particles.given import Full
from meanwave._particles.host import (
    Host,
    host_for,
    largest_wavenumber,
    workload_in,
)
from meanwave._particles.in_host import as_blocks
from meanwave._scattering.scatterer import Scatterer, mode_index
from meanwave._sources.incident import Incident
from meanwave._sources.lists import Sources, common_wave, core_sources, incident_fields, source_axes
from meanwave._sources.receivers import Places, Reading
from meanwave._sources.sources import Source, source_outside

# Omitted modes reach only the outermost particles, so on the rim they may be so many times the
# tolerated error.
OMITTED_PER_ERROR = 10


@dataclass(frozen=True, eq=False, init=False)
class Cluster(Placed):
    """Given particles at given places, for which the Foldy-Lax equations are solved exactly.

    Attributes:
        particles: One for all, or one each. A filled Cylinder stands for a particle with its
            effective T-matrix. They may touch but not overlap, nor may the circles that hold
            those that are not round.
        positions: The centres (x, y), of shape (J, 2).
        host: The Fluid or Solid between them.
    """

    def __repr__(self) -> str:
        return f"<Cluster of {len(self)} particles within radius {self.radius:.4g} in {self.host}>"

    @property
    def radius(self) -> float:
        """The radius of the smallest circle about the origin that holds every particle."""
        return self._radius

    @cached_property
    def _radius(self) -> float:
        return float(np.max(np.hypot(*self.positions.T) + self.radii, initial=0))

    @public_call
    def t_matrix(
        self,
        omega: ArrayLike,
        modes: int | None = None,
        order: int | None = None,
        *,
        solver: str = "auto",
        tolerance: float = DEFAULT_TOLERANCE,
        threads: int | None = None,
        progress: bool | str = False,
        wave: str = "P",
    ) -> ClusterTMatrix:
        """The full T-matrix about the origin.

        Args:
            omega: Angular frequencies, in radians per time, of any shape.
            modes: The highest mode about the origin. None takes every mode that scatters.
            order: The highest multipole of each particle. None chooses a converged one.
            solver: "dense", "hierarchical", or "auto" for the faster one.
            tolerance: It bounds the error over the largest value: that of the hierarchical solver,
                and that of a chosen order. Left out, it aims at 1e-9, and warns only above 1e-5.
            threads: How many to use. None is every core.
            progress: True, or a title, shows a progress bar over the frequencies.
            wave: In a solid host, "P" and "SV" both give the blocks between those two waves, and
                say which one plots and widths show. "SH" gives one wave, as in a fluid.

        Returns:
            A ClusterTMatrix, whose values have shape (*omega.shape, 2·modes + 1, 2·modes + 1).

        Example:
            >>> pair = mw.Cluster(mw.Hard(1.0), [(-2, 0), (2, 0)])
            >>> print(f"{pair.t_matrix(0.5)[0, 0]:.4f}")
            -0.0269-0.0445j
        """
        frequencies, options = (
            checks.frequencies(omega),
            core_options(order, solver, tolerance, threads),
        )
        solved = placed_for(self, wave)
        modes = checks.modes(modes, largest_wavenumber(solved.host, frequencies) * self.radius)
        (work := cluster_workload(solved, frequencies)).expect(work.solve_seconds(order, modes))
        solutions = sweep(
            lambda w: core_cluster(solved, w).t_matrix(options, modes=modes),
            frequencies,
            threads=1,
            progress=progress,
        )
        warn_of_shortfalls(solutions, frequencies, options)
        matrices = by_frequency(frequencies, [solution.values for solution in solutions])
        return ClusterTMatrix(
            cluster=self,
            wave=wave,
            omega=frequencies,
            values=as_blocks(matrices, solved.host),
            solver=solver,
            tolerance=float(tolerance),
            was_default_given=is_given_as_default(tolerance),
            is_order_chosen=order is None,
            order_by_frequency=by_frequency(
                frequencies, [solution.order for solution in solutions]
            ),
        )

    @public_call
    def field(
        self,
        source: Sources,
        omega: ArrayLike,
        points: Places,
        order: int | None = None,
        *,
        scattered: bool = False,
        solver: str = "auto",
        tolerance: float = DEFAULT_TOLERANCE,
        threads: int | None = None,
        progress: bool | str = False,
    ) -> Complexes:
        """The total field, inside the particles too. It is zero in hard and soft ones.

        Args:
            source: The incident wave, or a list of them, which share each solve. A point source
                may lie among the particles.
            omega: Angular frequencies, in radians per time, of any shape.
            points: Positions (x, y), of shape (..., 2), or Transducers that receive.
            order: The highest multipole of each particle. None chooses a converged one.
            scattered: Leave the incident field out.
            solver: "dense", "hierarchical", or "auto" for the faster one.
            tolerance: It bounds the error over the largest value: that of the hierarchical solver,
                and that of a chosen order. Left out, it aims at 1e-9, and warns only above 1e-5.
            threads: How many to use. None is every core.
            progress: True, or a title, shows a progress bar over the frequencies.

        Returns:
            Complex values, of shape (*omega.shape, *points.shape[:-1]). A list of sources adds its
            axis after those of omega. In a solid host it is the displacement, and for P and SV
            waves it has a last axis (x, y).

        Example:
            >>> pair = mw.Cluster(mw.Hard(1.0), [(-2, 0), (2, 0)])
            >>> print(f"{pair.field(mw.PlaneWave(), 0.5, (5, 0)):.4f}")
            -1.0113+0.3991j
        """
        solved, frequencies = placed_for(self, common_wave(source)), checks.frequencies(omega)
        options = core_options(order, solver, tolerance, threads)
        (work := cluster_workload(solved, frequencies)).expect(work.solve_seconds(order))
        return cluster_field(solved, source, frequencies, points, options, scattered, progress)

    @public_call
    def solve(
        self,
        omega: float,
        order: int | None = None,
        *,
        solver: str = "auto",
        tolerance: float = DEFAULT_TOLERANCE,
        threads: int | None = None,
        wave: str = "P",
    ) -> SolvedCluster:
        """Factors the equations at one frequency, and keeps the factors for later questions.

        Args:
            omega: One angular frequency, in radians per time.
            order: The highest multipole of each particle. None chooses one at which the field has
                converged on the particles' surfaces. For a search, give one and keep it.
            solver: "dense", "hierarchical", or "auto" for the faster one.
            tolerance: As in `field`.
            threads: How many to use. None is every core.
            wave: In a solid host, "P" and "SV" both solve for those two waves. "SH" has its own.

        Returns:
            A SolvedCluster, which gives fields, far fields, each particle's coefficients, the local
            density of states and gradients.

        Example:
            >>> solved = mw.Cluster(mw.Hard(1.0), [(-2, 0), (2, 0)]).solve(0.5)
            >>> print(solved.field([mw.PlaneWave(), mw.PlaneWave(1.0)], (5, 0)).round(4))
            [-1.0113+0.3991j  0.1823+0.9233j]
        """
        if (frequency := checks.frequencies(omega)).ndim:
            raise ValueError(f"omega must be one frequency, got shape {frequency.shape}")
        options = core_options(order, solver, tolerance, threads)
        work = cluster_workload(placed_for(self, wave), frequency)
        work.expect(work.solve_seconds(order))
        return SolvedCluster(self, float(frequency), wave, options)


def cluster_field(
    cluster: Cluster,
    source: Sources,
    omega: Reals,
    points: Places,
    options: _core.ClusterOptions,
    scattered: bool,
    progress: bool | str = False,
) -> Complexes:
    """Cluster.field without its forecast. `cluster` is what `placed_for` gives."""
    reading = Reading(points, cluster.host, omega)
    incident = 0 if scattered else incident_fields(source, omega, reading, cluster.host)
    warn_if_hidden(cluster, reading.points)

    def solve(frequency: float) -> _core.ClusterSolution:
        falling = core_sources(source, frequency, cluster.host)
        return core_cluster(cluster, frequency).field(
            options, falling, reading.points, not scattered
        )

    solutions = sweep(solve, omega, threads=1, progress=progress)
    warn_of_shortfalls(solutions, omega, options)
    values = [solution.values for solution in solutions]
    return reading.of(omega, values, source_axes(source)) + incident


def cluster_workload(cluster: Cluster, omega: Reals) -> Workload:
    return workload_in(cluster.host, cluster.radii, omega, cluster.radius, len(cluster))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ClusterTMatrix(Scatterer):
    """The T-matrix of one layout. `result[n, m]` takes the incident mode m to the scattered n.

    `result[n]` is `result[n, n]`.

    Attributes:
        values: Of shape (*omega.shape, scattered, incident). Both run -modes … modes. For P and SV
            waves, two axes come before those: the scattered and the incident potential.
        cluster: The one that was solved.
        order_by_frequency: The particles' highest multipole, in the shape of omega.
        solver, tolerance: As they were asked for. Fields and widths use them too.
        was_default_given: Whether the tolerance's default, 1e-9, was given by hand.
        is_order_chosen: Whether no order was given. Fields and widths then choose their own.
        wave: In a solid host, the one that was asked for.
        omega, label, versions: The angular frequencies, a title, and the software used.
    """

    cluster: Cluster
    values: Complexes = variable("omega", *BLOCK, "scattered_mode", "mode")
    order_by_frequency: Integers = variable("omega")
    solver: str = "auto"
    tolerance: float = _core.CLUSTER_TOLERANCE
    was_default_given: bool = False
    is_order_chosen: bool = False

    _stored_unless: ClassVar[dict[str, object]] = {
        "was_default_given": False,
        "is_order_chosen": False,
    }

    def __getitem__(self, orders: int | tuple[int, int]) -> Complexes:
        row, column = orders if isinstance(orders, tuple) else (orders, orders)
        return self.values[..., mode_index(row, self.modes), mode_index(column, self.modes)][()]

    @public_call
    def field(self, source: Sources, points: Places, *, scattered: bool = False) -> Complexes:
        """The cluster's total field, at this result's frequencies, and its order if one was given.

        Args:
            source: The incident wave, or a list of them, whose axis follows those of omega.
            points: Positions (x, y), of shape (..., 2), or Transducers that receive.
            scattered: Leave the incident field out.

        Returns:
            Complex values, of shape (*omega.shape, *points.shape[:-1]).
        """
        maps = (
            self.cluster.field(
                source, self.omega[index], points, scattered=scattered, **self._accuracy(index)
            )
            for index in np.ndindex(self.omega.shape)
        )
        return by_frequency(self.omega, maps)[()]

    def as_particle(self) -> Full:
        """The cluster as one particle with these values, linear between the frequencies."""
        return Full(self.cluster.radius, self._as_table("a cluster"))

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws |T|, or T₀₀ against frequency, on `ax` or a new figure. Returns the axes."""
        ax = style.axes(ax, self.label)
        if self.omega.size > 1:
            rising = np.argsort(self.omega, axis=None)
            omega, values = self.omega.ravel()[rising], self._unconverted(self[0]).ravel()[rising]
            ax.plot(omega, values.real, "k-", label="Re")
            ax.plot(omega, values.imag, "k--", label="Im")
            style.label_frequencies(ax, omega)
            ax.set_ylabel("$T_{00}$")
            style.add_legend(ax)
            return ax
        orders = np.arange(-self.modes, self.modes + 1)
        sizes = np.abs(self._unconverted(self.values)).reshape(len(orders), -1)
        style.add_colourbar(ax, ax.pcolormesh(orders, orders, sizes, cmap="Greys"), "$|T_{nm}|$")
        ax.set(xlabel="incident order $m$", ylabel="scattered order $n$", aspect="equal")
        ax.locator_params(integer=True)
        return ax

    def _table(self) -> Table:
        columns = self._mode_columns(np.diagonal(self.values, axis1=-2, axis2=-1))
        return Table(columns, ["This is the diagonal of the T-matrix."])

    def _summary(self) -> str:
        return f"{len(self.cluster)} particles, modes {self.modes}, order {self.order}"

    def _accuracy(self, index: tuple[int, ...]) -> dict[str, Any]:
        """The arguments for another solve. A chosen order holds only for this T-matrix."""
        return {
            "order": None if self.is_order_chosen else int(self.order_by_frequency[index]),
            "solver": self.solver,
            "tolerance": as_asked(self.tolerance, self.was_default_given),
        }

    @property
    def _host(self) -> Host:
        return host_for(self.cluster.host, self.wave)

    def _source(self, source: Source, index: tuple[int, ...]) -> Incident:
        return source_outside(
            source,
            float(self.omega[index]),
            self._host,
            self.cluster.radius,
            "the circle that holds the cluster",
        )

    def _matrix(self, index: tuple[int, ...]) -> Complexes:
        return np.asarray(self.values[index])

    def _far_fields(
        self, index: tuple[int, ...], sources: Sequence[Source], directions: Reals
    ) -> Complexes:
        """The modes of a close point source converge too slowly for any T-matrix."""
        falling = [self._source(source, index) for source in sources]
        with_points = (each for each in falling if np.isfinite(each.core.clearance()))
        if all(self._suffices(self.values[index], index, each) for each in with_points):
            return super()._far_fields(index, sources, directions)
        solved = self.cluster.solve(self.omega[index], wave=self.wave, **self._accuracy(index))
        return solved.far_field(list(sources), directions)

    def _scattering_modes(self, index: tuple[int, ...]) -> int:
        return checks.modes(
            None, largest_wavenumber(self._host, self.omega[index]) * self.cluster.radius
        )

    def _suffices(self, matrix: Complexes, index: tuple[int, ...], source: Incident) -> bool:
        """Whether a T-matrix has enough modes for this source's far field."""
        held, options = matrix.shape[-1] // 2, core_options(**self._accuracy(index), threads=1)
        if held < self._scattering_modes(index):
            return False
        share = source.omitted_share(self.cluster.radius, held)
        return share <= OMITTED_PER_ERROR * options.tolerated_error

    def _matrix_for(self, index: tuple[int, ...], source: Incident) -> Complexes:
        """The values that it holds, unless this source needs more modes. Those are then kept."""
        for matrix in self.values[index], self._widened.get(index):
            if matrix is not None and self._suffices(matrix, index, source):
                return np.asarray(matrix)
        modes = max(source.modes(self.cluster.radius), self._scattering_modes(index))
        how: dict[str, Any] = self._accuracy(index) | {"wave": self.wave}
        self._widened[index] = wider = self.cluster.t_matrix(self.omega[index], modes, **how).values
        return wider

    @cached_property
    def _widened(self) -> dict[tuple[int, ...], Complexes]:
        return {}

    def _coefficients(
        self, index: tuple[int, ...], source: Incident
    ) -> tuple[Complexes, Complexes]:
        matrix = self._matrix_for(index, source)
        incident = source.coefficients(matrix.shape[-1] // 2)
        blocks = matrix.reshape(len(incident), len(incident), *matrix.shape[-2:])
        return incident, (blocks @ incident[:, :, None]).sum(axis=1)[..., 0]
