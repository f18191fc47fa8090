"""Timing that is fair to the peers. Import it before NumPy."""

import os
import pickle
import subprocess
import sys
import time
from collections.abc import Callable, Sequence

# Some machines pin OpenBLAS to an old kernel, which would slow the peer down.
for name in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"):
    os.environ.pop(name, None)


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def best_of(*works: Callable[[], object], rounds: int = 7) -> list[float]:
    """The best time of each. They take turns, so that a noisy machine treats them alike."""
    times = [[seconds(work) for work in works] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


def describe_machine() -> None:
    import scipy.linalg  # noqa: F401  loads its own BLAS
    from threadpoolctl import threadpool_info

    import meanwave as mw

    kernels = {f"{pool['version']} {pool.get('architecture')}" for pool in threadpool_info()}
    print(f"meanwave {mw.simd_level()}; BLAS {', '.join(sorted(kernels))}")


def seconds_and_megabytes(given: object, work: str) -> tuple[float, float]:
    """How long `work` takes in a new process, and how far it raises the peak memory (Linux)."""
    peak = "int(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    setup = "import pickle, sys, time, meanwave as mw; given = pickle.load(sys.stdin.buffer)"
    start = f"start, before = time.perf_counter(), {peak}"
    code = f"{setup}; {start}; {work}; print(time.perf_counter() - start, {peak} - before)"
    output = subprocess.check_output([sys.executable, "-c", code], input=pickle.dumps(given))
    taken, kilobytes = map(float, output.split())
    return taken, kilobytes * 1024 / 1e6


def peak_megabytes(given: object, work: str) -> float:
    return seconds_and_megabytes(given, work)[1]


def run_sections(sections: Sequence[Callable[[], None]]) -> None:
    """Those named on the command line, or all, with the peers on one thread."""
    from threadpoolctl import threadpool_limits

    describe_machine()
    by_name = {section.__name__: section for section in sections}
    for chosen in sys.argv[1:] or by_name:
        print(f"\n{chosen}: {by_name[chosen].__doc__}", flush=True)
        with threadpool_limits(1):
            by_name[chosen]()
