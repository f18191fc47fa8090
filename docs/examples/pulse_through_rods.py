"""A 3 MHz pulse through a 5 mm plate of 0.8 mm steel rods in water, at 12 and 29 rods per cm².

One layout gives a long coda, and the mean over layouts a short pulse. The mean wave's loss gives
the mean free path, which the rods' resonance at 3 MHz lengthens. Most of that loss comes out again
as diffuse waves, which the total transmission counts. It takes over a minute; a number on
the command line narrows the band, and so the work, by that factor.
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import meanwave as mw

ABOVE = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "ncols": 2, "frameon": False}
narrowing = float(sys.argv[1]) if len(sys.argv) > 1 else 1.0
water = mw.Fluid(density=1000.0, sound_speed=1480.0)
rod = mw.Elastic(0.4e-3, mw.Solid(density=7800.0, longitudinal_speed=5900.0, shear_speed=3200.0))
thickness = 5e-3
sender = mw.Transducer(centre=(-20e-3, 0), width=8e-3)
receiver = mw.Transducer(centre=(8e-3, 0), width=0.4e-3, angle=np.pi)
pulse = mw.Pulse.gaussian(mw.hz(3e6), bandwidth=0.25 / narrowing, delay=0)
times = np.linspace(16e-6, 41e-6, 1501)
hertz = np.linspace(2e6, 4e6, 81)
some = slice(0, None, round(10 * narrowing))


def free_path(transmission: np.ndarray) -> np.ndarray:
    """In mm. The mean wave's power falls as exp(-thickness / path)."""
    return -1e3 * thickness / np.log(np.abs(transmission) ** 2)


figure, panels = plt.subplots(2, 3, figsize=(15, 7.5), layout="constrained")
for (left, middle, right), per_cm2 in zip(panels, (12, 29), strict=True):
    centres = 1e4 * per_cm2 * thickness / (thickness - 2 * rod.radius)  # they keep off the faces
    rods = mw.Material(
        mw.Species(rod, number_density=centres), water, correlation=mw.PercusYevick()
    )
    slab = mw.Slab(rods, thickness)

    options = {"order": 8, "tolerance": 1e-2}
    layout = mw.draw_cluster(slab, seed=1, width=30e-3 / np.sqrt(narrowing))
    one, mean = (
        mw.signal(each, sender, pulse, receiver, times, **options) for each in (layout, slab)
    )
    left.plot(
        1e6 * times, one.values, color="0.6", lw=0.6, label=f"one layout of {len(layout)} rods"
    )
    left.plot(1e6 * times, mean.values, "k", lw=0.9, label="the mean wave, by the theory")
    left.set(xlabel="time (µs)", ylabel="pressure, in the pulse's unit")
    left.set_title(f"{per_cm2} rods per cm²", pad=28)
    left.legend(**ABOVE)

    theory = mw.slab_response(slab, mw.hz(hertz), model="auto", order=8)
    sampled = mw.sample_slab(
        slab, mw.hz(hertz[some]), samples=round(48 / narrowing), seed=1, order=8
    )
    exact = free_path(sampled.transmission)
    bars = 2 * np.abs(free_path(np.abs(sampled.transmission) + sampled.transmission_stderr) - exact)
    paths = mw.transport(rods, mw.hz(hertz), order=8, model="auto")
    middle.plot(hertz / 1e6, free_path(theory.transmission), "k-", label="scattering, from |T|")
    middle.plot(hertz / 1e6, 1e3 * paths.transport_length, "k--", label="transport")
    middle.errorbar(hertz[some] / 1e6, exact, bars, fmt="ko", label="Monte Carlo ± 2 s.e.")
    middle.set(xlabel="frequency (MHz)", ylabel="mean free path (mm)", ylim=(0, None))
    middle.legend(**ABOVE)

    total, total_error = sampled.total_transmission, sampled.total_transmission_stderr
    right.plot(hertz / 1e6, theory.total_transmission, "k-", label="all, by radiative transfer")
    right.plot(hertz / 1e6, np.abs(theory.transmission) ** 2, "k:", label="the mean wave alone")
    right.errorbar(hertz[some] / 1e6, total, 2 * total_error, fmt="ko", label="Monte Carlo")
    right.set(xlabel="frequency (MHz)", ylabel="share of the power transmitted", ylim=(0, 1))
    right.legend(**ABOVE)
    assert np.all(np.abs(theory.total_transmission[some] - total) < 0.03 + 3 * total_error)

    gap = np.abs(theory.transmission[some] - sampled.transmission)
    print(f"{per_cm2} per cm²: a path of {exact.min():.1f} to {exact.max():.1f} mm")
    assert np.all(gap < 0.02 + 3 * sampled.transmission_stderr)
figure.savefig("pulse-through-rods.png")
