"""Rebuilds the map of the dispersion equation's error against `sampled_wavenumber`."""

import itertools
import warnings

import numpy as np
from matplotlib.figure import Figure

import meanwave as mw
from maps import CORRELATIONS, PARTICLES, ROOT, SHADES, draw_panel, material

KA = (0.05, 0.2, 0.5, 1.0)
FRACTIONS = (0.05, 0.1, 0.2, 0.3, 0.45, 0.6)
DENSEST_SOFT = 0.3  # beyond it the wave dies within the first layer of particles
POINTS = list(itertools.product(PARTICLES, FRACTIONS, KA))
SHAPE = len(PARTICLES), len(FRACTIONS), len(KA)


def sample(name: str, fraction: float, ka: float) -> mw.SampledWavenumber:
    """Results are kept under build/map, so the script resumes, and a second run is quick."""
    path = ROOT / "build" / "map" / f"k-{name}-{fraction}-{ka}.nc"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        options = {"rtol": 0.008, "seed": 1, "packing": "equilibrium", "samples": 32}
        mw.sampled_wavenumber(material(name, fraction), ka, **options).save(path)
    return mw.load(path)


def measure(correlation: mw.PercusYevick | None) -> dict[str, np.ndarray]:
    """An error is NaN where the sampled value is within three standard errors of zero."""
    rows = []
    for name, fraction, ka in POINTS:
        if name == "soft" and fraction > DENSEST_SOFT:
            rows.append((np.nan,) * 4)
            continue
        truth = sample(name, fraction, ka)
        theory = mw.dispersion(material(name, fraction, correlation), ka)
        k, found = truth.wavenumber, theory.wavenumber[0]
        speed = abs(k.real / found.real) - 1 if k.real > 3 * truth.stderr_of_real else np.nan
        loss = found.imag / k.imag - 1 if k.imag > 3 * truth.stderr_of_imag else np.nan
        rows.append((speed, theory.error_estimate[0], loss, truth.stderr_of_real / abs(k.real)))
    names = "speed", "its estimate", "attenuation", "noise"
    return dict(zip(names, np.reshape(np.transpose(rows), (4, *SHAPE)), strict=True))


def report(title: str, grids: dict[str, np.ndarray]) -> None:
    error, estimate, noise = np.abs(grids["speed"]), grids["its estimate"], grids["noise"]
    bad, good, clear = error - 2 * noise > 0.02, error + 2 * noise < 0.02, error > 3 * noise
    close = clear & (np.abs(np.log(estimate / error)) < np.log(3))
    warned = estimate > 0.02
    print(f"{title}: it warns at {(bad & warned).sum()} of {bad.sum()} points off by over 2 %,")
    print(f"  and at {(good & warned).sum()} of {good.sum()} within 2 %;")
    print(f"  within a factor of 3 at {close.sum()} of {clear.sum()} points clear of the noise")
    for i in np.flatnonzero((bad & ~warned) | (good & warned)):
        print(f"  {POINTS[i]}: error {error.flat[i]:.1%}, estimate {estimate.flat[i]:.1%}")


def draw(grids: dict[str, np.ndarray]) -> None:
    columns = "speed", "its estimate", "attenuation"
    figure = Figure((8.5, 8.4), 90, layout="constrained")
    panels = figure.subplots(len(PARTICLES), len(columns), sharex=True, sharey=True)
    for (row, column), ax in np.ndenumerate(panels):
        draw_panel(ax, grids[columns[column]][row], KA, FRACTIONS, list(PARTICLES)[row])
        ax.set_title(columns[column] * (row == 0))
    figure.colorbar(SHADES, ax=panels, label="error against exact solves, %", aspect=45, pad=0.01)
    figure.savefig(ROOT / "docs" / "images" / "wavenumber-map.png")


if __name__ == "__main__":
    warnings.simplefilter("ignore", mw.MeanwaveWarning)
    for title, correlation in CORRELATIONS.items():
        grids = measure(correlation)
        report(title, grids)
    draw(grids)
