"""The MC.csv of EffectiveTMatrix.jl."""

from __future__ import annotations

import cmath
import os
import re

import numpy as np

from meanwave._base.calls import public_call
from meanwave._base.checks import Complexes
from meanwave._cylinder.cylinder import Cylinder
from meanwave._materials.material import Material, Species
from meanwave._particles.fluid import Fluid
from meanwave._particles.particles import Hard, Particle, Penetrable, Soft
from meanwave._quantities.sampled import SampledTMatrix
from meanwave._readers.table import Table, read_table
from meanwave._scattering.scatterer import mirrored

NUMBERS = ("ω", "r", "particle_radius", "volume_fraction")
LISTS = ("μ", "σ", "nb_iterations")
PARTICLE = ("ρ_particle", "c_particle")
COLUMNS = (*NUMBERS, *LISTS, *PARTICLE)


def _complex(table: Table, name: str, row: int, text: str) -> complex:
    try:
        return complex(
            re.sub(r"\s|\*", "", text)
            .lower()
            .replace("\u2212", "-")
            .replace("im", "j")
            .replace(",", ".")
        )
    except ValueError:
        raise table.error(
            row, f"{name} must be a number such as 1.0 - 2.0im, got '{text[:40]}'"
        ) from None


def _lists(table: Table, name: str, length: int | None = None) -> Complexes:
    rows = []
    for row, cell in enumerate(table.text(table.locate(name))):
        items = [_complex(table, name, row, item) for item in cell.strip("[]").split(",")]
        length = length or len(items)
        if len(items) != length or not all(map(cmath.isfinite, items)):
            raise table.error(row, f"{name} must list {length} finite values, one for each mode")
        rows.append(items)
    return np.array(rows)


def _particle(radius: float, density: complex, speed: complex) -> Particle:
    if cmath.isinf(density):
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
    table = read_table(path, lambda names: {"particle_radius", "nb_iterations"} <= set(names))
    if absent := [name for name in COLUMNS if name not in table.names]:
        raise table.missing(
            ", ".join(absent), "a legacy code page loses Greek letters, so use UTF-8"
        )
    omega, radius, particle_radius, fraction = table.numbers(*map(table.locate, NUMBERS))
    density, speed = (
        np.array(
            [_complex(table, name, *cell) for cell in enumerate(table.text(table.locate(name)))]
        )
        for name in PARTICLE
    )
    table.require(table.locate("ω"), omega > 0, "positive")
    constants = radius, particle_radius, fraction, density, speed
    for name, column in zip((*NUMBERS[1:], *PARTICLE), constants, strict=True):
        table.require(
            table.locate(name), column == column[0], "the same in every row (split the file)"
        )
    mean = _lists(table, "μ")
    spread = _lists(table, "σ", mean.shape[1])
    counts = _lists(table, "nb_iterations", mean.shape[1]).real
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
