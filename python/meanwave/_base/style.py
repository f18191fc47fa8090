"""Axes and line styles that stay readable in greyscale."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from meanwave._base.notices import require

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

OMEGA = r"angular frequency $\omega$"


def axes(ax: Axes | None, title: str = "") -> Axes:
    if ax is None:
        _, ax = require("matplotlib.pyplot", "plot").subplots(layout="constrained")
    if title:
        ax.set_title(title, parse_math=False)
    return ax


def new_figure(width: float, height: float) -> Figure:
    """A figure for a file, which needs no display."""
    figure: Figure = require("matplotlib.figure", "plot").Figure(
        (width, height), 130, layout="constrained"
    )
    return figure


def add_colourbar(ax: Axes, image: Any, label: str) -> None:
    ax.figure.colorbar(image, ax=ax, label=label, shrink=0.85)
