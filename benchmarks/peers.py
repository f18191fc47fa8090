"""What a researcher would write with NumPy and SciPy, vectorised, and the acoustotreams call."""

from collections.abc import Callable

import numpy as np
from scipy.linalg import lu_factor, lu_solve
from scipy.linalg.lapack import zgesv
from scipy.optimize import newton
from scipy.special import h1vp, hankel1, j0, j1, jv, y0, y1

import meanwave as mw

HARD = mw.Hard(1.0)
LIGHT = mw.Penetrable(1.0, mw.Fluid(0.01, 1.0))


def paper_cylinder(particle: mw.Particle = HARD, radius: float = 20.0) -> mw.Cylinder:
    return mw.Cylinder(mw.Material(mw.Species(particle, volume_fraction=0.05)), radius)


def lapack_solver(size: int, calls: int) -> Callable[[], None]:
    """zgesv alone, on five right-hand sides."""
    rng = np.random.default_rng(0)
    matrix = np.asfortranarray(rng.random((size, size)) + 1j * rng.random((size, size)))
    copies = [matrix.copy(order="F") for _ in range(calls)]
    right = matrix[:, :5].copy(order="F")

    def solve() -> None:
        for copy in copies:  # factored in place, so that no copy is timed
            zgesv(copy, right, overwrite_a=True)

    return solve


def _paper_packing(rng: np.random.Generator) -> np.ndarray:
    centres = np.empty(0, complex)
    while len(centres) < 22:
        trial = 20 * np.sqrt(rng.random()) * np.exp(2j * np.pi * rng.random())
        if not (np.abs(centres - trial) < 2).any():
            centres = np.append(centres, trial)
    return centres[np.abs(centres) <= 19]


def _outgoing_waves(k: float, offsets: np.ndarray, top: int) -> np.ndarray:
    """Uₙ at each offset x + iy, for n = -top … top on a last axis."""
    x = k * np.abs(offsets)
    ladder = [j0(x) + 1j * y0(x), j1(x) + 1j * y1(x)]
    for m in range(1, top):
        ladder.append(2 * m / x * ladder[m] - ladder[m - 1])
    turns = np.cumprod(np.broadcast_to(offsets / np.abs(offsets), (top, *x.shape)), axis=0)
    down = [(-1) ** m * ladder[m] * turns[m - 1].conj() for m in range(top, 0, -1)]
    return np.stack([*down, ladder[0], *(ladder[1 : top + 1] * turns)], axis=-1)


def _numpy_system(t: np.ndarray, k: float, centres: np.ndarray) -> np.ndarray:
    """The Foldy-Lax matrix, balanced by √T on both sides."""
    count, order = len(centres), len(t) // 2
    n, (i, j) = np.arange(-order, order + 1), np.triu_indices(count, 1)
    waves = _outgoing_waves(k, centres[i] - centres[j], 2 * order)
    table = np.zeros((count, count, 4 * order + 1), complex)
    table[i, j], table[j, i] = waves, waves * (-1.0) ** np.arange(4 * order + 1)
    root = np.sqrt(t)
    blocks = table[:, :, n - n[:, None] + 2 * order] * -np.outer(root, root)
    system = blocks.transpose(0, 2, 1, 3).reshape(count * len(n), -1)
    np.fill_diagonal(system, 1)
    return system


def numpy_green(
    t: np.ndarray, k: float, centres: np.ndarray, points: np.ndarray, *, is_diagonal: bool
) -> np.ndarray:
    """The scattered field at each point x + iy from a source at each, or only from its own."""
    waves = _outgoing_waves(k, points[:, None] - centres, len(t) // 2)
    read, signs = waves * np.sqrt(t), (-1.0) ** np.arange(-(len(t) // 2), len(t) // 2 + 1)
    sides = (0.25j * signs * read[..., ::-1]).reshape(len(points), -1)
    factors = lu_factor(_numpy_system(t, k, centres).T, overwrite_a=True, check_finite=False)
    solved = lu_solve(factors, sides.T, trans=1, overwrite_b=True, check_finite=False)
    read = read.reshape(len(points), -1)
    return np.einsum("pu,up->p", read, solved) if is_diagonal else (read @ solved).T


def _numpy_sample(t: np.ndarray, k: float, rng: np.random.Generator) -> np.ndarray:
    """T₀ … T₄ of one configuration of the paper's packing."""
    centres, order = _paper_packing(rng), len(t) // 2
    n, root, system = np.arange(-order, order + 1), np.sqrt(t), _numpy_system(t, k, centres)
    orders = np.arange(-order, order + 5)
    regular = jv(orders, k * np.abs(centres)[:, None]) * np.exp(
        1j * np.outer(np.angle(centres), orders)
    )
    incident = regular[:, np.arange(5) - n[:, None] + order]
    solved = np.linalg.solve(system, (root[:, None] * incident).reshape(-1, 5))
    return ((root[:, None] * incident.conj()).reshape(-1, 5) * solved).sum(axis=0)


def add_numpy_samples(
    draws: list[np.ndarray], count: int, t: np.ndarray, k: float, rng: np.random.Generator
) -> None:
    draws.extend(_numpy_sample(t, k, rng) for _ in range(count))


def acoustotreams_solver(
    omega: float, order: int, positions: np.ndarray
) -> Callable[[], np.ndarray]:
    import acoustotreams as library

    materials = [library.AcousticMaterial(0.01, 1.0, 0), library.AcousticMaterial(1.0, 1.0, 0)]
    single = library.AcousticTMatrixC.cylinder([0], order, omega / 343, [1.0], materials)
    basis = library.ScalarCylindricalWaveBasis.default([0], 4)
    centres = np.column_stack([positions, np.zeros(len(positions))])

    def solve() -> np.ndarray:
        cluster = library.AcousticTMatrixC.cluster([single] * len(centres), centres)
        return np.asarray(cluster.interaction.solve().expand(basis))

    return solve


def scipy_wavenumber(t: np.ndarray, k: float, density: float) -> complex:
    """The least attenuated root that the secant method finds from 30 starts."""
    order = len(t) // 2
    n, ladder = np.arange(-order, order + 1), np.arange(2 * order + 2)
    gap, root = np.abs(n - n[:, None]), np.sqrt(t)
    weights = 2 * np.pi * density * np.outer(root, root)
    h, slope = hankel1(ladder[:-1], 2 * k), 2 * k * h1vp(ladder[:-1], 2 * k)

    def determinant(z: complex) -> complex:
        j = jv(ladder, 2 * z)
        cross = slope * j[:-1] - h * (ladder[:-1] * j[:-1] - 2 * z * j[1:])
        return np.linalg.det(np.eye(len(t)) + weights * cross[gap] / (z * z - k * k)) * (
            z * z - k * k
        )

    roots = []
    for start in (np.linspace(-1, 2 + k, 10)[:, None] + [0.02j, 0.5j, 1.5j]).ravel():
        with np.errstate(all="ignore"):
            found, report = newton(determinant, start, tol=1e-10, full_output=True, disp=False)
        if report.converged and abs(determinant(found)) < 1e-6:
            roots.append(found if found.imag > 0 else -found)
    return min(roots, key=np.imag)
