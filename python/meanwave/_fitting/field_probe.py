"""What is predicted of a specimen's mean field."""

from __future__ import annotations

import math

import numpy as np

from meanwave._base import checks
from meanwave._base.checks import Complexes, Reals
from meanwave._base.notices import quietly
from meanwave._cylinder.cylinder import Cylinder, lies_inside, outer_fluid
from meanwave._cylinder.mean import MeanTMatrix
from meanwave._cylinder.models import usual_model
from meanwave._cylinder.theory import EffectiveTMatrix, effective_t_matrix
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
)
from meanwave._fitting.slab_probe import crossing_errors
from meanwave._sampling.monte_carlo import monte_carlo
from meanwave._slab.slab import Slab, outside_of
from meanwave._slab.theory import SlabResponse, slab_response

# A field's noise is shared between its points, which only the spread of whole runs shows.
FIELD_RUNS = 8
# "auto" costs far more than the other models, and its estimate needs no fine discretisation.
ESTIMATE_TOLERANCE = 5e-3


class FieldProbe(Probe):
    def __init__(self, data: MeasuredField) -> None:
        self.omega, self._data = data.omega, data
        self.quantities = quantities_of("field", data.field, data.field_error, slice(None))

    def require_suitable(self, specimen: Specimen, exact: bool) -> None:
        points = self._data.points
        if isinstance(specimen, Slab) and points is not None:
            if exact:
                raise ValueError("exact=True cannot sample a slab's field; fit its transmission")
            return
        cylinder = checks.instance("for this measured field, what build gives", specimen, Cylinder)
        if exact and points is not None and lies_inside(cylinder, points).any():
            raise ValueError("exact=True needs points outside the cylinder")

    def _read(self, result: MeanTMatrix | SlabResponse, scattered: bool = False) -> Complexes:
        data = self._data
        if data.points is not None:
            return result.field(data.source, data.points, scattered=scattered or data.scattered)
        assert isinstance(result, MeanTMatrix)
        assert data.angles is not None
        return result.far_field(data.source, data.angles)

    def _solve(self, specimen: Cylinder | Slab, theory: Theory) -> EffectiveTMatrix | SlabResponse:
        if isinstance(specimen, Slab):
            return slab_response(specimen, self.omega, 0, *theory, threads=1)
        model = theory.model or usual_model(specimen.profile)
        return effective_t_matrix(specimen, self.omega, None, model, theory.order, threads=1)

    def predict(self, specimen: Cylinder | Slab, theory: Theory) -> Complexes:
        return self._read(self._solve(specimen, theory))

    def model_error(self, specimen: Cylinder | Slab, theory: Theory) -> Reals:
        solved = self._solve(specimen, theory)
        scattered = self._read(solved, scattered=True)
        if isinstance(specimen, Slab):
            assert self._data.points is not None
            incident = self._data.source.field(self.omega, self._data.points, outside_of(specimen))
            shares, is_before = (
                crossing_errors(specimen, self.omega, theory.order),
                self._data.points[:, 0] < 0,
            )
            sizes = np.where(
                is_before, shares[:, :1] * scattered, shares[:, 1:] * (scattered + incident)
            )
            return self._by_quantity(np.abs(sizes))
        best = effective_t_matrix(
            specimen, self.omega, None, "auto", theory.order, tolerance=ESTIMATE_TOLERANCE
        )
        left = np.asarray(best.error_estimate)[:, None] * np.abs(scattered)
        return self._by_quantity(np.hypot(np.abs(self._read(best, True) - scattered), left))

    def sample(self, specimen: Cylinder, index: int, expected: Complexes, how: Sampling) -> Sampled:
        omega, data = self.omega[index], self._data
        if data.points is not None and not data.scattered:
            expected = expected - data.source.field(omega, data.points, outer_fluid(specimen))
        share = NOISE_SHARE * self.least_error(index) / max(np.abs(expected).max(), 1e-300)
        with quietly():
            rough = effective_t_matrix(specimen, omega, None, usual_model(specimen.profile))
        share = math.sqrt(FIELD_RUNS) * max(min(share, LOOSEST_RTOL), how.finest)
        atol = share * max(np.abs(rough.values).max(), 1e-12)
        runs = np.array(
            [
                self._read(
                    monte_carlo(specimen, omega, atol=atol, seed=how.seed + run, **how.options)
                )
                for run in range(FIELD_RUNS)
            ]
        )
        mean = runs.mean(axis=0)
        return Sampled(mean, (runs - mean) / math.sqrt(FIELD_RUNS * (FIELD_RUNS - 1)))
