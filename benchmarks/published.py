"""Our Monte Carlo and models against the MC.csv files of the paper's authors.

Usage: python benchmarks/published.py FILE...
"""

import sys
import warnings
from pathlib import Path

import numpy as np

import meanwave as mw

MODELS = "effective-wave", "boundary-layer", "pairs", "dressed-pairs", "auto"
# The others are chosen, which takes minutes for the dense sets. The tests use these too.
ORDERS = {"monopole-10": 0, "soft-20": 4, "hard-20": 5}


def main() -> None:
    warnings.simplefilter("ignore", mw.MeanwaveWarning)
    print("| set | rms score | " + " | ".join(MODELS) + " |\n" + "| --- " * (len(MODELS) + 2) + "|")
    for path in map(Path, sys.argv[1:]):
        theirs = mw.read_julia_results(path)
        order = ORDERS.get(path.stem)
        ours = mw.compare(
            theirs.cylinder,
            theirs.omega,
            4,
            rtol=0.01,
            seed=1,
            order=order,
            packing="paper",
            models=MODELS,
        )
        scores = np.abs(ours.sampled.values - theirs.values) / np.hypot(
            ours.sampled.stderr, theirs.stderr
        )
        errors = (
            np.mean(np.abs(ours[model].values / theirs.values - 1)[:, 4:]) for model in MODELS
        )
        cells = " | ".join(f"{100 * error:.1f}" for error in errors)
        print(f"| {path.stem} | {np.sqrt(np.mean(scores[:, 4:] ** 2)):.2f} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
