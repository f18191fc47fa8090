"""Models beside Monte Carlo."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np

from meanwave._base import checks
from meanwave._base.checks import Complexes, Reals
from meanwave._base.display import Column, Table, frequency_column
from meanwave._base.record import Record
from meanwave._base.result import Result
from meanwave._base.style import Axes
from meanwave._cylinder.mean import MeanTMatrix, draw_means, leading_columns
from meanwave._cylinder.theory import EffectiveTMatrix
from meanwave._quantities.sampled import SampledTMatrix
from meanwave._quantities.slab import SampledSlab
from meanwave._slab.coefficients import draw_coefficients
from meanwave._slab.theory import SlabResponse

Theory = TypeVar("Theory", EffectiveTMatrix, SlabResponse)
Sampled = TypeVar("Sampled", SampledTMatrix, SampledSlab)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SideBySide(Result, Generic[Theory, Sampled]):
    theories: tuple[Theory, ...]
    sampled: Sampled | None

    __iter__ = None

    @property
    def models(self) -> tuple[str, ...]:
        """The names of the models."""
        return tuple(theory.requested_model for theory in self.theories)

    def __getitem__(self, model: str) -> Theory:
        return self.theories[self.models.index(checks.choice("model", model, self.models))]

    @property
    def values(self) -> Complexes:
        """Each model's values, then Monte Carlo's, along a first axis."""
        return np.array([np.asarray(part) for part in self._parts().values()])

    def _summary(self) -> str:
        return ", ".join(self._parts())

    def _parts(self) -> dict[str, Record]:
        parts: dict[str, Record] = dict(zip(self.models, self.theories, strict=True))
        return parts if self.sampled is None else {**parts, "monte-carlo": self.sampled}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Comparison(SideBySide[EffectiveTMatrix, SampledTMatrix]):
    """Models beside Monte Carlo. `result[model]` is that model's EffectiveTMatrix.

    Attributes:
        theories: An EffectiveTMatrix for each of `models`.
        sampled: Monte Carlo's SampledTMatrix, or None for the theory alone.
        omega, label, versions: The angular frequencies, a title, and the software used.
    """

    @property
    def errors(self) -> dict[str, Reals]:
        """Each model's εₙ, n = 0 … modes: the mean over ω of |sampled - model| / |sampled|."""
        if self.sampled is None:
            return {}
        modes, count = self.sampled.modes, self.omega.size

        def size(values: Complexes) -> Reals:  # in a solid host, that of each 2 × 2 block
            blocks = values[..., modes:].reshape(count, -1, modes + 1)
            return np.asarray(np.hypot.reduce(np.abs(blocks), axis=1))

        sampled = self.sampled.values
        return {
            theory.requested_model: np.mean(
                size(theory.values - sampled) / np.maximum(size(sampled), 1e-300), axis=0
            )
            for theory in self.theories
        }

    def plot(self, ax: Axes | None = None, mode: int = 0) -> Axes:
        """Draws Tₙ against frequency or, at a single frequency, against n.

        Args:
            ax: The Matplotlib axes to draw on, which are returned. None makes a new figure.
            mode: The n to draw against frequency.
        """
        means = [*self.theories, *([self.sampled] if self.sampled else [])]
        return draw_means(means, mode, self.label, ax)

    def _table(self) -> Table:
        columns = []
        for name, part in self._parts().items():
            assert isinstance(part, MeanTMatrix)
            first, values = leading_columns(part)
            columns.append(values._replace(title=f"{values.title}, {name}"))
        notes = ["Each model's mean relative error against Monte Carlo, by mode:"] * bool(
            self.errors
        )
        return Table([first, *columns], [*notes, *error_table(self.errors)])


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SlabComparison(SideBySide[SlabResponse, SampledSlab]):
    """A slab's models beside Monte Carlo. `result[model]` is that model's SlabResponse.

    Attributes:
        theories: A SlabResponse for each of `models`.
        sampled: Monte Carlo's SampledSlab, or None for the theory alone.
        omega, label, versions: The angular frequencies, a title, and the software used.
    """

    @property
    def errors(self) -> dict[str, Reals]:
        """Each model's mean over ω of |sampled - model|, for (reflection, transmission)."""
        if self.sampled is None:
            return {}
        return {
            theory.model: np.abs(theory.values - self.sampled.values).reshape(-1, 2).mean(axis=0)
            for theory in self.theories
        }

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws |T| and |R| against frequency, on `ax` or a new figure. Returns the axes."""
        results = [*self.theories, *([self.sampled] if self.sampled else [])]
        return draw_coefficients(results, self.label, ax)

    def _table(self) -> Table:
        columns = [Column(f"|T|, {each.model}", abs(each.transmission)) for each in self.theories]
        if (sampled := self.sampled) is not None:
            size, errors = abs(sampled.transmission), sampled.transmission_stderr
            columns.append(Column("|T|, monte-carlo", size, errors))
        notes = [f"{name}: R is {r:.2g} off, and T {t:.2g}" for name, (r, t) in self.errors.items()]
        return Table([frequency_column(self.omega), *columns], notes)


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
