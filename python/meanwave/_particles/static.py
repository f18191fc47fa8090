"""Which particles have exact long-wave properties."""

from __future__ import annotations

from collections.abc import Sequence

from meanwave._base.notices import refusal
from meanwave._base.remedies import ClassName
from meanwave._particles.host import Antiplane, Host
from meanwave._particles.particles import Elastic, Hard, Layered, Particle, Penetrable, Soft
from meanwave._particles.solid import Solid


def layers_of(particle: Particle) -> Sequence[Particle]:
    return particle.layers if isinstance(particle, Layered) else (particle,)


def static_refusal(particle: Particle, host: Host) -> Exception | None:
    """The error for a particle that has no static limit, or None."""
    core, *coatings = layers_of(particle)
    if not isinstance(core, Hard | Soft | Penetrable | Elastic):
        kinds = ClassName("Elastic, Soft, Penetrable, Hard and Layered")
        given = ClassName(type(particle).__name__)
        return refusal(
            ["long-wave properties need round ", kinds, " particles, got a ", given],
            kind="not-static",
            error=TypeError,
        )
    is_in_solid = isinstance(host, Solid | Antiplane)
    if is_in_solid and isinstance(core, Hard):
        return refusal(
            ["a ", ClassName("Hard"), " rod is held still, so no long wave passes it in a solid"],
            "for a rigid fibre that moves, give a very stiff solid",
            kind="no-long-waves",
        )
    has_shell = any(isinstance(layer, Elastic) for layer in coatings)
    if not is_in_solid and isinstance(core, Soft) and not has_shell:
        return refusal(
            ["a ", ClassName("Soft"), " void in a fluid holds no pressure, so no long wave passes"],
            "for a bubble, fill it with its gas",
            kind="no-long-waves",
        )
    return None
