"""The MC.csv of EffectiveTMatrix.jl."""

from __future__ import annotations

import os

import numpy as np

from meanwave._base.calls import public_call
from meanwave._base.checks import Complexes
from meanwave._cylinder.cylinder import Cylinder
from meanwave._materials.material import Material, Species
from meanwave._particles.fluid import Fluid
from meanwave._particles.particles import Hard, Particle, Penetrable, Soft
from meanwave._quantities.sampled import SampledTMatrix
from meanwave._readers.numbers import as_complex
from meanwave._readers.table import Table
from meanwave._scattering.scatterer import mirrored

NUMBERS = ("ω", "r", "particle_radius", "volume_fraction")
LISTS = ("μ", "σ", "nb_iterations")
PARTICLE = ("ρ_particle", "c_particle")
COLUMNS = (*NUMBERS, *LISTS, *PARTICLE)


def _complexes(table: Table, name: str, length: int | None = None) -> Complexes:
    """A row of values for each cell."""
    rows = []
    for row, cell in enumerate(table.columns[table.locate(name)]):
        try:
            rows.append(
                list(map(as_complex, cell.strip("[]").split("," if name in LISTS else "\n")))
            )
        except ValueError:
            raise table.error(row, f"{name} must be like 1.0 - 2.0im, got '{cell[:40]}'") from None
        length = length or len(rows[0])
        if len(rows[-1]) != length or not (name in PARTICLE or np.isfinite(rows[-1]).all()):
            raise table.error(row, f"{name} must list {length} finite values, one for each mode")
    return np.array(rows)


def _particle(radius: float, density: complex, speed: complex) -> Particle:
    if np.isinf(density):
        return Hard(radius)
    return Soft(radius) if density == 0 else Penetrable(radius, Fluid(density, speed))


@public_call
def read_julia_results(path: str | os.PathLike[str]) -> SampledTMatrix:
    """The Monte Carlo means of EffectiveTMatrix.jl, with their standard errors.

    The host has density and sound speed 1. The file's `basis_order` and `separation_ratio` are not
    what that package used, so the order is None and the separation 1.

    Args:
        path: Its MC.csv.

    Returns:
        A SampledTMatrix, whose values have shape (rows, 2·modes + 1).
    """
    table = Table(path, lambda names: {"particle_radius", "nb_iterations"} <= set(names), {})
    if absent := [name for name in COLUMNS if name not in table.names]:
        raise table.missing(", ".join(absent), "a code page loses Greek letters, so use UTF-8")
    omega, radius, particle_radius, fraction = table.numbers(*map(table.locate, NUMBERS))
    density, speed = (_complexes(table, name)[:, 0] for name in PARTICLE)
    table.require(table.locate("ω"), omega > 0, "positive")
    constants = radius, particle_radius, fraction, density, speed
    for name, column in zip((*NUMBERS[1:], *PARTICLE), constants, strict=True):
        table.require(table.locate(name), column == column[0], "the same in every row")
    mean = _complexes(table, "μ")
    spread = _complexes(table, "σ", mean.shape[1])
    counts = _complexes(table, "nb_iterations", mean.shape[1]).real
    table.require(table.locate("nb_iterations"), (counts >= 1).all(axis=1), "at least 1")
    try:
        particle = _particle(particle_radius[0], density[0], speed[0])
        cylinder = Cylinder(Material(Species(particle, volume_fraction=fraction[0])), radius[0])
    except ValueError as error:
        raise table.error(0, str(error)) from None
    return SampledTMatrix(
        cylinder=cylinder,
        omega=omega,
        values=mirrored(mean),
        stderr=mirrored(np.abs(spread) / np.sqrt(counts)),
        stderr_of_real=mirrored(np.abs(spread.real) / np.sqrt(counts)),
        truncation_error=None,
        samples=counts.max(axis=1).astype(np.int64),
        converged=np.ones(len(omega), bool),
        order_by_frequency=None,
        requested_order=None,
        seeds=(),
        packing="paper",
        rtol=None,
        atol=0.0,
    )
