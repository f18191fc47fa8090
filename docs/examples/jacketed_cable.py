"""A cable in water: 0.6 mm nylon wires in oil, within a 0.5 mm polyethylene jacket.

How much does it take from a beam, and how much of that is due to the wires? A number on the command
line says at how many frequencies to sample.
"""

import dataclasses
import sys

import matplotlib.pyplot as plt
import numpy as np

import meanwave as mw

ABOVE = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "ncols": 2, "frameon": False}
water, oil = mw.Fluid(1000.0, 1480.0), mw.Fluid(880.0, 1420.0 - 1j)
nylon = mw.Solid(density=1140.0, longitudinal_speed=2620 - 10j, shear_speed=1070 - 15j)
polyethylene = mw.Solid(density=950.0, longitudinal_speed=2400 - 25j, shear_speed=1000 - 25j)

wires = mw.Material(mw.Species(mw.Elastic(0.3e-3, nylon), volume_fraction=0.1), host=oil)
jacket = [mw.Elastic(4e-3, polyethylene)]
cable = mw.Cylinder(wires, radius=3.5e-3, surround=water, jacket=jacket)
empty = dataclasses.replace(cable, material=mw.Material([], host=oil))

hertz = np.linspace(50e3, 700e3, 66)
some = np.linspace(5, 65, int(sys.argv[1]) if len(sys.argv) > 1 else 7).astype(int)
theory = mw.effective_t_matrix(cable, mw.hz(hertz), model="boundary-layer", tolerance=1e-2)
sampled = mw.monte_carlo(cable, mw.hz(hertz[some]), atol=0.003, seed=1, order=5)
gap = np.abs(theory.extinction_width()[some] / sampled.extinction_width() - 1).max()
print(f"The theory's extinction is within {gap:.1%} of Monte Carlo's.")
assert gap < 0.05

figure, (left, right) = plt.subplots(1, 2, figsize=(11, 4.5), layout="constrained")
left.plot(hertz / 1e3, 1e3 * theory.extinction_width(), "k-", label="theory")
left.plot(hertz[some] / 1e3, 1e3 * sampled.extinction_width(), "ko", label="Monte Carlo")
without = mw.effective_t_matrix(empty, mw.hz(hertz)).extinction_width()
left.plot(hertz / 1e3, 1e3 * without, "k:", label="without wires")
left.set(xlabel="frequency (kHz)", ylabel="extinction width (mm)")
left.legend(**ABOVE)

# One real cable: its layout, within the same wall.
one = mw.Enclosure(cable.radius, mw.draw_cluster(cable, seed=1), jacket, order=5)
in_water = mw.Cluster(one, [(0, 0)], water)
axis = np.linspace(-6e-3, 6e-3, 12 * len(some) + 40)
field = in_water.field(mw.PlaneWave(), mw.hz(600e3), np.stack(np.meshgrid(axis, axis), -1))
figure.colorbar(
    right.pcolormesh(axis, axis, abs(field), shading="gouraud"),
    label="pressure, over the incident one",
)
in_water.plot(right).set(title="one layout at 600 kHz")
figure.savefig("jacketed-cable.png")
