"""A shear-horizontal wave across a rod of epoxy that holds 10,000 glass fibres, solved exactly.

A number on the command line replaces that count.
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import meanwave as mw

count = int(sys.argv[1]) if len(sys.argv) > 1 else 10_000
epoxy = mw.Solid(1200, 2700, 1155)
fibre = mw.Elastic(7.5e-6, mw.Solid(2550, 5800, 3430))
composite = mw.Material(mw.Species(fibre, volume_fraction=0.3), epoxy, separation=1.05)
radius = fibre.radius * np.sqrt(count / 0.3)
specimen = mw.draw_cluster(mw.Cylinder(composite, radius), seed=1, packing="window")

source = mw.PlaneWave(wave="SH")
omega, side = mw.hz(5e6), int(8 * np.sqrt(count))
x, y = np.meshgrid(np.linspace(-1.3, 2.3, 3 * side // 2), np.linspace(-1.2, 1.2, side))
points = radius * np.stack([x, y], axis=-1)
field = specimen.field(source, omega, points, order=3, tolerance=1e-3)

figure, (whole, detail) = plt.subplots(
    1, 2, figsize=(11, 4.2), width_ratios=[3, 2], layout="constrained"
)
shades = {
    "origin": "lower",
    "cmap": "RdBu_r",
    "vmin": -1.6,
    "vmax": 1.6,
    "interpolation": "bilinear",
}
for ax in whole, detail:
    image = ax.imshow(field.real, extent=1e3 * radius * np.array([-1.3, 2.3, -1.2, 1.2]), **shades)
    ax.set(xlabel="x (mm)", ylabel="y (mm)")
whole.add_patch(plt.Circle((0, 0), 1e3 * radius, fill=False, ls="--"))
whole.set_title(f"{len(specimen):,} fibres at 5 MHz")
from_entry = np.abs(specimen.positions - (-radius, 0)).max(axis=1)
for centre in specimen.positions[from_entry < 4e-4]:
    detail.add_patch(plt.Circle(1e3 * centre, 1e3 * fibre.radius, fill=False, lw=0.5))
detail.set(
    xlim=np.array([-0.1, 0.3]) - 1e3 * radius, ylim=(-0.2, 0.2), title="where the wave enters"
)
figure.colorbar(image, ax=detail, label="displacement, over the incident wave's")
figure.savefig("fibre-specimen.png", dpi=90)

# Nothing absorbs, so no net power may cross a circle around the specimen.
angles = np.linspace(0, 2 * np.pi, 720, endpoint=False)
ring = np.column_stack([np.cos(angles), np.sin(angles)])
inner, outer = specimen.field(
    source, omega, radius * np.array([1.1 * ring, 1.1001 * ring]), 3, tolerance=1e-3
)
flux = (inner.conj() * outer).imag
print(f"{len(specimen)} fibres; net flux over its size: {flux.sum() / np.abs(flux).sum():.1e}")
assert abs(flux.sum()) < 1e-3 * np.abs(flux).sum()
