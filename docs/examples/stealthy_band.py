"""The transparent band of a stealthy packing of hard discs, beside a fluid packing of the same.

With S(q) = 0 below K, a wave has no direction to scatter into while 2k* < K. A number on the
command line says at how many frequencies to sample.
"""

import sys
import warnings

import matplotlib.pyplot as plt
import numpy as np

import meanwave as mw

ABOVE = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "ncols": 2, "frameon": False}
FRACTION, CHI = 0.15, 0.35
discs = mw.Species(mw.Hard(1.0), volume_fraction=FRACTION)
materials = {
    "stealthy": mw.Material(discs, correlation=mw.Stealthy(CHI)),
    "fluid": mw.Material(discs, correlation=mw.PercusYevick()),
}
edge = np.sqrt(16 * CHI * FRACTION)  # K, for a radius of 1
ka = np.linspace(0.1, 0.7, 31)
some = [0.35, 0.25, 0.3, 0.4, 0.5, 0.6][: int(sys.argv[1]) if len(sys.argv) > 1 else None]

figure, (left, right) = plt.subplots(1, 2, figsize=(11, 5), layout="constrained")
layout = mw.draw_cluster(mw.Cylinder(materials["stealthy"], 200.0), 1, "material")
structure = mw.measure_structure(layout, material=materials["stealthy"])
structure.labelled(f"one stealthy layout of {len(layout):,} discs").plot(left)
inside = structure.s[structure.q < edge - structure.resolution].max()
print(f"Below K, S(q) is at most {inside:.1g}.")

loss = {}
for (name, material), colour in zip(materials.items(), ("#b2182b", "black"), strict=True):
    with warnings.catch_warnings(action="ignore"):  # it warns of the error that the picture shows
        theory = mw.wavenumber(material, ka)
    exact = mw.sampled_wavenumber(material, some, rtol=0.001, seed=1)
    decibels = 20 / np.log(10) * theory.imag
    right.plot(ka, decibels, color=colour, label=f"{name}, theory")
    bars = 2 * exact.attenuation_db_stderr
    right.errorbar(some, exact.attenuation_db, bars, fmt="o", color=colour, label="exact ± 2 s.e.")
    loss[name] = np.interp(some[0], ka, decibels), exact.attenuation_db[0]
    print(f"{name}, in dB per radius at ka = {some[0]}:", end=" ")
    print(f"{loss[name][0]:.1e} by the theory, {loss[name][1]:.1e} exact")
    if name == "stealthy":
        right.axvspan(ka[0], np.interp(edge / 2, theory.real, ka), color="0.92", label="$2k_* < K$")
right.set(xlabel="$ka$", ylabel="attenuation (dB per radius)")
right.legend(**ABOVE)
figure.savefig("stealthy-band.png")

assert inside < 1e-3
assert loss["stealthy"][0] < 0.01 * loss["fluid"][0]
assert abs(loss["stealthy"][1]) < 0.3 * loss["fluid"][1]
