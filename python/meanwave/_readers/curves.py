"""Measured curves and oscilloscope traces."""

from __future__ import annotations

import contextlib
import dataclasses
import os
from collections.abc import Iterator
from typing import Any

import numpy as np

from meanwave._base.checks import Reals
from meanwave._fitting.measured import MeasuredDispersion, MeasuredField, MeasuredTransmission
from meanwave._readers.measurements import Columns, checked_columns
from meanwave._readers.quantities import Quantities, names_any
from meanwave._readers.table import Table, read_table
from meanwave._sources.pulse import even_samples
from meanwave._sources.sources import PlaneWave, Source

FREQUENCY = ("omega", "frequency")
PLANE_WAVE = PlaneWave()


@contextlib.contextmanager
def _blamed_on(path: str | os.PathLike[str]) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def _read_curves(
    path: str | os.PathLike[str],
    errors: dict[str, Any],
    columns: Columns | None,
    *,
    is_complex: bool,
    places: tuple[str, ...] = (),
    **options: Any,
) -> dict[str, Any]:
    """omega, and each quantity of `errors` that the file has, with its error."""
    parts = [
        name + part for name in errors for part in ("", "_real", "_imag")[: 3 if is_complex else 1]
    ]
    roles = (*FREQUENCY, *places, *parts, *(f"{name}_error" for name in errors))
    given = checked_columns(columns, roles)
    table = read_table(
        path,
        lambda names: names_any(names, FREQUENCY) and names_any(names, parts),
        given=given,
        **options,
    )
    found: dict[str, Any] = Quantities(table, given).read(roles)
    if "frequency" in found and ("frequency" in given or "omega" not in found):
        found["omega"] = found["frequency"]
    found.pop("frequency", None)
    if "omega" not in found:
        raise table.missing("frequency", "name it, as columns={'frequency': TITLE}")
    for name, error in errors.items():
        real, imag = found.pop(f"{name}_real", None), found.pop(f"{name}_imag", None)
        if (real is None) != (imag is None):
            raise table.missing(f"{name}_{'real' if real is None else 'imag'}")
        if real is not None:
            found[name] = real + 1j * imag
        if name in found and error is not None:
            found[f"{name}_error"] = error
        if name in found and f"{name}_error" not in found:
            raise table.missing(f"{name}_error", f"name it with columns=, or give {name}_error=")
    if not set(errors) & set(found):
        raise table.missing(" or ".join(errors))
    return found


def read_dispersion(
    path: str | os.PathLike[str],
    *,
    phase_speed_error: float | None = None,
    attenuation_error: float | None = None,
    decimal: str | None = None,
    columns: Columns | None = None,
    sheet: str | None = None,
    wave: str = "P",
) -> MeasuredDispersion:
    """Measured speed and attenuation against frequency. Units in the header are converted to SI.

    Args:
        path: A text table or an .xlsx workbook. Without a unit, a frequency is in hertz.
        phase_speed_error, attenuation_error: In SI and nepers, in place of the file's errors.
        decimal: "." or ",", for a file that leaves its decimal mark ambiguous.
        columns: For other names, a dict from "frequency", "omega", "phase_speed", "attenuation" or
            their "…_error" to a column's title, or its number from 1.
        sheet: The name of a workbook's sheet, if several hold a table.
        wave: In a solid host, the one that was measured: "P", "SV" or "SH".

    Returns:
        A MeasuredDispersion.
    """
    errors = {"phase_speed": phase_speed_error, "attenuation": attenuation_error}
    found = _read_curves(path, errors, columns, is_complex=False, decimal=decimal, sheet=sheet)
    with _blamed_on(path):
        return MeasuredDispersion(**found, wave=wave)


def read_transmission(
    path: str | os.PathLike[str],
    *,
    transmission_error: float | None = None,
    reflection_error: float | None = None,
    angle: float = 0.0,
    decimal: str | None = None,
    columns: Columns | None = None,
    sheet: str | None = None,
) -> MeasuredTransmission:
    """A slab's measured transmission and reflection against frequency.

    Args:
        path: A table as for `read_dispersion`. A column "transmission" is the amplitude's
            magnitude, and "transmission_real" with "transmission_imag" is complex.
        transmission_error, reflection_error: In place of the file's errors.
        angle: The wave's direction outside, in radians from the slab's normal.
        decimal, columns, sheet: As for `read_dispersion`.

    Returns:
        A MeasuredTransmission.
    """
    errors = {"transmission": transmission_error, "reflection": reflection_error}
    found = _read_curves(path, errors, columns, is_complex=True, decimal=decimal, sheet=sheet)
    with _blamed_on(path):
        return MeasuredTransmission(**found, angle=angle)


def read_field(
    path: str | os.PathLike[str],
    source: Source = PLANE_WAVE,
    *,
    field_error: float | None = None,
    scattered: bool = False,
    decimal: str | None = None,
    columns: Columns | None = None,
    sheet: str | None = None,
) -> MeasuredField:
    """A measured field, with a row for each frequency and each point x, y or far-field angle.

    Args:
        path: A table as for `read_dispersion`. A column "field" is a magnitude, and "field_real"
            with "field_imag" is complex.
        source: The incident wave.
        field_error: In place of the file's errors.
        scattered: Whether the incident field is left out at the points.
        decimal, columns, sheet: As for `read_dispersion`.

    Returns:
        A MeasuredField, with its frequencies and points sorted.
    """
    options: dict[str, Any] = {"places": ("x", "y", "angle"), "decimal": decimal, "sheet": sheet}
    found = _read_curves(path, {"field": field_error}, columns, is_complex=True, **options)
    axes = [axis for axis in options["places"] if axis in found]
    with _blamed_on(path):
        if axes not in (["x", "y"], ["angle"]):
            raise ValueError("a field needs the columns x and y, or else angle")
        omega, rows = np.unique(found["omega"], return_inverse=True)
        places, at = np.unique(np.transpose([found[a] for a in axes]), axis=0, return_inverse=True)
        cells, shape = rows * len(places) + at.ravel(), (len(omega), len(places))
        if not len(cells) == len(set(cells)) == len(omega) * len(places):
            raise ValueError(
                f"each of {shape[0]} frequencies needs one row for each of {shape[1]} places"
            )
        values, errors = (
            np.broadcast_to(found[name], cells.shape)[cells.argsort()].reshape(shape)
            for name in ("field", "field_error")
        )
        where: dict[str, Any] = {"angles": places[:, 0]} if "angle" in axes else {"points": places}
        return MeasuredField(
            omega, source, **where, field=values, field_error=errors, scattered=scattered
        )


def _is_counted(names: list[str] | tuple[str, ...]) -> bool:
    """Rigol's oscilloscopes count the samples, and put the first time and the step in one row."""
    return {"x", "start", "increment"} <= set(names)


def _rows_of(table: Table, rows: slice) -> Table:
    columns = ["\n".join(column.split("\n")[rows]) for column in table.columns]
    return dataclasses.replace(table, columns=columns, lines=table.lines[rows])


def read_trace(
    path: str | os.PathLike[str],
    *,
    decimal: str | None = None,
    columns: Columns | None = None,
    sheet: str | None = None,
) -> tuple[Reals, Reals]:
    """An oscilloscope's trace, from a column of time and one channel. Units are converted to SI.

    Args:
        path: A text table or an .xlsx workbook, as the instrument saves it.
        decimal: "." or ",", for a file that leaves its decimal mark ambiguous.
        columns: For other names or several channels, a dict from "time" or "value" to a column's
            title, or its number from 1.
        sheet: The name of a workbook's sheet, if several hold a table.

    Returns:
        (times, values), each of shape (N,).
    """
    given = dict(checked_columns(columns, ("time", "value")))

    def is_header(names: list[str]) -> bool:
        return len(names) > 1 and (names_any(names[:2], ["time"]) or _is_counted(names))

    table = read_table(path, is_header, decimal=decimal, sheet=sheet, given=given)
    start, step, scales = 0.0, 1.0, set()
    if _is_counted(table.names) and len(table.lines) > 1:
        scales = {table.locate("start"), table.locate("increment")}
        (start,), (step,) = _rows_of(table, slice(1)).numbers(
            *map(table.locate, ("start", "increment"))
        )
        table, given = _rows_of(table, slice(1, None)), {"time": "x"} | given
    elif not any(table.titles) and len(table.titles) == 2:
        given = {"time": 1, "value": 2} | given
    quantities = Quantities(table, given)
    if (time := quantities.column("time")) is None:
        raise table.missing("time", "name it, as columns={'time': TITLE}")
    if quantities.column("value") is None:
        others = [c for c, title in enumerate(table.titles) if title and c not in scales | {time}]
        if len(others) != 1:
            raise table.missing("value", "name the channel, as columns={'value': TITLE}")
        given["value"] = others[0] + 1
    found = Quantities(table, given).read(("time", "value"))
    with _blamed_on(path):
        return even_samples(start + step * found["time"], found["value"], fewest=4)
