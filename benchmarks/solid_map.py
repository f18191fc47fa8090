"""The error of the theory's P and SV speeds in a solid host, against `sampled_wavenumber`."""

import itertools
import warnings

import numpy as np

import meanwave as mw
from maps import ROOT

EPOXY, GLASS = mw.Solid(1200, 2700, 1200), mw.Solid(2550, 5800, 3450)
ALUMINIUM = mw.Solid(2700, 6320, 3130)
# The constants of `error_estimate` were fitted to the first group alone.
FITTED = {
    "glass in epoxy": (mw.Elastic(1, GLASS), EPOXY),
    "voids in epoxy": (mw.Soft(1), EPOXY),
}
UNSEEN = {
    "silicon carbide in aluminium": (mw.Elastic(1, mw.Solid(3200, 12000, 7500)), ALUMINIUM),
    "water in aluminium": (mw.Penetrable(1, mw.Fluid(1000, 1480)), ALUMINIUM),
    "steel in acrylic": (mw.Elastic(1, mw.Solid(7800, 5900, 3200)), mw.Solid(1190, 2730, 1430)),
}
FRACTIONS, KA, WAVES = (0.1, 0.25, 0.45), (0.05, 0.4), ("P", "SV")


def measure(name: str, fraction: float, ka: float, wave: str) -> tuple[float, float, float]:
    """The speed's error, its estimate and the noise. Samples are kept under build/map."""
    particle, host = (FITTED | UNSEEN)[name]
    species, omega = mw.Species(particle, volume_fraction=fraction), ka * host.longitudinal_speed
    material = mw.Material(species, host, separation=1.05, correlation=mw.PercusYevick())
    path = ROOT / "build" / "map" / f"k-{name}-{fraction}-{ka}-{wave}.nc"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        options = {"rtol": 0.008, "seed": 1, "packing": "equilibrium", "samples": 16}
        mw.sampled_wavenumber(material, omega, wave=wave, **options).save(path)
    exact, theory = mw.load(path), mw.dispersion(material, omega, wave=wave)
    return (
        abs(theory.phase_speed[0] / exact.phase_speed - 1),
        theory.error_estimate[0],
        exact.phase_speed_stderr / exact.phase_speed,
    )


def report(title: str, names: list[str]) -> None:
    rows = []
    for point in itertools.product(names, FRACTIONS, KA, WAVES):
        rows.append(measure(*point))
        print(*point, "error {:.1%}, estimate {:.1%}, noise {:.1%}".format(*rows[-1]), flush=True)
    error, estimate, noise = np.transpose(rows)
    bad, good, clear = error - 2 * noise > 0.02, error + 2 * noise < 0.02, error > 3 * noise
    close, warned = clear & (np.abs(np.log(estimate / error)) < np.log(3)), estimate > 0.02
    counts = [(bad & warned, bad), (good & warned, good), (close, clear)]
    print(f"| {title} |", " | ".join(f"{some.sum()} of {of.sum()}" for some, of in counts), "|")


if __name__ == "__main__":
    warnings.simplefilter("ignore", mw.MeanwaveWarning)
    report("fitted", list(FITTED))
    report("unseen", list(UNSEEN))
