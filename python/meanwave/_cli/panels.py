"""Figures of several panels."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from meanwave._base import style
from meanwave._base.style import Axes, Figure
from meanwave._quantities.comparison import Comparison


def comparison_panels(
    panels: Sequence[tuple[Comparison, int]],
    columns: int,
    leading: Sequence[Callable[[Axes], None]] = (),
    title: str = "",
) -> Figure:
    """A panel for each (comparison, mode), above one legend. `leading` draw the first panels."""
    rows = -(-(len(leading) + len(panels)) // columns)
    figure = style.new_figure(max(5.2 * columns, 7), 3.4 * rows + 0.7)
    if title:
        figure.suptitle(title, parse_math=False)
    for index, draw in enumerate(leading, 1):
        draw(figure.add_subplot(rows, columns, index))
    for index, (comparison, mode) in enumerate(panels, len(leading) + 1):
        ax = comparison.plot(figure.add_subplot(rows, columns, index), mode)
        if legend := ax.get_legend():
            legend.remove()
        ax.set_title(ax.get_title(), parse_math=False)  # which gives back the legend's room
    handles, labels = ax.get_legend_handles_labels()
    columns = min(len(labels) // 2, 3 * columns)
    figure.legend(
        handles, labels, loc="outside lower center", ncols=columns, handlelength=3.5, frameon=False
    )
    return figure
