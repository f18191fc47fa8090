"""The long-wave properties of a random material, by sampling cells."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from meanwave import _core
from meanwave._base import codec
from meanwave._base.checks import Reals
from meanwave._base.long_jobs import Workload
from meanwave._materials.material import Material, bulk_density
from meanwave._packings.cells import bulk_packing
from meanwave._particles.fluid import properties_at
from meanwave._particles.host import waves_of
from meanwave._particles.moduli import Moduli
from meanwave._particles.solid import Solid, moduli_of
from meanwave._sampling.goal import Goal
from meanwave._sampling.quantity import CoreQuantity
from meanwave._statics.phases import core_composite
from meanwave._statics.result import particles_of, relative_to_diagonal

# C13 may be near zero. So each modulus may also be off by `rtol` times this share of the host's μ.
LEAST_JUDGED_MODULUS = 0.01


def goal_for_cells(goal: Goal) -> Goal:
    return goal._replace(atol=LEAST_JUDGED_MODULUS * goal.rtol)


def _stiffness_errors(of_values: Reals) -> Reals:
    """From those of the core's values. The variances of k, m and k + m give that of k − m."""
    bulk, shear, longitudinal, cross, axial, axial_shear = of_values
    errors = Moduli(0, shear, cross, axial, axial_shear).stiffness().real
    across = math.sqrt(max(2 * bulk**2 + 2 * shear**2 - longitudinal**2, 0))
    errors[:2, :2] = [[longitudinal, across], [across, longitudinal]]
    return errors


@dataclass(frozen=True, kw_only=True)
class MeanModuli(CoreQuantity):
    material: Material
    packing: str
    count: int | None

    def _composite(self, omega: float) -> _core.Composite:
        return core_composite(self.material.host, particles_of(self.material), omega)

    def at(self, omega: float) -> _core.Quantity:
        bulk = bulk_packing(self.material, self.packing)
        return _core.MeanModuli(self._composite(omega), bulk, self.seed, self.count)

    def steering(self, omega: float) -> Callable[[_core.Run, _core.Goal], bool]:
        return self.at(omega).next_round

    def workload(self) -> Workload:
        particles, types = self.count or _core.USUAL_CELL_COUNT, len(waves_of(self.material.host))
        return Workload(self.omega, 0, particles=particles, wave_types=types)

    def identity(self, goal: Goal) -> dict[str, Any]:
        return {
            "estimator": "homogenise",
            "material": codec.encode(self.material, self.omega),
            "omega": self.omega.ravel().tolist(),
            "packing": self.packing,
            "packing_draws": "",
            "count": self.count,
            "order": goal.order,
            "is_plain": bool(goal.samples),
        }

    def columns(self, omega: float, run: _core.Run) -> dict[str, Any]:
        """As the core gives them for one cell, and what the sampling adds."""
        host, species = self.material.host, self.material.species
        fractions = [bulk_density(entry) * entry.particle.area for entry in species]
        biases = np.array(_core.bias_errors(run))
        of_values = np.hypot(run.standard_error, biases), biases, np.array(run.truncation)
        if isinstance(host, Solid):
            unit = moduli_of(host, omega).shear
            tensor = Moduli(*(unit * np.delete(run.mean, 2))).stiffness()
            errors = [abs(unit) * _stiffness_errors(each) for each in of_values if len(each)]
        else:
            (inverse,) = run.mean
            tensor = properties_at(host, omega)[0] / inverse * np.eye(2)
            errors = [np.abs(tensor / inverse) * each[0] for each in of_values if len(each)]
        return self._composite(omega).means(fractions) | {
            "tensor": tensor,
            "errors": errors[0],
            "bias_error": errors[1],
            "truncation_error": relative_to_diagonal(errors[2], tensor).max() if errors[2:] else 0,
            "cell_particles": run.levels[0].cell_particles,
        }
