"""A homogenised fluid."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from meanwave._base import style
from meanwave._base.checks import Complexes, Reals
from meanwave._base.display import Column, Table, frequency_column
from meanwave._base.record import variable
from meanwave._base.style import Axes
from meanwave._base.units import LIGHT_SPEED, is_electromagnetic, shown_speed
from meanwave._particles.fluid import Fluid
from meanwave._statics.result import (
    Homogenised,
    as_property,
    real_if_lossless,
    relative_to_diagonal,
    unit_vectors,
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class HomogenisedFluid(Homogenised):
    """The fluid that long waves see, across the particles. Arrays start with the axes of omega.

    Attributes:
        density: The 2 × 2 tensor ρ in x and y, with ρ ∂v/∂t = −∇p. Its inverse also serves as a
            conductivity. It is complex if there is loss.
        density_stderr: Its standard errors. They are zero for a Cell.
        bulk_modulus: The inverse of the mean compressibility.
        bias_error, specimen, volume_fraction, truncation_error, order_by_frequency,
            requested_order, samples, cell_particles, converged, rtol, seeds, packing,
            packing_draws, omega, label, versions: As in a HomogenisedSolid.
    """

    density: NDArray[Any] = variable("omega", "force", "acceleration")
    density_stderr: Reals = variable("omega", "force", "acceleration")
    bias_error: Reals | None = variable("omega", "force", "acceleration")
    bulk_modulus: Any = variable("omega")

    _main, _labels, _unit = "density", ("x", "y"), ("kg/m^3", 1)

    def as_fluid(self) -> Fluid:
        """The isotropic Fluid with its mean over directions. It warns if that differs."""
        density = 2 / np.trace(np.linalg.inv(self.density), axis1=-2, axis2=-1)
        self._warn_if_unlike(np.multiply.outer(density, np.eye(2)), "a Fluid is isotropic")
        speed = np.sqrt(self.bulk_modulus / density + 0j)
        return Fluid(as_property(self, density), as_property(self, speed))

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws the phase speed, or light's index, against direction, on `ax` or a new figure.

        Returns the axes.
        """
        ax, degrees = style.axes(ax, self.label), np.linspace(0, 180, 181)
        directions = np.stack([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))], axis=-1)
        speed = shown_speed(self.phase_speeds(directions), None, self._is_si, self._is_light)
        ax.plot(degrees, speed.values.reshape(-1, len(degrees)).T, "k-")
        ax.set_xlabel("angle from x (degrees)")
        ax.set_ylabel(speed.title)
        ax.ticklabel_format(axis="y", useOffset=False)
        return ax

    @property
    def _is_light(self) -> bool:
        return is_electromagnetic(self.omega, 1 / self._slownesses(np.eye(2)))

    def _table(self) -> Table:
        """For light, it shows the complex index in place of the density."""
        if not self._is_light:
            return super()._table()
        indices = LIGHT_SPEED * self._slownesses(np.eye(2))[..., 0]
        shares = np.diagonal(relative_to_diagonal(self.stderr, self.density), axis1=-2, axis2=-1)
        errors = np.abs(indices) * shares / 2
        has_errors = bool(errors.any())
        columns = [
            Column(
                f"refractive index along {axis}",
                real_if_lossless(indices[..., i]),
                errors[..., i] if has_errors else None,
            )
            for i, axis in enumerate("xy")
        ]
        leading = [frequency_column(self.omega)] if self.omega.all() else []
        return Table([*leading, *columns], ["Each ± is one standard error."] * has_errors)

    def _slownesses(self, direction: ArrayLike) -> Complexes:
        vectors = unit_vectors(direction, 2)
        moduli = np.asarray(self.bulk_modulus)[..., None, None] * np.linalg.inv(self.density)
        flat = vectors.reshape(-1, 2)
        slownesses = np.einsum("ni,...ij,nj->...n", flat, moduli + 0j, flat) ** -0.5
        decaying = np.where(slownesses.imag < -1e-12 * np.abs(slownesses), -slownesses, slownesses)
        return decaying.reshape(*self.omega.shape, *vectors.shape[:-1], 1)

    def _notes(self) -> list[str]:
        return [f"The bulk modulus is {np.ravel(self.bulk_modulus)[0]:.5g}{' Pa' * self._is_si}."]
