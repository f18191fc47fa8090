"""The classical estimates of the effective wavenumber, and the long-wave limit."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._base import checks
from meanwave._base.calls import public_call
from meanwave._base.notices import ValidityWarning, warn
from meanwave._base.remedies import to_set
from meanwave._base.result import by_frequency
from meanwave._base.workers import sweep
from meanwave._dispersion.roots import with_a_species
from meanwave._materials.material import Material, core_material, material_for, media_in
from meanwave._particles.host import core_wave, density_and_speeds, depends_on_frequency

ESTIMATES = {
    "foldy": _core.Estimate.foldy,
    "waterman-truell": _core.Estimate.waterman_truell,
    "linton-martin": _core.Estimate.linton_martin,
}


@public_call
def classical_wavenumber(
    material: Material,
    omega: ArrayLike,
    estimate: str = "foldy",
    order: int | None = None,
    *,
    wave: str = "P",
) -> Any:
    """A classical estimate of k*, in radians per length.

    Args:
        material: The particles and their host.
        omega: Angular frequencies, in radians per time, of any shape.
        estimate: "foldy", "waterman-truell", "linton-martin" or "long-wave".
        order: The highest multipole of each particle. None chooses a converged one.
        wave: In a solid host, "P", "SV" or "SH".

    Returns:
        Complex values in the shape of omega.

    Example:
        >>> material = mw.Material(mw.Species(mw.Hard(1.0), volume_fraction=0.05))
        >>> k = mw.classical_wavenumber(material, 0.5, "foldy")
        >>> print(f"{k:.4f}")
        0.5128+0.0056j
    """
    frequencies, order = checks.frequencies(omega), checks.order(order)
    solved = with_a_species(material_for(material, wave), frequencies)
    if checks.choice("estimate", estimate, [*ESTIMATES, "long-wave"]) == "long-wave":
        density, *moduli = long_wave_properties(material, frequencies, wave=wave)
        modulus = sum(moduli) if wave == "P" else moduli[-1]
        root = frequencies * np.sqrt(density / modulus)
        return np.where(root.imag < -1e-9 * np.abs(root), -root, root)[()]  # it must not grow
    kind, own = ESTIMATES[estimate], core_wave(wave)
    values = sweep(
        lambda w: core_material(solved, w).classical(order, kind, own), frequencies, threads=1
    )
    return by_frequency(frequencies, values)[()]


@public_call
def long_wave_properties(
    material: Material, omega: ArrayLike = checks.ONE_BY_DEFAULT, *, wave: str = "P"
) -> tuple[Any, ...]:
    """The effective fluid or solid that long waves see.

    Args:
        material: The particles and their host. Voids in a fluid, fixed rods in a solid and given
            T-matrices have no such limit.
        omega: Angular frequencies. They matter only if a medium's own properties depend on them.
        wave: In a solid host, "P", "SV" or "SH".

    Returns:
        In a fluid, (density, bulk modulus). In a solid, (density, plane-strain bulk modulus, shear
        modulus) across the particles, or for "SH" (density, shear modulus along them). Each is
        complex, in the shape of omega and in the host's units.

    Example:
        >>> material = mw.Material(mw.Species(mw.Hard(1.0), volume_fraction=0.05))
        >>> density, bulk_modulus = mw.long_wave_properties(material)
        >>> print(f"{density.real:.3f} {bulk_modulus.real:.3f}")
        1.105 1.053
    """
    frequencies = checks.frequencies(omega)
    solved = with_a_species(material_for(material, wave), frequencies)
    if omega is checks.ONE_BY_DEFAULT and any(map(depends_on_frequency, media_in(material))):
        warn(
            "a medium depends on frequency, and is taken at omega = 1",
            ValidityWarning,
            to_set("give", "omega"),
            kind="default-frequency",
        )

    def properties(frequency: float) -> tuple[complex, ...]:
        relative = core_material(solved, frequency).long_wave()
        density, *speeds = density_and_speeds(solved.host, frequency)
        shares = (relative.modulus, relative.shear_modulus)[: len(speeds)]
        found = density * relative.density, *(density * speeds[0] ** 2 * share for share in shares)
        # The fluid that stands for SH waves has the density 1/μ and the modulus 1/ρ.
        return (1 / found[1], 1 / found[0]) if wave == "SH" else found

    values = by_frequency(frequencies, sweep(properties, frequencies, threads=1))
    return tuple(values[..., i][()] for i in range(values.shape[-1]))
