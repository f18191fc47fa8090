"""The `cluster` command: a measured layout, solved exactly."""

from __future__ import annotations

import math
from argparse import Namespace
from typing import TYPE_CHECKING

import numpy as np

import meanwave as mw
from meanwave._base import checks, style
from meanwave._cli import output

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _particles(arguments: Namespace, radii: list[float]) -> list[mw.Particle]:
    properties = arguments.density, arguments.sound_speed
    kind = arguments.particle or ("hard" if properties == (None, None) else "penetrable")
    if (kind == "penetrable") != (None not in properties) or properties.count(None) == 1:
        raise ValueError(
            "give both --density and --sound-speed for penetrable particles, and neither otherwise"
        )
    if kind == "penetrable":
        return [mw.Penetrable(radius, mw.Fluid(*properties)) for radius in radii]
    return [(mw.Hard if kind == "hard" else mw.Soft)(radius) for radius in radii]


def _draw(result: mw.ClusterTMatrix) -> Figure:
    figure = style.new_figure(10.5, 4.4)
    left, right = figure.subplots(1, 2)
    result.cluster.plot(left)
    result.plot(right)
    return figure


def cluster(arguments: Namespace) -> None:
    path = arguments.positions
    positions, radii = mw.read_positions(
        path, radius=arguments.radius, scale=arguments.scale, decimal=arguments.decimal
    )
    if arguments.centre:
        positions = positions - (positions.min(axis=0) + positions.max(axis=0)) / 2
    flag, factor, values = (
        ("--hz", 2 * math.pi, arguments.hz)
        if arguments.hz
        else ("--rad-per-s", 1, arguments.rad_per_s)
    )
    omega = factor * np.array([checks.positive(flag, value) for value in values])
    particles = _particles(arguments, radii.tolist())
    host = mw.Fluid(arguments.host_density, arguments.host_sound_speed)
    try:
        layout = mw.Cluster(particles, positions, host)
    except ValueError as error:
        raise ValueError(f"{path}: {error} (rows count from 0); correct or remove one") from None

    stem = arguments.output or path.with_name(f"{path.stem}-t-matrix")
    outputs = output.Outputs(stem, arguments.force, [path])
    result = layout.t_matrix(omega, arguments.modes, arguments.order, threads=arguments.threads)
    print(f"{result!r}\n{type(particles[0]).__name__.lower()} particles in {host}")
    columns = {"omega": omega, "Re T_00": result[0].real, "Im T_00": result[0].imag}
    if host.wavenumber(1.0).imag == 0:
        columns |= {
            "scattering": result.scattering_width(),
            "extinction": result.extinction_width(),
        }
        print("The widths are for a plane wave along x.")
    print("".join(f"{name:>14}" for name in columns))
    for row in zip(*columns.values(), strict=True):
        print("".join(f"{value:14.6g}" for value in row))
    outputs.write(result, lambda: _draw(result))
