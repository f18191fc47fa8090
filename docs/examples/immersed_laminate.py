"""A laminate's fibre volume fraction from two immersion traces: through water, and through it.

The traces are made up, with noise. The plate has the speeds that static solves on a grid give for
glass fibres in epoxy at a fraction of 0.5. Put your own traces in their place with `mw.read_trace`.
"""

import warnings

import matplotlib.pyplot as plt
import numpy as np

import meanwave as mw

ABOVE = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "ncols": 2, "frameon": False}
TRUTH, THICKNESS = 0.5, 6e-3
water, epoxy = mw.Fluid(1000, 1480), mw.Solid(1200, 2700, 1200)
fibre = mw.Elastic(8e-6, mw.Solid(2550, 5800, 3450))

laminate = mw.Material(mw.Species(fibre, volume_fraction=0), mw.Solid(1875, 3130, 1571))
pulse, rng = mw.Pulse.gaussian(mw.hz(2.25e6), bandwidth=0.6), np.random.default_rng(1)


def recorded(target: mw.Cluster | mw.Slab, stop: float) -> tuple[np.ndarray, np.ndarray]:
    times = np.arange(0, stop, 2e-8)
    clean = mw.signal(target, mw.PlaneWave(), pulse, (0.01, 0), times).values
    return times, rng.normal(clean, 0.005)


reference = recorded(mw.Cluster([], [], water), 12e-6)
through = recorded(mw.Slab(laminate, THICKNESS, water), 8e-6)  # it ends before the first echo

# The measurement starts here. The faces reflect some of the pulse, so only its speed is fitted.
traces = mw.dispersion_from_traces(reference, through, THICKNESS, water, phase_speed=3000)
with warnings.catch_warnings(action="ignore", category=mw.AccuracyWarning):  # of the attenuation
    curve = traces.as_dispersion(count=1)  # waves this long have one speed
data = mw.MeasuredDispersion(
    curve.omega, phase_speed=curve.phase_speed, phase_speed_error=curve.phase_speed_error
)


def composite(fraction: float) -> mw.Material:
    species = mw.Species(fibre, volume_fraction=fraction)
    return mw.Material(species, epoxy, separation=1.05, correlation=mw.PercusYevick())


with warnings.catch_warnings(action="ignore", category=mw.ValidityWarning):  # printed below
    found = mw.fit(
        composite, data, {"fraction": (0.3, 0.62)}, exact=True, rtol=0.004, seed=1, scan=8
    )
fraction, error = found.values["fraction"], found.stderr["fraction"]
title = f"fraction {fraction:.3f} ± {error:.3f}; the theory alone gives "
title += f"{found.theory_values['fraction']:.3f}"
print(title, *found.doubts, sep="\n  ")

figure, (left, right) = plt.subplots(1, 2, figsize=(11, 4.2), layout="constrained")
for name, (times, values) in ("through water", reference), ("through the laminate", through):
    left.plot(1e6 * times, values, label=name)
left.set(xlabel="time (µs)", ylabel="signal, as recorded", xlim=(3, 11))
left.legend(**ABOVE)
traces.labelled(title).plot(right)
figure.savefig("immersed-laminate.png", dpi=90)
assert abs(fraction - TRUTH) < 0.012
