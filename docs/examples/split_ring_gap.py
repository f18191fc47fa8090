"""The band gap of a cylinder of split rings in air, by the theory and by sampling.

Each 20 mm tube is a Helmholtz resonator. Just above its resonance the material's compressibility
is negative, and sound cannot enter. A number on the command line says at how many frequencies to
sample.
"""

import sys
import warnings

import matplotlib.pyplot as plt
import numpy as np

import meanwave as mw

ABOVE = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "ncols": 2, "frameon": False}
air = mw.Fluid(density=1.2, sound_speed=343.0)
ring = mw.SplitRing(radius=0.01, aperture=0.3e-3)
material = mw.Material(mw.Species(ring, volume_fraction=0.12), air, correlation=mw.PercusYevick())
cylinder = mw.Cylinder(material, radius=0.16)
hertz = np.linspace(1000, 3000, 21)
some = [2, 8, 6, 7, 9, 4, 10, 12, 16, 20][: int(sys.argv[1]) if len(sys.argv) > 1 else None]
wave, centre = mw.PlaneWave(), (0, 0)

with warnings.catch_warnings(action="ignore", category=mw.MeanwaveWarning):  # as shown below
    theory = mw.effective_t_matrix(cylinder, mw.hz(hertz), 0, "boundary-layer", tolerance=1e-2)
    mean = theory.field(mw.CylindricalWave(0), centre)  # no other mode reaches the centre
sampled = [
    mw.sample_field(
        cylinder, wave, omega, centre, 50 * len(some) + 200, seed=1, order=3, packing="material"
    )
    for omega in mw.hz(hertz[some])
]
exact, errors = np.abs([s.mean for s in sampled]), np.array([s.stderr for s in sampled])

figure, (left, right) = plt.subplots(1, 2, figsize=(11, 4.5), layout="constrained")
ratio = theory.wavenumber / air.wavenumber(theory.omega)
left.plot(hertz, ratio.real, "k-", label="Re")
left.plot(hertz, ratio.imag, "k--", label="Im")
left.set(xlabel="frequency (Hz)", ylabel="$k_*/k$")
right.plot(hertz, abs(mean), "k-", label="theory")
right.errorbar(hertz[some], exact, 2 * errors, fmt="ko", label="Monte Carlo ± 2 s.e.")
right.set(xlabel="frequency (Hz)", ylabel="mean pressure at the centre, over the incident one")
for ax in left, right:
    ax.legend(**ABOVE)
figure.savefig("split-ring-gap.png")

gap = hertz[abs(mean) < 0.1]
print(f"Under a tenth of the pressure reaches the centre from {gap[0]:.0f} to {gap[-1]:.0f} Hz.")
in_gap = np.isin(hertz[some], gap)
assert in_gap.any()
assert np.all(exact[in_gap] < 0.1 + 3 * errors[in_gap])
assert exact[0] > 0.8
