"""A cluster as a specimen."""

from __future__ import annotations

import numpy as np

from meanwave._base.checks import Complexes, Reals
from meanwave._base.long_jobs import Workload
from meanwave._cluster.cluster import Cluster, cluster_field, cluster_workload
from meanwave._cluster.placed import curves_in, placed_for
from meanwave._cluster.solvers import core_options
from meanwave._packings.packings import PackingLike
from meanwave._particles.host import Host
from meanwave._sources.lists import common_wave
from meanwave._specimens.specimen import Centres, FieldRequest, Specimen


class Layout(Specimen[Cluster]):
    def outside(self) -> Host:
        return self.given.host

    def field_model(self, model: str | None, wave: str) -> None:
        if model is not None:
            raise ValueError(
                "model is for the theory's mean, but layouts are solved exactly; leave it out"
            )

    def field(self, request: FieldRequest, omega: float) -> Complexes:
        source, points, scattered, _, order, tolerance = request
        solved, options = (
            placed_for(self.given, common_wave(source)),
            core_options(order, "auto", tolerance, None),
        )
        return cluster_field(solved, source, np.array(omega), points, options, scattered)

    def workload(self, omega: Reals) -> Workload:
        return cluster_workload(self.given, omega)

    def outlines(self, points: Reals) -> tuple[list[Complexes], str]:
        return curves_in(self.given), "-"

    def centres(self, packing: PackingLike, seed: int) -> Centres:
        positions, contact = self.given.positions, 2 * min(self.given.radii, default=0)
        bounded = positions if len(positions) else np.zeros((1, 2))
        low, high = bounded.min(axis=0), bounded.max(axis=0)
        return Centres(
            lambda _: positions, len(positions), contact, (low + high) / 2, (high - low) / 2
        )
