"""Axes and line styles that stay readable in greyscale."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from meanwave._base.checks import Reals
from meanwave._base.notices import require
from meanwave._base.units import hertz_unit, is_in_seconds

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
else:
    Axes = Figure = Any  # Matplotlib is imported only once something is drawn

__all__ = ["Axes", "Figure"]


ATTENUATION_COLOUR = "#b2182b"


def axes(ax: Axes | None, title: str = "") -> Axes:
    if ax is None:
        _, ax = require("matplotlib.pyplot", "plot").subplots(layout="constrained")
    if title:
        ax.set_title(title, parse_math=False)
    return ax


def stacked(ax: Axes | None, title: str, heights: Sequence[float]) -> list[Axes]:
    """Panels, one above the other, in the place of `ax`, which becomes the first."""
    is_new, ax = ax is None, axes(ax, title)
    if is_new:
        ax.figure.set_figheight(1.2 + 2.2 * sum(heights))  # type: ignore[union-attr]
    place = ax.get_subplotspec()
    if place is None:
        raise ValueError("ax must be a subplot, since it is divided into panels")
    grid = place.subgridspec(len(heights), 1, height_ratios=heights)
    ax.set_subplotspec(grid[0])
    return [ax, *(ax.figure.add_subplot(grid[row]) for row in range(1, len(heights)))]


def label_frequencies(ax: Axes, omega: Reals) -> None:
    """The data are against ω. Hertz go on a second scale, above."""
    ax.set_xlabel(r"angular frequency $\omega$" + ", rad/s" * is_in_seconds(omega))
    if is_in_seconds(omega):
        unit, name = hertz_unit(omega)
        above = ax.secondary_xaxis(
            "top", functions=(lambda w: np.divide(w, unit), lambda f: np.multiply(f, unit))
        )
        above.set_xlabel(f"frequency, {name}")


def speed_axes(ax: Axes | None, title: str, omega: Reals) -> tuple[Axes, Axes]:
    """For phase speed and for attenuation. A second result on the same axes shares both."""
    ax = axes(ax, title)
    name = f"attenuation-{id(ax)}"
    twins = [other for other in ax.get_shared_x_axes().get_siblings(ax) if other.get_gid() == name]
    if twins:
        return ax, twins[0]
    second = ax.twinx()
    second.set(gid=name, ylabel="attenuation, dB per length")
    label_frequencies(ax, omega)
    ax.set_ylabel("phase speed")
    return ax, second


def extend_legend(ax: Axes, handles: list[Any]) -> None:
    earlier: list[Any] = legend.legend_handles if (legend := ax.get_legend()) else []
    labels = [text.get_text() for text in legend.get_texts()] if legend else []
    labels += [handle.get_label() for handle in handles]
    ax.legend([*earlier, *handles], labels, loc="upper center", fontsize="small")


def new_figure(width: float, height: float) -> Figure:
    """A figure for a file, which needs no display."""
    figure: Figure = require("matplotlib.figure", "plot").Figure(
        (width, height), 130, layout="constrained"
    )
    return figure


def add_colourbar(ax: Axes, image: Any, label: str) -> None:
    ax.figure.colorbar(image, ax=ax, label=label, shrink=0.85)
