"""The Foldy-Lax equations at order 1 by GMRES, on fmm2dpy's fast multipole method."""

import fmm2dpy
import numpy as np
from scipy.sparse.linalg import LinearOperator, gmres

import meanwave as mw


class FmmPeer:
    """The unknowns are the exciting field and its gradient at each centre, balanced by √T."""

    def __init__(self, cluster: mw.Cluster, k: float, tolerance: float) -> None:
        self.k, self.tolerance, self.centres = k, tolerance, cluster.positions.T
        _, monopole, dipole = cluster.particles[0].t_matrix(k, order=1)
        self.roots = np.sqrt([monopole, 2 * dipole, 2 * dipole])[:, None]

    def radiate(self, unknowns: np.ndarray, targets: np.ndarray) -> np.ndarray:
        """The scattered field and its gradient over k. A dipole's direction must be real, so each
        particle is two sources."""
        strengths = -4j * self.roots * unknowns.reshape(3, -1)
        count = strengths.shape[1]
        found = fmm2dpy.hfmm2d(
            eps=self.tolerance / 10,
            zk=complex(self.k),
            sources=np.tile(self.centres, 2),
            charges=np.concatenate([strengths[0], np.zeros(count)]),
            dipstr=strengths[1:].ravel() / self.k,
            dipvec=np.repeat(np.eye(2), count, axis=1),
            targets=targets,
            pgt=2,
        )
        return np.vstack([found.pottarg, found.gradtarg / self.k])

    def apply(self, unknowns: np.ndarray) -> np.ndarray:
        return unknowns - (self.roots * self.radiate(unknowns, self.centres)).ravel()

    def solve(self, point: tuple[float, float]) -> tuple[int, complex]:
        """The iterations for a plane wave along x, and the scattered field at a point."""
        right = (self.roots * np.outer([1, 1j, 0], np.exp(1j * self.k * self.centres[0]))).ravel()
        residuals: list[float] = []
        unknowns, _ = gmres(
            LinearOperator((len(right),) * 2, self.apply, dtype=complex),
            right,
            rtol=self.tolerance,
            restart=len(right),
            callback=residuals.append,
            callback_type="pr_norm",
        )
        return len(residuals), self.radiate(unknowns, np.array([point], float).T)[0, 0]
