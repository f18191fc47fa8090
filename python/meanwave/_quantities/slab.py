"""A slab's mean reflection and transmission by Monte Carlo."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from meanwave._base import checks
from meanwave._base.calls import public_call
from meanwave._base.checks import Complexes, Integers, Reals
from meanwave._base.display import Column, Table, frequency_column
from meanwave._base.notices import AccuracyWarning, refusal, warn
from meanwave._base.record import variable
from meanwave._base.remedies import to_call, to_set
from meanwave._base.result import by_frequency, columns_by_frequency
from meanwave._base.style import Axes
from meanwave._base.units import describe_frequencies
from meanwave._base.workers import ExecutorLike
from meanwave._packings.packings import PackingLike, packing_name, require_finite, slab_packing
from meanwave._particles.host import is_lossless, wave_axes
from meanwave._quantities.periodic_slab import PeriodicSlab
from meanwave._sampling.checkpoint import Location
from meanwave._sampling.error_bars import ErrorBars, warn_of_truncation
from meanwave._sampling.goal import checked_goal, goal_fields
from meanwave._sampling.pooling import Pool
from meanwave._sampling.result import SampledResult
from meanwave._sampling.sampler import How, sample
from meanwave._slab.coefficients import SlabCoefficients
from meanwave._slab.slab import (
    Slab,
    can_be_sampled,
    checked_angle,
    outside_of,
    slab_for,
)

DEFAULT_ATOL = 0.003
WAVES = ("reflection", "transmission")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SampledSlab(ErrorBars, SlabCoefficients, SampledResult):
    """Monte Carlo's mean response of a slab to a plane wave. Arrays have the shape of omega.

    Without loss, the powers of the mean waves and the two diffuse powers add up to 1.

    Attributes:
        reflection: The reflected wave over the incident one, at x = 0.
        transmission: The factor on the incident wave beyond the slab.
        reflection_stderr, transmission_stderr: The root of the variance of each complex mean.
        reflection_stderr_of_real, transmission_stderr_of_real: That of its real part alone.
        diffuse_reflection, diffuse_transmission: The power that is not in the mean wave, over the
            incident power. None if the fluid outside is lossy.
        diffuse_reflection_stderr, diffuse_transmission_stderr: Their standard errors.
        converted_reflection, converted_transmission: For P and SV waves, the mean displacement of
            the other of the two, at x = 0 and at the back face, over that of the incident wave at
            x = 0. Otherwise None.
        converted_reflection_stderr, converted_transmission_stderr: Their standard errors.
        converted_flux_ratio: A converted wave's power, over the incident power, is this times the
            square of its size.
        total_transmission_by_sample: The power that each layout lets through, on a last axis. It is
            None unless `samples` alone was given.
        truncation_error: The larger of those estimated for R and T, or None if the order was given.
        period: The least distance along y after which a layout repeats. Each has its own. With a
            packing function it is that of one of its layouts.
        samples, converged: How many layouts were solved, and whether the tolerance was met.
        order_by_frequency, requested_order: The particles' highest multipole, used and asked for.
        slab, angle, wave, seeds, packing, packing_draws, rtol, atol: What was sampled, and how.
        omega, label, versions: The angular frequencies, a title, and the software used.
    """

    reflection_stderr: Reals = variable("omega")
    transmission_stderr: Reals = variable("omega")
    reflection_stderr_of_real: Reals = variable("omega")
    transmission_stderr_of_real: Reals = variable("omega")
    diffuse_reflection: Reals | None = variable("omega")
    diffuse_transmission: Reals | None = variable("omega")
    diffuse_reflection_stderr: Reals | None = variable("omega")
    diffuse_transmission_stderr: Reals | None = variable("omega")
    truncation_error: Reals | None = variable("omega")
    period: Reals = variable("omega")
    samples: Integers = variable("omega")
    converged: NDArray[np.bool_] = variable("omega")
    rtol: float | None
    atol: float
    converted_reflection: Complexes | None = variable("omega", since_format=3)
    converted_transmission: Complexes | None = variable("omega", since_format=3)
    converted_reflection_stderr: Reals | None = variable("omega", since_format=3)
    converted_transmission_stderr: Reals | None = variable("omega", since_format=3)
    converted_flux_ratio: Reals | None = variable("omega", since_format=3)
    total_transmission_by_sample: Reals | None = variable("omega", "sample", since_format=3)

    _inputs = ("omega", "slab", "angle", "period", "requested_order", "wave")

    @property
    def stderr(self) -> Reals:  # type: ignore[override]
        """The standard errors of `values`, of shape (*omega.shape, 2)."""
        return np.stack([self.reflection_stderr, self.transmission_stderr], axis=-1)

    @property
    def stderr_of_real(self) -> Reals:  # type: ignore[override]
        """The standard errors of the real parts of (reflection, transmission)."""
        return np.stack([self.reflection_stderr_of_real, self.transmission_stderr_of_real], axis=-1)

    @property
    def total_transmission_stderr(self) -> Reals | None:
        """An upper bound on its standard error: the sum of those of its parts."""
        if self.diffuse_transmission_stderr is None:
            return None
        of_mean: Reals = 2 * np.abs(self.transmission) * self.transmission_stderr
        if self.converted_transmission is not None:
            size = 2 * np.abs(self.converted_transmission) * self.converted_transmission_stderr
            of_mean = of_mean + size * self.converted_flux_ratio
        return of_mean + self.diffuse_transmission_stderr

    @property
    def _mean_transmitted_power(self) -> Reals:
        if self.converted_transmission is None:
            return super()._mean_transmitted_power
        converted: Reals = np.abs(self.converted_transmission) ** 2 * self.converted_flux_ratio
        return super()._mean_transmitted_power + converted

    def _derived(self) -> dict[str, tuple[tuple[str, ...], Any]]:
        totals = {n: getattr(self, n) for n in ("total_transmission", "total_transmission_stderr")}
        return super()._derived() | {n: (("omega",), x) for n, x in totals.items() if x is not None}

    def _table(self) -> Table:
        return Table(
            [
                frequency_column(self.omega),
                Column("reflection", self.reflection, self.reflection_stderr),
                Column("transmission", self.transmission, self.transmission_stderr),
                Column(
                    "all power through", self.total_transmission, self.total_transmission_stderr
                ),
            ],
            self._error_notes(),
        )

    def _summary(self) -> str:
        return (
            f"{self.packing} packing, angle {self.angle:g}, order {self.order}, "
            f"{np.sum(self.samples)} samples, stderr up to {self.stderr.max():.2g}"
        )

    def _draw(self, ax: Axes) -> None:
        for name, values, errors, marker, face in (
            ("T", self.transmission, self.transmission_stderr, "o", "black"),
            ("R", self.reflection, self.reflection_stderr, "^", "white"),
        ):
            bars = np.nan_to_num(2 * self._by_rising_omega(errors)[1], posinf=0)
            points: dict[str, Any] = {"color": "black", "ms": 3.5, "lw": 0.8, "mfc": face}
            label = f"|{name}|, Monte Carlo ± 2 s.e."
            ax.errorbar(*self._by_rising_omega(values), bars, fmt=marker, label=label, **points)

    def _pooled(self, runs: Sequence[Self]) -> dict[str, Any]:
        pool = Pool(runs)
        pairs = dict(zip(("{}", "{}_stderr", "{}_stderr_of_real"), pool.estimates(), strict=True))

        def both(name: str) -> NDArray[Any]:
            return pool.stacked(*map(name.format, WAVES))

        def add(name: str, values: NDArray[Any]) -> None:
            pairs[name] = pool.mean(values)
            pairs[f"{name}_stderr"] = pool.stderr(values, both(f"{name}_stderr"))

        # The scatter of the runs' means is diffuse power too.
        scatter = np.abs(both("{}") - pairs["{}"]) ** 2
        if self.converted_reflection is not None:
            add("converted_{}", converted := both("converted_{}"))
            scatter += (
                pool.stacked("converted_flux_ratio")
                * np.abs(converted - pairs["converted_{}"]) ** 2
            )
        if self.diffuse_reflection is not None:
            add("diffuse_{}", both("diffuse_{}") + scatter)
        arrays = {
            name.format(wave): pair[:, i]
            for name, pair in pairs.items()
            for i, wave in enumerate(WAVES)
        }
        if pool.is_known("truncation_error"):
            arrays["truncation_error"] = pool.mean(pool.stacked("truncation_error")).max(axis=-1)
        name = "total_transmission_by_sample"
        each = np.concatenate([getattr(r, name) for r in runs], -1) if pool.is_known(name) else None
        pooled = {name: pool.by_frequency(array) for name, array in arrays.items()}
        return pooled | pool.goal_fields() | {name: each}

    def _warn_of_doubts(self) -> None:
        _warn_if_truncated(self)


def _warn_if_truncated(result: SampledSlab) -> None:
    if result.truncation_error is not None:
        excessive = result.truncation_error > np.maximum(result.stderr.max(axis=-1), 1e-8)
        warn_of_truncation(result.omega[excessive], result.order)


def _warn_if_biased(cells: PeriodicSlab, result: SampledSlab) -> None:
    omega = result.omega
    biases = by_frequency(omega, [cells.at(each).period_bias() for each in omega.ravel().tolist()])
    if (is_large := biases > np.maximum(result.stderr.max(axis=-1), 1e-8)).any():
        remedy = (
            "this checkpoint keeps to fixed periods, so delete it"
            if cells.fixed_periods
            else to_set("give a period of many wavelengths, with", "period")
        )
        warn(
            f"layouts repeat along the slab, which may bias R and T by {biases.max():.1g}, beyond "
            f"their error bars, at {describe_frequencies(omega[is_large])}",
            AccuracyWarning,
            remedy,
            kind="period-bias",
            size=biases.max(),
            omega=omega[is_large],
        )


@public_call
def sample_slab(
    slab: Slab,
    omega: ArrayLike,
    angle: float = 0.0,
    *,
    samples: int | None = None,
    rtol: float | None = None,
    atol: float = 0.0,
    seed: int | None = None,
    order: int | None = None,
    packing: PackingLike = "material",
    period: float | None = None,
    threads: int | None = None,
    executor: ExecutorLike = None,
    checkpoint: Location = None,
    progress: bool | str = False,
    wave: str = "P",
) -> SampledSlab:
    """The mean of a slab's exact reflection and transmission, over layouts that repeat along y.

    Args:
        slab: The filled slab, of finite thickness.
        omega: Angular frequencies, in radians per time, of any shape.
        angle: The plane wave's direction outside, in radians from the x-axis.
        samples: Alone, it gives the plain mean of that many layouts. With a tolerance it is a cap.
        rtol, atol: Each frequency runs until stderr ≤ max(rtol·|mean|, atol) for R, T and the
            diffuse power. Without any goal, atol is 0.003. A weak R makes an rtol slow.
        seed: One seed gives one result, whatever `threads` and `executor` are. None picks one.
        order: The highest multipole of each particle. None chooses a converged one.
        packing: "material", which has the material's own correlation, "window" or "equilibrium".
            Or a function of (slab, rng) that returns one period, within 0 < x < thickness: as a
            Grating, as positions, or as (positions, species indices).
        period: The least length after which a layout repeats. Each layout draws a longer one at
            random, so that the repeats leave no bias. None chooses it. For a packing function that
            returns positions, it is their period.
        threads: How many to use. None is every core.
        executor: A concurrent.futures.Executor or a Dask Client, to use in place of threads.
        checkpoint: A file from which the same call resumes, or goes on to a tighter tolerance.
        progress: True, or a title, shows a progress bar.
        wave: In a solid host, the incident wave: "P", "SV" or "SH". The first two take no surround.

    Returns:
        A SampledSlab, whose arrays have the shape of omega.

    Example:
        >>> material = mw.Material(mw.Species(mw.Hard(1.0), volume_fraction=0.05))
        >>> plate = mw.Slab(material, thickness=10.0)
        >>> exact = mw.sample_slab(plate, 0.8, atol=0.005, seed=1)
        >>> power = exact.total_transmission
        >>> print(f"{exact.transmission:.2f}, and {power:.2f} of the power")
        0.87+0.13j, and 0.82 of the power
    """
    given, slab, frequencies = slab, slab_for(slab, wave), checks.frequencies(omega)
    if not can_be_sampled(slab):
        raise refusal(
            "sample_slab is not available for P and SV waves in a solid host with a surround",
            "leave the surround out",
            to_call(
                "the theory's wavenumber, though not R or T, can be checked with",
                "sampled_wavenumber",
            ),
            kind="slab-in-solid",
        )
    require_finite(slab)
    cells = PeriodicSlab(
        omega=frequencies,
        slab=slab,
        angle=checked_angle(angle),
        packing=packing if callable(packing) else slab_packing(slab, packing),
        wave=wave,
        least_period=None if period is None else checks.positive("period", period),
    )
    has_goal = samples is not None or rtol is not None or atol != 0
    goal = checked_goal(order, samples, rtol, atol if has_goal else DEFAULT_ATOL)
    cells = cells.as_stored_in(checkpoint)
    periods = [cells.span(frequency)[0] for frequency in frequencies.ravel().tolist()]
    cells, runs = sample(cells, goal, How(seed, threads, executor, checkpoint, progress))

    flat = frequencies.ravel().tolist()
    rows = [cells.at(w).columns(run) for w, run in zip(flat, runs, strict=True)]
    if not all(len(row["total_transmission_by_sample"]) for row in rows):
        rows = [{n: x for n, x in row.items() if not n.startswith("total")} for row in rows]
    arrays = columns_by_frequency(frequencies, rows)
    if wave_axes(slab.material.host):
        powers = [cells.plate(w).converted_flux_ratio for w in flat]
        arrays["converted_flux_ratio"] = by_frequency(frequencies, powers)
    if not is_lossless(outside_of(slab), frequencies):
        arrays |= {name: None for name in arrays if name.startswith(("diffuse", "total"))}
    truncations = [max(run.truncation, default=0) for run in runs]
    result = SampledSlab(
        slab=given,
        wave=wave,
        angle=cells.angle,
        omega=frequencies,
        period=by_frequency(frequencies, periods),
        truncation_error=by_frequency(frequencies, truncations) if goal.order is None else None,
        seeds=(cells.seed,),
        packing=packing_name(cells.packing),
        packing_draws=cells.packing_draws,
        requested_order=goal.order,
        **arrays,
        **goal_fields(frequencies, runs, goal),
    )
    _warn_if_truncated(result)
    if not callable(packing):
        _warn_if_biased(cells, result)
    return result
