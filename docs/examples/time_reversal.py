"""Time reversal through a forest of steel rods in water.

A point source sends a short pulse through the rods, and an array records a long coda. Each element
then plays its own record backwards. The wave returns to the source, and focuses more sharply than
it does in open water, because the rods widen the array's aperture.
"""

import matplotlib.pyplot as plt
import numpy as np

import meanwave as mw

water = mw.Fluid(density=1000, sound_speed=1480)
rod = mw.Elastic(0.4e-3, mw.Solid(density=7800, longitudinal_speed=5900, shear_speed=3200))
material = mw.Material(mw.Species(rod, volume_fraction=0.08), water, separation=1.3)
forest = mw.draw_cluster(mw.Slab(material, 15e-3), seed=1, width=80e-3)

origin = (-30e-3, 0)
elements = [(25e-3, y) for y in 1.2e-3 * np.arange(-7.5, 8)]
offsets = np.linspace(-12e-3, 12e-3, 81)
line = np.column_stack([np.full(len(offsets), origin[0]), offsets])
pulse = mw.Pulse.gaussian(mw.hz(600e3), bandwidth=0.5, delay=0)
times, instants = np.arange(25e-6, 130e-6, 0.25e-6), np.linspace(-10e-6, 10e-6, 201)
window = np.minimum(np.arange(len(times))[::-1] / 40, 1)  # so that each record ends at zero
how = {"order": 3, "tolerance": 1e-2}

figure, (left, middle, right) = plt.subplots(1, 3, figsize=(14, 4.5), layout="constrained")
widths = {}
for name, medium, look in ("rods", forest, "k-"), ("open water", mw.Cluster([], [], water), "k:"):
    records = mw.signal(medium, mw.PointSource(origin), pulse, elements, times, **how).values
    played = [mw.Pulse(-times[::-1], (window * record)[::-1]) for record in records]
    each = mw.signal(medium, list(map(mw.PointSource, elements)), played, line, instants, **how)
    refocused = each.values.sum(axis=0)
    refocused /= np.abs(refocused).max()
    profile = np.abs(refocused).max(axis=1)
    widths[name] = np.sum(profile > 0.5) * (offsets[1] - offsets[0])
    print(f"Through {name}, the focus is {1e3 * widths[name]:.1f} mm wide.")
    right.plot(1e3 * offsets, profile, look, label=name)
    if medium is forest:
        assert abs(offsets[profile.argmax()]) < 0.5e-3
        left.plot(1e6 * times, records[8] / np.abs(records[8]).max(), "k", lw=0.7)
        middle.pcolormesh(1e6 * instants, 1e3 * offsets, refocused, cmap="RdBu_r", vmin=-1, vmax=1)
left.set(xlabel="time (µs)", title=f"one element's record, through {len(forest)} rods")
middle.set(xlabel="time (µs)", ylabel="y (mm)", title="the wave back at the source")
right.set(xlabel="y (mm)", title="its peak")
right.legend(frameon=False)
figure.savefig("time-reversal.png")

assert widths["rods"] < 0.6 * widths["open water"]
