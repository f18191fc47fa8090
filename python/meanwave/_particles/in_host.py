"""Results whose arrays have axes over their host's wave types."""

from __future__ import annotations

import abc
from typing import Any

import numpy as np
from numpy.typing import NDArray

from meanwave._base.record import Record
from meanwave._particles.host import Host, core_wave, wave_axes, waves_of


class InHost(Record, abc.ABC):
    @property
    @abc.abstractmethod
    def _host(self) -> Host:
        """The one in which it was solved."""

    @property
    def _has_wave_axes(self) -> bool:
        return bool(wave_axes(self._host))

    def _subscript(self, wave: str) -> str:
        """For the block from this wave to itself, if there are others."""
        return f"_{wave * 2}" * self._has_wave_axes


def as_blocks(matrices: NDArray[Any], host: Host) -> NDArray[Any]:
    """From the core's matrices, whose rows and columns go by wave type and then by mode."""
    *leading, size, _ = matrices.shape
    side = size // (types := len(waves_of(host)))
    blocks = matrices.reshape(-1, types, side, types, side).swapaxes(2, 3)
    return blocks.reshape(*leading, *wave_axes(host, 2), side, side)


def unconverted(array: NDArray[Any], before: int, host: Host, wave: str) -> NDArray[Any]:
    """The block from a wave to itself, of an array with so many axes before any wave axes."""
    own = (core_wave(wave),) * len(wave_axes(host, 2))
    return np.asarray(array[(slice(None),) * before + own])
