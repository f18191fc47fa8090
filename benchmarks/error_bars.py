"""How often Monte Carlo's 95 % intervals hold the long-run mean, early stopping included."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

import meanwave as mw
from peers import HARD, LIGHT, paper_cylinder

SEEDS, RTOL = 250, 0.015
CASES = [
    ("hard", HARD, 0.1),
    ("hard", HARD, 0.8),
    ("soft", LIGHT, 0.1),
    ("soft", LIGHT, 0.8),
    ("resonant", mw.Resonator(1.0, 0.3, 10), 0.3),
]


def run(particle: mw.Particle, omega: float, seed: int, rtol: float = RTOL) -> mw.SampledTMatrix:
    return mw.monte_carlo(paper_cylinder(particle), omega, 4, rtol=rtol, seed=seed, threads=1)


def main() -> None:
    print(
        "| particles | ka | held | lowest to highest of modes and parts |\n| --- | "
        "--- | --- | --- |"
    )
    for name, particle, omega in CASES:
        truth = run(particle, omega, 10**6, RTOL / 10).values
        with ThreadPoolExecutor(2) as pool:
            results = pool.map(partial(run, particle, omega), range(SEEDS))
            low, high = np.moveaxis([result.interval(0.95) for result in results], 1, 0)
        held = np.array(
            [(part(low) < part(truth)) & (part(truth) < part(high)) for part in (np.real, np.imag)]
        )
        shares = held.mean(axis=1)[:, 4:]
        print(
            f"| {name} | {omega} | {shares.mean():.1%} | {shares.min():.1%} to "
            f"{shares.max():.1%} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
