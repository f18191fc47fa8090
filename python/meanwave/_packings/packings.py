"""Packings by name, and a user's own sampler."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from meanwave import _core
from meanwave._base import checks, codec
from meanwave._base.notices import ValidityWarning, refusal, warn
from meanwave._base.remedies import to_set
from meanwave._cylinder.cylinder import Cylinder, local_material
from meanwave._materials.correlations import PercusYevick
from meanwave._materials.material import Material, radii_of
from meanwave._packings.tailoring import Geometry, tailored_packing, warn_if_roughly_met
from meanwave._particles.oriented import Oriented, angle_of, unturned
from meanwave._slab.slab import Slab, slab_material

Sampler: TypeAlias = Callable[[Any, np.random.Generator], Any]
PackingLike: TypeAlias = str | Sampler

PACKINGS = ("window", "paper", "confined", "equilibrium", "material")
SLAB_PACKINGS = ("material", "window", "equilibrium")
FINGERPRINT_DRAWS = 16


class _Unnamed(str):
    """A default, which can be told from the same word given by the caller."""


UNNAMED = _Unnamed("window")


def chosen_packing(cylinder: Cylinder, packing: PackingLike) -> PackingLike:
    """The caller's packing, with "material" and the default put as what they stand for."""
    checks.instance("cylinder", cylinder, Cylinder)
    chosen = packing if callable(packing) else named_packing(cylinder.material, packing)
    if chosen == "material":
        warn_if_roughly_met(Geometry.of(local_material(cylinder), cylinder.profile))
    make_packing(cylinder, chosen)  # raises now if it cannot fill this cylinder
    return chosen


def named_packing(material: Material, packing: str) -> str:
    """The name "material" becomes that of a simpler packing, if one has the same correlation."""
    if isinstance(packing, _Unnamed) and material.correlation is not None:
        warn(
            "the material names a pair correlation, which the default packing does not follow",
            ValidityWarning,
            to_set("give", "packing", "material", after=" to sample it"),
            to_set("", "packing", "window", after=" to keep this one"),
            kind="correlation-not-sampled",
        )
    name = checks.choice("packing", packing, PACKINGS)
    if name == "material" and isinstance(material.correlation, PercusYevick):
        return "equilibrium"
    is_plain = material.correlation is None or not material.species
    return "window" if name == "material" and is_plain else name


def built_in_packing(
    geometry: Geometry, name: str, radius: float, strip: tuple[float, float] | None = None
) -> _core.Packing:
    if name == "material":
        return tailored_packing(geometry, radius, strip)
    return _core.Packing(geometry.filling(radius, strip), getattr(_core.PackingKind, name))


def packing_name(packing: PackingLike) -> str:
    if isinstance(packing, str):
        return packing
    return "custom: " + getattr(packing, "__qualname__", type(packing).__qualname__)


def _configuration(material: Material, drawn: Any) -> _core.Configuration:
    """From what a user's function returns."""
    particles = [unturned(entry.particle) for entry in material.species]
    if hasattr(drawn, "particles"):
        members = list(map(unturned, drawn.particles))
        if not all(member in particles for member in members):
            raise ValueError(
                f"the packing's {type(drawn).__name__} must hold only the material's own particles"
            )
        drawn = drawn.positions, list(map(particles.index, members))
    if not (isinstance(drawn, tuple) and len(drawn) == 2 and np.ndim(drawn[0]) == 2):
        if len(particles) > 1:
            raise ValueError("for a mixture, the packing must return (positions, species indices)")
        drawn = drawn, None

    is_empty = drawn[0] is not None and np.size(drawn[0]) == 0
    positions = np.empty((0, 2)) if is_empty else checks.points("the packing's positions", drawn[0])
    positions = positions.reshape(-1, 2)
    kinds = np.zeros(len(positions), int) if drawn[1] is None else np.asarray(drawn[1])
    if kinds.shape != (len(positions),) or not np.isin(kinds, range(len(particles))).all():
        raise ValueError(
            f"the packing must give each position a species index from 0 to {len(particles) - 1}"
        )
    return _core.Configuration(positions, kinds.astype(int).tolist())


def _in_cylinder(cylinder: Cylinder, drawn: Any) -> _core.Configuration:
    material = local_material(cylinder)
    configuration, radii = _configuration(material, drawn), radii_of(material)
    reach = np.hypot(*configuration.positions.T) + np.take(radii, configuration.kinds)
    if (reach > cylinder.radius * (1 + 1e-12)).any():
        raise ValueError(
            f"the packing put particle {reach.argmax()} partly outside the cylinder: it reaches "
            f"{reach.max():g}, and the radius is {cylinder.radius:g}"
        )
    configuration.require_no_overlap(radii)
    return configuration


def _in_slab(
    slab: Slab, material: Material, drawn: Any, period: float | None
) -> _core.Configuration:
    if (period := getattr(drawn, "period", period)) is None:
        raise refusal(
            "a slab's packing function must say how its layouts repeat",
            "return a Grating",
            to_set("give", "period"),
            kind="packing-period",
        )
    placed, radii = _configuration(material, drawn), radii_of(material)
    if any(isinstance(each, Oriented) for each in getattr(drawn, "particles", ())):
        angles = list(map(angle_of, drawn.particles))
        placed = _core.Configuration(placed.positions, placed.kinds, angles)
    configuration = placed.repeated_along_y(period)
    depths = np.abs(configuration.positions[:, 0] - slab.thickness / 2)
    reach = depths + np.take(radii, configuration.kinds)
    if (reach > slab.thickness / 2 * (1 + 1e-12)).any():
        raise ValueError(
            f"the packing put particle {reach.argmax()} partly outside the slab: its centre is at "
            f"x = {configuration.positions[reach.argmax(), 0]:g}, and the slab fills 0 < x < "
            f"{slab.thickness:g}"
        )
    configuration.require_no_overlap(radii)
    return configuration


def make_packing(cylinder: Cylinder, packing: PackingLike) -> _core.Packing:
    """`packing` is what `chosen_packing` gives."""
    geometry = Geometry.of(local_material(cylinder), cylinder.profile)
    if not callable(packing):
        return built_in_packing(geometry, packing, cylinder.radius)

    def draw(key: int) -> _core.Configuration:
        return _in_cylinder(cylinder, packing(cylinder, np.random.default_rng(key)))

    return _core.Packing(geometry.filling(cylinder.radius), draw)


def require_finite(slab: Slab) -> None:
    if math.isinf(checks.instance("slab", slab, Slab).thickness):
        raise ValueError("a half-space cannot be sampled; take a slab a few mean free paths thick")


def slab_packing(slab: Slab, packing: PackingLike) -> str:
    """The name of what fills a slab. The default is the material's own."""
    require_finite(slab)
    name = "material" if isinstance(packing, _Unnamed) else packing
    name = named_packing(slab.material, checks.choice("packing", name, SLAB_PACKINGS))
    if name == "material":
        warn_if_roughly_met(Geometry.of(slab_material(slab, omega=1), slab.profile))
    return name


def strip_packing(slab: Slab, material: Material, packing: str, period: float) -> _core.Packing:
    """`material` is what `slab_material` gives, and `packing` what `slab_packing` does."""
    strip = slab.thickness, period
    return built_in_packing(
        Geometry.of(material, slab.profile), packing, math.hypot(*strip) / 2, strip
    )


def own_strip_draws(
    slab: Slab, material: Material, packing: Sampler, period: float | None
) -> Callable[[int], _core.Configuration]:
    """A user's layouts of a slab, by their key. `period` serves for those that bring none."""
    return lambda key: _in_slab(slab, material, packing(slab, np.random.default_rng(key)), period)


def own_strip_packing(
    slab: Slab, material: Material, draw: Callable[[int], _core.Configuration], period: float
) -> _core.Packing:
    """`period` is a typical one, on which the forecast of the cost rests."""
    strip = slab.thickness, period
    filling = Geometry.of(material, slab.profile).filling(math.hypot(*strip) / 2, strip)
    return _core.Packing(filling, draw)


def fingerprint(cylinder: Cylinder, packing: PackingLike) -> str:
    return (
        draws_digest(make_packing(cylinder, packing), cylinder.radius) if callable(packing) else ""
    )


def draws_digest(drawer: _core.Packing, size: float) -> str:
    """A digest of what a packing function draws. It is empty unless its draws repeat."""
    try:
        first, *draws = (
            [(drawn.positions / size).round(7).tolist(), drawn.kinds]
            + [round(drawn.period / size, 7)] * (drawn.period > 0)
            for drawn in [drawer.draw(0, index) for index in (0, *range(FINGERPRINT_DRAWS))]
        )
    except Exception:  # it may hand out a list that is used up, or suit only other specimens
        return ""
    return codec.digest(draws)[:12] if first == draws[0] else ""
