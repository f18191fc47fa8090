"""The mean free paths of a material, which govern its diffuse waves."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from meanwave._base import style
from meanwave._base.calls import public_call
from meanwave._base.checks import Complexes, Reals
from meanwave._base.display import Column, Table, frequency_column
from meanwave._base.notices import ValidityWarning, refusal, warn
from meanwave._base.record import variable
from meanwave._base.remedies import Given, Remedy, to_call
from meanwave._base.result import Result, by_frequency
from meanwave._base.style import Axes
from meanwave._base.units import describe_frequencies, with_unit
from meanwave._base.workers import ExecutorLike, sweep
from meanwave._dispersion.roots import BulkTheory, ModelWave, prepared
from meanwave._materials.material import Material, core_material
from meanwave._particles.host import wave_axes

# Power travels along rays only if a wave runs for many wavelengths between two scatterings.
LEAST_K_TIMES_PATH = 10


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Transport(Result):
    """A material's mean free paths. Arrays have the shape of omega.

    A length is infinite where nothing scatters, or nothing absorbs.

    Attributes:
        scattering_length: The mean distance that power travels before it is scattered.
        absorption_length: The mean distance that power travels before it is absorbed.
        anisotropy: The mean cosine of the angle by which it is scattered. 1 is straight on.
        wavenumber: k*. The inverses of the two lengths add up to twice its imaginary part.
        material, wave, model: What was asked for.
        omega, label, versions: The angular frequencies, a title, and the software used.
    """

    material: Material
    scattering_length: Reals = variable("omega")
    absorption_length: Reals = variable("omega")
    anisotropy: Reals = variable("omega")
    wavenumber: Complexes = variable("omega")
    wave: str
    model: str

    _main = "scattering_length"

    @property
    def transport_length(self) -> Reals:
        """The distance after which power has forgotten its direction."""
        return self.scattering_length / (1 - self.anisotropy)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws the lengths against frequency, on `ax` or a new figure. Returns the axes."""
        ax, rising = style.axes(ax, self.label), np.argsort(self.omega, axis=None)
        marker = "o" * (self.omega.size == 1)
        for name, line in ("scattering", "k-"), ("transport", "k--"), ("absorption", "k:"):
            if np.isfinite(lengths := np.ravel(getattr(self, f"{name}_length"))[rising]).any():
                ax.semilogy(np.ravel(self.omega)[rising], lengths, line + marker, label=name)
        style.label_frequencies(ax, self.omega)
        ax.set_ylabel(with_unit("mean free path", "m", self._is_si))
        style.add_legend(ax)
        return ax

    def _table(self) -> Table:
        is_si = self._is_si
        lengths = (
            Column(with_unit(f"{name} length", "m", is_si), getattr(self, f"{name}_length"))
            for name in ("scattering", "transport", "absorption")
        )
        return Table(
            [frequency_column(self.omega), *lengths, Column("anisotropy", self.anisotropy)]
        )

    def _summary(self) -> str:
        return self.model

    def _derived(self) -> dict[str, tuple[tuple[str, ...], Any]]:
        return {"transport_length": (("omega",), self.transport_length)}


def require_scalar_waves(material: Material) -> None:
    if wave_axes(material.host):
        raise refusal(
            [
                "diffuse waves are known in a fluid host and for ",
                Given("wave", "SH"),
                ", but not for P and SV waves, which turn into each other as they scatter",
            ],
            kind="diffuse-in-solid",
        )


def warn_if_strongly_scattering(
    omega: Reals, k: Complexes, scattering: Reals, *remedies: Remedy
) -> None:
    """`scattering` is the inverse of the scattering length."""
    if (is_strong := np.abs(k.real) < LEAST_K_TIMES_PATH * scattering).any():
        least = np.min(np.abs(k.real)[is_strong] / scattering[is_strong])
        warn(
            "radiative transfer needs k times the scattering length to be above "
            f"{LEAST_K_TIMES_PATH}, but it falls to {least:.2g} at "
            f"{describe_frequencies(omega[is_strong])}",
            ValidityWarning,
            *remedies,
            kind="strong-scattering",
            size=LEAST_K_TIMES_PATH - least,
            omega=omega[is_strong],
        )


def _rates(theory: BulkTheory, omega: float) -> tuple[ModelWave, list[float]]:
    state = core_material(theory.material, omega)
    wave = theory.least_attenuated(state)
    rates = state.transport(wave.wavenumber)
    return wave, [rates.scattering, rates.absorption, rates.anisotropy]


@public_call
def transport(
    material: Material,
    omega: ArrayLike,
    order: int | None = None,
    *,
    threads: int | None = None,
    executor: ExecutorLike = None,
    progress: bool | str = False,
    wave: str = "P",
    model: str = "effective-wave",
) -> Transport:
    """The scattering, transport and absorption mean free paths of a material.

    They rest on the theory's k*, and share the error of its attenuation. It warns where k times
    the scattering length is below 10.

    Args:
        material: The particles and their host.
        omega: Angular frequencies, in radians per time, of any shape.
        order: The highest multipole of each particle, in k*. None chooses a converged one.
        threads: How many to use. None is every core.
        executor: A concurrent.futures.Executor or a Dask Client, to use in place of threads.
        progress: True, or a title, shows a progress bar.
        wave: With a solid host it must be "SH".
        model: That of k*, as in `wavenumber`. "auto" is the most accurate.

    Returns:
        A Transport, whose arrays have the shape of omega.

    Example:
        >>> material = mw.Material(mw.Species(mw.Hard(1.0), volume_fraction=0.05))
        >>> paths = mw.transport(material, 1.0, model="auto")
        >>> print(f"{paths.scattering_length:.1f} {paths.transport_length:.1f}")
        30.6 22.2
    """
    filled, frequencies = prepared(material, omega, wave, executor)
    require_scalar_waves(filled)
    theory = BulkTheory.of(filled, model, order, wave)
    task = partial(_rates, theory)
    waves, rates = zip(*sweep(task, frequencies, executor, threads, progress), strict=True)
    k, _ = theory.judged(frequencies, waves)
    scattering, absorption, anisotropy = (by_frequency(frequencies, r) for r in np.transpose(rates))
    warn_if_strongly_scattering(
        frequencies, k, scattering, to_call("use", "sample_slab", " for the diffuse waves there")
    )
    with np.errstate(divide="ignore"):
        lengths = {"scattering_length": 1 / scattering, "absorption_length": 1 / absorption}
    return Transport(
        omega=frequencies,
        material=material,
        anisotropy=anisotropy,
        wavenumber=k,
        wave=wave,
        model=model,
        **lengths,
    )
