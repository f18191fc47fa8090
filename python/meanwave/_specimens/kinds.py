"""The one place that tells a cluster, a cylinder, a slab and a laminate apart."""

from __future__ import annotations

import reprlib
from typing import Any

from meanwave._cluster.cluster import Cluster
from meanwave._cylinder.cylinder import Cylinder
from meanwave._laminate.laminate import Laminate
from meanwave._slab.slab import Slab
from meanwave._specimens.cylinder import FilledCylinder
from meanwave._specimens.laminate import Stack
from meanwave._specimens.layout import Layout
from meanwave._specimens.slab import FilledSlab
from meanwave._specimens.specimen import Filled, Specimen

FILLED = {Cylinder: FilledCylinder, Slab: FilledSlab}


def _viewed(name: str, given: object, views: dict[type, Any], advice: str) -> Any:
    for kind, view in views.items():
        if isinstance(given, kind):
            return view(given)
    *others, last = (f"a {kind.__name__}" for kind in views)
    raise TypeError(
        f"{name} must be {', '.join(others)} or {last}, got {reprlib.repr(given)}{advice}"
    )


def specimen_of(given: object, name: str = "specimen", advice: str = "") -> Specimen[Any]:
    views: dict[type, Any] = {Cluster: Layout, **FILLED, Laminate: Stack}
    specimen: Specimen[Any] = _viewed(name, given, views, advice)
    return specimen


def filled_of(given: object, name: str = "cylinder") -> Filled[Any]:
    filled: Filled[Any] = _viewed(name, given, {**FILLED}, "")
    return filled
