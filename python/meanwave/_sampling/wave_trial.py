"""One cylinder of `sampled_wavenumber`: its samples, and the wave that fits them."""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from meanwave import _core
from meanwave._base import codec
from meanwave._base.checks import Complexes
from meanwave._cylinder.cylinder import Cylinder
from meanwave._materials.material import Material
from meanwave._sampling.packings import PackingLike, make_ensemble, make_packing

# Samples are summed in this many groups, for the jackknife. Student's t for so few widens a 95 %
# interval by the second number, which the standard errors include.
GROUPS, WIDENING = 16, 2.131 / 1.960


class Plan(NamedTuple):
    radius: float
    rim: float
    rings: int
    modes: int
    order: int
    tolerance: float
    stream: int


class Problem(NamedTuple):
    material: Material
    """With number densities, so that a cylinder of any size holds the bulk's."""
    packing: PackingLike
    seed: int
    omega: float

    def sample(self, plan: Plan, index: int) -> Complexes:
        cylinder = Cylinder(self.material, plan.radius)
        ensemble = make_ensemble(
            cylinder, make_packing(cylinder, self.packing), self.omega, self.seed
        )
        sampler = _core.WaveSampler(
            ensemble,
            radius=plan.radius - plan.rim,
            rings=plan.rings,
            modes=plan.modes,
            order=plan.order,
            tolerance=plan.tolerance,
            stream=plan.stream,
        )
        return sampler.sample(index)


class Estimate(NamedTuple):
    value: complex
    error: complex
    """The standard errors of the two parts."""

    def differs_from_zero(self, negligible: float) -> bool:
        parts = (self.value.real, self.error.real), (self.value.imag, self.error.imag)
        return any(abs(value) > max(3 * error, negligible) for value, error in parts)


def jackknife(whole: complex, left_out: Complexes) -> Estimate:
    """It also removes the bias that falls as 1/samples."""
    count = len(left_out)
    spread = complex(left_out.real.std(), left_out.imag.std()) * np.sqrt(count - 1)
    return Estimate(complex(count * whole - (count - 1) * left_out.mean()), WIDENING * spread)


@dataclass
class Trial:
    plan: Plan
    target: int
    count: int = 0
    groups: Any = None

    def add(self, sums: Complexes) -> None:
        """Samples must come in order, so that rounding repeats."""
        if self.groups is None:
            self.groups = np.zeros((min(GROUPS, self.target), *sums.shape), complex)
        self.groups[self.count % len(self.groups)] += sums
        self.count += 1

    def fit(self, guess: complex, rims: float = 1) -> _core.WaveFit:
        plan = self.plan
        share = (plan.radius - rims * plan.rim) / (plan.radius - plan.rim)
        return _core.fit_wave(self.groups, rings=round(share * plan.rings), guess=guess)

    def encoded(self) -> Any:
        return codec.encode([getattr(self, field.name) for field in dataclasses.fields(self)])

    @classmethod
    def decoded(cls, stored: Any) -> Trial:
        plan, *rest = codec.decode(stored)
        return cls(Plan(*plan), *rest)
