"""Media and particles as the core's statics takes them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from meanwave import _core
from meanwave._base.notices import refusal
from meanwave._base.remedies import ClassName
from meanwave._particles.fluid import properties_at
from meanwave._particles.host import Host
from meanwave._particles.moduli import Moduli
from meanwave._particles.particles import Elastic, Hard, Layered, Particle, Penetrable, Soft
from meanwave._particles.solid import Solid, moduli_of, properties_of


def core_phase(medium: Host, omega: float) -> _core.Phase:
    if isinstance(medium, Solid):
        return _core.Phase(properties_of(medium, omega)[0], *moduli_of(medium, omega))
    density, speed = properties_at(medium, omega)
    return _core.Phase(density, *Moduli.isotropic(density * speed**2, 0))


def _checked_layers(particle: Particle, host: Host) -> Sequence[Particle]:
    layers = particle.layers if isinstance(particle, Layered) else (particle,)
    if not isinstance(layers[0], Hard | Soft | Penetrable | Elastic):
        kinds = ClassName("Elastic, Soft, Penetrable, Hard and Layered")
        given = ClassName(type(particle).__name__)
        raise refusal(
            ["long-wave properties need round ", kinds, " particles, got a ", given],
            kind="not-static",
            error=TypeError,
        )
    if isinstance(host, Solid) and isinstance(layers[0], Hard):
        raise refusal(
            ["a ", ClassName("Hard"), " rod is held still, so no long wave passes it in a solid"],
            "for a rigid fibre that moves, give a very stiff solid",
            kind="no-long-waves",
        )
    has_shell = any(isinstance(layer, Elastic) for layer in layers)
    if not isinstance(host, Solid) and isinstance(layers[0], Soft) and not has_shell:
        raise refusal(
            [
                "a ",
                ClassName("Soft"),
                " void holds no pressure, so no long wave passes it in a fluid",
            ],
            "for a bubble, fill it with its gas",
            kind="no-long-waves",
        )
    return layers


def core_composite(host: Host, particles: Sequence[Particle], omega: float) -> _core.Composite:
    phase_in = cache(lambda medium: core_phase(medium, omega))

    def phase_of(layer: Particle) -> _core.Phase:
        if isinstance(layer, Elastic | Penetrable):
            return phase_in(layer.solid if isinstance(layer, Elastic) else layer.fluid)
        return _core.Phase.rigid() if isinstance(layer, Hard) else _core.Phase()

    shells = [
        [(layer.radius, phase_of(layer)) for layer in _checked_layers(particle, host)]
        for particle in particles
    ]
    return _core.Composite(phase_in(host), shells)
