"""Random materials."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import KW_ONLY, dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._inputs import checks
from meanwave._inputs.checks import Complexes, Reals
from meanwave._inputs.correlations import (
    Correlation,
    CorrelationLike,
    Floats,
    PercusYevick,
    as_correlation,
)
from meanwave._inputs.fluid import DEFAULT_HOST, Fluid
from meanwave._inputs.particles import Particle
from meanwave._inputs.value import Value
from meanwave._notices import ValidityWarning, warn


@dataclass(frozen=True, eq=False)
class Species(Value):
    """One kind of particle, and how much of it there is: give exactly one of the two amounts."""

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

    def _density(self, crowding: float = 1.0) -> float:
        if self.volume_fraction is None:
            return self.number_density or 0.0
        return crowding * self.volume_fraction / (math.pi * self.particle.radius**2)

    @property
    def _fraction(self) -> float:
        return self._density() * math.pi * self.particle.radius**2


def _flatten(species: object) -> Iterator[Species]:
    if isinstance(species, Iterable) and not isinstance(species, str):
        for entry in species:
            yield from _flatten(entry)
    else:
        yield checks.instance("species", species, Species)


@dataclass(frozen=True, eq=False, init=False)
class Material(Value):
    """Particles at random in a host, with centres at least separation·(a₁ + a₂) apart.

    `correlation` is None (the hole correction), PercusYevick(), a StructureFactor, a
    TabulatedCorrelation, a function g(r), or a dict {(i, j): table or function} over pairs of
    species. It is the theory's description; in Monte Carlo the packing decides the correlation.
    """

    species: tuple[Species, ...]
    host: Fluid
    separation: float
    correlation: Correlation | None

    def __init__(
        self,
        species: Species | Iterable[Species | Iterable[Species]],
        host: Fluid = DEFAULT_HOST,
        separation: float = 1.0,
        correlation: CorrelationLike = None,
    ) -> None:
        self._set(
            species=tuple(_flatten(species)),
            host=checks.instance("host", host, Fluid),
            separation=checks.real("separation", separation, at_least=1),
        )
        covered = self.volume_fraction * self.separation**2
        if covered >= 1:
            raise ValueError(
                f"the total volume fraction, times separation², is {covered:g}; it must be below 1"
            )
        self._set(correlation=as_correlation(correlation, self._radii, self.separation))

    @property
    def volume_fraction(self) -> float:
        """The share of the area that all species cover, in bulk."""
        return sum(entry._fraction for entry in self.species)

    def pair_correlation(self, r: ArrayLike, pair: tuple[int, int] = (0, 0)) -> Reals:
        """g(r) between two species, as the theory uses it in bulk."""
        distances = checks.reals("r", r)
        s, t = (checks.integer("pair", index, 0, len(self.species) - 1) for index in pair)
        return self._structure.g(s, t, distances.ravel().tolist()).reshape(distances.shape)

    @property
    def _radii(self) -> Floats:
        return tuple(entry.particle.radius for entry in self.species)

    @cached_property
    def _structure(self) -> _core.Microstructure:
        densities = tuple(entry._density() for entry in self.species)
        tables = []
        if self.correlation is not None and self.species:
            tables = self.correlation._tables(self._radii, densities, self.separation)
        return _core.Microstructure(self._radii, densities, self.separation, tables)

    def _particles(self, omega: float) -> list[_core.Particle]:
        return [entry.particle._at(omega, self.host) for entry in self.species]

    def _at(self, omega: float) -> _core.Material:
        return _core.Material(self.host._at(omega), self._particles(omega), self._structure)

    def _warn_if_unrealisable(self) -> None:
        if not self._structure.realisable:
            name = "the hole correction" if self.correlation is None else "this pair correlation"
            warn(
                f"{name} is unrealisable at a fraction of {self.volume_fraction:.3g}: "
                "its structure "
                "factor is negative somewhere, so waves can gain energy. Use the Percus-Yevick "
                "correlation, Material(..., correlation=PercusYevick())",
                ValidityWarning,
            )

    def _warn_if_beyond_correlation(self, omega: Reals, wavenumbers: Complexes) -> None:
        """∫ δg J(k* r) H(k r) r dr diverges if the wave decays faster than the correlation."""
        if not isinstance(self.correlation, PercusYevick):
            return
        tail = self._structure.reach - 2 * self.separation * max(self._radii)
        excess = np.abs(np.imag(wavenumbers)).T - np.imag(self.host.wavenumber(omega)).T
        if tail > 0 and np.any(tail * excess > math.log(1e4)):  # g is cut where δg is 1e-5
            warn(
                "an effective wave decays faster than the Percus-Yevick correlation, so its "
                "wavenumber depends on where g(r) is cut off and has no physical meaning; for a "
                "cylinder, use model='boundary-layer' or monte_carlo",
                ValidityWarning,
            )
