"""The models by name, and one frequency of any of them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from meanwave import _core
from meanwave._base.checks import Complexes, Reals
from meanwave._cylinder.cylinder import (
    Cylinder,
    DensityProfile,
    core_cylinder,
    lies_inside,
    outer_fluid,
)
from meanwave._particles.fluid import wavenumber_at

MODELS = {
    "effective-wave": _core.Model.effective_wave,
    "monopole": _core.Model.monopole,
    "boundary-layer": _core.Model.boundary_layer,
    "pairs": _core.Model.pairs,
    "dressed-pairs": _core.Model.dressed_pairs,
    "screened-pairs": _core.Model.screened_pairs,
    "auto": _core.Model.auto,
}
_NAMES = {model: name for name, model in MODELS.items()}


def usual_model(profile: DensityProfile | None) -> str:
    """The cheapest that suits a cylinder or a slab with this profile."""
    return "effective-wave" if profile is None else "boundary-layer"


class Solution(NamedTuple):
    t: Complexes
    wavenumber: complex
    order: int
    model: str
    error_estimate: float | None
    mode_errors: Reals
    discretisation_error: float
    has_pair_resonance: bool


def solve(
    cylinder: Cylinder, model: str, modes: int, order: int | None, tolerance: float, omega: float
) -> Solution:
    found = core_cylinder(cylinder, omega).solve(
        MODELS[model], modes=modes, order=order, tolerance=tolerance
    )
    return Solution(
        found.t,
        found.wavenumber,
        found.order,
        _NAMES[found.model],
        found.error_estimate,
        found.mode_errors,
        found.discretisation_error,
        found.has_pair_resonance,
    )


def scattered_field(
    cylinder: Cylinder,
    model: str,
    order: int | None,
    tolerance: float,
    omega: float,
    source: _core.Source,
    points: Reals,
) -> Complexes:
    """At points of shape (P, 2), inside the cylinder too."""
    k, state = wavenumber_at(outer_fluid(cylinder), omega), core_cylinder(cylinder, omega)
    inside = lies_inside(cylinder, points)
    modes = _core.modes_for_source(k, cylinder.outer_radius, source)
    found = state.solve(
        MODELS[model],
        modes=modes,
        order=order,
        tolerance=tolerance,
        with_sources=bool(inside.any()),
    )
    values = np.empty(len(points), complex)
    values[inside] = state.interior_field(found, source, points[inside])
    values[~inside] = _core.exterior_field(k, found.t.tolist(), source, points[~inside])
    return values
