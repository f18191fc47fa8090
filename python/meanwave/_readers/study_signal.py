"""The transducers, the pulse and the signal of a study file."""

from __future__ import annotations

from typing import Any

import numpy as np

from meanwave._base import checks
from meanwave._readers.sections import ANGLE, TRACE_FILE, Section
from meanwave._readers.trace import read_trace
from meanwave._sources.beams import Transducer
from meanwave._sources.pulse import Pulse

SIGNAL_SECTIONS = ("transmitter", "receiver", "pulse", "signal")
MOST_TIMES = 1_000_000
OPTIONS = ("scattered", "model", "order", "samples", "seed", "packing", "width", "tolerance")


def transducer_of(top: Section, key: str) -> Transducer:
    section = top.section(key, ("centre", "width", *ANGLE, "focal_length", "wave"))
    with section.blamed():
        wave = str(section.get("wave", top.get("wave", "P"))).upper()
        shape = section["centre"], section["width"], section.angle(), section.get("focal_length")
        return Transducer(*shape, wave=wave)


def _pulse(section: Section) -> Pulse:
    key = section.one_of("hz", "rad_per_s", "times", "trace")
    with section.blamed():
        if key == "trace":
            path = section.allow((key, *TRACE_FILE)).file(key)
            return Pulse(*read_trace(path, **section.file_options()))
        if key == "times":
            return Pulse(section.allow(("times", "values"))["times"], section["values"])
        section.allow((key, "bandwidth", "delay"))
        return Pulse.gaussian(section.omega(key), **section.given("bandwidth", "delay"))


def signal_of(top: Section) -> dict[str, Any] | None:
    """Keyword arguments of `signal`, if the study has one. With no receiver, the source listens."""
    if not any(key in top for key in SIGNAL_SECTIONS):
        return None
    source = transducer_of(top, "transmitter")
    keys = ("hz", "rad_per_s", "bandwidth", "delay", "times", "values", "trace", *TRACE_FILE)
    pulse = _pulse(top.section("pulse", keys))
    section = top.section("signal", ("times", *OPTIONS))
    span = section.section("times", ("start", "stop", "count"))
    with section.blamed():
        start = checks.real("start", span["start"])
        stop = checks.real("stop", span["stop"], at_least=start)
        times = np.linspace(start, stop, checks.integer("count", span["count"], 1, MOST_TIMES))
        checks.instance("scattered", section.get("scattered", False), bool)
    points = transducer_of(top, "receiver") if "receiver" in top else source
    return dict(section.given(*OPTIONS), source=source, pulse=pulse, points=points, times=times)
