"""The `cluster` command: a measured layout, solved exactly."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

import numpy as np

import meanwave as mw
from meanwave._base import checks, style
from meanwave._base.checks import Reals
from meanwave._base.notices import warn
from meanwave._base.progress import IfSlow
from meanwave._base.style import Figure
from meanwave._cli import output
from meanwave._cli.report import echo_sizes
from meanwave._cluster.overlaps import by_rows, overlaps_in
from meanwave._particles.host import LEAST_SI_SPEED, Host, host_for, is_lossless
from meanwave._particles.in_host import unconverted

# A layout whose origin lies this many of its own radii away needs that many times the modes.
FAR_OFF_CENTRE = 3


def _particles(arguments: Namespace, radii: list[float]) -> list[mw.Particle]:
    properties = arguments.density, arguments.sound_speed
    kind = arguments.particle or ("hard" if properties == (None, None) else "penetrable")
    if (kind == "penetrable") != (None not in properties) or properties.count(None) == 1:
        raise ValueError(
            "give both --density and --sound-speed for penetrable particles, and neither otherwise"
        )
    if arguments.shear_speed is not None:
        if kind != "penetrable":
            raise ValueError(
                "--shear-speed needs --density and --sound-speed, the longitudinal one"
            )
        solid = mw.Solid(arguments.density, arguments.sound_speed, arguments.shear_speed)
        return [mw.Elastic(radius, solid) for radius in radii]
    if kind == "penetrable":
        return [mw.Penetrable(radius, mw.Fluid(*properties)) for radius in radii]
    return [(mw.Hard if kind == "hard" else mw.Soft)(radius) for radius in radii]


def _draw(result: mw.ClusterTMatrix) -> Figure:
    figure = style.new_figure(10.5, 4.4)
    left, right = figure.subplots(1, 2)
    result.cluster.plot(left)
    result.plot(right)
    return figure


def _host(arguments: Namespace) -> Host:
    density, speed = arguments.host_density, arguments.host_sound_speed
    if arguments.host_shear_speed is not None:
        if None in (density, speed):
            raise ValueError("--host-shear-speed needs --host-density and --host-sound-speed")
        return mw.Solid(density, speed, arguments.host_shear_speed)
    fluid = mw.Fluid(1 if density is None else density, 1 if speed is None else speed)
    if speed is None and (arguments.hz or abs(arguments.sound_speed or 0) > LEAST_SI_SPEED):
        warn(
            "no host was given, so its sound speed is 1",
            mw.ValidityWarning,
            "for water in SI units, give --host-density 1000 --host-sound-speed 1480",
            kind="default-host",
        )
    elif density is None and arguments.density and abs(speed or 0) > LEAST_SI_SPEED:
        warn(
            "no --host-density was given, so it is 1; water's is 1000",
            mw.ValidityWarning,
            kind="default-density",
        )
    return fluid


def _columns(arguments: Namespace) -> dict[str, Any]:
    columns: dict[str, Any] = {"ignore": []}
    for entry in arguments.column or ():
        role, equals, title = entry.partition("=")
        if not equals:
            raise ValueError(f"--column must be ROLE=TITLE, as diameter=Feret, got {entry!r}")
        role, column = role.strip().lower(), int(title) if title.isdecimal() else title
        columns[role] = [*columns[role], column] if role == "ignore" else column
    return columns


def _layout(arguments: Namespace) -> tuple[Reals, Reals]:
    options = {
        name: getattr(arguments, name) for name in ("radius", "scale", "decimal", "sheet", "shrink")
    }
    positions, radii = mw.read_positions(
        arguments.positions, columns=_columns(arguments), **options
    )
    if overlaps := overlaps_in(positions, radii):
        raise ValueError(
            f"{arguments.positions}: {by_rows(overlaps)}; pass --shrink to shrink them apart"
        )
    centred = positions - (positions.min(axis=0) + positions.max(axis=0)) / 2
    given, least = (np.max(np.hypot(*p.T) + radii) for p in (positions, centred))
    if not arguments.centre and given > FAR_OFF_CENTRE * least:
        warn(
            f"the layout lies far from the origin, so its T-matrix needs {given / least:.0f} times "
            "the modes",
            mw.MeanwaveWarning,
            "pass --centre to move the origin to its middle",
            kind="off-centre",
            size=given / least,
        )
    return centred if arguments.centre else positions, radii


def cluster(arguments: Namespace) -> None:
    path, flag = arguments.positions, "--hz" if arguments.hz else "--rad-per-s"
    values = np.array([checks.positive(flag, f) for f in arguments.hz or arguments.rad_per_s])
    omega = mw.hz(values) if arguments.hz else values
    positions, radii = _layout(arguments)
    particles = _particles(arguments, radii.tolist())
    stem = arguments.output or path.with_name(f"{path.stem}-t-matrix")
    outputs = output.Outputs(stem, arguments.force, [path])
    host = _host(arguments)
    layout = mw.Cluster(particles, positions, host)

    echo_sizes(host, omega, radii, ("R", layout.radius), len(layout))
    result = layout.t_matrix(
        omega,
        arguments.modes,
        arguments.order,
        threads=arguments.threads,
        progress=IfSlow("solving"),
        wave=arguments.wave,
    )
    print(f"{result!r}\n{type(particles[0]).__name__.lower()} particles in {host}")
    monopole = unconverted(result[0], 1, host_for(host, arguments.wave), arguments.wave)
    columns = {"omega": omega, "Re T_00": monopole.real, "Im T_00": monopole.imag}
    if is_lossless(host, omega):
        columns |= {
            "scattering": result.scattering_width(),
            "extinction": result.extinction_width(),
        }
        print("The widths are for a plane wave along x.")
    output.print_table(columns | output.frequencies(omega))
    outputs.save(result)
    outputs.export(result, lambda: _draw(result))
