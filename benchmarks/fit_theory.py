"""Fits the constants of cpp/meanwave/dispersion/fitted_constants.hpp again.

Each section minimises one objective over the tuning materials of exact_values.csv, and judges the
result on the unseen ones. It holds the other sections' constants at their stored values. So after
changing the header for one section, rebuild and run those after it again.

A constant's sensitivity is the change of the objective when it alone is divided, and multiplied,
by 1.25. Adopt a refitted value only if the unseen materials gain too.

A section takes minutes, and --quick runs them all in half a minute.
"""

import argparse
import math
import warnings
from collections.abc import Callable, Iterator
from functools import cache, partial
from statistics import fmean
from typing import NamedTuple

import numpy as np

import meanwave as mw
from exact_values import (
    MODES,
    RADIUS,
    THICKNESS,
    TUNING,
    UNSEEN,
    Point,
    bulk_points,
    cylinder_points,
    plate_points,
    stored,
)
from meanwave import _core
from meanwave._cylinder.cylinder import core_profile, local_material
from meanwave._dispersion.models import WaveErrors
from meanwave._dispersion.roots import BulkTheory
from meanwave._materials.material import core_material
from meanwave._slab.slab import slab_material
from theory_errors import WARNED_ABOVE, Error, row, wave_errors
from unequal_sizes import mixtures, small_points

EXACT = stored()
LIMITS = WARNED_ABOVE | {"T-matrix": 0.1}
PROBE = 1.25
STEPS = 2, PROBE, 1.06
# A step must lower the objective by this share, so that constants without effect stay put.
LEAST_GAIN = 0.003
# An estimate that is too low can hide a warning. So half the error is as bad as eight times it.
LOW_ESTIMATE_WEIGHT = 9
# The relative error of the reference in unequal_sizes.py.
TWO_STEP_NOISE = 0.005

Changes = tuple[tuple[str, float], ...]
Predictor = Callable[[Changes], list[Error]]


def solved_once(
    given: mw.Material, model: str, point: Point
) -> Callable[[Changes], tuple[complex, float, float]]:
    """k* and its two estimates. The quasi-crystalline root depends on no constant."""
    theory = BulkTheory.of(given, model, None, point.quantity)
    material, paper = core_material(given, point.omega), theory.solve(point.omega).paper

    def solve(changes: Changes) -> tuple[complex, float, float]:
        wave = theory.corrected(_core.with_constants(material, dict(changes)), paper)
        speed, attenuation = WaveErrors.of(wave.wavenumber, wave.error)
        return wave.wavenumber, float(speed), float(attenuation)

    return solve


def wave_predictor(model: str, point: Point) -> Predictor:
    solve = solved_once(point.material, model, point)
    return lambda changes: wave_errors(point, EXACT[point], *solve(changes))


def unequal_predictor(point: Point) -> Predictor:
    solvers = [(solved_once(mixed, "auto", point), speed) for mixed, speed in mixtures(point)]

    def predict(changes: Changes) -> list[Error]:
        found = ((*solve(changes), speed) for solve, speed in solvers)
        return [
            Error(point, "speed", point.omega / k.real / speed - 1, TWO_STEP_NOISE, estimate)
            for k, estimate, _, speed in found
        ]

    return predict


def plate_predictor(point: Point) -> Predictor:
    local = slab_material(mw.Slab(point.material, THICKNESS), point.omega)
    material = core_material(local, point.omega)
    options = _core.SlabOptions(
        _core.Model.auto, order=None, tolerance=1e-2, wave=_core.Wave.pressure
    )

    def predict(changes: Changes) -> list[Error]:
        changed = _core.with_constants(material, dict(changes))
        found = _core.Slab(changed, THICKNESS, core_profile(None), None).solve(options, [0])
        errors = []
        for quantity, name in ("R", "reflection"), ("T", "transmission"):
            truth, noise = EXACT[point._replace(quantity=quantity)]
            estimate = found[f"{name}_error_estimate"].item()
            gap = abs(found[name].item() - truth)
            errors.append(Error(point, "R and T", gap, abs(noise), estimate))
        return errors

    return predict


@cache
def cylinder_predictor(point: Point) -> Predictor:
    """With both correlations, as on the map. Each radial model is solved once."""
    truth, stderr = np.transpose(
        [EXACT[point._replace(quantity=f"T{n}")] for n in range(MODES + 1)]
    )
    options, solvers = _core.ModelOptions(_core.Model.auto, None, 1e-2), []
    for given in point.material, mw.Material(point.material.species):
        local = local_material(mw.Cylinder(given, RADIUS))
        solvers.append((core_material(local, point.omega), _core.KeptSolutions()))

    def predict(changes: Changes) -> list[Error]:
        errors = []
        for material, kept in solvers:
            changed = _core.with_constants(material, dict(changes))
            cylinder = _core.Cylinder(changed, RADIUS, core_profile(None), None)
            t, estimate = kept.solve(cylinder, options, MODES)
            size, noise = fmean(abs(t / truth - 1)), fmean(abs(stderr / truth))
            errors.append(Error(point, "T-matrix", size, noise, estimate))
        return errors

    return predict


def misfit_of_value(error: Error) -> float:
    """log(1 + (error/scale)²), so that the few points where no model holds do not rule the fit."""
    return math.log1p((error.size / math.hypot(error.noise, LIMITS[error.measure] / 4)) ** 2)


def misfit_of_estimate(error: Error) -> float:
    """log²(estimate/error). Errors within the noise, or far too small to warn of, count alike."""
    floor = max(2 * error.noise, LIMITS[error.measure] / 10)
    excess = math.log(math.hypot(error.estimate, floor) / math.hypot(error.size, floor))
    return excess**2 * (LOW_ESTIMATE_WEIGHT if excess < 0 else 1)


class Section(NamedTuple):
    points: Callable[[], Iterator[Point]]
    predictor: Callable[[Point], Predictor]
    misfit: Callable[[Error], float]
    constants: str


SECTIONS = {
    "waves": Section(
        bulk_points,
        partial(wave_predictor, "auto"),
        misfit_of_value,
        """contact_screening_power exchange_screening_power phase_lag phase_lag_onset pair_damping
        half_weight_far_shift close_reach half_weight_strength static_reach fade_power
        least_kept_loss half_added_loss_fraction added_loss_power""",
    ),
    "qca-error": Section(
        bulk_points,
        partial(wave_predictor, "effective-wave"),
        misfit_of_estimate,
        "monopole_return multipole_return distant_return return_loss largest_slowing contrast_loss",
    ),
    "auto-error": Section(
        bulk_points,
        partial(wave_predictor, "auto"),
        misfit_of_estimate,
        """speed_error speed_error_by_strength loss_error_by_fraction loss_error_by_strength
        least_loss_error bounded_loss_error faded_error""",
    ),
    "unequal-error": Section(small_points, unequal_predictor, misfit_of_estimate, "unequal_error"),
    "plate-error": Section(
        plate_points, plate_predictor, misfit_of_estimate, "face_error face_shift half_face_shift"
    ),
    "cylinder": Section(
        cylinder_points,
        cylinder_predictor,
        misfit_of_value,
        "largest_far_shift least_screened_crowding least_gaining_fraction largest_gain",
    ),
    "cylinder-error": Section(
        cylinder_points, cylinder_predictor, misfit_of_estimate, "largest_next_term"
    ),
}
NOT_FITTED = {
    "image_modes": "no stored value has a wall; wall_echoes.py checks it on five cylinders"
}
STORED = {
    host: _core.fitted_constants(core_material(Point("P", name, 0.01, 1).material, 1))
    for host, name in {"fluid": "hard", "solid": "voids in epoxy"}.items()
}


class Constant(NamedTuple):
    name: str
    host: str
    """"fluid" or "solid", or "any" if the two share a value."""


Values = dict[Constant, float]


def stored_values(section: Section) -> Values:
    values = {}
    for name in section.constants.split():
        own = {host: STORED[host][name] for host in STORED}
        is_shared = own["fluid"] == own["solid"]
        for host, value in ({"any": own["fluid"]} if is_shared else own).items():
            values[Constant(name, host)] = value
    return values


def objective_of(section: Section, points: list[Point]) -> Callable[[Values], float]:
    """The mean misfit. A change for one host does not solve the other's points again."""
    predictors = {point: cache(section.predictor(point)) for point in points}

    def objective(values: Values) -> float:
        misfits = []
        for point, predict in predictors.items():
            hosts = "any", "solid" if point.is_solid else "fluid"
            changes = tuple(
                (name, value) for (name, host), value in values.items() if host in hosts
            )
            misfits += map(section.misfit, predict(changes))
        return fmean(misfits)

    return objective


def is_off(value: float) -> bool:
    """Zero and infinity switch a term off."""
    return value in (0, math.inf)


def refit(objective: Callable[[Values], float], values: Values, steps: tuple[float, ...]) -> Values:
    """A compass search in the logarithms. It needs no slope, which the thresholds lack."""
    for step in steps:
        while True:
            start = values
            for constant in start:
                value = values[constant]
                trials = values | {constant: value / step}, values | {constant: value * step}
                best = min(trials, key=objective)
                if objective(best) < (1 - LEAST_GAIN) * objective(values):
                    values = best
            if values is start:
                break
    return values


def report(title: str, is_quick: bool) -> None:
    section = SECTIONS[title]
    points = list(section.points())
    if is_quick:
        points = [point for point in points[::5] if point.fraction < 0.6 and point.ka <= 1]
    tuning, unseen = ([p for p in points if p.name in group] for group in (TUNING, UNSEEN))
    objective, before = objective_of(section, tuning), stored_values(section)
    after = refit(objective, before, (PROBE,) if is_quick else STEPS)

    print(f"\n{title}")
    row("constant", "host", "stored", "refitted", f"objective at ÷ {PROBE}", f"at × {PROBE}")
    for constant, value in before.items():
        if is_off(value):
            row(*constant, value, "off", "", "")
            continue
        probes = (objective(before | {constant: v}) for v in (value / PROBE, value * PROBE))
        rises = (f"{probe / objective(before) - 1:+.1%}" for probe in probes)
        row(*constant, f"{value:.3g}", f"{after[constant]:.3g}", *rises)
    for group, own in ("tuning", tuning), ("unseen", unseen):
        if not own:
            print(f"{group}: no stored values")
            continue
        judge = objective if own is tuning else objective_of(section, own)
        print(f"{group}, {len(own)} points: {judge(before):.4f} → {judge(after):.4f}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"of {', '.join(SECTIONS)}; by default all")
    parser.add_argument("--quick", action="store_true", help="a few cheap points and coarse steps")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"no section is named {', '.join(unknown)}")
    warnings.simplefilter("ignore", mw.MeanwaveWarning)
    for title in arguments.sections or SECTIONS:
        report(title, arguments.quick)
    for name, reason in NOT_FITTED.items():
        print(f"\n{name} = {STORED['fluid'][name]:g} is not fitted: {reason}")
