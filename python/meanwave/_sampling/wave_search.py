"""The steps of `sampled_wavenumber` at one frequency.

A few samples of a small cylinder settle how closely to solve. That cylinder then gives a first
wavenumber, and a larger one the answer. If the two disagree, the size still matters, and it grows.
Every choice rests on samples alone, so going through the steps again resumes a run.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

from meanwave import _core
from meanwave._dispersion.roots import Query, find_waves
from meanwave._materials.material import bulk_density, core_material, core_particles, radii_of
from meanwave._particles.fluid import core_host, wavenumber_at
from meanwave._sampling.wave_trial import GROUPS, Estimate, Plan, Problem, Trial, jackknife

FIRST_COUNT = 200
# In contact distances. The layer at the rim dies within the larger, but a strongly damped wave must
# not die first.
THINNEST_RIM, USUAL_RIM = 1.5, 3.0
# Each cylinder is between these times as wide as the one before.
LEAST_GROWTH, MOST_GROWTH, MOST_CYLINDERS = 1.6, 4.0, 3
# More modes cost more than they tell, and a larger kR more than a dilute material needs.
MOST_MODES, LARGEST_KR = 30, 1500
# A step in fidelity raises the order by this factor, and cuts the error by its cube.
REFINEMENT, MOST_REFINEMENTS, PAIRED_SAMPLES = 1.5, 4, 4
TRUNCATION_SHARE = 0.25
# A second wave with less of the power than this does not move the first.
TOLERATED_MISFIT = 0.003


class Outcome(NamedTuple):
    estimate: Estimate
    radius: float
    order: int
    samples: int
    converged: bool = True
    is_one_wave: bool = True
    size_matters: bool = False


def _first_guess(problem: Problem) -> complex:
    try:
        return find_waves(problem.material, Query(order=None), problem.omega)[0].wavenumber
    except _core.ConvergenceError:
        return core_material(problem.material, problem.omega).classical(None, _core.Estimate.foldy)


class Search:
    """`trials` holds any from a checkpoint. `fill` samples a trial up to its target."""

    def __init__(
        self,
        problem: Problem,
        rtol: float,
        cap: int,
        trials: list[Trial],
        fill: Callable[[Trial], None],
    ) -> None:
        self._problem, self._rtol, self._cap, self._trials, self._fill = (
            problem,
            rtol,
            cap,
            trials,
            fill,
        )
        self._host = wavenumber_at(problem.material.host, problem.omega)
        self._guess = _first_guess(problem)
        self._step = 0

    def run(self) -> Outcome:
        if abs(self._guess - self._host) < 1e-14 * abs(self._host):  # nothing scatters
            return Outcome(Estimate(self._host, 0j), 0.0, 0, 0)
        radius = self._first_radius()
        truncation = self._settle_fidelity(radius)
        smaller = self._estimate(self._trial(self._plan(radius, 1), GROUPS))
        for stream in range(2, MOST_CYLINDERS + 1):
            radius *= self._growth(smaller, radius)
            trial, estimate = self._sample_to_tolerance(self._plan(radius, stream), truncation)
            gap = Estimate(
                estimate.value - smaller.value, _in_quadrature(estimate.error, smaller.error)
            )
            if not (size_matters := gap.differs_from_zero(self._tolerance(estimate))):
                break
            smaller = estimate
        return Outcome(
            estimate,
            radius,
            trial.plan.order,
            trial.count,
            converged=abs(estimate.error) <= self._tolerance(estimate),
            is_one_wave=self._is_one_wave(trial, estimate),
            size_matters=size_matters,
        )

    def _tolerance(self, estimate: Estimate) -> float:
        return self._rtol * abs(estimate.value)

    @property
    def _rim(self) -> float:
        material = self._problem.material
        contact = 2 * material.separation * max(radii_of(material))
        depth = 1.5 / max(abs(self._guess.imag) - self._host.imag, 1e-300)
        return min(max(depth, THINNEST_RIM * contact), USUAL_RIM * contact)

    def _first_radius(self) -> float:
        density = sum(map(bulk_density, self._problem.material.species))
        filled = min(math.sqrt(FIRST_COUNT / (math.pi * density)), LARGEST_KR / abs(self._host))
        return max(filled, 3 * self._rim)

    def _growth(self, estimate: Estimate, radius: float) -> float:
        """The error falls about as 1/R², unless the wave dies before it has crossed."""
        if abs(estimate.value.imag) * radius > 2 or abs(self._host) * radius > LARGEST_KR / 2:
            return LEAST_GROWTH
        wanted = math.sqrt(abs(estimate.error) / self._tolerance(estimate))
        return min(max(wanted, LEAST_GROWTH), MOST_GROWTH)

    def _plan(self, radius: float, stream: int, steps_back: int = 0) -> Plan:
        material, omega = self._problem.material, self._problem.omega
        host, particles = core_host(material.host, omega), core_particles(material, omega)
        alone = _core.isolated_order(particles, host, tolerance=self._rtol / 10)
        fineness = REFINEMENT ** (self._step - steps_back)
        inner = radius - self._rim
        return Plan(
            radius=radius,
            rim=self._rim,
            rings=int(max(48, 2 * max(abs(self._guess), abs(self._host)) * inner)),
            modes=min(int(0.8 * abs(self._guess) * inner) + 1, MOST_MODES),
            order=min(alone + round(7 * fineness), _core.LARGEST_ORDER),
            tolerance=min(self._rtol / 2, 0.005) / fineness**3,
            stream=stream,
        )

    def _trial(self, plan: Plan, samples: int) -> Trial:
        trial = next((known for known in self._trials if known.plan == plan), None)
        if trial is None:
            self._trials.append(trial := Trial(plan, samples))
        trial.target = max(
            min(trial.target, self._cap), trial.count + -trial.count % samples, samples
        )
        self._fill(trial)
        return trial

    def _estimate(self, trial: Trial) -> Estimate:
        fit = trial.fit(self._guess)
        return jackknife(fit.wavenumber, fit.left_out)

    def _settle_fidelity(self, radius: float) -> complex:
        """Returns the truncation error that is left, from the same samples solved twice."""
        for step in range(MOST_REFINEMENTS + 1):
            self._step = step
            coarse, fine = (
                self._trial(self._plan(radius, 0, back), PAIRED_SAMPLES).fit(self._guess).wavenumber
                for back in (1, 0)
            )
            left = (fine - coarse) / (REFINEMENT**3 - 1)
            if abs(left) < TRUNCATION_SHARE * self._rtol * abs(fine):
                break
        return left

    def _sample_to_tolerance(self, plan: Plan, truncation: complex) -> tuple[Trial, Estimate]:
        trial = self._trial(plan, GROUPS)
        while True:
            value, noise = self._estimate(trial)
            estimate = Estimate(value, _in_quadrature(noise, truncation))
            room = self._tolerance(estimate) ** 2 - abs(truncation) ** 2
            if abs(noise) ** 2 <= room or room <= 0 or trial.count + GROUPS > self._cap:
                return trial, estimate
            # Early errors are rough, so a round grows by a bounded factor.
            wanted = trial.count * min(1.1 * abs(noise) ** 2 / room, 4)
            trial.target = GROUPS * min(math.ceil(wanted / GROUPS), self._cap // GROUPS)
            self._fill(trial)

    def _is_one_wave(self, trial: Trial, estimate: Estimate) -> bool:
        """One wave leaves only noise unexplained, and is the same under a rim twice as thick."""
        whole, inner = trial.fit(self._guess), trial.fit(estimate.value, rims=2)
        shift = jackknife(inner.wavenumber - whole.wavenumber, inner.left_out - whole.left_out)
        has_second_wave = whole.misfit > max(2 * whole.noise, TOLERATED_MISFIT)
        return not has_second_wave and not shift.differs_from_zero(3 * self._tolerance(estimate))


def _in_quadrature(a: complex, b: complex) -> complex:
    return complex(math.hypot(a.real, b.real), math.hypot(a.imag, b.imag))
