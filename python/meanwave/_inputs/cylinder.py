"""A cylinder filled with a random material."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._inputs import checks
from meanwave._inputs.checks import Reals
from meanwave._inputs.material import Material, Species
from meanwave._inputs.particles import Hard, Opaque
from meanwave._inputs.sources import Source
from meanwave._inputs.value import Value
from meanwave._notices import ValidityWarning, warn


@dataclass(frozen=True, eq=False, init=False)
class DensityProfile(Value):
    """A factor on the number density, against the distance of a centre from the axis.

    It is linear between rows and constant beyond them. A repeated r is a jump, so a tube is
    ``DensityProfile([inner, inner], [0, 1])``.
    """

    r: Reals
    factor: Reals

    def __init__(self, r: ArrayLike, factor: ArrayLike) -> None:
        distances, values = checks.table(("r", "factor"), r, factor, rising="weakly")
        self._set(r=distances, factor=values)


@dataclass(frozen=True, eq=False)
class Cylinder(Value):
    """A circle of the host that holds the material's particles whole.

    Centres lie within radius - a, so a volume fraction φ gives a mean count of φ radius²/a². A
    `profile` multiplies the density that the cylinder would have without it.
    """

    material: Material
    radius: float
    profile: DensityProfile | None = None

    def __post_init__(self) -> None:
        checks.instance("material", self.material, Material)
        self._set(radius=checks.positive("radius", self.radius))
        if self.profile is not None:
            checks.instance("profile", self.profile, DensityProfile)
        largest = max(self.material._radii, default=0)
        if largest >= self.radius:
            raise ValueError(
                f"the cylinder's radius {self.radius:g} must be larger than that of its largest "
                f"particle, {largest:g}"
            )

    @property
    def number_densities(self) -> tuple[float, ...]:
        """The density of each species' centres, before any profile."""
        return tuple(
            entry._density((self.radius / (self.radius - entry.particle.radius)) ** 2)
            for entry in self.material.species
        )

    @property
    def mean_count(self) -> float:
        """The mean number of particles."""
        return sum(n * area for n, area in zip(self.number_densities, self._areas, strict=True))

    @property
    def _profile(self) -> _core.Profile:
        if self.profile is None:
            return _core.Profile([], [])
        return _core.Profile(self.profile.r.tolist(), self.profile.factor.tolist())

    @property
    def _areas(self) -> list[float]:
        return [self._profile.area(0, self.radius - a) for a in self.material._radii]

    def _material_with(self, densities: list[float]) -> Material:
        given = self.material
        species = [
            Species(entry.particle, number_density=density)
            for entry, density in zip(given.species, densities, strict=True)
        ]
        return Material(species, given.host, given.separation, given.correlation)

    @cached_property
    def _local(self) -> Material:
        """The material as it is where the centres lie. It always has a species."""
        if not self.material.species:
            return Material(Species(Hard(self.radius / 100), number_density=0), self.material.host)
        try:
            return self._material_with(list(self.number_densities))
        except ValueError as error:
            raise ValueError(
                f"the volume fraction is too high for a cylinder of radius {self.radius:g}, whose "
                f"centres crowd within radius - a: {error}"
            ) from None

    def _at(self, omega: float) -> _core.Cylinder:
        return _core.Cylinder(self._local._at(omega), self.radius, self._profile)

    def _modes(self, modes: int | None, omega: Reals) -> int:
        return checks.modes(modes, self.material.host._size(omega, self.radius))

    def _source(self, source: Source) -> _core.Source:
        return checks.instance("source", source, Source)._outside(self.radius, "the cylinder")

    def _warn_if_inside_opaque(self, points: Reals) -> None:
        is_opaque = any(isinstance(entry.particle, Opaque) for entry in self.material.species)
        if is_opaque and (np.linalg.norm(points, axis=-1) < self.radius * (1 - 1e-12)).any():
            warn(
                "the field inside particles given only by their T-matrix is unknown, and counts "
                "as 0 in the mean",
                ValidityWarning,
            )
