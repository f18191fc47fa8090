"""The field by Monte Carlo."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._base import checks, style
from meanwave._base.checks import Complexes, Reals
from meanwave._base.progress import progress_bar
from meanwave._base.record import variable
from meanwave._base.result import Result
from meanwave._cylinder.cylinder import (
    Cylinder,
    checked_source,
    circles_of,
    local_material,
    outer_fluid,
    warn_if_inside_opaque,
)
from meanwave._materials.material import core_particles
from meanwave._particles.fluid import core_host
from meanwave._sampling.packings import (
    UNNAMED,
    PackingLike,
    chosen_packing,
    make_ensemble,
    make_packing,
    packing_name,
)
from meanwave._sampling.rarity import rarity_of, warn_if_seldom_drawn
from meanwave._sampling.samples import plain_order
from meanwave._scattering.maps import draw_map
from meanwave._sources.sources import Source

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FieldMap(Result):
    """A sampled field at one frequency. Arrays have the shape of the points, less their last axis.

    Attributes:
        mean: ⟨u⟩.
        incoherent_intensity: ⟨|u - ⟨u⟩|²⟩.
        points: Positions (x, y), of shape (..., 2).
        scattered: Whether the incident field is left out.
        cylinder, source, samples, order, seed, packing: What was sampled, and how.
        omega, label, versions: The angular frequencies, a title, and the software used.
    """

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
        """The standard error of `mean`."""
        return np.sqrt(self.incoherent_intensity / self.samples)

    def plot(self, ax: Axes | None = None, quantity: str = "mean") -> Axes:
        """Draws a grid of points as a map, and any other points as a curve.

        Args:
            ax: The Matplotlib axes to draw on, which are returned. None makes a new figure.
            quantity: "mean", for its real part, or "incoherent_intensity".
        """
        is_mean = checks.choice("quantity", quantity, ("mean", "incoherent_intensity")) == "mean"
        values = self.mean.real if is_mean else self.incoherent_intensity
        label = r"Re $\langle u \rangle$" if is_mean else "incoherent intensity"
        ax = style.axes(ax, self.label)
        if values.ndim == 2 and min(values.shape) > 1:
            draw_map(self.points, values, label, circles_of(self.cylinder), ax)
            return ax
        path = self.points.reshape(-1, 2)
        distance = np.cumsum(np.hypot(*np.diff(path, axis=0, prepend=path[:1]).T))
        bars = 2 * self.stderr.ravel() if is_mean else None
        ax.errorbar(distance, values.ravel(), bars, fmt="k.", lw=0.8)
        ax.set(xlabel="distance along the points", ylabel=label + " ± 2 s.e." * is_mean)
        return ax

    def _summary(self) -> str:
        return f"{self.mean.size} points, {self.samples} samples, order {self.order}"

    def _derived(self) -> dict[str, tuple[tuple[str, ...], Any]]:
        arrays = {"x": self.points[..., 0], "y": self.points[..., 1], "stderr": self.stderr}
        return {name: (("point",), array) for name, array in arrays.items()}


def sample_field(
    cylinder: Cylinder,
    source: Source,
    omega: float,
    points: ArrayLike,
    samples: int = 200,
    seed: int | None = None,
    order: int | None = None,
    packing: PackingLike = UNNAMED,
    threads: int | None = None,
    *,
    scattered: bool = False,
    progress: bool | str = False,
) -> FieldMap:
    """The mean field and the incoherent intensity by Monte Carlo, inside the cylinder too.

    Args:
        cylinder: The filled cylinder.
        source: The incident wave. A point source must lie outside the cylinder.
        omega: One angular frequency, in radians per time.
        points: Positions (x, y), of shape (..., 2).
        samples: How many configurations to solve.
        seed: Fixes the random draws. None picks one.
        order: The highest multipole of each particle. None chooses a converged one.
        packing: How the particles are placed, as in `monte_carlo`.
        threads: How many to use. None is every core.
        scattered: Leave the incident field out.
        progress: True, or a title, shows a progress bar.

    Returns:
        A FieldMap, whose arrays have shape points.shape[:-1].
    """
    packing = chosen_packing(cylinder, packing)
    drawer, frequency = make_packing(cylinder, packing), checks.positive("omega", omega)
    state, where = checked_source(cylinder, source, frequency), checks.points("points", points)
    samples = checks.integer("samples", samples, 2)
    seed, threads = checks.seed(seed), checks.threads(threads)
    host = cylinder.material.host
    incident = 0 if scattered else source.field(frequency, where, outer_fluid(cylinder))
    warn_if_inside_opaque(cylinder, where)
    ensemble = make_ensemble(cylinder, drawer, frequency, seed)
    if order is None:  # near a particle the field converges as the root of its T-matrix's terms
        near = _core.isolated_order(
            core_particles(local_material(cylinder), frequency),
            core_host(host, frequency),
            tolerance=1e-7,
        )
        order = max(near, plain_order(ensemble, None, samples, threads))
    order = plain_order(ensemble, order, samples, threads)
    with progress_bar(samples, progress) as advance:
        moments = ensemble.field(
            state, where, order=order, samples=samples, threads=threads, progress=advance
        )
    warn_if_seldom_drawn(cylinder, packing, [(rarity_of(ensemble), samples)])
    return FieldMap(
        cylinder=cylinder,
        source=source,
        omega=np.array(frequency),
        points=where,
        mean=np.asarray(moments.mean.reshape(where.shape[:-1]) + incident),
        incoherent_intensity=np.asarray(moments.squares.reshape(where.shape[:-1]) / (samples - 1)),
        scattered=bool(scattered),
        samples=samples,
        order=order,
        seed=seed,
        packing=packing_name(packing),
    )
