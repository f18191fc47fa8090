"""The weights with which independent means are combined.

A run's own error bar is a poor weight: in a skewed distribution it rises and falls with the run's
mean, and the merged mean would lean towards the runs that saw the least.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from meanwave._base.checks import Complexes, Reals

# A run that ends this far above its tolerance was stopped by its cap, whatever it drew.
CAPPED_FROM = 2


class Pool:
    """Results that each have values, `stderr`, `samples`, `converged`, `rtol` and maybe `atol`.

    Arrays here have the axes (run, frequency, value). `members` is how many runs each result holds
    already, if that is not the number of its seeds.
    """

    def __init__(self, runs: Sequence[Any], members: Sequence[int] = ()) -> None:
        self._runs, seeds = runs, [len(run.seeds) for run in runs]
        members = members or seeds
        self._is_plain = members == seeds and all(run.rtol is None for run in runs)
        self._counts = self.stacked("samples")
        self._values = np.reshape([np.asarray(run) for run in runs], (*self._counts.shape[:2], -1))
        weights = self._counts if self._is_plain else self._by_tolerance(np.array(members))
        self._weights = weights / weights.sum(axis=0)

    def stacked(self, *names: str) -> NDArray[Any]:
        """An attribute of every run, or several side by side."""
        shape = len(self._runs), self._runs[0].omega.size, -1
        return np.dstack(
            [np.reshape([getattr(r, name) for r in self._runs], shape) for name in names]
        )

    def is_known(self, name: str) -> bool:
        return all(getattr(run, name) is not None for run in self._runs)

    def by_frequency(self, array: NDArray[Any]) -> NDArray[Any]:
        return array.reshape(self._runs[0].omega.shape)

    def mean(self, values: NDArray[Any]) -> NDArray[Any]:
        return np.asarray((self._weights * values).sum(axis=0))

    def stderr(self, values: NDArray[Any], errors: Reals) -> Reals:
        """The standard error of `mean(values)`. For plain runs it includes their own scatter."""
        counts, total = self._counts, self._counts.sum(axis=0)
        own = np.where(counts > 1, errors, 0)
        if not self._is_plain:
            return np.asarray(np.sqrt(((self._weights * own) ** 2).sum(axis=0)))
        gaps = np.abs(values - self.mean(values))
        squares = (counts * ((counts - 1) * own**2 + gaps**2)).sum(axis=0)
        return np.where(total > 1, np.sqrt(squares / total / np.maximum(total - 1, 1)), np.inf)

    def estimates(self) -> tuple[Complexes, Reals, Reals]:
        """The pooled values, their standard errors, and those of their real parts."""
        values, of_real = self._values, self.stacked("stderr_of_real")
        errors = self.stderr(values, self.stacked("stderr")), self.stderr(values.real, of_real)
        return self.mean(values), *errors

    def goal_fields(self) -> dict[str, Any]:
        """A merge has the tightest goal of any run, and may meet it where no run did."""
        aimed, (mean, stderr, _) = (
            [run for run in self._runs if run.rtol is not None],
            self.estimates(),
        )
        converged = self.stacked("converged").all(axis=(0, 2))
        if aimed:
            tightest = np.min([_tolerance(run, mean) for run in aimed], axis=0)
            converged |= (stderr <= tightest).all(axis=-1)
        orders = None
        if self.is_known("order_by_frequency"):
            orders = self.by_frequency(self.stacked("order_by_frequency").min(axis=0))
        return {
            "samples": self.by_frequency(self._counts.sum(axis=0)),
            "converged": self.by_frequency(np.asarray(converged)),
            "order_by_frequency": orders,
            "rtol": min((run.rtol for run in aimed if run.rtol), default=0.0 if aimed else None),
            "atol": min((run.atol for run in aimed if run.atol), default=0.0),
        }

    def _by_tolerance(self, members: NDArray[Any]) -> Reals:
        """1/tolerance² among runs that reached one, and the sample count among the others.

        Only the share between those two groups rests on error bars, pooled over each group.
        """
        errors, rough = self.stacked("stderr"), self._values.mean(axis=0)
        tolerances = np.array([_tolerance(run, rough) for run in self._runs])
        is_aimed = (errors <= CAPPED_FROM * tolerances).all(axis=-1, keepdims=True) & (
            tolerances > 0
        )
        unit = np.maximum(np.max(np.where(np.isfinite(errors), errors, 0), axis=0), 1e-300)
        loosest = np.max(np.where(is_aimed, tolerances, 1e-300), axis=0)
        tightness = (loosest / np.where(is_aimed, tolerances, loosest)) ** 2
        nominal = np.where(is_aimed, members[:, None, None] * tightness, self._counts)

        weights = np.zeros(errors.shape)
        for group in is_aimed, ~is_aimed:
            known = group & np.isfinite(errors)
            spread = np.where(known, nominal * (errors / unit) ** 2, 0).sum(axis=0)
            precision = np.maximum(known.sum(axis=0), 1e-100) / np.maximum(spread, 1e-30)
            weights += np.where(group, nominal * precision, 0)
        return weights


def _tolerance(run: Any, mean: Complexes) -> Reals:
    sizes = getattr(run, "_judged_sizes", np.abs)(mean)
    return np.asarray(np.maximum((run.rtol or 0) * sizes, getattr(run, "atol", 0)))
