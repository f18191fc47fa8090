"""A laminate as a specimen."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from meanwave._base.checks import Complexes, Reals
from meanwave._base.long_jobs import Workload
from meanwave._base.workers import ExecutorLike
from meanwave._laminate.laminate import Laminate, PlyCurves, distinct_plies
from meanwave._laminate.response import LaminateTheory, laminate_model
from meanwave._materials.material import Material, workload_of
from meanwave._packings.packings import PackingLike
from meanwave._particles.host import Host
from meanwave._slab.wave_curves import BandAccuracy
from meanwave._sources.lists import listed
from meanwave._specimens.specimen import Centres, FieldRequest, Specimen


@dataclass(frozen=True)
class Stack(Specimen[Laminate]):
    curves: tuple[PlyCurves, ...] = ()

    def outside(self) -> Host:
        return self.given.surround

    def field_model(self, model: str | None, wave: str) -> str:
        return laminate_model(self.given, model, wave)

    def _theory(self, request: FieldRequest) -> LaminateTheory:
        how = str(request.model), request.order, request.tolerance
        return LaminateTheory(self.given, *how, curves=self.curves)

    def over_band(
        self,
        request: FieldRequest,
        accuracy: BandAccuracy,
        executor: ExecutorLike,
        progress: bool | str,
    ) -> Stack:
        theory = self._theory(request).over_band(accuracy, executor, progress)
        return replace(self, curves=theory.curves)

    def field(self, request: FieldRequest, omega: float) -> Complexes:
        source, points, scattered, *_ = request
        return self._theory(request).field(source, np.array(omega), points, scattered)

    def check_theory(self, request: FieldRequest, omega: Reals) -> None:
        """At the angle of each source's axis, if it has one."""
        angles = [getattr(source, "angle", 0) for source in listed(request.source)]
        self._theory(request).checked_errors(omega, np.unique(np.arcsin(np.sin(angles).round(12))))

    def cost_model(self, model: str) -> str:
        return "effective-wave"

    def workload(self, omega: Reals) -> Workload:
        plies = distinct_plies(self.given)
        loads = [workload_of(p.medium, omega) for p in plies if isinstance(p.medium, Material)]
        return max(loads, key=lambda load: load.ka, default=Workload(np.ones(1), 0))

    def outlines(self, points: Reals) -> tuple[list[Complexes], str]:
        face = 1j * np.array([points[..., 1].min(), points[..., 1].max()])
        return [face, self.given.thickness + face], "--"

    def centres(self, packing: PackingLike, seed: int) -> Centres:
        raise TypeError("specimen must be a Cylinder or a Cluster, got a Laminate")
