"""The named corners of a cell's Brillouin zone, and paths between them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from meanwave._base import checks
from meanwave._base.checks import Reals
from meanwave._cluster.cell import Cell
from meanwave._cluster.placed import layout_of

# A lattice is hexagonal if its three shortest vectors agree to this share.
HEXAGONAL_SHARE = 1e-4
OTHER_SPELLINGS = {"GAMMA": "G", "Γ": "G", "S": "M"}


class Path(NamedTuple):
    wavevectors: Reals
    corners: tuple[str, ...] = ()
    """Their names. They are evenly spaced among the wavevectors."""


def corners_of(cell: Cell) -> dict[str, complex]:
    """By name, as q_x + i q_y."""
    first, second = (complex(*vector) for vector in layout_of(cell)[1].zone)
    third = min(first + second, first - second, key=abs)
    if abs(third) < (1 + HEXAGONAL_SHARE) * abs(first):
        six = [way * vector for vector in (first, second, third) for way in (1, -1)]
        before, *_, after = sorted(
            six, key=lambda vector: -((np.angle(vector) + 1e-9) % (2 * np.pi))
        )
        return {"G": 0, "M": after / 2, "K": (before + after) / 3}
    x = max(first, second, -first, -second, key=lambda vector: vector.real / abs(vector))
    y = second if x in (first, -first) else first
    y *= np.sign((y / x).imag)
    return {"G": 0, "X": x / 2, "Y": y / 2, "M": (x + y) / 2}


def _names_in(path: object) -> list[str] | None:
    """None if it does not consist of names."""
    if isinstance(path, str):
        return re.findall(r"gamma|[^\s,\-–>→]", path, re.IGNORECASE)
    is_named = isinstance(path, Sequence) and path and all(isinstance(n, str) for n in path)
    return list(path) if is_named else None  # type: ignore[call-overload]


def checked_path(cell: Cell, name: str, given: object, steps: int = 1) -> Path:
    """From wavevectors, or from names with `steps` from each to the next."""
    if (names := _names_in(given)) is None:
        wavevectors = checks.points(name, given)
        if not wavevectors.size:
            raise ValueError(f"{name} must hold at least one wavevector, got none")
        return Path(wavevectors)
    corners = corners_of(cell)
    names = [OTHER_SPELLINGS.get(word.upper(), word.upper()) for word in names]
    if not names or not set(names) <= set(corners):
        raise ValueError(
            f"{name} must name corners of this lattice's zone, which are {', '.join(corners)}, "
            f"got {given!r}"
        )
    legs = [np.linspace(corners[a], corners[b], steps, endpoint=False) for a, b in pairwise(names)]
    places = np.concatenate([*legs, [corners[names[-1]]]])
    return Path(np.column_stack([places.real, places.imag]) + 0.0, tuple(names))
