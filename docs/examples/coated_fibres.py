"""Shear-horizontal waves across coated glass fibres in a lossy epoxy: speed and attenuation."""

from collections.abc import Callable

import matplotlib.pyplot as plt
import numpy as np

import meanwave as mw


def solid(density: float, shear_modulus: Callable[[float], complex]) -> mw.Fluid:
    """For shear-horizontal waves, 1/μ takes the place of a fluid's density."""
    return mw.Fluid(
        density=lambda omega: 1 / shear_modulus(omega),
        sound_speed=lambda omega: np.sqrt(shear_modulus(omega) / density),
    )


epoxy = solid(1200.0, lambda omega: 1.6e9 * (1 - 0.03j * (omega / 1e8) ** 0.1))
glass = solid(2550.0, lambda omega: 30e9)
sizing = solid(1100.0, lambda omega: 0.3e9 * (1 - 0.1j))
fibres = {
    "bare": mw.Penetrable(7.5e-6, glass),
    "coated": mw.Layered([mw.Penetrable(7e-6, glass), mw.Penetrable(7.5e-6, sizing)]),
}
omega = mw.hz(np.linspace(2e6, 30e6, 15))

figure, axes = plt.subplots(1, 2, figsize=(11, 4), layout="constrained")
speeds = {}
for ax, (name, fibre) in zip(axes, fibres.items(), strict=True):
    species = mw.log_normal(fibre, spread=0.08, volume_fraction=0.35, count=3)
    composite = mw.Material(species, host=epoxy, correlation=mw.PercusYevick())
    curve = mw.dispersion(composite, omega)
    curve.labelled(f"{name} fibres").plot(ax)
    speeds[name] = curve.phase_speed[0]
    print(
        f"{name}: {speeds[name]:.0f} m/s at 2 MHz, {curve.attenuation_db[-1] / 1e3:.1f} "
        "dB/mm at 30 MHz"
    )
figure.savefig("coated-fibres.png")

# Long waves must see Hashin and Rosen's axial shear modulus.
contrast = 0.35 * (30 - 1.6) / (30 + 1.6)
static = np.sqrt(1.6e9 * (1 + contrast) / (1 - contrast) / (0.35 * 2550 + 0.65 * 1200))
assert abs(speeds["bare"] / static - 1) < 0.01
assert speeds["coated"] < speeds["bare"]
