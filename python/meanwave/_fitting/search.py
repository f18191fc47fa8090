"""Every minimum of χ² within the bounds: a Sobol scan, and descents from its dips."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from meanwave._base.checks import Reals
from meanwave._base.notices import require
from meanwave._base.workers import sweep

Residuals = Callable[[Reals], Reals]

MOST_STARTS, MOST_DOUBLINGS, MOST_IDLE_DOUBLINGS = 10, 4, 2
# A fit that chance would better this seldom may lie in the wrong dip.
POOR_FIT = 1e-3
STEP, TOLERANCE, EVALUATIONS_PER_PARAMETER = 1e-6, 1e-6, 50


class Minimum(NamedTuple):
    point: Reals
    chi_squared: float
    converged: bool = True


def chance_of_worse(chi_squared: float, freedom: int) -> float:
    return float(require("scipy.special", "fit").chdtrc(freedom, chi_squared)) if freedom else 1.0


def slopes(residuals: Residuals, point: Reals, at_point: Reals, step: float = STEP) -> Reals:
    """The Jacobian, by steps that stay within the bounds and where the theory has an answer."""
    columns = []
    for axis in np.eye(len(point)):
        inward = step if axis @ point < 0.5 else -step
        column = (residuals(point + inward * axis) - at_point) / inward
        if not np.isfinite(column).all() and step < axis @ point < 1 - step:
            column = (at_point - residuals(point - inward * axis)) / inward
        columns.append(np.nan_to_num(column))
    return np.transpose(columns)


def descend(residuals: Residuals, start: Reals, step: float = STEP) -> Minimum:
    last: dict[bytes, Reals] = {}

    def remembered(point: Reals) -> Reals:
        if (key := point.tobytes()) not in last:
            last.clear()
            last[key] = residuals(point)
        return last[key].copy()

    found = require("scipy.optimize", "fit").least_squares(
        remembered,
        start,
        lambda point: slopes(residuals, point, remembered(point), step),
        bounds=(0, 1),
        ftol=TOLERANCE,
        xtol=max(TOLERANCE, step / 100),
        max_nfev=EVALUATIONS_PER_PARAMETER * len(start),
    )
    return Minimum(found.x, 2 * float(found.cost), found.success)


def _dips(points: Reals, heights: Reals) -> list[int]:
    """The points that are lower than all their nearest neighbours, lowest first."""
    tree = require("scipy.spatial", "fit").KDTree(points)
    _, nearest = tree.query(points, min(2 * points.shape[1] + 1, len(points)))
    is_dip = np.isfinite(heights) & (heights <= heights[nearest].min(axis=1))
    return sorted(np.flatnonzero(is_dip).tolist(), key=heights.__getitem__)


class Search:
    """While the best fit is poor, the scan doubles."""

    def __init__(
        self,
        residuals: Residuals,
        rough_residuals: Residuals,
        size: int,
        progress: bool | str,
        step: Callable[[Reals], float],
    ) -> None:
        """The rough residuals serve the scan. `step` gives the finite differences' step."""
        self._rough_residuals = rough_residuals
        self._residuals, self._progress, self._step = residuals, progress, step
        self._sobol = require("scipy.stats", "fit").qmc.Sobol(size, scramble=False)
        self.points, self._heights = np.empty((0, size)), np.empty(0)
        self._minima: dict[int, Minimum] = {}

    def run(self, count: int, freedom: int) -> list[Minimum]:
        """Best first. It is empty if no point has an answer."""
        power, idle, best = (count - 1).bit_length(), 0, np.inf
        for doubling in range(MOST_DOUBLINGS + 1):
            added = self._sobol.random_base2(power + max(doubling - 1, 0))
            self._scan(added + 0.5 ** (power + MOST_DOUBLINGS + 1))  # off the bounds themselves
            minima = sorted(self._minima.values(), key=lambda minimum: minimum.chi_squared)
            if not minima or chance_of_worse(minima[0].chi_squared, freedom) > POOR_FIT:
                break
            idle = idle + 1 if minima[0].chi_squared > 0.99 * best else 0
            best = minima[0].chi_squared
            if idle == MOST_IDLE_DOUBLINGS:
                break
        return minima

    def _scan(self, points: Reals) -> None:
        def height(index: int) -> float:
            return float(np.sum(self._rough_residuals(points[index]) ** 2))

        def minimum(index: int) -> Minimum:
            return descend(self._residuals, self.points[index], self._step(self.points[index]))

        title = self._progress and "searching"
        heights = sweep(height, np.arange(len(points)), progress=title)
        self.points = np.vstack([self.points, points])
        self._heights = np.append(self._heights, np.nan_to_num(heights, nan=np.inf, posinf=np.inf))
        starts = [
            i for i in _dips(self.points, self._heights)[:MOST_STARTS] if i not in self._minima
        ]
        if starts:
            found = sweep(minimum, np.array(starts))
            self._minima.update(zip(starts, found, strict=True))
