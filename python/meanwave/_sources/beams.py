"""Beams and transducers."""

from __future__ import annotations

import math
from dataclasses import KW_ONLY, dataclass

from meanwave import _core
from meanwave._base import checks
from meanwave._base.checks import Reals
from meanwave._sources.incident import Parts
from meanwave._sources.receivers import Receiver
from meanwave._sources.sources import Amplitude, OneWave, amplitude_at, checked_position


def _checked_amplitude(amplitude: Amplitude) -> Amplitude:
    return amplitude if callable(amplitude) else checks.number("amplitude", amplitude)


@dataclass(frozen=True, eq=False, repr=False)
class GaussianBeam(OneWave):
    """A beam that solves the wave equation exactly, with no singularity.

    It is a sum of plane waves under the weight exp((k·waist)² (cos t - 1)/2), at angles t from its
    axis. So one narrower than half a wavelength spreads all round, and partly backwards.

    Attributes:
        waist: The distance from the axis at which the field at the focus falls to about 1/e.
        focus: (x, y).
        angle: Its direction, in radians from the x-axis.
        amplitude: The field at the focus, or a function of omega that gives it.
        wave: In a solid, "P", "SV" or "SH": see Source.
    """

    waist: float
    focus: tuple[float, float] = (0.0, 0.0)
    angle: float = 0.0
    _: KW_ONLY
    amplitude: Amplitude = 1.0
    wave: str = "P"

    def __post_init__(self) -> None:
        self._set(
            waist=checks.positive("waist", self.waist),
            focus=checked_position("focus", self.focus),
            angle=checks.real("angle", self.angle),
            amplitude=_checked_amplitude(self.amplitude),
        )

    def _add_to(self, parts: Parts, amplitude: complex, omega: float) -> None:
        parts.waves[self.wave].add_beam(
            self.waist, *self.focus, self.angle, amplitude * amplitude_at(self.amplitude, omega)
        )


@dataclass(frozen=True, eq=False, repr=False)
class Transducer(OneWave, Receiver):
    """A flat or focused piston: the mean of PointSources over its face.

    Given in place of points, it receives the mean field over its face. It has no housing, so it
    scatters nothing, and sends and receives behind it too.

    Attributes:
        centre: The (x, y) of the middle of its face.
        width: From edge to edge.
        angle: The direction that it faces, in radians from the x-axis.
        focal_length: The radius to which its face is hollowed. None is flat.
        amplitude: A factor on what it sends, or a function of omega that gives it.
        wave: In a solid, "P", "SV" or "SH": see Source.
    """

    centre: tuple[float, float]
    width: float
    angle: float = 0.0
    focal_length: float | None = None
    _: KW_ONLY
    amplitude: Amplitude = 1.0
    wave: str = "P"

    def __post_init__(self) -> None:
        self._set(
            centre=checked_position("centre", self.centre),
            width=checks.positive("width", self.width),
            angle=checks.real("angle", self.angle),
            amplitude=_checked_amplitude(self.amplitude),
        )
        if self.focal_length is not None:
            name = "focal_length, which spans half the width or more,"
            self._set(focal_length=checks.real(name, self.focal_length, at_least=self.width / 2))

    @property
    def _face(self) -> _core.Face:
        focus = self.focal_length or math.inf
        return _core.Face(*self.centre, width=self.width, angle=self.angle, focal_length=focus)

    def _add_to(self, parts: Parts, amplitude: complex, omega: float) -> None:
        parts.waves[self.wave].add_transducer(
            self._face, amplitude * amplitude_at(self.amplitude, omega)
        )

    def _nodes(self, wavenumber: float) -> Reals:
        return self._face.nodes(wavenumber)
