"""A slab's mean reflection and transmission by Monte Carlo."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from meanwave import _core
from meanwave._base import checks, codec
from meanwave._base.checks import Integers, Reals
from meanwave._base.notices import AccuracyWarning, warn
from meanwave._base.record import variable
from meanwave._base.result import by_frequency
from meanwave._base.units import describe_frequencies
from meanwave._base.workers import ExecutorLike
from meanwave._materials.material import core_particles, radii_of
from meanwave._particles.fluid import core_host, wavenumber_at
from meanwave._sampling.checkpoint import Checkpoint
from meanwave._sampling.error_bars import ErrorBars
from meanwave._sampling.monte_carlo import checked_goal, run_frequencies, warn_if_capped
from meanwave._sampling.packings import slab_packing, strip_packing
from meanwave._sampling.schedule import Frequency
from meanwave._slab.coefficients import SlabCoefficients
from meanwave._slab.slab import Slab, checked_angle, core_outside, outside_of, slab_material

if TYPE_CHECKING:
    from matplotlib.axes import Axes

DEFAULT_ATOL = 0.003
# A period spans so many contact distances, and so many wavelengths unless that needs more contact
# distances than the third number. Longer waves scatter too little to notice their images.
LEAST_CONTACTS, LEAST_WAVELENGTHS, MOST_CONTACTS = 30, 12, 200
# An angle is normal if its square, times kL, is below this.
NEGLIGIBLE_TILT = 1e-9


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SampledSlab(ErrorBars, SlabCoefficients):
    """Monte Carlo's mean response of a slab to a plane wave. Arrays have the shape of omega.

    Without loss, |reflection|² + |transmission|² and the two diffuse powers add up to 1.

    Attributes:
        reflection: The reflected wave over the incident one, at x = 0.
        transmission: The factor on the incident wave beyond the slab.
        reflection_stderr, transmission_stderr: The root of the variance of each complex mean.
        reflection_stderr_of_real, transmission_stderr_of_real: That of its real part alone.
        diffuse_reflection, diffuse_transmission: The power that is not in the mean wave, over the
            incident power. None if the fluid outside is lossy.
        diffuse_reflection_stderr, diffuse_transmission_stderr: Their standard errors.
        truncation_error: The larger of those estimated for R and T, or None if the order was given.
        period: The distance along y after which a layout repeats. If it was chosen, every other
            layout may have a slightly longer one.
        samples, converged: How many layouts were solved, and whether the tolerance was met.
        order_by_frequency, requested_order: The particles' highest multipole, used and asked for.
        slab, angle, seed, packing, rtol, atol: What was sampled, and how.
        omega, label, versions: The angular frequencies, a title, and the software used.
    """

    reflection_stderr: Reals = variable("omega")
    transmission_stderr: Reals = variable("omega")
    reflection_stderr_of_real: Reals = variable("omega")
    transmission_stderr_of_real: Reals = variable("omega")
    diffuse_reflection: Reals | None = variable("omega")
    diffuse_transmission: Reals | None = variable("omega")
    diffuse_reflection_stderr: Reals | None = variable("omega")
    diffuse_transmission_stderr: Reals | None = variable("omega")
    truncation_error: Reals | None = variable("omega")
    period: Reals = variable("omega")
    samples: Integers = variable("omega")
    converged: NDArray[np.bool_] = variable("omega")
    seed: int
    packing: str
    rtol: float | None
    atol: float

    @property
    def stderr(self) -> Reals:  # type: ignore[override]
        """The standard errors of `values`, of shape (*omega.shape, 2)."""
        return np.stack([self.reflection_stderr, self.transmission_stderr], axis=-1)

    @property
    def stderr_of_real(self) -> Reals:  # type: ignore[override]
        """Those of their real parts alone."""
        return np.stack([self.reflection_stderr_of_real, self.transmission_stderr_of_real], axis=-1)

    def _summary(self) -> str:
        return (
            f"{self.packing} packing, angle {self.angle:g}, order {self.order}, "
            f"{np.sum(self.samples)} samples, stderr up to {self.stderr.max():.2g}"
        )

    def _draw(self, ax: Axes) -> None:
        for name, values, errors, marker, face in (
            ("T", self.transmission, self.transmission_stderr, "o", "black"),
            ("R", self.reflection, self.reflection_stderr, "^", "white"),
        ):
            bars = np.nan_to_num(2 * self._by_rising_omega(errors)[1], posinf=0)
            points: dict[str, Any] = {"color": "black", "ms": 3.5, "lw": 0.8, "mfc": face}
            label = f"|{name}|, Monte Carlo ± 2 s.e."
            ax.errorbar(*self._by_rising_omega(values), bars, fmt=marker, label=label, **points)


class Cells(NamedTuple):
    slab: Slab
    angle: float
    packing: str
    least_period: float | None

    def beta(self, omega: float) -> float:
        k = wavenumber_at(outside_of(self.slab), omega)
        if self.angle**2 * max(abs(k) * self.slab.thickness, 1) < NEGLIGIBLE_TILT:
            return 0.0
        if k.imag:
            raise ValueError(
                "an oblique wave in a lossy fluid grows along the slab, so no cell repeats it; "
                "give the slab a lossless surround, or use angle=0"
            )
        return k.real * math.sin(self.angle)

    def periods(self, omega: float) -> list[float]:
        material = slab_material(self.slab, omega)
        k = wavenumber_at(material.host, omega)
        contact = 2 * material.separation * max(radii_of(material))
        waves = min(LEAST_WAVELENGTHS * 2 * math.pi / abs(k), MOST_CONTACTS * contact)
        wanted = self.least_period or max(LEAST_CONTACTS * contact, waves)
        shortest = max(wanted, self.slab.thickness, 4 * contact)
        return _core.choose_periods(
            k, beta=self.beta(omega), shortest=shortest, takes_two=self.least_period is None
        )

    def ensemble(self, seed: int, omega: float) -> _core.SlabEnsemble:
        material = slab_material(self.slab, omega)
        packings = [
            strip_packing(self.slab, material, self.packing, p) for p in self.periods(omega)
        ]
        host, particles = core_host(material.host, omega), core_particles(material, omega)
        contents = [_core.Ensemble(host, particles, packing, seed, None) for packing in packings]
        return _core.SlabEnsemble(contents, core_outside(self.slab, omega), self.beta(omega))


def _columns(state: Frequency) -> dict[str, Any]:
    """The core takes the scatter of R and T about the pilot's means, and here it is recentred."""
    run = state.run
    errors, real_errors = run.standard_error, run.real_standard_error
    excess = errors[2] ** 2 - real_errors[2] ** 2 if run.solves > 1 else math.inf
    powers = (run.mean[2].real, real_errors[2]), (run.mean[2].imag, math.sqrt(max(excess, 0)))
    columns: dict[str, Any] = {"order_by_frequency": run.order, "samples": run.solves}
    for i, name in enumerate(("reflection", "transmission")):
        columns |= {
            name: run.mean[i],
            f"{name}_stderr": errors[i],
            f"{name}_stderr_of_real": real_errors[i],
            f"diffuse_{name}": powers[i][0] - abs(run.mean[i] - run.control_mix[i]) ** 2,
            f"diffuse_{name}_stderr": powers[i][1],
        }
    return columns | {"truncation_error": max(run.truncation, default=0)}


def _warn_of_bias(result: SampledSlab, states: list[Frequency]) -> None:
    if result.truncation_error is not None:
        excessive = result.truncation_error > np.maximum(result.stderr.max(axis=-1), 1e-8)
        if np.any(excessive):
            warn(
                "the truncation error exceeds the statistical one at "
                f"{describe_frequencies(result.omega[excessive])}, and stderr leaves it out; pass "
                f"an order above {result.order}",
                AccuracyWarning,
            )
    if short := [
        state.rarity for state in states if state.rarity and state.run.draws < state.rarity.draws
    ]:
        draws, species = max(short)
        warn(
            f"species {species} scatters strongly but is rare, so the error bars need "
            f"{draws:,.0f} samples to be true",
            AccuracyWarning,
        )


def sample_slab(
    slab: Slab,
    omega: ArrayLike,
    angle: float = 0.0,
    *,
    samples: int | None = None,
    rtol: float | None = None,
    atol: float = 0.0,
    seed: int | None = None,
    order: int | None = None,
    packing: str = "material",
    period: float | None = None,
    threads: int | None = None,
    executor: ExecutorLike = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: bool | str = False,
) -> SampledSlab:
    """The mean of a slab's exact reflection and transmission, over layouts that repeat along y.

    Args:
        slab: The filled slab, of finite thickness.
        omega: Angular frequencies, in radians per time, of any shape.
        angle: The plane wave's direction outside, in radians from the x-axis.
        samples: Alone, it gives the plain mean of that many layouts. With a tolerance it is a cap.
        rtol, atol: Each frequency runs until stderr ≤ max(rtol·|mean|, atol) for R, T and the
            diffuse power. Without any goal, atol is 0.003. A weak R makes an rtol slow.
        seed: One seed gives one result, whatever `threads` and `executor` are. None picks one.
        order: The highest multipole of each particle. None chooses a converged one.
        packing: "material", which has the material's own correlation, "window" or "equilibrium".
        period: The least one. It is lengthened to suit the angle, and to keep the other Floquet
            waves from grazing. None chooses two, whose biases nearly cancel.
        threads: How many to use. None is every core.
        executor: A concurrent.futures.Executor or a Dask Client, to use in place of threads.
        checkpoint: A file from which the same call resumes, or goes on to a tighter tolerance.
        progress: True, or a title, shows a progress bar.

    Returns:
        A SampledSlab, whose arrays have the shape of omega.
    """
    least_period = None if period is None else checks.positive("period", period)
    cells = Cells(slab, checked_angle(angle), slab_packing(slab, packing), least_period)
    frequencies = checks.frequencies(omega)
    has_goal = samples is not None or rtol is not None or atol != 0
    goal = checked_goal(0, order, samples, rtol, atol if has_goal else DEFAULT_ATOL)
    periods = list(map(cells.periods, frequencies.ravel().tolist()))

    def problem() -> dict[str, Any]:
        described = {"omega": frequencies.ravel().tolist(), "periods": periods}
        return described | {
            "slab": codec.encode(slab, frequencies),
            "angle": cells.angle,
            "packing": cells.packing,
            "packing_draws": "",
        }

    store = Checkpoint(checkpoint, problem, frequencies.size, goal, seed)
    ensemble_at = partial(cells.ensemble, store.file.seed)
    states = run_frequencies(ensemble_at, frequencies, goal, store, executor, threads, progress)
    rows = list(map(_columns, states))
    arrays: dict[str, Any] = {
        name: by_frequency(frequencies, [row[name] for row in rows]) for name in rows[0]
    }
    if np.any(np.imag(outside_of(slab).wavenumber(frequencies))):
        arrays |= {name: None for name in arrays if name.startswith("diffuse")}
    if goal.order is not None:
        arrays["truncation_error"] = None
    result = SampledSlab(
        slab=slab,
        angle=cells.angle,
        omega=frequencies,
        period=by_frequency(frequencies, [own[0] for own in periods]),
        converged=by_frequency(frequencies, [state.run.meets(goal.core()) for state in states]),
        seed=store.file.seed,
        packing=cells.packing,
        rtol=None if goal.samples else goal.rtol,
        atol=goal.atol,
        requested_order=goal.order,
        **arrays,
    )
    warn_if_capped(result.omega, result.converged, goal)
    _warn_of_bias(result, states)
    return result
