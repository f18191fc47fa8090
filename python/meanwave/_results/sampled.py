"""The mean T-matrix from Monte Carlo."""

import dataclasses
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import NDArray

from meanwave import _core
from meanwave._inputs import checks, codec
from meanwave._inputs.checks import Complexes, Integers, Reals
from meanwave._notices import AccuracyWarning, warn
from meanwave._results.mean import MeanTMatrix
from meanwave._results.result import variable


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SampledTMatrix(MeanTMatrix):
    """Monte Carlo's mean T-matrix. `result[n]` is Tₙ; arrays have a last axis -modes … modes.

    `stderr` is the root of the variance of the complex mean, and `stderr_of_real` and
    `stderr_of_imag` are its parts. `truncation_error` is estimated when the order was chosen.
    `samples` counts the configurations solved at each frequency.
    """

    stderr: Reals = variable("omega", "mode")
    stderr_of_real: Reals = variable("omega", "mode")
    truncation_error: Reals | None = variable("omega", "mode")
    samples: Integers = variable("omega")
    converged: NDArray[np.bool_] = variable("omega")
    seeds: tuple[int, ...]
    packing: str
    rtol: float | None
    atol: float

    @property
    def seed(self) -> int | None:
        """The seed that repeats this run, or None if it was merged or imported."""
        return self.seeds[0] if len(self.seeds) == 1 else None

    @property
    def stderr_of_imag(self) -> Reals:
        real = np.where(np.isfinite(self.stderr), self.stderr_of_real, 0)
        return np.asarray(np.sqrt(np.maximum(self.stderr**2 - real**2, 0)))

    def interval(self, level: float = 0.95) -> tuple[Complexes, Complexes]:
        """(low, high): confidence limits for the real parts and for the imaginary parts."""
        if checks.positive("level", level) >= 1:
            raise ValueError(f"level must be below 1, as 0.95 is, got {level}")
        width = NormalDist().inv_cdf((1 + level) / 2)
        reach = codec.joined(width * self.stderr_of_real, width * self.stderr_of_imag)
        return self.values - reach, self.values + reach

    def _summary(self) -> str:
        worst = np.max(self.stderr / np.maximum(np.abs(self.values), 1e-300))
        return (
            f"{self.packing} packing, modes {self.modes}, order {self.order}, "
            f"{np.sum(self.samples)} samples, stderr up to {worst:.2%}"
        )

    def _derived(self) -> dict[str, tuple[tuple[str, ...], Any]]:
        return {"stderr_of_imag": (("omega", "mode"), self.stderr_of_imag)}

    def _diagonal_for(self, index: tuple[int, ...], source: _core.Source) -> Complexes:
        k, radius = self._host._wavenumber(self.omega[index]), self.cylinder.radius
        top = _core.modes_for_source(k, radius, source)
        incident = np.abs(source.coefficients(k, top))
        on_rim = np.maximum(incident[top:], incident[top::-1])
        on_rim *= np.abs(_core.real_bessel_j(abs(k) * radius, top))
        needed = np.flatnonzero(on_rim >= 1e-2 * on_rim.max())[-1]
        if needed > self.modes:
            warn(
                f"this source excites modes up to {needed}, but only {self.modes} were sampled; "
                f"run monte_carlo with modes={needed} or more",
                AccuracyWarning,
            )
        return self._stored(index, top)

    def _scattered_field(
        self, index: tuple[int, ...], source: _core.Source, points: Reals
    ) -> Complexes:
        if (np.hypot(*points.T) < self.cylinder.radius * (1 - 1e-12)).any():
            raise ValueError(
                "some points lie inside the cylinder, where a sampled T-matrix says nothing; "
                "use sample_field for them"
            )
        k = self._host._wavenumber(self.omega[index])
        return _core.exterior_field(k, self._diagonal_for(index, source).tolist(), source, points)


def _require_mergeable(runs: list[SampledTMatrix]) -> None:
    def problem(run: SampledTMatrix) -> dict[str, Any]:
        return {
            "cylinder": codec.encode(run.cylinder, run.omega),
            "omega": np.asarray(run.omega).tolist(),
            "modes": run.modes,
            "order": run.requested_order,
            "packing": run.packing,
        }

    for run in runs[1:]:
        if differences := codec.differences(problem(runs[0]), problem(run)):
            raise ValueError(f"only runs of one problem merge, but {differences}")
    seeds = [seed for run in runs for seed in run.seeds]
    if len(set(seeds)) < len(seeds):
        raise ValueError(f"runs with the same seed are not independent, got seeds {seeds}")


def merge(*results: SampledTMatrix | Iterable[SampledTMatrix]) -> SampledTMatrix:
    """Independent Monte Carlo runs of one problem, as one result.

    Plain runs are pooled exactly. Runs to a tolerance are weighted by their precision.
    """
    runs = [
        checks.instance("each result", run, SampledTMatrix)
        for entry in results
        for run in (entry if isinstance(entry, Iterable) else [entry])
    ]
    if not runs:
        raise ValueError("merge needs at least one result, got none")
    _require_mergeable(runs)

    def stacked(name: str) -> NDArray[Any]:
        return np.array([getattr(run, name) for run in runs])

    counts, values = stacked("samples")[..., None], stacked("values")
    tolerances = [run.rtol for run in runs if run.rtol is not None]
    is_plain = not tolerances and all(run.seeds for run in runs)
    errors = np.maximum(stacked("stderr"), 1e-300)
    weights = counts if is_plain else (np.minimum(errors.min(axis=0), 1e300) / errors) ** 2
    weights = weights / weights.sum(axis=0)
    mean = (weights * values).sum(axis=0)

    def combined(name: str, gaps: NDArray[Any]) -> Any:
        own = np.where(counts > 1, stacked(name), 0)
        if not is_plain:
            return np.sqrt(((weights * own) ** 2).sum(axis=0))
        squares = (counts * ((counts - 1) * own**2 + np.abs(gaps) ** 2)).sum(axis=0)
        total = counts.sum(axis=0)
        return np.where(total > 1, np.sqrt(squares / total / np.maximum(total - 1, 1)), np.inf)

    def is_known(name: str) -> bool:
        return all(getattr(run, name) is not None for run in runs)

    stderr = combined("stderr", values - mean)
    rtol, atol = min(tolerances, default=None), min(run.atol for run in runs)
    converged = stacked("converged").all(axis=0)
    if rtol is not None:
        converged = (stderr <= np.maximum(rtol * np.abs(mean), atol)).all(axis=-1)
    return dataclasses.replace(
        runs[0],
        values=mean,
        stderr=stderr,
        stderr_of_real=combined("stderr_of_real", (values - mean).real),
        truncation_error=(
            (weights * stacked("truncation_error")).sum(axis=0)
            if is_known("truncation_error")
            else None
        ),
        order_by_frequency=(
            stacked("order_by_frequency").min(axis=0) if is_known("order_by_frequency") else None
        ),
        samples=stacked("samples").sum(axis=0),
        converged=np.asarray(converged),
        seeds=tuple(seed for run in runs for seed in run.seeds),
        rtol=rtol,
        atol=atol,
    )
