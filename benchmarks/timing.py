"""Timing that is fair to the peers. Import it before NumPy."""

import os
import time
from collections.abc import Callable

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
