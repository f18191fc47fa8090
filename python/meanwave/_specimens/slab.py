"""A filled slab as a specimen."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from meanwave import _core
from meanwave._base import checks
from meanwave._base.checks import Complexes, Reals
from meanwave._base.notices import refusal
from meanwave._base.remedies import ClassName, Given, in_python, to_set
from meanwave._base.workers import ExecutorLike
from meanwave._cluster.cluster import Cluster
from meanwave._dispersion.models import MODELS, models_for
from meanwave._materials.material import radii_of, warn_if_unrealisable
from meanwave._packings.packings import PackingLike, slab_packing, strip_packing
from meanwave._particles.host import Host
from meanwave._quantities.comparison import SlabComparison
from meanwave._quantities.slab import sample_slab
from meanwave._slab.slab import (
    Slab,
    checked_angle,
    outside_of,
    slab_for,
    slab_material,
    use_sampled_slab,
)
from meanwave._slab.theory import (
    SlabTheory,
    checked_model,
    cost_model,
    filled_response,
)
from meanwave._slab.wave_curves import BandAccuracy
from meanwave._sources.lists import common_wave, listed
from meanwave._sources.sources import wave_of
from meanwave._specimens.layout import Layout
from meanwave._specimens.plates import slab_response
from meanwave._specimens.specimen import Centres, Drawing, FieldAt, FieldRequest, Filled


@dataclass(frozen=True)
class FilledSlab(Filled[Slab]):
    curve: _core.WaveCurve | None = None

    models, solve, sample, comparison = MODELS, slab_response, sample_slab, SlabComparison

    def incidence(self, omega: Reals, modes: int | None, angle: float) -> float:
        if modes is not None:
            raise refusal(
                f"a slab has no modes, got {modes}",
                to_set("give its angle as", "angle"),
                kind="slab-modes",
            )
        return checked_angle(angle)

    def _uniform_models(self, wave: str) -> Collection[str]:
        known = models_for(slab_for(self.given, wave).material.host, "slab")
        return [name for name in ("effective-wave", "boundary-layer") if name in known]

    def size(self) -> tuple[str, float, None]:
        return "L", self.given.thickness, None

    def outlines(self, points: Reals) -> tuple[list[Complexes], str]:
        x, y = points[..., 0], points[..., 1]
        face = 1j * np.array([y.min(), y.max()])
        return [face, min(self.given.thickness, 2 * abs(x).max()) + face], "--"

    def chosen_packing(self, packing: PackingLike) -> str:
        return slab_packing(self.given, packing)

    def drawing(self, packing: PackingLike, width: float | None) -> Drawing:
        if width is None:
            raise ValueError("a layout of a slab needs a width, for the plate |y| < width/2")
        material = slab_material(self.given, omega=1)
        width = checks.real("width", width, 4 * material.separation * max(radii_of(material)))
        return Drawing(strip_packing(self.given, material, str(packing), width), material)

    def centres(self, packing: PackingLike, seed: int) -> Centres:
        raise TypeError(
            "specimen must be a Cylinder or a Cluster; for a slab, take "
            "draw_cluster(slab, width=...)"
        )

    def outside(self) -> Host:
        return outside_of(self.given)

    def field_model(self, model: str | None, wave: str) -> str:
        name = checked_model(slab_for(self.given, wave), model)
        warn_if_unrealisable(slab_material(self.given, omega=1))
        return name

    def _theory(self, request: FieldRequest) -> SlabTheory:
        slab = slab_for(self.given, common_wave(request.source))
        how = str(request.model), request.order, request.tolerance
        return SlabTheory(slab, *how, curve=self.curve)

    def over_band(
        self,
        request: FieldRequest,
        accuracy: BandAccuracy,
        executor: ExecutorLike,
        progress: bool | str,
    ) -> FilledSlab:
        theory = self._theory(request).over_band(accuracy, executor, progress)
        return replace(self, curve=theory.curve)

    def field(self, request: FieldRequest, omega: float) -> Complexes:
        source, points, scattered, *_ = request
        return self._theory(request).field(source, np.array(omega), points, scattered)

    def layout_field(self, layout: Cluster) -> FieldAt:
        if self.given.surround is not None:
            raise refusal(
                "a pulse through sampled layouts takes no surround for a slab",
                "use the theory's mean",
                *[in_python("sample_slab for plane waves")] * bool(use_sampled_slab(self.given)),
                kind="pulse-in-surround",
            )
        return Layout(layout).field

    def require_fittable_field(self, points: Reals | None, exact: bool) -> None:
        if points is None:
            raise refusal(
                ["for a measured far field, what build gives must be a ", ClassName("Cylinder")],
                kind="specimen",
                error=TypeError,
            )
        if exact:
            raise refusal(
                [Given("exact", True), " cannot sample a slab's field"],
                "fit its transmission",
                kind="not-exact",
            )

    def field_error(self, solved: Any, read: Callable[..., Complexes], points: Any) -> Reals:
        """The error of the reflected wave before the slab, and of the transmitted one beyond."""
        is_before = points[:, 0] < 0
        errors = np.where(
            is_before,
            solved.reflection_error_estimate[:, None],
            solved.transmission_error_estimate[:, None],
        )
        # The estimates are shares of the incident wave, and a beam's reflection is about as large.
        incident = np.abs(read(solved, scattered=False) - read(solved, scattered=True))
        return np.asarray(errors * incident)

    def check_theory(self, request: FieldRequest, omega: Reals) -> None:
        for wave in sorted(set(map(wave_of, listed(request.source)))):
            theory = self._theory(request)._replace(slab=self.given, wave=wave)
            filled_response(theory, omega, np.array(0.0))

    def cost_model(self, model: str) -> str:
        return cost_model(self.given, model)
