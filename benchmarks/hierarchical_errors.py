"""The hierarchical solver's errors, in tolerances, beside the dense solver on random clusters.

    python benchmarks/hierarchical_errors.py [cases] [first seed]

Half of the clusters are dense, and half are dilute and may be long, thin strips. Sources and
receivers stand among the particles too, down to a fiftieth of a radius from a surface.
"""

import sys
import warnings
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import meanwave as mw
from exact_tolerances import FLUID, SOLID, between, particle, relative_error

UNKNOWNS = 2500
TOLERANCES = 1e-2, 1e-3, 1e-5, 1e-8
QUESTIONS = "T-matrix", "plane wave", "source beside a particle", "kept solve"


class Case(NamedTuple):
    cluster: mw.Cluster
    omega: float
    order: int
    modes: int
    plane: mw.Source
    near: mw.Source
    points: np.ndarray

    def answers(self, **accuracy: object) -> Iterator[np.ndarray]:
        """One for each of QUESTIONS."""
        cluster, omega, order = self.cluster, self.omega, self.order
        accuracy |= {"threads": 1}
        yield cluster.t_matrix(omega, self.modes, order, **accuracy).values
        for source in self.plane, self.near:
            yield cluster.field(source, omega, self.points, order, scattered=True, **accuracy)
        yield cluster.solve(omega, order, **accuracy).field(self.near, self.points, scattered=True)


def layout(rng: np.random.Generator, radii: np.ndarray, fraction: float) -> np.ndarray:
    """Discs added at random to a rectangle, which is turned in a third of the cases."""
    aspect = between(rng, 1, 16 if fraction > 0.1 else 100)
    width = np.sqrt(np.pi * np.sum(radii**2) / fraction / aspect)
    centres = np.empty(len(radii), complex)
    for i, radius in enumerate(radii):
        while True:
            centres[i] = width * complex(aspect * rng.uniform(-0.5, 0.5), rng.uniform(-0.5, 0.5))
            if np.all(np.abs(centres[:i] - centres[i]) > 1.002 * (radii[:i] + radius)):
                break
    return centres * np.exp(1j * rng.uniform(0, np.pi) * (rng.random() < 1 / 3))


def draw(seed: int) -> Case:
    rng = np.random.default_rng(seed)
    host, is_dilute = SOLID if seed % 3 == 2 else FLUID, seed % 2 == 1
    order = int(rng.integers(1, 3) if is_dilute else rng.integers(2, 9))
    count = UNKNOWNS // ((2 * order + 1) * (2 if host is SOLID else 1))
    kinds = [particle(rng, 1.0), particle(rng, between(rng, 0.1, 1))]
    chosen = [kinds[0]] * (count // 2) + [kinds[rng.integers(2)]] * (count - count // 2)
    radii = np.array([each.radius for each in chosen])
    centres = layout(rng, radii, between(rng, 0.003, 0.1) if is_dilute else rng.uniform(0.1, 0.45))
    omega = between(rng, 0.1, 2) if is_dilute else between(rng, 0.005, order / 2)
    omega *= 0.45 if host is SOLID else 1

    def beside(count: int) -> np.ndarray:
        which = rng.integers(len(radii), size=20 * count)
        reach = radii[which] * (1 + np.exp(rng.uniform(np.log(0.02), 1, len(which))))
        places = centres[which] + reach * np.exp(2j * np.pi * rng.random(len(which)))
        return places[np.all(np.abs(places[:, None] - centres) > 1.01 * radii, axis=1)][:count]

    def pairs(places: np.ndarray) -> np.ndarray:
        return np.stack([places.real, places.imag], -1)

    ring = (1.2 * np.abs(centres).max() + 2) * np.exp(2j * np.pi * rng.random(40))
    at, angle = pairs(beside(1))[0], rng.uniform(0, 2 * np.pi)
    near = mw.PointForce(at, angle) if host is SOLID else mw.PointSource(at)
    cluster, points = mw.Cluster(chosen, pairs(centres), host), pairs(np.r_[beside(150), ring])
    return Case(cluster, omega, order, int(rng.integers(25)), mw.PlaneWave(angle), near, points)


def misses(seed: int) -> np.ndarray:
    """The errors in tolerances, as (tolerance, question)."""
    case = draw(seed)
    with warnings.catch_warnings(action="ignore"):  # of the order, which both solvers share
        truths = list(case.answers(solver="dense"))
        return np.array(
            [
                [
                    relative_error(values, truth) / tolerance
                    for values, truth in zip(
                        case.answers(solver="hierarchical", tolerance=tolerance),
                        truths,
                        strict=True,
                    )
                ]
                for tolerance in TOLERANCES
            ]
        )


if __name__ == "__main__":
    cases = int(sys.argv[1]) if len(sys.argv) > 1 else 120
    first = int(sys.argv[2]) if len(sys.argv) > 2 else 1000
    table = np.array([misses(seed) for seed in range(first, first + cases)])
    for question, errors in zip(QUESTIONS, table.transpose(2, 0, 1), strict=True):
        case, tolerance = np.unravel_index(errors.argmax(), errors.shape)
        print(
            f"{question}: median {np.median(errors):.2f}, 95 % under "
            f"{np.quantile(errors, 0.95):.2f}, worst {errors.max():.2f} "
            f"(seed {first + case}, tolerance {TOLERANCES[tolerance]:g})"
        )
