"""Incident fields."""

from __future__ import annotations

import abc
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._base import checks
from meanwave._base.checks import Complexes
from meanwave._base.value import Value
from meanwave._particles.fluid import DEFAULT_HOST, Fluid


@dataclass(frozen=True, eq=False)
class Source(Value, abc.ABC):
    """An incident field. Sources add, subtract and scale."""

    __array_ufunc__ = None  # so that a NumPy scalar times a source is a source

    def field(self, omega: ArrayLike, points: ArrayLike, host: Fluid = DEFAULT_HOST) -> Complexes:
        """The incident field alone.

        Args:
            omega: Angular frequencies, in radians per time, of any shape.
            points: Positions (x, y), of shape (..., 2).
            host: The fluid that it travels in.

        Returns:
            Complex values, of shape (*omega.shape, *points.shape[:-1]).
        """
        frequencies, where = checks.frequencies(omega), checks.points("points", points)
        wavenumbers = checks.instance("host", host, Fluid).wavenumber(frequencies.ravel())
        values = [core_source(self).field(k, where) for k in wavenumbers]
        return np.reshape(values, frequencies.shape + where.shape[:-1])[()]

    @abc.abstractmethod
    def _add_to(self, state: _core.Source, amplitude: complex) -> None: ...

    @property
    def _terms(self) -> tuple[tuple[complex, Source], ...]:
        return ((1.0, self),)

    def __add__(self, other: Source) -> Source:
        return (
            SourceSum(self._terms + other._terms) if isinstance(other, Source) else NotImplemented
        )

    def __radd__(self, other: int) -> Source:
        return self if other == 0 else NotImplemented  # the start of sum()

    def __mul__(self, factor: complex) -> Source:
        factor = checks.number("a source's factor", factor)
        return SourceSum(tuple((factor * amplitude, term) for amplitude, term in self._terms))

    __rmul__ = __mul__

    def __truediv__(self, divisor: complex) -> Source:
        return self * (1 / checks.number("a source's divisor", divisor))

    def __neg__(self) -> Source:
        return self * -1

    def __sub__(self, other: Source) -> Source:
        return self + -other


def core_source(source: Source) -> _core.Source:
    state = _core.Source()
    checks.instance("source", source, Source)._add_to(state, 1)
    return state


def source_outside(source: Source, radius: float, name: str) -> _core.Source:
    """Refuses a source within `radius` of the origin, which `name` describes."""
    state = core_source(source)
    if state.clearance() <= radius:
        raise ValueError(
            f"a point source at distance {state.clearance():g} from the origin lies inside "
            f"{name}, of radius {radius:g}; move it outside"
        )
    return state


@dataclass(frozen=True, eq=False)
class SourceSum(Source):
    terms: tuple[tuple[complex, Source], ...]

    @property
    def _terms(self) -> tuple[tuple[complex, Source], ...]:
        return self.terms

    def _add_to(self, state: _core.Source, amplitude: complex) -> None:
        for factor, term in self.terms:
            term._add_to(state, amplitude * factor)

    def __repr__(self) -> str:
        return " + ".join(f"{factor!r} * {term!r}" for factor, term in self.terms)


@dataclass(frozen=True, eq=False)
class PlaneWave(Source):
    """exp(i k·r), travelling at `angle` radians from the x-axis."""

    angle: float = 0.0

    def __post_init__(self) -> None:
        self._set(angle=checks.real("angle", self.angle))

    def _add_to(self, state: _core.Source, amplitude: complex) -> None:
        state.add_plane(self.angle, amplitude)


@dataclass(frozen=True, eq=False, init=False)
class PointSource(Source):
    """(i/4) H₀(k|r - position|): a line source at `position`, which is (x, y)."""

    position: tuple[float, float]

    def __init__(self, position: ArrayLike) -> None:
        point = checks.reals("position", position)
        if point.shape != (2,):
            raise ValueError(f"position must be (x, y), got shape {point.shape}")
        self._set(position=tuple(point.tolist()))

    def _add_to(self, state: _core.Source, amplitude: complex) -> None:
        state.add_monopole(*self.position, amplitude)


@dataclass(frozen=True, eq=False)
class CylindricalWave(Source):
    """Vₙ = Jₙ(kr) exp(inθ) about the origin, with n = `order`."""

    order: int

    def __post_init__(self) -> None:
        self._set(order=checks.integer("order", self.order, -checks.MOST_MODES, checks.MOST_MODES))

    def _add_to(self, state: _core.Source, amplitude: complex) -> None:
        state.add_mode(self.order, amplitude)


@dataclass(frozen=True, eq=False, init=False)
class RegularWave(Source):
    """Σ gₙ Vₙ about the origin, from the `coefficients` gₙ of orders -n … n."""

    coefficients: Complexes

    def __init__(self, coefficients: ArrayLike) -> None:
        values = checks.complexes("coefficients", coefficients)
        self._set(coefficients=checks.centred("coefficients", values))

    def _add_to(self, state: _core.Source, amplitude: complex) -> None:
        for order, value in enumerate(self.coefficients, -(len(self.coefficients) // 2)):
            state.add_mode(order, amplitude * value)
