"""Plots of fields and layouts."""

from typing import TYPE_CHECKING

import numpy as np

from meanwave._inputs import checks
from meanwave._inputs.checks import Reals
from meanwave._plots import style
from meanwave._results.samples import FieldMap
from meanwave._solvers.cluster import Cluster

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_circles(centres: Reals, radii: Reals, ax: "Axes", linestyle: str = "-") -> None:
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


def draw_cluster(cluster: Cluster, ax: "Axes | None") -> "Axes":
    ax = style.axes(ax)
    draw_circles(cluster.positions, cluster.radii, ax)
    return ax


def draw_map(
    points: Reals, values: Reals, label: str, radius: float, ax: "Axes", limit: float | None = None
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


def draw_sampled(result: FieldMap, quantity: str, ax: "Axes | None") -> "Axes":
    is_mean = checks.choice("quantity", quantity, ("mean", "incoherent_intensity")) == "mean"
    values = result.mean.real if is_mean else result.incoherent_intensity
    label = r"Re $\langle u \rangle$" if is_mean else "incoherent intensity"
    ax = style.axes(ax, result.label)
    if values.ndim == 2 and min(values.shape) > 1:
        draw_map(result.points, values, label, result.cylinder.radius, ax)
        return ax
    path = result.points.reshape(-1, 2)
    distance = np.cumsum(np.hypot(*np.diff(path, axis=0, prepend=path[:1]).T))
    bars = 2 * result.stderr.ravel() if is_mean else None
    ax.errorbar(distance, values.ravel(), bars, fmt="k.", lw=0.8)
    ax.set(xlabel="distance along the points", ylabel=label + " ± 2 s.e." * is_mean)
    return ax
