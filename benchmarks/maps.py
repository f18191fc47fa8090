"""The materials and the panels of a map of the theory's error."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm

import meanwave as mw
from exact_values import PARTICLES

ROOT = Path(__file__).parents[1]
CORRELATIONS = {"hole correction": None, "Percus-Yevick": mw.PercusYevick()}
SHADES = ScalarMappable(LogNorm(0.3, 50), "Greys")


def material(name: str, fraction: float, correlation: mw.PercusYevick | None = None) -> mw.Material:
    return mw.Material(
        mw.Species(PARTICLES[name], volume_fraction=fraction), correlation=correlation
    )


def draw_panel(
    ax: Axes, errors: np.ndarray, sizes: Sequence[float], fractions: Sequence[float], name: str
) -> None:
    """Errors are (fraction, ka). Those that are NaN stay blank."""
    percent = 100 * np.abs(errors)
    ax.pcolormesh(percent, cmap=SHADES.cmap, norm=SHADES.norm)
    for (y, x), value in np.ndenumerate(percent):
        if not np.isnan(value):
            text = f"{value:.1f}".lstrip("0") if value < 0.95 else f"{min(value, 999):.0f}"
            colour = "white" if value > 5 else "black"
            ax.text(x + 0.5, y + 0.5, text, ha="center", va="center", size=8, color=colour)
    ax.set_xticks(np.arange(len(sizes)) + 0.5, [f"{ka:g}".lstrip("0") for ka in sizes], size=8)
    ax.set_yticks(np.arange(len(fractions)) + 0.5, fractions, size=8)
    ax.set(xlabel="$ka$", ylabel=f"{name}\nvolume fraction")
    ax.label_outer()
