"""Given particles at given places, solved exactly."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._inputs import checks
from meanwave._inputs.checks import Complexes, Reals
from meanwave._inputs.cylinder import Cylinder
from meanwave._inputs.fluid import DEFAULT_HOST, Fluid
from meanwave._inputs.particles import Opaque, Particle
from meanwave._inputs.sources import Source
from meanwave._inputs.value import Value
from meanwave._notices import AccuracyWarning, ValidityWarning, warn
from meanwave._results.cluster import ClusterTMatrix
from meanwave._results.result import by_frequency
from meanwave._solvers.theory import EffectiveParticle

if TYPE_CHECKING:
    from matplotlib.axes import Axes

TOLERATED_TRUNCATION = 1e-5


def _as_particle(given: object) -> Particle:
    if isinstance(given, Cylinder):
        return EffectiveParticle(given)
    return checks.instance("each of particles", given, Particle)


def _warn_if_truncated(orders: Sequence[int], errors: Sequence[float]) -> None:
    if max(errors) > TOLERATED_TRUNCATION:
        warn(
            f"at order {max(orders)} the truncation error is still about "
            f"{max(errors):.1g}, because "
            "particles nearly touch or are many; pass order= to choose it yourself",
            AccuracyWarning,
        )


@dataclass(frozen=True, eq=False, init=False)
class Cluster(Value):
    """Particles (one for all, or one each) at `positions`, of shape (J, 2).

    A filled Cylinder can stand for a particle, with its effective T-matrix.
    """

    particles: tuple[Particle, ...]
    positions: Reals
    host: Fluid

    def __init__(
        self,
        particles: Particle | Cylinder | Sequence[Particle | Cylinder],
        positions: ArrayLike,
        host: Fluid = DEFAULT_HOST,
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
        self._set(particles=members, positions=centres, host=checks.instance("host", host, Fluid))
        kinds, configuration = self._layout
        configuration.require_no_overlap([kind.radius for kind in kinds])

    def __len__(self) -> int:
        return len(self.particles)

    def __repr__(self) -> str:
        return f"<Cluster of {len(self)} particles within radius {self.radius:.4g} in {self.host}>"

    @property
    def radii(self) -> Reals:
        return np.array([particle.radius for particle in self.particles], float)

    @property
    def radius(self) -> float:
        """That of the smallest circle about the origin that holds every particle."""
        return float(np.max(np.hypot(*self.positions.T) + self.radii, initial=0))

    def t_matrix(
        self,
        omega: ArrayLike,
        modes: int | None = None,
        order: int | None = None,
        *,
        threads: int | None = None,
    ) -> ClusterTMatrix:
        """The full T-matrix about the origin: row = scattered order, column = incident order."""
        frequencies, order = checks.frequencies(omega), checks.order(order)
        modes = checks.modes(modes, self.host._size(frequencies, self.radius))
        count = checks.threads(threads)
        values, orders, errors, _ = zip(
            *(
                self._at(w).t_matrix(modes, order, count, False)
                for w in frequencies.ravel().tolist()
            ),
            strict=True,
        )
        _warn_if_truncated(orders, errors)
        return ClusterTMatrix(
            cluster=self,
            omega=frequencies,
            values=by_frequency(frequencies, values),
            order_by_frequency=by_frequency(frequencies, orders),
        )

    def field(
        self,
        source: Source,
        omega: ArrayLike,
        points: ArrayLike,
        order: int | None = None,
        *,
        scattered: bool = False,
        threads: int | None = None,
    ) -> Complexes:
        """The total field, with the axes of omega and then those of the points, (..., 2).

        It is zero inside hard and soft particles. `scattered` leaves the incident field out.
        """
        state = checks.instance("source", source, Source)._state
        frequencies, where = checks.frequencies(omega), checks.points("points", points)
        order, count = checks.order(order), checks.threads(threads)
        incident = 0 if scattered else source.field(frequencies, where, self.host)
        self._warn_if_inside_opaque(where.reshape(-1, 2))
        values, orders, errors = zip(
            *(self._at(w).field(state, where, order, count) for w in frequencies.ravel().tolist()),
            strict=True,
        )
        _warn_if_truncated(orders, errors)
        return np.reshape(values, frequencies.shape + where.shape[:-1]) + incident

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the particles' outlines."""
        from meanwave._plots import fields

        return fields.draw_cluster(self, ax)

    @cached_property
    def _layout(self) -> tuple[list[Particle], _core.Configuration]:
        distinct = {id(particle): particle for particle in self.particles}
        kinds: dict[Particle, int] = {}
        kind_of = {key: kinds.setdefault(value, len(kinds)) for key, value in distinct.items()}
        indices = [kind_of[id(particle)] for particle in self.particles]
        return list(kinds), _core.Configuration(self.positions, indices)

    def _at(self, omega: float) -> _core.Cluster:
        kinds, configuration = self._layout
        particles = [kind._at(omega, self.host) for kind in kinds]
        return _core.Cluster(self.host._at(omega), particles, configuration)

    def _warn_if_inside_opaque(self, points: Reals) -> None:
        if any(
            isinstance(particle, Opaque)
            and (np.hypot(*(points - centre).T) < particle.radius * (1 - 1e-11)).any()
            for particle, centre in zip(self.particles, self.positions, strict=True)
        ):
            warn(
                "the field inside a particle given only by its T-matrix is unknown, "
                "and is set to 0",
                ValidityWarning,
            )
