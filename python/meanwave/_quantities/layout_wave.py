"""The effective wavenumber of given layouts, such as scans."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from meanwave import _core
from meanwave._base import checks
from meanwave._base.calls import thread_count
from meanwave._base.checks import Reals
from meanwave._base.notices import ValidityWarning, warn
from meanwave._base.units import describe_frequencies
from meanwave._cluster.cluster import Cluster
from meanwave._cluster.placed import core_cluster, placed_for
from meanwave._particles.host import core_wave


class LayoutWave(NamedTuple):
    layouts: tuple[Cluster, ...]
    wave: str
    rtol: float

    def columns(self, omega: float) -> dict[str, Any]:
        solved = [core_cluster(placed_for(layout, self.wave), omega) for layout in self.layouts]
        return _core.layout_wavenumber(solved, core_wave(self.wave), self.rtol, thread_count())


def checked_layouts(given: object) -> tuple[Cluster, ...]:
    listed = given if isinstance(given, Sequence) and not isinstance(given, str) else [given]
    layouts = tuple(
        checks.instance("material, unless it is a Material,", entry, Cluster) for entry in listed
    )
    if not layouts or not all(layouts):
        raise ValueError("a wavenumber needs at least one layout, and particles in each")
    if any(layout.host != layouts[0].host for layout in layouts):
        raise ValueError("the layouts must all have one host")
    if len(set(layouts)) < len(layouts):
        raise ValueError("a layout is given twice, which would make the error bars too small")
    return layouts


def warn_of_anisotropy(omega: Reals, sizes: Reals, fastest: Reals) -> None:
    """`sizes` is the largest |k*(θ)/k* − 1| at each frequency, or 0, and `fastest` an angle."""
    if not np.any(sizes):
        return
    worst, where = np.argmax(sizes), omega[sizes > 0]
    warn(
        f"the layout is anisotropic at {describe_frequencies(where)}: its wavenumber varies with "
        f"the direction by about ±{sizes.flat[worst]:.1%}, and waves are fastest at "
        f"{np.degrees(fastest.flat[worst]):.0f}° to the x axis. The result is a mean over the "
        "directions, and its error bars leave that variation out",
        ValidityWarning,
        "for one direction, look at the layout's field under a plane wave",
        kind="anisotropic",
        size=sizes.flat[worst],
        omega=where,
    )
