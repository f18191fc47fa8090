"""Where a field is read: at points, or as its mean over a receiver's face."""

from __future__ import annotations

import abc
import math
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from meanwave._base import checks
from meanwave._base.checks import Complexes, Reals
from meanwave._base.notices import refusal
from meanwave._base.remedies import Given
from meanwave._particles.host import Host, largest_wavenumber, wave_axes, waves_of


class Receiver(abc.ABC):
    centre: tuple[float, float]
    wave: str

    @abc.abstractmethod
    def _nodes(self, wavenumber: float) -> Reals:
        """Rows of x, y and a weight."""


Places: TypeAlias = ArrayLike | Receiver | Sequence[Receiver]


class Reading:
    """`points` are where the field is needed, as (P, 2), and `shape` is that of what is read.

    For P and SV waves, that ends with the two components of the displacement.
    """

    def __init__(self, places: Places, host: Host, omega: Reals) -> None:
        listed = list(places) if isinstance(places, list | tuple) else [places]
        self.receivers = receivers = tuple(p for p in listed if isinstance(p, Receiver))
        if "SH" not in waves_of(host) and any(each.wave == "SH" for each in receivers):
            cause = "a receiver with ", Given("wave", "SH"), " reads only a source of SH waves"
            raise refusal([*cause], kind="wrong-wave")
        self._faces = [each._nodes(largest_wavenumber(host, omega)) for each in receivers]
        if not receivers:
            self.centres = checks.points("points", places)
            self.points = self.centres.reshape(-1, 2)
        elif len(receivers) < len(listed):
            raise TypeError("points must be all positions or all transducers, got a mixture")
        else:
            centres = np.array([receiver.centre for receiver in receivers])
            self.centres = centres[0] if isinstance(places, Receiver) else centres
            self.points = np.vstack(self._faces)[:, :2]
        self.shape = self.centres.shape[:-1] + wave_axes(host)
        self._components = len(waves_of(host))

    def of(self, omega: Reals, fields: ArrayLike, sources: tuple[int, ...] = ()) -> Complexes:
        """From the field at `points` for each frequency, as (*omega.shape, *sources, *shape)."""
        leading = omega.shape + sources
        values = np.reshape(fields, (math.prod(leading), len(self.points), self._components))
        if self._faces:
            starts = np.cumsum([0, *map(len, self._faces[:-1])])
            values = np.add.reduceat(values * np.vstack(self._faces)[:, 2:], starts, axis=1)
        return values.reshape(leading + self.shape)[()]

    def spread(self, weights: Complexes) -> Complexes:
        """Weights on what is read, of shape (N, *shape), as weights on the field at `points`."""
        rows = weights.reshape(len(weights), self.centres.size // 2, self._components)
        if not self._faces:
            return rows
        shares = np.vstack(self._faces)[:, 2:]
        return np.asarray(np.repeat(rows, list(map(len, self._faces)), axis=1) * shares)
