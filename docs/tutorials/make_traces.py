"""Writes water.csv and plate.csv, which stand in for an oscilloscope's files in the tutorial.

The plate's transmission comes from exact sampling, and not from the theory that the tutorial fits.
"""

import numpy as np
from scipy.interpolate import CubicSpline

import meanwave as mw

water, rod = mw.Fluid(1000, 1480), mw.Elastic(0.4e-3, mw.Solid(7800, 5900, 3200))
rods = mw.Material(mw.Species(rod, volume_fraction=0.06), water, correlation=mw.PercusYevick())
sampled_at = mw.hz(np.linspace(60e3, 900e3, 22))
sampled = mw.sample_slab(mw.Slab(rods, 0.01), sampled_at, atol=0.002, seed=1, packing="material")
transmission = CubicSpline([0, *sampled_at], [1, *sampled.transmission])

times, omega = np.arange(500) * 1e-7, mw.hz(np.linspace(0, 900e3, 901))
spectrum = mw.Pulse.gaussian(mw.hz(400e3), bandwidth=0.7, delay=25e-6).spectrum(omega)
rng = np.random.default_rng(1)
for name, factor in ("water.csv", 1), ("plate.csv", transmission(omega)):
    volts = (np.exp(-1j * np.outer(times, omega)) @ (spectrum * factor)).real * omega[1] / np.pi
    rows = np.transpose([1e6 * times, rng.normal(400 * volts, 4)])
    np.savetxt(name, rows, "%.1f", ",", header="Time (us),Channel A (mV)", comments="")
