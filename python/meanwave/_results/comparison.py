"""Models beside Monte Carlo."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from meanwave._inputs import checks
from meanwave._inputs.checks import Complexes, Reals
from meanwave._results.result import Result
from meanwave._results.sampled import SampledTMatrix
from meanwave._results.theory import EffectiveTMatrix

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Comparison(Result):
    """`sampled` is Monte Carlo, `result[model]` a model, and `errors[model]` its εₙ."""

    theories: tuple[EffectiveTMatrix, ...]
    sampled: SampledTMatrix | None

    __iter__ = None

    @property
    def models(self) -> tuple[str, ...]:
        return tuple(theory.requested_model for theory in self.theories)

    def __getitem__(self, model: str) -> EffectiveTMatrix:
        return self.theories[self.models.index(checks.choice("model", model, self.models))]

    @property
    def values(self) -> Complexes:
        """Each model's values, then Monte Carlo's, along a first axis."""
        return np.array([np.asarray(part) for part in self._parts().values()])

    @property
    def errors(self) -> dict[str, Reals]:
        """Each model's εₙ, n = 0 … modes: the mean over ω of |sampled - model| / |sampled|."""
        if self.sampled is None:
            return {}
        modes = self.sampled.modes
        size = np.maximum(np.abs(self.sampled.values), 1e-300)
        return {
            theory.requested_model: (np.abs(theory.values - self.sampled.values) / size)[
                ..., modes:
            ]
            .reshape(-1, modes + 1)
            .mean(axis=0)
            for theory in self.theories
        }

    def plot(self, ax: "Axes | None" = None, mode: int = 0) -> "Axes":
        """Draws one mode against frequency or, at a single frequency, every mode."""
        from meanwave._plots import t_matrices

        means = [*self.theories, *([self.sampled] if self.sampled else [])]
        return t_matrices.draw_means(means, mode, self.label, ax)

    def __str__(self) -> str:
        return "\n".join([repr(self), *error_table(self.errors)])

    def _summary(self) -> str:
        return ", ".join(self._parts())

    def _parts(self) -> dict[str, Result]:
        parts: dict[str, Result] = dict(zip(self.models, self.theories, strict=True))
        return parts if self.sampled is None else {**parts, "monte-carlo": self.sampled}


def error_table(rows: dict[str, Any], most_modes: int = 8) -> list[str]:
    if not rows:
        return []
    width = max(map(len, rows))
    count = min(most_modes, *map(len, rows.values()))
    return [
        " " * width + "".join(f"{f'eps_{n}':>9}" for n in range(count)),
        *(
            name.ljust(width) + "".join(f"{e:9.2%}" for e in row[:count])
            for name, row in rows.items()
        ),
    ]
