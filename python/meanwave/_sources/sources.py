"""Incident fields."""

from __future__ import annotations

import abc
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import ClassVar, TypeAlias

from numpy.typing import ArrayLike

from meanwave._base import checks
from meanwave._base.checks import Complexes
from meanwave._base.notices import refusal
from meanwave._base.remedies import to_set
from meanwave._base.value import Value
from meanwave._particles.fluid import DEFAULT_HOST
from meanwave._particles.host import Host, checked_medium, host_for
from meanwave._particles.solid import WAVES
from meanwave._sources.incident import Incident, Parts
from meanwave._sources.receivers import Places, Reading

Amplitude: TypeAlias = complex | Callable[[float], complex]


@dataclass(frozen=True, eq=False)
class Source(Value, abc.ABC):
    """An incident field. Sources add, subtract and scale, by a number or a function of omega.

    In a solid, a source's `wave` is "P", "SV" or "SH". For SH, its field is the displacement along
    the particles. A plane wave or a beam of P or SV has its field as its displacement: along its
    direction for P, and 90° anticlockwise from that for SV. For other sources of P and SV, the
    field is the potential P or S, in u = ∇P + ∇×(S ẑ).
    """

    __array_ufunc__ = None  # so that a NumPy scalar times a source is a source

    def field(self, omega: ArrayLike, points: Places, host: Host = DEFAULT_HOST) -> Complexes:
        """The incident field alone.

        Args:
            omega: Angular frequencies, in radians per time, of any shape.
            points: Positions (x, y), of shape (..., 2), or Transducers that receive.
            host: The Fluid or Solid that it travels in.

        Returns:
            Complex values, of shape (*omega.shape, *points.shape[:-1]). In a solid it is the
            displacement, and for P and SV waves it has a last axis (x, y).
        """
        frequencies = checks.frequencies(omega)
        host = host_for(checked_medium("host", host), wave_of(self))
        reading = Reading(points, host, frequencies)
        values = [
            incident_of(self, w, host).field(reading.points) for w in frequencies.ravel().tolist()
        ]
        return reading.of(frequencies, values)

    @abc.abstractmethod
    def _add_to(self, parts: Parts, amplitude: complex, omega: float) -> None: ...

    @abc.abstractmethod
    def _waves(self) -> set[str]: ...

    @property
    def _terms(self) -> tuple[tuple[complex, Source], ...]:
        return ((1.0, self),)

    def __add__(self, other: Source) -> Source:
        return (
            SourceSum(self._terms + other._terms) if isinstance(other, Source) else NotImplemented
        )

    def __radd__(self, other: int) -> Source:
        return self if other == 0 else NotImplemented  # the start of sum()

    def __mul__(self, factor: Amplitude) -> Source:
        if callable(factor):
            return Filtered(self, factor)
        factor = checks.number("a source's factor", factor)
        return SourceSum(tuple((factor * amplitude, term) for amplitude, term in self._terms))

    __rmul__ = __mul__

    def __truediv__(self, divisor: complex) -> Source:
        return self * (1 / checks.number("a source's divisor", divisor))

    def __neg__(self) -> Source:
        return self * -1

    def __sub__(self, other: Source) -> Source:
        return self + -other


def solved_wave(waves: set[str], how: str) -> str:
    """The one for which all of these are solved. P and SV are solved together, but SH is not."""
    if "SH" in waves and len(waves) > 1:
        raise ValueError(f"SH waves do not mix with P and SV waves; give them {how}")
    return max(waves)


def wave_of(source: Source) -> str:
    return solved_wave(checks.instance("source", source, Source)._waves(), "as separate sources")


def incident_of(source: Source, omega: float, host: Host) -> Incident:
    """`host` is what `host_for` gives."""
    if host_for(host, wave_of(source)) is not host:
        raise refusal(
            "this is solved for P and SV waves",
            to_set("solve it with", "wave", "SH", after=" for this source"),
            kind="wave",
        )
    source._add_to(parts := Parts(), 1, omega)
    return parts.incident(host, omega)


def source_outside(source: Source, omega: float, host: Host, radius: float, name: str) -> Incident:
    """Refuses a source within `radius` of the origin, which `name` describes."""
    incident = incident_of(source, omega, host)
    if (clearance := incident.core.clearance()) <= radius:
        raise ValueError(
            f"a point source or transducer at distance {clearance:g} from the origin "
            f"lies inside {name}, of radius {radius:g}; move it outside"
        )
    return incident


@dataclass(frozen=True, eq=False)
class SourceSum(Source):
    terms: tuple[tuple[complex, Source], ...]

    @property
    def _terms(self) -> tuple[tuple[complex, Source], ...]:
        return self.terms

    def _add_to(self, parts: Parts, amplitude: complex, omega: float) -> None:
        for factor, term in self.terms:
            term._add_to(parts, amplitude * factor, omega)

    def _waves(self) -> set[str]:
        return {wave for _, term in self.terms for wave in term._waves()}

    def __repr__(self) -> str:
        return " + ".join(f"{factor!r} * {term!r}" for factor, term in self.terms)


def amplitude_at(amplitude: Amplitude, omega: float) -> complex:
    return checks.number(
        "a source's amplitude", amplitude(omega) if callable(amplitude) else amplitude
    )


def checked_position(name: str, position: ArrayLike) -> tuple[float, float]:
    point = checks.reals(name, position)
    if point.shape != (2,):
        raise ValueError(f"{name} must be (x, y), got shape {point.shape}")
    return float(point[0]), float(point[1])


@dataclass(frozen=True, eq=False)
class Filtered(Source):
    source: Source
    factor: Callable[[float], complex]

    def _add_to(self, parts: Parts, amplitude: complex, omega: float) -> None:
        self.source._add_to(parts, amplitude * amplitude_at(self.factor, omega), omega)

    def _waves(self) -> set[str]:
        return self.source._waves()


class OneWave(Source):
    wave: str

    _stored_unless: ClassVar[dict[str, object]] = {"wave": "P"}

    def _set(self, **fields: object) -> None:
        super()._set(**fields)
        checks.choice("wave", self.wave, WAVES)

    def _waves(self) -> set[str]:
        return {self.wave}

    def __repr__(self) -> str:
        shown = ", ".join(f"{name}={value!r}" for name, value in self.__getstate__().items())
        return f"{type(self).__name__}({shown})"


@dataclass(frozen=True, eq=False, repr=False)
class PlaneWave(OneWave):
    """exp(i k·r), travelling at `angle` radians from the x-axis. For `wave`, see Source."""

    angle: float = 0.0
    wave: str = field(default="P", kw_only=True)

    def __post_init__(self) -> None:
        self._set(angle=checks.real("angle", self.angle))

    def _add_to(self, parts: Parts, amplitude: complex, omega: float) -> None:
        parts.waves[self.wave].add_plane(self.angle, amplitude)


@dataclass(frozen=True, eq=False, init=False, repr=False)
class PointSource(OneWave):
    """(i/4) H₀(k|r - position|): a line source at `position`, which is (x, y).

    For `wave`, see Source.
    """

    position: tuple[float, float]
    wave: str = "P"

    def __init__(self, position: ArrayLike, *, wave: str = "P") -> None:
        self._set(position=checked_position("position", position), wave=wave)

    def _add_to(self, parts: Parts, amplitude: complex, omega: float) -> None:
        parts.waves[self.wave].add_monopole(*self.position, amplitude)


@dataclass(frozen=True, eq=False, repr=False)
class CylindricalWave(OneWave):
    """Vₙ = Jₙ(kr) exp(inθ) about the origin, with n = `order`. For `wave`, see Source."""

    order: int
    wave: str = field(default="P", kw_only=True)

    def __post_init__(self) -> None:
        self._set(order=checks.integer("order", self.order, -checks.MOST_MODES, checks.MOST_MODES))

    def _add_to(self, parts: Parts, amplitude: complex, omega: float) -> None:
        parts.waves[self.wave].add_mode(self.order, amplitude)


@dataclass(frozen=True, eq=False, init=False, repr=False)
class RegularWave(OneWave):
    """Σ gₙ Vₙ about the origin, from the `coefficients` gₙ of orders -n … n.

    For `wave`, see Source.
    """

    coefficients: Complexes
    wave: str = "P"

    def __init__(self, coefficients: ArrayLike, *, wave: str = "P") -> None:
        values = checks.complexes("coefficients", coefficients)
        self._set(coefficients=checks.centred("coefficients", values), wave=wave)

    def _add_to(self, parts: Parts, amplitude: complex, omega: float) -> None:
        for order, value in enumerate(self.coefficients, -(len(self.coefficients) // 2)):
            parts.waves[self.wave].add_mode(order, amplitude * value)


@dataclass(frozen=True, eq=False)
class PointForce(Source):
    """A unit force per length on a solid, across the particles. It sends both P and SV waves.

    A force along the particles is ``PointSource(position, wave="SH")`` over the shear modulus.

    Attributes:
        position: (x, y).
        angle: Its direction, in radians from the x-axis.
    """

    position: tuple[float, float]
    angle: float = 0.0

    def __post_init__(self) -> None:
        self._set(
            position=checked_position("position", self.position),
            angle=checks.real("angle", self.angle),
        )

    def _add_to(self, parts: Parts, amplitude: complex, omega: float) -> None:
        along = amplitude * math.cos(self.angle), amplitude * math.sin(self.angle)
        parts.forces.append((*self.position, *along))

    def _waves(self) -> set[str]:
        return {"P", "SV"}
