"""Waveforms at receivers, with their plots and animations."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np

from meanwave._base import checks, style
from meanwave._base.atomic import replacing
from meanwave._base.checks import Reals
from meanwave._base.display import Column, Table, position_columns
from meanwave._base.notices import require
from meanwave._base.record import variable
from meanwave._base.style import Axes
from meanwave._base.units import with_unit
from meanwave._cluster.cluster import Cluster
from meanwave._cylinder.cylinder import Cylinder
from meanwave._laminate.laminate import Laminate
from meanwave._particles.host import Host, host_for, waves_of
from meanwave._particles.in_host import InHost
from meanwave._sampling.result import SampledResult
from meanwave._scattering.maps import draw_curves, drawn_component
from meanwave._slab.slab import Slab
from meanwave._sources.lists import Sources, common_wave, part_of, source_axes
from meanwave._sources.pulse import Pulse
from meanwave._sources.receivers import Receiver
from meanwave._specimens.kinds import specimen_of

MOST_TRACES = 6
# The two ends of the band that are not solved may hold this share of the tolerance.
CUT_BAND_SHARE = 0.2


def _shades(values: Reals) -> dict[str, Any]:
    limit = float(np.percentile(np.abs(values), 99.9)) or 1.0
    return {
        "cmap": "RdBu_r",
        "vmin": -limit,
        "vmax": limit,
        "shading": "gouraud",
        "rasterized": True,
    }


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Signal(InHost, SampledResult):
    """A pulse as it is received. Arrays have the axes of the points, and then time.

    For P and SV waves, an axis for the displacement's x and y follows those of the points. A list
    of sources adds a first axis.

    Attributes:
        values: One layout's waveform, the theory's mean, or the mean of the sampled layouts.
        times: Of shape (T,).
        points: Positions (x, y), or the centres of the transducers, of shape (..., 2).
        sample_values: Each sampled layout's waveform, of shape (..., samples, T). Otherwise None.
        error_estimate: The error of interpolating between the frequencies, over the peak. The cut
            ends of the band may add a fifth of the tolerance.
        target, source, pulse, scattered, model, order, tolerance: What was solved, and how.
        receivers: The transducers at the points. It is empty if the field was read at points.
        seeds, packing, packing_draws, width: How any layouts were drawn.
        omega, label, versions: The angular frequencies used, a title, and the software used.
    """

    values: Reals = variable("source", "point", "component", "instant")
    times: Reals = variable("instant")
    points: Reals = variable("point", "coordinate")
    sample_values: Reals | None = variable("source", "point", "component", "sample", "instant")
    error_estimate: float
    target: Cluster | Cylinder | Slab | Laminate
    source: Sources
    pulse: Pulse | tuple[Pulse, ...]
    scattered: bool
    model: str | None
    tolerance: float
    receivers: tuple[Receiver, ...] = ()
    order: int | None = None
    packing: str | None = None  # type: ignore[assignment]
    width: float | None = None

    _inputs = (
        "pulse",
        "tolerance",
        "times",
        "target",
        "source",
        "points",
        "receivers",
        "scattered",
        "order",
        "width",
    )

    @property
    def spread(self) -> Reals | None:
        """The standard deviation between sampled layouts, in the shape of `values`, or None."""
        return None if self.sample_values is None else self.sample_values.std(axis=-2, ddof=1)

    @property
    def stderr(self) -> Reals | None:
        """The standard error of the sampled mean, in the shape of `values`, or None."""
        if self.sample_values is None:
            return None
        return np.asarray(self.spread / np.sqrt(self.sample_values.shape[-2]))

    def plot(self, ax: Axes | None = None, component: str | None = None, source: int = 0) -> Axes:
        """Draws a few traces, an image for a line of receivers, or a grid at its loudest instant.

        Args:
            ax: The Matplotlib axes to draw on, which are returned. None makes a new figure.
            component: For P and SV waves, "x" or "y". None is the stronger one.
            source: Which of a list of sources to draw.
        """
        traces, spreads, name = self._drawn(component, source)
        ax = style.axes(ax, self.label)
        if self._is_grid:
            self._draw_frame(ax, traces, int(np.argmax(np.sum(traces**2, axis=0))), name)
            return ax
        path = self.points.reshape(-1, 2)
        is_si = self._is_si
        style.label_scaled(ax.xaxis, "time", "s", self.times, is_si)
        if len(traces) > MOST_TRACES:
            distance = np.cumsum(np.hypot(*np.diff(path, axis=0, prepend=path[:1]).T))
            image = ax.pcolormesh(self.times, distance, traces, **_shades(traces))
            style.add_colourbar(ax, image, name)
            style.label_scaled(ax.yaxis, "distance along the receivers", "m", distance, is_si)
            return ax
        for index, (x, y) in enumerate(path):
            (line,) = ax.plot(
                self.times, traces[index], lw=0.9, label=f"at ({x:.3g}, {y:.3g})" + " m" * is_si
            )
            if spreads is not None:
                band = traces[index] - spreads[index], traces[index] + spreads[index]
                ax.fill_between(self.times, *band, color=line.get_color(), alpha=0.25, lw=0)
        name = name if spreads is None else f"mean {name} ± spread"
        ax.set_ylabel(f"{name}, in the pulse's unit")
        style.add_legend(ax)
        return ax

    def animate(
        self,
        path: str | os.PathLike[str],
        fps: float = 20,
        component: str | None = None,
        source: int = 0,
    ) -> None:
        """Writes the field on a grid of points as a film, with a frame for each time.

        Args:
            path: A .gif, or any format that Matplotlib's ffmpeg writes, such as .mp4.
            fps: Frames per second.
            component, source: As in `plot`.
        """
        if not self._is_grid:
            raise ValueError(
                f"an animation needs a grid of points, of shape (rows, columns, 2), "
                f"got {self.points.shape}"
            )
        animation, suffix = require("matplotlib.animation", "plot"), Path(path).suffix.lower()
        writer = "pillow" if suffix == ".gif" else "ffmpeg"
        if not animation.writers.is_available(writer):
            raise ValueError(f"{path} needs ffmpeg, which is not installed; write a .gif instead")
        ax = style.new_figure(6, 4.8).add_subplot()
        traces, _, name = self._drawn(component, source)
        image = self._draw_frame(ax, traces, 0, name)

        def show(frame: int) -> None:
            image.set_array(traces[:, frame].reshape(self.points.shape[:-1]))
            unit = " s" * self._is_si
            ax.set_title(f"{self.label} t = {self.times[frame]:.4g}{unit}", parse_math=False)

        film = animation.FuncAnimation(ax.figure, show, len(self.times))
        with tempfile.TemporaryDirectory() as folder:
            draft = Path(folder) / f"film{suffix}"
            film.save(draft, writer, checks.positive("fps", fps), dpi=80)
            with replacing(path) as file:
                file.write(draft.read_bytes())

    @property
    def _is_grid(self) -> bool:
        return self.points.ndim == 3 and min(self.points.shape[:2]) > 1

    @property
    def _host(self) -> Host:
        return host_for(specimen_of(self.target).outside(), common_wave(self.source))

    @property
    def _has_source_axis(self) -> bool:
        return bool(source_axes(self.source))

    def _by_receiver(self, array: Reals) -> Reals:
        """Waveforms as (receiver, component, time), with those of any further source below."""
        return array.reshape(-1, len(waves_of(self._host)), len(self.times))

    def _drawn(self, component: str | None, source: int) -> tuple[Reals, Reals | None, str]:
        """One component's traces and their spread, as (receiver, time), and its name."""
        traces = self._by_receiver(part_of(self.values, self.source, source))
        own, axis = drawn_component(traces.swapaxes(0, 1), component)
        spreads = self.spread
        if spreads is not None:
            spreads = self._by_receiver(part_of(spreads, self.source, source))[:, own]
        return traces[:, own], spreads, "signal" + f" along {axis}" * bool(axis)

    def _draw_frame(self, ax: Axes, traces: Reals, frame: int, name: str) -> Any:
        x, y = self.points[..., 0], self.points[..., 1]
        image = ax.pcolormesh(x, y, traces[:, frame].reshape(x.shape), **_shades(traces))
        style.add_colourbar(ax, image, name)
        curves, line_style = specimen_of(self.target).outlines(self.points)
        draw_curves(curves, ax, self._is_si, line_style)
        ax.set(xlim=(x.min(), x.max()), ylim=(y.min(), y.max()))
        return image

    def _pooled(self, runs: Sequence[Self]) -> dict[str, Any]:
        if self.packing is None:
            raise ValueError("only sampled signals merge, and only if they record their packing")
        values = np.concatenate([np.asarray(run.sample_values) for run in runs], axis=-2)
        return {
            "values": values.mean(axis=-2),
            "sample_values": values,
            "error_estimate": max(run.error_estimate for run in runs),
            "omega": np.unique(np.concatenate([run.omega for run in runs])),
        }

    def _table(self) -> Table:
        is_si, traces = self._is_si, self._by_receiver(self.values)
        error = max(self.error_estimate, CUT_BAND_SHARE * self.tolerance)
        loudest = np.abs(traces).argmax(axis=-1, keepdims=True)
        peaks, errors = (
            None if array is None else np.take_along_axis(self._by_receiver(array), loudest, -1)
            for array in (self.values, self.stderr)
        )
        return Table(
            [
                *position_columns(self.points, is_si, traces.shape[1], source_axes(self.source)),
                Column("peak", peaks, errors),
                Column(with_unit("at time", "s", is_si), self.times[loudest]),
            ],
            [f"From {self.omega.size} frequencies, to {error:.1g} of the peak."],
        )

    def _summary(self) -> str:
        count = self.points.size // 2
        sources = "".join(f"{number} sources, " for number in source_axes(self.source))
        return f"{sources}{count} receiver{'s' * (count > 1)}, {len(self.times)} times"

    def _derived(self) -> dict[str, tuple[tuple[str, ...], Any]]:
        arrays: dict[str, tuple[tuple[str, ...], Any]] = {
            name: (("point",), self.points[..., axis]) for axis, name in enumerate("xy")
        }
        if self.sample_values is not None:
            arrays |= {
                name: (("source", "point", "component", "instant"), getattr(self, name))
                for name in ("spread", "stderr")
            }
        return arrays
