"""The effective wavenumber of given layouts, such as scans."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from meanwave import _core
from meanwave._base import checks
from meanwave._base.calls import thread_count
from meanwave._cluster.cluster import Cluster, cluster_for, core_cluster
from meanwave._particles.host import core_wave


class LayoutWave(NamedTuple):
    layouts: tuple[Cluster, ...]
    wave: str
    rtol: float

    def columns(self, omega: float) -> dict[str, Any]:
        solved = [core_cluster(cluster_for(layout, self.wave), omega) for layout in self.layouts]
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
