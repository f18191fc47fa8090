"""The formulas written plainly with SciPy, sharing no code with the core."""

import numpy as np
from scipy.special import h1vp, hankel1, jv, jvp


def disc_t_matrix(orders, k, radius, inner_k, density_ratio=1.0):
    x, y = k * radius, inner_k * radius

    def cross(z, slope):
        return density_ratio * k * slope(orders, x) * jv(orders, y) - inner_k * z(orders, x) * jvp(
            orders, y
        )

    return -cross(jv, jvp) / cross(hankel1, h1vp)


def waves(function, orders, k, offset):
    return function(orders, k * np.hypot(*offset)) * np.exp(
        1j * orders * np.arctan2(offset[1], offset[0])
    )


def cluster_t_matrix(cluster, omega, modes, order):
    k = cluster.host.wavenumber(omega)
    n, big = np.arange(-order, order + 1), np.arange(-modes, modes + 1)
    root = np.sqrt(
        np.concatenate([p.t_matrix(omega, cluster.host, order) for p in cluster.particles])
    )
    coupling = np.block(
        [
            [
                np.zeros((len(n), len(n))) if a is b else waves(hankel1, n - n[:, None], k, a - b)
                for b in centres
            ]
            for centres in [list(cluster.positions)]
            for a in centres
        ]
    )
    incoming = np.vstack([waves(jv, big - n[:, None], k, r) for r in cluster.positions])
    outgoing = np.hstack([waves(jv, n - big[:, None], k, -r) for r in cluster.positions])
    system = np.eye(len(root)) - root[:, None] * coupling * root
    return (outgoing * root) @ np.linalg.solve(system, root[:, None] * incoming)


def dispersion_matrix(material, omega, wavenumber, order):
    """I + M of the paper, for the hole correction."""
    k, n = material.host.wavenumber(omega), np.arange(-order, order + 1)
    gap = n - n[:, None]

    def block(first, second):
        contact = material.separation * (first.particle.radius + second.particle.radius)
        x, y = k * contact, wavenumber * contact
        cross = x * h1vp(gap, x) * jv(gap, y) - y * hankel1(gap, x) * jvp(gap, y)
        density = second.number_density or second.volume_fraction / (
            np.pi * second.particle.radius**2
        )
        t = first.particle.t_matrix(omega, material.host, order)
        return t[:, None] * density * 2 * np.pi * cross / (wavenumber**2 - k**2)

    matrix = np.block([[block(a, b) for b in material.species] for a in material.species])
    return np.eye(len(matrix)) + matrix
