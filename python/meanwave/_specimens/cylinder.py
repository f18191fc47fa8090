"""A filled cylinder as a specimen."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Collection
from functools import cache
from typing import Any

import numpy as np

from meanwave._base.checks import Complexes, Reals
from meanwave._base.notices import Doubt, gathered_doubts, refusal, tell
from meanwave._base.remedies import Given
from meanwave._cluster.cluster import Cluster
from meanwave._cluster.enclosure import Enclosure
from meanwave._cylinder.cylinder import (
    Cylinder,
    centre_areas,
    checked_modes,
    circles_of,
    cylinder_for,
    has_wall,
    lies_inside,
    local_material,
    outer_host,
    with_densities,
)
from meanwave._cylinder.models import usual_model
from meanwave._cylinder.theory import (
    SINGLE_WAVE,
    checked_model,
    effective_t_matrix,
    effective_wave_error,
)
from meanwave._dispersion.models import MODELS, models_for
from meanwave._materials.material import radii_of
from meanwave._packings.packings import PackingLike, chosen_packing, fingerprint, make_packing
from meanwave._particles.host import Host, host_for
from meanwave._particles.particles import UNIT_CIRCLE
from meanwave._quantities.comparison import Comparison
from meanwave._quantities.monte_carlo import monte_carlo
from meanwave._sources.lists import common_wave
from meanwave._specimens.layout import Layout
from meanwave._specimens.specimen import Centres, Drawing, FieldAt, FieldRequest, Filled

# "auto" costs far more than the other models, and its error estimate needs no fine discretisation.
ESTIMATE_TOLERANCE = 5e-3
# A packing's densities are measured from draws that take about this long, by its modelled cost.
COUNTING_SECONDS = 0.3


def _without_enclosure(doubt: Doubt) -> Doubt:
    """The user made no Enclosure, and gave its order and tolerance to the call."""
    remedies = (r._replace(owner="") if r.owner == "Enclosure" else r for r in doubt.remedies)
    return dataclasses.replace(doubt, remedies=tuple(remedies))


class FilledCylinder(Filled[Cylinder]):
    models, solve, sample, comparison = MODELS, effective_t_matrix, monte_carlo, Comparison

    def incidence(self, omega: Reals, modes: int | None, angle: float) -> int:
        if angle:
            raise ValueError("angle is for a slab; a cylinder's mean T-matrix holds every angle")
        return checked_modes(self.given, modes, omega)

    def _uniform_models(self, wave: str) -> Collection[str]:
        return [
            m for m in SINGLE_WAVE if m in models_for(host_for(self.outside(), wave), "cylinder")
        ]

    def size(self) -> tuple[str, float, float]:
        return "R", self.given.radius, self.given.mean_count

    def outlines(self, points: Reals) -> tuple[list[Complexes], str]:
        return [radius * UNIT_CIRCLE for radius in circles_of(self.given)], "--"

    def chosen_packing(self, packing: PackingLike) -> PackingLike:
        return chosen_packing(self.given, packing)

    def packing_draws(self, packing: PackingLike) -> str:
        return fingerprint(self.given, packing)

    def drawing(self, packing: PackingLike, width: float | None) -> Drawing:
        if width is not None:
            raise ValueError("width is for a slab, but this is a cylinder")
        return Drawing(make_packing(self.given, packing), local_material(self.given))

    def as_delivered(self, packing: PackingLike) -> FilledCylinder:
        cylinder, drawer = self.given, make_packing(self.given, packing)
        if drawer.has_known_density or cylinder.mean_count == 0:
            return self
        draws = int(np.clip(COUNTING_SECONDS / drawer.cost, 200, 200_000))
        counts = drawer.measure_counts(seed=0, samples=draws)
        densities = [n and n / area for n, area in zip(counts, centre_areas(cylinder), strict=True)]
        material = with_densities(cylinder.material, densities)
        return FilledCylinder(dataclasses.replace(cylinder, material=material))

    def centres(self, packing: PackingLike, seed: int) -> Centres:
        if self.given.profile is not None:
            raise ValueError("structure is measured on a uniform cylinder, but this has a profile")
        drawer, material = self.drawing(self.chosen_packing(packing), None)
        radii = radii_of(material)
        return Centres(
            positions=lambda index: drawer.draw(seed, index).positions,
            particles=self.given.mean_count,
            contact=2 * material.separation * min(radii),
            middle=np.zeros(2),
            semi_axes=np.full(2, self.given.radius - max(radii)),
            material=material,
        )

    def outside(self) -> Host:
        return outer_host(self.given)

    def field_model(self, model: str | None, wave: str) -> str:
        return checked_model(
            cylinder_for(self.given, wave), model or usual_model(self.given.profile)
        )

    def field(self, request: FieldRequest, omega: float) -> Complexes:
        source, points, scattered, model, order, tolerance = request
        theory = effective_t_matrix(
            self.given, omega, 0, str(model), order, tolerance=tolerance, wave=common_wave(source)
        )
        return theory.field(source, points, scattered=scattered)

    def layout_field(self, layout: Cluster) -> FieldAt:
        cylinder = self.given
        if not has_wall(cylinder):
            return Layout(layout).field

        @cache
        def walled(order: int | None, tolerance: float) -> Layout:
            whole = Enclosure(
                cylinder.radius, layout, cylinder.jacket, order=order, tolerance=tolerance
            )
            return Layout(Cluster(whole, [(0, 0)], outer_host(cylinder)))

        def field(request: FieldRequest, omega: float) -> Complexes:
            whole = walled(request.order, request.tolerance)
            with gathered_doubts() as doubts:
                values = whole.field(request._replace(order=None), omega)
            tell(*(_without_enclosure(doubt) for doubt in doubts))
            return values

        return field

    def require_fittable_field(self, points: Reals | None, exact: bool) -> None:
        if exact and points is not None and lies_inside(self.given, points).any():
            raise refusal(
                [Given("exact", True), " needs points outside the cylinder"], kind="not-exact"
            )

    def field_error(self, solved: Any, read: Callable[..., Complexes], points: Any) -> Reals:
        """The distance to the best model, with that model's own error."""
        omega, order = solved.omega, solved.requested_order
        scattered, cylinder = read(solved, scattered=True), cylinder_for(self.given, solved.wave)
        if "auto" not in models_for(cylinder.material.host, "cylinder"):
            share = effective_wave_error(cylinder, omega, order)[:, None]
            return np.asarray(share * np.abs(scattered))
        best = effective_t_matrix(
            self.given, omega, None, "auto", order, tolerance=ESTIMATE_TOLERANCE, wave=solved.wave
        )
        own = np.asarray(best.error_estimate)[:, None] * np.abs(scattered)
        return np.asarray(np.hypot(np.abs(read(best, scattered=True) - scattered), own))
