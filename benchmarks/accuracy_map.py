"""Rebuilds the map of each model's error against Monte Carlo, and prints the docs' tables.

Samples are kept under build/map, so the script resumes, and a second run is quicker.
"""

import itertools
import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from matplotlib.figure import Figure

import meanwave as mw
from maps import CORRELATIONS, PARTICLES, ROOT, SHADES, draw_panel, material

KA = (0.05, 0.15, 0.3, 0.5, 1.0, 2.0)
FRACTIONS = (0.02, 0.05, 0.1, 0.2, 0.3, 0.45, 0.6)
MODELS = ("effective-wave", "boundary-layer", "dressed-pairs", "auto")
# (rtol, cap) up to each fraction. Dense samples cost more, and there the models err more.
GOALS = {0.1: (0.005, None), 0.2: (0.01, 5000), 0.45: (0.025, 500), 0.6: (0.05, 200)}
SPANS = {"to 0.3": slice(5), "0.45 and 0.6": slice(5, 7)}
POINTS = list(itertools.product(PARTICLES, FRACTIONS, KA))
SHAPE = len(PARTICLES), len(FRACTIONS), len(KA)

Grids = dict[str, np.ndarray]


def sample(name: str, fraction: float, ka: float) -> mw.SampledTMatrix:
    path = ROOT / "build" / "map" / f"t-{name}-{fraction}-{ka}.nc"
    if not path.exists():
        rtol, cap = next(goal for densest, goal in GOALS.items() if fraction <= densest)
        cylinder = mw.Cylinder(material(name, fraction), 20.0)
        packing = "window" if fraction <= 0.3 else "equilibrium"
        path.parent.mkdir(parents=True, exist_ok=True)
        mw.monte_carlo(cylinder, ka, 4, cap, rtol, seed=1, packing=packing).save(path)
    return mw.load(path)


def predict(model: str, title: str, name: str, fraction: float, ka: float) -> mw.EffectiveTMatrix:
    cylinder = mw.Cylinder(material(name, fraction, CORRELATIONS[title]), 20.0)
    return mw.effective_t_matrix(cylinder, ka, 4, model, tolerance=5e-3)


def measure(title: str) -> Grids:
    """Each entry is (particle, fraction, ka). Errors are means over modes 0 to 4."""
    sampled = [sample(*point) for point in POINTS]
    truth = np.array([result.values[4:] for result in sampled])
    grids = {"noise": np.mean([result.stderr[4:] for result in sampled] / np.abs(truth), axis=-1)}
    for model in MODELS:
        with ThreadPoolExecutor(2) as pool:
            results = list(pool.map(partial(predict, model, title), *zip(*POINTS, strict=True)))
        grids[model] = np.abs([result.values[4:] for result in results] / truth - 1).mean(axis=-1)
    grids["estimate"] = np.array([result.error_estimate for result in results])
    return {name: grid.reshape(SHAPE) for name, grid in grids.items()}


def report(title: str, grids: Grids) -> None:
    print(f"\n{title}: median / worst error, %\n")
    print(f"| particles | fractions | {' | '.join(MODELS)} |")
    print("| --- " * (len(MODELS) + 2) + "|")
    for (label, span), (row, name) in itertools.product(SPANS.items(), enumerate(PARTICLES)):
        errors = [100 * grids[model][row, span] for model in MODELS]
        cells = " | ".join(f"{np.median(e):.1f} / {e.max():.0f}" for e in errors)
        print(f"| {name} | {label} | {cells} |")
    error, estimate = grids["auto"], grids["estimate"]
    clear = error > 2 * grids["noise"]
    missed = clear & (np.abs(np.log(estimate / error)) > np.log(3))
    print("\n| fractions | within a factor of 3 | too low by more |")
    for label, span in SPANS.items():
        held, low = (mask[:, span].sum() for mask in (clear & ~missed, missed & (estimate < error)))
        print(f"| {label} | {held} of {clear[:, span].sum()} | {low} |")
    for index in np.flatnonzero(missed & (estimate < error)):
        print(
            f"{POINTS[index]}: error {error.flat[index]:.1%}, estimate {estimate.flat[index]:.1%}"
        )


def draw(grids: Grids) -> None:
    columns = (*MODELS, "estimate")
    figure = Figure((13, 9), 90, layout="constrained")
    panels = figure.subplots(len(PARTICLES), len(columns), sharex=True, sharey=True)
    for (row, column), ax in np.ndenumerate(panels):
        draw_panel(ax, grids[columns[column]][row], KA, FRACTIONS, list(PARTICLES)[row])
        ax.set_title(columns[column].replace("estimate", "auto's error estimate") * (row == 0))
    figure.colorbar(SHADES, ax=panels, label="error against Monte Carlo, %", aspect=45, pad=0.01)
    figure.savefig(ROOT / "docs" / "images" / "accuracy-map.png")


if __name__ == "__main__":
    warnings.simplefilter("ignore", mw.MeanwaveWarning)
    for title in CORRELATIONS:
        grids = measure(title)
        report(title, grids)
    draw(grids)
