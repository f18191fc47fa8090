"""A 12 mm bundle of 0.8 mm steel rods in water: what does an immersion transducer see?

The rods are treated as a fluid with steel's density and longitudinal speed. Shear is left out,
which is fair below the rods' first elastic resonance, at a few megahertz.
"""

import matplotlib.pyplot as plt
import numpy as np

import meanwave as mw

water = mw.Fluid(density=1000.0, sound_speed=1480.0)
rod = mw.Penetrable(radius=0.4e-3, fluid=mw.Fluid(density=7800.0, sound_speed=5900.0))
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
right.set(xlabel="frequency, kHz", ylabel="width, mm")
right.legend()
figure.savefig("steel-rods.png")
