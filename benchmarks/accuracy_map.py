"""Rebuilds the map of each model's error against Monte Carlo, and prints the docs' tables."""

import itertools
import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from matplotlib.figure import Figure

import meanwave as mw
from exact_values import CYLINDER_GOALS, MODES, PARTICLES, RADIUS, Point, stored
from exact_values import CYLINDER_KA as KA
from maps import CORRELATIONS, ROOT, SHADES, draw_panel, material

FRACTIONS = tuple(CYLINDER_GOALS)
MODELS = ("effective-wave", "boundary-layer", "dressed-pairs", "auto")
SPANS = {"to 0.3": slice(5), "0.45 and 0.6": slice(5, 7)}
POINTS = list(itertools.product(PARTICLES, FRACTIONS, KA))
SHAPE = len(PARTICLES), len(FRACTIONS), len(KA)

Grids = dict[str, np.ndarray]


def predict(model: str, title: str, name: str, fraction: float, ka: float) -> mw.EffectiveTMatrix:
    cylinder = mw.Cylinder(material(name, fraction, CORRELATIONS[title]), RADIUS)
    return mw.effective_t_matrix(cylinder, ka, MODES, model, tolerance=5e-3)


def paper_warns(title: str, point: tuple[str, float, float]) -> bool:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        predict("effective-wave", title, *point)
    return any("T-matrix may be" in str(warning.message) for warning in caught)


def measure(title: str) -> Grids:
    """Each entry is (particle, fraction, ka). Errors are means over modes 0 to 4."""
    exact = stored()
    both = [[exact[Point(f"T{n}", *point)] for n in range(MODES + 1)] for point in POINTS]
    truth, stderr = np.moveaxis(both, -1, 0)
    grids = {"noise": np.abs(stderr / truth).mean(axis=-1)}
    for model in MODELS:
        with ThreadPoolExecutor(2) as pool:
            results = list(pool.map(partial(predict, model, title), *zip(*POINTS, strict=True)))
        grids[model] = np.abs([result.values[MODES:] for result in results] / truth - 1).mean(
            axis=-1
        )
    grids["estimate"] = np.array([result.error_estimate for result in results])
    grids["warned"] = np.array([paper_warns(title, point) for point in POINTS])
    return {name: grid.reshape(SHAPE) for name, grid in grids.items()}


def report(title: str, grids: Grids) -> None:
    print(f"\n{title}: median / worst error, %\n")
    print(f"| particles | fractions | {' | '.join(MODELS)} |")
    print("| --- " * (len(MODELS) + 2) + "|")
    for (label, span), (row, name) in itertools.product(SPANS.items(), enumerate(PARTICLES)):
        errors = [100 * grids[model][row, span] for model in MODELS]
        cells = " | ".join(f"{np.median(e):.1f} / {e.max():.0f}" for e in errors)
        print(f"| {name} | {label} | {cells} |")
    for label, of in ("over 10", grids[MODELS[0]] > 0.1), ("under 5", grids[MODELS[0]] < 0.05):
        print(
            f"{MODELS[0]} warns at {grids['warned'][of].sum()} of {of.sum()} points {label} % off"
        )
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
