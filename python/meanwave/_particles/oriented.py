"""What the particles that are not round share: an angle, and one solve for all their copies."""

from __future__ import annotations

import abc
import copy
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from meanwave import _core
from meanwave._base import checks, codec
from meanwave._base.checks import Complexes, Reals
from meanwave._particles.fluid import Fluid
from meanwave._particles.particles import Particle
from meanwave._particles.solve_cache import SOLVES, Body


@dataclass(frozen=True, eq=False)
class Oriented(Particle):
    angle: float = field(default=0.0, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(angle=checks.real("angle", self.angle))

    def _turned(self, angle: float) -> Self:
        turned = copy.copy(self)
        turned.__setstate__({"angle": self.angle + angle})
        return turned

    def _full(self, diagonal: Complexes, omega: Reals, host: Fluid) -> Complexes:
        order = diagonal.shape[-1] // 2
        values = [self._body(w, host).t_matrix(order=order) for w in omega.ravel().tolist()]
        turn = np.exp(-1j * self.angle * np.arange(-order, order + 1))
        turned: Complexes = np.outer(turn, turn.conj()) * values
        return turned.reshape(omega.shape + turned.shape[1:])

    @abc.abstractmethod
    def _body(self, omega: float, host: Fluid) -> _core.Body:
        """The solved particle, before it is rotated."""

    def _at(self, omega: float, host: Fluid) -> _core.Particle:
        return _core.Particle(self._body(omega, host))

    def _once(self, solve: Callable[[], Body], omega: float, host: Fluid) -> Body:
        """solve(), or its kept result. A function of omega is known by its present value."""
        problem = codec.encode([unturned(self), host, omega], np.array(omega))
        return SOLVES.solved(codec.digest(problem), solve)


def angle_of(particle: Particle) -> float:
    return particle.angle if isinstance(particle, Oriented) else 0.0


def unturned(particle: Particle) -> Particle:
    angle = angle_of(particle)
    return particle.rotated(-angle) if angle else particle


def kinship(particle: Particle) -> object:
    """A quick key that a particle shares with its rotated copies, while they live."""
    if not isinstance(particle, Oriented):
        return id(particle)
    return type(particle), *(id(item) for name, item in vars(particle).items() if name != "angle")
