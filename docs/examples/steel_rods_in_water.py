"""A 12 mm bundle of 0.8 mm steel rods in water: what does an immersion transducer see?"""

import matplotlib.pyplot as plt
import numpy as np

import meanwave as mw

ABOVE = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "ncols": 2, "frameon": False}
water = mw.Fluid(density=1000.0, sound_speed=1480.0)
steel = mw.Solid(density=7800.0, longitudinal_speed=5900.0, shear_speed=3200.0)
rod = mw.Elastic(radius=0.4e-3, solid=steel)
material = mw.Material(mw.Species(rod, volume_fraction=0.08), host=water)
bundle = mw.Cylinder(material, radius=6e-3)
hertz = np.linspace(100e3, 800e3, 36)

comparison = mw.compare(
    bundle, mw.hz(hertz), modes=2, rtol=0.01, seed=1, models=["effective-wave", "auto"]
)
print(comparison)
assert comparison.errors["auto"].max() < 0.02

theory = comparison["effective-wave"]
figure, (left, right) = plt.subplots(1, 2, figsize=(11, 4.5), layout="constrained")
comparison.labelled("Steel rods in water").plot(left)
right.plot(hertz / 1e3, 1e3 * theory.extinction_width(), "k-", label="taken from the beam")
right.plot(hertz / 1e3, 1e3 * theory.scattering_width(), "k--", label="scattered coherently")
right.set(xlabel="frequency (kHz)", ylabel="width (mm)")
right.legend(**ABOVE)
figure.savefig("steel-rods.png")
