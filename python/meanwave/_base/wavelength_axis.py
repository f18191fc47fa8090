"""An x-axis that holds ω and shows the wavelength in vacuum, rising to the right."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from meanwave._base.checks import Reals
from meanwave._base.notices import require
from meanwave._base.units import nanometres

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# A sweep whose ends differ by more than this factor gets a logarithmic scale.
WIDEST_LINEAR = 10
# It stands in for a limit of zero or less, which has no reciprocal.
_TINY = 1e-9


def _reciprocal(values: ArrayLike) -> Reals:
    return nanometres(np.maximum(values, _TINY))


def _forward(omega: ArrayLike) -> Reals:
    """Matplotlib needs a scale that rises, so this is negative and the axis is inverted."""
    return -_reciprocal(omega)


def _inverse(position: ArrayLike) -> Reals:
    return _reciprocal(np.negative(position))


def _tick_label(omega: float, _: float) -> str:
    return f"{_reciprocal(omega):.8g}"


def _round_wavelengths(is_log: bool) -> Any:
    """A locator of ticks. Its class is made here, since Matplotlib is imported on first use."""
    ticker = require("matplotlib.ticker", "plot")
    inner = ticker.LogLocator(subs=(1, 3), numticks=12) if is_log else ticker.AutoLocator()

    class RoundWavelengths(ticker.Locator):  # type: ignore[name-defined, misc]
        def __call__(self) -> Reals:
            ticks = inner.tick_values(*sorted(_reciprocal(self.axis.get_view_interval())))
            return nanometres(ticks[ticks > 0])

    return RoundWavelengths()


def show_wavelengths(ax: Axes, omega: Reals) -> None:
    is_log = ax.get_xscale() == "log" or bool(np.max(omega) > WIDEST_LINEAR * np.min(omega))
    if is_log:
        ax.set_xscale("log")
    else:
        ax.set_xscale("function", functions=(_forward, _inverse))
    ax.xaxis.set_major_locator(_round_wavelengths(is_log))
    ax.set_xticks([], minor=True)
    ax.xaxis.set_major_formatter(_tick_label)
    ax.xaxis.set_inverted(True)
    ax.tick_params("x", bottom=True, labelbottom=True)
