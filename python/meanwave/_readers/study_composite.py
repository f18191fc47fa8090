"""A study of long waves: a cell, a scan or a material to homogenise, and a laminate of it."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from meanwave._base import checks
from meanwave._base.checks import Reals
from meanwave._cluster.cell import Cell
from meanwave._cluster.cluster import Cluster
from meanwave._cluster.overlaps import shrunk_apart
from meanwave._laminate.laminate import Laminate, Ply
from meanwave._laminate.response import USUAL_MODEL
from meanwave._materials.material import Material
from meanwave._particles.particles import resized
from meanwave._particles.solid import Solid
from meanwave._readers import study
from meanwave._readers.sections import ANGLE, Section
from meanwave._readers.study_layouts import (
    has_positions,
    material_cell,
    placed_cell,
    placed_particles,
)
from meanwave._readers.study_particles import MEDIUM, host_of, medium_of
from meanwave._readers.study_signal import SIGNAL_SECTIONS, signal_of
from meanwave._slab.slab import checked_angles

SPECIMEN_SECTIONS = ("polarisation", "host", "particles", "material", *study.COMPOSITE_SECTIONS)
SECTIONS = ("label", "wave", *SPECIMEN_SECTIONS, "frequencies", "theory", *SIGNAL_SECTIONS)
OF_LAYOUTS, OF_MATERIALS = ("tolerance", "solver"), ("rtol", "samples", "seed", "packing", "count")
OPTIONS = ("order", *OF_LAYOUTS, *OF_MATERIALS)
MOST_PLIES = 100_000


@dataclass(frozen=True)
class CompositeStudy:
    label: str
    specimen: Cell | Cluster | Material | None
    """What is to be homogenised, if anything."""
    options: dict[str, Any]  # keyword arguments of homogenise
    stress: Reals | None
    """The load under which each particle's stress is wanted."""
    laminate: Callable[[Any], Laminate] | None
    """From the homogenised result, or None if there is none."""
    response: dict[str, Any] | None  # keyword arguments of slab_response
    signal: dict[str, Any] | None  # keyword arguments of signal
    files: tuple[Path, ...]


def is_composite(top: Section) -> bool:
    return any(key in top for key in study.COMPOSITE_SECTIONS)


def _is_homogenised(top: Section) -> bool:
    return "homogenise" in top or "cell" in top


def _layout(top: Section) -> Cell | Cluster:
    (particles, positions), host = placed_particles(top), host_of(top, "host")
    section = homogenise_section(top)
    with section.blamed():
        if checks.instance("shrink", section.get("shrink", False), bool):
            radii = shrunk_apart(positions, np.array([p.radius for p in particles]), str(top.path))
            particles = list(map(resized, particles, radii.tolist()))
    if "cell" in top:
        return placed_cell(top, particles, positions)
    with top.blamed():
        return Cluster(particles, positions, host)


def homogenise_section(top: Section) -> Section:
    return top.section("homogenise", (*OPTIONS, "shrink", "stress"), required=False)


def to_homogenise(top: Section) -> tuple[Cell | Cluster | Material | None, dict[str, Any]]:
    """The specimen, if the study has one, and the keyword arguments of `homogenise`."""
    if not _is_homogenised(top):
        return None, {}
    section = homogenise_section(top)
    is_placed = has_positions(top)
    is_sampled = not (is_placed or "cell" in top)
    unused = [*(OF_LAYOUTS if is_sampled else OF_MATERIALS), *["shrink"] * (not is_placed)]
    for key in filter(section.__contains__, unused):
        what = "random cells" if is_sampled else "given positions" if is_placed else "a [cell]"
        raise section.error(f"'{key}' does not apply to {what}; remove it")
    options = section.given(*OPTIONS)
    if is_placed:
        return _layout(top), options
    material = study.material_of(top)
    return material if is_sampled else material_cell(top, material), options


def laminate_section(top: Section) -> Section:
    keys = ("plies", "repeat", "symmetric", "surround", "backing", "order", *ANGLE)
    return top.section("laminate", keys)


def _layers(section: Section) -> list[tuple[Section, float, float]]:
    """Each ply's own section, its thickness and its angle."""
    layers = []
    for ply in section.sections("plies"):
        with ply.allow(("thickness", *ANGLE, "medium", *MEDIUM)).blamed():
            thickness = checks.positive("thickness", ply["thickness"])
            layers += [(ply, thickness, angle) for angle in ply.angles().ravel().tolist()]
    with section.blamed():
        most = MOST_PLIES // max(len(layers), 1)
        layers *= checks.integer("repeat", section.get("repeat", 1), 1, most)
        is_mirrored = checks.instance("symmetric", section.get("symmetric", False), bool)
    return layers + layers[::-1] * is_mirrored


def laminate_thickness(top: Section) -> float:
    return math.fsum(thickness for _, thickness, _ in _layers(laminate_section(top)))


def laminate_maker(top: Section) -> Callable[[Any], Laminate]:
    """It takes the homogenised result, which is slow to get, after all else has been checked."""
    section, is_homogenised = laminate_section(top), _is_homogenised(top)
    layers, surround = _layers(section), host_of(section, "surround")
    backing = host_of(section, "backing") if "backing" in section else None
    material = study.material_of(top) if "particles" in top and not is_homogenised else None

    def own_medium(ply: Section) -> Any:
        """None stands for the homogenised result."""
        with ply.blamed():
            if any(key in ply for key in MEDIUM):
                return medium_of(ply.allow(("thickness", *ANGLE, *MEDIUM)))
            name = str(ply.get("medium", "composite")).lower()
            if checks.choice("medium", name, ("composite", "host")) == "host":
                return host_of(top, "host")
            if not (material or is_homogenised):
                raise ValueError("give this ply a density and its moduli, or add [[particles]]")
            return material

    media = {id(ply): own_medium(ply) for ply in {id(ply): ply for ply, *_ in layers}.values()}

    def make(homogenised: Any) -> Laminate:
        with section.blamed():
            plies = [Ply(media[id(ply)] or homogenised, *place) for ply, *place in layers]
            return Laminate(plies, surround, backing)

    return make


def composite_study_of(top: Section) -> CompositeStudy:
    specimen, options = to_homogenise(top.allow((*SECTIONS, *study.PERIODIC_SECTIONS)))
    stress = laminate = response = signal = None
    if "stress" in (section := homogenise_section(top)):
        with section.blamed():
            if (stress := checks.reals("stress", section["stress"])).shape != (6,):
                raise ValueError("stress must hold six numbers: xx, yy, zz, yz, xz and xy")
            if isinstance(specimen, Material) or not isinstance(host_of(top, "host"), Solid):
                raise ValueError("stress needs a solid host, and a [cell] or given positions")
    if "laminate" in top:
        laminate, section = laminate_maker(top), laminate_section(top)
        signal = signal_of(top)
        is_swept = {"frequencies", "theory"} & set(top) or {"order", *ANGLE} & set(section)
        if not signal or is_swept:
            model, *others = study.models_of(top, USUAL_MODEL)
            if others:
                raise top.error("a laminate takes one model in [theory]")
            with section.blamed():
                response = {
                    "omega": study.frequencies_of(top),
                    "angle": checked_angles(section.angles()),
                    "model": model,
                    "order": checks.order(section.get("order")),
                    "wave": str(top.get("wave", "P")).upper(),
                }
    elif needy := [key for key in ("frequencies", "theory", *SIGNAL_SECTIONS) if key in top]:
        raise top.error(f"[{needy[0]}] needs a [laminate] here; add one, or delete [{needy[0]}]")
    files = tuple(top.files)
    return CompositeStudy(top.label(), specimen, options, stress, laminate, response, signal, files)
