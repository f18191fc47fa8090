"""A pulse through a cluster, a cylinder or a slab."""

from __future__ import annotations

import contextlib
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from meanwave._base import checks
from meanwave._base.checks import Complexes, Reals
from meanwave._base.notices import AccuracyWarning, MeanwaveWarning, warn
from meanwave._base.workers import ExecutorLike, sweep
from meanwave._cluster.cluster import Cluster
from meanwave._cluster.enclosure import Enclosure
from meanwave._cylinder.cylinder import Cylinder, has_wall, outer_fluid
from meanwave._cylinder.models import usual_model
from meanwave._cylinder.theory import checked_model, effective_t_matrix
from meanwave._materials.material import warn_if_unrealisable
from meanwave._particles.fluid import DEFAULT_HOST
from meanwave._sampling.draws import draw_cluster
from meanwave._sampling.packings import PackingLike
from meanwave._signals.result import Signal
from meanwave._signals.synthesis import Synthesis
from meanwave._slab.slab import Slab, slab_material
from meanwave._slab.theory import SlabTheory
from meanwave._sources.pulse import Pulse
from meanwave._sources.receivers import Places, Reading
from meanwave._sources.sources import Source

DEFAULT_TOLERANCE = 1e-4
# Warnings that start alike for so many letters are one, given at many frequencies.
SHARED_START = 24


class Measurement(NamedTuple):
    """The field at the receivers, at one frequency."""

    source: Source
    points: Places
    scattered: bool
    order: int | None
    tolerance: float

    def of_cluster(self, cluster: Cluster, order: int | None, omega: float) -> Complexes:
        return cluster.field(
            self.source,
            omega,
            self.points,
            order,
            scattered=self.scattered,
            tolerance=self.tolerance,
            threads=1,
        )

    def of_cylinder(self, cylinder: Cylinder, model: str, omega: float) -> Complexes:
        theory = effective_t_matrix(
            cylinder, omega, 0, model, self.order, tolerance=self.tolerance, threads=1
        )
        return theory.field(self.source, self.points, scattered=self.scattered)

    def of_slab(self, theory: SlabTheory, omega: float) -> Complexes:
        return theory.field(self.source, np.array(omega), self.points, self.scattered)

    def of_layout(self, target: Cylinder | Slab, contents: Cluster) -> Callable[[float], Complexes]:
        if isinstance(target, Slab) or not has_wall(target):
            return partial(self.of_cluster, contents, self.order)
        whole = Enclosure(
            target.radius, contents, target.jacket, order=self.order, tolerance=self.tolerance
        )
        return partial(self.of_cluster, Cluster(whole, [(0, 0)], outer_fluid(target)), None)


@contextlib.contextmanager
def _each_warning_once() -> Iterator[None]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", MeanwaveWarning)
        yield
    for entry in {str(entry.message)[:SHARED_START]: entry for entry in caught}.values():
        if issubclass(entry.category, MeanwaveWarning):
            warn(str(entry.message), entry.category)
        else:
            warnings.warn_explicit(entry.message, entry.category, entry.filename, entry.lineno)


def checked_times(times: ArrayLike) -> Reals:
    instants = np.atleast_1d(checks.reals("times", times))
    if instants.ndim != 1 or not instants.size:
        raise ValueError(f"times must be a list of at least one time, got shape {instants.shape}")
    return instants


def signal(
    target: Cluster | Cylinder | Slab,
    source: Source,
    pulse: Pulse,
    points: Places,
    times: ArrayLike,
    *,
    scattered: bool = False,
    model: str | None = None,
    order: int | None = None,
    samples: int | None = None,
    seed: int | None = None,
    packing: PackingLike = "material",
    width: float | None = None,
    tolerance: float = DEFAULT_TOLERANCE,
    threads: int | None = None,
    executor: ExecutorLike = None,
    progress: bool | str = False,
) -> Signal:
    """The waveform that receivers record. It chooses its own frequencies, and never ω = 0.

    Args:
        target: A Cluster, which is solved exactly, or a Cylinder or Slab, for the theory's mean.
        source: The incident wave. Each frequency of it is multiplied by the pulse's spectrum.
        pulse: Its dependence on time.
        points: Positions (x, y), of shape (..., 2), or Transducers that receive.
        times: When to read them, of shape (T,). Any will do: nothing wraps around.
        scattered: Leave the incident field out.
        model: The theory's. None is "effective-wave", or "boundary-layer" with a profile.
        order: The highest multipole of each particle. None chooses a converged one.
        samples: Solve so many layouts of a cylinder or slab exactly, in place of the theory.
        seed, packing: As in `draw_cluster`, which gives those layouts.
        width: That of the plate which stands for a sampled slab. It must take the whole beam.
        tolerance: That of the waveform, over the largest peak. It warns if it falls short.
        threads: How many to use. None is every core.
        executor: A concurrent.futures.Executor or a Dask Client, to use in place of threads.
        progress: True, or a title, shows a progress bar for each round of frequencies.

    Returns:
        A Signal, whose values are real and have shape (*points.shape[:-1], T).
    """
    if not isinstance(target, Cluster | Cylinder | Slab):
        raise TypeError(f"target must be a Cluster, a Cylinder or a Slab, got {target!r}")
    checks.instance("pulse", pulse, Pulse)
    instants, tolerance = (
        checked_times(times),
        checks.tolerance(checks.real("tolerance", tolerance, 1e-8)),
    )
    centres = Reading(points, DEFAULT_HOST, np.array(1e-100)).centres
    if not centres.size:
        raise ValueError("points must hold at least one position, got none")
    measure = Measurement(
        checks.instance("source", source, Source),
        points,
        bool(scattered),
        checks.order(order),
        tolerance,
    )
    if model is not None and (samples is not None or isinstance(target, Cluster)):
        raise ValueError(
            "model is for the theory's mean, but layouts are solved exactly; leave it out"
        )

    tasks: list[Callable[[float], Complexes]]
    if isinstance(target, Cluster):
        if samples is not None:
            raise ValueError("a Cluster is one layout; samples are drawn from a Cylinder or a Slab")
        tasks = [partial(measure.of_cluster, target, measure.order)]
    elif samples is not None:
        if isinstance(target, Slab) and target.surround is not None:
            raise ValueError(
                "a pulse through sampled layouts takes no surround for a slab; use the theory's "
                "mean, or sample_slab for plane waves"
            )
        seed = checks.seed(seed)
        tasks = [
            measure.of_layout(target, draw_cluster(target, seed, packing, index, width=width))
            for index in range(checks.integer("samples", samples, 2))
        ]
    elif isinstance(target, Slab):
        theory = SlabTheory.checked(target, model, order, tolerance)
        warn_if_unrealisable(slab_material(target, omega=1))
        model, tasks = theory.model, [partial(measure.of_slab, theory)]
    else:
        model = model or usual_model(target.profile)
        tasks = [partial(measure.of_cylinder, target, checked_model(target, model))]

    def response(task: Callable[[float], Complexes], omega: Reals) -> Complexes:
        return np.reshape(sweep(task, omega, executor, threads, progress), (len(omega), -1))

    with _each_warning_once():
        waveforms = [
            Synthesis(partial(response, task), pulse, instants, tolerance).run() for task in tasks
        ]
    omega = np.unique(np.concatenate([waveform.omega for waveform in waveforms]))
    if (error := max(waveform.error for waveform in waveforms)) > tolerance:
        warn(
            f"the waveform reached {error:.1g}, not the tolerance {tolerance:g}, with {len(omega)} "
            "frequencies: the specimen rings for very long, or its response is noisy. Loosen "
            "`tolerance`, or narrow the pulse's band",
            AccuracyWarning,
        )
    values = np.stack([waveform.values for waveform in waveforms], axis=1)
    values = values.reshape(*centres.shape[:-1], len(tasks), len(instants))
    return Signal(
        values=values.mean(axis=-2),
        times=instants,
        points=centres,
        sample_values=None if samples is None else values,
        error_estimate=error,
        omega=omega,
        target=target,
        source=source,
        pulse=pulse,
        scattered=bool(scattered),
        model=model,
        seed=None if samples is None else seed,
        tolerance=tolerance,
    )
