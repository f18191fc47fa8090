"""The field by Monte Carlo."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._base import checks, codec, style
from meanwave._base.calls import public_call
from meanwave._base.checks import Complexes, Reals
from meanwave._base.display import Column, Table, position_columns
from meanwave._base.record import variable
from meanwave._base.style import Axes
from meanwave._base.workers import ExecutorLike
from meanwave._cylinder.cylinder import (
    Cylinder,
    checked_source,
    circles_of,
    cylinder_for,
    outer_host,
    warn_if_inside_opaque,
)
from meanwave._packings.packings import UNNAMED, PackingLike, chosen_packing
from meanwave._particles.host import Host, host_for, waves_of
from meanwave._particles.in_host import InHost
from meanwave._quantities.of_cylinder import CylinderQuantity, PlainSampled
from meanwave._sampling.checkpoint import Location
from meanwave._sampling.goal import Goal, plain_goal
from meanwave._sampling.sampler import How, sample
from meanwave._scattering.maps import draw_map, drawn_component
from meanwave._sources.lists import (
    Sources,
    checked_sources,
    common_wave,
    incident_fields,
    listed,
    part_of,
    source_axes,
)
from meanwave._sources.receivers import Reading


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FieldMap(InHost, PlainSampled):
    """A sampled field at one frequency. Arrays have the shape of the points, less their last axis.

    For P and SV waves, they end with an axis for the displacement's x and y. A list of sources
    adds a first axis.

    Attributes:
        mean: ⟨u⟩.
        incoherent_intensity: ⟨|u - ⟨u⟩|²⟩.
        points: Positions (x, y), of shape (..., 2).
        scattered: Whether the incident field is left out.
        order, requested_order: The particles' highest multipole, used and asked for.
        cylinder, source, samples, seeds, packing, packing_draws: What was sampled, and how.
        omega, label, versions: The angular frequencies, a title, and the software used.
    """

    source: Sources
    points: Reals = variable("point", "coordinate")
    mean: Complexes = variable("source", "point", "component")
    incoherent_intensity: Reals = variable("source", "point", "component")
    scattered: bool
    samples: int

    _main = "mean"
    _inputs = ("omega", "cylinder", "source", "points", "scattered", "requested_order")

    @property
    def stderr(self) -> Reals:
        """The standard error of `mean`."""
        return np.sqrt(self.incoherent_intensity / self.samples)

    def plot(
        self,
        ax: Axes | None = None,
        quantity: str = "mean",
        component: str | None = None,
        source: int = 0,
    ) -> Axes:
        """Draws a grid of points as a map, and any other points as a curve.

        Args:
            ax: The Matplotlib axes to draw on, which are returned. None makes a new figure.
            quantity: "mean", for its real part, or "incoherent_intensity".
            component: For P and SV waves, "x" or "y". None is the stronger one.
            source: Which of a list of sources to draw.
        """
        is_mean = checks.choice("quantity", quantity, ("mean", "incoherent_intensity")) == "mean"
        components = self._by_component(
            self.mean.real if is_mean else self.incoherent_intensity, source
        )
        own, axis = drawn_component(components, component)
        values = components[own]
        label = r"Re $\langle u \rangle$" if is_mean else "incoherent intensity"
        label += f" along {axis}" * bool(axis)
        ax, is_si = style.axes(ax, self.label), self._is_si
        if values.ndim == 2 and min(values.shape) > 1:
            draw_map(self.points, values, label, circles_of(self.cylinder), ax, is_si=is_si)
            return ax
        path = self.points.reshape(-1, 2)
        distance = np.cumsum(np.hypot(*np.diff(path, axis=0, prepend=path[:1]).T))
        bars = 2 * self._by_component(self.stderr, source)[own].ravel() if is_mean else None
        ax.errorbar(distance, values.ravel(), bars, fmt="k.", lw=0.8)
        style.label_scaled(ax.xaxis, "distance along the points", "m", distance, is_si)
        ax.set_ylabel(label + " ± 2 s.e." * is_mean)
        return ax

    @property
    def _host(self) -> Host:
        return host_for(outer_host(self.cylinder), common_wave(self.source))

    @property
    def _has_source_axis(self) -> bool:
        return bool(source_axes(self.source))

    def _by_component(self, array: Reals, source: int) -> Reals:
        """One source's part of an array like `mean`, with a first axis for its components."""
        shape = (*self.points.shape[:-1], len(waves_of(self._host)))
        return np.moveaxis(np.reshape(part_of(array, self.source, source), shape), -1, 0)

    def _table(self) -> Table:
        return Table(
            [
                *position_columns(
                    self.points, self._is_si, len(waves_of(self._host)), source_axes(self.source)
                ),
                Column("mean field", self.mean, self.stderr),
                Column("incoherent intensity", self.incoherent_intensity),
            ]
        )

    def _summary(self) -> str:
        return f"{self.points.size // 2} points, {self.samples} samples, order {self.order}"

    def _derived(self) -> dict[str, tuple[tuple[str, ...], Any]]:
        places = {name: (("point",), self.points[..., axis]) for axis, name in enumerate("xy")}
        return {**places, "stderr": (("source", "point", "component"), self.stderr)}

    def _pooled(self, runs: Sequence[Self]) -> dict[str, Any]:
        samples = sum(run.samples for run in runs)
        mean = sum(run.samples * run.mean for run in runs) / samples
        squares = sum(
            (run.samples - 1) * run.incoherent_intensity + run.samples * abs(run.mean - mean) ** 2
            for run in runs
        )
        pooled = {"samples": samples, "mean": mean, "incoherent_intensity": squares / (samples - 1)}
        return super()._pooled(runs) | pooled


@dataclass(frozen=True, kw_only=True)
class ScatteredField(CylinderQuantity):
    source: Sources
    points: Reals

    def at(self, omega: float) -> _core.Quantity:
        sources = [checked_source(self.cylinder, each, omega).core for each in listed(self.source)]
        return _core.MeanField(self.ensemble(omega), sources, self.points)

    def identity(self, goal: Goal) -> dict[str, Any]:
        return super().identity(goal) | {
            "estimator": "sample_field",
            "source": codec.encode(self.source, self.omega),
            "points": codec.digest(self.points.tolist()),
        }


@public_call
def sample_field(
    cylinder: Cylinder,
    source: Sources,
    omega: float,
    points: ArrayLike,
    samples: int = 200,
    seed: int | None = None,
    order: int | None = None,
    packing: PackingLike = UNNAMED,
    threads: int | None = None,
    *,
    scattered: bool = False,
    executor: ExecutorLike = None,
    checkpoint: Location = None,
    progress: bool | str = False,
) -> FieldMap:
    """The mean field and the incoherent intensity by Monte Carlo, inside the cylinder too.

    Args:
        cylinder: The filled cylinder.
        source: The incident wave, or a list of them, which share each layout and its solve. A point
            source must lie outside the cylinder.
        omega: One angular frequency, in radians per time.
        points: Positions (x, y), of shape (..., 2).
        samples: How many configurations to solve.
        seed: One seed gives one result, whatever `threads` and `executor` are. None picks one.
        order: The highest multipole of each particle. None chooses a converged one.
        packing: How the particles are placed, as in `monte_carlo`.
        threads: How many to use. None is every core.
        scattered: Leave the incident field out.
        executor: A concurrent.futures.Executor or a Dask Client, to use in place of threads.
        checkpoint: A file from which the same call resumes, or goes on to more samples.
        progress: True, or a title, shows a progress bar.

    Returns:
        A FieldMap, whose arrays have shape points.shape[:-1]. For P and SV waves they are
        displacements, with a last axis (x, y).

    Example:
        >>> material = mw.Material(mw.Species(mw.Hard(1.0), volume_fraction=0.05))
        >>> cylinder = mw.Cylinder(material, radius=10.0)
        >>> field = mw.sample_field(cylinder, mw.PlaneWave(), 0.5, (15, 0), 200, seed=1)
        >>> print(f"{field.mean:.2f} ± {field.stderr:.2f}")
        0.07+0.99j ± 0.01
    """
    packing, frequency = chosen_packing(cylinder, packing), checks.positive("omega", omega)
    source = checked_sources(source)
    given, cylinder = cylinder, cylinder_for(cylinder, common_wave(source))
    for each in listed(source):
        checked_source(cylinder, each, frequency)
    where, goal = checks.points("points", points), plain_goal(samples, order, fewest=2)
    host, at = outer_host(cylinder), np.array(frequency)
    reading = Reading(where, host, at)
    incident = 0 if scattered else incident_fields(source, at, reading, host)
    warn_if_inside_opaque(cylinder, where)
    quantity = ScatteredField(
        omega=at, cylinder=cylinder, packing=packing, source=source, points=where
    )
    quantity, (run,) = sample(quantity, goal, How(seed, threads, executor, checkpoint, progress))
    shape = source_axes(source) + reading.shape
    return FieldMap(
        source=source,
        points=where,
        mean=np.asarray(run.mean.reshape(shape) + incident),
        incoherent_intensity=np.asarray(run.levels[0].squares.reshape(shape) / (goal.samples - 1)),
        scattered=bool(scattered),
        samples=goal.samples,
        order=run.order,
        **quantity.result_fields(goal, given),
    )
