"""The measured g(r) and S(q) of a packing or a layout."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from meanwave import _core
from meanwave._base import checks, style
from meanwave._base.calls import public_call
from meanwave._base.checks import Reals
from meanwave._base.display import Column, Table
from meanwave._base.record import variable
from meanwave._base.result import Result
from meanwave._base.style import Axes
from meanwave._base.units import with_unit
from meanwave._base.workers import sweep
from meanwave._cluster.cluster import Cluster
from meanwave._cylinder.cylinder import Cylinder
from meanwave._materials.material import Material, core_structure
from meanwave._packings.packings import PackingLike
from meanwave._particles.host import is_in_si
from meanwave._specimens.kinds import specimen_of
from meanwave._specimens.region import Region, window_of

# By default, packings are drawn until they hold so many particles.
USUAL_COUNT, MOST_USUAL_SAMPLES, FEWEST_PARTICLES = 20_000, 2000, 10
# By default r ends so many mean spacings past contact, where g has died away, and q so many
# inverse spacings past its start, where S has passed its first peak.
USUAL_REACH, USUAL_HIGHEST_Q = 4.0, 12.0
# The window blurs S over this many times the inverse of its depth, and so hides any lower q.
LOWEST_Q = 7.0


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Structure(Result):
    """The pair correlation and structure factor of all centres together, of shape (bins,).

    Attributes:
        r, g: The middles of equal bins of distance, and the mean of g over each.
        q, s: Wavenumbers, in radians per length, and S there, averaged over directions.
        g_stderr, s_stderr: Their standard errors, or None for one layout.
        target_g, target_s: The material's own, or None without a material.
        resolution: About how far S is blurred along q. It falls as the specimen grows.
        number_density, samples: The centres per area that were found, in how many layouts.
        is_si: Whether the host is in SI units, so that lengths are shown in metres.
        omega, label, versions: No frequencies, a title, and the software used.
    """

    r: Reals = variable("bin")
    g: Reals = variable("bin")
    g_stderr: Reals | None = variable("bin")
    target_g: Reals | None = variable("bin")
    q: Reals = variable("bin")
    s: Reals = variable("bin")
    s_stderr: Reals | None = variable("bin")
    target_s: Reals | None = variable("bin")
    resolution: float
    number_density: float
    samples: int
    is_si: bool = False

    _main = "g"
    _stored_unless: ClassVar[dict[str, object]] = {"is_si": False}

    @property
    def _is_si(self) -> bool:
        return self.is_si

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws g(r), and S(q) below it, in the place of `ax` or a new figure. Returns g's axes."""
        panels = style.stacked(ax, self.label, [1, 1])
        for panel, x, y, errors, target, name in (
            (panels[0], self.r, self.g, self.g_stderr, self.target_g, "$g(r)$"),
            (panels[1], self.q, self.s, self.s_stderr, self.target_s, "$S(q)$"),
        ):
            if target is not None:
                panel.plot(x, target, color=style.ATTENUATION_COLOUR, label="the material's")
            bars = None if errors is None else 2 * errors
            label = "measured" + " ± 2 s.e." * (errors is not None)
            panel.errorbar(x, y, bars, fmt="k.", ms=3, lw=0.7, label=label)
            panel.set(ylabel=name, xlim=(0, None))
        style.label_scaled(panels[0].xaxis, "$r$", "m", self.r, self.is_si)
        panels[1].set_xlabel(with_unit("$q$", "rad/m", self.is_si))
        style.add_legend(panels[0])
        return panels[0]

    def _table(self) -> Table:
        return Table(
            [
                Column(with_unit("r", "m", self.is_si), self.r),
                Column("g(r)", self.g, self.g_stderr),
                Column(with_unit("q", "rad/m", self.is_si), self.q),
                Column("S(q)", self.s, self.s_stderr),
            ]
        )

    def _summary(self) -> str:
        return f"{self.samples} samples, r up to {self.r[-1]:.4g}, q up to {self.q[-1]:.4g}"


@public_call
def measure_structure(
    specimen: Cylinder | Cluster,
    packing: PackingLike = "material",
    samples: int | None = None,
    seed: int | None = None,
    *,
    material: Material | None = None,
    region: Region = None,
    reach: float | None = None,
    highest_q: float | None = None,
    bins: int = 80,
    threads: int | None = None,
    progress: bool | str = False,
) -> Structure:
    """g(r) and S(q) of a packing, or of one layout, beside those of a material.

    Args:
        specimen: A uniform Cylinder, whose layouts are drawn, or a Cluster of any outline.
        packing: How a cylinder's particles are placed, as in `monte_carlo`.
        samples: How many of its layouts to draw. None draws about 20,000 particles.
        seed: Fixes the random draws. None picks one.
        material: The target. A cylinder's is its own, at the density of its centres.
        region: The part of a Cluster to measure: the vertices (x, y) of a polygon, or a function
            of arrays x and y that is True inside. None finds the outline from the centres. It
            warns if they do not fill the region.
        reach, highest_q: Where r and q end. None shows a few neighbours, and S's first peak.
        bins: How many values each curve has.
        threads: How many to use. None is every core.
        progress: True, or a title, shows a progress bar.

    Returns:
        A Structure, whose arrays have shape (bins,).

    Example:
        >>> material = mw.Material(mw.Species(mw.Hard(1.0), volume_fraction=0.05))
        >>> found = mw.measure_structure(mw.Cylinder(material, 100.0), samples=10, seed=1)
        >>> print(f"{found.number_density:.4f} centres in a unit area")
        0.0160 centres in a unit area
    """
    advice = "; for bare positions, take Cluster(Hard(a), positions)"
    given = specimen_of(specimen, advice=advice)
    layouts = given.centres(packing, checks.seed(seed))
    material, bins = material or layouts.material, checks.integer("bins", bins, 2, 10**4)
    if material is not None and not checks.instance("material", material, Material).volume_fraction:
        raise ValueError("the material has no particles, and so no structure")
    if layouts.material is None and samples not in (None, 1):
        raise ValueError(f"a Cluster is one layout, got samples={samples}")
    if layouts.particles < FEWEST_PARTICLES:
        raise ValueError(
            f"a structure needs at least {FEWEST_PARTICLES} particles, got {layouts.particles:.3g}"
        )
    narrowest = 2 * layouts.contact
    if (
        layouts.semi_axes.min() < narrowest
        or (window := window_of(layouts, region)).depth < narrowest
    ):
        raise ValueError("a structure needs centres that span over four diameters each way")
    spacing, depth = window.spacing, window.depth
    if samples is None:
        wanted = min(math.ceil(USUAL_COUNT / layouts.particles), MOST_USUAL_SAMPLES)
        samples = 1 if layouts.material is None else wanted
    samples = checks.integer("samples", samples, 1, 10**6)
    if reach is None:
        reach = min(layouts.contact + USUAL_REACH * spacing, depth)
    if not layouts.contact < checks.positive("reach", reach) <= 1.5 * depth:
        raise ValueError(
            f"reach must lie between {layouts.contact:g} and {1.5 * depth:g}, got {reach}"
        )
    lowest = LOWEST_Q / depth
    highest = lowest + USUAL_HIGHEST_Q / spacing if highest_q is None else highest_q
    if checks.positive("highest_q", highest) <= lowest:
        raise ValueError(
            f"so small a specimen shows only q > {lowest:.3g}, got highest_q={highest}"
        )

    def measured(index: int) -> _core.LayoutStatistics:
        return _core.LayoutStatistics(
            layouts.positions(index),
            window,
            r=(layouts.contact, reach),
            q=(lowest, highest),
            bins=bins,
        )

    found = sweep(measured, np.arange(samples), None, threads, progress)
    middles = (np.arange(bins) + 0.5) / bins
    q, target_g, target_s = lowest + (highest - lowest) * middles, None, None
    if material is not None:
        target_g = _core.binned_correlation(core_structure(material), layouts.contact, reach, bins)
        target_s = material.structure_factor(q)
    return Structure(
        omega=np.empty(0),
        r=layouts.contact + (reach - layouts.contact) * middles,
        q=q,
        target_g=target_g,
        target_s=target_s,
        resolution=float(lowest),
        samples=samples,
        is_si=is_in_si(given.outside()),
        **_core.mean_structure(found),
    )
