"""The band gap of a stealthy packing of dielectric rods, beside a crystal's and a fluid packing's.

All three have one rod per unit area, with a permittivity of 12, in TM light. The density of states
is the rise of the number of bands. A number on the command line gives the rods in each cell.
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import meanwave as mw

COUNT = int(sys.argv[1]) if len(sys.argv) > 1 else 200
rod = mw.Penetrable(0.2, mw.Fluid(1, 12**-0.5))  # in units where light in the host has the speed 1
rods = mw.Species(rod, number_density=1)
hexagonal = (4 / 3) ** 0.25 * np.array([(1, 0), (0.5, 0.75**0.5)])
cells = {
    "crystal": mw.Cell(rod, [(0, 0)], hexagonal),
    "stealthy": mw.draw_cell(mw.Material(rods, correlation=mw.Stealthy(0.5)), COUNT, seed=1),
    "fluid": mw.draw_cell(mw.Material(rods, correlation=mw.PercusYevick()), COUNT, seed=1),
}
edges = np.linspace(0.1, 0.55, 61)  # in cycles per unit length, in the host

figure, axes = plt.subplots(2, 3, figsize=(11, 6), layout="constrained", sharey="row")
widths = {}
for (name, cell), above, below in zip(cells.items(), *axes, strict=True):
    steps = 2 if len(cell) > 1 else 40
    shares = (np.mgrid[:steps, :steps].reshape(2, -1).T + 0.25) / steps
    wavevectors = shares @ (2 * np.pi * np.linalg.inv(cell.lattice).T)
    counts = mw.count_bands(cell, 2 * np.pi * edges, wavevectors, order=2).mean(axis=1)
    below.stairs(np.diff(counts) / np.diff(edges) / cell.area, edges, fill=True, color="0.3")

    # The gap lies above as many bands as the cell has rods.
    pair = mw.bands(cell, wavevectors, 2, order=2, first=len(cell) - 1, tolerance=1e-4).omega
    low, high = pair[:, 0].max() / (2 * np.pi), pair[:, 1].min() / (2 * np.pi)
    widths[name] = max(2 * (high - low) / (high + low), 0)
    print(f"{name}: the gap's width is {widths[name]:.0%} of its centre")
    below.axvspan(low, max(low, high), color="#f4a582", lw=0)
    below.set(xlabel="frequency, as 1/wavelength", xlim=edges[[0, -1]])

    images = np.mgrid[-12:13, -12:13].reshape(2, -1).T @ cell.lattice
    for centre in (images[:, None] + cell.positions).reshape(-1, 2):
        if np.abs(centre).max() < 7.2:
            above.add_patch(plt.Circle(centre, rod.radius, color="black", lw=0))
    above.set(xlim=(-7, 7), ylim=(-4.5, 4.5), aspect=1, xticks=[], yticks=[])
    above.set_title(f"{name}: a gap of {widths[name]:.0%}")
axes[1, 0].set_ylabel("density of states")
figure.savefig("stealthy-gap.png")

assert widths["crystal"] > widths["stealthy"] > 0.2 > 2 * widths["fluid"]
