"""Media and particles as the core's statics takes them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from meanwave import _core
from meanwave._particles.fluid import properties_at
from meanwave._particles.host import Host
from meanwave._particles.moduli import Moduli
from meanwave._particles.particles import Elastic, Hard, Particle, Penetrable
from meanwave._particles.solid import Solid, moduli_of, properties_of
from meanwave._particles.static import layers_of, static_refusal


def core_phase(medium: Host, omega: float) -> _core.Phase:
    if isinstance(medium, Solid):
        return _core.Phase(properties_of(medium, omega)[0], *moduli_of(medium, omega))
    density, speed = properties_at(medium, omega)
    return _core.Phase(density, *Moduli.isotropic(density * speed**2, 0))


def core_composite(host: Host, particles: Sequence[Particle], omega: float) -> _core.Composite:
    phase_in = cache(lambda medium: core_phase(medium, omega))

    def phase_of(layer: Particle) -> _core.Phase:
        if isinstance(layer, Elastic | Penetrable):
            return phase_in(layer.solid if isinstance(layer, Elastic) else layer.fluid)
        return _core.Phase.rigid() if isinstance(layer, Hard) else _core.Phase()

    shells = []
    for particle in particles:
        if error := static_refusal(particle, host):
            raise error
        shells.append([(layer.radius, phase_of(layer)) for layer in layers_of(particle)])
    return _core.Composite(phase_in(host), shells)
