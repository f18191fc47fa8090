"""Parameters from measurements."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from meanwave._base import checks, codec
from meanwave._base.calls import public_call
from meanwave._base.checks import Reals
from meanwave._base.notices import (
    AccuracyWarning,
    Doubt,
    ValidityWarning,
    doubt_that,
    gathered_doubts,
    located,
    notice_of,
    require,
    tell,
    warn,
)
from meanwave._base.remedies import to_set
from meanwave._base.wording import PYTHON
from meanwave._base.workers import ExecutorLike
from meanwave._dispersion.models import MODELS
from meanwave._fitting.correction import Corrected, Corrector
from meanwave._fitting.measured import Measurement
from meanwave._fitting.probe import Specimen, Theory
from meanwave._fitting.problem import Problem, Space
from meanwave._fitting.result import Fit
from meanwave._fitting.search import POOR_FIT, Minimum, Search, chance_of_worse
from meanwave._fitting.uncertainty import Uncertainty
from meanwave._packings.packings import PACKINGS
from meanwave._sampling.checkpoint import Checkpoint, Location

LARGEST_USUAL_SCAN = 1024
# In standard errors. The theory's error does not average away over many data, as their noise does.
LARGEST_SILENT_BIAS = 3


def _minima(problem: Problem, scan: int, progress: bool | str) -> list[Minimum]:
    size = len(problem.space.names)

    def residuals(point: Reals, roughly: bool = False) -> Reals:
        return np.asarray((problem.predict(point, roughly) - problem.measured) / problem.errors)

    search = Search(residuals, partial(residuals, roughly=True), size, progress, problem.step_at)
    with gathered_doubts():
        minima = search.run(scan, len(problem.measured) - size)
    scanned = {point.tobytes() for point in search.points}
    failures = [entry for entry in problem.failures if entry[0].tobytes() in scanned]
    if failures:
        point, cause = min(failures, key=lambda entry: entry[0].tolist())
        first, where = notice_of(cause), f"at {problem.space.describe(point)}: "
        if not minima:
            raise located(cause, "nothing within the bounds could be solved; ", where) from cause
        share = len(failures) / len(scanned)
        warn(
            [f"{share:.0%} of the bounds could not be searched; ", where, *first.cause],
            AccuracyWarning,
            *first.remedies,
            kind="unsearched",
            size=share,
        )
    return minima


def _theory_doubts(problem: Problem, point: Reals) -> Iterator[Doubt]:
    problem.predict(point)  # for the theory's own warnings
    with gathered_doubts():
        ratios, names = problem.model_errors(point) / problem.errors, _quantities(problem)
    sizes = {name: np.sqrt(np.mean(ratios[names == name] ** 2)) for name in np.unique(names)}
    remedies = [to_set("pass", "exact", True)] * problem.can_be_exact(point)
    if sizes[worst := max(sizes, key=sizes.__getitem__)] > 1:
        yield doubt_that(
            f"the model's estimated error in {worst} is {sizes[worst]:.2g} times the data's, so "
            "the fit is likely biased by more than stderr says",
            ValidityWarning,
            *remedies,
            kind="model-error",
            size=sizes[worst],
        )
    elif (bias := np.linalg.norm(ratios)) > LARGEST_SILENT_BIAS:
        yield doubt_that(
            f"over all the data, the model's estimated error could bias the fit by {bias:.2g} "
            "times stderr",
            ValidityWarning,
            *remedies,
            kind="model-bias",
            size=bias,
        )


def _quantities(problem: Problem) -> Any:
    """The name of each measured value. Several measurements are numbered."""
    labels = {
        id(quantity): quantity.name + f" ({number})" * (len(problem.probes) > 1)
        for number, probe in enumerate(problem.probes, 1)
        for quantity in probe.quantities
    }
    return problem.flat(lambda quantity, _: labels[id(quantity)])


@public_call
def fit(
    build: Callable[..., Specimen],
    data: Measurement | Sequence[Measurement],
    bounds: Mapping[str, tuple[float, float]],
    *,
    exact: bool = False,
    seed: int | None = None,
    model: str | None = None,
    order: int | None = None,
    scan: int | None = None,
    rtol: float = 0.003,
    packing: str = "material",
    threads: int | None = None,
    executor: ExecutorLike = None,
    checkpoint: Location = None,
    progress: bool | str = False,
) -> Fit:
    """The parameters that best explain measurements, with their errors. It needs the extra "fit".

    It warns if the data cannot tell the parameters apart, if another solution fits as well, if the
    answer lies on a bound, if the fit is poor, or if the theory's error exceeds the data's.

    Args:
        build: build(**parameters) gives a Material, a Cylinder, a Slab, a Laminate, or for speeds
            a result of `homogenise`. Threads call it at once.
        data: A MeasuredDispersion, MeasuredTransmission or MeasuredField, or a list of them. Their
            errors must be independent.
        bounds: (low, high) for each parameter, by name. All of it is searched.
        exact: Correct the theory by exact solves. Every frequency is sampled, at about 2N + 2
            points for N parameters, so give few frequencies.
        seed: Of the sampling. One seed gives one result. None picks one.
        model: The theory's. "auto" is the most accurate. None is "effective-wave", or
            "boundary-layer" with a profile.
        order: The theory's highest multipole of each particle. None chooses a converged one.
        scan: How many points the search starts with. None is 32·2ᴺ. Narrow resonances need more.
        rtol: Sampling aims at half the data's error, but at no finer a relative error than this.
        packing: How sampling places the particles, as in `monte_carlo`.
        threads: How many to use. None is every core.
        executor: A concurrent.futures.Executor or a Dask Client, to sample in place of threads.
        checkpoint: A file that keeps each finished sampling call, from which the same fit resumes.
        progress: True shows progress bars.

    Returns:
        A Fit, with `values[name]` and `stderr[name]`.

    Example:
        >>> def build(fraction):
        ...     return mw.Material(mw.Species(mw.Hard(1.0), volume_fraction=fraction))
        >>> data = mw.MeasuredDispersion([0.3], phase_speed=[0.975], phase_speed_error=0.002)
        >>> found = mw.fit(build, data, {"fraction": (0.01, 0.1)}, scan=8)
        >>> print(round(found.values["fraction"], 3), round(found.stderr["fraction"], 3))
        0.047 0.004
    """
    require("scipy", "fit")
    measurements = tuple(data) if isinstance(data, list | tuple) else (data,)
    if not measurements:
        raise ValueError("data must hold at least one measurement, got none")
    theory = Theory(
        None if model is None else checks.choice("model", model, MODELS), checks.order(order)
    )
    space, exact = Space(bounds), checks.instance("exact", exact, bool)
    problem, size = Problem(build, measurements, space, theory, exact), len(space.names)
    usual_scan = min(32 * 2**size, LARGEST_USUAL_SCAN)
    scan = usual_scan if scan is None else checks.integer("scan", scan, 8, 10**6)
    rtol, packing = checks.tolerance(rtol, "rtol"), checks.choice("packing", packing, PACKINGS)
    omega = np.unique(np.concatenate([probe.omega for probe in problem.probes]))

    def describe() -> dict[str, Any]:
        described = {"estimator": "fit", "data": codec.encode(measurements, omega), "rtol": rtol}
        return described | {"packing": packing, "packing_draws": ""}

    store = Checkpoint(checkpoint if exact else None, describe, seed, 0)
    minima = _minima(problem, scan, progress)
    found = Corrected(minima[0], problem.predict, problem.errors, [])
    doubts: list[Doubt] = []
    if exact:
        options = {"packing": packing, "executor": executor}
        found = Corrector(problem, store, rtol, options, progress).run(minima[0].point)
    else:
        doubts += _theory_doubts(problem, minima[0].point)
    (point, chi_squared, converged), freedom = found.minimum, len(problem.measured) - size
    with gathered_doubts():
        uncertainty = Uncertainty.of(problem, found)
        specimen, predicted = problem.specimen(point), found.predict(point)
    rivals, chance = uncertainty.rivals(minima, freedom), chance_of_worse(chi_squared, freedom)

    doubts += uncertainty.doubts(space, point)
    if rivals:
        doubts.append(
            doubt_that(
                f"a second solution fits as well: {space.describe(rivals[0].point)}, with χ² = "
                f"{rivals[0].chi_squared:.3g} against {minima[0].chi_squared:.3g} in the theory",
                ValidityWarning,
                "Narrow the bounds",
                "measure more",
                kind="second-solution",
            )
        )
    doubts += found.doubts
    if not converged:
        doubts.append(
            doubt_that(
                "the optimiser ran out of steps before it reached a minimum, so these may not be "
                "the best values",
                ValidityWarning,
                "narrow the bounds",
                "fix a parameter",
                kind="unfinished-search",
            )
        )
    if chance < POOR_FIT:
        doubts.append(
            doubt_that(
                f"the fit is poor, with χ² = {chi_squared:.3g} for {freedom} degrees of freedom, "
                "so stderr does not hold; the model lacks something, or the data's errors are too "
                "small",
                ValidityWarning,
                kind="poor-fit",
                size=chi_squared,
            )
        )
    tell(*(replace(doubt, at_once=True) for doubt in doubts))  # each is final; keep their order
    return Fit(
        omega=omega,
        names=np.array(space.names),
        best=space.values(point),
        best_stderr=space.scales(point) * uncertainty.errors,
        theory_best=space.values(minima[0].point),
        low=space.low,
        high=space.high,
        correlation=uncertainty.correlation,
        rivals=np.array([space.values(rival.point) for rival in rivals]) if rivals else None,
        measured=problem.measured,
        predicted=predicted,
        error=found.errors,
        quantity=_quantities(problem),
        datum_omega=problem.flat(lambda _, frequencies: frequencies),
        datum_point=problem.flat(lambda quantity, _: np.arange(quantity.measured.shape[1])),
        chi_squared=chi_squared,
        degrees_of_freedom=freedom,
        p_value=chance,
        doubts=tuple(map(PYTHON.worded, doubts)),
        specimen=specimen,
        data=measurements,
        exact=exact,
        nodes=found.nodes,
        seed=store.seed if exact else None,
    )
