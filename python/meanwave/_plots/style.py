"""Axes and line styles that stay readable in greyscale."""

from typing import TYPE_CHECKING, Any

from meanwave._notices import require

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

OMEGA = r"angular frequency $\omega$"
MODEL_LINES: dict[str, dict[str, Any]] = {
    "effective-wave": {"color": "#b2182b", "linestyle": "-"},
    "monopole": {"color": "#4393c3", "linestyle": "--"},
    "boundary-layer": {"color": "#1b7837", "linestyle": "-."},
    "pairs": {"color": "#762a83", "linestyle": ":"},
    "dressed-pairs": {"color": "#8c510a", "linestyle": (0, (5, 1, 1, 1, 1, 1))},
    "auto": {"color": "#e08214", "linestyle": (0, (8, 1.5))},
}


def axes(ax: "Axes | None", title: str = "") -> "Axes":
    if ax is None:
        _, ax = require("matplotlib.pyplot", "plot").subplots(layout="constrained")
    if title:
        ax.set_title(title, parse_math=False)
    return ax


def new_figure(width: float, height: float) -> "Figure":
    """A figure for a file, which needs no display."""
    figure: Figure = require("matplotlib.figure", "plot").Figure(
        (width, height), 130, layout="constrained"
    )
    return figure


def add_colourbar(ax: "Axes", image: Any, label: str) -> None:
    ax.figure.colorbar(image, ax=ax, label=label, shrink=0.85)
