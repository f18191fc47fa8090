"""Many noisy values of a curve, brought down to a few without bias.

A fit compares each datum with the model at one frequency. The mean over a bin is the curve's value
at the bin's centre only if the curve is straight there, and a plate's echoes ripple it. So each bin
gets a polynomial: a line if that fits within the noise, and else a parabola, over as much of the
bin as a parabola does fit. At worst the value at the centre is taken alone.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from meanwave._base.checks import Complexes, Reals

LINE, PARABOLA = 1, 2
# A polynomial is judged by the next two terms, and these need so many points.
TESTED_TERMS, FEWEST_POINTS = 2, 5
# A misfit counts if it stands so many standard deviations above that of noise.
DEVIATIONS = 2.5
# Over these shares of its period, a line and a parabola flatten a ripple by under 5 %.
LINE_SPAN, PARABOLA_SPAN = 0.15, 0.6


class Curve(NamedTuple):
    x: Reals
    y: Complexes
    error: Reals
    """The standard deviation of each part of y. Different points are independent."""


class _Local(NamedTuple):
    """A polynomial through some points. What it leaves over is in standard deviations."""

    value: complex
    error: float
    next_terms: Complexes
    squared_misfit: float
    points: int


def _fitted(curve: Curve, centre: float, points: slice, degree: int) -> _Local:
    x, y, error = (values[points] for values in curve)
    offsets = (x - centre) / np.ptp(x)
    powers = np.vander(offsets, degree + 1 + TESTED_TERMS, increasing=True)
    basis, triangle = np.linalg.qr(powers / error[:, None])
    terms, kept = basis.T @ (y / error), slice(degree + 1)
    at_centre = np.linalg.inv(triangle[kept, kept])[0]
    misfit = y / error - basis[:, kept] @ terms[kept]
    return _Local(
        at_centre @ terms[kept],
        float(np.linalg.norm(at_centre)),
        (terms * np.sign(np.diag(triangle)))[degree + 1 :],
        float(np.sum(np.abs(misfit) ** 2)),
        len(x),
    )


def _is_noise(squares: float, complex_values: int) -> bool:
    """Whether a sum of |z|² is no more than so many values of unit noise would give."""
    return squares <= 2 * complex_values + DEVIATIONS * 2 * math.sqrt(complex_values)


def _fits(fits: list[_Local], degree: int) -> bool:
    """All bins are judged together: a bias that is small in each can add up in a fit."""
    terms = np.array([fit.next_terms for fit in fits])
    spare = sum(fit.points - degree - 1 for fit in fits)
    return (
        _is_noise(sum(fit.squared_misfit for fit in fits), spare)
        and _is_noise(np.sum(np.abs(terms) ** 2), terms.size)
        and _is_noise(np.sum(np.abs(terms.sum(axis=0)) ** 2) / len(fits), TESTED_TERMS)
    )


def _around(middle: int, width: int, first: int, end: int) -> slice:
    start = min(max(middle - width // 2, first), end - width)
    return slice(start, start + width)


def thinned(
    curve: Curve, count: int, slope: Reals | float = 1.0, period: float = math.inf
) -> Curve:
    """At most `count` values with independent errors, of a curve whose x rises.

    If a function of y will be fitted, `slope` is the size of its derivative at each point. The
    weights and the errors are then those of that function. `period` is that of a known ripple.
    """
    scaled = Curve(curve.x, curve.y, slope * curve.error)
    size, weights = len(curve.x), scaled.error**-2
    count = min(count, size)
    edges = np.arange(count + 1) * size // count
    total, of_x, of_y = (np.add.reduceat(weights * v, edges[:-1]) for v in (1, curve.x, curve.y))
    means = Curve(of_x / total, of_y / total, total**-0.5)
    middles = (edges[:-1] + edges[1:]) // 2  # not by the weights, whose noise would bias the choice
    unmixed = Curve(curve.x[middles], curve.y[middles], scaled.error[middles])
    if size < FEWEST_POINTS:
        return unmixed
    bins = list(zip(curve.x[middles], middles, edges[:-1], edges[1:], strict=True))

    # A line passes through the mean. To judge it, a small bin borrows from its neighbours.
    def line(centre: float, middle: int, first: int, end: int) -> _Local:
        widened = _around(middle, FEWEST_POINTS, 0, size)
        points = slice(first, end) if end - first >= FEWEST_POINTS else widened
        return _fitted(curve, centre, points, LINE)

    # Noise can hide a ripple from these tests, but a fit would still see that it was flattened.
    per_period = period * (size - 1) / np.ptp(curve.x)
    is_narrow = math.ceil(size / count) <= LINE_SPAN * per_period
    if is_narrow and _fits([line(*each) for each in bins], LINE):
        return means
    width = int(min(size // count, PARABOLA_SPAN * per_period))
    while width >= FEWEST_POINTS:
        spans = [(centre, _around(middle, width, *ends)) for centre, middle, *ends in bins]
        if _fits([_fitted(curve, *span, PARABOLA) for span in spans], PARABOLA):
            parabolas = [_fitted(scaled, *span, PARABOLA) for span in spans]
            values, errors = np.array([(fit.value, fit.error) for fit in parabolas]).T
            return Curve(curve.x[middles], values, errors.real)
        width = 2 * width // 3
    return unmixed
