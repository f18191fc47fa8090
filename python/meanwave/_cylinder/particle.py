"""A filled cylinder as one particle."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from meanwave._cylinder.cylinder import Cylinder, cylinder_for, outer_host
from meanwave._cylinder.theory import checked_model, effective_t_matrix
from meanwave._particles.fluid import Fluid
from meanwave._particles.given import Opaque
from meanwave._particles.host import density_and_speeds, require_fluid


@dataclass(frozen=True, eq=False, init=False)
class EffectiveParticle(Opaque):
    """A filled cylinder as one particle with its mean T-matrix, as a cable is in a bundle.

    Attributes:
        cylinder: Its surround, or else its host, must be the fluid around it.
        model: As in `effective_t_matrix`.
        radius: The cylinder's, with its jacket.
    """

    cylinder: Cylinder
    model: str

    def __init__(self, cylinder: Cylinder, model: str = "effective-wave") -> None:
        require_fluid(cylinder_for(cylinder, "P").material.host, "a cylinder as a particle")
        self._set(
            model=checked_model(cylinder, model), cylinder=cylinder, radius=cylinder.outer_radius
        )

    def _diagonal(self, omega: float, host: Fluid) -> list[complex]:
        own = outer_host(self.cylinder)
        if not np.allclose(
            density_and_speeds(host, omega), density_and_speeds(own, omega), rtol=1e-12, atol=0
        ):
            raise ValueError(
                f"the cylinder's host {own} must be the host around it, {host}; or give that "
                "as its surround"
            )
        result = effective_t_matrix(self.cylinder, omega, model=self.model)
        return list(result.values[result.modes :])
