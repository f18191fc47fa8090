"""What `run` says of a study: its sizes, and each method's speed, attenuation and widths."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

import meanwave as mw
from meanwave._base import style
from meanwave._base.checks import Reals
from meanwave._base.notices import gathered_doubts
from meanwave._base.style import Axes
from meanwave._base.units import Shown, describe_frequencies, is_in_seconds, with_unit
from meanwave._cli.output import frequencies, print_table
from meanwave._cylinder.cylinder import local_material, outer_host
from meanwave._cylinder.theory import MODEL_LINES
from meanwave._dispersion.speeds import bulk_columns, shown_of, shown_wave, without_false_gain
from meanwave._particles.host import Host, is_lossless

WIDTHS = ("extinction_width", "scattering_width", "absorption_width")


def echo_sizes(
    host: Host,
    omega: Reals,
    radii: Iterable[float],
    size: tuple[str, float] | None = None,
    count: float | None = None,
) -> None:
    """A slip of units shows here, before the work starts."""
    k, a = np.abs(host.wavenumber(omega)), np.array(list(radii))

    def span(values: Reals) -> str:
        return " to ".join(dict.fromkeys(f"{end:.3g}" for end in (values.min(), values.max())))

    print(describe_frequencies(omega))
    particles = "" if count is None else f", {count:.4g} particles"
    whole = "" if size is None else f", k{size[0]} = {span(k * size[1])}"
    print(f"ka = {span(np.outer(k, a))}{whole}{particles}", flush=True)


def _attenuation_unit(omega: Reals) -> str:
    return f"Attenuation is in {'dB/m' if is_in_seconds(omega) else 'dB per length'}."


def _short_name(speed: Shown) -> str:
    """Either "speed" or "index"."""
    return speed.name.split()[-1]


def _show_sampled(sampled: mw.SampledWavenumber | None) -> None:
    if sampled is not None:
        print("\nThe bulk's wave from exact solves, with standard errors.")
        speed, attenuation = shown_of(sampled)
        columns = frequencies(sampled.omega)
        for shown, short in (speed, _short_name(speed)), (attenuation, "atten."):
            columns |= {shown.name: shown.values, f"s.e., {short}": np.asarray(shown.errors)}
        print_table(columns)


def show_bulk(bulk: mw.Dispersion, sampled: mw.SampledWavenumber | None) -> None:
    print(f"\nThe effective wave in bulk. {_attenuation_unit(bulk.omega)}")
    print_table(frequencies(bulk.omega) | {shown.name: shown.values for shown in shown_of(bulk)})
    _show_sampled(sampled)


def _widths(result: mw.EffectiveTMatrix | mw.SampledTMatrix) -> dict[str, Reals]:
    """There are none in a lossy host, or where Monte Carlo has too few modes."""
    if not is_lossless(outer_host(result.cylinder), result.omega):
        return {}
    with gathered_doubts() as doubts:
        extinction, scattering = result.extinction_width(), result.scattering_width()
    if any(doubt.kind == "unsampled-modes" for doubt in doubts):
        print("Monte Carlo gives no widths: they need every mode, so leave `modes` out for them.")
        return {}
    return dict(zip(WIDTHS, (extinction, scattering, extinction - scattering), strict=True))


@dataclass
class Report:
    comparison: mw.Comparison
    cylinder: mw.Cylinder
    bulk_wavenumber: Any
    sampled: mw.SampledWavenumber | None

    def __post_init__(self) -> None:
        self.bulk = bulk_columns(self.comparison.omega, self.bulk_wavenumber)
        self.widths = {model: _widths(self.comparison[model]) for model in self.comparison.models}
        if self.comparison.sampled is not None:
            self.widths["monte-carlo"] = _widths(self.comparison.sampled)

    @property
    def columns(self) -> dict[str, dict[str, Reals]]:
        return {method: self.bulk | widths for method, widths in self.widths.items()}

    def show(self) -> None:
        theory = self._theory
        unit = _attenuation_unit(theory.omega)
        print(f"\nThe effective wave, in bulk and in the cylinder. {unit}")
        speed, attenuation = shown_of(theory)
        print_table(
            frequencies(theory.omega)
            | {shown.name: shown.values for shown in self._in_bulk}
            | {f"{_short_name(speed)}, cyl.": speed.values, "atten., cyl.": attenuation.values}
        )
        local = local_material(theory.cylinder).volume_fraction
        print(
            "A cylinder's k* differs from the bulk's because whole particles must fit inside, so "
            f"their centres\nlie within R - a. They stand there at a fraction of {local:.3g}, "
            f"against {self.cylinder.material.volume_fraction:.3g} in bulk."
        )
        _show_sampled(self.sampled)
        for method, widths in self.widths.items():
            if widths:
                print(f"\nWidths for a plane wave, by {method}. Diffuse waves count as absorbed.")
                print_table(
                    frequencies(theory.omega)
                    | {n.removesuffix("_width"): w for n, w in widths.items()}
                )
        print(f"\n{self.comparison}")

    @property
    def panels(self) -> list[Any]:
        of_wave = [partial(self._draw_wave, part=part) for part in range(2)]
        return [*of_wave, self._draw_widths] if any(self.widths.values()) else of_wave

    @property
    def _in_bulk(self) -> tuple[Shown, Shown]:
        return shown_wave(self.comparison.omega, self.bulk_wavenumber)

    @property
    def _theory(self) -> mw.EffectiveTMatrix:
        """The monopole model has a wavenumber of its own, and the others share one."""
        return min(
            self.comparison.theories, key=lambda theory: theory.requested_model == "monopole"
        )

    def _draw(
        self, ax: Axes, title: str, curves: Iterable[tuple[str, Reals, dict[str, Any]]]
    ) -> None:
        omega = self.comparison.omega
        rising = np.argsort(omega)
        for name, values, line in curves:
            ax.plot(
                omega[rising],
                values[rising],
                label=name,
                **{"marker": "o" * (omega.size == 1), **line},
            )
        style.label_frequencies(ax, omega)
        ax.set_ylabel(title)
        style.add_legend(ax)

    def _draw_wave(self, ax: Axes, part: int) -> None:
        """`part` is 0 for the speed, and 1 for the attenuation."""
        shown = self._in_bulk[part]
        in_bulk, in_cylinder = shown.values, shown_of(self._theory)[part].values
        if shown.name == "attenuation":
            in_bulk = without_false_gain(in_bulk, self.cylinder.material)
            in_cylinder = without_false_gain(in_cylinder, local_material(self.cylinder))
        bulk = "in bulk", in_bulk, {"color": "black"}
        inside = "in the cylinder", in_cylinder, {"color": "0.5", "ls": "--"}
        if self.sampled is not None:
            exact = shown_of(self.sampled)[part]
            bars = 2 * np.asarray(exact.errors)
            ax.errorbar(self.sampled.omega, exact.values, bars, fmt="k.", label="sampled ± 2 s.e.")
        self._draw(ax, shown.title, [bulk, inside])

    def _draw_widths(self, ax: Axes) -> None:
        points = {"color": "black", "linestyle": "", "marker": "."}
        curves = [
            (
                f"{name.removesuffix('_width')}, {method}",
                widths[name],
                MODEL_LINES.get(method, points) | {"lw": weight, "ms": 3 * weight},
            )
            for method, widths in self.widths.items()
            if widths
            for name, weight in zip(WIDTHS, (2.2, 0.9), strict=False)
        ]
        self._draw(ax, with_unit("width", "m", is_in_seconds(self.comparison.omega)), curves)
