"""Small clusters of every sort, with sources that suit them."""

import numpy as np

import meanwave as mw

MATRIX, GLASS = mw.Solid(1, 2, 1), mw.Solid(2.1, 4.3, 2.6)
PLACES = np.array([(0, 0.2), (2.9, 0.5), (-1.2, 2.8), (0.8, -2.7)])
POINTS = np.array([(5.5, 1.0), (-4.0, -3.0), (1.4, 1.6)])
FLUID_SOURCES = [
    mw.PlaneWave(0.3),
    mw.PointSource((-3.1, 0.4)),
    mw.Transducer((-4, 1), 2.0, 0.2) + 0.5j * mw.PlaneWave(2),
    mw.GaussianBeam(3.0, (1, 0), 0.4) - mw.CylindricalWave(2),
]
SOLID_SOURCES = [
    mw.PlaneWave(0.3, wave="SV"),
    mw.PointForce((-3.1, 0.4), 0.7),
    mw.PointSource((-3.1, -1)) + 2j * mw.PointSource((4, -3), wave="SV"),
    mw.Transducer((-4, 1), 2.0, 0.2, wave="SV") + mw.GaussianBeam(3.0, (1, 0), 0.4),
]


def mixed(radii):
    a, b, c, d = radii
    coated = mw.Layered([mw.Soft(0.5 * d), mw.Elastic(d, GLASS)])
    return [mw.Penetrable(a, mw.Fluid(2, 0.6)), mw.Hard(b), mw.Elastic(c, GLASS), coated]


def shaped(radii):
    a, b, c, d = radii
    ellipse = mw.Shaped(mw.Outline.ellipse(a, 0.6 * a), mw.Fluid(2, 0.7)).rotated(0.5)
    soft = mw.Shaped(mw.Outline.ellipse(b, 0.7 * b), "soft").rotated(2)
    return [ellipse, soft, mw.Hard(c), mw.Soft(d)]


RADII = np.array([1.0, 0.8, 0.9, 1.1])
# Each is (particles from their radii, host, sources).
CASES = {
    "fluid": (mixed, mw.Fluid(), FLUID_SOURCES),
    "lossy fluid": (mixed, mw.Fluid(1, 1 - 0.05j), FLUID_SOURCES),
    "solid": (mixed, MATRIX, SOLID_SOURCES),
    "lossy solid": (mixed, MATRIX.with_loss(0.1), SOLID_SOURCES),
    "SH": (mixed, MATRIX, [mw.PlaneWave(0.3, wave="SH"), mw.PointSource((-3, 0), wave="SH")]),
    "shapes": (shaped, mw.Fluid(), FLUID_SOURCES),
}


def cluster_of(name, places=PLACES, radii=RADII):
    make, host, _ = CASES[name]
    return mw.Cluster(make(radii), places, host)


def sources_of(name):
    return CASES[name][2]


def wave_of(name):
    return "SH" if name == "SH" else "P"


def forest(count, fraction=0.15, particle=None, host=None, seed=1):
    species = mw.Species(particle or mw.Hard(1.0), volume_fraction=fraction)
    material = mw.Material(species, host or mw.Fluid())
    return mw.draw_cluster(mw.Cylinder(material, (count / fraction) ** 0.5), seed)


def is_close(found, right, share):
    return np.abs(np.subtract(found, right)).max() <= share * np.abs(right).max()
