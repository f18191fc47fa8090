"""Single samples, and sampled fields."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from meanwave._inputs.checks import Complexes, Integers, Reals
from meanwave._inputs.cylinder import Cylinder
from meanwave._inputs.sources import Source
from meanwave._results.result import Result, variable

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Samples(Result):
    """Every configuration's T-matrix, `values[sample, scattered order, incident order]`.

    `modal[sample, N + modes]` is its diagonal. `naive` is the paper's other estimator of the same
    mean: the field scattered from V_N at the point (R, 0), over H_N(kR).
    """

    cylinder: Cylinder
    values: Complexes = variable("sample", "scattered_mode", "mode")
    naive: Complexes = variable("sample", "mode")
    counts: Integers = variable("sample")
    order: int
    seed: int
    packing: str

    @property
    def modes(self) -> int:
        return int(self.values.shape[-1]) // 2

    @property
    def modal(self) -> Complexes:
        return np.diagonal(self.values, axis1=1, axis2=2)

    @property
    def mean(self) -> Any:
        """The full mean matrix, whose off-diagonal entries vanish within `stderr`."""
        return self.values.mean(axis=0)

    @property
    def stderr(self) -> Any:
        if len(self.values) == 1:
            return np.full(self.values.shape[1:], np.inf)
        return self.values.std(axis=0, ddof=1) / np.sqrt(len(self.values))

    def plot(self, ax: "Axes | None" = None, mode: int = 0, part: str = "real") -> "Axes":
        """Draws histograms of the "real" or "imag" part of both estimators."""
        from meanwave._plots import t_matrices

        return t_matrices.draw_histograms(self, mode, part, ax)

    def _summary(self) -> str:
        return (
            f"{len(self.values)} of {self.packing} packing, modes {self.modes}, order {self.order}"
        )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FieldMap(Result):
    """The sampled `mean` field ⟨u⟩ and the `incoherent_intensity` ⟨|u - ⟨u⟩|²⟩ at some points."""

    cylinder: Cylinder
    source: Source
    points: Reals = variable("point", "coordinate")
    mean: Complexes = variable("point")
    incoherent_intensity: Reals = variable("point")
    scattered: bool
    samples: int
    order: int
    seed: int
    packing: str

    _main = "mean"

    @property
    def stderr(self) -> Reals:
        return np.sqrt(self.incoherent_intensity / self.samples)

    def plot(self, ax: "Axes | None" = None, quantity: str = "mean") -> "Axes":
        """Draws the real part of the "mean", or the "incoherent_intensity"."""
        from meanwave._plots import fields

        return fields.draw_sampled(self, quantity, ax)

    def _summary(self) -> str:
        return f"{self.mean.size} points, {self.samples} samples, order {self.order}"

    def _derived(self) -> dict[str, tuple[tuple[str, ...], Any]]:
        arrays = {"x": self.points[..., 0], "y": self.points[..., 1], "stderr": self.stderr}
        return {name: (("point",), array) for name, array in arrays.items()}
