"""Given particles at given places, whether or not they repeat."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._base import checks, style
from meanwave._base.checks import Complexes, Reals
from meanwave._base.notices import ValidityWarning, warn
from meanwave._base.style import Axes
from meanwave._base.value import Value
from meanwave._cylinder.cylinder import Cylinder
from meanwave._cylinder.particle import EffectiveParticle
from meanwave._particles.fluid import DEFAULT_HOST
from meanwave._particles.host import Host, core_host, host_for, is_in_si
from meanwave._particles.oriented import Oriented, angle_of, kinship, unturned
from meanwave._particles.particles import (
    Particle,
    checked_host,
    core_particle,
    curves_of,
    hides_inside,
    is_made_of_layers,
)
from meanwave._scattering.maps import draw_curves

# The relative error of a T-matrix that has no tolerance of its own.
USUAL_NOISE = 1e-9


def _as_particle(given: object) -> Particle:
    if isinstance(given, Cylinder):
        return EffectiveParticle(given)
    return checks.instance("each of particles", given, Particle)


@dataclass(frozen=True, eq=False, init=False)
class Placed(Value):
    particles: tuple[Particle, ...]
    positions: Reals
    host: Host

    def __init__(
        self,
        particles: Particle | Cylinder | Sequence[Particle | Cylinder],
        positions: ArrayLike,
        host: Host = DEFAULT_HOST,
    ) -> None:
        centres = checks.reals("positions", positions)
        centres = centres.reshape(0, 2) if centres.shape == (0,) else centres
        if centres.ndim != 2 or centres.shape[1] != 2:
            raise ValueError(f"positions must have shape (J, 2), got {centres.shape}")
        if isinstance(particles, Sequence | np.ndarray):
            members = tuple(map(_as_particle, particles))
        else:
            members = (_as_particle(particles),) * len(centres)
        if len(members) != len(centres):
            raise ValueError(
                f"particles must be one for all or one each, got {len(members)} for "
                f"{len(centres)} positions"
            )
        self._set(particles=members, positions=centres)
        kinds, configuration = self._layout
        self._set(host=checked_host(host, kinds))
        try:
            configuration.require_no_overlap([kind.radius for kind in kinds])
        except ValueError as error:
            if not any(isinstance(kind, Oriented) for kind in kinds):
                raise
            raise ValueError(
                f"{error}. A shape counts as its circumscribed circle, within which its outgoing "
                "waves do not converge"
            ) from None

    def __len__(self) -> int:
        return len(self.particles)

    @property
    def radii(self) -> Reals:
        """Each particle's radius, of shape (J,)."""
        return np.array([particle.radius for particle in self.particles], float)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws the particles' outlines, on `ax` or a new figure. Returns the axes."""
        ax = style.axes(ax)
        draw_curves(self._curves(), ax, is_in_si(self.host))
        return ax

    @cached_property
    def _layout(self) -> tuple[list[Particle], _core.Configuration]:
        distinct = {id(particle): particle for particle in self.particles}
        kin = {key: kinship(particle) for key, particle in distinct.items()}
        kinds: dict[Particle, int] = {}
        kind_of = {
            family: kinds.setdefault(unturned(distinct[key]), len(kinds))
            for family, key in {family: key for key, family in kin.items()}.items()
        }
        indices = [kind_of[kin[id(particle)]] for particle in self.particles]
        is_round = not any(isinstance(kind, Oriented) for kind in kinds)
        angles = [] if is_round else list(map(angle_of, self.particles))
        return list(kinds), self._arranged(_core.Configuration(self.positions, indices, angles))

    def _arranged(self, configuration: _core.Configuration) -> _core.Configuration:
        return configuration

    def _periods(self) -> Reals:
        """The shortest vectors after which it repeats, as rows."""
        return np.empty((0, 2))

    def _curves(self) -> list[Complexes]:
        return [
            curve + complex(*centre)
            for particle, centre in zip(self.particles, self.positions.tolist(), strict=True)
            for curve in curves_of(particle)
        ]


AnyPlaced = TypeVar("AnyPlaced", bound=Placed)


def layout_of(placed: Placed) -> tuple[list[Particle], _core.Configuration]:
    """The distinct particles, and where each stands."""
    return placed._layout


def placed_for(placed: AnyPlaced, wave: str) -> AnyPlaced:
    """The layout in which this wave is solved."""
    if (host := host_for(placed.host, wave)) is placed.host:
        return placed
    solved = copy.copy(placed)
    solved.__setstate__({"host": host, "_layout": layout_of(placed)})
    return solved


def core_cluster(placed: Placed, omega: float) -> _core.Cluster:
    kinds, configuration = layout_of(placed)
    particles = [core_particle(kind, omega, placed.host) for kind in kinds]
    return _core.Cluster(core_host(placed.host, omega), particles, configuration)


def noise_of(placed: Placed) -> float:
    """The relative error of the T-matrices that are not those of layers."""
    others = [kind for kind in layout_of(placed)[0] if not is_made_of_layers(kind)]
    return max((max(getattr(k, "tolerance", 0), USUAL_NOISE) for k in others), default=0)


def warn_if_hidden(placed: Placed, points: Reals) -> None:
    """Warns if a point lies where the field is unknown, in a particle or in an image of one."""
    if not any(map(hides_inside, layout_of(placed)[0])):
        return
    periods = placed._periods()
    shifts = np.array(list(product((-1, 0, 1), repeat=len(periods)))) @ periods
    for particle, centre in zip(placed.particles, placed.positions, strict=True):
        if not hides_inside(particle):
            continue
        offsets = points.reshape(-1, 1, 2) - centre
        offsets -= np.round(offsets @ np.linalg.pinv(periods)) @ periods
        if (np.linalg.norm(offsets + shifts, axis=-1) < particle.radius * (1 - 1e-11)).any():
            cause = "the field inside a particle given only by its T-matrix is unknown"
            warn(f"{cause}, and is set to 0", ValidityWarning, kind="opaque-particle")
            return


def curves_in(placed: Placed) -> list[Complexes]:
    """The lines that draw it, as x + iy."""
    return placed._curves()
