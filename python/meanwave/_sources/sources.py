"""Incident fields."""

from __future__ import annotations

import abc
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._base import checks
from meanwave._base.checks import Complexes
from meanwave._base.value import Value
from meanwave._particles.fluid import DEFAULT_HOST, Fluid, wavenumber_at
from meanwave._sources.receivers import Places, Reading

Amplitude: TypeAlias = complex | Callable[[float], complex]


@dataclass(frozen=True, eq=False)
class Source(Value, abc.ABC):
    """An incident field. Sources add, subtract and scale, by a number or a function of omega."""

    __array_ufunc__ = None  # so that a NumPy scalar times a source is a source

    def field(self, omega: ArrayLike, points: Places, host: Fluid = DEFAULT_HOST) -> Complexes:
        """The incident field alone.

        Args:
            omega: Angular frequencies, in radians per time, of any shape.
            points: Positions (x, y), of shape (..., 2), or Transducers that receive.
            host: The fluid that it travels in.

        Returns:
            Complex values, of shape (*omega.shape, *points.shape[:-1]).
        """
        frequencies = checks.frequencies(omega)
        reading = Reading(points, checks.instance("host", host, Fluid), frequencies)
        values = [
            core_source(self, w).field(wavenumber_at(host, w), reading.points)
            for w in frequencies.ravel().tolist()
        ]
        return reading.of(frequencies, values)

    @abc.abstractmethod
    def _add_to(self, state: _core.Source, amplitude: complex, omega: float) -> None: ...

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


def core_source(source: Source, omega: float) -> _core.Source:
    state = _core.Source()
    checks.instance("source", source, Source)._add_to(state, 1, omega)
    return state


def source_outside(source: Source, omega: float, radius: float, name: str) -> _core.Source:
    """Refuses a source within `radius` of the origin, which `name` describes."""
    state = core_source(source, omega)
    if state.clearance() <= radius:
        raise ValueError(
            f"a point source or transducer at distance {state.clearance():g} from the origin "
            f"lies inside {name}, of radius {radius:g}; move it outside"
        )
    return state


@dataclass(frozen=True, eq=False)
class SourceSum(Source):
    terms: tuple[tuple[complex, Source], ...]

    @property
    def _terms(self) -> tuple[tuple[complex, Source], ...]:
        return self.terms

    def _add_to(self, state: _core.Source, amplitude: complex, omega: float) -> None:
        for factor, term in self.terms:
            term._add_to(state, amplitude * factor, omega)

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

    def _add_to(self, state: _core.Source, amplitude: complex, omega: float) -> None:
        self.source._add_to(state, amplitude * amplitude_at(self.factor, omega), omega)


@dataclass(frozen=True, eq=False)
class PlaneWave(Source):
    """exp(i k·r), travelling at `angle` radians from the x-axis."""

    angle: float = 0.0

    def __post_init__(self) -> None:
        self._set(angle=checks.real("angle", self.angle))

    def _add_to(self, state: _core.Source, amplitude: complex, omega: float) -> None:
        state.add_plane(self.angle, amplitude)


@dataclass(frozen=True, eq=False, init=False)
class PointSource(Source):
    """(i/4) H₀(k|r - position|): a line source at `position`, which is (x, y)."""

    position: tuple[float, float]

    def __init__(self, position: ArrayLike) -> None:
        self._set(position=checked_position("position", position))

    def _add_to(self, state: _core.Source, amplitude: complex, omega: float) -> None:
        state.add_monopole(*self.position, amplitude)


@dataclass(frozen=True, eq=False)
class CylindricalWave(Source):
    """Vₙ = Jₙ(kr) exp(inθ) about the origin, with n = `order`."""

    order: int

    def __post_init__(self) -> None:
        self._set(order=checks.integer("order", self.order, -checks.MOST_MODES, checks.MOST_MODES))

    def _add_to(self, state: _core.Source, amplitude: complex, omega: float) -> None:
        state.add_mode(self.order, amplitude)


@dataclass(frozen=True, eq=False, init=False)
class RegularWave(Source):
    """Σ gₙ Vₙ about the origin, from the `coefficients` gₙ of orders -n … n."""

    coefficients: Complexes

    def __init__(self, coefficients: ArrayLike) -> None:
        values = checks.complexes("coefficients", coefficients)
        self._set(coefficients=checks.centred("coefficients", values))

    def _add_to(self, state: _core.Source, amplitude: complex, omega: float) -> None:
        for order, value in enumerate(self.coefficients, -(len(self.coefficients) // 2)):
            state.add_mode(order, amplitude * value)
