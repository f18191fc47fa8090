"""Random cells, and a plane-wave expansion that shares nothing with the multipole method."""

import numpy as np
from scipy import linalg, special

import meanwave as mw

ROD = mw.Penetrable(0.2, mw.Fluid(1, 12**-0.5))  # a permittivity of 12, in TM
MATRIX = mw.Solid(1, 2, 1)


def square(particle, host=None):
    return mw.Cell(particle, [(0, 0)], np.eye(2), host or mw.Fluid())


def repeated(cell, columns, rows):
    shifts = np.mgrid[:columns, :rows].reshape(2, -1).T @ cell.lattice
    positions = (shifts[:, None] + cell.positions).reshape(-1, 2)
    lattice = cell.lattice * [[columns], [rows]]
    return mw.Cell(cell.particles * len(shifts), positions, lattice, cell.host)


def between(rng, low, high):
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def random_layer(rng, radius):
    if rng.random() < 0.5:
        return mw.Penetrable(radius, mw.Fluid(between(rng, 0.01, 100), between(rng, 0.15, 4)))
    shear = between(rng, 0.1, 3)
    return mw.Elastic(
        radius, mw.Solid(between(rng, 0.03, 30), shear * between(rng, 1.45, 6), shear)
    )


def random_particle(rng, radius):
    """Any stack of up to three layers, with or without a core."""
    radii = radius * np.append(np.sort(rng.uniform(0.2, 0.98, rng.integers(3))), 1)
    core = (mw.Hard, mw.Soft)[rng.integers(2)](radii[0])
    first = core if rng.random() < 0.3 else random_layer(rng, radii[0])
    return mw.Layered([first, *(random_layer(rng, outer) for outer in radii[1:])])


def random_cell(rng, host, make=random_particle, gap=0.1):
    """A slanted cell of one to three particles, whose gaps are at least this share of a radius."""
    lattice = np.array([(1, 0), (rng.uniform(-0.5, 0.5), rng.uniform(0.9, 1.6))])
    count = rng.integers(1, 4)
    while True:
        radii = rng.uniform(0.05, 0.45 / count**0.5, count)
        positions = rng.uniform(0, 1, (count, 2)) @ lattice
        try:
            mw.Cell([mw.Hard((1 + gap / 2) * radius) for radius in radii], positions, lattice)
        except ValueError:
            continue
        return mw.Cell([make(rng, radius) for radius in radii], positions, lattice, host)


def plane_wave_bands(cell, wavevector, count, reach):
    """By Rayleigh and Ritz, so each is an upper bound. The layers must be of the host's kind."""
    steps = np.mgrid[-2 * reach : 2 * reach + 1, -2 * reach : 2 * reach + 1].reshape(2, -1).T
    vectors = steps @ (2 * np.pi * np.linalg.inv(cell.lattice).T)
    vectors = vectors[np.hypot(*vectors.T) <= 2 * np.pi * reach / cell.area**0.5]
    apart, waves = vectors[:, None] - vectors, vectors + wavevector
    sizes = np.maximum(np.hypot(apart[..., 0], apart[..., 1]), 1e-30)

    def coefficients(quantity):
        matrix = quantity(cell.host) * np.eye(len(waves), dtype=complex)
        for particle, centre in zip(cell.particles, cell.positions, strict=True):
            layers = getattr(particle, "layers", [particle])
            media = [getattr(each, "fluid", None) or each.solid for each in layers] + [cell.host]
            for layer, inner, outer in zip(layers, media, media[1:], strict=False):
                disc = 2 * np.pi * layer.radius * special.j1(sizes * layer.radius) / sizes
                step = quantity(inner) - quantity(outer)
                matrix += step * disc / cell.area * np.exp(-1j * apart @ centre)
        return matrix

    if isinstance(cell.host, mw.Fluid):
        stiffness = coefficients(lambda m: 1 / m.density) * (waves @ waves.T)
        mass = coefficients(lambda m: 1 / (m.density * m.sound_speed**2))
    else:
        mu = coefficients(lambda m: m.density * m.shear_speed**2)
        lame = coefficients(lambda m: m.density * m.longitudinal_speed**2) - 2 * mu
        stiffness = np.block([
            [
                lame * np.outer(waves[:, i], waves[:, j])
                + mu * (np.outer(waves[:, j], waves[:, i]) + (i == j) * waves @ waves.T)
                for j in range(2)
            ]
            for i in range(2)
        ])  # fmt: skip
        mass = np.kron(np.eye(2), coefficients(lambda m: m.density))
    squares = linalg.eigh(stiffness, mass, eigvals_only=True, subset_by_index=(0, count - 1))
    return np.sqrt(np.abs(squares))
