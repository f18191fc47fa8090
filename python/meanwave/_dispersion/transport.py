"""The mean free paths of a material, which govern its diffuse waves."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._base import style
from meanwave._base.calls import public_call
from meanwave._base.checks import Complexes, Reals
from meanwave._base.display import Column, Table, frequency_column
from meanwave._base.notices import ValidityWarning, warn
from meanwave._base.record import variable
from meanwave._base.remedies import Remedy, to_call
from meanwave._base.result import Result, columns_by_frequency
from meanwave._base.style import Axes
from meanwave._base.units import describe_frequencies, with_unit
from meanwave._base.workers import ExecutorLike, sweep
from meanwave._dispersion.roots import BulkTheory, ModelWave, prepared
from meanwave._materials.material import Material, core_material
from meanwave._particles.host import wave_axes, waves_of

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
        backscatter: The backscatter coefficient: the share of the power that a unit length
            scatters into a unit angle straight back. In that direction no wave changes its type.
        converted_share: For P and SV waves, the share of the scattered power that changes its type.
        coupled_transport_length: For P and SV waves, what `transport_length` gives.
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
    backscatter: Reals | None = variable("omega", since_format=3)
    converted_share: Reals | None = variable("omega", since_format=3)
    coupled_transport_length: Reals | None = variable("omega", since_format=3)

    _main = "scattering_length"

    @property
    def transport_length(self) -> Reals:
        """The distance after which power has forgotten its direction, as either wave type."""
        if self.coupled_transport_length is not None:
            return self.coupled_transport_length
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
        absorbs = bool(np.isfinite(self.absorption_length).any())
        lengths = (
            Column(with_unit(name, "m", is_si), getattr(self, f"{name}_length"))
            for name in ["scattering", "transport"] + ["absorption"] * absorbs
        )
        back = Column(with_unit("backscatter", "1/(m rad)", is_si), self.backscatter)
        rest = (
            Column("anisotropy", self.anisotropy),
            back,
            Column("converted", self.converted_share),
        )
        note = "The lengths are mean free paths." + " Nothing absorbs." * (not absorbs)
        return Table([frequency_column(self.omega), *lengths, *rest], [note])

    def _summary(self) -> str:
        return self.model

    def _derived(self) -> dict[str, tuple[tuple[str, ...], Any]]:
        return {"transport_length": (("omega",), self.transport_length)}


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


def _rates(
    theories: list[BulkTheory], own: int, omega: float
) -> tuple[list[ModelWave], dict[str, Any]]:
    """There is a theory for each wave type. `own` is the place of the one that was asked for."""
    state = core_material(theories[0].material, omega)
    waves = [theory.least_attenuated(state) for theory in theories]
    k = [wave.wavenumber for wave in waves]
    each = [state.transport(k, theory.query.wave) for theory in theories]
    rates = each[own]
    with np.errstate(divide="ignore"):
        lengths = 1 / np.array([rates.scattering, rates.absorption])
    found = dict(zip(("scattering_length", "absorption_length"), lengths, strict=True))
    found |= {"anisotropy": rates.anisotropy, "backscatter": rates.into[own].backscatter}
    if len(theories) > 1:
        found["converted_share"] = rates.into[1 - own].scattering / (rates.scattering or 1)
        found["coupled_transport_length"] = _core.coupled_transport_lengths(each)[own]
    return waves, found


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
    """The mean free paths of a material, and its backscatter coefficient.

    They rest on the theory's k*, and share the error of its attenuation. It warns where k times
    the scattering length is below 10.

    Args:
        material: The particles and their host.
        omega: Angular frequencies, in radians per time, of any shape.
        order: The highest multipole of each particle, in k*. None chooses a converged one.
        threads: How many to use. None is every core.
        executor: A concurrent.futures.Executor or a Dask Client, to use in place of threads.
        progress: True, or a title, shows a progress bar.
        wave: In a solid host, "P", "SV" or "SH".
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
    names = waves_of(filled.host) if wave_axes(filled.host) else (wave,)
    theories, own = [BulkTheory.of(filled, model, order, name) for name in names], names.index(wave)
    task = partial(_rates, theories, own)
    waves, rows = zip(*sweep(task, frequencies, executor, threads, progress), strict=True)
    k, _ = [t.judged(frequencies, [row[i] for row in waves]) for i, t in enumerate(theories)][own]
    found = columns_by_frequency(frequencies, rows)
    remedy = to_call("use", "sample_slab", " for the diffuse waves there")
    warn_if_strongly_scattering(frequencies, k, 1 / found["scattering_length"], remedy)
    return Transport(
        omega=frequencies, material=material, wavenumber=k, wave=wave, model=model, **found
    )
