"""Axes and line styles that stay readable in greyscale."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from meanwave._base.checks import Reals
from meanwave._base.notices import require
from meanwave._base.units import hertz_unit, is_in_seconds

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def axes(ax: Axes | None, title: str = "") -> Axes:
    if ax is None:
        _, ax = require("matplotlib.pyplot", "plot").subplots(layout="constrained")
    if title:
        ax.set_title(title, parse_math=False)
    return ax


def label_frequencies(ax: Axes, omega: Reals) -> None:
    """The data are against ω. Hertz go on a second scale, above."""
    ax.set_xlabel(r"angular frequency $\omega$" + ", rad/s" * is_in_seconds(omega))
    if is_in_seconds(omega):
        unit, name = hertz_unit(omega)
        above = ax.secondary_xaxis(
            "top", functions=(lambda w: np.divide(w, unit), lambda f: np.multiply(f, unit))
        )
        above.set_xlabel(f"frequency, {name}")


def new_figure(width: float, height: float) -> Figure:
    """A figure for a file, which needs no display."""
    figure: Figure = require("matplotlib.figure", "plot").Figure(
        (width, height), 130, layout="constrained"
    )
    return figure


def add_colourbar(ax: Axes, image: Any, label: str) -> None:
    ax.figure.colorbar(image, ax=ax, label=label, shrink=0.85)
