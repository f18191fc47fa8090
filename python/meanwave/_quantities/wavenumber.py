"""The effective wavenumber from exact solves."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from meanwave import _core
from meanwave._base import checks, codec, style
from meanwave._base.calls import public_call
from meanwave._base.checks import Complexes, Integers, Reals
from meanwave._base.display import Table
from meanwave._base.long_jobs import Workload
from meanwave._base.notices import AccuracyWarning, ValidityWarning, refusal, warn
from meanwave._base.record import variable
from meanwave._base.remedies import Given, Remedy, to_call, to_raise, to_set
from meanwave._base.result import columns_by_frequency
from meanwave._base.style import Axes
from meanwave._base.units import DECIBELS_PER_NEPER, Shown, describe_frequencies
from meanwave._base.workers import ExecutorLike, sweep
from meanwave._cluster.cluster import Cluster, cluster_workload
from meanwave._cylinder.cylinder import Cylinder, with_densities
from meanwave._dispersion.roots import with_a_species
from meanwave._dispersion.speeds import Speeds, shown_wave
from meanwave._materials.material import (
    Material,
    bulk_density,
    core_material,
    material_for,
    radii_of,
    workload_of,
)
from meanwave._packings.packings import (
    PackingLike,
    chosen_packing,
    fingerprint,
    make_packing,
    packing_name,
)
from meanwave._particles.host import core_wave
from meanwave._quantities.layout_wave import LayoutWave, checked_layouts, warn_of_anisotropy
from meanwave._sampling.checkpoint import Location
from meanwave._sampling.error_bars import ErrorBars
from meanwave._sampling.goal import Goal
from meanwave._sampling.pooling import Pool
from meanwave._sampling.quantity import CoreQuantity, Planned
from meanwave._sampling.result import SampledResult
from meanwave._sampling.sampler import How, sample

DEFAULT_RTOL, DEFAULT_CAP = 0.005, 4000


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SampledWavenumber(Speeds, ErrorBars, SampledResult):
    """The effective wavenumber from exact solves. Arrays have the shape of omega.

    Attributes:
        wavenumber: k*, in radians per length.
        stderr: Its standard error, which includes `truncation_shift`.
        stderr_of_real: That of its real part alone.
        converged: Whether the tolerance was met, one wave fits in all directions, and the size no
            longer matters.
        radius, samples, order: The last cylinder's size, how many of it were solved, and the
            highest multipole of any particle.
        truncation_shift: What higher orders would likely add to k*. None in an older file.
        layouts: The clusters, if those were given. `material` is then None.
        material, wave, seeds, packing, packing_draws, rtol: What was sampled, and how.
        omega, label, versions: The angular frequencies, a title, and the software used.
    """

    material: Material | None
    wavenumber: Complexes = variable("omega")
    stderr: Reals = variable("omega")
    stderr_of_real: Reals = variable("omega")
    converged: NDArray[np.bool_] = variable("omega")
    radius: Reals = variable("omega")
    samples: Integers = variable("omega")
    order: Integers = variable("omega")
    rtol: float
    truncation_shift: Complexes | None = variable("omega", since_format=3)
    wave: str = "P"
    layouts: tuple[Cluster, ...] = ()

    _main = "wavenumber"
    _inputs = ("omega", "material", "wave")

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
        speed, attenuation = self._shown
        ax, second = style.speed_axes(ax, self.label, self.omega, speed, attenuation)
        omega = np.ravel(self.omega)
        points = [
            axes.errorbar(
                omega,
                np.ravel(shown.values),
                2 * np.ravel(np.asarray(shown.errors)),
                fmt=marker,
                color=colour,
                ms=4,
                label=f"{shown.name}, sampled",
            )
            for axes, shown, marker, colour in (
                (ax, speed, "o", "black"),
                (second, attenuation, "^", style.ATTENUATION_COLOUR),
            )
        ]
        style.extend_legend(second, points)
        return ax

    @property
    def _shown(self) -> tuple[Shown, Shown]:
        errors = self.phase_speed_stderr, self.attenuation_stderr
        return shown_wave(self.omega, self.wavenumber, *errors)

    def _table(self) -> Table:
        return Table(self._speed_columns(), self._error_notes())

    def _summary(self) -> str:
        worst = np.max(self.stderr / np.abs(self.wavenumber))
        return f"{self.packing} packing, {np.sum(self.samples)} samples, stderr up to {worst:.2%}"

    def _derived(self) -> dict[str, tuple[tuple[str, ...], Any]]:
        speeds = super()._derived()
        errors = [f"{name}_stderr" for name in speeds]
        return speeds | {name: (("omega",), getattr(self, name)) for name in errors}

    def _pooled(self, runs: Sequence[Self]) -> dict[str, Any]:
        """The noise averages away, but the truncation does not."""
        if any(run.layouts for run in runs):
            raise ValueError("given layouts do not merge; pass all of them to sampled_wavenumber")
        pool, is_known = Pool(runs), all(run.truncation_shift is not None for run in runs)
        values = pool.stacked("wavenumber")
        shifts = pool.stacked("truncation_shift") if is_known else 0 * values
        errors = []
        for name, part in ("stderr_of_real", shifts.real), ("stderr_of_imag", shifts.imag):
            noise = np.sqrt(np.maximum(pool.stacked(name) ** 2 - part**2, 0))
            errors.append(np.hypot(pool.stderr(values, noise), pool.mean(part)))
        arrays = {
            "wavenumber": pool.mean(values),
            "stderr": np.hypot(*errors),
            "stderr_of_real": errors[0],
            "truncation_shift": pool.mean(shifts),
            "converged": pool.stacked("converged").all(axis=0),
            "radius": pool.stacked("radius").min(axis=0),
            "samples": pool.stacked("samples").sum(axis=0),
            "order": pool.stacked("order").min(axis=0),
        }
        fields: dict[str, Any] = {name: pool.by_frequency(array) for name, array in arrays.items()}
        return (
            fields
            | {"rtol": min(run.rtol for run in runs)}
            | ({} if is_known else {"truncation_shift": None})
        )


@dataclass(frozen=True, kw_only=True)
class CoherentWave(CoreQuantity):
    material: Material
    example: Cylinder
    """Its material is given by number densities, which a cylinder of any size holds alike."""
    packing: PackingLike
    wave: str

    def at(self, omega: float) -> _core.CoherentWave:
        bulk = self.example.material

        def packing_for(radius: float) -> _core.Packing:
            return make_packing(Cylinder(bulk, radius), self.packing)

        return _core.CoherentWave(
            core_material(bulk, omega), packing_for, self.seed, core_wave(self.wave)
        )

    def plan(self, omega: float, goal: Goal, earlier: Planned | None) -> Planned:
        return earlier or Planned(self.at(omega).plan(goal.core(), threads=1))

    def steering(self, omega: float) -> Callable[[_core.Run, _core.Goal], bool]:
        return self.at(omega).next_round

    def workload(self) -> Workload:
        example = self.example  # the core chooses the true size as it goes
        return workload_of(example.material, self.omega, example.radius, example.mean_count)

    def identity(self, goal: Goal) -> dict[str, Any]:
        return {
            "material": codec.encode(self.material, self.omega),
            "omega": self.omega.ravel().tolist(),
            "packing": packing_name(self.packing),
            "packing_draws": fingerprint(self.example, self.packing),
            "estimator": "sampled_wavenumber",
            "rtol": goal.rtol,
        } | ({} if self.wave == "P" else {"wave": self.wave})


def _checked_rtol(rtol: float) -> float:
    if checks.positive("rtol", rtol) > 0.1:
        raise ValueError(f"rtol must be at most 0.1, got {rtol}")
    return float(rtol)


def checked_problem(
    material: Material,
    omega: Reals,
    packing: PackingLike,
    rtol: float = DEFAULT_RTOL,
    samples: int = DEFAULT_CAP,
    wave: str = "P",
) -> tuple[CoherentWave, Goal]:
    goal = Goal(checks.integer("samples", samples, _core.WAVE_GROUPS), rtol=_checked_rtol(rtol))
    if packing in ("paper", "confined"):
        raise refusal(
            [Given("packing", packing), " is not uniform"],
            to_set("use", "packing", "material", "window", "equilibrium"),
            kind="packing",
        )
    filled = with_a_species(material_for(material, wave), omega)
    bulk = with_densities(filled, [bulk_density(species) for species in filled.species])
    example = Cylinder(bulk, 20 * max(radii_of(bulk)))
    packing = chosen_packing(example, packing)
    return CoherentWave(
        omega=omega, material=material, example=example, packing=packing, wave=wave
    ), goal


Remedies = Sequence[Remedy | str]


def _warn_of_failures(
    omega: Reals,
    for_cap: Remedies,
    for_two_waves: Remedies,
    is_capped: Any,
    has_two_waves: Any,
    size_matters: Any,
) -> None:
    if is_capped.any():
        warn(
            f"the tolerance was not reached at {describe_frequencies(omega[is_capped])}; stderr is "
            f"what was",
            AccuracyWarning,
            *for_cap,
            kind="wavenumber-cap",
            size=np.count_nonzero(is_capped),
            omega=omega[is_capped],
        )
    if has_two_waves.any():
        warn(
            "one effective wave does not fit the mean field at "
            f"{describe_frequencies(omega[has_two_waves])}, so the material has no single "
            f"wavenumber there",
            ValidityWarning,
            *for_two_waves,
            kind="two-waves",
            size=np.count_nonzero(has_two_waves),
            omega=omega[has_two_waves],
        )
    if size_matters.any():
        warn(
            "the wavenumber still changes with the size of the cylinder at "
            f"{describe_frequencies(omega[size_matters])}, by more than its error bars",
            ValidityWarning,
            kind="size-matters",
            size=np.count_nonzero(size_matters),
            omega=omega[size_matters],
        )


@public_call
def sampled_wavenumber(
    material: Material | Cluster | Sequence[Cluster],
    omega: ArrayLike,
    *,
    rtol: float = DEFAULT_RTOL,
    seed: int | None = None,
    packing: PackingLike = "material",
    samples: int = DEFAULT_CAP,
    threads: int | None = None,
    executor: ExecutorLike = None,
    checkpoint: Location = None,
    progress: bool | str = False,
    wave: str = "P",
) -> SampledWavenumber:
    """The effective wavenumber k* from exact solves of random cylinders, with error bars.

    It chooses the cylinder, the rim that is left out and the particles' orders. It warns if one
    wave does not fit, if the size still matters, or if a given layout is anisotropic.

    Args:
        material: The particles and their host. Or one given Cluster, such as a scan, or a list of
            them: the error then comes from sectors of each, and nothing is drawn.
        omega: Angular frequencies, in radians per time, of any shape.
        rtol: Each frequency runs until stderr ≤ rtol·|k*|. A weak attenuation needs a small one.
        seed: One seed gives one result, whatever `threads` and `executor` are. None picks one.
        packing: How the particles are placed, as in `monte_carlo`, but uniformly up to the rim.
        samples: The most configurations of one cylinder.
        threads: How many to use. None is every core.
        executor: A concurrent.futures.Executor or a Dask Client, to use in place of threads.
        checkpoint: A file from which the same call resumes, or goes on to a higher cap.
        progress: True, or a title, shows a progress bar over the frequencies.
        wave: In a solid host, "P", "SV" or "SH".

    Returns:
        A SampledWavenumber, whose arrays have the shape of omega.

    Example:
        >>> material = mw.Material(mw.Species(mw.Hard(1.0), volume_fraction=0.05))
        >>> exact = mw.sampled_wavenumber(material, 0.5, rtol=0.005, seed=1)
        >>> print(f"{exact.phase_speed:.4f} ± {exact.phase_speed_stderr:.4f}")
        0.9746 ± 0.0004
    """
    frequencies = checks.frequencies(omega)
    drawn: dict[str, Any]
    if isinstance(material, Material):
        quantity, goal = checked_problem(material, frequencies, packing, rtol, samples, wave)
        quantity, runs = sample(quantity, goal, How(seed, threads, executor, checkpoint, progress))
        by_omega = zip(frequencies.flat, runs, strict=True)
        rows = [quantity.at(w).columns(run, goal.core()) for w, run in by_omega]
        for_cap: Remedies = [to_set("Raise the cap with", "samples")]
        for_two_waves: Remedies = [
            to_call("use", call, " on the specimen itself")
            for call in ("monte_carlo", "sample_field")
        ]
        drawn = {
            "material": material,
            "seeds": (quantity.seed,),
            "packing": packing_name(quantity.packing),
            "packing_draws": fingerprint(quantity.example, quantity.packing),
        }
    else:
        given = LayoutWave(checked_layouts(material), wave, _checked_rtol(rtol))
        if checkpoint is not None:
            raise ValueError("checkpoint is for a Material's samples; given layouts need none")
        work = cluster_workload(max(given.layouts, key=len), frequencies)
        work.expect(len(given.layouts) * work.solve_seconds(None), executor)
        rows = sweep(given.columns, frequencies, executor, threads, progress)
        for_cap = ["Give a larger layout or more of them", to_raise("loosen", "rtol")]
        for_two_waves = ["check that the layout is uniform", "look at its field"]
        drawn = {"material": None, "layouts": given.layouts, "seeds": (), "packing": "given"}
    found = columns_by_frequency(frequencies, rows)
    failures = ~found.pop("converged"), ~found.pop("is_one_wave"), found.pop("size_matters")
    _warn_of_failures(frequencies, for_cap, for_two_waves, *failures)
    converged = np.asarray(~np.any(failures, axis=0))
    if "anisotropy" in found:
        converged &= found["anisotropy"] == 0
        warn_of_anisotropy(frequencies, found.pop("anisotropy"), found.pop("fastest"))
    return SampledWavenumber(
        omega=frequencies, converged=converged, rtol=float(rtol), wave=wave, **drawn, **found
    )
