"""Plots of T-matrices."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from meanwave._inputs import checks
from meanwave._plots import style
from meanwave._results.cluster import ClusterTMatrix
from meanwave._results.mean import MeanTMatrix
from meanwave._results.sampled import SampledTMatrix
from meanwave._results.samples import Samples
from meanwave._results.scatterer import mode_index
from meanwave._results.theory import EffectiveTMatrix

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _draw_mean(result: MeanTMatrix, mode: int, ax: "Axes") -> None:
    is_sweep = result.omega.size > 1
    rising = np.argsort(result.omega, axis=None)
    x = result.omega.ravel()[rising] if is_sweep else np.arange(result.modes + 1)

    def along_x(array: np.ndarray) -> np.ndarray:
        rows = array.reshape(result.omega.size, -1)
        return rows[rising, mode_index(mode, result.modes)] if is_sweep else rows[0, result.modes :]

    values = along_x(result.values)
    if isinstance(result, SampledTMatrix):
        for name, y, errors, marker, face in (
            ("Re", values.real, result.stderr_of_real, "o", "black"),
            ("Im", values.imag, result.stderr_of_imag, "^", "white"),
        ):
            bars = np.nan_to_num(2 * along_x(errors), posinf=0)
            label = f"{name}, Monte Carlo ± 2 s.e."
            ax.errorbar(
                x,
                y,
                bars,
                fmt=marker,
                color="black",
                mfc=face,
                ms=3.5,
                mew=0.7,
                lw=0.8,
                label=label,
                zorder=3,
            )
    elif isinstance(result, EffectiveTMatrix):
        line = {**style.MODEL_LINES[result.requested_model], "marker": "" if is_sweep else "."}
        ax.plot(x, values.real, **line, lw=2.2, label=f"Re, {result.requested_model}")
        ax.plot(x, values.imag, **line, lw=0.9, label=f"Im, {result.requested_model}")


def draw_means(results: Sequence[MeanTMatrix], mode: int, title: str, ax: "Axes | None") -> "Axes":
    mode_index(mode, results[0].modes)
    ax = style.axes(ax, title)
    for result in results:
        _draw_mean(result, mode, ax)
    if results[0].omega.size > 1:
        ax.set(xlabel=style.OMEGA, ylabel=f"$T_{{{mode}}}$")
    else:
        ax.set(xlabel="mode $n$", ylabel="$T_n$")
        ax.locator_params(axis="x", integer=True)
    low, high = ax.get_ylim()
    ax.set_ylim(
        low, high + 0.08 * (len(results) + 0.5) * (high - low), auto=None
    )  # room for the legend
    handles = sorted(
        zip(*ax.get_legend_handles_labels(), strict=True), key=lambda h: h[1][:2] == "Im"
    )
    ax.legend(
        *zip(*handles, strict=True), loc="upper center", fontsize="x-small", ncols=2, handlelength=3
    )
    return ax


def draw_cluster_matrix(result: ClusterTMatrix, ax: "Axes | None") -> "Axes":
    ax = style.axes(ax, result.label)
    if result.omega.size > 1:
        rising = np.argsort(result.omega, axis=None)
        omega, values = result.omega.ravel()[rising], result[0].ravel()[rising]
        ax.plot(omega, values.real, "k-", label="Re")
        ax.plot(omega, values.imag, "k--", label="Im")
        ax.set(xlabel=style.OMEGA, ylabel="$T_{00}$")
        ax.legend()
        return ax
    orders = np.arange(-result.modes, result.modes + 1)
    sizes = np.abs(result.values).reshape(len(orders), -1)
    style.add_colourbar(ax, ax.pcolormesh(orders, orders, sizes, cmap="Greys"), "$|T_{nm}|$")
    ax.set(xlabel="incident order $m$", ylabel="scattered order $n$", aspect="equal")
    ax.locator_params(integer=True)
    return ax


def draw_histograms(result: Samples, mode: int, part: str, ax: "Axes | None") -> "Axes":
    column = mode_index(mode, result.modes)
    checks.choice("part", part, ("real", "imag"))
    modal, naive = (getattr(array[:, column], part) for array in (result.modal, result.naive))
    ax = style.axes(ax, result.label)
    edges = np.histogram_bin_edges(np.concatenate([modal, naive]), 50).tolist()
    ax.hist(naive, edges, color="0.75", label=f"naive, spread {naive.std():.2g}")
    ax.hist(modal, edges, histtype="step", color="black", label=f"modal, spread {modal.std():.2g}")
    ax.set(xlabel=f"{part[:2].title()} $T_{{{mode}}}$ of one sample", ylabel="samples")
    ax.legend(fontsize="small")
    return ax
