"""A wavenumber in the terms that are measured."""

from __future__ import annotations

from typing import Any

import numpy as np

from meanwave._base.checks import Complexes, Reals
from meanwave._base.display import Column, column_of, frequency_column
from meanwave._base.units import (
    DECIBELS_PER_NEPER,
    Shown,
    is_electromagnetic,
    is_in_seconds,
    shown_attenuation,
    shown_speed,
)
from meanwave._materials.material import Material, core_structure


def bulk_columns(omega: Reals, wavenumber: Complexes) -> dict[str, Reals]:
    """The material's wave, for a table that holds a cylinder's too."""
    return {
        "bulk_phase_speed": omega / wavenumber.real,
        "bulk_attenuation_db": DECIBELS_PER_NEPER * wavenumber.imag,
    }


def shown_wave(
    omega: Reals,
    wavenumber: Complexes,
    speed_error: Reals | None = None,
    attenuation_error: Reals | None = None,
) -> tuple[Shown, Shown]:
    """(the phase speed or, for light, the refractive index; the attenuation).

    The errors are in length per time, and in nepers per length.
    """
    is_si = is_in_seconds(omega)
    with np.errstate(divide="ignore"):
        speed, as_index = (
            omega / wavenumber.real,
            is_electromagnetic(omega, omega / np.abs(wavenumber)),
        )
    return (
        shown_speed(speed, speed_error, is_si, as_index),
        shown_attenuation(wavenumber.imag, attenuation_error, is_si),
    )


def shown_of(result: Speeds) -> tuple[Shown, Shown]:
    """With the result's standard errors, if it has any."""
    return result._shown


def without_false_gain(attenuation: Reals, material: Material) -> Reals:
    """For a plot. NaN leaves a gap wherever an unrealisable correlation makes the wave grow."""
    is_realisable = not material.species or core_structure(material).realisable
    return np.where(is_realisable | (attenuation >= 0), attenuation, np.nan)


class Speeds:
    """For any result with a `wavenumber` at each `omega`."""

    omega: Reals
    wavenumber: Complexes

    @property
    def phase_speed(self) -> Reals:
        """omega / Re k*, in length per time. It is infinite for a wave that only decays."""
        with np.errstate(divide="ignore"):
            return self.omega / self.wavenumber.real

    @property
    def attenuation(self) -> Reals:
        """Im k*: that of the amplitude, in nepers per length."""
        return self.wavenumber.imag

    @property
    def attenuation_db(self) -> Reals:
        """In decibels per length."""
        return DECIBELS_PER_NEPER * self.attenuation

    @property
    def _shown(self) -> tuple[Shown, Shown]:
        return shown_wave(self.omega, self.wavenumber)

    def _speed_columns(self) -> list[Column]:
        return [frequency_column(self.omega), *map(column_of, self._shown)]

    def _derived(self) -> dict[str, tuple[tuple[str, ...], Any]]:
        names = "phase_speed", "attenuation", "attenuation_db"
        return {name: (("omega",), getattr(self, name)) for name in names}
