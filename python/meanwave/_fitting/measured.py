"""What was measured, with its errors."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from meanwave._base import checks
from meanwave._base.checks import Reals
from meanwave._base.value import Value
from meanwave._particles.solid import WAVES
from meanwave._slab.slab import checked_angle
from meanwave._sources.sources import Source


def _sweep(omega: ArrayLike) -> Reals:
    frequencies = np.atleast_1d(checks.frequencies(omega))
    if frequencies.ndim != 1:
        raise ValueError(f"omega must be a list of frequencies, got shape {frequencies.shape}")
    return frequencies


def _pair(
    name: str, values: object, errors: object, shape: tuple[int, ...], *, is_real: bool = False
) -> dict[str, Any]:
    """The fields of one quantity and its error, which are both None if it was not measured."""
    error_name = f"{name}_error"
    if values is None and errors is None:
        return {name: None, error_name: None}
    if values is None or errors is None:
        raise ValueError(f"give {name} and {error_name}, its standard deviation, together")
    is_complex = not is_real and np.iscomplexobj(values)  # type: ignore[arg-type]
    measured: NDArray[Any] = (checks.complexes if is_complex else checks.reals)(name, values)
    if measured.shape != shape and not (shape[0] == 1 and measured.shape == shape[1:]):
        raise ValueError(f"{name} must have shape {shape}, got {measured.shape}")
    if not is_real and not is_complex and measured.min() < 0:
        raise ValueError(
            f"a real {name} is a magnitude, and must not be negative; got {measured.min():g}"
        )
    deviations = checks.reals(error_name, errors)
    if deviations.shape not in ((), measured.shape, shape):
        raise ValueError(
            f"{error_name} must be one number or have shape {shape}, got {deviations.shape}"
        )
    checks.positive(error_name, deviations.min())
    return {name: measured.reshape(shape), error_name: np.broadcast_to(deviations, shape).copy()}


@dataclass(frozen=True, eq=False, init=False)
class MeasuredDispersion(Value):
    """A material's measured phase speed and attenuation. Either pair may be left out.

    Attributes:
        omega: Angular frequencies, in radians per time, of shape (F,).
        phase_speed: In length per time, at each.
        attenuation: That of the amplitude, in nepers per length.
        phase_speed_error, attenuation_error: Standard deviations, one for each value or for all.
        wave: In a solid host, "P", "SV" or "SH".
    """

    omega: Reals
    phase_speed: Reals | None
    phase_speed_error: Reals | None
    attenuation: Reals | None
    attenuation_error: Reals | None
    wave: str = "P"

    def __init__(
        self,
        omega: ArrayLike,
        *,
        phase_speed: ArrayLike | None = None,
        phase_speed_error: ArrayLike | None = None,
        attenuation: ArrayLike | None = None,
        attenuation_error: ArrayLike | None = None,
        wave: str = "P",
    ) -> None:
        if phase_speed is None and attenuation is None:
            raise ValueError("give phase_speed, attenuation or both, each with its error")
        shape = (frequencies := _sweep(omega)).shape
        self._set(
            omega=frequencies,
            wave=checks.choice("wave", wave, WAVES),
            **_pair("phase_speed", phase_speed, phase_speed_error, shape, is_real=True),
            **_pair("attenuation", attenuation, attenuation_error, shape, is_real=True),
        )
        if self.phase_speed is not None:
            checks.positive("phase_speed", self.phase_speed.min())

    _stored_unless: ClassVar[dict[str, object]] = {"wave": "P"}


@dataclass(frozen=True, eq=False, init=False)
class MeasuredTransmission(Value):
    """A slab's measured mean response to a plane wave. Either pair may be left out.

    Complex values are as in `slab_response`, with time as exp(-iωt). Real ones are magnitudes.

    Attributes:
        omega: Angular frequencies, in radians per time, of shape (F,).
        transmission, reflection: Amplitudes over the incident one, at each.
        transmission_error, reflection_error: Standard deviations, one for each value or for all.
            For complex values it is that of the real part, and of the imaginary part.
        angle: The wave's direction outside, in radians from the slab's normal.
    """

    omega: Reals
    transmission: NDArray[Any] | None
    transmission_error: Reals | None
    reflection: NDArray[Any] | None
    reflection_error: Reals | None
    angle: float

    def __init__(
        self,
        omega: ArrayLike,
        *,
        transmission: ArrayLike | None = None,
        transmission_error: ArrayLike | None = None,
        reflection: ArrayLike | None = None,
        reflection_error: ArrayLike | None = None,
        angle: float = 0.0,
    ) -> None:
        if transmission is None and reflection is None:
            raise ValueError("give transmission, reflection or both, each with its error")
        shape = (frequencies := _sweep(omega)).shape
        self._set(
            omega=frequencies,
            angle=checked_angle(angle),
            **_pair("transmission", transmission, transmission_error, shape),
            **_pair("reflection", reflection, reflection_error, shape),
        )


@dataclass(frozen=True, eq=False, init=False)
class MeasuredField(Value):
    """A specimen's measured mean field. Give either points or angles.

    Attributes:
        omega: Angular frequencies, in radians per time, of shape (F,).
        source: The incident wave.
        points: Positions (x, y), of shape (P, 2).
        angles: Directions of a cylinder's `far_field`, in radians, of shape (P,).
        field: Of shape (F, P). Complex values have time as exp(-iωt). Real ones are magnitudes.
            For P and SV waves it has shape (F, P, 2), with the last axis of `field` or `far_field`.
        field_error: Standard deviations, one for each value or for all. For complex values it is
            that of the real part, and of the imaginary part.
        scattered: Whether the incident field is left out at the points.
    """

    omega: Reals
    source: Source
    points: Reals | None
    angles: Reals | None
    field: NDArray[Any]
    field_error: Reals
    scattered: bool

    def __init__(
        self,
        omega: ArrayLike,
        source: Source,
        points: ArrayLike | None = None,
        *,
        angles: ArrayLike | None = None,
        field: ArrayLike,
        field_error: ArrayLike,
        scattered: bool = False,
    ) -> None:
        if (points is None) == (angles is None):
            raise ValueError("give exactly one of points and angles")
        places = (
            checks.reals("angles", angles) if points is None else checks.points("points", points)
        )
        if places.ndim != 1 + (points is not None) or not places.size:
            raise ValueError(f"points or angles must be a list of some, got shape {places.shape}")
        frequencies, values = _sweep(omega), np.asarray(field)
        shape: tuple[int, ...] = len(frequencies), len(places)
        if values.shape != shape and values.size == 2 * math.prod(shape) and values.shape[-1] == 2:
            shape += (2,)
        self._set(
            omega=frequencies,
            source=checks.instance("source", source, Source),
            points=None if points is None else places,
            angles=places if points is None else None,
            scattered=bool(scattered),
            **_pair("field", values, field_error, shape),
        )


Measurement = MeasuredDispersion | MeasuredTransmission | MeasuredField
