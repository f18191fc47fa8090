"""Whether exact solves meet their tolerance, on random pairs and triples. The tests run a share.

    python benchmarks/exact_tolerances.py [cases] [first seed]

Sizes differ by up to 100 times, gaps go down to touching, and densities are up to 1,000 times the
host's. Each result is compared with plain solves at a much higher order.
"""

import sys
import warnings
from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

import meanwave as mw

FLUID, SOLID = mw.Fluid(1, 1), mw.Solid(1, 1, 0.45)
REFERENCE_ORDERS = 20, 32, 50, 80, 126, 200
ALLOWED_TOLERANCES = 3


class Case(NamedTuple):
    cluster: mw.Cluster
    omega: float
    tolerance: float
    modes: int
    source: mw.Source | None
    """None asks for the T-matrix."""
    points: np.ndarray

    def solve(self, **accuracy: Any) -> np.ndarray:
        if self.source is None:
            return self.cluster.t_matrix(self.omega, self.modes, threads=1, **accuracy).values
        return self.cluster.field(self.source, self.omega, self.points, threads=1, **accuracy)


class Outcome(NamedTuple):
    seed: int
    tolerance: float
    error: float
    doubt: float
    """How far off the reference itself may be."""
    said: float | None
    """The size of the warning, if there was one."""

    @property
    def miss(self) -> float:
        """The error that the reference cannot account for, in tolerances."""
        return max(self.error - self.doubt, 0) / self.tolerance

    @property
    def verdict(self) -> str:
        if self.said is not None:
            return "warned"
        if self.miss > ALLOWED_TOLERANCES:
            return "missed in silence"
        return "met" if self.doubt < self.tolerance else "met, as far as order 200 can tell"


def between(rng: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def medium(rng: np.random.Generator, is_solid: bool) -> mw.Fluid | mw.Solid:
    loss = 1 - 1j * between(rng, 1e-3, 0.1) * (rng.random() < 0.3)
    if is_solid:
        speed = between(rng, 0.3, 6) * loss
        return mw.Solid(between(rng, 0.1, 20), speed, speed * rng.uniform(0.15, 0.65))
    if rng.random() < 0.3:
        return mw.Fluid(0.0012, 0.23)  # air in water
    return mw.Fluid(between(rng, 1e-3, 1e3), between(rng, 0.15, 6) * loss)


def layer(rng: np.random.Generator, radius: float, is_solid: bool) -> mw.Particle:
    return (mw.Elastic if is_solid else mw.Penetrable)(radius, medium(rng, is_solid))


def particle(rng: np.random.Generator, radius: float) -> mw.Particle:
    kind = rng.integers(6)
    if kind < 2:
        return (mw.Hard, mw.Soft)[kind](radius)
    if kind < 4:
        return layer(rng, radius, is_solid=kind == 3)
    inner = radius * (1 - between(rng, 0.01, 0.6))
    core = layer(rng, inner, is_solid=False) if kind == 4 else particle(rng, inner)
    layers = core.layers if isinstance(core, mw.Layered) else [core]
    return mw.Layered([*layers, layer(rng, radius, is_solid=kind == 4 or rng.random() < 0.5)])


def beside(
    rng: np.random.Generator, discs: list[tuple[complex, float]], radius: float, gap: float
) -> complex:
    """A free place for a disc, at this gap from one of the others. It is often near the last."""
    while True:
        centre, other = discs[rng.integers(len(discs))]
        angle = rng.uniform(0, 2 * np.pi)
        if rng.random() < 0.4:
            angle = np.angle(discs[-1][0] - centre) + rng.normal() * 3 * discs[-1][1]
        place = centre + (other + radius + gap) * np.exp(1j * angle)
        if all(abs(place - at) >= size + radius + gap / 2 for at, size in discs):
            return complex(place)


def draw(seed: int) -> Case:
    rng = np.random.default_rng(seed)
    host, discs = (FLUID, SOLID)[seed % 2], [(complex(*rng.normal(size=2)), 1.0)]
    for _ in range(1 + (rng.random() < 0.3)):
        radius = 1.0 if rng.random() < 0.2 else between(rng, 0.01, 1)
        gap = 1e-10 if rng.random() < 0.05 else between(rng, 1e-3, 5) * np.sqrt(radius)
        discs.append((beside(rng, discs, radius, gap), radius))
    particles = [particle(rng, radius) for _, radius in discs]
    cluster = mw.Cluster(particles, [(at.real, at.imag) for at, _ in discs], host)
    omega = between(rng, 1e-3, 0.2) if rng.random() < 0.3 else between(rng, 0.2, 5)
    tolerance, modes = 10.0 ** -rng.choice([2, 2, 3, 3, 4, 5, 6, 9]), int(rng.integers(6))
    if rng.random() < 0.5:
        return Case(cluster, omega, tolerance, modes, None, np.empty((0, 2)))

    def somewhere(least_gap: float) -> tuple[float, float]:
        gap = between(rng, least_gap, 1) if rng.random() < 0.6 else between(rng, 1, 100)
        place = beside(rng, discs, 0, gap)
        return place.real, place.imag

    source: mw.Source = mw.PlaneWave(angle := rng.uniform(0, 2 * np.pi))
    if rng.random() < 0.6:
        at = somewhere(0.02)
        source = mw.PointForce(at, angle) if host is SOLID else mw.PointSource(at)
    points = [somewhere(1e-3) for _ in range(rng.choice([1, 1, 3, 8]))]
    if rng.random() < 0.2:  # and one within a particle
        inside = discs[0][0] + (1 - between(rng, 1e-3, 1)) * np.exp(2j * np.pi * rng.random())
        points.append((inside.real, inside.imag))
    return Case(cluster, omega, tolerance, modes, source, np.array(points))


def relative_error(values: np.ndarray, truth: np.ndarray) -> float:
    return float(np.abs(values - truth).max() / np.abs(truth).max())


def reference(case: Case) -> tuple[np.ndarray, float]:
    """The result at a high order, and how far off that may be.

    A disc feels a neighbour whose centre is d away up to the order 1/ln(d/a) at least.
    """
    centres = case.cluster.positions @ [1, 1j]
    ratios = np.abs(centres - centres[:, None]) / case.cluster.radii
    least = min(2.5 / np.log(ratios[ratios > 0].min()) + 5 * case.omega, REFERENCE_ORDERS[-2])
    values, change = None, np.inf
    for order in (order for order in REFERENCE_ORDERS if order >= least):
        before, values = values, case.solve(order=order, solver="dense")
        change = np.inf if before is None else relative_error(before, values)
        if change < case.tolerance / 2:
            break
    assert values is not None
    return values, 2 * change  # an error that falls as 1/order is 1.7 times the last change


def outcome(seed: int, case: Case, truth: np.ndarray, doubt: float) -> Outcome:
    with warnings.catch_warnings(record=True, action="always") as caught:
        values = case.solve(tolerance=case.tolerance)
    said = max((warning.message.size for warning in caught), default=None)
    return Outcome(seed, case.tolerance, relative_error(values, truth), doubt, said)


def sweep(seeds: Iterable[int]) -> list[Outcome]:
    return [outcome(seed, case := draw(seed), *reference(case)) for seed in seeds]


def report(outcomes: list[Outcome]) -> None:
    counts = Counter({"missed in silence": 0})
    counts.update(each.verdict for each in outcomes)
    for verdict, count in counts.most_common():
        print(f"{count:6} {verdict}")
    worst = max((each for each in outcomes if each.said is None), key=lambda each: each.miss)
    print(f"The worst silent miss is {worst.miss:.2f} tolerances, at seed {worst.seed}.")
    warned = [each for each in outcomes if each.said is not None]
    understated = max(((each.error - each.doubt) / each.said for each in warned), default=0)
    print(f"No error is known to be more than {max(understated, 0):.2f} times its warning.")
    needless = sum(each.error + each.doubt < each.tolerance for each in warned)
    print(f"{needless} warnings came although the tolerance is known to be met.")


if __name__ == "__main__":
    cases = int(sys.argv[1]) if len(sys.argv) > 1 else 5000
    first = int(sys.argv[2]) if len(sys.argv) > 2 else 100_000
    report(sweep(range(first, first + cases)))
