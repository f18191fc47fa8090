"""Rebuilds the map of each model's error against Monte Carlo, and prints the docs' tables.

Monte Carlo is checkpointed under build/map, so the script resumes, and a second run is quick.
"""

import argparse
import warnings
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import meanwave as mw
from maps import CORRELATIONS, PARTICLES, ROOT, SHADES, draw_panel, material

KA = np.array([0.05, 0.1, 0.2, 0.3, 0.5, 0.75, 1.0, 1.4, 2.0])
FRACTIONS = (0.02, 0.05, 0.1, 0.15, 0.2, 0.3)
MODELS = ("effective-wave", "boundary-layer", "pairs", "dressed-pairs", "auto")
SHAPE = len(PARTICLES), len(FRACTIONS), len(KA)

Grids = dict[str, np.ndarray]


def cylinder(name: str, fraction: float, correlation: mw.PercusYevick | None = None) -> mw.Cylinder:
    return mw.Cylinder(material(name, fraction, correlation), 20.0)


def sample(threads: int | None) -> list[mw.SampledTMatrix]:
    cache = ROOT / "build" / "map"
    cache.mkdir(parents=True, exist_ok=True)
    return [
        mw.monte_carlo(
            cylinder(name, fraction),
            KA,
            4,
            rtol=0.005,
            seed=1,
            threads=threads,
            checkpoint=cache / f"{name}-{fraction}.json",
            progress=f"{name}, {fraction}",
        )
        for name in PARTICLES
        for fraction in FRACTIONS
    ]


def measure(
    sampled: list[mw.SampledTMatrix], correlation: mw.PercusYevick | None, threads: int | None
) -> Grids:
    """Each entry is (particle, fraction, ka). Errors are means over modes 0 to 4."""
    truth = np.array([result.values[:, 4:] for result in sampled])
    noise = np.array([result.stderr[:, 4:] for result in sampled])
    grids = {"noise": (noise / np.abs(truth)).mean(axis=-1)}
    cylinders = [
        cylinder(name, fraction, correlation) for name in PARTICLES for fraction in FRACTIONS
    ]
    for model in MODELS:
        with warnings.catch_warnings(action="ignore", category=mw.MeanwaveWarning):
            results = [
                mw.effective_t_matrix(c, KA, 4, model, tolerance=2e-3, threads=threads)
                for c in cylinders
            ]
        values = np.array([result.values[:, 4:] for result in results])
        grids[model] = np.abs(values / truth - 1).mean(axis=-1)
    grids["estimate"] = np.array([result.error_estimate for result in results])
    return {name: grid.reshape(SHAPE) for name, grid in grids.items()}


def report(title: str, grids: Grids) -> None:
    print(f"\n{title}: median / worst error, %\n")
    print("| particles | " + " | ".join(MODELS) + " |\n" + "| --- " * (len(MODELS) + 1) + "|")
    for row, name in enumerate(PARTICLES):
        errors = [100 * grids[model][row] for model in MODELS]
        print(
            f"| {name} | "
            + " | ".join(f"{np.median(e):.1f} / {e.max():.0f}" for e in errors)
            + " |"
        )
    error, estimate = grids["auto"], grids["estimate"]
    clear = error > 2 * grids["noise"]
    missed = clear & (np.abs(np.log(estimate / error)) > np.log(3))
    print(
        f"\nThe estimate is within a factor of 3 at {(clear & ~missed).sum()} of "
        f"{clear.sum()} points clear of the noise."
    )
    for index in zip(*np.nonzero(missed), strict=True):
        where = f"{list(PARTICLES)[index[0]]}, fraction {FRACTIONS[index[1]]}, ka {KA[index[2]]}"
        print(f"  {where}: error {error[index]:.1%}, estimate {estimate[index]:.1%}")


def draw(grids: Grids, path: Path) -> None:
    columns = (*MODELS, "estimate")
    figure = Figure((16, 8.4), 90, layout="constrained")
    panels = figure.subplots(len(PARTICLES), len(columns), sharex=True, sharey=True)
    for (row, column), ax in np.ndenumerate(panels):
        draw_panel(ax, grids[columns[column]][row], KA, FRACTIONS, list(PARTICLES)[row])
        ax.set_title(columns[column].replace("estimate", "auto's error estimate") * (row == 0))
    figure.colorbar(SHADES, ax=panels, label="error against Monte Carlo, %", aspect=45, pad=0.01)
    figure.savefig(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--threads", type=int)
    threads = parser.parse_args().threads
    sampled = sample(threads)
    for title, correlation in CORRELATIONS.items():
        grids = measure(sampled, correlation, threads)
        report(title, grids)
        if correlation is None:
            draw(grids, ROOT / "docs" / "images" / "accuracy-map.png")


if __name__ == "__main__":
    main()
