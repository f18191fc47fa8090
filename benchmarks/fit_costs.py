"""Fits the constants of cpp/meanwave/base/fitted_costs.hpp again, to jobs timed on this machine.

It minimises the squares of log(modelled/measured) over two thirds of the jobs, and judges the
result on the others. Only ratios steer a choice, so times are first divided by this machine's pace:
the median of measured/modelled. A constant's sensitivity is its largest share in any job's time.
"""

import timing  # isort: skip

import itertools
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import least_squares

import meanwave as mw
from meanwave import _core
from meanwave._cluster.placed import core_cluster, placed_for
from meanwave._cluster.solvers import core_options
from meanwave._materials.material import workload_of
from meanwave._packings.packings import make_packing
from meanwave._quantities.field_map import ScatteredField
from meanwave._quantities.monte_carlo import MeanDiagonal
from meanwave._quantities.periodic_slab import PeriodicSlab
from meanwave._sampling.goal import Goal, plain_goal
from peers import HARD
from theory_errors import row

STORED = _core.Costs()
NAMES = [name for name in vars(_core.Costs) if not name.startswith("_")]
SOLID, GLASS = mw.Solid(1, 1, 0.45), mw.Elastic(1, mw.Solid(2.1, 2.15, 1.28))
OMEGA, MODES = 0.5, 4
LEAST_SECONDS = 0.05
# A factor of e in a constant counts as much as this miss in one job. It holds those in place that
# no job determines.
STIFFNESS = 0.2


class Job(NamedTuple):
    group: str
    seconds: float
    model: Callable[[_core.Costs], float]


def seconds_each(repeated: Callable[[int], object]) -> float:
    """The processor's time for one of the repeats, once there are enough of them to time."""
    for count in (4**power for power in itertools.count()):
        start = time.process_time()
        repeated(count)
        if (taken := time.process_time() - start) > LEAST_SECONDS:
            break
    return taken / count


def filled(radius: float, fraction: float, particle: mw.Particle = HARD, **options: Any) -> Any:
    material = mw.Material(mw.Species(particle, volume_fraction=fraction), **options)
    return mw.Cylinder(material, radius)


def drawing_seconds(packing: _core.Packing) -> float:
    return seconds_each(lambda count: packing.measure_counts(seed=0, samples=count))


def sample_seconds(quantity: _core.Quantity, goal: Goal, **fidelity: Any) -> float:
    """For the first level of the goal's plan, with these fields of its fidelity changed."""
    state = quantity.plan(goal.core(), threads=1).state()
    state["levels"][0] |= fidelity
    return seconds_each(partial(_core.Sampler(quantity, _core.Run(state)).sample, 0, 0))


def of_cylinder(kind: Any, cylinder: mw.Cylinder, **fields: Any) -> _core.Quantity:
    given = kind(omega=np.array(OMEGA), cylinder=cylinder, packing="window", **fields)
    return given.seeded(1).at(OMEGA)


def cylinder_job(group: str, cylinder: mw.Cylinder, order: int, **fidelity: Any) -> Job:
    quantity = of_cylinder(MeanDiagonal, cylinder, modes=MODES)
    goal, fidelity = plain_goal(2, order)._replace(modes=MODES), {"tolerance": 0.0} | fidelity
    seconds = sample_seconds(quantity, goal, **fidelity)
    level = _core.Fidelity(order, **fidelity)
    model = partial(_core.size_of_sample(quantity, level).seconds, level)
    return Job(group, seconds - drawing_seconds(make_packing(cylinder, "window")), model)


def sampled_jobs() -> Iterator[Job]:
    egg = mw.Shaped(mw.Outline.ellipse(1, 0.6), "hard")
    for radius, order in itertools.product((5, 10, 20, 40), (1, 3, 6)):
        cylinder = filled(radius, 0.1)
        yield cylinder_job("dense", cylinder, order)
        yield cylinder_job("single precision", cylinder, order, single_precision=True)
        if radius < 40:
            walled = mw.Cylinder(cylinder.material, radius, surround=mw.Fluid(2, 1.3))
            yield cylinder_job("wall", walled, order)
            yield cylinder_job("shapes", filled(radius, 0.06, egg), order)
    for radius, order, modes in itertools.product((5, 10, 20, 40), (1, 3, 6), (6, 20)):
        fidelity = {"single_precision": True, "standing_modes": modes}
        yield cylinder_job("standing waves", filled(radius, 0.1), order, **fidelity)
    for radius, order in itertools.product((8, 14, 24), (2, 4)):
        yield cylinder_job("tabled contacts", filled(radius, 0.3), order, has_contacts=True)
    for radius in 20, 40, 80:
        quantity = of_cylinder(MeanDiagonal, cylinder := filled(radius, 0.02), modes=MODES)
        seconds = sample_seconds(quantity, Goal(10**6, rtol=1e-3, order=2, modes=MODES))
        level, packing = _core.Fidelity(-1), make_packing(cylinder, "window")
        size = _core.size_of_sample(quantity, _core.Fidelity(0))
        yield Job(
            "control variate",
            seconds,
            lambda c, s=size, at=level, p=packing: s.seconds(at, c) + packing_model(p, c),
        )


def slab_jobs() -> Iterator[Job]:
    for thickness, order, tolerance in itertools.product((6, 15, 40), (1, 3), (0.0, 1e-5)):
        slab = mw.Slab(filled(9, 0.15).material, thickness)
        cells = PeriodicSlab(
            omega=np.array(OMEGA),
            slab=slab,
            angle=0,
            packing="window",
            least_period=None,
            fixed_periods={OMEGA: [100.0]},
        )
        quantity, level = cells.seeded(1).at(OMEGA), _core.Fidelity(order, tolerance=tolerance)
        seconds = sample_seconds(quantity, plain_goal(2, order), tolerance=tolerance)
        yield Job("lattice", seconds, partial(_core.size_of_sample(quantity, level).seconds, level))


def field_jobs() -> Iterator[Job]:
    for radius, count in itertools.product((10, 20), (1, 300, 30_000)):
        cylinder, level = filled(radius, 0.05), _core.Fidelity(2)
        points = np.column_stack([np.full(count, 50.0), np.linspace(-50, 50, count)])
        quantity = of_cylinder(ScatteredField, cylinder, source=mw.PlaneWave(), points=points)
        size = _core.size_of_sample(of_cylinder(MeanDiagonal, cylinder, modes=0), level)
        yield Job(
            "field",
            sample_seconds(quantity, plain_goal(2, 2)),
            lambda c, s=size, at=level, n=count: s.seconds(at, c) + s.field_seconds(2, n, c),
        )


def cluster_job(
    group: str, cluster: mw.Cluster, omega: float, order: int, modes: int, tolerance: float
) -> Job:
    options, sizes = core_options(order, "hierarchical", tolerance, 1), []
    solve = partial(_core.factor_cluster, core_cluster(cluster, omega), options, modes)
    seconds = seconds_each(lambda n: sizes.extend(solve(group == "contacts") for _ in range(n)))
    return Job(group, seconds, partial(sizes[0].seconds, _core.Fidelity(order, False, tolerance)))


def hierarchical_jobs() -> Iterator[Job]:
    for count, tolerance, modes in itertools.product((10, 300, 2000), (1e-3, 1e-6, 1e-9), (4, 60)):
        cluster = mw.draw_cluster(filled(np.sqrt(count / 0.2), 0.2), 1, "confined")
        yield cluster_job("hierarchical", cluster, OMEGA, 3, modes, tolerance)
    composite = mw.draw_cluster(filled(40, 0.55, GLASS, host=SOLID), 1, "equilibrium")
    for wave, order in itertools.product(("SH", "P"), (3, 5, 8, 12, 16)):
        yield cluster_job("contacts", placed_for(composite, wave), 0.1, order, 12, 1e-6)


def packing_model(packing: _core.Packing, costs: _core.Costs) -> float:
    tries = (packing.cost - STORED.packing_box) / STORED.packing_try
    return costs.packing_box + costs.packing_try * tries


def tailored_model(packing: _core.Packing, costs: _core.Costs) -> float:
    """The modelled cost does not tell its two terms apart, so they move together."""
    shares = (getattr(costs, n) / getattr(STORED, n) for n in NAMES if n.startswith("tailored"))
    return packing.cost * sum(shares) / 2


def packing_jobs() -> Iterator[Job]:
    kinds = ("window", 0.02), ("window", 0.3), ("equilibrium", 0.4)
    for radius, (kind, fraction) in itertools.product((6, 15, 50), kinds):
        packing = make_packing(filled(radius, fraction), kind)
        yield Job("packing", drawing_seconds(packing), partial(packing_model, packing))
    for radius in 40, 60, 90:
        packing = make_packing(filled(radius, 0.3, correlation=mw.Stealthy(0.3)), "material")
        yield Job("tailored packing", drawing_seconds(packing), partial(tailored_model, packing))


def theory_jobs() -> Iterator[Job]:
    """Steel rods in water, with as many modes as scatter."""
    steel = mw.Elastic(1, mw.Solid(7.8, 4, 2.2))
    cases = [("effective-wave", 10, ka) for ka in (0.5, 10, 30)] + [
        (model, radius, ka)
        for model in ("boundary-layer", "pairs")
        for radius, ka in ((10, 0.3), (100, 0.03), (40, 0.5), (8, 2), (20, 2), (5, 5))
    ]
    for model, radius, ka in cases:
        cylinder = filled(radius, 0.1, steel)
        solve = partial(mw.effective_t_matrix, cylinder, model=model, threads=1)
        seconds = seconds_each(lambda count, ka=ka, solve=solve: solve(np.full(count, ka)))
        work = workload_of(cylinder.material, np.array([ka]), radius)
        yield Job("theory", seconds, partial(work.theory_seconds, model))


def costs_with(logs: np.ndarray) -> _core.Costs:
    """The stored constants, each times the exponential of its entry."""
    costs = _core.Costs()
    for name, log in zip(NAMES, logs, strict=True):
        setattr(costs, name, getattr(STORED, name) * np.exp(log))
    return costs


def misses(jobs: list[Job], logs: np.ndarray) -> np.ndarray:
    costs = costs_with(logs)
    return np.log([job.model(costs) / job.seconds for job in jobs])


def refit(jobs: list[Job]) -> np.ndarray:
    def residuals(logs: np.ndarray) -> np.ndarray:
        return np.append(misses(jobs, logs), STIFFNESS * logs)

    return least_squares(residuals, np.zeros(len(NAMES))).x


def report(jobs: list[Job]) -> None:
    stored = np.zeros(len(NAMES))
    pace = np.exp(-np.median(misses(jobs, stored)))
    jobs = [job._replace(seconds=job.seconds / pace) for job in jobs]
    unseen = jobs[1::3]
    fitted = refit(jobs[0::3] + jobs[2::3])
    print(f"this machine takes {pace:.2f} of the modelled times\n")
    row("constant", "stored", "refitted", "sensitivity")
    for name, log, step in zip(NAMES, fitted, 1e-3 * np.eye(len(NAMES)), strict=True):
        share = np.max(misses(jobs, step) - misses(jobs, stored)) / 1e-3
        value = getattr(STORED, name)
        row(name, f"{value:.2g}", f"{value * np.exp(log):.2g}", f"{share:.0%}")
    print("\nthe worst factor between model and time")
    row("jobs", "stored", "refitted", "refitted, among the unseen")
    for group in dict.fromkeys(job.group for job in jobs):
        own, held_out = ([job for job in some if job.group == group] for some in (jobs, unseen))
        cases = (own, stored), (own, fitted), (held_out, fitted)
        row(group, *(f"{np.exp(np.abs(misses(*case)).max()):.1f}" for case in cases))


if __name__ == "__main__":
    warnings.simplefilter("ignore", mw.MeanwaveWarning)
    timing.describe_machine()
    kinds = sampled_jobs, slab_jobs, field_jobs, hierarchical_jobs, packing_jobs, theory_jobs
    report([job for kind in kinds for job in kind()])
