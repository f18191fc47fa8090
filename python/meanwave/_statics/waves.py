"""The long waves that cross a homogenised ply, along x."""

from __future__ import annotations

import numpy as np

from meanwave._base.checks import Complexes, Reals
from meanwave._base.notices import ValidityWarning, warn
from meanwave._base.units import describe_frequencies
from meanwave._dispersion.models import LARGEST_STATIC_KA
from meanwave._materials.material import Material, radii_of
from meanwave._particles.host import host_for
from meanwave._particles.properties import value_at
from meanwave._statics.fluid_result import HomogenisedFluid
from meanwave._statics.result import Homogenised, as_property, is_frozen
from meanwave._statics.solid_result import HomogenisedSolid

# The stress, in Voigt's order, that each wave has on a plane across x.
STRESS_OF = {"P": 0, "SV": 5, "SH": 4}


def wavenumber_along_x(medium: Homogenised, omega: Reals, wave: str) -> tuple[Complexes, float]:
    """In the shape of omega, and its relative standard error."""
    host_for(medium.specimen.host, wave)  # for its check
    own = (..., STRESS_OF[wave], STRESS_OF[wave])
    if isinstance(medium, HomogenisedFluid):
        squares = medium.bulk_modulus * np.linalg.inv(medium.density)[own]
    else:
        assert isinstance(medium, HomogenisedSolid)
        squares = medium.stiffness[own] / medium.axial_density
        if wave != "SH":  # P and SV mix, unless x is an axis of the solid
            moduli = np.linalg.eigvals(medium.stiffness[..., [0, 5], :][..., [0, 5]])
            squares = np.sort(moduli)[..., int(wave == "P")] / medium.density
    speed = as_property(medium, np.sqrt(squares + 0j))
    wavenumbers = np.reshape([w / value_at(speed, w) for w in omega.ravel().tolist()], omega.shape)
    return wavenumbers, float(np.max(medium.stderr[own] / np.abs(np.asarray(medium)[own]))) / 2


def warn_of_frequencies(
    medium: Homogenised, omega: Reals, wavenumbers: Complexes, thickness: float
) -> None:
    """Where a ply does not hold. Particles wider than it are taken to have an arbitrary size."""
    if is_frozen(medium) and (
        ratios := np.abs(np.log(omega / medium.omega.flat[0]))
    ).max() > np.log(2):
        warn(
            f"a ply's media depend on frequency, but it keeps its moduli of "
            f"{describe_frequencies(np.asarray(medium.omega))}",
            ValidityWarning,
            "give homogenise frequencies that span the band",
            kind="frozen-moduli",
            size=ratios.max(),
        )
    specimen = medium.specimen
    radii = radii_of(specimen) if isinstance(specimen, Material) else specimen.radii
    radius = np.max(radii, initial=0)
    sizes = np.abs(wavenumbers) * radius
    if 2 * radius < thickness and (is_short := sizes > LARGEST_STATIC_KA).any():
        warn(
            "a homogenised ply holds for long waves, but its particles have ka up to "
            f"{sizes.max():.2g} at {describe_frequencies(omega[is_short])}, where they scatter",
            ValidityWarning,
            "for waves across the fibres, give the ply its material",
            kind="short-waves",
            size=sizes.max(),
            omega=omega[is_short],
        )
