"""The transmission eigenvalues of random slabs, beside the bimodal law of diffusive transport.

The law is p(τ) = ⟨τ⟩ / (2τ √(1 − τ)): most mixtures of waves are stopped, and a few pass whole. A
number on the command line gives the number of slabs.
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import meanwave as mw

SLABS = int(sys.argv[1]) if len(sys.argv) > 1 else 200
OMEGA, THICKNESS, PERIOD = 1.0, 70.0, 160.0
material = mw.Material(mw.Species(mw.Soft(0.5), number_density=0.03))
slab = mw.Slab(material, THICKNESS)


def grating(seed: int) -> mw.Grating:
    """A strip of the slab, whose ends keep a particle's radius clear so that it can repeat."""
    strip = mw.draw_cluster(slab, seed, width=PERIOD - 1.01)
    return mw.Grating(strip.particles, strip.positions, PERIOD)


matrices = [mw.scattering_matrix(grating(seed), OMEGA, order=1) for seed in range(SLABS)]
shares = np.concatenate([matrix.transmission_eigenvalues for matrix in matrices])
mean, edges = shares.mean(), np.linspace(0.02, 1, 36)
found = np.histogram(shares, edges)[0] / len(shares) / np.diff(edges)
law = -mean * np.diff(np.arctanh(np.sqrt(1 - edges))) / np.diff(edges)  # its mean over each bin
print(
    f"{len(matrices[0].orders)} channels pass {mean:.2f} on average, and up to {shares.max():.4f}."
)
fano = np.mean(shares * (1 - shares)) / mean
print(f"The mean of τ(1 − τ) is {fano:.3f} of that. The law gives 1/3.")

figure, (left, right) = plt.subplots(1, 2, figsize=(11, 4.5), layout="constrained")
left.stairs(found, edges, fill=True, color="0.75", label=f"{SLABS} slabs")
left.plot((edges[1:] + edges[:-1]) / 2, law, "k.-", label="bimodal law")
left.set(xlabel="transmission eigenvalue", ylabel="probability density")
left.legend(frameon=False)
matrices[0].labelled("one slab").plot(right)
figure.savefig("open-channels.png")

assert shares.max() > 0.99
assert abs(fano - 1 / 3) < 0.03
