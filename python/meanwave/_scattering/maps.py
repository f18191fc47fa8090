"""Maps of fields and layouts."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from meanwave._base import checks, style
from meanwave._base.checks import Complexes, Reals
from meanwave._base.record import WAVE_AXES
from meanwave._base.style import Axes
from meanwave._particles.particles import UNIT_CIRCLE


def draw_curves(curves: Sequence[Complexes], ax: Axes, is_si: bool, linestyle: str = "-") -> None:
    """Each is x + iy."""
    gap = np.array([complex(np.nan, np.nan)])
    path = np.concatenate([gap, *(part for curve in curves for part in (curve, gap))])[1:]
    ax.plot(path.real, path.imag, color="black", lw=0.8, ls=linestyle)
    ax.set_aspect("equal")
    limits = np.array([ax.get_xlim(), ax.get_ylim()])
    for axis, name in (ax.xaxis, "$x$"), (ax.yaxis, "$y$"):
        style.label_scaled(axis, name, "m", limits, is_si)


def draw_map(
    points: Reals,
    values: Reals,
    label: str,
    radii: Sequence[float],
    ax: Axes,
    limit: float | None = None,
    is_si: bool = False,
) -> None:
    """Points on a grid of shape (rows, columns, 2), with the cylinder's circles."""
    limit = limit or float(np.percentile(np.abs(values), 99.5)) or 1.0
    lowest = -limit if values.min() < 0 else 0
    x, y = points[..., 0], points[..., 1]
    image = ax.pcolormesh(
        x, y, values, shading="gouraud", cmap="cividis", vmin=lowest, vmax=limit, rasterized=True
    )
    style.add_colourbar(ax, image, label)
    draw_curves([radius * UNIT_CIRCLE for radius in radii], ax, is_si, "--")
    ax.set(xlim=(x.min(), x.max()), ylim=(y.min(), y.max()))


def drawn_component(values: NDArray[Any], name: str | None) -> tuple[int, str]:
    """The component to draw, and its subscript. `values` has the components on its first axis.

    None takes the stronger one.
    """
    if len(values) == 1:
        if name is not None:
            raise ValueError(f"only P and SV waves have components, got {name!r}")
        return 0, ""
    names = WAVE_AXES["component"]
    stronger = names[int(np.linalg.norm(values[1]) > np.linalg.norm(values[0]))]
    chosen = stronger if name is None else checks.choice("component", name, names)
    return names.index(chosen), chosen
