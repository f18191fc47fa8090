"""The fibre fraction of a dense composite from its shear speed, by the theory and by exact solves.

The data are sampled from glass fibres in epoxy at a fraction of 0.45. A number on the command line
says at how many frequencies.
"""

import sys
import warnings

import matplotlib.pyplot as plt

import meanwave as mw

TRUTH = 0.45
epoxy = mw.Solid(1200, 2700, 1155)
fibre = mw.Elastic(7.5e-6, mw.Solid(2550, 5800, 3430))
omega = mw.hz([5e6, 8e6, 3e6, 10e6][: int(sys.argv[1]) if len(sys.argv) > 1 else None])


def composite(fraction: float) -> mw.Material:
    species = mw.Species(fibre, volume_fraction=fraction)
    return mw.Material(species, epoxy, correlation=mw.PercusYevick())


sampled = [
    mw.sampled_wavenumber(composite(TRUTH), w, rtol=0.003, seed=n, wave="SH")
    for n, w in enumerate(omega)
]
data = mw.MeasuredDispersion(
    omega,
    phase_speed=[each.phase_speed for each in sampled],
    phase_speed_error=[each.phase_speed_stderr for each in sampled],
    wave="SH",
)
bounds = {"fraction": (0.1, 0.7)}
with warnings.catch_warnings(action="ignore", category=mw.ValidityWarning):  # printed below
    alone = mw.fit(composite, data, bounds)
exact = mw.fit(composite, data, bounds, exact=True, seed=1)

figure, axes = plt.subplots(1, 2, figsize=(11, 4.5), layout="constrained")
for ax, name, found in zip(axes, ("the theory alone", "exact=True"), (alone, exact), strict=True):
    title = f"{name}: {found.values['fraction']:.3f} ± {found.stderr['fraction']:.3f}"
    print(title, *found.doubts, sep="\n  ")
    found.labelled(f"{title} (true: {TRUTH})").plot(ax)
figure.savefig("composite-fraction.png")
assert abs(exact.values["fraction"] - TRUTH) < 0.01
assert abs(alone.values["fraction"] - TRUTH) > 0.02
assert "exact=True" in alone.doubts[0]
