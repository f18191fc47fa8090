"""Packings that follow any correlation: the core's target, and its non-uniform FFT."""

from __future__ import annotations

import functools
from typing import NamedTuple

import numpy as np

from meanwave import _core
from meanwave._base.checks import Complexes, Reals
from meanwave._base.notices import AccuracyWarning, require, warn
from meanwave._base.remedies import to_call
from meanwave._cylinder.cylinder import DensityProfile, core_profile
from meanwave._materials.correlations import Correlation, Floats, Stealthy
from meanwave._materials.material import Material, Species, bulk_density, core_structure, radii_of
from meanwave._particles.particles import Hard

NOTICEABLE_MISMATCH = 0.04
# With more waves than this, a layout would take many minutes without FINUFFT.
MOST_DIRECT_WAVES = 400_000


class FastWaveSums:
    """The core's WaveSums, by FINUFFT (Barnett, Magland and af Klinteberg, 2019)."""

    def __init__(self, top_m: int, top_n: int) -> None:
        library, shape = require("finufft", "nufft"), (2 * top_n + 1, 2 * top_m + 1)
        self._to_waves, self._to_points = (
            library.Plan(kind, shape, eps=1e-6, isign=sign, nthreads=1)
            for kind, sign in ((1, 1), (2, -1))
        )

    def over_points(self, x: Reals, y: Reals, weights: Reals) -> Complexes:
        for plan in self._to_waves, self._to_points:
            plan.setpts(y, x)
        return np.asarray(self._to_waves.execute(weights.astype(complex)))

    def over_waves(self, amplitudes: Complexes) -> Complexes:
        return np.asarray(self._to_points.execute(amplitudes))


def _large_wave_sums(top_m: int, top_n: int) -> FastWaveSums | None:
    """None leaves them to the core's direct sums, whose cost grows as the square of the count."""
    try:
        return FastWaveSums(top_m, top_n)
    except ImportError:
        if (2 * top_m + 1) * (2 * top_n + 1) > MOST_DIRECT_WAVES:
            raise
        return None


class Geometry(NamedTuple):
    """All that a packing needs of a material, so that frequencies can share one."""

    radii: Floats
    densities: Floats
    separation: float
    correlation: Correlation | None
    profile: DensityProfile | None

    @classmethod
    def of(cls, material: Material, profile: DensityProfile | None) -> Geometry:
        densities = tuple(map(bulk_density, material.species))
        return cls(
            radii_of(material), densities, material.separation, material.correlation, profile
        )

    def filling(self, radius: float, strip: tuple[float, float] | None = None) -> _core.Filling:
        """A strip is (thickness, period)."""
        return _core.Filling(
            radii=self.radii,
            densities=self.densities,
            radius=radius,
            separation=self.separation,
            profile=core_profile(self.profile),
            strip=None if strip is None else _core.Strip(thickness=strip[0], period=strip[1]),
        )


@functools.lru_cache(maxsize=8)
def _tried_target(geometry: Geometry) -> tuple[_core.PackingTarget, _core.Mismatch]:
    radii, densities, separation, correlation, _ = geometry
    species = [Species(Hard(a), number_density=n) for a, n in zip(radii, densities, strict=True)]
    chi = correlation.chi if isinstance(correlation, Stealthy) else 0
    target = _core.PackingTarget(
        core_structure(Material(species, separation=separation, correlation=correlation)),
        stealthy_wavenumber=_core.stealthy_wavenumber(chi, density=sum(densities)),
        fast_sums=_large_wave_sums,
    )
    return target, target.mismatch(geometry.filling(2 * max(radii)))


def warn_if_roughly_met(geometry: Geometry) -> None:
    """It raises if the target cannot be met."""
    _, mismatch = _tried_target(geometry)
    if (size := max(mismatch.correlation, mismatch.structure_factor)) > NOTICEABLE_MISMATCH:
        warn(
            f"the packing only comes within {mismatch.correlation:.0%} of the material's g(r) and "
            f"{mismatch.structure_factor:.0%} of its S(q)",
            AccuracyWarning,
            to_call("", "measure_structure", " shows where"),
            kind="rough-packing",
            size=size,
            at_once=True,
        )


@functools.lru_cache(maxsize=8)  # a packing keeps its boxes, which are slow to fill
def tailored_packing(
    geometry: Geometry, radius: float, strip: tuple[float, float] | None
) -> _core.Packing:
    return _core.Packing(geometry.filling(radius, strip), _tried_target(geometry)[0])
