"""What is predicted of a material's speed and attenuation."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from meanwave._base.checks import Complexes, Reals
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
    sampled_by_parts,
)
from meanwave._materials.material import Material
from meanwave._quantities.wavenumber import sampled_wavenumber


def _material_of(specimen: Specimen) -> Material:
    return specimen if isinstance(specimen, Material) else specimen.material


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
        """Every specimen has a material."""

    def predict(self, specimen: Specimen, theory: Theory) -> Complexes:
        material, model = _material_of(specimen), theory.model or "effective-wave"
        found = wavenumber(
            material, self.omega, theory.order, threads=1, wave=self._data.wave, model=model
        )
        return np.asarray(found)[:, None]

    def model_error(self, specimen: Specimen, theory: Theory) -> Reals:
        wave, model = self._data.wave, theory.model or "effective-wave"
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
