"""Effective wavenumbers of a material in bulk."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._base import checks
from meanwave._base.calls import public_call
from meanwave._base.checks import Complexes, Reals
from meanwave._base.result import by_frequency
from meanwave._base.workers import ExecutorLike, sweep
from meanwave._dispersion.models import (
    MODELS,
    WaveErrors,
    models_for,
    order_for,
    use_homogenise,
    use_model,
    use_sampling,
)
from meanwave._materials.material import (
    Material,
    Species,
    core_material,
    material_for,
    warn_if_beyond_correlation,
    warn_if_unrealisable,
    workload_of,
)
from meanwave._particles.fluid import Fluid
from meanwave._particles.host import core_wave, density_and_speeds, largest_wavenumber
from meanwave._particles.particles import Penetrable

MOST_ROOTS = 200


class Query(NamedTuple):
    order: int | None
    how_many: int = 1
    box: list[float] | None = None
    wave: _core.Wave = _core.Wave.pressure


class Root(NamedTuple):
    wavenumber: complex
    parity: _core.Parity
    order: int


class ModelWave(NamedTuple):
    paper: Root
    wavenumber: complex
    error: complex
    """The likely errors of Re k* and of Im k*."""


def with_a_species(material: Material, omega: Reals) -> Material:
    """The material, with an absent species if it has none."""
    if checks.instance("material", material, Material).species:
        return material
    # A fluid particle has a static limit in any host.
    host, highest = material.host, float(omega.max())
    fluid = Fluid(*np.abs(density_and_speeds(host, highest)[:2]))
    particle = Penetrable(0.01 / largest_wavenumber(host, omega), fluid)
    return Material(Species(particle, number_density=0), host)


def prepared(
    material: Material, omega: ArrayLike, wave: str, executor: ExecutorLike = None
) -> tuple[Material, Reals]:
    frequencies = checks.frequencies(omega)
    material = with_a_species(material_for(material, wave), frequencies)
    warn_if_unrealisable(material)
    (work := workload_of(material, frequencies)).expect(work.theory_seconds(), executor)
    return material, frequencies


def checked_query(
    count: int | None, box: Sequence[float] | None, order: int | None, omega: Reals, wave: str
) -> Query:
    if (count is None) == (box is None):
        raise ValueError(f"give exactly one of count and box, got {count} and {box}")
    if box is None:
        return Query(
            checks.order(order), checks.integer("count", count, 1, MOST_ROOTS), wave=core_wave(wave)
        )
    edges = checks.reals("box", box).ravel()
    if edges.shape != (4,) or edges[0] >= edges[1] or edges[2] >= edges[3] or edges[3] <= 0:
        raise ValueError(f"box must be (real_from, real_to, imag_from, imag_to > 0), got {box}")
    if omega.ndim:
        raise ValueError("a box holds a different number of roots at each omega; give one omega")
    return Query(checks.order(order), box=edges.tolist(), wave=core_wave(wave))


def find_waves(state: _core.Material, query: Query) -> list[Root]:
    found = state.roots(**query._asdict())
    return [Root(root.wavenumber, root.parity, found.order) for root in found.roots]


def _waves_at(material: Material, query: Query, omega: float) -> list[Root]:
    return find_waves(core_material(material, omega), query)


class BulkTheory(NamedTuple):
    """A material with a model, ready to be solved at any frequency."""

    material: Material
    model: str
    query: Query

    @classmethod
    def of(cls, material: Material, model: str, order: int | None, wave: str) -> BulkTheory:
        """`material` is what `prepared` gives."""
        query = Query(order_for(model, order), wave=core_wave(wave))
        if model not in models_for(material.host, "bulk"):
            raise ValueError(f"model {model!r} is not available for P and SV waves in a solid host")
        return cls(material, model, query)

    def solve(self, omega: float) -> ModelWave:
        return self.least_attenuated(core_material(self.material, omega))

    def least_attenuated(self, state: _core.Material) -> ModelWave:
        return self.corrected(state, find_waves(state, self.query)[0])

    def corrected(self, state: _core.Material, paper: Root) -> ModelWave:
        found = state.model_root(
            MODELS[self.model],
            paper.wavenumber,
            paper.parity,
            order=paper.order,
            is_order_given=self.query.order is not None,
        )
        return ModelWave(paper, *found)

    def judged(self, omega: Reals, waves: Sequence[ModelWave]) -> tuple[Complexes, WaveErrors]:
        """k* and its errors, in the shape of omega. Doubtful ones get a warning."""
        values = by_frequency(omega, [wave.wavenumber for wave in waves])
        warn_if_beyond_correlation(self.material, omega, values)
        errors = WaveErrors.of(values, by_frequency(omega, [wave.error for wave in waves]))
        remedies = use_model("auto", self.model) + use_sampling("sampled_wavenumber")
        remedies += use_homogenise(self.material, values[errors.are_large])
        errors.warn_if_large(omega, *remedies)
        return values, errors


@public_call
def wavenumbers(
    material: Material,
    omega: ArrayLike,
    count: int | None = None,
    order: int | None = None,
    *,
    box: Sequence[float] | None = None,
    threads: int | None = None,
    executor: ExecutorLike = None,
    progress: bool | str = False,
    wave: str = "P",
) -> Complexes:
    """The least attenuated effective wavenumbers, in radians per length.

    The argument principle verifies that none is missing. Of each pair ±k*, the one with Im k* ≥ 0
    is given.

    Args:
        material: The particles and their host.
        omega: Angular frequencies, in radians per time, of any shape.
        count: How many roots.
        order: The highest multipole of each particle. None chooses a converged one.
        box: (real_from, real_to, imag_from, imag_to): every root in it, in place of `count`.
        threads: How many to use. None is every core.
        executor: A concurrent.futures.Executor or a Dask Client, to use in place of threads.
        progress: True, or a title, shows a progress bar.
        wave: In a solid host, "P", "SV" or "SH".

    Returns:
        Complex values by rising imaginary part, of shape (*omega.shape, count).

    Example:
        >>> material = mw.Material(mw.Species(mw.Hard(1.0), volume_fraction=0.05))
        >>> print(mw.wavenumbers(material, 0.5, count=3).imag.round(3))
        [0.005 2.833 3.001]
    """
    material, frequencies = prepared(material, omega, wave, executor)
    task = partial(_waves_at, material, checked_query(count, box, order, frequencies, wave))
    found = sweep(task, frequencies, executor, threads, progress)
    rows = [np.array([wave.wavenumber for wave in waves], complex) for waves in found]
    warn_if_beyond_correlation(material, frequencies, values := by_frequency(frequencies, rows))
    return values


@public_call
def wavenumber(
    material: Material,
    omega: ArrayLike,
    order: int | None = None,
    *,
    threads: int | None = None,
    executor: ExecutorLike = None,
    progress: bool | str = False,
    wave: str = "P",
    model: str = "effective-wave",
) -> Any:
    """The least attenuated effective wavenumber k*, in radians per length.

    It warns where the phase speed is likely more than 2 % off, or the attenuation more than 25 %.

    Args:
        material: The particles and their host.
        omega: Angular frequencies, in radians per time, of any shape.
        order: The highest multipole of each particle. None chooses a converged one.
        threads: How many to use. None is every core.
        executor: A concurrent.futures.Executor or a Dask Client, to use in place of threads.
        progress: True, or a title, shows a progress bar.
        wave: In a solid host, "P", "SV" or "SH".
        model: "auto" is the most accurate, and takes up to five times as long. "effective-wave"
            is the paper's approximation. The other names of `effective_t_matrix` work too.

    Returns:
        Complex values in the shape of omega.

    Example:
        >>> material = mw.Material(mw.Species(mw.Hard(1.0), volume_fraction=0.05))
        >>> print(f"{mw.wavenumber(material, 0.5):.4f}")
        0.5131+0.0052j
    """
    material, frequencies = prepared(material, omega, wave, executor)
    theory = BulkTheory.of(material, model, order, wave)
    waves = sweep(theory.solve, frequencies, executor, threads, progress)
    return theory.judged(frequencies, waves)[0][()]
