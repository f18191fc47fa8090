"""The stiffness of a scanned carbon-fibre composite with voids, and the stress in each fibre.

The fibres and voids were found by tutorials/find_fibres.py in an X-ray CT slice from InSegt, by
Vedrana Andersen Dahl and Anders Bjorholm Dahl (MIT licence). The gallery lists what was assumed.
"""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import meanwave as mw

PIXEL = 3.5e-6 / 5.25  # the fibres are taken to be 7 µm thick
carbon = mw.TransverselyIsotropic(density=1790, E1=225e9, E2=15e9, G12=15e9, nu12=0.2, G23=7e9)
epoxy = mw.Solid.from_moduli(density=1270, young=4.2e9, poisson=0.34)

(fibres, radii), (voids, sizes) = (
    mw.read_positions(Path(__file__).with_name(f"carbon-{name}.csv"), scale=PIXEL)
    for name in ("fibres", "voids")
)
particles = [mw.Elastic(radius, carbon) for radius in radii] + [mw.Soft(size) for size in sizes]
scan = mw.Cluster(particles, np.vstack([fibres, voids]), epoxy)
found = mw.homogenise(scan, tolerance=3e-3)
print(found)

# A random ply of the same fibres without voids, at the fraction that gives the scan's E1.
fraction = (found.E1 - 4.2e9) / (carbon.E1 - 4.2e9)
material = mw.Material(mw.Species(mw.Elastic(3.5e-6, carbon), volume_fraction=fraction), epoxy)
ideal = mw.homogenise(material, rtol=0.003, seed=1)
ratios = np.diag(found.stiffness) / np.diag(ideal.stiffness)
print(f"over a random ply at a fraction of {fraction:.3f}:", ratios.round(3))
assert 0.8 < ratios[0] < 1  # the voids soften it across the fibres

figure, (picture, bars) = plt.subplots(
    1, 2, figsize=(11, 5.2), width_ratios=[3, 2], layout="constrained"
)
found.plot_stresses([0, 50e6, 0, 0, 0, 0], picture, component="yy")
picture.collections[0].set_clim(30e6, 80e6)
picture.set_title("each fibre's stress, under 50 MPa along y")
names = ["xx", "yy", "zz", "yz", "xz", "xy"]
errors = 2 * np.diag(found.stiffness_stderr) / np.diag(ideal.stiffness)
bars.errorbar(names, ratios, errors, fmt="ko")
bars.axhline(1, color="silver", zorder=0)
bars.set(xlabel="diagonal entry", ylabel="the scan's stiffness, over a random ply's (± 2 s.e.)")
figure.savefig("carbon-specimen.png", dpi=90)
