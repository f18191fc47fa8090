"""Shear-horizontal waves across coated glass fibres in a lossy epoxy: speed and attenuation.

At this fraction the theory is a few percent off, so exact solves stand beside it. A number on the
command line says at how many frequencies.
"""

import sys
import warnings

import matplotlib.pyplot as plt
import numpy as np

import meanwave as mw


def epoxy_shear_speed(omega: float) -> complex:
    """From a shear modulus of 1.6 GPa, with a loss that grows slowly with frequency."""
    return np.sqrt(1.6e9 * (1 - 0.03j * (omega / 1e8) ** 0.1) / 1200)


epoxy = mw.Solid(1200, 2700 - 40j, epoxy_shear_speed)
glass, sizing = mw.Solid(2550, 5800, 3430), mw.Solid(1100, 1900 - 50j, 523 - 26j)
fibres = {
    "bare": mw.Elastic(7.5e-6, glass),
    "coated": mw.Layered([mw.Elastic(7e-6, glass), mw.Elastic(7.5e-6, sizing)]),
}
omega = mw.hz(np.linspace(2e6, 30e6, 15))
some = omega[np.linspace(0, 9, int(sys.argv[1]) if len(sys.argv) > 1 else 4).astype(int)]

figure, axes = plt.subplots(1, 2, figsize=(11, 4), layout="constrained")
speeds = {}
for ax, (name, fibre) in zip(axes, fibres.items(), strict=True):
    species = mw.log_normal(fibre, spread=0.08, volume_fraction=0.35, count=3)
    composite = mw.Material(species, host=epoxy, correlation=mw.PercusYevick())
    with warnings.catch_warnings(action="ignore", category=mw.ValidityWarning):  # as shown below
        curve = mw.dispersion(composite, omega, wave="SH")
    exact = mw.sampled_wavenumber(composite, some, rtol=0.01, seed=1, wave="SH")
    curve.labelled(f"{name} fibres").plot(ax)
    exact.plot(ax)
    speeds[name] = curve.phase_speed[0]
    print(
        f"{name}, at 2 MHz: {speeds[name]:.0f} m/s by the theory, which expects to be "
        f"{curve.error_estimate[0]:.1%} off; {exact.phase_speed[0]:.0f} ± "
        f"{exact.phase_speed_stderr[0]:.0f} m/s by exact solves"
    )
    assert abs(exact.phase_speed[0] / speeds[name] - 1) < 3 * curve.error_estimate[0] + 0.01
figure.savefig("coated-fibres.png")

# Long waves must see Hashin and Rosen's axial shear modulus.
contrast = 0.35 * (30 - 1.6) / (30 + 1.6)
static = np.sqrt(1.6e9 * (1 + contrast) / (1 - contrast) / (0.35 * 2550 + 0.65 * 1200))
assert abs(speeds["bare"] / static - 1) < 0.01
assert speeds["coated"] < speeds["bare"]
