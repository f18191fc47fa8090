"""What the theory and exact solves predict for a measurement.

A probe works with complex values of shape (F, P), and `observe` turns them into the real numbers
that were measured, of shape (F, columns).
"""

from __future__ import annotations

import abc
import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from meanwave._base.checks import Complexes, Reals
from meanwave._base.notices import refusal
from meanwave._base.remedies import Given
from meanwave._cylinder.cylinder import Cylinder
from meanwave._laminate.laminate import Laminate
from meanwave._materials.material import Material
from meanwave._slab.slab import Slab
from meanwave._statics.fluid_result import HomogenisedFluid
from meanwave._statics.solid_result import HomogenisedSolid

Specimen: TypeAlias = Material | Cylinder | Slab | Laminate | HomogenisedSolid | HomogenisedFluid

# A sampled value's complex standard error over the data's, which gives each part half of it.
NOISE_SHARE = 0.7
LOOSEST_RTOL = 0.02


class Theory(NamedTuple):
    model: str | None
    order: int | None


class Sampling(NamedTuple):
    finest: float
    seed: int
    options: dict[str, Any]
    """Keyword arguments of every sampling call."""


class Sampled(NamedTuple):
    """At one frequency. Each row of `noise` is an independent standard deviation of `values`."""

    values: Complexes
    noise: Complexes
    converged: bool = True


class Quantity(NamedTuple):
    """Each array has shape (F, points)."""

    name: str
    measured: Reals
    error: Reals
    of: Callable[[Complexes, Reals], Reals]
    """From the complex values, and ω as a column."""


def refuse_to_sample(exact: bool, what: str) -> None:
    if exact:
        raise refusal([Given("exact", True), f" has nothing to sample in {what}"], kind="not-exact")


def quantities_of(name: str, values: NDArray[Any] | None, errors: Any, at: slice) -> list[Quantity]:
    if values is None:
        return []
    values, errors = values.reshape(len(values), -1), errors.reshape(len(values), -1)
    if not np.iscomplexobj(values):
        return [Quantity(f"|{name}|", values, errors, lambda z, _: np.abs(z[:, at]))]
    return [
        Quantity(f"Re {name}", values.real, errors, lambda z, _: z[:, at].real),
        Quantity(f"Im {name}", values.imag, errors, lambda z, _: z[:, at].imag),
    ]


def sampled_by_parts(result: Any) -> Sampled:
    """From a result whose real and imaginary parts have independent errors."""
    of_real, of_imag = np.ravel(result.stderr_of_real), np.ravel(result.stderr_of_imag)
    noise = np.vstack([np.diag(of_real), 1j * np.diag(of_imag)])
    return Sampled(np.ravel(result), noise, bool(result.converged))


class Probe(abc.ABC):
    omega: Reals
    quantities: list[Quantity]

    def observe(self, values: Complexes, omega: Reals | None = None) -> Reals:
        column = (self.omega if omega is None else omega)[:, None]
        return np.hstack([quantity.of(values, column) for quantity in self.quantities])

    def least_error(self, index: int) -> float:
        return min(float(quantity.error[index].min()) for quantity in self.quantities)

    @abc.abstractmethod
    def require_suitable(self, specimen: Specimen, exact: bool) -> None: ...

    @abc.abstractmethod
    def predict(self, specimen: Any, theory: Theory) -> Complexes: ...

    def predict_roughly(self, specimen: Any, theory: Theory) -> Complexes:
        """The same, but it need only be right to within the data's errors."""
        return self.predict(specimen, theory)

    @abc.abstractmethod
    def model_error(self, specimen: Any, theory: Theory) -> Reals:
        """The likely size of the theory's error, in the shape that `observe` gives."""

    @abc.abstractmethod
    def sample(self, specimen: Any, index: int, expected: Complexes, how: Sampling) -> Sampled:
        """At one frequency, where the theory gives `expected`."""

    def _by_quantity(self, sizes: Reals) -> Reals:
        """A complex error of these sizes, as one of each measured number."""
        return np.abs(self.observe(sizes * (1 + 1j) / math.sqrt(2)))
