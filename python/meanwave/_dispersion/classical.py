"""The classical estimates of the effective wavenumber, and the long-wave limit."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._base import checks
from meanwave._base.result import by_frequency
from meanwave._base.workers import sweep
from meanwave._dispersion.roots import with_a_species
from meanwave._materials.material import Material, core_material
from meanwave._particles.fluid import properties_at

ESTIMATES = {
    "foldy": _core.Estimate.foldy,
    "waterman-truell": _core.Estimate.waterman_truell,
    "linton-martin": _core.Estimate.linton_martin,
}


def classical_wavenumber(
    material: Material, omega: ArrayLike, estimate: str = "foldy", order: int | None = None
) -> Any:
    """A classical estimate of k*, in radians per length.

    Args:
        material: The particles and their host.
        omega: Angular frequencies, in radians per time, of any shape.
        estimate: "foldy", "waterman-truell", "linton-martin" or "long-wave".
        order: The highest multipole of each particle. None chooses a converged one.

    Returns:
        Complex values in the shape of omega.
    """
    frequencies, order = checks.frequencies(omega), checks.order(order)
    material = with_a_species(material, frequencies)
    if checks.choice("estimate", estimate, [*ESTIMATES, "long-wave"]) == "long-wave":
        density, modulus = long_wave_properties(material, frequencies)
        root = frequencies * np.sqrt(density / modulus)
        return np.where(root.imag < -1e-9 * np.abs(root), -root, root)[()]  # it must not grow
    kind = ESTIMATES[estimate]
    values = sweep(
        lambda w: core_material(material, w).classical(order, kind), frequencies, threads=1
    )
    return by_frequency(frequencies, values)[()]


def long_wave_properties(material: Material, omega: ArrayLike = 1.0) -> tuple[Any, Any]:
    """The effective fluid that long waves see.

    Args:
        material: Particles that are neither soft nor given by a T-matrix, and their host.
        omega: Angular frequencies. They matter only if a fluid's own properties depend on them.

    Returns:
        (density, bulk modulus), each complex and in the shape of omega. Their units are those of
        the host's density, and of density times speed squared.
    """
    frequencies = checks.frequencies(omega)
    material = with_a_species(material, frequencies)

    def properties(frequency: float) -> tuple[complex, complex]:
        density, speed = properties_at(material.host, frequency)
        relative = core_material(material, frequency).long_wave()
        return density * relative.density, density * speed**2 * relative.modulus

    values = by_frequency(frequencies, sweep(properties, frequencies, threads=1))
    return values[..., 0][()], values[..., 1][()]
