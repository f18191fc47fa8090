"""What is predicted of a material's speed and attenuation."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from meanwave._base import checks
from meanwave._base.checks import Complexes, Reals
from meanwave._cylinder.cylinder import Cylinder
from meanwave._dispersion.roots import BulkTheory, prepared, wavenumber
from meanwave._fitting.measured import MeasuredDispersion
from meanwave._fitting.probe import (
    LOOSEST_RTOL,
    NOISE_SHARE,
    Probe,
    Quantity,
    Sampled,
    Sampling,
    Specimen,
    Theory,
    refuse_to_sample,
    sampled_by_parts,
)
from meanwave._materials.material import Material
from meanwave._quantities.wavenumber import sampled_wavenumber
from meanwave._slab.slab import Slab
from meanwave._statics.result import Homogenised
from meanwave._statics.waves import wavenumber_along_x


def _material_of(specimen: Specimen) -> Material:
    if isinstance(specimen, Cylinder | Slab):
        return specimen.material
    return checks.instance("for a measured dispersion, what build gives", specimen, Material)


class DispersionProbe(Probe):
    def __init__(self, data: MeasuredDispersion) -> None:
        self.omega, self._data = data.omega, data
        columns: list[tuple[str, Any, Any, Callable[[Complexes, Reals], Reals]]] = [
            # A wave that only decays would have an infinite speed.
            (
                "phase speed",
                data.phase_speed,
                data.phase_speed_error,
                lambda k, w: w / np.maximum(np.abs(k.real), 1e-9 * np.abs(k)),
            ),
            ("attenuation", data.attenuation, data.attenuation_error, lambda k, _: k.imag),
        ]
        self.quantities = [
            Quantity(name, values[:, None], errors[:, None], of)
            for name, values, errors, of in columns
            if values is not None
        ]

    def require_suitable(self, specimen: Specimen, exact: bool) -> None:
        if isinstance(specimen, Homogenised):
            refuse_to_sample(exact, "what homogenise gives")
        else:
            _material_of(specimen)

    def predict(self, specimen: Specimen, theory: Theory) -> Complexes:
        if isinstance(specimen, Homogenised):
            return wavenumber_along_x(specimen, self.omega, self._data.wave)[0][:, None]
        material, model = _material_of(specimen), theory.model or "effective-wave"
        found = wavenumber(
            material, self.omega, theory.order, threads=1, wave=self._data.wave, model=model
        )
        return np.asarray(found)[:, None]

    def model_error(self, specimen: Specimen, theory: Theory) -> Reals:
        wave, model = self._data.wave, theory.model or "effective-wave"
        if isinstance(specimen, Homogenised):
            k, share = wavenumber_along_x(specimen, self.omega, wave)
            return np.abs(self.observe(k[:, None] * (1 + share)) - self.observe(k[:, None]))
        material, _ = prepared(_material_of(specimen), self.omega, wave)
        waves = map(BulkTheory.of(material, model, theory.order, wave).solve, self.omega.tolist())
        k, error = np.array([(each.wavenumber, each.error) for each in waves]).T[..., None]
        return np.abs(self.observe(k + error) - self.observe(k))

    def sample(self, specimen: Specimen, index: int, expected: Complexes, how: Sampling) -> Sampled:
        data, errors = self._data, []
        if data.phase_speed is not None and data.phase_speed_error is not None:
            errors.append(data.phase_speed_error[index] / data.phase_speed[index])
        if data.attenuation_error is not None:
            errors.append(data.attenuation_error[index] / abs(expected[0]))
        rtol = max(min(NOISE_SHARE * min(errors), LOOSEST_RTOL), how.finest)
        found = sampled_wavenumber(
            _material_of(specimen),
            self.omega[index],
            rtol=rtol,
            seed=how.seed,
            wave=data.wave,
            **how.options,
        )
        return sampled_by_parts(found)
