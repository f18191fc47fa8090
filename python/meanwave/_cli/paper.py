"""The study of Napal, Piva and Gower (2024), and the `validate` command."""

from __future__ import annotations

import itertools
from argparse import Namespace
from collections.abc import Mapping
from pathlib import Path

import numpy as np

import meanwave as mw
from meanwave._cli import output
from meanwave._cli.panels import comparison_panels
from meanwave._quantities.comparison import error_table

OMEGA = 0.05 + 0.015 * np.arange(97)
# The paper's "sound soft" particle is a light fluid, not a Dirichlet disc.
PARTICLES = {"soft": mw.Penetrable(1.0, mw.Fluid(0.01, 1.0)), "hard": mw.Hard(1.0)}
PUBLISHED_ERRORS = {  # the paper's Table 1
    "soft": (0.0675, 0.0459, 0.0540, 0.0645, 0.0745),
    "hard": (0.0266, 0.0243, 0.0233, 0.0235, 0.0237),
}


def cylinder(kind: str, radius: float = 20.0) -> mw.Cylinder:
    return mw.Cylinder(mw.Material(mw.Species(PARTICLES[kind], volume_fraction=0.05)), radius)


def study(
    arguments: Namespace, checkpoints: Mapping[str, Path] | None = None
) -> dict[str, mw.Comparison]:
    return {
        kind: mw.compare(
            cylinder(kind),
            OMEGA,
            modes=4,
            rtol=arguments.rtol,
            seed=arguments.seed,
            packing="paper",
            threads=arguments.threads,
            checkpoint=(checkpoints or {}).get(kind),
            progress=f"{kind} particles",
        ).labelled(f"{kind} particles")
        for kind in PARTICLES
    }


def _unused_name() -> Path:
    names = itertools.chain(["validation.png"], (f"validation-{n}.png" for n in itertools.count(2)))
    return next(path for path in map(Path, names) if not path.exists())


def validate(arguments: Namespace) -> None:
    path = arguments.output or _unused_name()
    if path.suffix not in (".png", ".pdf", ".svg"):
        raise ValueError(f"--output must end in .png, .pdf or .svg, got {path}")
    output.claim([path], arguments.force)
    can_draw = output.is_writable(path)
    comparisons = study(arguments)
    rows = {}
    for kind, comparison in comparisons.items():
        rows[f"{kind}, meanwave"] = comparison.errors["effective-wave"]
        rows[f"{kind}, paper"] = np.array(PUBLISHED_ERRORS[kind])
    print("Mean relative error of the effective wave against Monte Carlo, over 97 frequencies:")
    print("\n".join(error_table(rows)))
    print(
        f"Ours is sampled to {arguments.rtol:.1%}. The paper's errors include its own "
        "sampling noise."
    )
    if can_draw:
        output.save_figure(comparison_panels([(c, 0) for c in comparisons.values()], 2), path)
