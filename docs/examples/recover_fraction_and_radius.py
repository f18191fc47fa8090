"""Recovers the volume fraction and radius of wires in water from noisy scattering data.

The data come from exact Monte Carlo, not from the model that is fitted, so the result holds the
model's error as well as the noise. With a third of this noise, `fit` would ask for `exact=True`.
"""

import numpy as np

import meanwave as mw

water, copper = mw.Fluid(1000.0, 1480.0), mw.Solid(8900.0, 4700.0, 2260.0)
omega = mw.hz(np.linspace(150e3, 900e3, 12))
wave, angles = mw.PlaneWave(), np.radians([0, 20])
truth = {"fraction": 0.04, "radius": 0.3e-3}


def cable(fraction: float, radius: float) -> mw.Cylinder:
    wire = mw.Species(mw.Elastic(radius, copper), volume_fraction=fraction)
    return mw.Cylinder(mw.Material(wire, host=water), radius=5e-3)


clean = mw.monte_carlo(cable(**truth), omega, samples=1000, seed=1, order=4).far_field(wave, angles)
error = 0.1 * np.abs(clean).mean()
noisy = clean + error * np.random.default_rng(1).normal(size=(*clean.shape, 2)) @ [1, 1j]
data = mw.MeasuredField(omega, wave, angles=angles, field=noisy, field_error=error)

found = mw.fit(cable, data, {"fraction": (0.001, 0.18), "radius": (0.05e-3, 0.7e-3)}, order=4)
print(found)
found.plot().figure.savefig("wires-fit.png")
assert all(abs(found.values[name] - truth[name]) < 4 * found.stderr[name] for name in truth)
