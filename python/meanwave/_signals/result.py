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
from meanwave._base.units import is_in_seconds, with_unit
from meanwave._cluster.cluster import Cluster
from meanwave._cylinder.cylinder import Cylinder
from meanwave._sampling.result import SampledResult
from meanwave._scattering.maps import draw_curves
from meanwave._slab.slab import Slab
from meanwave._sources.pulse import Pulse
from meanwave._sources.receivers import Receiver
from meanwave._sources.sources import Source
from meanwave._specimens.kinds import specimen_of

MOST_TRACES = 6


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Signal(SampledResult):
    """A pulse as it is received. Arrays have the axes of the points, and then time.

    Attributes:
        values: One layout's waveform, the theory's mean, or the mean of the sampled layouts.
        times: Of shape (T,).
        points: Positions (x, y), or the centres of the transducers, of shape (..., 2).
        sample_values: Each sampled layout's waveform, of shape (..., samples, T). Otherwise None.
        error_estimate: The error that comes from the choice of frequencies, over the peak.
        target, source, pulse, scattered, model, order, tolerance: What was solved, and how.
        receivers: The transducers at the points. It is empty if the field was read at points.
        seeds, packing, packing_draws, width: How any layouts were drawn.
        omega, label, versions: The angular frequencies used, a title, and the software used.
    """

    values: Reals = variable("point", "instant")
    times: Reals = variable("instant")
    points: Reals = variable("point", "coordinate")
    sample_values: Reals | None = variable("point", "sample", "instant")
    error_estimate: float
    target: Cluster | Cylinder | Slab
    source: Source
    pulse: Pulse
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

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws a few traces, an image for a line of receivers, or a grid at its loudest instant.

        Args:
            ax: The Matplotlib axes to draw on, which are returned. None makes a new figure.
        """
        ax, traces = style.axes(ax, self.label), self.values.reshape(-1, len(self.times))
        if self._is_grid:
            self._draw_frame(ax, int(np.argmax(np.sum(traces**2, axis=0))))
            return ax
        path = self.points.reshape(-1, 2)
        is_si = is_in_seconds(self.omega)
        style.label_scaled(ax.xaxis, "time", "s", self.times, is_si)
        if len(traces) > MOST_TRACES:
            distance = np.cumsum(np.hypot(*np.diff(path, axis=0, prepend=path[:1]).T))
            image = ax.pcolormesh(self.times, distance, traces, **self._shades)
            style.add_colourbar(ax, image, "signal")
            style.label_scaled(ax.yaxis, "distance along the receivers", "m", distance, is_si)
            return ax
        spreads = None if self.spread is None else self.spread.reshape(traces.shape)
        for index, (x, y) in enumerate(path):
            (line,) = ax.plot(
                self.times, traces[index], lw=0.9, label=f"at ({x:.3g}, {y:.3g})" + " m" * is_si
            )
            if spreads is not None:
                band = traces[index] - spreads[index], traces[index] + spreads[index]
                ax.fill_between(self.times, *band, color=line.get_color(), alpha=0.25, lw=0)
        name = "signal" if spreads is None else "mean signal ± spread"
        ax.set_ylabel(f"{name}, in the pulse's unit")
        style.add_legend(ax)
        return ax

    def animate(self, path: str | os.PathLike[str], fps: float = 20) -> None:
        """Writes the field on a grid of points as a film, with a frame for each time.

        Args:
            path: A .gif, or any format that Matplotlib's ffmpeg writes, such as .mp4.
            fps: Frames a second.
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
        image = self._draw_frame(ax, 0)

        def show(frame: int) -> None:
            image.set_array(self.values[..., frame])
            unit = " s" * is_in_seconds(self.omega)
            ax.set_title(f"{self.label} t = {self.times[frame]:.4g}{unit}", parse_math=False)

        film = animation.FuncAnimation(ax.figure, show, len(self.times))
        with tempfile.TemporaryDirectory() as folder:
            draft = Path(folder) / f"film{suffix}"
            film.save(draft, writer, checks.positive("fps", fps), dpi=80)
            with replacing(path) as file:
                file.write(draft.read_bytes())

    @property
    def _is_grid(self) -> bool:
        return self.values.ndim == 3 and min(self.values.shape[:2]) > 1

    @property
    def _shades(self) -> dict[str, Any]:
        limit = float(np.percentile(np.abs(self.values), 99.9)) or 1.0
        return {
            "cmap": "RdBu_r",
            "vmin": -limit,
            "vmax": limit,
            "shading": "gouraud",
            "rasterized": True,
        }

    def _draw_frame(self, ax: Axes, frame: int) -> Any:
        x, y = self.points[..., 0], self.points[..., 1]
        image = ax.pcolormesh(x, y, self.values[..., frame], **self._shades)
        style.add_colourbar(ax, image, "signal")
        curves, line_style = specimen_of(self.target).outlines(self.points)
        draw_curves(curves, ax, is_in_seconds(self.omega), line_style)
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
        is_si, traces = is_in_seconds(self.omega), self.values.reshape(-1, len(self.times))
        peaks = np.arange(len(traces)), np.abs(traces).argmax(axis=1)
        errors = None if self.stderr is None else self.stderr.reshape(traces.shape)[peaks]
        return Table(
            [
                *position_columns(self.points, is_si),
                Column("peak", traces[peaks], errors),
                Column(with_unit("at time", "s", is_si), self.times[peaks[1]]),
            ],
            [f"From {self.omega.size} frequencies, to {self.error_estimate:.1g} of the peak."],
        )

    def _summary(self) -> str:
        count = self.points.size // 2
        return f"{count} receiver{'s' * (count > 1)}, {len(self.times)} times"

    def _derived(self) -> dict[str, tuple[tuple[str, ...], Any]]:
        arrays: dict[str, tuple[tuple[str, ...], Any]] = {
            name: (("point",), self.points[..., axis]) for axis, name in enumerate("xy")
        }
        if self.sample_values is not None:
            arrays |= {
                name: (("point", "instant"), getattr(self, name)) for name in ("spread", "stderr")
            }
        return arrays
