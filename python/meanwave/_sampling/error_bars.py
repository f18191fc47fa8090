"""What follows from a complex estimate's standard errors."""

from __future__ import annotations

from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from meanwave._base import checks, codec
from meanwave._base.checks import Complexes, Reals
from meanwave._base.notices import AccuracyWarning, warn
from meanwave._base.remedies import to_raise
from meanwave._base.units import describe_frequencies


def normal_reach(level: float) -> float:
    """How many standard errors each way hold the truth with this chance."""
    if checks.positive("level", level) >= 1:
        raise ValueError(f"level must be below 1, as 0.95 is, got {level}")
    return NormalDist().inv_cdf((1 + level) / 2)


class ErrorBars:
    """For any result that is an array with a `stderr` and a `stderr_of_real`."""

    stderr: Reals
    stderr_of_real: Reals
    converged: NDArray[np.bool_]

    @property
    def stderr_of_imag(self) -> Reals:
        """The standard error of the imaginary parts, in the shape of `stderr`."""
        real = np.where(np.isfinite(self.stderr), self.stderr_of_real, 0)
        lost = 1e-14 * real**2  # by rounding, where the values are almost real
        return np.asarray(np.sqrt(np.maximum(self.stderr**2 - real**2, lost)))

    def interval(self, level: float = 0.95) -> tuple[Complexes, Complexes]:
        """Confidence limits, for the real parts and for the imaginary parts.

        Args:
            level: The chance that an interval holds the true mean.

        Returns:
            (low, high), each complex and in the shape of `stderr`.
        """
        width = normal_reach(level)
        reach = codec.joined(width * self.stderr_of_real, width * self.stderr_of_imag)
        return np.asarray(self) - reach, np.asarray(self) + reach

    def _error_notes(self) -> list[str]:
        missed = int(np.count_nonzero(np.logical_not(self.converged)))
        short = f"Sampling stopped short of its tolerance at {missed} of the frequencies."
        return ["Each ± is one standard error.", *[short] * (missed > 0)]


def warn_of_truncation(omega: Reals, order: int | None) -> None:
    """`omega` holds the frequencies where the truncation error is too large, if there are any."""
    if omega.size:
        warn(
            f"the truncation error exceeds the statistical one at {describe_frequencies(omega)}, "
            f"and stderr leaves it out",
            AccuracyWarning,
            to_raise("raise", "order", f" above {order}"),
            kind="sampled-truncation",
            size=omega.size,
            omega=omega,
        )
