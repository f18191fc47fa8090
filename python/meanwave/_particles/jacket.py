"""Layers around a disc."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeAlias

from meanwave import _core
from meanwave._particles.host import Host, core_host
from meanwave._particles.particles import Elastic, Penetrable, checked_layer, core_layers

Jacket: TypeAlias = tuple[Penetrable | Elastic, ...]
JacketLike: TypeAlias = Penetrable | Elastic | Iterable[Penetrable | Elastic]


def checked_jacket(jacket: JacketLike, radius: float) -> Jacket:
    given = jacket if isinstance(jacket, Iterable) else [jacket]
    layers = tuple(checked_layer(f"jacket[{index}]", layer) for index, layer in enumerate(given))
    for index, layer in enumerate(layers):
        if layer.radius <= radius:
            raise ValueError(
                f"jacket[{index}] must give its outer radius, which lies beyond {radius:g}, "
                f"got {layer.radius:g}"
            )
        radius = layer.radius
    return layers


def core_surround(fluid: Host, jacket: Jacket, omega: float) -> _core.Surround:
    return _core.Surround(core_host(fluid, omega), core_layers(jacket, omega, fluid))
