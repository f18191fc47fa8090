"""A study of a crystal's bands or Bloch waves, or of a grating."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from meanwave._base import checks
from meanwave._cluster.cell import Cell
from meanwave._crystal.zone import checked_path
from meanwave._grating.grating import Grating
from meanwave._particles.host import host_for
from meanwave._readers import study
from meanwave._readers.sections import ANGLE, Section
from meanwave._readers.study_layouts import (
    has_positions,
    material_cell,
    placed_cell,
    placed_particles,
)
from meanwave._readers.study_particles import host_of
from meanwave._slab.slab import checked_angles

COMMON = ("label", "wave", "polarisation", "host", "particles", "frequencies")
ACCURACY = ("order", "tolerance")


@dataclass(frozen=True)
class PeriodicStudy:
    label: str
    layout: Cell | Grating
    calls: dict[str, dict[str, Any]]
    """By the name of each section, the keyword arguments of its call."""
    files: tuple[Path, ...]


def is_periodic(top: Section) -> bool:
    return any(key in top for key in study.PERIODIC_SECTIONS)


def _accuracy(section: Section) -> dict[str, Any]:
    given = section.given(*ACCURACY)
    checks.order(given.get("order"))
    checks.tolerance(given.get("tolerance", 0.1))
    return given


def _grating(top: Section) -> tuple[Grating, dict[str, dict[str, Any]]]:
    section = top.allow((*COMMON, "grating")).section("grating", ("period", *ANGLE, *ACCURACY))
    placed, host, omega = placed_particles(top), host_of(top, "host"), study.frequencies_of(top)
    with section.blamed():
        call = {"omega": omega, "angle": checked_angles(section.angles()), **_accuracy(section)}
        return Grating(*placed, section["period"], host), {"grating": call}


def _crystal(top: Section) -> tuple[Cell, dict[str, dict[str, Any]]]:
    if has_positions(top.allow((*COMMON, "material", "cell", "bands", "bloch"))):
        cell = placed_cell(top, *placed_particles(top))
    else:
        cell = material_cell(top, study.material_of(top))
    calls: dict[str, dict[str, Any]] = {}
    if "bands" in top:
        section = top.section("bands", ("path", "count", "first", "steps", *ACCURACY))
        with section.blamed():
            checked_path(cell, "path", section["path"])
            wanted = {"wavevectors": section["path"], "count": section["count"]}
            calls["bands"] = wanted | section.given("first", "steps") | _accuracy(section)
    if "bloch" in top:
        section = top.section("bloch", ("count", *ANGLE, *ACCURACY))
        with section.blamed():
            checks.integer("count", section.get("count", 1), 1)
            wanted = {"omega": study.frequencies_of(top), "angle": section.angle()}
            calls["bloch"] = wanted | section.given("count") | _accuracy(section)
    elif "frequencies" in top:
        raise top.error("[frequencies] needs [bloch] here; add that, or delete [frequencies]")
    return cell, calls


def periodic_study_of(top: Section) -> PeriodicStudy:
    layout, calls = _grating(top) if "grating" in top else _crystal(top)
    wave = str(top.get("wave", "P")).upper()
    with top.blamed():
        host_for(layout.host, wave)
    calls = {name: call | {"wave": wave} for name, call in calls.items()}
    return PeriodicStudy(top.label(), layout, calls, tuple(top.files))
