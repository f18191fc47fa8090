"""Axes and line styles that stay readable in greyscale."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from meanwave._base.checks import Reals
from meanwave._base.notices import require
from meanwave._base.units import Shown, hertz_unit, is_in_seconds, is_optical, with_unit
from meanwave._base.wavelength_axis import show_wavelengths

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure
else:
    Axes = Axis = Figure = Any  # Matplotlib is imported only once something is drawn

__all__ = ["Axes", "Figure"]


ATTENUATION_COLOUR = "#b2182b"
WAVELENGTH_LABEL = "wavelength in vacuum (nm)"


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


def _remove_hertz(ax: Axes) -> None:
    for earlier in list(ax.child_axes):
        if earlier.get_gid() == "hertz":
            earlier.remove()


def label_frequencies(ax: Axes, omega: Reals, axis: Literal["x", "y"] = "x") -> None:
    """In SI units the scale shows hertz, and for light an x-axis shows the wavelength.

    The data stay in ω, like every argument of the library.
    """
    if axis == "x" and (is_optical(omega) or ax.get_xlabel() == WAVELENGTH_LABEL):
        _remove_hertz(ax)
        show_wavelengths(ax, omega)
        ax.set_xlabel(WAVELENGTH_LABEL, labelpad=4)
        return
    set_label = ax.set_xlabel if axis == "x" else ax.set_ylabel
    if not is_in_seconds(omega):
        set_label(r"angular frequency $\omega$")
        return
    unit, name = hertz_unit(omega)
    _remove_hertz(ax)
    side = "bottom" if axis == "x" else "left"
    scale = getattr(ax, f"secondary_{axis}axis")(
        side, functions=(lambda w: np.divide(w, unit), lambda f: np.multiply(f, unit))
    )
    scale.set_gid("hertz")
    ax.tick_params(axis, which="both", **{side: False, f"label{side}": False})
    set_label(f"frequency ({name})", labelpad=22 if axis == "x" else 34)


def label_scaled(axis: Axis, name: str, unit: str, values: Reals, is_si: bool) -> None:
    """In SI units the ticks get a prefix that suits the values, as in mm or µs."""
    if is_si:
        power = int(np.clip(np.log10(np.abs(values).max() or 1) // 3, -5, 0))
        unit = ("", "m", "µ", "n", "p", "f")[-power] + unit
        axis.set_major_formatter(lambda value, _: f"{round(value / 1000.0**power, 9):g}")
    axis.set_label_text(with_unit(name, unit, is_si))


def speed_axes(
    ax: Axes | None, title: str, omega: Reals, speed: Shown, attenuation: Shown
) -> tuple[Axes, Axes]:
    """For phase speed and for attenuation. A second result on the same axes shares both."""
    ax = axes(ax, title)
    name = f"attenuation-{id(ax)}"
    twins = [other for other in ax.get_shared_x_axes().get_siblings(ax) if other.get_gid() == name]
    if twins:
        return ax, twins[0]
    second = ax.twinx()
    second.set_gid(name)
    second.set_ylabel(attenuation.title, color=ATTENUATION_COLOUR)
    label_frequencies(ax, omega)
    ax.set_ylabel(speed.title)
    ax.ticklabel_format(axis="y", useOffset=False)
    return ax, second


def add_legend(ax: Axes, handles: Sequence[Any] = (), labels: Sequence[str] = ()) -> None:
    """Between the axes and their title, where it hides no data. It lists all curves by default."""
    if not handles:
        handles, labels = ax.get_legend_handles_labels()
    if not handles:
        return
    inches = ax.get_position().width * ax.figure.bbox.width / ax.figure.dpi
    fitting = int(inches / (0.4 + 0.053 * max(map(len, labels))))
    rows = -(-len(labels) // max(fitting, 1))
    ax.legend(
        handles,
        labels,
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=-(-len(labels) // rows),
        fontsize="small",
        frameon=False,
        borderaxespad=0.1,
        columnspacing=1.2,
    )
    # The title may belong to a twin of these axes.
    for sibling in ax.get_shared_x_axes().get_siblings(ax):
        if sibling is ax or sibling.bbox.bounds == ax.bbox.bounds:
            sibling.set_title(sibling.get_title(), pad=10 + 13 * rows, parse_math=False)


def extend_legend(ax: Axes, handles: list[Any]) -> None:
    earlier: list[Any] = legend.legend_handles if (legend := ax.get_legend()) else []
    labels = [text.get_text() for text in legend.get_texts()] if legend else []
    add_legend(ax, [*earlier, *handles], labels + [handle.get_label() for handle in handles])


def new_figure(width: float, height: float) -> Figure:
    """A figure for a file, which needs no display."""
    figure: Figure = require("matplotlib.figure", "plot").Figure(
        (width, height), 130, layout="constrained"
    )
    return figure


def add_colourbar(ax: Axes, image: Any, label: str) -> None:
    ax.figure.colorbar(image, ax=ax, label=label, shrink=0.85)
