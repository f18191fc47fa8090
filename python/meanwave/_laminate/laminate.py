"""Plies, and a stack of them."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from meanwave import _core
from meanwave._base import checks
from meanwave._base.value import Value
from meanwave._materials.material import Material, media_in
from meanwave._particles.fluid import Fluid, properties_at
from meanwave._particles.host import Host, checked_medium, core_host, depends_on_frequency
from meanwave._particles.light import require_one_polarisation
from meanwave._particles.properties import value_at
from meanwave._particles.solid import Solid, moduli_of, properties_of, speeds_of
from meanwave._slab.slab import Slab, core_slab, slab_for
from meanwave._statics.fluid_result import HomogenisedFluid
from meanwave._statics.result import Homogenised, as_property
from meanwave._statics.solid_result import HomogenisedSolid


@dataclass(frozen=True, eq=False)
class Ply(Value):
    """One layer of a Laminate, whose normal is x.

    Attributes:
        medium: A Fluid, a Solid, a result of `homogenise`, or a Material. A Material is taken as a
            Slab, by the theory, which knows only waves across its fibres.
        thickness: A length.
        angle: In radians. It turns the fibres from z towards y, which is the plane of incidence.
    """

    medium: Fluid | Solid | HomogenisedSolid | HomogenisedFluid | Material
    thickness: float
    angle: float = 0.0

    def __post_init__(self) -> None:
        if not isinstance(self.medium, Fluid | Solid | Homogenised | Material):
            raise TypeError(
                "medium must be a Fluid, a Solid, a result of homogenise or a Material, got "
                + reprlib.repr(self.medium)
            )
        self._set(thickness=checks.positive("thickness", self.thickness))
        self._set(angle=checks.real("angle", self.angle))
        if abs(self.angle) > math.tau * (1 + 1e-12):
            raise ValueError(f"angle is in radians, and must lie within ±2π, got {self.angle:g}")
        if isinstance(self.medium, Material):
            slab_of(self)  # for its checks

    @cached_property
    def _slab(self) -> Slab:
        return Slab(checks.instance("medium", self.medium, Material), self.thickness)


def slab_of(ply: Ply) -> Slab:
    """Of a ply that is a Material."""
    return ply._slab


def is_turned(ply: Ply) -> bool:
    return abs(math.sin(ply.angle)) > _core.LEAST_AXIAL_SHARE


def is_solid(ply: Ply) -> bool:
    medium = ply.medium.host if isinstance(ply.medium, Material) else ply.medium
    return isinstance(medium, Solid | HomogenisedSolid)


class PlyCurves(NamedTuple):
    """A random ply's effective waves over a band: those across its fibres, and SH waves."""

    across: _core.WaveCurve | None = None
    antiplane: _core.WaveCurve | None = None


def _core_ply(ply: Ply, has_sh: bool, omega: float, curves: PlyCurves) -> _core.Ply:
    medium, place = ply.medium, (ply.thickness, ply.angle)
    if isinstance(medium, Material):
        slab, along = ply._slab, None
        if has_sh and is_solid(ply):
            along = core_slab(slab_for(slab, "SH"), omega, curves.antiplane)
        return _core.Ply.random(core_slab(slab, omega, curves.across), along, ply.angle)
    if isinstance(medium, Solid):
        density = properties_of(medium, omega)[0]
        return _core.Ply.solid(moduli_of(medium, omega).stiffness(), density, density, *place)
    if isinstance(medium, Fluid):
        density, speed = properties_at(medium, omega)
        return _core.Ply.fluid(density * np.eye(2), density * speed**2, ply.thickness, 0)

    def now(name: str) -> Any:
        return value_at(as_property(medium, getattr(medium, name)), omega)

    if isinstance(medium, HomogenisedSolid):
        return _core.Ply.solid(now("stiffness"), now("density"), now("axial_density"), *place)
    return _core.Ply.fluid(now("density"), now("bulk_modulus"), *place)


def _is_constant(ply: Ply) -> bool:
    """Whether the core's ply is the same at every frequency."""
    if isinstance(ply.medium, Homogenised):
        return ply.medium.omega.size == 1
    return not (isinstance(ply.medium, Material) or depends_on_frequency(ply.medium))


@dataclass(frozen=True, eq=False, init=False)
class Laminate(Value):
    """Plies that fill 0 < x < thickness. Solids are bonded to each other, and fluids slip.

    Attributes:
        plies: From the one that faces the wave, at x = 0.
        surround: The Fluid or Solid in front, and behind too unless there is a backing.
        backing: The Fluid or Solid behind, if it differs.

    Example:
        >>> ply = mw.TransverselyIsotropic(1600, 140e9, 9e9, 5e9, 0.3, 3e9)
        >>> plies = [mw.Ply(ply, 125e-6, np.radians(degrees)) for degrees in (0, 90, 90, 0)]
        >>> laminate = mw.Laminate(plies, mw.Fluid(1000, 1480))
        >>> print(f"{abs(mw.slab_response(laminate, mw.hz(2e6), 0.2).transmission):.3f}")
        0.700
    """

    plies: tuple[Ply, ...]
    surround: Host
    backing: Host | None

    def __init__(self, plies: Iterable[Ply], surround: Host, backing: Host | None = None) -> None:
        layers = tuple(plies) if isinstance(plies, Iterable) else (plies,)
        if not layers:
            raise ValueError("plies must hold at least one Ply, got none")
        self._set(
            plies=tuple(checks.instance("each of plies", ply, Ply) for ply in layers),
            surround=checked_medium("surround", surround),
            backing=None if backing is None else checked_medium("backing", backing),
        )
        media = [surround if backing is None else backing]
        for ply in distinct_plies(self):
            if isinstance(ply.medium, Material):
                media += media_in(ply.medium)
            elif not isinstance(ply.medium, Homogenised):
                media.append(ply.medium)
        require_one_polarisation(surround, media)

    def __repr__(self) -> str:
        size = f"{len(self.plies)} plies, {self.thickness:.4g} thick"
        return f"<Laminate of {size}, in {self.surround}>"

    @property
    def thickness(self) -> float:
        """That of all its plies."""
        return math.fsum(ply.thickness for ply in self.plies)

    def __getstate__(self) -> dict[str, Any]:
        """Each medium is stored once, since a scan's result is large."""
        firsts: dict[int, int] = {}
        media: list[Any] = []
        for medium in (ply.medium for ply in self.plies if id(ply.medium) not in firsts):
            firsts[id(medium)] = media.index(medium) if medium in media else len(media)
            media += [medium] * (firsts[id(medium)] == len(media))
        rows = [(firsts[id(ply.medium)], ply.thickness, ply.angle) for ply in self.plies]
        outside = {"surround": self.surround, "backing": self.backing}
        return {"media": tuple(media), "plies": np.array(rows), **outside}

    def __setstate__(self, state: dict[str, Any]) -> None:
        plies = (Ply(state["media"][int(index)], *sizes) for index, *sizes in state["plies"])
        self._set(plies=tuple(plies), surround=state["surround"], backing=state["backing"])

    @cached_property
    def _sequence(self) -> tuple[list[Ply], list[int]]:
        keys = [(id(ply.medium), ply.thickness, ply.angle) for ply in self.plies]
        distinct = dict(zip(keys, self.plies, strict=True))
        places = {key: place for place, key in enumerate(distinct)}
        return list(distinct.values()), [places[key] for key in keys]

    @cached_property
    def _constant_plies(self) -> list[_core.Ply | None]:
        plies = distinct_plies(self)
        return [
            _core_ply(ply, False, 1, PlyCurves()) if _is_constant(ply) else None for ply in plies
        ]


def distinct_plies(laminate: Laminate) -> list[Ply]:
    return laminate._sequence[0]


def ply_counts(laminate: Laminate) -> list[int]:
    """How often each distinct ply comes."""
    return list(np.bincount(laminate._sequence[1]))


def _half_space(medium: Host, omega: float) -> _core.HalfSpace:
    along = omega / speeds_of(medium, omega)[2] if isinstance(medium, Solid) else 0
    return _core.HalfSpace(core_host(medium, omega), along)


def has_sh_waves(laminate: Laminate, wave: str) -> bool:
    return wave == "SH" or any(map(is_turned, distinct_plies(laminate)))


def core_laminate(
    laminate: Laminate, omega: float, wave: str, curves: Sequence[PlyCurves] = ()
) -> _core.Laminate:
    """`curves` may have an entry for each distinct ply."""
    (plies, sequence), has_sh = laminate._sequence, has_sh_waves(laminate, wave)
    rows = zip(laminate._constant_plies, plies, curves or [PlyCurves()] * len(plies), strict=True)
    backing = None if laminate.backing == laminate.surround else laminate.backing
    return _core.Laminate(
        [constant or _core_ply(ply, has_sh, omega, own) for constant, ply, own in rows],
        sequence,
        _half_space(laminate.surround, omega),
        None if backing is None else _half_space(backing, omega),
        omega,
    )
