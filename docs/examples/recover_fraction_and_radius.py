"""Recovers the volume fraction and radius of wires in water from noisy scattering data.

The data come from exact Monte Carlo, not from the model that is fitted, so the result holds the
model's error as well as the noise.
"""

import numpy as np
from scipy.optimize import least_squares

import meanwave as mw

water, copper = mw.Fluid(1000.0, 1480.0), mw.Fluid(8900.0, 4700.0)
omega = mw.hz(np.linspace(150e3, 900e3, 12))
angles = np.radians([0, 10, 20, 30])
truth = np.array([0.04, 0.30])  # the fraction, and the radius in mm


def cable(fraction: float, radius_mm: float) -> mw.Cylinder:
    wire = mw.Species(mw.Penetrable(1e-3 * radius_mm, copper), volume_fraction=fraction)
    return mw.Cylinder(mw.Material(wire, host=water), radius=5e-3)


sampled = mw.monte_carlo(cable(*truth), omega, samples=1000, seed=1, order=4)
clean = sampled.far_field(mw.PlaneWave(), angles)
noise = 0.03 * np.abs(clean).mean()
data = clean + noise * np.random.default_rng(1).normal(size=(*clean.shape, 2)) @ [1, 1j]


def misfit(parameters: np.ndarray) -> np.ndarray:
    pattern = mw.effective_t_matrix(cable(*parameters), omega).far_field(mw.PlaneWave(), angles)
    return ((pattern - data) / noise).view(float).ravel()


fit = least_squares(misfit, x0=[0.1, 0.5], bounds=([0.001, 0.05], [0.18, 0.7]), x_scale=[0.01, 0.1])
errors = np.sqrt(np.diag(np.linalg.inv(fit.jac.T @ fit.jac)))
for name, value, error, true in zip(("fraction", "radius, mm"), fit.x, errors, truth, strict=True):
    print(f"{name}: {value:.4f} ± {error:.4f} (true: {true})")
assert np.all(np.abs(fit.x / truth - 1) < 0.05)
