"""The fluids, solids and particles of a study file."""

from __future__ import annotations

from collections.abc import Callable
from itertools import chain
from pathlib import Path
from typing import Any, TypeVar

from meanwave._base import checks
from meanwave._base.netcdf import load
from meanwave._cluster.cluster import Cluster, ClusterTMatrix
from meanwave._cluster.enclosure import Enclosure
from meanwave._particles import particles
from meanwave._particles.fluid import Fluid
from meanwave._particles.given import Resonator
from meanwave._particles.host import Host
from meanwave._particles.jacket import Jacket
from meanwave._particles.light import dielectric
from meanwave._particles.moduli import DATA_SHEET
from meanwave._particles.outline import Outline
from meanwave._particles.particles import Elastic, Hard, Layered, Particle, Penetrable, Soft
from meanwave._particles.shapes import Shaped, SplitRing
from meanwave._particles.solid import PROPERTIES, Solid, TransverselyIsotropic
from meanwave._readers.sections import ANGLE, SIZE, Section

LOSS = ("loss_factor", "db_per_cm_mhz")
FLUID = ("density", "sound_speed", "refractive_index", *LOSS)
# The ways to give a solid, by the keys that follow its density.
SOLIDS: dict[tuple[str, ...], Callable[..., Solid]] = {
    PROPERTIES[1:]: Solid,
    ("young", "poisson"): Solid.from_moduli,
    tuple(map(str.lower, DATA_SHEET)): TransverselyIsotropic,
}
SOLID = ("density", *chain(*SOLIDS), "nu23", *LOSS)
MEDIUM = tuple(dict.fromkeys(FLUID + SOLID))
INTERIOR = ("interior", *FLUID, "tolerance")
KINDS = {
    "hard": SIZE,
    "soft": SIZE,
    "penetrable": (*SIZE, *FLUID),
    "elastic": (*SIZE, *SOLID),
    "layered": ("layers",),
    "resonator": (*SIZE, "resonance_hz", "resonance_rad_per_s", "quality", "loss"),
    "ellipse": ("semi_axes", *INTERIOR),
    "polygon": ("vertices", *INTERIOR),
    "smooth": ("points", *INTERIOR),
    "split-ring": (*SIZE, "aperture"),
    "enclosure": (*SIZE, *FLUID, "contents", "jacket"),
    "full": ("t_matrix",),
}

Medium = TypeVar("Medium", Fluid, Solid)


def _number(section: Section, key: str) -> Any:
    value = section[key]
    is_complex = isinstance(value, list) and len(value) == 2
    return complex(*(checks.real(key, part) for part in value)) if is_complex else value


def _with_loss(section: Section, medium: Medium) -> Medium:
    return medium.with_loss(**loss) if (loss := section.given(*LOSS)) else medium


def _solid(section: Section) -> Solid:
    if "nu23" in section:
        raise ValueError("in place of nu23, give G23, which is E2/(2 + 2·nu23)")
    keys, *others = [keys for keys in SOLIDS if set(keys) & set(section)] or [PROPERTIES[1:]]
    if others:
        raise ValueError(f"give either {', '.join(keys)}, or {', '.join(others[0])}")
    return _with_loss(section, SOLIDS[keys](*(_number(section, k) for k in ("density", *keys))))


def _fluid(section: Section) -> Fluid:
    with section.blamed():
        if "refractive_index" not in section:
            fluid = Fluid(_number(section, "density"), _number(section, "sound_speed"))
            return _with_loss(section, fluid)
        if section.given(*LOSS):
            raise ValueError("light's loss is the imaginary part of its refractive_index")
        if "density" in section or "sound_speed" in section:
            raise ValueError("give either a refractive_index, or a density and a sound_speed")
        if "polarisation" not in section.top:
            raise ValueError('light needs polarisation = "TM" or "TE", above the first section')
        return dielectric(_number(section, "refractive_index"), section.top["polarisation"])


def host_of(parent: Section, key: str) -> Host:
    return medium_of(parent.section(key, MEDIUM))


def medium_of(section: Section) -> Host:
    if set(section).isdisjoint(chain(*SOLIDS)):
        return _fluid(section)
    with section.blamed():
        if "sound_speed" in section or "refractive_index" in section:
            raise ValueError("a solid has a longitudinal_speed in place of the sound_speed")
        return _solid(section)


def jacket_of(section: Section) -> Jacket:
    parts = section.sections("jacket") if "jacket" in section else []
    return tuple(particles.checked_layer("each layer of a jacket", particle_of(p)) for p in parts)


def _shaped(section: Section, kind: str) -> Shaped:
    if kind == "ellipse":
        axes = checks.reals("semi_axes", section["semi_axes"])
        if axes.shape != (2,):
            raise ValueError(f"semi_axes must be two lengths, got {section['semi_axes']}")
        outline = Outline.ellipse(*axes)
    elif kind == "polygon":
        outline = Outline.polygon(section["vertices"])
    else:
        outline = Outline.smooth(section["points"])
    if ("interior" in section) == any(key in section for key in FLUID):
        raise ValueError('give either interior = "hard" or "soft", or density and sound_speed')
    interior = str(section["interior"]).lower() if "interior" in section else _fluid(section)
    return Shaped(outline, interior, tolerance=section.get("tolerance"))


def _enclosure(section: Section) -> Enclosure:
    parts = section.sections("contents")
    inside = [particle_of(p, ("position", *ANGLE)).rotated(p.angle()) for p in parts]
    contents = Cluster(inside, [part["position"] for part in parts], _fluid(section))
    return Enclosure(section.radius(), contents, jacket_of(section))


def _saved(path: Path) -> Particle:
    if not isinstance(result := load(path), ClusterTMatrix):
        raise ValueError(f"{path} must hold a cluster's T-matrix, not a {type(result).__name__}")
    return result.as_particle()


def particle_of(section: Section, other_keys: tuple[str, ...] = ()) -> Particle:
    section.allow({"kind": None, **dict.fromkeys(sum(KINDS.values(), other_keys))})
    with section.blamed():
        kind = checks.choice("kind", str(section["kind"]).lower(), KINDS)
        for key in sum(KINDS.values(), ()):
            if key in section and key not in KINDS[kind]:
                article = "an" if kind[0] == "e" else "a"
                raise ValueError(f"'{key}' does not apply to {article} {kind} particle; remove it")
        match kind:
            case "hard" | "soft":
                return (Hard if kind == "hard" else Soft)(section.radius())
            case "penetrable":
                return Penetrable(section.radius(), _fluid(section))
            case "elastic":
                return Elastic(section.radius(), _solid(section))
            case "layered":
                return Layered([particle_of(layer) for layer in section.sections("layers")])
            case "resonator":
                resonance = section.omega(section.one_of("resonance_hz", "resonance_rad_per_s"))
                quality, loss = section["quality"], section.get("loss", 0)
                return Resonator(section.radius(), resonance, quality, loss)
            case "split-ring":
                return SplitRing(section.radius(), section["aperture"])
            case "enclosure":
                return _enclosure(section)
            case "full":
                return _saved(section.file("t_matrix"))
        return _shaped(section, kind)
