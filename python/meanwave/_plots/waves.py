"""Plots of effective wavenumbers."""

from typing import TYPE_CHECKING

from meanwave._plots import style
from meanwave._results.waves import Dispersion, EffectiveWaves

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_roots(result: EffectiveWaves, ax: "Axes | None") -> "Axes":
    ax = style.axes(ax, result.label)
    even, odd = result.wavenumbers[result.is_even], result.wavenumbers[~result.is_even]
    k = result.material.host.wavenumber(result.omega)
    ax.plot(even.real, even.imag, "ko", label="even")
    ax.plot(odd.real, odd.imag, "ks", mfc="white", label="odd")
    ax.plot(k.real, k.imag, "+", color="#b2182b", ms=12, label="host")
    ax.set(xlabel=r"Re $k_\star$", ylabel=r"Im $k_\star$")
    ax.legend()
    return ax


def draw_dispersion(result: Dispersion, ax: "Axes | None") -> "Axes":
    ax = style.axes(ax, result.label)
    second = ax.twinx()
    marker = "o" if result.omega.size == 1 else ""
    lines = ax.plot(result.omega, result.phase_speed, f"k-{marker}", label="phase speed")
    lines += second.plot(
        result.omega, result.attenuation_db, f"--{marker}", color="#b2182b", label="attenuation"
    )
    changes = [
        ax.axvline(w, color="0.5", ls=":", label="change of branch") for w in result.branch_changes
    ]
    ax.set(xlabel=style.OMEGA, ylabel="phase speed")
    second.set_ylabel("attenuation, dB per length")
    second.legend(handles=lines + changes[:1], loc="upper center", fontsize="small")
    return ax
