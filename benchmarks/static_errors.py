"""Whether the errors that `homogenise` states are true. Name some sections, or get all."""

import timing  # isort: skip

import warnings
from functools import partial

import numpy as np

import meanwave as mw

EPOXY = mw.Solid.from_moduli(1270, 4.2e9, 0.34)
GLASS = mw.Solid.from_moduli(2550, 73e9, 0.23)
CARBON = mw.TransverselyIsotropic(1790, 225e9, 15e9, 15e9, 0.2, 7e9)


def material(particle: mw.Particle, fraction: float, host: mw.Solid | mw.Fluid) -> mw.Material:
    return mw.Material(mw.Species(particle, volume_fraction=fraction), host)


MATERIALS = {
    "glass 0.2": material(mw.Elastic(1, GLASS), 0.2, EPOXY),
    "glass 0.6": material(mw.Elastic(1, GLASS), 0.6, EPOXY),
    "glass 0.7": material(mw.Elastic(1, GLASS), 0.7, EPOXY),
    "carbon 0.65": material(mw.Elastic(1, CARBON), 0.65, EPOXY),
    "voids 0.25": material(mw.Soft(1), 0.25, EPOXY),
    "hard rods 0.5": material(mw.Hard(1), 0.5, mw.Fluid()),
    "hard rods 0.7": material(mw.Hard(1), 0.7, mw.Fluid()),
    "glass and voids": mw.Material(
        [
            mw.Species(mw.Elastic(1, GLASS), volume_fraction=0.5),
            mw.Species(mw.Soft(1.5), volume_fraction=0.05),
        ],
        EPOXY,
    ),
}


def relative_error(found: object, right: object) -> float:
    """The largest of any entry, over √(Cᵢᵢ Cⱼⱼ)."""
    sizes = np.sqrt(np.abs(np.diagonal(np.asarray(right))))
    return float(np.max(np.abs(np.subtract(found, right)) / np.outer(sizes, sizes)))


def extreme_cell(rng: np.random.Generator) -> mw.Cell:
    """A few particles of unlike sizes and stuffs in a slanted cell, of which two nearly touch."""

    def solid() -> mw.Solid:
        young = 10 ** rng.uniform(-2, 3) * (1 - 0.2j * rng.integers(2))
        return mw.Solid.from_moduli(1, young, rng.uniform(0, 0.49))

    def particle(radius: float, is_in_solid: bool) -> mw.Particle:
        liquid = mw.Penetrable(radius, mw.Fluid(10 ** rng.uniform(-3, 3), 1))
        core = mw.Elastic(rng.uniform(0.3, 0.95) * radius, solid())
        fibre, void = mw.Elastic(radius, solid()), (mw.Soft if is_in_solid else mw.Hard)(radius)
        return [fibre, fibre, void, liquid, mw.Layered([core, fibre])][rng.integers(5)]

    count = rng.integers(1, 7)
    lattice = np.array([(1, 0), (rng.uniform(-1, 1), rng.uniform(0.6, 2))])
    positions, sizes = rng.random((count, 2)) @ lattice, 10 ** rng.uniform(-0.6, 0, count)
    shifts = np.mgrid[-3:4, -3:4].reshape(2, -1).T @ lattice
    apart = np.linalg.norm(positions[:, None, None] - positions[:, None] + shifts, axis=-1)
    room = np.where(apart > 0, apart, np.inf) / np.add.outer(sizes, sizes)[..., None]
    radii = sizes * room.min() * (1 - 10 ** rng.uniform(-3.5, -0.5))
    host = mw.Solid.from_moduli(1, 1, rng.uniform(0, 0.49)) if rng.random() < 0.75 else mw.Fluid()
    particles = [particle(radius, isinstance(host, mw.Solid)) for radius in radii]
    return mw.Cell(particles, positions, lattice, host)


def tolerance_ratios(cell: mw.Cell, tolerances: tuple[float, ...]) -> list[float]:
    """The error over each tolerance. It is NaN where the call warns, or the reference is unsure."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", mw.AccuracyWarning)
        right = mw.homogenise(cell, tolerance=min(tolerances) / 300)
        found = [mw.homogenise(cell, tolerance=each) for each in tolerances]
    return [
        relative_error(result, right) / each
        if result.converged and right.truncation_error < each / 3
        else np.nan
        for result, each in zip(found, tolerances, strict=True)
    ]


def tolerance() -> None:
    """The true error over the tolerance, in 400 extreme cells and 40 dense random ones."""
    rng, tolerances = np.random.default_rng(0), (1e-2, 1e-3, 1e-5)
    groups = {
        "extreme": [extreme_cell(rng) for _ in range(400)],
        "random": [
            mw.draw_cell(each, 16, seed) for each in MATERIALS.values() for seed in range(5)
        ],
    }
    for name, cells in groups.items():
        ratios = np.array([tolerance_ratios(cell, tolerances) for cell in cells])
        for each, column in zip(tolerances, ratios.T, strict=True):
            print(
                f"{name}, {each:g}: median {np.nanmedian(column):.2g}, worst "
                f"{np.nanmax(column):.2g}; {np.sum(column > 1)} above 1, and "
                f"{np.isnan(column).sum()} warned or unsure",
                flush=True,
            )


def bias() -> None:
    """The bias of cells of J particles beside those of 512, over σ/√J. It sets cell_bias_factor."""
    for name, each in MATERIALS.items():
        order, particles = (6, 25_000) if "voids" in name else (3, 100_000)
        sample = partial(mw.homogenise, each, order=order, seed=1)
        right, text = sample(count=512, samples=particles // 512), ""
        for count in 96, 128:
            found = sample(count=count, samples=particles // count)
            at = np.diag_indices(len(found.stderr))
            sizes = found.bias_error[at]
            noise = np.sqrt(found.stderr**2 - found.bias_error**2 + right.stderr**2)[at]
            ratios = (np.asarray(found) - np.asarray(right))[at] / sizes
            worst = np.abs(ratios).argmax()
            text += f"  J = {count}: {ratios[worst]:+.1f} ± {(noise / sizes)[worst]:.1f}"
        print(f"{name:16}{text}", flush=True)


def coverage() -> None:
    """How often two standard errors of a default run hold the mean of large cells, in 30 seeds."""
    for name, each in MATERIALS.items():
        right = mw.homogenise(each, count=300, samples=60, order=10, seed=0)
        runs = [mw.homogenise(each, seed=seed) for seed in range(1, 31)]
        at = np.diag_indices(len(right.stderr))
        scores = np.array(
            [np.subtract(run, right)[at] / np.hypot(run.stderr, right.stderr)[at] for run in runs]
        )
        print(
            f"{name:16} {np.mean(np.abs(scores) < 2):.0%}; the errors are "
            f"{np.sqrt(np.mean(scores**2)):.2f} of those stated",
            flush=True,
        )


def layouts() -> None:
    """The scatter of 30 round pieces of a material about its mean, over their stated errors."""
    for name in "glass 0.2", "glass 0.6", "hard rods 0.5":
        right, text = mw.homogenise(MATERIALS[name], rtol=0.002, seed=0), ""
        for count in 200, 1500:
            scores = []
            for seed in range(30):
                cell = mw.draw_cell(MATERIALS[name], count, seed)
                kept = cell.positions[np.hypot(*cell.positions.T) < cell.lattice[0, 0] / 2]
                found = mw.homogenise(mw.Cluster(cell.particles[0], kept, cell.host), order=4)
                scores.append(np.diagonal(np.subtract(found, right)) / np.diagonal(found.stderr))
            text += (
                f"  {len(kept)} particles: {np.sqrt(np.mean(np.square(scores))):.2f}, and "
                f"{np.mean(np.abs(scores) < 2):.0%} within two"
            )
        print(f"{name:16}{text}", flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore", mw.ValidityWarning)
    timing.run_sections([tolerance, bias, coverage, layouts])
