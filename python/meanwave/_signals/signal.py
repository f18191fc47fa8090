"""A pulse through a cluster, a cylinder, a slab or a laminate."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from meanwave._base import checks
from meanwave._base.calls import public_call
from meanwave._base.checks import Reals
from meanwave._base.notices import AccuracyWarning, notice_of, refusal, warn
from meanwave._base.remedies import to_raise, to_set
from meanwave._base.workers import ExecutorLike
from meanwave._cluster.cluster import Cluster
from meanwave._cylinder.cylinder import Cylinder
from meanwave._laminate.laminate import Laminate
from meanwave._packings.packings import PackingLike, packing_name
from meanwave._particles.host import host_for, largest_wavenumber
from meanwave._sampling.checkpoint import Location
from meanwave._sampling.goal import plain_goal
from meanwave._sampling.sampler import How, sample
from meanwave._signals.result import Signal
from meanwave._signals.waveform import (
    LayoutWaveforms,
    Pulses,
    Recording,
    Waveform,
    each_pulse,
    highest_peak,
    usual_frequencies,
)
from meanwave._slab.slab import Slab
from meanwave._sources.lists import Sources, checked_sources, common_wave, listed, source_axes
from meanwave._sources.pulse import Pulse, strong_frequencies
from meanwave._sources.receivers import Places, Reading
from meanwave._specimens.kinds import specimen_of
from meanwave._specimens.specimen import FieldRequest, Filled

DEFAULT_TOLERANCE = 1e-4
JUDGED_FREQUENCIES = 9


def checked_times(times: ArrayLike) -> Reals:
    instants = np.atleast_1d(checks.reals("times", times))
    if instants.ndim != 1 or not instants.size:
        raise ValueError(f"times must be a list of at least one time, got shape {instants.shape}")
    return instants


def _checked_pulses(pulse: Pulse | Sequence[Pulse], source: Sources) -> Pulses:
    if not isinstance(pulse, list | tuple):
        return checks.instance("pulse", pulse, Pulse)
    if source_axes(source) != (len(pulse),):
        got = f"{len(listed(source))} sources" if source_axes(source) else "a single source"
        raise ValueError(f"a list of pulses needs as many sources, got {len(pulse)} for {got}")
    return tuple(checks.instance("each pulse in the list", each, Pulse) for each in pulse)


def _judged_frequencies(pulse: Pulses, solved: Reals) -> Reals:
    """Some of those where the pulse is strong. The solved ones gather at resonances."""
    edges = np.unique(np.concatenate(list(map(strong_frequencies, each_pulse(pulse)))))
    strong = np.unique(edges[[0, len(edges) // 2, -1]])
    within = np.sort(solved[(solved > strong[0]) & (solved < strong[-1])])
    return np.union1d(strong, within[:: 1 + len(within) // JUDGED_FREQUENCIES])


@contextlib.contextmanager
def _advising_samples() -> Iterator[None]:
    """Sampled layouts give the field of P and SV waves where the theory does not."""
    try:
        yield
    except ValueError as error:
        if (notice := notice_of(error)).kind != "mean-field-in-solid":
            raise
        remedy = to_set("give", "samples", after=", and for a slab a width")
        raise refusal([*notice.cause], remedy, kind=notice.kind) from None


@public_call
def signal(
    target: Cluster | Cylinder | Slab | Laminate,
    source: Sources,
    pulse: Pulse | Sequence[Pulse],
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
    checkpoint: Location = None,
    progress: bool | str = False,
) -> Signal:
    """The waveform that receivers record. It chooses its own frequencies, and never ω = 0.

    Args:
        target: A Cluster or a Laminate, or a Cylinder or Slab, for the theory's mean.
        source: The incident wave. Each frequency of it is multiplied by the pulse's spectrum. The
            sources of a list share each solve, and each gets its own waveforms.
        pulse: Its dependence on time. For a list of sources it may be a list too.
        points: Positions (x, y), of shape (..., 2), or Transducers that receive.
        times: When to read them, of shape (T,). Any will do: nothing wraps around.
        scattered: Leave the incident field out.
        model: The theory's. "auto" is the most accurate. None is "effective-wave", or
            "boundary-layer" with a profile.
        order: The highest multipole of each particle. None chooses a converged one.
        samples: Solve so many layouts of a cylinder or slab exactly, in place of the theory.
        seed, packing: As in `draw_cluster`, which gives those layouts.
        width: A sampled slab is cut to a plate of this width, which must take the whole beam.
        tolerance: The error allowed in the waveform, over the largest peak of any source.
        threads: How many to use. None is every core.
        executor: A concurrent.futures.Executor or a Dask Client, to use in place of threads.
        checkpoint: A file from which the same sampled call resumes, or goes on to more samples.
        progress: True, or a title, shows progress: over the samples, or each round of frequencies.

    Returns:
        A Signal, whose values are real and have shape (*points.shape[:-1], T). For P and SV waves
        they are displacements, with an axis (x, y) before the times. A list of sources adds a first
        axis.

    Example:
        >>> material = mw.Material(mw.Species(mw.Hard(1.0), volume_fraction=0.05))
        >>> plate = mw.Slab(material, thickness=10.0)
        >>> pulse, times = mw.Pulse.gaussian(0.5, delay=0), np.linspace(0, 80, 400)
        >>> received = mw.signal(plate, mw.PlaneWave(), pulse, (40, 0), times)
        >>> print(f"{np.abs(received.values).max():.2f}")
        0.90
    """
    specimen, instants = specimen_of(target, "target"), checked_times(times)
    source, pulse = checked_sources(source), _checked_pulses(pulse, source)
    host = host_for(specimen.outside(), wave := common_wave(source))
    peak = np.array(highest_peak(pulse))
    tolerance = checks.tolerance(checks.real("tolerance", tolerance, 1e-8))
    reading, order = Reading(points, host, peak), checks.order(order)
    if not reading.centres.size:
        raise ValueError("points must hold at least one position, got none")
    shape = source_axes(source) + reading.shape
    places = reading.receivers or reading.centres
    request = FieldRequest(source, places, bool(scattered), None, order, tolerance)
    drawn: dict[str, Any] = {"seeds": ()}
    if samples is None:
        if checkpoint is not None:
            raise refusal(
                "checkpoint is for sampled layouts",
                to_set("give", "samples"),
                "leave it out",
                kind="needless-checkpoint",
            )
        request = request._replace(model=specimen.field_model(model, wave))
        work = specimen.workload(usual_frequencies(pulse))
        seconds = (
            work.theory_seconds(specimen.cost_model(request.model))
            if request.model
            else work.solve_seconds(order)
        )
        work.expect(seconds, executor)
        recording = Recording(request, pulse, instants)
        lead = np.abs(reading.centres).max() * float(largest_wavenumber(host, peak) / peak)
        specimen = specimen.over_band(request, recording.accuracy(lead), executor, progress)
        with _advising_samples():
            waveform = recording.of(specimen.field, executor, progress)
        specimen.check_theory(request, _judged_frequencies(pulse, waveform.omega))
        waveforms = [waveform]
    elif not isinstance(specimen, Filled):
        what = "a Cluster is one layout" if isinstance(target, Cluster) else "plies have no layout"
        raise ValueError(f"{what}; samples are drawn from a Cylinder or a Slab")
    elif model is not None:
        raise ValueError(
            "model is for the theory's mean, but samples are solved exactly; leave it out"
        )
    else:
        goal, packing = plain_goal(samples, order, fewest=2), specimen.chosen_packing(packing)
        specimen.drawing(packing, width)  # for its checks
        layouts = LayoutWaveforms(
            omega=peak,
            specimen=specimen,
            recording=Recording(request, pulse, instants),
            packing=packing,
            width=None if width is None else float(width),
            samples=goal.samples,
        )
        layouts, (run,) = sample(layouts, goal, How(seed, threads, executor, checkpoint, progress))
        count = math.prod(shape) * len(instants)
        waveforms = [Waveform.of_record(record, count) for record in run.levels[0].records]
        drawn = {"seeds": (layouts.seed,), "packing": packing_name(packing), "width": layouts.width}
        drawn["packing_draws"] = specimen.packing_draws(packing)

    omega = np.unique(np.concatenate([waveform.omega for waveform in waveforms]))
    if (error := max(waveform.error for waveform in waveforms)) > tolerance:
        warn(
            f"the waveform reached {error:.1g}, not the tolerance {tolerance:g}, with {len(omega)} "
            "frequencies: the specimen rings for very long, or its response is noisy",
            AccuracyWarning,
            to_raise("Loosen", "tolerance"),
            "narrow the pulse's band",
            kind="waveform",
            size=error,
        )
    values = np.stack([each.values.reshape(*shape, -1) for each in waveforms], axis=-2)
    return Signal(
        values=values.mean(axis=-2),
        times=instants,
        points=reading.centres,
        receivers=reading.receivers,
        sample_values=None if samples is None else values,
        error_estimate=error,
        omega=omega,
        target=target,
        source=source,
        pulse=pulse,
        scattered=request.scattered,
        model=request.model,
        order=order,
        tolerance=tolerance,
        **drawn,
    )
