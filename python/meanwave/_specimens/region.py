"""The part of a specimen in which its structure is measured."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from meanwave import _core
from meanwave._base import checks
from meanwave._base.checks import Reals
from meanwave._base.notices import ValidityWarning, warn
from meanwave._base.remedies import to_set
from meanwave._specimens.specimen import Centres

Region: TypeAlias = ArrayLike | Callable[[Reals, Reals], ArrayLike] | None

# Voids of this share of the area raise g by as much. A small layout is allowed a few empty places.
TOLERATED_VOIDS, TOLERATED_PLACES = 0.03, 8
# A function is asked about the centres' bounds, widened by this factor.
SEARCHED_BEYOND = 1.3


def _answers(
    function: Callable[[Reals, Reals], ArrayLike], x: Reals, y: Reals
) -> NDArray[np.bool_]:
    answers = np.asarray(function(x, y))
    if answers.shape != x.shape or answers.dtype != bool:
        raise ValueError(
            "region(x, y) must take two arrays, and give True or False for each point; got "
            f"{answers.dtype} of shape {answers.shape}"
        )
    return answers


def _of_one_layout(layout: Centres, region: Region) -> _core.Window:
    positions = layout.positions(0)
    if region is None:
        return _core.found_window(positions, layout.middle.tolist(), layout.semi_axes.tolist())
    if callable(region):
        corners = layout.middle + SEARCHED_BEYOND * np.outer([-1, 1], layout.semi_axes)
        return _core.function_window(positions, corners, partial(_answers, region))
    vertices = checks.points("region", region)
    if vertices.ndim != 2 or len(vertices) < 3 or not np.ptp(vertices, axis=0).all():
        raise ValueError(
            "region must be the vertices (x, y) of a polygon with some area, or a function"
        )
    return _core.polygon_window(positions, vertices)


def window_of(layouts: Centres, region: Region) -> _core.Window:
    if layouts.material is not None:
        if region is not None:
            raise ValueError("region is for one layout; a Cylinder's is its own disc")
        return _core.elliptical_window(
            layouts.middle.tolist(), layouts.semi_axes.tolist(), layouts.particles
        )
    window = _of_one_layout(layouts, region)
    if window.empty_share > max(TOLERATED_VOIDS, TOLERATED_PLACES / layouts.particles):
        warn(
            f"the centres do not fill their region: {window.empty_share:.0%} of it is empty, which "
            "raises g and S",
            ValidityWarning,
            to_set(
                "Unless those voids belong to the material, give a", "region", after=" without them"
            ),
            kind="voids",
            size=window.empty_share,
        )
    return window
