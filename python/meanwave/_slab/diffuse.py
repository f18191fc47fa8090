"""The diffuse power that leaves a slab, by radiative transfer."""

from __future__ import annotations

import math

import numpy as np

from meanwave import _core
from meanwave._base.checks import Complexes, Reals
from meanwave._base.notices import ValidityWarning, refusal, warn
from meanwave._base.remedies import Given, to_call
from meanwave._base.result import by_frequency
from meanwave._base.units import describe_frequencies
from meanwave._base.workers import sweep
from meanwave._dispersion.transport import warn_if_strongly_scattering
from meanwave._materials.material import Material, core_material
from meanwave._particles.host import is_lossless, wave_axes
from meanwave._slab.slab import Slab, slab_material, use_sampled_slab

# Below this, the mean wave's transmission no longer tells the slab's depth.
LEAST_TRANSMISSION = 1e-8
# A share of the incident power.
UNTRUSTED_POWER = 0.03


def _require_scalar_waves(material: Material) -> None:
    if wave_axes(material.host):
        raise refusal(
            [
                "a slab's diffuse waves are known in a fluid host and for ",
                Given("wave", "SH"),
                ", but not for P and SV waves, which turn into each other as they scatter",
            ],
            kind="diffuse-in-solid",
        )


def warn_if_loss_is_unsure(
    slab: Slab, angle: float, omega: Reals, transmission: Complexes, loss_error: Reals
) -> None:
    """`loss_error` is the likely error of Im k*."""
    if math.isinf(slab.thickness):
        return
    nepers = 2 * loss_error * slab.thickness / math.cos(angle)
    errors = np.asarray(-np.expm1(-nepers) * np.abs(transmission) ** 2)
    if (is_doubtful := errors > UNTRUSTED_POWER).any():
        warn(
            f"the diffuse power may be off by {errors.max():.2g} at "
            f"{describe_frequencies(omega[is_doubtful])}, since the mean wave's loss is unsure",
            ValidityWarning,
            to_call("use", "sample_slab", " there"),
            kind="diffuse-estimate",
            size=errors.max(),
            omega=omega[is_doubtful],
        )


def diffuse_powers(
    slab: Slab,
    angle: float,
    omega: Reals,
    wavenumber: Complexes,
    amplitudes: Complexes,
) -> Reals | None:
    """The diffuse waves get what the mean wave loses, whose R and T are `amplitudes`.

    The result has their shape, and is None if the host is lossy.
    """
    _require_scalar_waves(slab.material)
    if slab.surround not in (None, slab.material.host):
        raise refusal(
            "the theory has no diffuse waves for a slab in a surround, whose faces trap them",
            *use_sampled_slab(slab),
            kind="diffuse-in-surround",
        )
    if not is_lossless(slab.material.host, omega):
        return None

    def at(index: int) -> list[float]:
        w, k = omega.flat[index], wavenumber.flat[index]
        reflected, transmitted = np.abs(amplitudes.reshape(-1, 2)[index]) ** 2
        rates = core_material(slab_material(slab, w), w).transport([k], _core.Wave.pressure)
        lost = max(1 - reflected - transmitted, 0)
        if transmitted > LEAST_TRANSMISSION**2:
            depth = math.log1p(lost / transmitted) * math.cos(angle)
        else:
            depth = 2 * abs(k.imag) * slab.thickness
        return [*(lost * share for share in rates.diffuse_shares(depth, angle)), rates.scattering]

    found = by_frequency(omega, sweep(at, np.arange(omega.size)))
    warn_if_strongly_scattering(omega, wavenumber, found[..., 2], *use_sampled_slab(slab))
    return found[..., :2]
