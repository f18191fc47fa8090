"""A voxel solver for the stiffness of a square cell, as quick as NumPy allows.

It has the rotated grid of Willot (2015), conjugate gradients with a Fourier preconditioner, and
single precision. A pixel on an interface is a laminate (Kabel, Merkert and Schneider, 2015). The
moduli come from the energy, which is stationary, so few iterations are needed. It solves five
loads, since for two phases Hill's relations give the sixth.
"""

import numpy as np
from scipy import fft

import meanwave as mw

Array = np.ndarray


def _pixels(cell: mw.Cell, size: int) -> tuple[Array, Array]:
    """The share of each pixel that is fibre, and the angle of the nearest rim's normal."""
    step = cell.lattice[0, 0] / size
    shares, angles = np.zeros((2, size, size), np.float32)
    for (x, y), radius in zip(cell.positions / step, cell.radii / step, strict=True):
        i, j = (np.arange(int(c - radius) - 2, int(c + radius) + 3) for c in (x, y))
        offsets, at = (i - x)[:, None] + 1j * (j - y), np.ix_(i % size, j % size)
        own = np.clip(radius - np.abs(offsets) + 0.5, 0, 1)
        angles[at] = np.where(own > shares[at], np.angle(offsets), angles[at])
        shares[at] = np.minimum(shares[at] + own, 1)
    return shares, angles


def _laminates(phases: Array, shares: Array, normals: Array) -> Array:
    """The moduli of each mixed pixel. `normals` takes a jump in displacement to a strain."""
    host, fibre, f = phases[0], phases[1], shares[:, None, None]
    across = normals.swapaxes(1, 2) @ ((1 - f) * fibre + f * host) @ normals
    drive = (fibre - host) @ normals
    return (
        f * fibre
        + (1 - f) * host
        - f * (1 - f) * drive @ np.linalg.solve(across, drive.swapaxes(1, 2))
    )


def _slopes(u: Array) -> tuple[Array, Array]:
    """Twice the derivatives along x and y, at the pixels' centres."""
    right = np.roll(u, -1, 0)
    rising, falling = np.roll(right, -1, 1) - u, right - np.roll(u, -1, 1)
    return rising + falling, rising - falling


def _divergence(along_x: Array, along_y: Array) -> Array:
    """The transpose of `_slopes`."""
    rising, falling = along_x + along_y, along_x - along_y
    return np.roll(np.roll(rising, 1, 1) + falling, 1, 0) - rising - np.roll(falling, 1, 1)


class Problem:
    """Plane strain if the phases' moduli are 3 × 3, and shear along z if they are 2 × 2."""

    def __init__(self, phases: Array, shares: Array, angles: Array) -> None:
        self.is_plane, self.size = len(phases[0]) == 3, len(shares)
        self.mixed = np.nonzero((shares > 0) & (shares < 1))
        c, s = np.cos(angles[self.mixed]), np.sin(angles[self.mixed])
        normals = [[c, 0 * c], [0 * c, s], [s, c]] if self.is_plane else [[c], [s]]
        moduli = _laminates(phases, shares[self.mixed], np.moveaxis(normals, -1, 0))
        self.laminates = np.moveaxis(moduli, 0, -1).astype(np.float32)
        self.lame, self.shear = (
            np.where(shares > 0.5, *phases[::-1, i, j]).astype(np.float32)
            for i, j in ((0, 1), (-1, -1))
        )
        x, y = np.pi * fft.fftfreq(self.size)[:, None], np.pi * fft.rfftfreq(self.size)
        kx, ky = np.sin(x) * np.cos(y), np.cos(x) * np.sin(y)
        inverse = np.where(kx**2 + ky**2 > 1e-12, 1 / (kx**2 + ky**2 + 1e-30), 0)
        mean = np.sqrt(phases[0] * phases[1])
        along = (1 - mean[-1, -1] / mean[0, 0]) * inverse**2
        parts = inverse - along * kx**2, -along * kx * ky, inverse - along * ky**2
        self.green = [part.astype(np.float32) for part in parts]

    def strain(self, u: Array) -> Array:
        if not self.is_plane:
            return np.array(_slopes(u[0]))
        (xx, xy), (yx, yy) = _slopes(u[0]), _slopes(u[1])
        return np.array([xx, yy, xy + yx])

    def stress(self, strain: Array) -> Array:
        stress = self.shear * strain
        if self.is_plane:
            stress[:2] += stress[:2] + self.lame * (strain[0] + strain[1])
        stress[:, *self.mixed] = (self.laminates * strain[:, *self.mixed]).sum(axis=1)
        return stress

    def force(self, stress: Array) -> Array:
        pairs = [(0, 2), (2, 1)] if self.is_plane else [(0, 1)]
        return np.array([_divergence(stress[i], stress[j]) for i, j in pairs])

    def precondition(self, force: Array) -> Array:
        f, (xx, xy, yy) = fft.rfft2(force), self.green
        waves = (
            np.array([xx * f[0] + xy * f[1], xy * f[0] + yy * f[1]]) if self.is_plane else xx * f
        )
        return fft.irfft2(waves, overwrite_x=True)

    def strain_under(self, load: Array, tolerance: float) -> Array:
        """It stops once a step lowers the energy by less than the tolerance."""
        strain = np.tile(load.astype(np.float32)[:, None, None], (1, self.size, self.size))
        stress = self.stress(strain)
        energy, residual = np.vdot(strain, stress), -self.force(stress)
        direction, earlier = np.zeros_like(residual), 1
        while True:
            search = self.precondition(residual)
            product = np.vdot(residual, search)
            direction, earlier = search + product / earlier * direction, product
            change = self.strain(direction)
            force = self.force(self.stress(change))
            step = product / np.vdot(direction, force)
            strain += step * change
            residual -= step * force
            energy -= step * product
            if step * product < tolerance * energy:
                return strain

    def moduli(self, tolerance: float) -> Array:
        strains = [self.strain_under(load, tolerance) for load in np.eye(2 + self.is_plane)]
        stresses = list(map(self.stress, strains))
        return (
            np.array([[np.sum(a * b, dtype=float) for b in stresses] for a in strains])
            / self.size**2
        )


def moduli(cell: mw.Cell, size: int, tolerance: float = 1e-4) -> Array:
    """The 5 × 5 stiffness without zz, of a square cell of one isotropic fibre, on size² pixels."""
    solids, pixels = (cell.host, cell.particles[0].solid), _pixels(cell, size)
    unit = cell.host.density * cell.host.shear_speed**2
    speeds = [(s.density / unit, s.longitudinal_speed**2, s.shear_speed**2) for s in solids]
    plane = [d * np.array([[p, p - 2 * s, 0], [p - 2 * s, p, 0], [0, 0, s]]) for d, p, s in speeds]
    along = [d * s * np.eye(2) for d, _, s in speeds]
    found = np.zeros((5, 5))
    for phases, places in (plane, [0, 1, 4]), (along, [3, 2]):
        found[np.ix_(places, places)] = Problem(np.array(phases), *pixels).moduli(tolerance)
    return unit * found
