"""Circular particles."""

from __future__ import annotations

import abc
import dataclasses
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._base import checks
from meanwave._base.checks import Complexes
from meanwave._base.frequency_table import FrequencyTable
from meanwave._base.notices import ValidityWarning, warn
from meanwave._base.value import Value
from meanwave._particles.fluid import DEFAULT_HOST, Fluid, core_fluid, core_host, wavenumber_at


@dataclass(frozen=True, eq=False)
class Particle(Value, abc.ABC):
    """What every particle has: a `radius`, which is a length, and a diagonal T-matrix."""

    radius: float

    def __post_init__(self) -> None:
        self._set(radius=checks.positive("radius", self.radius))

    def t_matrix(
        self, omega: ArrayLike, host: Fluid = DEFAULT_HOST, order: int | None = None
    ) -> Complexes:
        """The response of this particle alone: it scatters the wave Vₙ as Tₙ Uₙ.

        Args:
            omega: Angular frequencies, in radians per time, of any shape.
            host: The fluid around it.
            order: The highest n. None goes on until |Tₙ| is 1e-14 of the largest.

        Returns:
            Tₙ for n = -order … order, of shape (*omega.shape, 2·order + 1).
        """
        frequencies = checks.frequencies(omega)
        host = checked_host(host, [self])
        states = [(self._at(w, host), core_host(host, w)) for w in frequencies.ravel().tolist()]
        order = checks.order(order)
        if order is None:
            order = max(
                _core.isolated_order([state], fluid, tolerance=1e-14) for state, fluid in states
            )
        values = [state.t_matrix(fluid, order=order) for state, fluid in states]
        return np.reshape(values, (*frequencies.shape, -1))

    @abc.abstractmethod
    def _at(self, omega: float, host: Fluid) -> _core.Particle: ...

    def _resized(self, radius: float) -> Self:
        return dataclasses.replace(self, radius=radius)


def core_particle(particle: Particle, omega: float, host: Fluid) -> _core.Particle:
    return particle._at(omega, host)


def resized(particle: Particle, radius: float) -> Particle:
    return particle._resized(radius)


@dataclass(frozen=True, eq=False)
class Hard(Particle):
    """A rigid disc of this `radius`: the field's normal derivative vanishes on it (Neumann)."""

    def _at(self, omega: float, host: Fluid) -> _core.Particle:
        return _core.Particle(_core.Core.hard, core_radius=self.radius)


@dataclass(frozen=True, eq=False)
class Soft(Particle):
    """A pressure-release disc of this `radius`: the field vanishes on it (Dirichlet)."""

    def _at(self, omega: float, host: Fluid) -> _core.Particle:
        return _core.Particle(_core.Core.soft, core_radius=self.radius)


@dataclass(frozen=True, eq=False)
class Penetrable(Particle):
    """A disc of this `radius`, made of another `fluid`."""

    fluid: Fluid

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.instance("fluid", self.fluid, Fluid)

    def _layer(self, omega: float) -> _core.Layer:
        return _core.Layer(self.radius, core_fluid(self.fluid, omega))

    def _at(self, omega: float, host: Fluid) -> _core.Particle:
        return _core.Particle(_core.Core.none, layers=[self._layer(omega)])


@dataclass(frozen=True, eq=False, init=False)
class Layered(Particle):
    """Concentric layers: ``Layered([Hard(1.0), Penetrable(1.2, coating)])``.

    Attributes:
        layers: From the inside out, each with its outer radius. The first may be Hard or Soft,
            and the others are Penetrable.
        radius: That of the last layer.
    """

    layers: tuple[Particle, ...]

    def __init__(self, layers: Iterable[Particle]) -> None:
        parts = tuple(layers) if isinstance(layers, Iterable) else ()
        if not parts:
            raise TypeError(f"layers must be a list of particles, got {layers!r}")
        for index, part in enumerate(parts):
            if index > 0 or not isinstance(part, Hard | Soft):
                checks.instance(f"layers[{index}]", part, Penetrable)
        radii = [part.radius for part in parts]
        checks.table(("the layers' radii", "radii"), radii, radii, rows=1)
        self._set(radius=radii[-1], layers=parts)

    def _at(self, omega: float, host: Fluid) -> _core.Particle:
        fluids = [part._layer(omega) for part in self.layers if isinstance(part, Penetrable)]
        first = self.layers[0]
        if isinstance(first, Penetrable):
            return _core.Particle(_core.Core.none, layers=fluids)
        core = _core.Core.hard if isinstance(first, Hard) else _core.Core.soft
        return _core.Particle(core, core_radius=first.radius, layers=fluids)

    def _resized(self, radius: float) -> Self:
        return type(self)(part._resized(part.radius / self.radius * radius) for part in self.layers)


def _has_si_speed(particle: Particle) -> bool:
    if isinstance(particle, Layered):
        return any(map(_has_si_speed, particle.layers))
    speed = particle.fluid.sound_speed if isinstance(particle, Penetrable) else None
    speeds = speed.values if isinstance(speed, FrequencyTable) else speed
    return speeds is not None and not callable(speeds) and 100 < np.max(np.abs(speeds)) < 20_000


def checked_host(host: Fluid, particles: Iterable[Particle]) -> Fluid:
    """Warns if the host was left out and the particles are in SI units."""
    if checks.instance("host", host, Fluid) is not DEFAULT_HOST:
        return host
    if any(map(_has_si_speed, particles)):
        warn(
            "the particles' sound speed seems to be in m/s, but no host is given, and the default "
            "has density 1 and sound speed 1. For water, give host=Fluid(1000, 1480)",
            ValidityWarning,
        )
    return Fluid()  # so that what is made from this does not warn again


@dataclass(frozen=True, eq=False)
class Opaque(Particle):
    """A particle known only from outside, by its T-matrix."""

    @abc.abstractmethod
    def _diagonal(self, omega: float, host: Fluid) -> list[complex]:
        """T₀, T₁, …"""

    def _at(self, omega: float, host: Fluid) -> _core.Particle:
        return _core.Particle(
            _core.Core.given, core_radius=self.radius, given=self._diagonal(omega, host)
        )

    def _resized(self, radius: float) -> Self:
        raise TypeError(
            f"a {type(self).__name__} cannot be scaled to other sizes; "
            "pass a function from the radius to the particle instead"
        )


def _symmetric(values: object) -> Complexes:
    array = checks.centred("values", checks.complexes("values", values))
    if not np.allclose(array, array[::-1], rtol=1e-9, atol=0):
        raise ValueError(
            "values must list the orders -n … n with T[-n] = T[n], as reciprocity asks"
        )
    return array


@dataclass(frozen=True, eq=False)
class Diagonal(Opaque):
    """A particle with a given T-matrix.

    Attributes:
        radius: That of the circle that holds it.
        values: Tₙ for orders -n … n, or a function of omega that gives them, such as a
            FrequencyTable. Higher orders are zero.
    """

    values: ArrayLike | Callable[[float], ArrayLike]

    def __post_init__(self) -> None:
        super().__post_init__()
        if not callable(self.values):
            self._set(values=_symmetric(self.values))

    def _diagonal(self, omega: float, host: Fluid) -> list[complex]:
        values = _symmetric(self.values(omega) if callable(self.values) else self.values)
        if np.abs(1 + 2 * values).max() > 1.05 and wavenumber_at(host, omega).imag == 0:
            warn(
                "a given T-matrix has |1 + 2T| > 1, so it gains energy; check that it follows "
                "exp(-iωt) and that the scattered wave is +T·H",
                ValidityWarning,
            )
        return list(values[len(values) // 2 :])


@dataclass(frozen=True, eq=False)
class Resonator(Opaque):
    """A monopole resonator: T₀ = -1 / (1 + loss + i·quality·(resonance²/ω² - 1)).

    Attributes:
        radius: That of the circle that holds it.
        resonance: An angular frequency, in radians per time.
        quality: The radiation quality factor.
        loss: The absorbed power over the radiated one.
    """

    resonance: float
    quality: float
    loss: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(
            resonance=checks.positive("resonance", self.resonance),
            quality=checks.positive("quality", self.quality),
            loss=checks.real("loss", self.loss, at_least=0),
        )

    def _diagonal(self, omega: float, host: Fluid) -> list[complex]:
        return [-1 / complex(1 + self.loss, self.quality * ((self.resonance / omega) ** 2 - 1))]
