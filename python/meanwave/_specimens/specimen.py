"""What a call may ask of its specimen, without knowing which kind it is."""

from __future__ import annotations

import abc
import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._base.checks import Complexes, Reals
from meanwave._base.long_jobs import Workload
from meanwave._base.workers import ExecutorLike
from meanwave._cluster.cell import Cell
from meanwave._cluster.cluster import Cluster
from meanwave._cylinder.cylinder import Cylinder
from meanwave._laminate.laminate import Laminate
from meanwave._materials.material import Material, workload_of
from meanwave._packings.packings import PackingLike
from meanwave._particles.host import Host
from meanwave._particles.oriented import Oriented, unturned
from meanwave._particles.particles import Particle
from meanwave._sampling.goal import least_seconds
from meanwave._slab.slab import Slab
from meanwave._slab.wave_curves import BandAccuracy
from meanwave._sources.lists import Sources
from meanwave._sources.receivers import Places

Given = TypeVar("Given", bound=Cluster | Cylinder | Slab | Laminate)
GivenFilled = TypeVar("GivenFilled", bound=Cylinder | Slab)


class FieldRequest(NamedTuple):
    """The field that is wanted, at any frequency, and how to solve for it."""

    source: Sources
    points: Places
    scattered: bool
    model: str | None
    order: int | None
    tolerance: float


FieldAt: TypeAlias = Callable[[FieldRequest, float], Complexes]
"""A specimen's field at one frequency."""


class Centres(NamedTuple):
    """Random layouts that fill an upright ellipse, or one layout with the ellipse in its bounds."""

    positions: Callable[[int], Reals]
    """From the index of a layout."""
    particles: float
    contact: float
    middle: Reals
    semi_axes: Reals
    material: Material | None = None
    """The material of the random layouts. Without one, there is a single layout."""


class Drawing(NamedTuple):
    packing: _core.Packing
    material: Material

    def layout(self, seed: int, index: int) -> Cluster:
        drawn = self.packing.draw(seed, index)
        return Cluster(self._particles(drawn), drawn.positions, self.material.host)

    def cell(self, seed: int, index: int) -> Cell:
        """For a packing of square cells."""
        drawn = self.packing.draw(seed, index)
        lattice = math.sqrt(drawn.cell_area) * np.eye(2)
        return Cell(self._particles(drawn), drawn.positions, lattice, self.material.host)

    def _particles(self, drawn: _core.Configuration) -> list[Particle]:
        kinds = [unturned(entry.particle) for entry in self.material.species]
        particles = [kinds[kind] for kind in drawn.kinds]
        if any(isinstance(kind, Oriented) for kind in kinds):
            particles = [p.rotated(angle) for p, angle in zip(particles, drawn.angles, strict=True)]
        return particles


@dataclass(frozen=True)
class Specimen(abc.ABC, Generic[Given]):
    """A user's Cluster, Cylinder, Slab or Laminate. kinds.py picks the subclass."""

    given: Given

    @abc.abstractmethod
    def outside(self) -> Host:
        """Where sources and receivers stand."""

    @abc.abstractmethod
    def field_model(self, model: str | None, wave: str) -> str | None:
        """The model that `field` is to use, after a check of the one that the user named."""

    @abc.abstractmethod
    def field(self, request: FieldRequest, omega: float) -> Complexes:
        """A cluster's exact field, or the theory's mean."""

    def over_band(
        self,
        request: FieldRequest,
        accuracy: BandAccuracy,
        executor: ExecutorLike,
        progress: bool | str,
    ) -> Specimen[Given]:
        """One that gives the same `field` to this accuracy, and sooner if it is asked often."""
        return self

    def check_theory(self, request: FieldRequest, omega: Reals) -> None:
        """Warns if the model's error is large at these frequencies, unless `field` does so."""

    def cost_model(self, model: str) -> str:
        """The cylinder's model that costs about as much as this one does here."""
        return model

    @abc.abstractmethod
    def workload(self, omega: Reals) -> Workload: ...

    @abc.abstractmethod
    def outlines(self, points: Reals) -> tuple[list[Complexes], str]:
        """Curves to draw on a map of these points, and their line style."""

    @abc.abstractmethod
    def centres(self, packing: PackingLike, seed: int) -> Centres: ...


class Filled(Specimen[GivenFilled]):
    """A specimen that is filled at random."""

    models: ClassVar[Collection[str]]
    # The calls for the theory and for Monte Carlo, whose third argument is what `incidence`
    # gives, and the result that holds them side by side.
    solve: ClassVar[Callable[..., Any]]
    sample: ClassVar[Callable[..., Any]]
    comparison: ClassVar[Callable[..., Any]]

    def workload(self, omega: Reals) -> Workload:
        return workload_of(self.given.material, omega, *self.size()[1:])

    def expect_comparison(
        self,
        omega: Reals,
        models: Collection[str],
        sampling: Mapping[str, Any] | None,
        executor: object = None,
    ) -> None:
        """Warns if the theories, and Monte Carlo with these keyword arguments, will take hours."""
        work = self.workload(omega)
        seconds = sum(work.theory_seconds(self.cost_model(model)) for model in models)
        if sampling is not None:
            count = None if sampling["rtol"] or sampling["atol"] else sampling["samples"]
            seconds += least_seconds(work, sampling.get("order"), count)
        work.expect(seconds, executor)

    def theories(
        self, omega: ArrayLike, incidence: Any, models: Collection[str], titled: bool, **how: Any
    ) -> tuple[Any, ...]:
        """The result of each model. If `titled`, each shows its progress under its name."""
        solve, given = type(self).solve, self.given
        return tuple(
            solve(given, omega, incidence, m, progress=titled and m, **how) for m in models
        )

    @abc.abstractmethod
    def incidence(self, omega: Reals, modes: int | None, angle: float) -> Any:
        """Which incident waves to solve for: a cylinder's highest mode, or a slab's angle."""

    def usual_models(self, wave: str) -> Collection[str]:
        """The models to set beside Monte Carlo if the user names none."""
        return self._uniform_models(wave) if self.given.profile is None else ["boundary-layer"]

    @abc.abstractmethod
    def _uniform_models(self, wave: str) -> Collection[str]: ...

    @abc.abstractmethod
    def size(self) -> tuple[str, float, float | None]:
        """The letter for its size, that size, and its number of particles if that is finite."""

    @abc.abstractmethod
    def chosen_packing(self, packing: PackingLike) -> PackingLike: ...

    @abc.abstractmethod
    def drawing(self, packing: PackingLike, width: float | None) -> Drawing:
        """`packing` is what `chosen_packing` gives."""

    def packing_draws(self, packing: PackingLike) -> str:
        """A digest of what a packing function draws."""
        return ""

    def as_delivered(self, packing: PackingLike) -> Filled[GivenFilled]:
        """The specimen with the number densities that the packing really gives."""
        return self

    @abc.abstractmethod
    def layout_field(self, layout: Cluster) -> FieldAt:
        """The exact field of one of its layouts."""

    @abc.abstractmethod
    def require_fittable_field(self, points: Reals | None, exact: bool) -> None:
        """`points` are where a field was measured. None stands for the far field."""

    @abc.abstractmethod
    def field_error(self, solved: Any, read: Callable[..., Complexes], points: Any) -> Reals:
        """The likely size of a model's error in a field, which is read(solved, scattered=...)."""
