"""Maps of fields and layouts."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from meanwave._base import style
from meanwave._base.checks import Reals

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_circles(centres: Reals, radii: Reals, ax: Axes, linestyle: str = "-") -> None:
    turn = np.linspace(0, 2 * np.pi, 97)[:, None]
    x, y = centres[:, 0] + radii * np.cos(turn), centres[:, 1] + radii * np.sin(turn)
    gaps = np.full((1, len(radii)), np.nan)
    ax.plot(
        np.vstack([x, gaps]).T.ravel(),
        np.vstack([y, gaps]).T.ravel(),
        color="black",
        lw=0.8,
        ls=linestyle,
    )
    ax.set(xlabel="$x$", ylabel="$y$", aspect="equal")


def draw_map(
    points: Reals, values: Reals, label: str, radius: float, ax: Axes, limit: float | None = None
) -> None:
    """Points on a grid of shape (rows, columns, 2), with the cylinder's outline."""
    limit = limit or float(np.percentile(np.abs(values), 99.5)) or 1.0
    lowest = -limit if values.min() < 0 else 0
    x, y = points[..., 0], points[..., 1]
    image = ax.pcolormesh(
        x, y, values, shading="gouraud", cmap="cividis", vmin=lowest, vmax=limit, rasterized=True
    )
    style.add_colourbar(ax, image, label)
    draw_circles(np.zeros((1, 2)), np.array([radius]), ax, "--")
    ax.set(xlim=(x.min(), x.max()), ylim=(y.min(), y.max()))
