"""Particles that are known only from outside, by their T-matrix."""

from __future__ import annotations

import abc
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._base import checks
from meanwave._base.checks import Complexes
from meanwave._base.notices import ValidityWarning, warn
from meanwave._particles.fluid import Fluid, wavenumber_at
from meanwave._particles.oriented import Oriented
from meanwave._particles.particles import Unscalable

# Another solver's matrix is reciprocal only to its own accuracy, as a share of the largest entry.
TOLERATED_ASYMMETRY = 1e-3
TOLERATED_AMPLIFICATION = 1.05


def _warn_if_gaining(amplification: float, omega: float, host: Fluid) -> None:
    if amplification > TOLERATED_AMPLIFICATION and wavenumber_at(host, omega).imag == 0:
        warn(
            "a given T-matrix has |1 + 2T| > 1, so it gains energy",
            ValidityWarning,
            "check that it follows exp(-iωt) and that the scattered wave is +T·H",
            kind="gaining-t-matrix",
            size=amplification,
            omega=omega,
        )


@dataclass(frozen=True, eq=False)
class Opaque(Unscalable):
    """A particle that is round, and known by the diagonal of its T-matrix."""

    @abc.abstractmethod
    def _diagonal(self, omega: float, host: Fluid) -> list[complex]:
        """T₀, T₁, …"""

    def _at(self, omega: float, host: Fluid) -> _core.Particle:
        return _core.Particle(
            _core.Core.given, core_radius=self.radius, given=self._diagonal(omega, host)
        )

    def _hides_inside(self, is_averaged: bool) -> bool:
        return True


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
        _warn_if_gaining(np.abs(1 + 2 * values).max(), omega, host)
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


def _reciprocal(values: object) -> Complexes:
    matrix = checks.complexes("values", values)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or len(matrix) % 2 == 0:
        raise ValueError(
            f"values must be a square matrix over the orders -n … n, got shape {matrix.shape}"
        )
    checks.order(len(matrix) // 2)
    signs = (-1.0) ** np.arange(len(matrix))
    gap = np.abs(matrix - np.outer(signs, signs) * matrix[::-1, ::-1].T)
    if gap.max() > TOLERATED_ASYMMETRY * np.abs(matrix).max():
        n, m = np.array(np.unravel_index(gap.argmax(), gap.shape)) - len(matrix) // 2
        raise ValueError(
            f"values must obey reciprocity, T[n, m] = (-1)ⁿ⁺ᵐ T[-m, -n], but T[{n}, {m}] is off "
            f"by {gap.max():.2g}; check that the waves are Jₙ e^{{inθ}}, with J₋ₙ = (-1)ⁿ Jₙ"
        )
    return matrix


@dataclass(frozen=True, eq=False)
class Full(Unscalable, Oriented):
    """A particle with a given full T-matrix, which must be reciprocal. Gain warns.

    Attributes:
        radius: That of the circle that holds it.
        values: Tₙₘ as (scattered, incident), both for orders -n … n, or a function of omega that
            gives them, such as a FrequencyTable. Higher orders are zero.
        angle: By which it has been rotated.
    """

    values: ArrayLike | Callable[[float], ArrayLike]

    def __post_init__(self) -> None:
        super().__post_init__()
        if not callable(self.values):
            self._set(values=_reciprocal(self.values))

    def _body(self, omega: float, host: Fluid) -> _core.Body:
        values = _reciprocal(self.values(omega) if callable(self.values) else self.values)
        _warn_if_gaining(float(np.linalg.norm(np.eye(len(values)) + 2 * values, 2)), omega, host)
        return _core.Body(wavenumber_at(host, omega), self.radius, values)

    def _hides_inside(self, is_averaged: bool) -> bool:
        return True
