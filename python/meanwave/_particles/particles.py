"""What every particle has, and the circular ones."""

from __future__ import annotations

import abc
import dataclasses
import math
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._base import checks
from meanwave._base.checks import Complexes, Reals
from meanwave._base.frequency_table import FrequencyTable
from meanwave._base.notices import ValidityWarning, refusal, warn
from meanwave._base.remedies import ClassName, in_python
from meanwave._base.value import Value
from meanwave._particles.fluid import DEFAULT_HOST, Fluid
from meanwave._particles.host import (
    LEAST_SI_SPEED,
    Antiplane,
    Host,
    checked_medium,
    core_host,
    core_medium,
    given_speeds,
    host_for,
    wave_axes,
)
from meanwave._particles.light import require_one_polarisation
from meanwave._particles.properties import value_at
from meanwave._particles.solid import Solid, axial_shear_speed

UNIT_CIRCLE = np.exp(2j * np.pi * np.linspace(0, 1, 97))


@dataclass(frozen=True, eq=False)
class Particle(Value, abc.ABC):
    """What every particle has: a T-matrix, and the `radius` of the circle that holds it."""

    radius: float

    def __post_init__(self) -> None:
        self._set(radius=checks.positive("radius", self.radius))

    @property
    def area(self) -> float:
        """The area of its cross-section, which a volume fraction counts."""
        return self._area()

    def rotated(self, angle: float) -> Self:
        """The particle turned anticlockwise: Tₙₘ gains exp(-i(n - m)·angle).

        Args:
            angle: In radians.
        """
        return self._turned(checks.real("angle", angle))

    def t_matrix(
        self,
        omega: ArrayLike,
        host: Host = DEFAULT_HOST,
        order: int | None = None,
        *,
        wave: str = "P",
    ) -> Complexes:
        """The response of this particle alone: it scatters the wave Vₙ as Tₙ Uₙ.

        If it is not round, this is the diagonal of `full_t_matrix`: the mean over orientations.

        Args:
            omega: Angular frequencies, in radians per time, of any shape.
            host: The Fluid or Solid around it.
            order: The highest n. None goes on until |Tₙ| is 1e-14 of the largest.
            wave: In a solid host, "P", "SV" or "SH".

        Returns:
            Tₙ for n = -order … order, of shape (*omega.shape, 2·order + 1). For P and SV waves,
            two axes come before the orders: the scattered and the incident potential, P before S.
        """
        frequencies = checks.frequencies(omega)
        host = host_for(checked_host(host, [self]), wave)
        states = [
            (core_particle(self, w, host), core_host(host, w)) for w in frequencies.ravel().tolist()
        ]
        order = checks.order(order)
        if order is None:
            order = max(
                _core.isolated_order([state], medium, tolerance=1e-14) for state, medium in states
            )
        values = [state.t_matrix(medium, order=order) for state, medium in states]
        return np.reshape(values, (*frequencies.shape, *wave_axes(host, 2), -1))

    def full_t_matrix(
        self,
        omega: ArrayLike,
        host: Host = DEFAULT_HOST,
        order: int | None = None,
        *,
        wave: str = "P",
    ) -> Complexes:
        """The response of this particle alone: it scatters the wave Vₘ as Σ Tₙₘ Uₙ.

        Args:
            omega: Angular frequencies, in radians per time, of any shape.
            host: The Fluid or Solid around it.
            order: The highest n and m. None goes on until |Tₙₘ| is 1e-14 of the largest.
            wave: In a solid host, "P", "SV" or "SH".

        Returns:
            Tₙₘ for n and m = -order … order, of shape (*omega.shape, scattered, incident). For
            P and SV waves, the two axes of `t_matrix` come before the orders.
        """
        host = checked_host(host, [self])
        diagonal = self.t_matrix(omega, host, order, wave=wave)
        return self._full(diagonal, checks.frequencies(omega), host)

    @abc.abstractmethod
    def _at(self, omega: float, host: Any) -> _core.Particle: ...

    def _full(self, diagonal: Complexes, omega: Reals, host: Any) -> Complexes:
        return diagonal[..., None] * np.eye(diagonal.shape[-1])

    def _area(self) -> float:
        return math.pi * self.radius**2

    def _turned(self, angle: float) -> Self:
        return self

    def _resized(self, radius: float) -> Self:
        return dataclasses.replace(self, radius=radius)

    def _media(self) -> Iterable[Fluid | Solid]:
        return ()

    def _curves(self) -> list[Complexes]:
        return [self.radius * UNIT_CIRCLE]

    def _hides_inside(self, is_averaged: bool) -> bool:
        return False


def core_particle(particle: Particle, omega: float, host: Host) -> _core.Particle:
    state = particle._at(omega, host)
    return state.antiplane(omega) if isinstance(host, Antiplane) else state


def resized(particle: Particle, radius: float) -> Particle:
    return particle._resized(radius)


def media_of(particles: Iterable[Particle]) -> Iterator[Fluid | Solid]:
    return (medium for particle in particles for medium in particle._media())


def curves_of(particle: Particle) -> list[Complexes]:
    """The lines that draw it, as x + iy about its centre."""
    return particle._curves()


def hides_inside(particle: Particle, *, is_averaged: bool = False) -> bool:
    """Whether the field inside is unknown: that of one particle, or the theory's mean of it."""
    return particle._hides_inside(is_averaged)


@dataclass(frozen=True, eq=False)
class Hard(Particle):
    """A rigid disc of this `radius`, which does not move.

    In a fluid, the field's normal derivative vanishes on it (Neumann).
    """

    def _at(self, omega: float, host: Any) -> _core.Particle:
        return _core.Particle(_core.Core.hard, core_radius=self.radius)


@dataclass(frozen=True, eq=False)
class Soft(Particle):
    """A void of this `radius`. In a fluid, the field vanishes on it (Dirichlet)."""

    def _at(self, omega: float, host: Any) -> _core.Particle:
        return _core.Particle(_core.Core.soft, core_radius=self.radius)


@dataclass(frozen=True, eq=False)
class Penetrable(Particle):
    """A disc of this `radius`, made of a `fluid`. In a solid host it is a filled hole."""

    fluid: Fluid

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.instance("fluid", self.fluid, Fluid)

    def _layer(self, omega: float, host: Host) -> _core.Layer:
        return _core.Layer(self.radius, core_medium(self.fluid, omega))

    def _at(self, omega: float, host: Any) -> _core.Particle:
        return _core.Particle(_core.Core.none, layers=[self._layer(omega, host)])

    def _media(self) -> Iterable[Fluid | Solid]:
        return [self.fluid]


@dataclass(frozen=True, eq=False)
class Elastic(Particle):
    """A rod of this `radius`, made of a `solid`.

    It is bonded to a solid host. In a fluid host, its field is minus the mean normal stress.
    """

    solid: Solid

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.instance("solid", self.solid, Solid)

    def _layer(self, omega: float, host: Host) -> _core.Layer:
        medium = core_medium(self.solid, omega)
        if isinstance(host, Antiplane):  # which sees the shear along the rod
            axial = omega / value_at(axial_shear_speed(self.solid), omega)
            medium = _core.Medium(medium.density, medium.wavenumber, axial)
        return _core.Layer(self.radius, medium)

    def _at(self, omega: float, host: Any) -> _core.Particle:
        return _core.Particle(_core.Core.none, layers=[self._layer(omega, host)])

    def _media(self) -> Iterable[Fluid | Solid]:
        return [self.solid]


def checked_layer(name: str, layer: object) -> Penetrable | Elastic:
    if not isinstance(layer, Penetrable | Elastic):
        classes = "a ", ClassName("Penetrable"), " or an ", ClassName("Elastic")
        raise refusal(
            [f"{name} must be ", *classes, f", got {layer!r}"], kind="layer", error=TypeError
        )
    return layer


def core_layers(layers: Iterable[Particle], omega: float, host: Host) -> list[_core.Layer]:
    return [
        layer._layer(omega, host) for layer in layers if isinstance(layer, Penetrable | Elastic)
    ]


@dataclass(frozen=True, eq=False, init=False)
class Layered(Particle):
    """Concentric layers: ``Layered([Hard(1.0), Penetrable(1.2, coating)])``.

    Attributes:
        layers: From the inside out, each with its outer radius. The first may be Hard or Soft,
            and the others are Penetrable or Elastic. A solid is bonded to a solid or a Hard core,
            and slips along a fluid.
        radius: That of the last layer.
    """

    layers: tuple[Particle, ...]

    def __init__(self, layers: Iterable[Particle]) -> None:
        parts = tuple(layers) if isinstance(layers, Iterable) else ()
        if not parts:
            raise TypeError(f"layers must be a list of particles, got {layers!r}")
        for index, part in enumerate(parts):
            if index > 0 or not isinstance(part, Hard | Soft):
                checked_layer(f"layers[{index}]", part)
        radii = [part.radius for part in parts]
        checks.table(("the layers' radii", "radii"), radii, radii, rows=1)
        self._set(radius=radii[-1], layers=parts)

    def _at(self, omega: float, host: Any) -> _core.Particle:
        layers, first = core_layers(self.layers, omega, host), self.layers[0]
        if len(layers) == len(self.layers):
            return _core.Particle(_core.Core.none, layers=layers)
        core = _core.Core.hard if isinstance(first, Hard) else _core.Core.soft
        return _core.Particle(core, core_radius=first.radius, layers=layers)

    def _resized(self, radius: float) -> Self:
        return type(self)(part._resized(part.radius / self.radius * radius) for part in self.layers)

    def _media(self) -> Iterable[Fluid | Solid]:
        return [medium for part in self.layers for medium in part._media()]


def is_made_of_layers(particle: Particle) -> bool:
    """Whether it is round and its inside is known. A bare core counts too."""
    return isinstance(particle, Hard | Soft | Penetrable | Elastic | Layered)


def _has_si_speed(medium: Fluid | Solid) -> bool:
    speed, *_ = given_speeds(medium).values()
    speeds = speed.values if isinstance(speed, FrequencyTable) else speed
    return not callable(speeds) and LEAST_SI_SPEED < np.max(np.abs(speeds)) < 20_000


def checked_host(host: Host, particles: Collection[Particle]) -> Host:
    """Warns if the host was left out and the particles are in SI units."""
    if isinstance(checked_medium("host", host), Solid):
        for particle in particles:
            if not is_made_of_layers(particle):
                raise refusal(
                    [
                        "a solid host takes ",
                        ClassName("Elastic, Soft, Penetrable, Hard and Layered"),
                        " particles, which are round; got a ",
                        ClassName(type(particle).__name__),
                    ],
                    kind="shape-in-solid",
                    error=TypeError,
                )
    require_one_polarisation(host, media_of(particles))
    if host is not DEFAULT_HOST:
        return host
    if any(map(_has_si_speed, media_of(particles))):
        warn(
            "the particles' sound speed seems to be in m/s, but no host is given, and the default "
            "has density 1 and sound speed 1",
            ValidityWarning,
            in_python("For water, give host=Fluid(1000, 1480)"),
            kind="default-host",
        )
    return Fluid()  # so that what is made from this does not warn again


@dataclass(frozen=True, eq=False)
class Unscalable(Particle):
    def _resized(self, radius: float) -> Self:
        raise TypeError(
            f"a {type(self).__name__} cannot be scaled to other sizes; "
            "pass a function from the radius to the particle instead"
        )
