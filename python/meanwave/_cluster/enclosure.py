"""A given layout within a wall, as one particle."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from meanwave import _core
from meanwave._base import checks
from meanwave._base.checks import Complexes
from meanwave._cluster.cluster import Cluster
from meanwave._cluster.placed import core_cluster, curves_in
from meanwave._cluster.solvers import (
    DEFAULT_TOLERANCE,
    as_asked,
    core_options,
    is_given_as_default,
    warn_of_shortfalls,
)
from meanwave._particles.fluid import Fluid
from meanwave._particles.host import Host, require_fluid
from meanwave._particles.jacket import Jacket, JacketLike, checked_jacket, core_surround
from meanwave._particles.oriented import Oriented
from meanwave._particles.particles import UNIT_CIRCLE, Unscalable, hides_inside, media_of


@dataclass(frozen=True, eq=False, init=False)
class Enclosure(Unscalable, Oriented):
    """A disc of a cluster's host, with the cluster inside it, as a particle in another fluid.

    Every echo between the particles and the wall is kept.

    Attributes:
        inner_radius: The disc's radius, which is given as `radius`. The disc must hold the cluster.
        cluster: The contents, about the disc's centre.
        jacket: Penetrable or Elastic layers around the disc, each with its outer radius.
        order, tolerance: How closely the contents are solved, as in `Cluster.t_matrix`.
        was_default_given: Whether the tolerance's default, 1e-9, was given by hand.
        radius: The radius of the disc with its jacket.
        angle: The angle by which the enclosure has been rotated.
    """

    inner_radius: float
    cluster: Cluster
    jacket: Jacket
    order: int | None
    tolerance: float
    was_default_given: bool = False

    _stored_unless: ClassVar[dict[str, object]] = {"was_default_given": False}

    def __init__(
        self,
        radius: float,
        cluster: Cluster,
        jacket: JacketLike = (),
        *,
        order: int | None = None,
        tolerance: float = DEFAULT_TOLERANCE,
    ) -> None:
        radius = checks.positive("radius", radius)
        if checks.instance("cluster", cluster, Cluster).radius > radius * (1 + 1e-12):
            raise ValueError(
                f"the cluster reaches {cluster.radius:g} from the origin, so it crosses the wall "
                f"at radius {radius:g}"
            )
        require_fluid(cluster.host, "an Enclosure")
        layers = checked_jacket(jacket, radius)
        self._set(
            radius=layers[-1].radius if layers else radius,
            angle=0.0,
            inner_radius=radius,
            cluster=cluster,
            jacket=layers,
            order=checks.order(order),
            tolerance=checks.tolerance(tolerance),
            was_default_given=is_given_as_default(tolerance),
        )

    def _body(self, omega: float, host: Fluid) -> _core.Body:
        tolerance = as_asked(self.tolerance, self.was_default_given)
        options = core_options(self.order, "auto", tolerance, threads=None)

        def solve() -> _core.Enclosure:
            return _core.Enclosure(
                core_cluster(self.cluster, omega),
                self.inner_radius,
                core_surround(host, self.jacket, omega),
                options,
            )

        body = self._once(solve, omega, host)
        warn_of_shortfalls([body], np.array(omega), options, owner="Enclosure")
        return body

    def _media(self) -> Iterable[Host]:
        return [self.cluster.host, *media_of([*self.jacket, *self.cluster.particles])]

    def _curves(self) -> list[Complexes]:
        radii = [self.inner_radius, *(layer.radius for layer in self.jacket)]
        contents = [np.exp(1j * self.angle) * curve for curve in curves_in(self.cluster)]
        return contents + [radius * UNIT_CIRCLE for radius in radii]

    def _hides_inside(self, is_averaged: bool) -> bool:
        return is_averaged or any(map(hides_inside, self.cluster.particles))
