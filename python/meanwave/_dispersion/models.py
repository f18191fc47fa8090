"""The models by name, and the warning that their wavenumber is unsure."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from meanwave import _core
from meanwave._base import checks
from meanwave._base.checks import Complexes, Reals
from meanwave._base.notices import ValidityWarning, warn
from meanwave._base.remedies import Remedy, to_call, to_set
from meanwave._base.units import describe_frequencies
from meanwave._materials.material import Material, radii_of
from meanwave._particles.host import Host, wave_axes
from meanwave._particles.static import static_refusal

MODELS = {
    "effective-wave": _core.Model.effective_wave,
    "monopole": _core.Model.monopole,
    "boundary-layer": _core.Model.boundary_layer,
    "pairs": _core.Model.pairs,
    "dressed-pairs": _core.Model.dressed_pairs,
    "screened-pairs": _core.Model.screened_pairs,
    "auto": _core.Model.auto,
}
PAIR_MODELS = ("pairs", "dressed-pairs", "screened-pairs")
UNTRUSTED_SPEED, UNTRUSTED_ATTENUATION = 0.02, 0.25
# Beyond this, scattering and dispersion show, which homogenised properties lack.
LARGEST_STATIC_KA = 0.3
# The kinds of doubt that only report a large error estimate.
ESTIMATES = ("speed-estimate", "attenuation-estimate", "t-matrix-estimate", "slab-estimate")


def models_for(host: Host, specimen: Literal["bulk", "cylinder", "slab"]) -> Collection[str]:
    """Those for the host's wave types. A density profile needs "boundary-layer"."""
    if not wave_axes(host):
        return MODELS
    return {
        "bulk": [name for name in MODELS if name != "monopole"],
        "cylinder": ["effective-wave"],
        "slab": ["auto", "effective-wave", *PAIR_MODELS],
    }[specimen]


def order_for(model: str, order: int | None) -> int | None:
    """The order at which a model cuts the particles, after a check of both."""
    order = checks.order(order)
    return 0 if checks.choice("model", model, MODELS) == "monopole" else order


def bulk_model(models: Sequence[str]) -> str:
    """The model for the bulk's wave, when shown beside a cylinder's results of these models."""
    return "auto" if models[0] == "auto" else "effective-wave"


def use_model(better: str, model: str) -> list[Remedy]:
    """The remedy of a better model, unless it is the one in use."""
    return [to_set("use", "model", better, after=" there")] * (model != better)


def use_sampling(call: str) -> list[Remedy]:
    return [to_call("use", call, " there")]


def use_homogenise(material: Material, wavenumber: Complexes, after: str = "") -> list[Remedy]:
    """The remedy of the exact static answer, if some waves are long and the particles suit it."""
    sizes = np.abs(wavenumber) * max(radii_of(material), default=0)
    particles = [entry.particle for entry in material.species]
    is_suited = bool((sizes < LARGEST_STATIC_KA).any()) and not any(
        static_refusal(particle, material.host) for particle in particles
    )
    return [to_call("use", "homogenise", f"{after}, which is exact at long waves")] * is_suited


class WaveErrors(NamedTuple):
    """Likely relative errors, in the shape of omega."""

    speed: Reals
    attenuation: Reals

    @classmethod
    def of(cls, wavenumber: Complexes, error: Complexes) -> WaveErrors:
        """`error` holds the likely errors of Re k* and of Im k*."""
        pairs = _core.relative_errors(np.ravel(wavenumber).tolist(), np.ravel(error).tolist())
        return cls(*(np.reshape(part, np.shape(wavenumber)) for part in zip(*pairs, strict=True)))

    @property
    def are_large(self) -> NDArray[np.bool_]:
        return (self.speed > UNTRUSTED_SPEED) | (self.attenuation > UNTRUSTED_ATTENUATION)

    def warn_if_large(self, omega: Reals, *remedies: Remedy) -> None:
        if not self.are_large.any():
            return
        speed, loss = f"{self.speed.max():.0%}", f"{self.attenuation.max():.0%}"
        if (size := self.speed.max()) > UNTRUSTED_SPEED:
            kind = "speed-estimate"
            error = f"phase speed is likely off by up to {speed}, and its attenuation by {loss},"
        else:
            kind, size = "attenuation-estimate", self.attenuation.max()
            error = f"attenuation is likely off by up to {loss}"
        warn(
            f"the theory's {error} at {describe_frequencies(omega[self.are_large])}",
            ValidityWarning,
            *remedies,
            kind=kind,
            size=size,
            omega=omega[self.are_large],
        )
