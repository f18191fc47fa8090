"""Random materials."""

from __future__ import annotations

import copy
import math
from collections.abc import Iterable, Iterator
from dataclasses import KW_ONLY, dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._base import checks
from meanwave._base.checks import Complexes, Reals
from meanwave._base.long_jobs import Workload
from meanwave._base.notices import ValidityWarning, warn
from meanwave._base.remedies import Code, Remedy, to_set
from meanwave._base.value import Value
from meanwave._materials.correlations import (
    Correlation,
    CorrelationLike,
    Floats,
    PercusYevick,
    Stealthy,
    as_correlation,
    core_tables,
)
from meanwave._particles.fluid import DEFAULT_HOST
from meanwave._particles.host import Host, core_host, host_for, workload_in
from meanwave._particles.particles import Particle, checked_host, core_particle, media_of


@dataclass(frozen=True, eq=False)
class Species(Value):
    """One kind of particle, and how much of it there is. Give exactly one of the two amounts.

    Attributes:
        particle: Any Particle. One that is not round takes every orientation alike.
        volume_fraction: The share of the area that it covers, below 1.
        number_density: Centres per area.
    """

    particle: Particle
    _: KW_ONLY
    volume_fraction: float | None = None
    number_density: float | None = None

    def __post_init__(self) -> None:
        checks.instance("particle", self.particle, Particle)
        if (self.volume_fraction is None) == (self.number_density is None):
            raise ValueError(
                "give exactly one of volume_fraction and number_density, got "
                f"{self.volume_fraction} and {self.number_density}"
            )
        name = "number_density" if self.volume_fraction is None else "volume_fraction"
        self._set(**{name: checks.real(name, getattr(self, name), at_least=0)})
        if self._fraction >= 1:
            raise ValueError(
                f"{name} = {getattr(self, name):g} covers {self._fraction:g} of the area; "
                "it must cover less than 1 (a fraction, not a percentage)"
            )

    @property
    def _fraction(self) -> float:
        return bulk_density(self) * self.particle.area


def bulk_density(species: Species) -> float:
    """Centres per area."""
    if species.volume_fraction is None:
        return species.number_density or 0.0
    return species.volume_fraction / species.particle.area


def _flatten(species: object) -> Iterator[Species]:
    if isinstance(species, Iterable) and not isinstance(species, str):
        for entry in species:
            yield from _flatten(entry)
    else:
        yield checks.instance("species", species, Species)


@dataclass(frozen=True, eq=False, init=False)
class Material(Value):
    """Particles at random in a host.

    Attributes:
        species: A Species, or lists of them such as `log_normal` gives.
        host: The Fluid or Solid between the particles.
        separation: Centres stay at least separation·(a₁ + a₂) apart.
        correlation: None (the hole correction), PercusYevick(), Stealthy(chi), a
            StructureFactor, a TabulatedCorrelation, a function g(r), or a dict {(i, j): table or
            function} over pairs of species. Sampling follows it with packing="material".
    """

    species: tuple[Species, ...]
    host: Host
    separation: float
    correlation: Correlation | None

    def __init__(
        self,
        species: Species | Iterable[Species | Iterable[Species]],
        host: Host = DEFAULT_HOST,
        separation: float = 1.0,
        correlation: CorrelationLike = None,
    ) -> None:
        entries = tuple(_flatten(species))
        self._set(
            species=entries,
            host=checked_host(host, [entry.particle for entry in entries]),
            separation=checks.real("separation", separation, at_least=1),
        )
        if (covered := covered_fraction(self)) >= 1:
            is_round = math.isclose(covered, self.volume_fraction * self.separation**2)
            what = "total volume fraction" if is_round else "fraction of the circumscribed circles"
            raise ValueError(f"the {what}, times separation², is {covered:g}; it must be below 1")
        self._set(correlation=as_correlation(correlation, radii_of(self), self.separation))

    @property
    def volume_fraction(self) -> float:
        """The share of the area that all species cover, in bulk."""
        return sum(entry._fraction for entry in self.species)

    def pair_correlation(self, r: ArrayLike, pair: tuple[int, int] = (0, 0)) -> Reals:
        """g(r) between two species, as the theory uses it in bulk.

        Args:
            r: Distances between centres, of any shape.
            pair: The indices of the two species.

        Returns:
            g, in the shape of r.
        """
        distances = checks.reals("r", r)
        s, t = (checks.integer("pair", index, 0, len(self.species) - 1) for index in pair)
        return self._structure.g(s, t, distances.ravel().tolist()).reshape(distances.shape)

    def structure_factor(self, q: ArrayLike) -> Reals:
        """S(q) of all centres together, as the theory uses it in bulk.

        Args:
            q: Wavenumbers, in radians per length, of any shape.

        Returns:
            S, in the shape of q.
        """
        wavenumbers = np.abs(checks.reals("q", q))
        if not (self.species and wavenumbers.size):
            return np.ones(wavenumbers.shape)
        factors = self._structure.structure_factor(wavenumbers.ravel().tolist())
        return factors.reshape(wavenumbers.shape)

    @cached_property
    def _structure(self) -> _core.Microstructure:
        densities = tuple(map(bulk_density, self.species))
        tables = []
        if self.correlation is not None and self.species:
            tables = core_tables(self.correlation, radii_of(self), densities, self.separation)
        return _core.Microstructure(radii_of(self), densities, self.separation, tables)


def material_for(material: Material, wave: str) -> Material:
    """The material in which this wave is solved."""
    host = host_for(checks.instance("material", material, Material).host, wave)
    if host is material.host:
        return material
    solved = copy.copy(material)
    solved.__setstate__({"host": host})
    return solved


def media_in(material: Material) -> Iterator[Host]:
    """Its host, and what its particles are made of."""
    yield material.host
    yield from media_of(entry.particle for entry in material.species)


def radii_of(material: Material) -> Floats:
    return tuple(entry.particle.radius for entry in material.species)


def workload_of(
    material: Material, omega: Reals, size: float = 0, particles: float | None = None
) -> Workload:
    return workload_in(material.host, radii_of(material), omega, size, particles)


def covered_fraction(material: Material) -> float:
    """The share of the area within the circles that keep each other out."""
    areas = (bulk_density(entry) * math.pi * entry.particle.radius**2 for entry in material.species)
    return sum(areas) * material.separation**2


def core_particles(material: Material, omega: float) -> list[_core.Particle]:
    return [core_particle(entry.particle, omega, material.host) for entry in material.species]


def core_structure(material: Material) -> _core.Microstructure:
    return material._structure


def core_material(material: Material, omega: float) -> _core.Material:
    host, particles = core_host(material.host, omega), core_particles(material, omega)
    return _core.Material(host, particles, material._structure)


def warn_if_unrealisable(material: Material) -> None:
    if not material._structure.realisable:
        fraction = covered_fraction(material) / material.separation**2
        name = "the hole correction" if material.correlation is None else "this pair correlation"
        warn(
            f"{name} is unrealisable at a fraction of {fraction:.3g}: "
            "its structure factor is negative somewhere, so waves can gain energy",
            ValidityWarning,
            to_set(
                "Use the Percus-Yevick correlation,",
                "correlation",
                Code("PercusYevick()"),
                owner="Material",
            ),
            kind="unrealisable",
            size=fraction,
            at_once=True,
        )


def warn_if_beyond_correlation(
    material: Material, omega: Reals, wavenumbers: Complexes, *remedies: Remedy
) -> None:
    """∫ δg J(k* r) H(k r) r dr diverges if the wave decays faster than the correlation."""
    if not isinstance(material.correlation, PercusYevick | Stealthy):
        return
    tail = material._structure.reach - 2 * material.separation * max(radii_of(material))
    excess = np.abs(np.imag(wavenumbers)).T - np.imag(material.host.wavenumber(omega)).T
    is_beyond = tail * excess > math.log(1e4)  # g is cut where δg is 1e-5
    if tail > 0 and np.any(is_beyond):
        name = "stealthy" if isinstance(material.correlation, Stealthy) else "Percus-Yevick"
        warn(
            f"an effective wave decays faster than the {name} correlation, so its "
            "wavenumber depends on where g(r) is cut off and has no physical meaning",
            ValidityWarning,
            *remedies,
            kind="beyond-correlation",
            size=tail * excess.max(),
            omega=np.unique(np.broadcast_to(np.transpose(omega), excess.shape)[is_beyond]),
        )
