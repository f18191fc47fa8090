"""A cylinder filled with a random material."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from meanwave import _core
from meanwave._base import checks
from meanwave._base.checks import Reals
from meanwave._base.notices import ValidityWarning, warn
from meanwave._base.value import Value
from meanwave._materials.material import (
    Material,
    Species,
    bulk_density,
    core_material,
    material_for,
    media_in,
    radii_of,
)
from meanwave._particles.fluid import Fluid
from meanwave._particles.host import Host, largest_wavenumber, require_fluid
from meanwave._particles.jacket import Jacket, checked_jacket, core_surround
from meanwave._particles.light import require_one_polarisation
from meanwave._particles.particles import Hard, hides_inside, media_of
from meanwave._sources.incident import Incident
from meanwave._sources.sources import Source, source_outside


@dataclass(frozen=True, eq=False, init=False)
class DensityProfile(Value):
    """A factor on the number density, against the distance of a centre from the axis.

    In a Slab, r is the depth x.

    It is linear between rows and constant beyond them. A repeated r is a jump, so a tube is
    ``DensityProfile([inner, inner], [0, 1])``.

    Attributes:
        r: Rising distances, of shape (N,).
        factor: The factor at each.
    """

    r: Reals
    factor: Reals

    def __init__(self, r: ArrayLike, factor: ArrayLike) -> None:
        distances, values = checks.table(("r", "factor"), r, factor, rising="weakly")
        self._set(r=distances, factor=values)


@dataclass(frozen=True, eq=False)
class Cylinder(Value):
    """A circle of the host, about the origin, that holds the material's particles whole.

    Centres lie within radius - a, so a volume fraction φ gives a mean count of φ radius²/a².

    Attributes:
        material: The particles and their host.
        radius: A length, larger than any particle's.
        profile: It multiplies the density that the cylinder would have without it.
        surround: The fluid outside, if that is not the host. Sources and T-matrices are in it.
        jacket: Penetrable or Elastic layers around it, each with its outer radius.
    """

    material: Material
    radius: float
    profile: DensityProfile | None = None
    surround: Fluid | None = None
    jacket: Jacket = ()

    def __post_init__(self) -> None:
        checks.instance("material", self.material, Material)
        self._set(radius=checks.positive("radius", self.radius))
        if self.profile is not None:
            checks.instance("profile", self.profile, DensityProfile)
        if self.surround is not None:
            checks.instance("surround", self.surround, Fluid)
        self._set(jacket=checked_jacket(self.jacket, self.radius))
        if has_wall(self):
            require_fluid(self.material.host, "a cylinder's surround or jacket")
            wall = self.surround, *media_of(self.jacket)
            require_one_polarisation(self.material.host, [*media_in(self.material), *wall])
        largest = max(radii_of(self.material), default=0)
        if largest >= self.radius:
            raise ValueError(
                f"the cylinder's radius {self.radius:g} must be larger than that of its largest "
                f"particle, {largest:g}"
            )

    def __getstate__(self) -> dict[str, Any]:
        """Without a wall it is stored as it always was, so that its checkpoints still match."""
        state = super().__getstate__()
        if not has_wall(self):
            del state["surround"], state["jacket"]
        return state

    @property
    def outer_radius(self) -> float:
        """The radius of the cylinder with its jacket."""
        return circles_of(self)[-1]

    @property
    def number_densities(self) -> tuple[float, ...]:
        """Each species' centres per area, where they lie and before any profile."""
        return tuple(_centre_density(entry, self.radius) for entry in self.material.species)

    @property
    def mean_count(self) -> float:
        """The mean number of particles."""
        return sum(mean_counts(self))

    @cached_property
    def _local(self) -> Material:
        if not self.material.species:
            return Material(Species(Hard(self.radius / 100), number_density=0), self.material.host)
        try:
            return with_densities(self.material, self.number_densities)
        except ValueError as error:
            raise ValueError(
                f"the volume fraction is too high for a cylinder of radius {self.radius:g}, whose "
                f"centres crowd within radius - a: {error}"
            ) from None


def has_wall(cylinder: Cylinder) -> bool:
    return cylinder.surround is not None or bool(cylinder.jacket)


def cylinder_for(cylinder: Cylinder, wave: str) -> Cylinder:
    """The cylinder in which this wave is solved."""
    material = material_for(checks.instance("cylinder", cylinder, Cylinder).material, wave)
    return cylinder if material is cylinder.material else replace(cylinder, material=material)


def outer_host(cylinder: Cylinder) -> Host:
    return cylinder.surround or cylinder.material.host


def circles_of(cylinder: Cylinder) -> list[float]:
    return [cylinder.radius, *(layer.radius for layer in cylinder.jacket)]


def core_wall(cylinder: Cylinder, omega: float) -> _core.Surround | None:
    if not has_wall(cylinder):
        return None
    return core_surround(outer_host(cylinder), cylinder.jacket, omega)


def _centre_density(species: Species, radius: float) -> float:
    if species.volume_fraction is None:
        return bulk_density(species)
    a = species.particle.radius
    return (radius / (radius - a)) ** 2 * species.volume_fraction / species.particle.area


def with_densities(material: Material, densities: Sequence[float]) -> Material:
    species = [
        Species(entry.particle, number_density=density)
        for entry, density in zip(material.species, densities, strict=True)
    ]
    return Material(species, material.host, material.separation, material.correlation)


def local_material(cylinder: Cylinder) -> Material:
    """The material as it is where the centres lie. It always has a species."""
    return checks.instance("cylinder", cylinder, Cylinder)._local


def core_profile(profile: DensityProfile | None) -> _core.Profile:
    if profile is None:
        return _core.Profile([], [])
    return _core.Profile(profile.r.tolist(), profile.factor.tolist())


def centre_areas(cylinder: Cylinder) -> list[float]:
    """The area open to each species' centres, weighted by the profile."""
    profile = core_profile(cylinder.profile)
    return [profile.area(inner=0, outer=cylinder.radius - a) for a in radii_of(cylinder.material)]


def mean_counts(cylinder: Cylinder) -> list[float]:
    densities, areas = cylinder.number_densities, centre_areas(cylinder)
    return [density * area for density, area in zip(densities, areas, strict=True)]


def core_cylinder(cylinder: Cylinder, omega: float) -> _core.Cylinder:
    material = core_material(local_material(cylinder), omega)
    return _core.Cylinder(
        material, cylinder.radius, core_profile(cylinder.profile), core_wall(cylinder, omega)
    )


def checked_modes(cylinder: Cylinder, modes: int | None, omega: Reals) -> int:
    checks.modes(0, largest_wavenumber(cylinder.material.host, omega) * cylinder.radius)
    return checks.modes(
        modes, largest_wavenumber(outer_host(cylinder), omega) * cylinder.outer_radius
    )


def checked_source(cylinder: Cylinder, source: Source, omega: float) -> Incident:
    return source_outside(
        source, omega, outer_host(cylinder), cylinder.outer_radius, "the cylinder"
    )


def lies_inside(cylinder: Cylinder, points: Reals) -> NDArray[np.bool_]:
    """A point on the rim, to rounding, is outside."""
    return np.asarray(np.linalg.norm(points, axis=-1) < cylinder.outer_radius * (1 - 1e-12))


def warn_if_inside_opaque(cylinder: Cylinder, points: Reals, *, is_averaged: bool = False) -> None:
    particles = [entry.particle for entry in cylinder.material.species]
    is_opaque = any(hides_inside(particle, is_averaged=is_averaged) for particle in particles)
    if is_opaque and lies_inside(cylinder, points).any():
        warn(
            "the field inside particles given only by their T-matrix is unknown, as is the "
            "theory's inside enclosures, and counts as 0 in the mean",
            ValidityWarning,
            kind="opaque-in-mean",
        )
