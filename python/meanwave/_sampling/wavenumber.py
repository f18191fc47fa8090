"""The effective wavenumber from exact solves."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from meanwave._base import checks, codec, style
from meanwave._base.checks import Complexes, Integers, Reals
from meanwave._base.notices import AccuracyWarning, ValidityWarning, warn
from meanwave._base.progress import progress_bar
from meanwave._base.record import variable
from meanwave._base.result import Result, by_frequency
from meanwave._base.units import DECIBELS_PER_NEPER, describe_frequencies
from meanwave._base.workers import ExecutorLike, Workers, open_workers
from meanwave._cylinder.cylinder import Cylinder, with_densities
from meanwave._dispersion.roots import with_a_species
from meanwave._dispersion.speeds import Speeds
from meanwave._materials.material import Material, bulk_density, radii_of
from meanwave._sampling.checkpoint_file import CheckpointFile
from meanwave._sampling.error_bars import ErrorBars
from meanwave._sampling.packings import (
    PackingLike,
    chosen_packing,
    fingerprint,
    make_packing,
    packing_name,
)
from meanwave._sampling.wave_search import Outcome, Search
from meanwave._sampling.wave_trial import GROUPS, Problem, Trial

if TYPE_CHECKING:
    from matplotlib.axes import Axes

DEFAULT_RTOL, DEFAULT_CAP = 0.005, 4000


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SampledWavenumber(Speeds, ErrorBars, Result):
    """The effective wavenumber from exact solves. Arrays have the shape of omega.

    Attributes:
        wavenumber: k*, in radians per length.
        stderr: Its standard error, which includes that of the particles' order.
        stderr_of_real: That of its real part alone.
        converged: Whether the tolerance was met, one wave fits and the size no longer matters.
        radius, samples, order: The last cylinder's size, how many of it were solved, and the
            highest multipole of any particle.
        material, seed, packing, rtol: What was sampled, and how.
        omega, label, versions: The angular frequencies, a title, and the software used.
    """

    material: Material
    wavenumber: Complexes = variable("omega")
    stderr: Reals = variable("omega")
    stderr_of_real: Reals = variable("omega")
    converged: NDArray[np.bool_] = variable("omega")
    radius: Reals = variable("omega")
    samples: Integers = variable("omega")
    order: Integers = variable("omega")
    seed: int
    packing: str
    rtol: float

    _main = "wavenumber"

    @property
    def phase_speed_stderr(self) -> Reals:
        """The standard error of `phase_speed`."""
        return np.asarray(self.phase_speed**2 / self.omega * self.stderr_of_real)[()]

    @property
    def attenuation_stderr(self) -> Reals:
        """The standard error of `attenuation`."""
        return self.stderr_of_imag[()]

    @property
    def attenuation_db_stderr(self) -> Reals:
        """The standard error of `attenuation_db`."""
        return DECIBELS_PER_NEPER * self.attenuation_stderr

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws phase speed and attenuation ± 2 s.e., on `ax` or a new figure. Returns the axes."""
        ax, second = style.speed_axes(ax, self.label, self.omega)
        omega = np.ravel(self.omega)
        points = [
            axes.errorbar(
                omega,
                np.ravel(getattr(self, name)),
                2 * np.ravel(getattr(self, f"{name}_stderr")),
                fmt=marker,
                color=colour,
                ms=4,
                label=f"{label}, sampled",
            )
            for axes, name, label, marker, colour in (
                (ax, "phase_speed", "phase speed", "o", "black"),
                (second, "attenuation_db", "attenuation", "^", style.ATTENUATION_COLOUR),
            )
        ]
        style.extend_legend(second, points)
        return ax

    def _summary(self) -> str:
        worst = np.max(self.stderr / np.abs(self.wavenumber))
        return f"{self.packing} packing, {np.sum(self.samples)} samples, stderr up to {worst:.2%}"

    def _derived(self) -> dict[str, tuple[tuple[str, ...], Any]]:
        speeds = super()._derived()
        errors = [f"{name}_stderr" for name in speeds]
        return speeds | {name: (("omega",), getattr(self, name)) for name in errors}


def checked_problem(
    material: Material,
    omega: Reals,
    packing: PackingLike,
    rtol: float = DEFAULT_RTOL,
    samples: int = DEFAULT_CAP,
) -> tuple[Cylinder, PackingLike]:
    """A cylinder that holds the bulk's number densities, and the packing that is meant."""
    checks.integer("samples", samples, GROUPS)
    if checks.positive("rtol", rtol) > 0.1:
        raise ValueError(f"rtol must be at most 0.1, got {rtol}")
    filled = with_a_species(material, omega)
    bulk = with_densities(filled, [bulk_density(species) for species in filled.species])
    example = Cylinder(bulk, 20 * max(radii_of(bulk)))
    packing = chosen_packing(example, packing)
    if packing in ("paper", "confined"):
        raise ValueError(
            f"packing={packing!r} is not uniform; use 'material', 'window' or 'equilibrium'"
        )
    make_packing(example, packing)
    return example, packing


def _fill(problem: Problem, workers: Workers, save: Callable[[], None], trial: Trial) -> None:
    early: dict[int, Complexes] = {}
    capacity, following = workers.capacity.at_most(trial.target), trial.count
    while trial.count < trial.target:
        while following < trial.target and workers.has_room:
            keep = partial(early.__setitem__, following)
            workers.submit(keep, capacity.run, problem.sample, trial.plan, following)
            following += 1
        workers.collect()
        while trial.count in early:
            trial.add(early.pop(trial.count))
        save()


def _warn_of_doubts(omega: Reals, outcomes: list[Outcome]) -> None:
    def at(is_bad: Callable[[Outcome], bool]) -> str:
        bad = omega.ravel()[list(map(is_bad, outcomes))]
        return describe_frequencies(bad) if bad.size else ""

    if where := at(lambda outcome: not outcome.converged):
        warn(
            f"the tolerance was not reached at {where}; stderr is what was. Raise the cap "
            "with samples=",
            AccuracyWarning,
        )
    if where := at(lambda outcome: not outcome.is_one_wave):
        warn(
            f"one effective wave does not fit the mean field at {where}, so the material has no "
            "single wavenumber there; use monte_carlo or sample_field on the specimen itself",
            ValidityWarning,
        )
    if where := at(lambda outcome: outcome.size_matters):
        warn(
            f"the wavenumber still changes with the size of the cylinder at {where}, by more "
            "than its error bars",
            ValidityWarning,
        )


def sampled_wavenumber(
    material: Material,
    omega: ArrayLike,
    *,
    rtol: float = DEFAULT_RTOL,
    seed: int | None = None,
    packing: PackingLike = "material",
    samples: int = DEFAULT_CAP,
    threads: int | None = None,
    executor: ExecutorLike = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: bool | str = False,
) -> SampledWavenumber:
    """The effective wavenumber k* from exact solves of random cylinders, with error bars.

    It chooses the cylinder, the rim that is left out and the particles' orders. It warns if one
    wave does not fit, or if the size still matters.

    Args:
        material: The particles and their host.
        omega: Angular frequencies, in radians per time, of any shape.
        rtol: Each frequency runs until stderr ≤ rtol·|k*|. A weak attenuation needs a small one.
        seed: One seed gives one result, whatever `threads` and `executor` are. None picks one.
        packing: How the particles are placed, as in `monte_carlo`, but uniformly up to the rim.
        samples: The most configurations of one cylinder.
        threads: How many to use. None is every core.
        executor: A concurrent.futures.Executor or a Dask Client, to use in place of threads.
        checkpoint: A file from which the same call resumes.
        progress: True, or a title, shows a progress bar over the frequencies.

    Returns:
        A SampledWavenumber, whose arrays have the shape of omega.
    """
    frequencies = checks.frequencies(omega)
    example, packing = checked_problem(material, frequencies, packing, rtol, samples)

    def describe() -> dict[str, Any]:
        return {
            "material": codec.encode(material, frequencies),
            "omega": frequencies.ravel().tolist(),
            "packing": packing_name(packing),
            "packing_draws": fingerprint(example, packing),
            "estimator": "sampled_wavenumber",
            "rtol": float(rtol),
        }

    store = CheckpointFile(checkpoint, describe, seed, frequencies.size)
    trials = [list(map(Trial.decoded, stored or ())) for stored in store.runs]

    def save(is_last: bool = False) -> None:
        if is_last or store.is_due:
            store.write([trial.encoded() for trial in own] for own in trials)

    outcomes = []
    with open_workers(executor, threads) as workers, progress_bar(len(trials), progress) as advance:
        try:
            for frequency, own in zip(frequencies.ravel().tolist(), trials, strict=True):
                problem = Problem(example.material, packing, store.seed, frequency)
                outcomes.append(
                    Search(
                        problem, rtol, samples, own, partial(_fill, problem, workers, save)
                    ).run()
                )
                if advance:
                    advance(len(outcomes))
        finally:
            save(is_last=True)

    def gathered(value_of: Callable[[Outcome], Any]) -> NDArray[Any]:
        return by_frequency(frequencies, map(value_of, outcomes))

    _warn_of_doubts(frequencies, outcomes)
    return SampledWavenumber(
        material=material,
        omega=frequencies,
        wavenumber=gathered(lambda o: o.estimate.value),
        stderr=gathered(lambda o: abs(o.estimate.error)),
        stderr_of_real=gathered(lambda o: o.estimate.error.real),
        converged=gathered(lambda o: o.converged and o.is_one_wave and not o.size_matters),
        radius=gathered(lambda o: o.radius),
        samples=gathered(lambda o: o.samples),
        order=gathered(lambda o: o.order),
        seed=store.seed,
        packing=packing_name(packing),
        rtol=float(rtol),
    )
