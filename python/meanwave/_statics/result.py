"""What the homogenised results of both hosts share."""

from __future__ import annotations

import abc
import reprlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from meanwave._base import checks
from meanwave._base.checks import Complexes, Integers, Reals
from meanwave._base.display import Column, Table, frequency_column
from meanwave._base.frequency_table import FrequencyTable
from meanwave._base.notices import ValidityWarning, refusal, warn
from meanwave._base.record import variable
from meanwave._base.remedies import to_set
from meanwave._base.units import with_unit
from meanwave._cluster.cell import Cell
from meanwave._cluster.cluster import Cluster
from meanwave._cluster.placed import layout_of
from meanwave._materials.material import Material
from meanwave._particles.host import depends_on_frequency, is_in_si
from meanwave._particles.particles import Particle, media_of
from meanwave._sampling.result import SampledResult

# A tensor is called anisotropic beyond this share of its size, and so many standard errors.
NOTICEABLE_SHARE, NOTICEABLE_ERRORS = 1e-3, 4


def real_if_lossless(values: ArrayLike) -> Any:
    array = np.asarray(values)
    return (array if array.imag.any() else array.real)[()]


def relative_to_diagonal(entries: NDArray[Any], tensor: NDArray[Any]) -> Reals:
    """The size of each entry, over √(Cᵢᵢ Cⱼⱼ)."""
    sizes = np.sqrt(np.abs(np.diagonal(tensor, axis1=-2, axis2=-1)))
    return np.asarray(np.abs(entries) / (sizes[..., :, None] * sizes[..., None, :]))


def unit_vectors(direction: ArrayLike, size: int) -> Reals:
    vectors = checks.reals("direction", direction)
    if vectors.shape[-1:] != (size,):
        raise ValueError(f"direction must have shape (..., {size}), got {vectors.shape}")
    largest = np.abs(vectors).max(axis=-1, keepdims=True)
    if not largest.all():
        raise ValueError("direction must not be zero")
    return np.asarray(vectors / largest / np.linalg.norm(vectors / largest, axis=-1, keepdims=True))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Homogenised(SampledResult):
    specimen: Cell | Cluster | Material
    volume_fraction: float
    truncation_error: Reals | None = variable("omega")
    order_by_frequency: Integers = variable("omega")
    requested_order: int | None
    samples: Integers | None = variable("omega")
    cell_particles: Reals | None = variable("omega")
    converged: NDArray[np.bool_] | None = variable("omega")
    rtol: float | None

    _inputs = ("omega", "specimen", "requested_order")
    _labels: ClassVar[tuple[str, ...]]
    """Of the tensor's rows and columns."""
    _unit: ClassVar[tuple[str, float]]
    """The name and the size of the SI unit in which it is printed."""

    @property
    def order(self) -> int:
        """The highest order at which any particle was cut."""
        return int(np.max(self.order_by_frequency))

    @property
    def stderr(self) -> Reals:
        """The standard errors of the stiffness, or in a fluid those of the density."""
        return np.asarray(getattr(self, f"{self._main}_stderr"))

    def phase_speeds(self, direction: ArrayLike) -> Reals:
        """The speeds of the plane waves that travel in a direction, fastest first.

        It warns of a wave that travels along fluid-filled holes.

        Args:
            direction: Vectors of any length. In a solid they have shape (..., 3), with the fibres
                along z. In a fluid they have shape (..., 2).

        Returns:
            Lengths per time, of shape (*omega.shape, ..., waves). A solid has three waves, and a
            fluid one. The speed of a wave that only decays is infinite.
        """
        with np.errstate(divide="ignore"):
            slownesses = self._slownesses(direction)
            travels = np.abs(slownesses.real) > 1e-12 * np.abs(slownesses)
            return np.asarray(1 / np.where(travels, slownesses.real, 0))

    def attenuations(self, direction: ArrayLike, omega: float | None = None) -> Reals:
        """The absorption of those waves, in nepers per length. Scattering is not in it.

        Args:
            direction: As in `phase_speeds`, which also gives the shape.
            omega: One angular frequency. None takes those that `homogenise` was given.
        """
        slownesses = self._slownesses(direction)
        if omega is not None and self.omega.size > 1:
            raise ValueError("this result has its own frequencies, so leave omega out")
        if omega is not None and is_frozen(self) and omega != self.omega.flat[0]:
            raise ValueError(
                f"its media depend on frequency, and it holds for omega = {self.omega.flat[0]:g}; "
                "give homogenise the frequencies that you need"
            )
        if omega is None and not self.omega.all():
            raise refusal(
                "an attenuation needs a frequency", to_set("give", "omega"), kind="static"
            )
        frequencies = self.omega if omega is None else checks.positive("omega", omega)
        return np.asarray((np.transpose(frequencies) * slownesses.imag.T).T)

    @abc.abstractmethod
    def _slownesses(self, direction: ArrayLike) -> Complexes: ...

    @property
    def _is_si(self) -> bool:
        return is_in_si(self.specimen.host) or super()._is_si

    def _particulars(self) -> str:
        return super()._particulars() if self.omega.all() else ""

    def _summary(self) -> str:
        if isinstance(self.specimen, Material):
            what = f"{np.sum(np.asarray(self.samples))} cells, {self.packing} packing"
        else:
            what = f"a {type(self.specimen).__name__} of {len(self.specimen)}"
        return f"{what}, volume fraction {self.volume_fraction:.4g}, order {self.order}"

    def _table(self) -> Table:
        """One frequency lists the entries that are not zero. Several show the diagonal."""
        name, unit = self._unit if self._is_si else ("", 1)
        title = with_unit(self._main, name, self._is_si)
        tensor, errors = np.asarray(self) / unit, self.stderr / unit
        has_errors = bool(errors.any())
        notes = ["Each ± is one standard error."] * has_errors
        if self.omega.size > 1:
            diagonal = [
                Column(label, tensor[..., i, i], errors[..., i, i] if has_errors else None)
                for i, label in enumerate(self._labels)
            ]
            heading = f"This is the diagonal of the {title}."
            return Table([frequency_column(self.omega), *diagonal], [heading, *notes])
        tensor, errors = np.squeeze(tensor), np.squeeze(errors)
        is_shown = np.triu(relative_to_diagonal(tensor, tensor) > 1e-8)
        names = [f"{row}, {column}" for row in self._labels for column in self._labels]
        columns = Column("entry", names), Column(title, tensor, errors if has_errors else None)
        shown = [column.where(is_shown) for column in columns]
        return Table(shown, self._notes() + notes, most_rows=tensor.size)

    @abc.abstractmethod
    def _notes(self) -> list[str]:
        """What is printed below the tensor of one frequency."""

    def _pooled(self, runs: Sequence[Self]) -> dict[str, Any]:
        """The bias from the cells' size and the order does not average away."""
        if not isinstance(self.specimen, Material):
            raise ValueError("only results for a Material are sampled, and so only they merge")
        error, bias = f"{self._main}_stderr", "bias_error"
        particles = np.array([np.multiply(run.samples, run.cell_particles) for run in runs])  # type: ignore[arg-type]
        shares = (particles / particles.sum(axis=0))[..., None, None]
        tensors, errors, biases = (
            np.array([getattr(run, name) for run in runs]) for name in (self._main, error, bias)
        )
        mean_bias = (shares * biases).sum(axis=0)
        variance = (shares**2 * np.maximum(errors**2 - biases**2, 0)).sum(axis=0)
        samples = np.sum([run.samples for run in runs], axis=0)  # type: ignore[arg-type]
        truncations = [run.truncation_error for run in runs if run.truncation_error is not None]
        return {
            self._main: (shares * tensors).sum(axis=0),
            error: np.sqrt(variance + mean_bias**2),
            bias: mean_bias,
            "samples": samples,
            "cell_particles": particles.sum(axis=0) / samples,
            "converged": np.any([np.asarray(run.converged) for run in runs], axis=0),
            "truncation_error": np.max(truncations, axis=0) if truncations else None,
            "order_by_frequency": np.min([run.order_by_frequency for run in runs], axis=0),
            "rtol": min((run.rtol for run in runs if run.rtol), default=None),
        }

    def _excess_over(self, simpler: NDArray[Any]) -> float:
        """The largest relative difference from a simpler tensor, or 0 if none is noticeable."""
        tensor = np.asarray(self)
        excess = np.maximum(np.abs(tensor - simpler) - NOTICEABLE_ERRORS * self.stderr, 0)
        is_noticeable = relative_to_diagonal(excess, tensor).max() > NOTICEABLE_SHARE
        return float(relative_to_diagonal(tensor - simpler, tensor).max() * is_noticeable)

    def _warn_if_unlike(self, simpler: NDArray[Any], what: str) -> None:
        if size := self._excess_over(simpler):
            warn(
                f"{what}, which changes this {self._main} by up to {size:.1%}",
                ValidityWarning,
                kind="simplified-tensor",
                size=size,
            )


def particles_of(specimen: object) -> list[Particle]:
    """Each distinct one."""
    if isinstance(specimen, Material):
        return [entry.particle for entry in specimen.species]
    if isinstance(specimen, Cell | Cluster):
        return layout_of(specimen)[0]
    raise TypeError(
        f"specimen must be a Cell, a Cluster or a Material, got {reprlib.repr(specimen)}"
    )


def is_dispersive(specimen: Cell | Cluster | Material) -> bool:
    media = set(media_of(particles_of(specimen)))
    return any(map(depends_on_frequency, {specimen.host, *media}))


def is_frozen(result: Homogenised) -> bool:
    """Whether it holds at one frequency only."""
    return result.omega.size == 1 and bool(result.omega.all()) and is_dispersive(result.specimen)


def as_property(result: Homogenised, values: Any) -> Any:
    """Values by frequency, as a constant if all are equal, and else as a function."""
    rows = np.reshape(values, (result.omega.size, *np.shape(values)[result.omega.ndim :]))
    if (rows == rows[0]).all():
        return rows[0]
    omega, first = np.unique(result.omega, return_index=True)
    return FrequencyTable(omega, rows[first])
