"""The P, SV and SH speeds of a scanned glass-fibre composite at 5 MHz, beside the theory's.

The centres in glass-fibres.csv were found in an X-ray CT slice from InSegt, by Vedrana Andersen
Dahl and Anders Bjorholm Dahl (MIT licence). The gallery lists what was assumed. A number on the
command line keeps only so many fibres, from the middle.
"""

import sys
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import meanwave as mw

ABOVE = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "ncols": 2, "frameon": False}
epoxy, glass, omega = mw.Solid(1200, 2700, 1200), mw.Solid(2550, 5800, 3450), mw.hz(5e6)
centres, radii = mw.read_positions(Path(__file__).with_name("glass-fibres.csv"), scale=2.2e-6)
kept = np.argsort(np.hypot(*centres.T))[: int(sys.argv[1]) if len(sys.argv) > 1 else None]
centres, radii = centres[kept], radii[kept]
scan = mw.Cluster([mw.Elastic(radius, glass) for radius in radii], centres, epoxy)

# The theory knows only the fibres' size and the share of the area that they cover.
extent = np.hypot(*centres.T).max()
fraction = np.sum(radii**2) / extent**2
species = mw.Species(mw.Elastic(np.sqrt(np.mean(radii**2)), glass), volume_fraction=fraction)
material = mw.Material(species, epoxy, correlation=mw.PercusYevick())

figure, (speeds, picture) = plt.subplots(
    1, 2, figsize=(11, 4.4), width_ratios=[2, 3], layout="constrained"
)
print(f"{len(scan)} fibres cover {fraction:.1%}")
for place, wave in enumerate(["P", "SV", "SH"]):
    with warnings.catch_warnings(record=True, action="always") as doubts:
        exact = mw.sampled_wavenumber(scan, omega, rtol=0.02, wave=wave)
        theory = mw.dispersion(material, omega, wave=wave)
    speed, error, predicted = exact.phase_speed, exact.phase_speed_stderr, theory.phase_speed[0]
    print(f"{wave}: the scan has {speed:.0f} ± {error:.0f} m/s, and the theory {predicted:.0f}")
    print(*(f"  {doubt.message}" for doubt in doubts), sep="\n")
    bars = [
        speeds.bar(place - 0.2, speed, 0.4, yerr=2 * error, color="tab:blue"),
        speeds.bar(place + 0.2, predicted, 0.4, color="silver"),
    ]
    for bar in bars:
        speeds.bar_label(bar, fmt="%.0f")
    # Fibres that nearly touch stiffen the composite, and the theory misses most of that.
    assert predicted - 2 * error < speed < 1.2 * predicted
speeds.set(xticks=range(3), xticklabels=["P", "SV", "SH"], ylabel="phase speed (m/s)")
speeds.legend(bars, ["the scan, solved exactly", "the theory"], **ABOVE)

side = int(4 * np.sqrt(len(scan)))
x, y = np.meshgrid(np.linspace(-1.3, 2.1, 7 * side // 5), np.linspace(-1.2, 1.2, side))
points = extent * np.stack([x, y], axis=-1)
field = scan.field(mw.PlaneWave(wave="SV"), omega, points, order=5, tolerance=1e-3)
image = picture.imshow(
    field[..., 1].real,
    extent=1e3 * extent * np.array([-1.3, 2.1, -1.2, 1.2]),
    origin="lower",
    cmap="RdBu_r",
    clim=(-1.6, 1.6),
)
picture.scatter(*1e3 * centres.T, s=0.4, c="black", alpha=0.5, linewidths=0)
picture.set(xlabel="x (mm)", ylabel="y (mm)", title=f"an SV wave crossing {len(scan):,} fibres")
figure.colorbar(image, ax=picture, label="displacement along y, over the incident wave's")
figure.savefig("scanned-composite.png", dpi=90)
