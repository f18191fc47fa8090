"""The effective T-matrix of a cylinder."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from meanwave._base import checks
from meanwave._base.calls import public_call
from meanwave._base.checks import Complexes, Reals
from meanwave._base.display import Column, Table
from meanwave._base.notices import AccuracyWarning, ValidityWarning, warn
from meanwave._base.record import BLOCK, variable
from meanwave._base.remedies import Remedy, to_call, to_set
from meanwave._base.result import columns_by_frequency
from meanwave._base.style import Axes
from meanwave._base.units import describe_frequencies
from meanwave._base.workers import ExecutorLike, sweep
from meanwave._cylinder.cylinder import (
    Cylinder,
    checked_modes,
    cylinder_for,
    local_material,
    outer_host,
    warn_if_inside_opaque,
)
from meanwave._cylinder.mean import MeanTMatrix
from meanwave._cylinder.models import CylinderTheory, usual_model
from meanwave._dispersion.models import (
    MODELS,
    PAIR_MODELS,
    WaveErrors,
    models_for,
    use_model,
    use_sampling,
)
from meanwave._dispersion.speeds import Speeds
from meanwave._materials.material import (
    covered_fraction,
    radii_of,
    warn_if_beyond_correlation,
    warn_if_unrealisable,
    workload_of,
)
from meanwave._particles.host import core_wave, wavenumbers_in
from meanwave._scattering.scatterer import mirrored
from meanwave._sources.incident import Incident

DEFAULT_TOLERANCE = 3e-4
UNTRUSTED_ERROR = 0.1
DENSEST_MAPPED = 0.67
SINGLE_WAVE = ("effective-wave", "monopole")
MODEL_LINES: dict[str, dict[str, Any]] = {
    "effective-wave": {"color": "#b2182b", "linestyle": "-"},
    "monopole": {"color": "#4393c3", "linestyle": "--"},
    "boundary-layer": {"color": "#1b7837", "linestyle": "-."},
    "pairs": {"color": "#762a83", "linestyle": ":"},
    "dressed-pairs": {"color": "#8c510a", "linestyle": (0, (5, 1, 1, 1, 1, 1))},
    "screened-pairs": {"color": "#01665e", "linestyle": (0, (3, 1, 1, 1))},
    "auto": {"color": "#e08214", "linestyle": (0, (8, 1.5))},
}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class EffectiveTMatrix(Speeds, MeanTMatrix):
    """A model's mean T-matrix. `result[n]` is Tₙ, in the shape of omega.

    Fields, far fields and widths use as many modes as their source needs, whatever `modes` is.

    Attributes:
        values: Tₙ, of shape (*omega.shape, 2·modes + 1), for n = -modes … modes. For P and SV
            waves, two axes come before the modes: the scattered and the incident potential.
        cylinder: The cylinder that was solved.
        order_by_frequency, requested_order: The particles' highest multipole, used and asked for.
        wavenumber: k* at the density of the cylinder's centres, in the shape of omega. They
            crowd within R - a, so it is that of a bulk fraction (R/(R - a))² times as high.
        error_estimate: The model's relative error, in the shape of omega: the mean over modes 0
            to 4, whatever `modes` is. None unless the model is "auto". With a wall it includes
            what is lost by averaging the contents first.
        error_by_mode: The same for each Tₙ, in the shape of `values`.
        model_by_frequency, requested_model: The models' names, used and asked for.
        tolerance: The relative accuracy of the discretisation.
        wave: In a solid host, the one that was asked for.
        omega, label, versions: The angular frequencies, a title, and the software used.
    """

    wavenumber: Complexes = variable("omega")
    model_by_frequency: NDArray[Any] = variable("omega")
    error_estimate: Reals | None = variable("omega")
    requested_model: str
    tolerance: float
    error_by_mode: Reals | None = variable("omega", *BLOCK, "mode", since_format=2)

    @property
    def model(self) -> Any:
        """The name of the model used. For "auto", one name for each frequency."""
        return self.model_by_frequency if self.requested_model == "auto" else self.requested_model

    def _table(self) -> Table:
        columns = self._mode_columns(self.values)
        by_mode = None if self.error_by_mode is None else self.error_by_mode.ravel()[self.modes :]
        estimate = by_mode if self.omega.size == 1 else self.error_estimate
        return Table([*columns, Column("est. error", estimate, is_share=True)])

    def _summary(self) -> str:
        return f"{self.requested_model}, modes {self.modes}, order {self.order}"

    def _diagonal_for(self, index: tuple[int, ...], source: Incident) -> Complexes:
        omega = float(self.omega[index])
        if (modes := source.modes(self.cylinder.outer_radius)) <= self.modes:
            return self._stored(index, modes)
        return np.asarray(self._theory_at(index).solve(modes, omega)["t"])

    def _scattered_field(
        self, index: tuple[int, ...], source: Incident, points: Reals
    ) -> Complexes:
        warn_if_inside_opaque(self.cylinder, points, is_averaged=True)
        return self._theory_at(index).scattered_field(float(self.omega[index]), source.core, points)

    def _theory_at(self, index: tuple[int, ...]) -> CylinderTheory:
        model = str(np.asarray(self.model_by_frequency)[index])
        return CylinderTheory(
            cylinder_for(self.cylinder, self.wave), model, self.requested_order, self.tolerance
        )

    def _draw(self, ax: Axes, mode: int) -> None:
        x, values = self._along_x(self.values, mode)
        line = {**MODEL_LINES[self.requested_model], "marker": "" if self.omega.size > 1 else "."}
        ax.plot(x, values.real, **line, lw=2.2, label=f"Re, {self.requested_model}")
        ax.plot(x, values.imag, **line, lw=0.9, label=f"Im, {self.requested_model}")


def checked_model(cylinder: Cylinder, model: str) -> str:
    checks.instance("cylinder", cylinder, Cylinder)
    checks.choice("model", model, MODELS)
    known = models_for(cylinder.material.host, "cylinder")
    if model not in known or usual_model(cylinder.profile) not in known:
        raise ValueError(
            "for P and SV waves in a solid host, a cylinder's only model is 'effective-wave', "
            "which needs a uniform density"
        )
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
            kind="discretisation",
            subject=result.requested_model,
            size=discretisation.max(),
            omega=result.omega[unsettled],
        )
    if result.requested_model in PAIR_MODELS:
        lossless = np.imag(outer_host(result.cylinder).wavenumber(result.omega)) == 0
        gains = lossless & (np.abs(1 + 2 * result.values).max(axis=-1) > 1.02)
        sharp = resonant & (result.requested_model == "pairs")
        for kind, symptom, where in (
            ("pair-gain", "gains energy", gains),
            ("pair-resonance", "meets a sharp resonance of two particles", sharp & ~gains),
        ):
            if where.any():
                warn(
                    f"the pair model {symptom} at {describe_frequencies(result.omega[where])}, "
                    "and cannot be trusted there",
                    ValidityWarning,
                    to_set("use", "model", "auto"),
                    to_call("use", "monte_carlo"),
                    kind=kind,
                    subject=result.requested_model,
                    size=np.count_nonzero(where),
                    omega=result.omega[where],
                )


def _warn_if_untrusted(cylinder: Cylinder, omega: Reals, mode_errors: Reals) -> None:
    material = local_material(cylinder)
    densest = 1 if cylinder.profile is None else cylinder.profile.factor.max()
    covered = covered_fraction(material) * densest
    # Modes beyond kR hardly scatter, but the first five always count.
    size = np.abs(outer_host(cylinder).wavenumber(omega))[..., None] * cylinder.outer_radius
    errors = mode_errors * (np.arange(mode_errors.shape[-1]) <= np.maximum(size, 4))
    if errors.max() > UNTRUSTED_ERROR:
        doubtful = omega[errors.max(axis=-1) > UNTRUSTED_ERROR]
        warn(
            f"no model can be trusted at {describe_frequencies(doubtful)}: the error estimate "
            f"reaches {errors.max():.0%}, in mode {errors.argmax() % errors.shape[-1]}",
            ValidityWarning,
            to_call("Use", "monte_carlo", " there"),
            kind="no-model",
            size=errors.max(),
            omega=doubtful,
        )
    elif covered > DENSEST_MAPPED:
        warn(
            f"the particles cover {covered:.2g} where their centres lie, and the error estimate "
            f"is known to hold only up to {DENSEST_MAPPED}",
            ValidityWarning,
            to_call("Check with", "monte_carlo"),
            kind="unmapped-density",
            size=covered,
        )


def _remedies_for(cylinder: Cylinder, model: str, better: str) -> list[Remedy]:
    """What to use where `model` is unsure."""
    has_better = better in models_for(cylinder.material.host, "cylinder")
    return use_model(better, model) * has_better + use_sampling("monte_carlo")


def _errors_without_loops(cylinder: Cylinder, omega: Reals, found: dict[str, Any]) -> Reals:
    """The likely relative error of T for each wave type, from that of its k*.

    T changes with k* through the contrast at the rim, which matters less as ka grows, and through
    the phase of the wave that crosses the cylinder.
    """
    effective, error = found["wavenumber"], found["wavenumber_error"]
    k = wavenumbers_in(cylinder.material.host, omega)
    diameter = 2 * max(radii_of(local_material(cylinder)))
    contrast = np.maximum(np.abs(effective**2 - k**2), 1e-300)
    at_rim = 2 * np.abs(k) / contrast / (1 + np.abs(k * diameter) ** 2)
    across = cylinder.radius * np.exp(-2 * cylinder.radius * np.abs((effective - k).imag))
    errors = np.abs(error) * np.maximum(at_rim, across)
    return np.asarray(np.maximum(errors, WaveErrors.of(effective, error).speed))


def effective_wave_error(cylinder: Cylinder, omega: Reals, order: int | None) -> Reals:
    """The likely relative error of the effective wave's T, for the worst wave type."""
    theory = CylinderTheory(cylinder, "effective-wave", order, DEFAULT_TOLERANCE)
    found = columns_by_frequency(omega, sweep(partial(theory.solve, 0), omega))
    return np.asarray(_errors_without_loops(cylinder, omega, found).max(axis=-1))


def _warn_if_wavenumber_is_unsure(
    cylinder: Cylinder, result: EffectiveTMatrix, errors: Reals
) -> None:
    omega = np.asarray(result.omega)
    if (is_large := errors > UNTRUSTED_ERROR).any():
        warn(
            f"the theory's T-matrix may be more than {UNTRUSTED_ERROR:.0%} off at "
            f"{describe_frequencies(omega[is_large])}",
            ValidityWarning,
            *_remedies_for(cylinder, result.requested_model, "auto"),
            kind="t-matrix-estimate",
            size=errors.max(),
            omega=omega[is_large],
        )


@public_call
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
    wave: str = "P",
) -> EffectiveTMatrix:
    """The mean T-matrix of a cylinder: the incident wave Vₙ scatters, on average, as Tₙ Uₙ.

    Args:
        cylinder: The filled cylinder.
        omega: Angular frequencies, in radians per time, of any shape.
        modes: The highest mode about the origin. None takes every mode that scatters.
        model: "effective-wave" or "monopole" (the paper's), "boundary-layer", "pairs",
            "dressed-pairs" or "screened-pairs" (ours), or "auto", which picks one and estimates
            its error.
        order: The highest multipole of each particle. None chooses a converged one.
        tolerance: The relative accuracy to which our models are discretised.
        threads: How many to use. None is every core.
        executor: A concurrent.futures.Executor or a Dask Client, to use in place of threads.
        progress: True, or a title, shows a progress bar.
        wave: In a solid host, "P" and "SV" both give the blocks between those two waves, and say
            which one plots and widths show. "SH" gives one wave, as in a fluid.

    Returns:
        An EffectiveTMatrix, whose values have shape (*omega.shape, 2·modes + 1).

    Example:
        >>> material = mw.Material(mw.Species(mw.Hard(1.0), volume_fraction=0.05))
        >>> cylinder = mw.Cylinder(material, radius=10.0)
        >>> theory = mw.effective_t_matrix(cylinder, 0.5, modes=2, model="auto")
        >>> print(f"{theory[0]:.3f}, perhaps {theory.error_estimate:.1%} off")
        -0.065+0.089j, perhaps 0.5% off
    """
    given, cylinder = cylinder, cylinder_for(cylinder, wave)
    model = checked_model(cylinder, model)
    frequencies, order = checks.frequencies(omega), checks.order(order)
    tolerance = checks.real("tolerance", tolerance, at_least=1e-8)
    modes = checked_modes(cylinder, modes, frequencies)
    task = partial(CylinderTheory(cylinder, model, order, tolerance).solve, modes)
    warn_if_unrealisable(local_material(cylinder))
    work = workload_of(cylinder.material, frequencies, cylinder.radius, cylinder.mean_count)
    work.expect(work.theory_seconds(model), executor)
    found = columns_by_frequency(frequencies, sweep(task, frequencies, executor, threads, progress))
    mode_errors, own = found["mode_errors"], core_wave(wave)
    result = EffectiveTMatrix(
        cylinder=given,
        wave=wave,
        omega=frequencies,
        values=found["t"],
        wavenumber=found["wavenumber"][..., own],
        order_by_frequency=found["order"],
        model_by_frequency=found["model"],
        error_estimate=found["error_estimate"] if model == "auto" else None,
        error_by_mode=mirrored(mode_errors[..., : modes + 1]) if model == "auto" else None,
        requested_model=model,
        requested_order=order,
        tolerance=tolerance,
    )
    if model in SINGLE_WAVE:
        warn_if_beyond_correlation(
            local_material(cylinder),
            frequencies,
            found["wavenumber"],
            *_remedies_for(cylinder, model, "boundary-layer"),
        )
    if model == "auto":
        _warn_if_untrusted(cylinder, frequencies, mode_errors)
    elif model not in PAIR_MODELS:
        errors = _errors_without_loops(cylinder, frequencies, found)[..., own]
        _warn_if_wavenumber_is_unsure(cylinder, result, errors)
    _warn_of_doubts(result, found["discretisation_error"], found["has_pair_resonance"])
    return result
