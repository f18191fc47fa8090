"""What is predicted of a specimen's mean field."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from meanwave._base.checks import Complexes, Reals
from meanwave._base.notices import gathered_doubts
from meanwave._cylinder.cylinder import Cylinder, outer_host
from meanwave._cylinder.models import usual_model
from meanwave._cylinder.theory import effective_t_matrix
from meanwave._fitting.measured import MeasuredField
from meanwave._fitting.probe import (
    LOOSEST_RTOL,
    NOISE_SHARE,
    Probe,
    Sampled,
    Sampling,
    Specimen,
    Theory,
    quantities_of,
    refuse_to_sample,
)
from meanwave._laminate.laminate import Laminate
from meanwave._particles.host import host_for, wave_axes
from meanwave._quantities.monte_carlo import monte_carlo
from meanwave._slab.slab import Slab
from meanwave._sources.sources import wave_of
from meanwave._specimens.kinds import filled_of
from meanwave._specimens.plates import slab_response

# The noise of a sampled field is correlated between its points, so it is taken from the spread of
# this many separate runs.
FIELD_RUNS = 8


class FieldProbe(Probe):
    def __init__(self, data: MeasuredField) -> None:
        self.omega, self._data, self._wave = data.omega, data, wave_of(data.source)
        values, errors = np.atleast_3d(data.field, data.field_error)
        count = values.shape[-1]
        names = ["field"] if count == 1 else ["first component", "second component"]
        self.quantities = [
            quantity
            for at, name in enumerate(names)
            for quantity in quantities_of(
                name, values[..., at], errors[..., at], slice(at, None, count)
            )
        ]

    def require_suitable(self, specimen: Specimen, exact: bool) -> None:
        if isinstance(specimen, Laminate) and self._data.points is not None:
            return refuse_to_sample(exact, "a laminate")
        filled = filled_of(specimen, "for a measured field, what build gives")
        given = self._data.field.shape
        if given != (needed := given[:2] + wave_axes(host_for(filled.outside(), self._wave))):
            raise ValueError(
                f"the measured field has shape {given}, but this source and host need the shape "
                f"{needed}: P and SV waves have two components, and other waves one"
            )
        filled.require_fittable_field(self._data.points, exact)

    def _read(self, result: Any, scattered: bool | None = None) -> Complexes:
        """What was measured, unless `scattered` says otherwise, in a row for each frequency."""
        data = self._data
        if data.points is None:
            values = result.far_field(data.source, data.angles)
        else:
            is_scattered = data.scattered if scattered is None else scattered
            values = result.field(data.source, data.points, scattered=is_scattered)
        return np.reshape(values, (*result.omega.shape, -1))

    def _solve(self, specimen: Cylinder | Slab | Laminate, theory: Theory) -> Any:
        if isinstance(specimen, Laminate):
            return slab_response(specimen, self.omega, 0, *theory, threads=1, wave=self._wave)
        filled, model = filled_of(specimen), theory.model or usual_model(specimen.profile)
        incidence = filled.incidence(self.omega, modes=None, angle=0)
        return filled.theories(
            self.omega, incidence, [model], False, order=theory.order, threads=1, wave=self._wave
        )[0]

    def predict(self, specimen: Cylinder | Slab | Laminate, theory: Theory) -> Complexes:
        return self._read(self._solve(specimen, theory))

    def model_error(self, specimen: Cylinder | Slab | Laminate, theory: Theory) -> Reals:
        solved = self._solve(specimen, theory)
        if isinstance(specimen, Laminate):  # its estimate is a share of the incident wave
            incident = self._read(solved, scattered=False) - self._read(solved, scattered=True)
            return self._by_quantity(solved.error_estimate[:, None] * np.abs(incident))
        return self._by_quantity(
            filled_of(specimen).field_error(solved, self._read, self._data.points)
        )

    def sample(self, specimen: Cylinder, index: int, expected: Complexes, how: Sampling) -> Sampled:
        omega, data = self.omega[index], self._data
        if data.points is not None and not data.scattered:
            expected = (
                expected - data.source.field(omega, data.points, outer_host(specimen)).ravel()
            )
        share = NOISE_SHARE * self.least_error(index) / max(np.abs(expected).max(), 1e-300)
        with gathered_doubts():
            rough = effective_t_matrix(
                specimen, omega, None, usual_model(specimen.profile), wave=self._wave
            )
        share = math.sqrt(FIELD_RUNS) * max(min(share, LOOSEST_RTOL), how.finest)
        atol = share * max(np.abs(rough.values).max(), 1e-12)
        seeds = range(how.seed, how.seed + FIELD_RUNS)
        runs = [
            monte_carlo(specimen, omega, atol=atol, seed=seed, wave=self._wave, **how.options)
            for seed in seeds
        ]
        fields = np.array(list(map(self._read, runs)))
        mean = fields.mean(axis=0)
        noise = (fields - mean) / math.sqrt(FIELD_RUNS * (FIELD_RUNS - 1))
        return Sampled(mean, noise, all(run.converged for run in runs))
