"""Pair correlations."""

from __future__ import annotations

import abc
import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from meanwave import _core
from meanwave._base import checks
from meanwave._base.checks import Reals
from meanwave._base.notices import AccuracyWarning, warn
from meanwave._base.remedies import in_python
from meanwave._base.value import Value

Floats = tuple[float, ...]
STEALTHIEST = 0.5


@dataclass(frozen=True, eq=False)
class Correlation(Value, abc.ABC):
    @abc.abstractmethod
    def _tables(
        self, radii: Floats, densities: Floats, separation: float
    ) -> list[_core.CorrelationTable]:
        """One for each pair s ≥ t, row by row."""


@dataclass(frozen=True, eq=False, init=False)
class TabulatedCorrelation(Correlation):
    """g(r), a monotone cubic through a table.

    It is 0 below contact, the first value from there to the first row, and 1 after the last.

    Attributes:
        r: Rising distances between centres, in the unit of the radii, of shape (N,).
        g: The pair correlation at each.
    """

    r: Reals
    g: Reals

    def __init__(self, r: ArrayLike, g: ArrayLike) -> None:
        distances, values = checks.table(("r", "g"), r, g)
        self._set(r=distances, g=values)

    def _table(self, contact: float) -> _core.CorrelationTable:
        # No packing is still at half its largest correlation after a hundred particles.
        excess = np.abs(self.g - 1) * (self.r >= contact)
        lingers = excess[self.r > 100 * contact].max(initial=0) > max(excess.max() / 2, 1e-3)
        if lingers or not contact < self.r[-1] <= 1e4 * contact:
            raise ValueError(
                f"the correlation's r ends at {self.r[-1]:g}, but the particles touch at "
                f"{contact:g}; give r in the same unit as the radii, or scale it"
            )
        return _core.CorrelationTable(self.r.tolist(), self.g.tolist())

    def _tables(
        self, radii: Floats, densities: Floats, separation: float
    ) -> list[_core.CorrelationTable]:
        return [self._table(contact) for contact in _contacts(radii, separation)]


_percus_yevick = functools.lru_cache(maxsize=8)(_core.percus_yevick)


@dataclass(frozen=True, eq=False)
class PercusYevick(Correlation):
    """The correlation of a hard-disc fluid in the Percus-Yevick closure, for mixtures too."""

    def _tables(
        self, radii: Floats, densities: Floats, separation: float
    ) -> list[_core.CorrelationTable]:
        return _percus_yevick(radii, densities, separation)


@dataclass(frozen=True, eq=False, init=False)
class StructureFactor(Correlation):
    """The correlation of one species whose structure factor is S(k) = 1 + 𝔫 ĥ(k).

    Attributes:
        k: Rising wavenumbers, in radians per length, of shape (N,). They should run from near 0
            to at least 20 over the contact distance.
        s: S at each.
    """

    k: Reals
    s: Reals

    def __init__(self, k: ArrayLike, s: ArrayLike) -> None:
        wavenumbers, values = checks.table(("k", "s"), k, s, rows=8)
        self._set(k=wavenumbers, s=values)

    def _tables(
        self, radii: Floats, densities: Floats, separation: float
    ) -> list[_core.CorrelationTable]:
        if len(radii) != 1:
            raise ValueError(f"a StructureFactor describes one species, got {len(radii)}")
        contact = 2 * separation * radii[0]
        if not 2 * np.pi <= self.k[-1] * contact <= 1e4:
            raise ValueError(
                f"k must reach between 2π and 1e4 over the contact distance {contact:g}, "
                f"got {self.k[-1]:g}"
            )
        if densities[0] == 0:
            return []
        k, s = self.k.tolist(), self.s.tolist()
        table = _core.correlation_from_structure_factor(k, s, density=densities[0], contact=contact)
        if min(table.g) < -0.05:
            raise ValueError(
                f"S(k) gives a negative g(r), down to {min(table.g):.2g}; "
                "check that it belongs to this number density"
            )
        return [_core.CorrelationTable(table.r, np.maximum(table.g, 0).tolist())]


_stealthy_correlation = functools.lru_cache(maxsize=8)(_core.stealthy_correlation)


@dataclass(frozen=True, eq=False)
class Stealthy(Correlation):
    """The correlation of one species with S(q) = 0 for q² < K² = 16π·chi·𝔫.

    Such a material is transparent while 2 Re k* < K. The theory blurs that edge by K/20.

    Attributes:
        chi: The share of the centres' freedom that is spent on it, up to 0.5.
    """

    chi: float

    def __post_init__(self) -> None:
        self._set(chi=checks.positive("chi", self.chi))
        if self.chi > STEALTHIEST:
            raise ValueError(
                f"chi must be at most {STEALTHIEST}, the nearest that a disordered packing comes; "
                f"beyond it the particles crystallise. Got {self.chi:g}"
            )

    def _tables(
        self, radii: Floats, densities: Floats, separation: float
    ) -> list[_core.CorrelationTable]:
        if len(radii) != 1:
            raise ValueError(f"Stealthy describes one species, got {len(radii)}")
        if densities[0] == 0:
            return []
        contact = 2 * separation * radii[0]
        return [_stealthy_correlation(self.chi, density=densities[0], contact=contact)]


@dataclass(frozen=True, eq=False)
class PairTables(Correlation):
    """A table, or None for the hole correction, for each pair s ≥ t."""

    tables: tuple[TabulatedCorrelation | None, ...]

    def _tables(
        self, radii: Floats, densities: Floats, separation: float
    ) -> list[_core.CorrelationTable]:
        contacts = _contacts(radii, separation)
        if len(contacts) != len(self.tables):
            raise ValueError(
                f"the correlation has {len(self.tables)} pairs of species, "
                f"but the material has {len(contacts)}"
            )
        return [
            _core.CorrelationTable([], []) if table is None else table._table(contact)
            for table, contact in zip(self.tables, contacts, strict=True)
        ]


OnePair: TypeAlias = TabulatedCorrelation | Callable[[Any], Any] | None
CorrelationLike: TypeAlias = (
    Correlation | OnePair | Mapping[tuple[int, int], OnePair] | Sequence[Sequence[OnePair]]
)


def core_tables(
    correlation: Correlation, radii: Floats, densities: Floats, separation: float
) -> list[_core.CorrelationTable]:
    return correlation._tables(radii, densities, separation)


def pairs(count: int) -> list[tuple[int, int]]:
    return [(s, t) for s in range(count) for t in range(s + 1)]


def _contacts(radii: Floats, separation: float) -> list[float]:
    return [separation * (radii[s] + radii[t]) for s, t in pairs(len(radii))]


def _evaluate(function: Callable[[Any], Any], r: Reals) -> Reals:
    try:
        values = np.broadcast_to(function(r), r.shape)
    except (TypeError, ValueError):  # it takes one distance at a time
        values = np.array([function(x) for x in r.tolist()])
    return checks.reals("g", values)


def _tabulate(function: Callable[[Any], Any], contact: float) -> TabulatedCorrelation | None:
    """Samples g just inside contact and the place where it becomes 1, since it may jump at both."""
    start = contact * (1 + 1e-13)
    r = np.linspace(start, 50 * contact, 4097)
    excess = np.abs(_evaluate(function, r) - 1)
    if excess.max() <= 1e-10:
        return None
    if excess[-64:].max() > 1e-3:
        warn(
            f"g(r) is still {excess[-64:].max():.2g} from 1 at 50 contact distances, where it is "
            "cut off",
            AccuracyWarning,
            in_python("pass a TabulatedCorrelation to choose the range"),
            kind="correlation-cut-off",
            size=excess[-64:].max(),
        )
    for _ in range(4):
        last = np.flatnonzero(excess > 1e-10)[-1]
        r = np.linspace(r[last], r[min(last + 1, len(r) - 1)], 1025)
        excess = np.abs(_evaluate(function, r) - 1)
    r = np.geomspace(start, max(r[0], start * (1 + 1e-9)), 2049)
    return TabulatedCorrelation(r, _evaluate(function, r))


def _one_pair(given: object, contact: float) -> TabulatedCorrelation | None:
    if given is None or isinstance(given, TabulatedCorrelation):
        return given
    if callable(given) and not isinstance(given, type):
        return _tabulate(given, contact)
    raise TypeError(
        f"a correlation must be a TabulatedCorrelation, a function of r or None (or, for the whole "
        f"material, PercusYevick(), Stealthy(chi) or a StructureFactor), got {given!r}"
    )


def _by_pair(given: Mapping[Any, Any] | Sequence[Any], count: int) -> list[object]:
    if not isinstance(given, Mapping):
        if len(given) != count or any(np.shape(row) != (count,) for row in given):
            raise ValueError(f"correlation must be {count} rows of {count}, one for each species")
        given = {(s, t): given[s][t] for s in range(count) for t in range(count)}
    known = pairs(count)
    for key, value in given.items():
        if not isinstance(key, tuple) or (key not in known and key[::-1] not in known):
            raise ValueError(f"correlation has the key {key!r}; use (i, j) from 0 to {count - 1}")
        if given.get(key[::-1], value) != value:
            raise ValueError(f"correlation differs between the pairs {key} and {key[::-1]}")
    return [given.get(pair, given.get(pair[::-1])) for pair in known]


def as_correlation(given: CorrelationLike, radii: Floats, separation: float) -> Correlation | None:
    """Functions become tables, so that a material can be pickled and saved."""
    if given is None or isinstance(given, Correlation):
        return given
    contacts = _contacts(radii, separation)
    is_per_pair = isinstance(given, Mapping | list | tuple)
    entries = _by_pair(given, len(radii)) if is_per_pair else [given] * len(contacts)  # type: ignore[arg-type]
    tables = tuple(map(_one_pair, entries, contacts))
    return tables[0] if len(tables) == 1 else PairTables(tables)
