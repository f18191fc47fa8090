"""A study that fits: a specimen with unknowns, and what was measured."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from meanwave._base import checks
from meanwave._fitting.measured import Measurement
from meanwave._fitting.probe import Specimen
from meanwave._fitting.problem import Space
from meanwave._fitting.traces import TraceDispersion, dispersion_from_traces
from meanwave._particles.host import require_fluid
from meanwave._readers import study, study_composite
from meanwave._readers.curves import read_dispersion, read_field, read_transmission
from meanwave._readers.sections import CURVE_FILE, TRACE_FILE, Section
from meanwave._readers.study_layouts import seed_of
from meanwave._readers.study_particles import host_of
from meanwave._readers.study_signal import transducer_of
from meanwave._readers.trace import read_trace
from meanwave._sources.sources import PlaneWave
from meanwave._statics.homogenise import homogenise

SPECIMEN_SECTIONS = (*study.SPECIMEN_SECTIONS, *study.COMPOSITE_SECTIONS)
SECTIONS = ("label", *SPECIMEN_SECTIONS, "measured", "transmitter", "fit")
OPTIONS = ("exact", "seed", "model", "order", "scan", "rtol", "packing")
OF_TRACES = ("phase_speed", "noise", "gate", "density")
KINDS = {
    "dispersion": ("phase_speed_error", "attenuation_error", "wave", "method"),
    "transmission": ("transmission_error", "reflection_error", "method", "time_convention"),
    "field": ("field_error", "scattered", "time_convention"),
    "trace": ("reference", "reference_columns", "thickness", "surround", "count", *OF_TRACES),
}
DEEPEST = 16


@dataclass(frozen=True)
class FitStudy:
    label: str
    build: Callable[..., Specimen]
    bounds: dict[str, tuple[float, float]]
    data: list[Measurement]
    traces: list[TraceDispersion]
    options: dict[str, Any]  # keyword arguments of fit
    files: tuple[Path, ...]


def _filled(entry: Any, key: str, value_of: Callable[[str, Any], float], depth: int = 0) -> Any:
    """The entry with a number in place of each { fit = [low, high] }."""
    if depth > DEEPEST or not isinstance(entry, list | dict):
        return entry
    if isinstance(entry, list):
        return [_filled(item, key, value_of, depth + 1) for item in entry]
    if "fit" in map(str.lower, entry):
        return value_of(key.lower(), entry)
    return {name: _filled(item, name, value_of, depth + 1) for name, item in entry.items()}


def _composite(top: Section) -> Specimen:
    if study.has_specimen(top):
        raise top.error("[cell], [homogenise] and [laminate] take no [cylinder] or [slab]")
    if "stress" in study_composite.homogenise_section(top):
        raise top.error("a fit gives no stresses; remove stress from [homogenise]")
    specimen, options = study_composite.to_homogenise(top)
    make = study_composite.laminate_maker(top) if "laminate" in top else lambda result: result
    options |= seed_of(options)
    return make(None if specimen is None else homogenise(specimen, **options))


def _plate_section(top: Section) -> Section | None:
    if "laminate" in top:
        return study_composite.laminate_section(top)
    return study.specimen_section(top) if "slab" in top else None


class Template:
    def __init__(self, top: Section) -> None:
        self._top = top
        self.bounds: dict[str, tuple[float, float]] = {}
        self._named: set[str] = set()
        filled = self._fill(self._record)
        if "laminate" not in top:
            filled.sections("particles")  # if missing, say so before the search
        if not self.bounds:
            raise top.error("nothing is to be fitted; write an unknown as { fit = [low, high] }")
        with top.blamed():
            Space(self.bounds)

    def __call__(self, /, **values: float) -> Specimen:
        top = self._fill(lambda key, entry: values[self._unknown(key, entry).get("name", key)])
        if study_composite.is_composite(top):
            return _composite(top)
        material = study.material_of(top)
        return study.specimen_of(top, material) if study.has_specimen(top) else material

    def _fill(self, value_of: Callable[[str, Any], float]) -> Section:
        entries = {key: self._top[key] for key in SPECIMEN_SECTIONS if key in self._top}
        return Section(self._top.path, "", _filled(entries, "", value_of))

    def _unknown(self, key: str, entry: Any) -> Section:
        return Section(self._top.path, key, entry).allow(("fit", "name"))

    def _record(self, key: str, entry: Any) -> float:
        section = self._unknown(key, entry)
        with section.blamed():
            name = checks.instance("name", section.get("name", key), str)
        is_tied = name in self._named and "name" in section and self.bounds[name] == section["fit"]
        if name in self.bounds and not is_tied:
            raise section.error(
                f'two unknowns are called {name}; give each a name = "…", or both one name and the '
                "same bounds to make them one"
            )
        self.bounds[name] = section["fit"]
        self._named |= {name} if "name" in section else set()
        return 0.0


def _traces(top: Section, section: Section) -> TraceDispersion:
    """The plate stands in its surround, or else in its host."""
    plate = _plate_section(top) or section
    host = host_of(plate, "surround") if "surround" in plate else host_of(top, "host")
    how, gates = section.file_options(), section.get("gate")
    reference = specimen = read_trace(section.file("trace"), **how)
    if "reference" in section or "reference_columns" in section:
        how["columns"] = section.get("reference_columns", how.get("columns"))
        path = section.file("reference" if "reference" in section else "trace")
        reference = read_trace(path, **how)
    elif not isinstance(gates, list) or not all(isinstance(gate, list) for gate in gates):
        raise ValueError(
            "'reference' is missing; name the trace without the plate, or for pulse-echo give a "
            "gate for each of two echoes, as gate = [[start, stop], [start, stop]]"
        )
    if "laminate" in top and "thickness" not in section:
        thickness = study_composite.laminate_thickness(top)
    else:
        thickness = (section if "thickness" in section else plate)["thickness"]
    fluid = require_fluid(host, "a pair of traces without a fluid surround")
    options = section.given(*OF_TRACES)
    return dispersion_from_traces(reference, specimen, thickness, fluid, **options)


def read_fit_study(path: Path) -> FitStudy:
    top = Section.read(path).allow(SECTIONS)
    template = Template(top)
    outer = study.specimen_section(top) if "cylinder" in top else _plate_section(top)
    outer = outer or Section(path, "", {})
    with outer.blamed():
        angle = outer.angle()
    data: list[Measurement] = []
    traces = []
    for section in top.sections("measured"):
        kind = section.one_of(*KINDS)
        section.allow((kind, *KINDS[kind], *(TRACE_FILE if kind == "trace" else CURVE_FILE)))
        with section.blamed():
            options = section.given(*KINDS[kind]) | section.file_options()
            if kind == "trace":
                if angle:
                    raise ValueError("traces must be taken at normal incidence")
                traces.append(found := _traces(top, section))
                is_slab = _plate_section(top) and not found.is_pulse_echo
                as_data = found.as_transmission if is_slab else found.as_dispersion
                data.append(as_data(**section.given("count")))
            elif kind == "dispersion":
                options["wave"] = str(section.get("wave", "P")).upper()
                data.append(read_dispersion(section.file(kind), **options))
            elif kind == "transmission":
                data.append(read_transmission(section.file(kind), angle=angle, **options))
            else:
                is_sent = "transmitter" in top
                source = transducer_of(top, "transmitter") if is_sent else PlaneWave(angle)
                data.append(read_field(section.file(kind), source, **options))
    options = outer.given("order") | top.section("fit", OPTIONS, required=False).given(*OPTIONS)
    return FitStudy(top.label(), template, template.bounds, data, traces, options, tuple(top.files))
