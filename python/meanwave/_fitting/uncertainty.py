"""The errors of fitted parameters, and what should make one doubt them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from meanwave._base.checks import Reals
from meanwave._base.notices import Doubt, ValidityWarning, doubt_that
from meanwave._fitting.correction import Corrected
from meanwave._fitting.problem import Problem, Space
from meanwave._fitting.search import Minimum, slopes

# Below this share of the largest, a singular value is the error of the differences.
NULL_SHARE = 1e-5
# Two parameters are confused beyond the first correlation if their errors are over this share of
# their bounds, and always beyond the last.
STRONG_CORRELATION, LOOSE_ERROR, TOTAL_CORRELATION = 0.95, 0.1, 0.9995
# An error over this share of the bounds says no more than they do.
USELESS_ERROR = 0.3
# A minimum within this χ² of the best fits as well, if it is this χ² away by the best's curvature.
RIVAL_EXCESS, RIVAL_DISTANCE = 6.0, 25.0


class Uncertainty(NamedTuple):
    jacobian: Reals
    """Of the residuals over their errors."""
    errors: Reals
    """In the unit cube."""
    correlation: Reals

    @classmethod
    def of(cls, problem: Problem, found: Corrected) -> Uncertainty:
        point, weights = found.minimum.point, 1 / found.errors
        jacobian = weights[:, None] * slopes(
            found.predict, point, found.predict(point), problem.step_at(point)
        )
        lengths = np.maximum(np.linalg.norm(jacobian, axis=0), 1e-100)
        left, sizes, right = np.linalg.svd(jacobian / lengths, full_matrices=False)
        is_null = sizes < NULL_SHARE
        # How the parameters move with each measured value.
        gain = (right / np.maximum(sizes, NULL_SHARE)[:, None]).T @ left.T * weights
        moves = [gain[:, first : first + len(block)] @ block for first, block in found.noise]
        spread = np.hstack([gain * problem.errors, *moves])
        deviations = np.linalg.norm(spread, axis=1)
        correlation = (spread @ spread.T) / np.outer(deviations, deviations)
        is_free = (np.abs(right[is_null]) > 1e-2).any(axis=0)
        return cls(jacobian, np.where(is_free, np.inf, deviations / lengths), correlation)

    def rivals(self, minima: Sequence[Minimum], freedom: int) -> list[Minimum]:
        """Other minima that fit as well as the first. A poor fit scales what is as well."""
        scale, kept = max(minima[0].chi_squared / max(freedom, 1), 1), [minima[0]]
        for minimum in minima[1:]:
            distances = [np.sum((self.jacobian @ (minimum.point - k.point)) ** 2) for k in kept]
            is_good = minimum.chi_squared - minima[0].chi_squared < scale * RIVAL_EXCESS
            if is_good and min(distances) > scale * RIVAL_DISTANCE:
                kept.append(minimum)
        return kept[1:]

    def doubts(self, space: Space, point: Reals) -> Iterator[Doubt]:
        confused = set()
        for i, j in combinations(range(len(point)), 2):
            is_loose = min(self.errors[i], self.errors[j]) > LOOSE_ERROR
            if abs(self.correlation[i, j]) > (
                STRONG_CORRELATION if is_loose else TOTAL_CORRELATION
            ):
                confused |= {i, j}
                yield doubt_that(
                    f"the data cannot tell {space.names[i]} and {space.names[j]} apart: their "
                    f"correlation is {self.correlation[i, j]:.4f}",
                    ValidityWarning,
                    "Fix one",
                    "measure more",
                    kind="confused-parameters",
                    size=abs(self.correlation[i, j]),
                    subject=(i, j),
                )
        for i, (name, value) in enumerate(space.named(point).items()):
            if self.errors[i] > USELESS_ERROR:
                if i not in confused:
                    yield doubt_that(
                        f"the data cannot tell {name}: its error is as wide as its bounds",
                        ValidityWarning,
                        kind="loose-parameter",
                        size=self.errors[i],
                        subject=name,
                    )
            elif min(point[i], 1 - point[i]) < max(0.02 * self.errors[i], 1e-5):
                yield doubt_that(
                    f"{name} = {value:.4g} lies on its {'lower' if point[i] < 0.5 else 'upper'} "
                    "bound, so the best fit may be beyond it and stderr does not hold",
                    ValidityWarning,
                    "widen bounds",
                    kind="on-bound",
                    subject=name,
                )
