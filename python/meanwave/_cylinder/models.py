"""A cylinder with a model."""

from __future__ import annotations

from typing import Any, NamedTuple

from meanwave import _core
from meanwave._base.checks import Complexes, Reals
from meanwave._cylinder.cylinder import Cylinder, DensityProfile, core_cylinder
from meanwave._dispersion.models import MODELS
from meanwave._particles.host import wave_axes

_NAMES = {model: name for name, model in MODELS.items()}


def usual_model(profile: DensityProfile | None) -> str:
    """The cheapest model that suits a cylinder or a slab with this profile."""
    return "effective-wave" if profile is None else "boundary-layer"


class CylinderTheory(NamedTuple):
    """A cylinder with a model, ready to be solved at any frequency."""

    cylinder: Cylinder
    model: str
    order: int | None
    tolerance: float

    @property
    def _options(self) -> _core.ModelOptions:
        return _core.ModelOptions(MODELS[self.model], self.order, self.tolerance)

    def solve(self, modes: int, omega: float) -> dict[str, Any]:
        """The wavenumber and its error have an entry for each wave type."""
        found = core_cylinder(self.cylinder, omega).solve(self._options, modes)
        t = found["t"].reshape(*wave_axes(self.cylinder.material.host, 2), -1)
        return found | {"t": t, "model": _NAMES[found["model"]]}

    def scattered_field(self, omega: float, source: _core.Incident, points: Reals) -> Complexes:
        """The mean at points of shape (P, 2), inside the cylinder too."""
        return core_cylinder(self.cylinder, omega).field(self._options, source, points)
