"""The effective T-matrix of a cylinder."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike, NDArray

from meanwave._inputs import checks
from meanwave._inputs.checks import Reals
from meanwave._inputs.cylinder import Cylinder
from meanwave._inputs.fluid import Fluid
from meanwave._inputs.particles import Opaque
from meanwave._notices import AccuracyWarning, ValidityWarning, warn
from meanwave._results.result import by_frequency, describe_frequencies
from meanwave._results.scatterer import mirrored
from meanwave._results.theory import EffectiveTMatrix
from meanwave._solvers import models
from meanwave._solvers.workers import ExecutorLike, sweep

DEFAULT_TOLERANCE = 3e-4
UNTRUSTED_ERROR = 0.1
SINGLE_WAVE = ("effective-wave", "monopole")


def _checked_model(cylinder: Cylinder, model: str) -> str:
    checks.instance("cylinder", cylinder, Cylinder)
    checks.choice("model", model, models.MODELS)
    if cylinder.profile is not None and model in SINGLE_WAVE:
        raise ValueError(
            f"model {model!r} needs a uniform density, but the cylinder has a profile; "
            "use 'boundary-layer', 'pairs' or 'auto'"
        )
    return model


def _warn_of_doubts(
    result: EffectiveTMatrix, discretisation: Reals, resonant: NDArray[np.bool_]
) -> None:
    # Next to a model's own error, a tenth of it in the discretisation is not worth a word.
    negligible = 0 if result.error_estimate is None else result.error_estimate / 10
    unsettled = discretisation > np.maximum(result.tolerance, negligible)
    if unsettled.any():
        warn(
            f"the discretisation reached {discretisation.max():.2g}, not the tolerance "
            f"{result.tolerance:g}, at {describe_frequencies(result.omega[unsettled])}",
            AccuracyWarning,
        )
    if result.error_estimate is not None and np.max(result.error_estimate) > UNTRUSTED_ERROR:
        doubtful = result.omega[result.error_estimate > UNTRUSTED_ERROR]
        warn(
            f"no model can be trusted at {describe_frequencies(doubtful)}: the error estimate "
            f"reaches {np.max(result.error_estimate):.0%}. Use monte_carlo there",
            ValidityWarning,
        )
    if result.requested_model in ("pairs", "dressed-pairs"):
        lossless = np.imag(result.cylinder.material.host.wavenumber(result.omega)) == 0
        gains = lossless & (np.abs(1 + 2 * result.values).max(axis=-1) > 1.02)
        sharp = resonant & (result.requested_model == "pairs")
        for symptom, where in (
            ("gains energy", gains),
            ("meets a sharp resonance of two particles", sharp & ~gains),
        ):
            if where.any():
                warn(
                    f"the pair model {symptom} at {describe_frequencies(result.omega[where])}, "
                    "and cannot be trusted there; use model='auto' or monte_carlo",
                    ValidityWarning,
                )


def effective_t_matrix(
    cylinder: Cylinder,
    omega: ArrayLike,
    modes: int | None = None,
    model: str = "effective-wave",
    order: int | None = None,
    *,
    tolerance: float = DEFAULT_TOLERANCE,
    threads: int | None = None,
    executor: ExecutorLike = None,
    progress: bool | str = False,
) -> EffectiveTMatrix:
    """The mean T-matrix of a cylinder: the incident wave Vₙ scatters, on average, as Tₙ Uₙ.

    `model` is "effective-wave" or "monopole" (the paper's), "boundary-layer", "pairs" or
    "dressed-pairs" (ours), or "auto", which picks one at each frequency and estimates its error.
    `modes` truncates the cylinder's expansion and `order` each particle's; None chooses a converged
    value. `tolerance` is the relative accuracy to which our models are discretised.
    """
    model = _checked_model(cylinder, model)
    frequencies, order = checks.frequencies(omega), checks.order(order)
    tolerance = checks.real("tolerance", tolerance, at_least=1e-8)
    task = partial(
        models.solve, cylinder, model, cylinder._modes(modes, frequencies), order, tolerance
    )
    cylinder._local._warn_if_unrealisable()
    t, wavenumbers, orders, names, estimates, discretisation, resonant = (
        by_frequency(frequencies, column)
        for column in zip(*sweep(task, frequencies, executor, threads, progress), strict=True)
    )
    result = EffectiveTMatrix(
        cylinder=cylinder,
        omega=frequencies,
        values=mirrored(t),
        wavenumber=wavenumbers,
        order_by_frequency=orders,
        model_by_frequency=names,
        error_estimate=estimates if model == "auto" else None,
        requested_model=model,
        requested_order=order,
        tolerance=tolerance,
    )
    if model in SINGLE_WAVE:
        cylinder._local._warn_if_beyond_correlation(frequencies, wavenumbers)
    _warn_of_doubts(result, discretisation, resonant)
    return result


@dataclass(frozen=True, eq=False, init=False)
class EffectiveParticle(Opaque):
    """A filled cylinder as one particle with its mean T-matrix, as a cable is in a bundle."""

    cylinder: Cylinder
    model: str

    def __init__(self, cylinder: Cylinder, model: str = "effective-wave") -> None:
        self._set(model=_checked_model(cylinder, model), cylinder=cylinder, radius=cylinder.radius)

    def _diagonal(self, omega: float, host: Fluid) -> list[complex]:
        own = self.cylinder.material.host
        if not np.allclose(host._properties(omega), own._properties(omega), rtol=1e-12, atol=0):
            raise ValueError(f"the cylinder's host {own} must be the host around it, {host}")
        result = effective_t_matrix(self.cylinder, omega, model=self.model)
        return list(result.values[result.modes :])
