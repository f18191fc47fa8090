"""A cluster's factored system, kept for many questions."""

from __future__ import annotations

from typing import NoReturn

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._base import checks
from meanwave._base.calls import public_call, thread_count
from meanwave._base.checks import Complexes, Reals
from meanwave._base.notices import AccuracyWarning, ValidityWarning, warn
from meanwave._cluster.gradient import Gradient
from meanwave._cluster.placed import Placed, core_cluster, noise_of, placed_for, warn_if_hidden
from meanwave._cluster.solvers import warn_of_compression
from meanwave._particles.host import core_host, wave_axes
from meanwave._sources.lists import Sources, common_wave, core_sources, incident_fields, source_axes
from meanwave._sources.receivers import Places, Reading


class SolvedCluster:
    """A cluster at one frequency, whose factors answer any number of sources. Threads may share it.

    Each call takes a source or a list of them, and a list adds a first axis to the result. If the
    order was chosen, a call warns where its sources or points are too near the particles for it.

    Attributes:
        cluster, omega, wave: What was solved.
        order: The particles' highest multipole.
        nbytes: About how much memory the factors hold. They are freed with this object.
    """

    def __init__(
        self, cluster: Placed, omega: float, wave: str, options: _core.ClusterOptions
    ) -> None:
        self._solved, self._options = placed_for(cluster, wave), options
        self._core = _core.SolvedCluster(core_cluster(self._solved, omega), options)
        self._omega, self._host = np.array(omega), self._solved.host
        self.cluster, self.omega, self.wave = cluster, omega, wave
        self.order: int = self._core.summary.order
        self.nbytes = int(self._core.bytes)
        warn_of_compression([self._core.summary], self._omega, options)

    def __repr__(self) -> str:
        return (
            f"<SolvedCluster of {len(self.cluster)} particles at omega = {self.omega:g}, "
            f"order {self.order}, holding {self.nbytes / 1e6:.3g} MB>"
        )

    def __reduce__(self) -> NoReturn:
        raise TypeError("a SolvedCluster cannot be pickled; send the Cluster, and solve it there")

    @public_call
    def field(
        self,
        source: Sources,
        points: Places,
        *,
        scattered: bool = False,
        threads: int | None = None,
    ) -> Complexes:
        """The total field, as `Cluster.field` gives it.

        Args:
            source: The incident wave, or a list. A point source may lie among the particles.
            points: Positions (x, y), of shape (..., 2), or Transducers that receive.
            scattered: Leave the incident field out.
            threads: How many to use. None is every core.

        Returns:
            Complex values, of shape points.shape[:-1]. For P and SV waves, a last axis is (x, y).
        """
        reading, sources = Reading(points, self._host, self._omega), self._sources(source)
        incident = 0 if scattered else incident_fields(source, self._omega, reading, self._host)
        warn_if_hidden(self._solved, reading.points)
        values = self._judged(self._core.fields(sources, reading.points, thread_count(threads)))
        return reading.of(self._omega, values, source_axes(source)) + incident

    @public_call
    def far_field(
        self, source: Sources, angles: ArrayLike, *, threads: int | None = None
    ) -> Complexes:
        """f(θ), where the scattered field tends to √(2/πkr) exp(ikr - iπ/4) f(θ).

        Args:
            source: The incident wave, or a list.
            angles: Directions, in radians from the x-axis, of any shape.
            threads: How many to use. None is every core.

        Returns:
            Complex values, of shape angles.shape. For P and SV waves, a last axis holds the radial
            displacement of the P wave and the tangential one of the SV wave.
        """
        directions = checks.reals("angles", angles)
        found = self._core.far_fields(self._sources(source), directions, thread_count(threads))
        factors = core_host(self._host, self.omega).field_per_potential()
        values = self._judged(found).reshape(-1, len(factors)) * factors
        shape = source_axes(source) + directions.shape + wave_axes(self._host)
        return values.reshape(shape)[()]

    @public_call
    def coefficients(self, source: Sources, *, threads: int | None = None) -> Complexes:
        """The fₙ of each particle's own wave Σ fₙ Hₙ(kr) exp(inθ), about its centre.

        Higher orders are left out. Those matter beside a close neighbour or a source, and within
        the circle that holds a shape, where `field` has them.

        Args:
            source: The incident wave, or a list.
            threads: How many to use. None is every core.

        Returns:
            Complex values, of shape (J, 2·order + 1), for n = -order … order. For P and SV waves,
            an axis over the two potentials comes before the last.
        """
        found = self._core.coefficients(self._sources(source), thread_count(threads))
        shape = (len(self.cluster), *wave_axes(self._host), 2 * self.order + 1)
        return self._judged(found).reshape(source_axes(source) + shape)

    @public_call
    def density_of_states(self, points: ArrayLike, *, threads: int | None = None) -> Reals:
        """The local density of states, which is 1 in the empty host.

        It is the power that a point source gives off there, over that in the empty host. For P and
        SV waves the source is a force, averaged over its directions. It is 0 in a hard or a soft
        particle. Inside any other it is known only if nothing absorbs.

        Args:
            points: Positions (x, y), of shape (..., 2).
            threads: How many to use. None is every core.

        Returns:
            Real values, of shape points.shape[:-1].
        """
        places = checks.points("points", points)
        warn_if_hidden(self._solved, places)
        found, unknown = self._core.local_density(
            places, noise_of(self._solved), thread_count(threads)
        )
        if unknown:
            warn(
                "where the cluster absorbs, the density of states is known only in the host; it "
                f"is set to 0 at the {unknown} points in or on a particle, or a shape's circle",
                ValidityWarning,
                kind="density-in-particle",
                size=unknown,
            )
        return np.array(self._judged(found).real).reshape(places.shape[:-1])[()]

    @public_call
    def gradient(
        self, source: Sources, points: Places, weights: ArrayLike, *, threads: int | None = None
    ) -> Gradient:
        """The derivatives of Re Σ conj(weights)·field with respect to every position and radius.

        For the sum of |field|², the weights are twice the field. The source and the points stay
        where they are. With a given order these are the derivatives of what `field` returns. With a
        chosen one, they hold that order fixed and are those of the converged field.

        Args:
            source: The incident wave, or a list. Each of a list gets its own gradient.
            points: Positions (x, y), of shape (..., 2), or Transducers that receive. Those with a
                weight must lie in the host, outside the circle that holds any shape, or in a round
                hard or soft particle.
            weights: Complex values that broadcast to the shape of `field(source, points)`.
            threads: How many to use. None is every core.

        Returns:
            A Gradient, with `positions` of shape (J, 2) and `radii` of shape (J,).
        """
        reading, axes = Reading(points, self._host, self._omega), source_axes(source)
        given = checks.complexes("weights", weights)
        try:
            whole = np.broadcast_to(given, axes + reading.shape)
        except ValueError:
            raise ValueError(
                f"weights must have the field's shape, {axes + reading.shape}, got {given.shape}"
            ) from None
        sources = self._sources(source)
        at_points = reading.spread(whole.reshape(len(sources), *reading.shape))
        found = self._core.gradient(sources, reading.points, at_points, thread_count(threads))
        columns = self._judged(found).real.reshape(*axes, 3, len(self.cluster))
        return Gradient(
            omega=self._omega,
            positions=columns[..., :2, :].swapaxes(-1, -2),
            radii=columns[..., 2, :],
            cluster=self.cluster,
            order=self.order,
        )

    def _sources(self, source: Sources) -> list[_core.Incident]:
        if common_wave(source) == "SH" and wave_axes(self._host):
            raise ValueError('this is solved for P and SV waves; use solve(..., wave="SH")')
        return core_sources(source, self.omega, self._host)

    def _judged(self, found: _core.ClusterSolution) -> Complexes:
        if (error := found.truncation_error) > self._options.tolerated_error:
            warn(
                f"at order {self.order} this answer may be off by about {error:.1g}, because "
                "the cluster is large, or a particle is very close to another, a source or a point",
                AccuracyWarning,
                "solve again with a tolerance that you give, or with a higher order",
                kind="truncation",
                size=error,
                omega=self.omega,
            )
        return found.values
