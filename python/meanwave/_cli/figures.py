"""The `figures` command: the paper's computed figures, redrawn."""

from __future__ import annotations

import functools
from argparse import Namespace
from collections.abc import Callable

import numpy as np

import meanwave as mw
from meanwave._base import checks, style
from meanwave._base.checks import Reals
from meanwave._base.notices import require
from meanwave._base.style import Figure
from meanwave._cli import output, paper
from meanwave._cli.panels import comparison_panels
from meanwave._scattering.maps import draw_map

NAMES = ("modes", "t0", "t1-t4", "correlation", "roots", "fields", "estimators")


def _grid(half_width: float, count: int) -> Reals:
    axis = np.linspace(-half_width, half_width, count)
    return np.stack(np.meshgrid(axis, axis), axis=-1)


def _mode_to_mode(seed: int, threads: int | None) -> Figure:
    cylinder, omega, points = paper.cylinder("hard"), 0.6, _grid(40, 160)
    theory, one = mw.effective_t_matrix(cylinder, omega), mw.draw_cluster(cylinder, seed)
    figure = style.new_figure(13, 7.4)
    for row, mode in zip(figure.subplots(2, 3), (0, 6), strict=True):
        source = mw.CylindricalWave(mode)
        sampled = mw.sample_field(
            cylinder,
            source,
            omega,
            points,
            200,
            seed,
            threads=threads,
            scattered=True,
            progress=f"mode {mode}",
        )
        maps = {
            "one configuration": one.field(source, omega, points, sampled.order, scattered=True),
            "mean of 200": sampled.mean,
            "effective wave": theory.field(source, points, scattered=True),
        }
        limit = float(np.percentile(np.abs(maps["effective wave"].real), 99.5))
        for ax, (title, values) in zip(row, maps.items(), strict=True):
            draw_map(points, values.real, "Re scattered field", [cylinder.radius], ax, limit)
            ax.set_title(f"$V_{mode}$: {title}")
        one.plot(row[0])
    return figure


def _correlation(seed: int) -> Figure:
    material = mw.Material(
        mw.Species(mw.Hard(1.0), number_density=0.4 / np.pi), correlation=mw.PercusYevick()
    )
    measured = mw.measure_correlation(mw.Cylinder(material, 30.0), "equilibrium", 400, seed)
    assert isinstance(measured, mw.TabulatedCorrelation)
    figure = style.new_figure(6.4, 4)
    ax, r = figure.add_subplot(), np.linspace(0, 8, 801)
    ax.plot(r, material.pair_correlation(r), color="#b2182b", label="Percus-Yevick")
    ax.plot(r, r >= 2, "--", color="#4393c3", label="hole correction")
    ax.plot(measured.r, measured.g, "k.", label="equilibrium packing")
    ax.set(xlabel="$r/a$", ylabel="$g(r)$", title="Pair correlation at a fraction of 0.4")
    style.add_legend(ax)
    return figure


def _roots() -> Figure:
    material = mw.Material(mw.Species(mw.Soft(1.0), volume_fraction=0.05))
    figure = style.new_figure(6.4, 4)
    mw.effective_waves(material, 1.0, 11).labelled("Soft particles, ω = 1").plot(
        figure.add_subplot()
    )
    return figure


def _fields() -> Figure:
    theory, points = mw.effective_t_matrix(paper.cylinder("hard", 10.0), 1.0), _grid(30, 300)
    sources = {"plane wave": mw.PlaneWave(), "point source": mw.PointSource((-20, 0))}
    figure = style.new_figure(10.5, 4.4)
    for ax, (title, source) in zip(figure.subplots(1, 2), sources.items(), strict=True):
        draw_map(points, theory.field(source, points).real, r"Re $\langle u \rangle$", [10.0], ax)
        ax.set_title(title)
    return figure


def _estimators(seed: int, threads: int | None) -> Figure:
    samples = mw.sample_t_matrices(paper.cylinder("hard"), 0.5, 0, 5000, seed, threads=threads)
    counts = np.arange(1, 5001)
    figure = style.new_figure(10.5, 6.5)
    for (left, right), part in zip(figure.subplots(2, 2), ("real", "imag"), strict=True):
        samples.plot(left, 0, part)
        for name, colour in (("naive", "0.65"), ("modal", "black")):
            running = getattr(getattr(samples, name)[:, 0], part).cumsum() / counts
            right.plot(counts[20:], running[20:], color=colour, label=name)
        right.set(xlabel="samples", ylabel=f"running mean of {part[:2].title()} $T_0$")
        style.add_legend(right)
    return figure


def figures(arguments: Namespace) -> None:
    names = [checks.choice("a figure's name", name, NAMES) for name in arguments.names or NAMES]
    paths = {name: arguments.output / f"{name}.png" for name in names}
    require("matplotlib", "plot")
    for name, path in list(paths.items()):
        if path.is_file() and not arguments.force:
            print(f"kept {paths.pop(name)}; pass --force to draw it again")
    output.claim(paths.values(), arguments.force)
    checkpoints = {
        kind: arguments.output / f".{kind}-{arguments.seed}.checkpoint.json"
        for kind in paper.PARTICLES
    }
    study = functools.cache(lambda: paper.study(arguments, checkpoints))
    drawers: dict[str, Callable[[], Figure]] = {
        "modes": lambda: _mode_to_mode(arguments.seed, arguments.threads),
        "t0": lambda: comparison_panels([(c, 0) for c in study().values()], 2),
        "t1-t4": lambda: comparison_panels([(study()["soft"], n) for n in range(1, 5)], 2),
        "correlation": lambda: _correlation(arguments.seed),
        "roots": _roots,
        "fields": _fields,
        "estimators": lambda: _estimators(arguments.seed, arguments.threads),
    }
    for name, path in paths.items():
        output.save_figure(drawers[name](), path)

    if study.cache_info().currsize:
        for checkpoint in checkpoints.values():
            checkpoint.unlink(missing_ok=True)
