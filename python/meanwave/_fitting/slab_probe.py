"""What is predicted of a slab's transmission and reflection."""

from __future__ import annotations

import numpy as np

from meanwave._base import checks
from meanwave._base.checks import Complexes, Reals
from meanwave._base.notices import refusal
from meanwave._base.remedies import Given
from meanwave._fitting.measured import MeasuredTransmission
from meanwave._fitting.probe import (
    NOISE_SHARE,
    Probe,
    Sampled,
    Sampling,
    Specimen,
    Theory,
    quantities_of,
    refuse_to_sample,
    sampled_by_parts,
)
from meanwave._laminate.laminate import Laminate
from meanwave._packings.packings import require_finite
from meanwave._quantities.slab import sample_slab
from meanwave._slab.slab import Slab, can_be_sampled
from meanwave._specimens.plates import interpolated_response, slab_response


class TransmissionProbe(Probe):
    def __init__(self, data: MeasuredTransmission) -> None:
        self.omega, self._angle = data.omega, data.angle
        self.quantities = [
            *quantities_of("T", data.transmission, data.transmission_error, slice(1, 2)),
            *quantities_of("R", data.reflection, data.reflection_error, slice(0, 1)),
        ]

    def require_suitable(self, specimen: Specimen, exact: bool) -> None:
        if isinstance(specimen, Laminate):
            return refuse_to_sample(exact, "a laminate")
        slab = checks.instance("for a measured transmission, what build gives", specimen, Slab)
        if exact and not can_be_sampled(slab):
            cause = " for a transmission is not available with a solid host in a surround"
            raise refusal([Given("exact", True), cause], kind="slab-in-solid")
        if exact:
            require_finite(slab)

    def predict(self, specimen: Slab | Laminate, theory: Theory) -> Complexes:
        return np.asarray(slab_response(specimen, self.omega, self._angle, *theory, threads=1))

    def predict_roughly(self, specimen: Slab | Laminate, theory: Theory) -> Complexes:
        allowed = np.min([quantity.error[:, 0] for quantity in self.quantities], axis=0)
        return np.asarray(
            interpolated_response(specimen, self.omega, self._angle, *theory, allowed)
        )

    def model_error(self, specimen: Slab | Laminate, theory: Theory) -> Reals:
        solved = slab_response(specimen, self.omega, self._angle, *theory)
        if isinstance(specimen, Laminate):
            return self._by_quantity(np.transpose([solved.error_estimate] * 2))
        errors = solved.reflection_error_estimate, solved.transmission_error_estimate
        return self._by_quantity(np.array(errors).T)

    def sample(self, specimen: Slab, index: int, expected: Complexes, how: Sampling) -> Sampled:
        atol = max(NOISE_SHARE * self.least_error(index), how.finest * np.abs(expected).max())
        found = sample_slab(
            specimen, self.omega[index], self._angle, atol=atol, seed=how.seed, **how.options
        )
        return sampled_by_parts(found)
