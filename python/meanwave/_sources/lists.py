"""A list of sources in place of one. Results gain its axis after those of omega."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from meanwave import _core
from meanwave._base import checks
from meanwave._base.checks import Complexes, Reals
from meanwave._particles.host import Host
from meanwave._sources.receivers import Reading
from meanwave._sources.sources import Source, incident_of, solved_wave, wave_of

Sources: TypeAlias = Source | Sequence[Source]


def checked_sources(given: Sources) -> Source | tuple[Source, ...]:
    """One source as it is, and a list as a tuple."""
    if not isinstance(given, list | tuple | np.ndarray):
        return checks.instance("source", given, Source)
    if not len(given):
        raise ValueError("a list of sources must hold at least one, got none")
    return tuple(checks.instance("each source in the list", each, Source) for each in given)


def listed(given: Sources) -> tuple[Source, ...]:
    sources = checked_sources(given)
    return sources if isinstance(sources, tuple) else (sources,)


def source_axes(given: Sources) -> tuple[int, ...]:
    return () if isinstance(given, Source) else (len(listed(given)),)


def part_of(array: Reals, given: Sources, index: int) -> Reals:
    """What belongs to one source, of an array that starts with any axis of theirs."""
    count = len(listed(given))
    own = checks.integer("source", index, -count, count - 1)
    return np.asarray(array[own] if source_axes(given) else array)


def common_wave(given: Sources) -> str:
    """The wave for which they are all solved."""
    return solved_wave(set(map(wave_of, listed(given))), "in separate calls")


def core_sources(given: Sources, omega: float, host: Host) -> list[_core.Incident]:
    """`host` is what `host_for` gives."""
    return [incident_of(source, omega, host).core for source in listed(given)]


def incident_fields(given: Sources, omega: Reals, reading: Reading, host: Host) -> Complexes:
    """As (*omega.shape, *source_axes, *reading.shape)."""
    fields = [
        [incident_of(source, w, host).field(reading.points) for source in listed(given)]
        for w in omega.ravel().tolist()
    ]
    return reading.of(omega, fields, source_axes(given))
