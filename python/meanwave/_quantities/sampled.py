"""The mean T-matrix from Monte Carlo."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from meanwave import _core
from meanwave._base import codec
from meanwave._base.checks import Complexes, Integers, Reals
from meanwave._base.display import Table
from meanwave._base.notices import AccuracyWarning, warn
from meanwave._base.record import BLOCK, variable
from meanwave._base.remedies import to_set
from meanwave._base.style import Axes
from meanwave._cylinder.cylinder import lies_inside
from meanwave._cylinder.mean import MeanTMatrix
from meanwave._particles.host import wavenumbers_in
from meanwave._sampling.error_bars import ErrorBars, warn_of_truncation
from meanwave._sampling.pooling import Pool
from meanwave._sampling.result import SampledResult
from meanwave._sources.incident import Incident


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SampledTMatrix(ErrorBars, MeanTMatrix, SampledResult):
    """Monte Carlo's mean T-matrix. `result[n]` is Tₙ, in the shape of omega.

    Attributes:
        values: Tₙ, of shape (*omega.shape, 2·modes + 1), for n = -modes … modes. For P and SV
            waves, two axes come before the modes: the scattered and the incident potential.
        cylinder: The one that was solved.
        order_by_frequency, requested_order: The particles' highest multipole, used and asked for.
        stderr: The root of the variance of the complex mean, in the shape of `values`.
        stderr_of_real: That of its real part alone.
        truncation_error: Estimated for each value, or None if the order was given.
        samples: How many configurations were solved, in the shape of omega.
        converged: Whether the tolerance was met, in the shape of omega.
        seeds, packing, rtol, atol: How it was sampled. `rtol` is None for plain sampling.
        packing_draws, imports: Digests of what a packing function draws, and of the imported
            results in a merge. They let `merge` refuse what does not belong together.
        wave: In a solid host, the one that was asked for.
        omega, label, versions: The angular frequencies, a title, and the software used.
    """

    stderr: Reals = variable("omega", *BLOCK, "mode")
    stderr_of_real: Reals = variable("omega", *BLOCK, "mode")
    truncation_error: Reals | None = variable("omega", *BLOCK, "mode")
    samples: Integers = variable("omega")
    converged: NDArray[np.bool_] = variable("omega")
    rtol: float | None
    atol: float
    imports: tuple[str, ...] = ()

    _inputs = ("omega", "cylinder", "modes", "requested_order", "wave")

    def _pooled(self, runs: Sequence[Self]) -> dict[str, Any]:
        # An imported result has no seed, and is known by its values.
        imports = [
            run.imports if run.seeds or run.imports else (codec.digest(codec.encode(run.values)),)
            for run in runs
        ]
        if len(set(digests := sum(imports, ()))) < len(digests):
            raise ValueError("an imported result is given twice, so the runs are not independent")
        pool = Pool(runs, [len(run.seeds + own) for run, own in zip(runs, imports, strict=True)])
        names = "values", "stderr", "stderr_of_real"
        arrays = dict(zip(names, pool.estimates(), strict=True))
        if pool.is_known("truncation_error"):
            arrays["truncation_error"] = pool.mean(pool.stacked("truncation_error"))
        shaped = {name: array.reshape(self.values.shape) for name, array in arrays.items()}
        return {"truncation_error": None, "imports": digests, **shaped, **pool.goal_fields()}

    def _judged_sizes(self, values: Complexes) -> Reals:
        """What `rtol` is a share of: in a solid host, the largest entry of each mode's block."""
        sizes = np.abs(values).reshape(self.omega.size, -1, 2 * self.modes + 1)
        largest = sizes.max(axis=1, keepdims=True)
        return np.asarray(np.broadcast_to(largest, sizes.shape).reshape(values.shape))

    def _warn_of_doubts(self) -> None:
        warn_if_truncated(self, rtol=1e-8, atol=0)

    @property
    def _stderr(self) -> Reals:
        return self.stderr

    def _table(self) -> Table:
        return Table(self._mode_columns(self.values, self.stderr, most=2), self._error_notes())

    def _summary(self) -> str:
        worst = np.max(self.stderr / np.maximum(np.abs(self.values), 1e-300))
        return (
            f"{self.packing} packing, modes {self.modes}, order {self.order}, "
            f"{np.sum(self.samples)} samples, stderr up to {worst:.2%}"
        )

    def _derived(self) -> dict[str, tuple[tuple[str, ...], Any]]:
        return {"stderr_of_imag": (("omega", *BLOCK, "mode"), self.stderr_of_imag)}

    def _diagonal_for(self, index: tuple[int, ...], source: Incident) -> Complexes:
        radius = self.cylinder.outer_radius
        top = source.modes(radius)
        incident = np.abs(source.coefficients(top))
        on_rim = np.maximum(incident[:, top:], incident[:, top::-1])
        sizes = np.abs(wavenumbers_in(self._host, self.omega[index])) * radius
        on_rim = (on_rim * np.abs([_core.real_bessel_j(x, top) for x in sizes])).max(axis=0)
        needed = np.flatnonzero(on_rim >= 1e-2 * on_rim.max())[-1]
        if needed > self.modes:
            warn(
                f"this source excites modes up to {needed}, but only {self.modes} were sampled",
                AccuracyWarning,
                to_set("sample again with", "modes", int(needed), after=" or more"),
                kind="unsampled-modes",
                size=needed,
                omega=self.omega[index],
            )
        return self._stored(index, top)

    def _scattered_field(
        self, index: tuple[int, ...], source: Incident, points: Reals
    ) -> Complexes:
        if lies_inside(self.cylinder, points).any():
            raise ValueError(
                "some points lie inside the cylinder, where a sampled T-matrix says nothing; "
                "use sample_field for them"
            )
        blocks = np.array(self._diagonal_for(index, source), ndmin=3)
        return _core.exterior_field(source.host, blocks, source.core, points)

    def _draw(self, ax: Axes, mode: int) -> None:
        points: dict[str, Any] = {"color": "black", "ms": 3.5, "mew": 0.7, "lw": 0.8, "zorder": 3}
        for name, part, errors, marker, face in (
            ("Re", self.values.real, self.stderr_of_real, "o", "black"),
            ("Im", self.values.imag, self.stderr_of_imag, "^", "white"),
        ):
            x, y = self._along_x(part, mode)
            bars = np.nan_to_num(2 * self._along_x(errors, mode)[1], posinf=0)
            label = f"{name}, Monte Carlo ± 2 s.e."
            ax.errorbar(x, y, bars, fmt=marker, mfc=face, label=label, **points)


def warn_if_truncated(result: SampledTMatrix, rtol: float, atol: float) -> None:
    if result.truncation_error is not None:
        sizes = result._judged_sizes(result.values)
        allowed = np.maximum(np.maximum(rtol * sizes, atol), result.stderr)
        excessive = (
            (result.truncation_error > allowed).reshape(*result.omega.shape, -1).any(axis=-1)
        )
        warn_of_truncation(result.omega[excessive], result.order)
