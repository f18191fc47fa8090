"""Layouts of a slab that repeat along y, as a quantity to sample."""

from __future__ import annotations

import dataclasses
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from meanwave import _core
from meanwave._base import codec
from meanwave._base.long_jobs import Workload
from meanwave._base.notices import refusal
from meanwave._base.remedies import to_set
from meanwave._materials.material import (
    Material,
    bulk_density,
    core_particles,
    radii_of,
    workload_of,
)
from meanwave._packings.packings import (
    PackingLike,
    draws_digest,
    own_strip_draws,
    own_strip_packing,
    packing_name,
    strip_packing,
)
from meanwave._particles.host import core_host, core_wave, wave_axes, wavenumbers_in
from meanwave._sampling.checkpoint import Location, stored_problem
from meanwave._sampling.goal import Goal
from meanwave._sampling.quantity import CoreQuantity
from meanwave._slab.slab import Slab, core_outside, outside_of, slab_material

# An angle counts as 0 if its square, times kL, is below this.
NEGLIGIBLE_TILT = 1e-9


@dataclass(frozen=True, kw_only=True)
class PeriodicSlab(CoreQuantity):
    slab: Slab
    angle: float
    packing: PackingLike
    least_period: float | None
    """For a user's packing function, it is the period of the layouts that bring none."""
    wave: str = "P"
    fixed_periods: dict[float, list[float]] | None = None
    """For each frequency, those that the layouts take in turn, in place of drawing their own."""

    def as_stored_in(self, checkpoint: Location) -> Self:
        """A checkpoint of version 2 has fixed periods, and goes on with them."""
        stored = stored_problem(checkpoint)
        if "periods" not in stored or stored["omega"] != self.omega.ravel().tolist():
            return self
        periods = dict(zip(stored["omega"], stored["periods"], strict=True))
        return dataclasses.replace(self, fixed_periods=periods)

    def span(self, omega: float) -> tuple[float, float]:
        """The shortest and the longest period."""
        if callable(self.packing):
            return self._own_period, self._own_period
        if self.fixed_periods:
            return self.fixed_periods[omega][0], self.fixed_periods[omega][-1]
        periods = self._periods(omega)
        return periods.shortest, periods.longest

    def at(self, omega: float) -> _core.SlabMean:
        material = slab_material(self.slab, omega)
        host, particles = core_host(material.host, omega), core_particles(material, omega)

        def cell(period: float) -> _core.Ensemble:
            return _core.Ensemble(host, particles, self._packing(material, period), self.seed, None)

        if callable(self.packing):
            return _core.SlabMean(self.plate(omega), [cell(self._own_period)])
        if self.fixed_periods:
            return _core.SlabMean(self.plate(omega), list(map(cell, self.fixed_periods[omega])))
        periods = self._periods(omega)
        return _core.SlabMean(self.plate(omega), cell(periods.longest), periods)

    def workload(self) -> Workload:
        material = slab_material(self.slab, highest := float(self.omega.max()))
        count = self._count_per_length(highest) * sum(self.span(highest)) / 2
        return workload_of(material, self.omega, self.slab.thickness, count)

    def identity(self, goal: Goal) -> dict[str, Any]:
        frequencies = self.omega.ravel().tolist()
        periods = (
            {"periods": [self.fixed_periods[omega] for omega in frequencies]}
            if self.fixed_periods
            else {"range of periods": [list(self.span(omega)) for omega in frequencies]}
        )
        wave = {"wave": self.wave} if wave_axes(self.slab.material.host) else {}
        return (
            periods
            | wave
            | {
                "omega": frequencies,
                "slab": codec.encode(self.slab, self.omega),
                "angle": self.angle,
                "packing": packing_name(self.packing),
                "packing_draws": self.packing_draws,
                "order": goal.order,
                "estimator": "samples=" if goal.samples else "rtol=",
            }
        )

    @cached_property
    def packing_draws(self) -> str:
        if not callable(self.packing):
            return ""
        material = slab_material(self.slab, omega=1)
        return draws_digest(self._packing(material, self._own_period), self.slab.thickness)

    @cached_property
    def _own_period(self) -> float:
        """That of the first layout of a user's function, which is checked on the way."""
        assert callable(self.packing)
        material = slab_material(self.slab, omega=1)
        return own_strip_draws(self.slab, material, self.packing, self.least_period)(0).period

    def _packing(self, material: Material, period: float) -> _core.Packing:
        if not callable(self.packing):
            return strip_packing(self.slab, material, self.packing, period)
        draw = own_strip_draws(self.slab, material, self.packing, self.least_period)
        return own_strip_packing(self.slab, material, draw, period)

    def _count_per_length(self, omega: float) -> float:
        return self.slab.thickness * sum(map(bulk_density, slab_material(self.slab, omega).species))

    def plate(self, omega: float) -> _core.LitPlate:
        wave, thickness = core_wave(self.wave), self.slab.thickness
        k = complex(wavenumbers_in(outside_of(self.slab), omega)[wave])
        is_oblique = self.angle**2 * max(abs(k) * thickness, 1) >= NEGLIGIBLE_TILT
        if is_oblique and k.imag:
            raise refusal(
                "an oblique wave in a lossy fluid grows along the slab, so no cell repeats it",
                "give the slab a lossless surround",
                to_set("use", "angle", 0),
                kind="oblique-in-loss",
            )
        return _core.LitPlate(
            core_host(self.slab.material.host, omega),
            core_outside(self.slab, omega),
            thickness=thickness,
            beta=k.real * math.sin(self.angle) * is_oblique,
            wave=wave,
            is_interpolated=not (callable(self.packing) or wave_axes(self.slab.material.host)),
        )

    def _periods(self, omega: float) -> _core.Periods:
        material = slab_material(self.slab, omega)
        return _core.Periods(
            self.plate(omega),
            contact=2 * material.separation * max(radii_of(material)),
            count=self._count_per_length(omega),
            least=self.least_period,
        )
