"""A lens of 100 steel rods in water, found by moving and resizing them.

SciPy's optimiser raises the intensity at one point behind the rods. Each step takes one solve and
one gradient. A penalty keeps the rods apart.
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy import optimize
from scipy.spatial import distance

import meanwave as mw

MM, OMEGA, ORDER = 1e-3, mw.hz(500e3), 4
FOCUS, LEAST_GAP, STIFFNESS = (14 * MM, 0), 0.15, 300  # the gap is in mm
water, steel = mw.Fluid(1000, 1480), mw.Solid(7800, 5900, 3200)
grid = 1.5 * (np.mgrid[:5, :20].reshape(2, -1).T - (2, 9.5))
start = np.column_stack([grid, np.full(len(grid), 0.3)])  # x, y and the radius, in mm


def cluster_of(rods: np.ndarray) -> mw.Cluster:
    return mw.Cluster([mw.Elastic(a * MM, steel) for a in rods[:, 2]], rods[:, :2] * MM, water)


def gaps_of(rods: np.ndarray) -> np.ndarray:
    apart = distance.cdist(rods[:, :2], rods[:, :2]) + np.diag(np.full(len(rods), np.inf))
    return apart - rods[:, 2] - rods[:, 2:]


def cost(flat: np.ndarray) -> tuple[float, np.ndarray]:
    """The penalty less the intensity, with its gradient."""
    rods = flat.reshape(-1, 3)
    gaps = gaps_of(rods)
    push = STIFFNESS * np.maximum(LEAST_GAP - gaps, 0)
    offsets = rods[:, None, :2] - rods[:, :2]
    directions = offsets / (np.linalg.norm(offsets, axis=-1, keepdims=True) + 1e-12)
    penalty = np.sum(push**2) / STIFFNESS
    slope = 4 * np.column_stack([-np.einsum("ij,ijk->ik", push, directions), push.sum(axis=1)])
    if gaps.min() <= 0:  # rods that overlap have no field, so a step this long is sent back
        return penalty, slope.ravel()
    solved = cluster_of(rods).solve(OMEGA, ORDER)
    field = solved.field(mw.PlaneWave(), FOCUS)
    gradient = solved.gradient(mw.PlaneWave(), FOCUS, weights=2 * field)
    slope -= MM * np.column_stack([gradient.positions, gradient.radii])
    return penalty - abs(field) ** 2, slope.ravel()


bounds = [(-5, 5), (-17, 17), (0.1, 0.6)] * len(start)
found = optimize.minimize(
    cost, start.ravel(), jac=True, bounds=bounds, method="L-BFGS-B", options={"maxfun": 400}
)
rods = found.x.reshape(-1, 3)

x, y = np.meshgrid(np.linspace(-10, 24, 300), np.linspace(-18, 18, 320))
figure, axes = plt.subplots(1, 2, figsize=(11, 5.2), layout="constrained")
gains = []
for ax, layout in zip(axes, map(cluster_of, (start, rods)), strict=True):
    gains.append(abs(layout.field(mw.PlaneWave(), OMEGA, FOCUS, tolerance=1e-3)) ** 2)
    size = np.abs(layout.field(mw.PlaneWave(), OMEGA, np.stack([x, y], axis=-1) * MM, ORDER))
    image = ax.pcolormesh(x * MM, y * MM, size, cmap="magma", vmin=0, vmax=6, rasterized=True)
    layout.plot(ax).lines[0].set_color("white")
    ax.set_title(f"{gains[-1]:.1f} times the intensity at the focus")
figure.colorbar(image, ax=axes, label="pressure, over the incident one")
figure.savefig("lens.png")
print(f"After {found.nfev} solves the gain is {gains[1]:.1f}, up from {gains[0]:.1f}.")
print(f"The narrowest gap is {gaps_of(rods).min():.2f} mm.")

assert gains[1] > 15
assert gaps_of(rods).min() > LEAST_GAP / 2
