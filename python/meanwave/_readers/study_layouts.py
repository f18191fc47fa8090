"""The particles of a study that stand at given places, or in a cell."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from meanwave._base import checks
from meanwave._base.checks import Reals
from meanwave._cluster.cell import Cell
from meanwave._materials.material import Material, bulk_density
from meanwave._particles.particles import Particle, resized
from meanwave._readers.measurements import read_positions
from meanwave._readers.sections import ANGLE, FILE, SIZE, Section
from meanwave._readers.study_particles import host_of, particle_of
from meanwave._specimens.draws import draw_cell


def seed_of(options: Mapping[str, Any]) -> dict[str, Any]:
    """A fit builds its specimen many times, which must draw alike."""
    return {"seed": options.get("seed", 0)}


def _placed(section: Section) -> tuple[list[Particle], Reals]:
    """One [[particles]] section that has positions: a list of them, or a file with their sizes."""
    keys = ("positions", *FILE, *ANGLE)
    with section.blamed():
        if not isinstance(section["positions"], str):
            positions = checks.points("positions", section["positions"]).reshape(-1, 2)
            return [particle_of(section, keys).rotated(section.angle())] * len(positions), positions
        has_size = any(key in section for key in SIZE)
        radius = section.radius() if has_size else None
        path, how = section.file("positions"), section.file_options()
        positions, radii = read_positions(path, radius=radius, **how)
        if not (has_size or "layers" in section):
            section["radius"] = 1
        pattern = particle_of(section, keys).rotated(section.angle())
        return [resized(pattern, radius) for radius in radii.tolist()], positions


def has_positions(top: Section) -> bool:
    is_placed = any("positions" in each for each in top.sections("particles"))
    if is_placed and "material" in top:
        raise top.error("[material] does not apply to given positions; remove it")
    return is_placed


def placed_particles(top: Section) -> tuple[list[Particle], Reals]:
    """Those of every [[particles]] section, with their centres."""
    groups = list(map(_placed, top.sections("particles")))
    particles = [particle for members, _ in groups for particle in members]
    return particles, np.vstack([centres for _, centres in groups])


def placed_cell(top: Section, particles: list[Particle], positions: Reals) -> Cell:
    host = host_of(top, "host")
    with top.blamed():
        return Cell(particles, positions, top.section("cell", ("lattice",))["lattice"], host)


def material_cell(top: Section, material: Material) -> Cell:
    section = top.section("cell", ("lattice", "count", "seed", "packing"))
    with section.blamed():
        if section.one_of("lattice", "count") == "count":
            return draw_cell(material, **section.given("count", "packing") | seed_of(section))
        if not isinstance(name := section.allow(("lattice",))["lattice"], str):
            raise ValueError("a lattice of two vectors needs positions in each [[particles]]")
        name = checks.choice("lattice", name.lower(), ("hexagonal", "square"))
        if len(material.species) != 1 or not material.volume_fraction:
            raise ValueError(f"a {name} lattice takes one kind of particle, of one size")
        (species,) = material.species
        if name == "hexagonal":
            return Cell.hexagonal(species.particle, material.volume_fraction, material.host)
        lattice = np.eye(2) / math.sqrt(bulk_density(species))
        return Cell(species.particle, [(0, 0)], lattice, material.host)
