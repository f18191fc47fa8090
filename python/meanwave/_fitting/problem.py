"""A fit's unknowns and data, as plain vectors. A point is in the unit cube of the bounds."""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from meanwave import _core
from meanwave._base import checks
from meanwave._base.checks import Reals
from meanwave._fitting.bulk_probe import DispersionProbe
from meanwave._fitting.field_probe import FieldProbe
from meanwave._fitting.measured import (
    MeasuredDispersion,
    MeasuredField,
    MeasuredTransmission,
    Measurement,
)
from meanwave._fitting.probe import Probe, Specimen, Theory
from meanwave._fitting.search import STEP
from meanwave._fitting.slab_probe import TransmissionProbe
from meanwave._laminate.laminate import Laminate, distinct_plies
from meanwave._statics.result import Homogenised

MOST_PARAMETERS = 12
# Positive bounds that are further apart than this ratio are searched on a log scale.
WIDE_RATIO = 30
# Moduli with a larger error do not change smoothly, so their slopes need a step of this size.
SMOOTH_ERROR, ROUGH_STEP = 1e-8, 0.1


class Space:
    def __init__(self, bounds: Mapping[str, tuple[float, float]]) -> None:
        if not isinstance(bounds, Mapping):
            raise TypeError(
                f"bounds must be a dict of name: (low, high), got {reprlib.repr(bounds)}"
            )
        checks.integer("the number of bounds", len(bounds), 1, MOST_PARAMETERS)
        self.names = [checks.instance("each key of bounds", name, str) for name in bounds]
        ends = [checks.reals(f"the bounds of {name}", pair) for name, pair in bounds.items()]
        for name, pair in zip(self.names, ends, strict=True):
            if pair.shape != (2,) or pair[0] >= pair[1]:
                raise ValueError(f"the bounds of {name} must be (low, high), got {bounds[name]}")
        self.low, self.high = np.transpose(ends)
        self._is_log = (self.low > 0) & (self.high > WIDE_RATIO * self.low)
        self._log_ratio = np.log(
            np.divide(self.high, self.low, out=np.ones(len(ends)), where=self._is_log)
        )

    def values(self, point: Reals) -> Reals:
        linear = self.low + point * (self.high - self.low)
        return np.where(self._is_log, self.low * np.exp(point * self._log_ratio), linear)

    def scales(self, point: Reals) -> Reals:
        """How fast each value changes with its coordinate."""
        return np.where(self._is_log, self.values(point) * self._log_ratio, self.high - self.low)

    def named(self, point: Reals) -> dict[str, float]:
        return dict(zip(self.names, self.values(point).tolist(), strict=True))

    def describe(self, point: Reals) -> str:
        return ", ".join(f"{name} = {value:.4g}" for name, value in self.named(point).items())


def _is_rough(specimen: Specimen) -> bool:
    plies = distinct_plies(specimen) if isinstance(specimen, Laminate) else []
    return any(
        medium.stderr.any() or np.max(np.asarray(medium.truncation_error, float)) > SMOOTH_ERROR
        for medium in (specimen, *(ply.medium for ply in plies))
        if isinstance(medium, Homogenised)
    )


def _probe_for(data: Measurement) -> Probe:
    if isinstance(data, MeasuredDispersion):
        return DispersionProbe(data)
    if isinstance(data, MeasuredTransmission):
        return TransmissionProbe(data)
    if isinstance(data, MeasuredField):
        return FieldProbe(data)
    raise TypeError(
        "data must be a MeasuredDispersion, MeasuredTransmission or MeasuredField, or a list of "
        f"them, got {reprlib.repr(data)}"
    )


class Problem:
    def __init__(
        self,
        build: Callable[..., Specimen],
        data: Sequence[Measurement],
        space: Space,
        theory: Theory,
        exact: bool,
    ) -> None:
        if not callable(build):
            raise TypeError(
                f"build must be a function of the parameters, got {reprlib.repr(build)}"
            )
        self._build, self._exact, self.space, self.theory = build, exact, space, theory
        self.probes = list(map(_probe_for, data))
        self.failures: list[tuple[Reals, Exception]] = []
        self.measured = self.flat(lambda quantity, _: quantity.measured)
        self.errors = self.flat(lambda quantity, _: quantity.error)
        if (count := len(self.measured)) < len(space.names):
            raise ValueError(f"{len(space.names)} parameters need as many values, got {count}")

    def flat(self, entries: Callable[..., Any]) -> Any:
        """entries(quantity, ω as a column), in the order of the measured values."""
        blocks = [
            np.hstack(
                [
                    np.broadcast_to(entries(q, probe.omega[:, None]), q.measured.shape)
                    for q in probe.quantities
                ]
            )
            for probe in self.probes
        ]
        return np.concatenate([block.ravel() for block in blocks])

    def specimen(self, point: Reals) -> Specimen:
        specimen = self._build(**self.space.named(point))
        if not isinstance(specimen, Specimen):
            raise TypeError(
                "build must give a Material, a Cylinder or a Slab, a Laminate or a result of "
                f"homogenise, got {reprlib.repr(specimen)}"
            )
        for probe in self.probes:
            probe.require_suitable(specimen, self._exact)
        return specimen

    def step_at(self, point: Reals) -> float:
        """That of the slopes, in the unit cube. There must be a specimen at the point."""
        return ROUGH_STEP if _is_rough(self.specimen(point)) else STEP

    def can_be_exact(self, point: Reals) -> bool:
        """Whether every measurement of this specimen can be sampled."""
        specimen = self.specimen(point)
        try:
            for probe in self.probes:
                probe.require_suitable(specimen, exact=True)
        except ValueError:
            return False
        return True

    def predict(self, point: Reals, roughly: bool = False) -> Reals:
        """NaN where there is no such specimen, or the theory has no answer."""
        try:
            specimen = self.specimen(point)
            found = [
                p.observe((p.predict_roughly if roughly else p.predict)(specimen, self.theory))
                for p in self.probes
            ]
            return np.concatenate([values.ravel() for values in found])
        except (ValueError, _core.ConvergenceError) as error:
            self.failures.append((point, error))
            return np.full(len(self.measured), np.nan)

    def model_errors(self, point: Reals) -> Reals:
        specimen = self.specimen(point)
        return np.concatenate([p.model_error(specimen, self.theory).ravel() for p in self.probes])
