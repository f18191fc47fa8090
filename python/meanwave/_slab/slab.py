"""A slab filled with a random material."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._base import checks
from meanwave._base.checks import Reals
from meanwave._base.remedies import Remedy
from meanwave._base.value import Value
from meanwave._cylinder.cylinder import DensityProfile, core_profile, with_densities
from meanwave._dispersion.models import use_sampling
from meanwave._materials.material import (
    Material,
    Species,
    bulk_density,
    core_material,
    material_for,
    media_in,
    radii_of,
)
from meanwave._particles.host import Host, checked_medium, core_host, host_for, wave_axes
from meanwave._particles.light import require_one_polarisation
from meanwave._particles.particles import Hard
from meanwave._particles.solid import Solid

LEAST_COSINE = 1e-6


@dataclass(frozen=True, eq=False)
class Slab(Value):
    """A layer of the host, in 0 < x < thickness, that holds the material's particles whole.

    Centres lie at least a from each face, so a volume fraction φ gives them a density of
    φ·thickness/(thickness - 2a) over a particle's area, as in a Cylinder.

    Attributes:
        material: The particles and their host.
        thickness: A length, more than any particle's diameter. math.inf is a half-space.
        surround: What lies on both sides, if that is not the host. Around a solid host it may be a
            Fluid, as in an immersion test, or a Solid that is bonded to it.
        profile: It multiplies the density that the slab would have without it, against x.
    """

    material: Material
    thickness: float
    surround: Host | None = None
    profile: DensityProfile | None = None

    def __post_init__(self) -> None:
        checks.instance("material", self.material, Material)
        if self.thickness != math.inf:
            self._set(thickness=checks.positive("thickness", self.thickness))
        if self.surround is not None:
            checked_medium("surround", self.surround)
        if isinstance(self.surround, Solid) and not isinstance(self.material.host, Solid):
            raise TypeError("around a fluid host, the surround must be a fluid too")
        require_one_polarisation(self.surround, media_in(self.material))
        if self.profile is not None:
            checks.instance("profile", self.profile, DensityProfile)
        if (diameter := 2 * max(radii_of(self.material), default=0)) >= self.thickness:
            raise ValueError(
                f"the slab's thickness {self.thickness:g} must be more than the diameter of its "
                f"largest particle, {diameter:g}"
            )

    @property
    def number_densities(self) -> tuple[float, ...]:
        """Each species' centres per area, where they lie and before any profile."""
        return tuple(
            bulk_density(entry)
            / (
                1
                if entry.volume_fraction is None
                else 1 - 2 * entry.particle.radius / self.thickness
            )
            for entry in self.material.species
        )

    @cached_property
    def _local(self) -> Material:
        try:
            return with_densities(self.material, self.number_densities)
        except ValueError as error:
            raise ValueError(
                f"the volume fraction is too high for a slab of thickness {self.thickness:g}, "
                f"whose centres crowd within thickness - 2a: {error}"
            ) from None


def outside_of(slab: Slab) -> Host:
    return slab.surround or slab.material.host


def can_be_sampled(slab: Slab) -> bool:
    """The faces of a sampled slab are written for one wave type."""
    return slab.surround is None or not wave_axes(slab.material.host)


def use_sampled_slab(slab: Slab) -> list[Remedy]:
    """The remedy of sampling it, where that can be done."""
    return use_sampling("sample_slab") * (can_be_sampled(slab) and math.isfinite(slab.thickness))


def slab_for(slab: Slab, wave: str) -> Slab:
    """The slab in which this wave, which comes from outside, is solved."""
    outside = host_for(outside_of(checks.instance("slab", slab, Slab)), wave)
    if outside is outside_of(slab):
        return slab
    surround = None if slab.surround is None else outside
    return replace(slab, material=material_for(slab.material, wave), surround=surround)


def slab_material(slab: Slab, omega: float) -> Material:
    """The material as it is where the centres lie. It always has a species."""
    if checks.instance("slab", slab, Slab).material.species:
        return slab._local
    size = min(slab.thickness / 4, 1 / abs(slab.material.host.wavenumber(omega)))
    return Material(Species(Hard(size), number_density=0), slab.material.host)


def core_outside(slab: Slab, omega: float) -> _core.Medium | None:
    return None if slab.surround is None else core_host(slab.surround, omega)


def core_slab(slab: Slab, omega: float, curve: _core.WaveCurve | None = None) -> _core.Slab:
    """With a `curve` of its effective waves, it need not search for them."""
    material = core_material(slab_material(slab, omega), omega)
    core = _core.Slab(
        material, slab.thickness, core_profile(slab.profile), core_outside(slab, omega)
    )
    if curve is not None:
        core.take_waves(curve, omega)
    return core


def checked_angles(angle: ArrayLike) -> Reals:
    angles = checks.reals("angle", angle)
    if not angles.size:
        raise ValueError("angle must hold at least one angle, got none")
    checked_angle(angles.flat[np.abs(angles).argmax()])
    return angles


def checked_angle(angle: float) -> float:
    angle = checks.real("angle", angle)
    if abs(angle) > math.pi / 2 - LEAST_COSINE:
        raise ValueError(
            f"angle is in radians from the slab's normal, and must lie within ±π/2, where the wave "
            f"grazes and never enters; got {angle:g}"
        )
    return angle
