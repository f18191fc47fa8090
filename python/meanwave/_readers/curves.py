"""Measured curves against frequency."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from meanwave._base import checks
from meanwave._base.notices import MeanwaveWarning, warn
from meanwave._base.remedies import to_set
from meanwave._fitting.measured import MeasuredDispersion, MeasuredField, MeasuredTransmission
from meanwave._readers.quantities import Quantities, names_any
from meanwave._readers.table import Columns, Table, blamed_on, checked_columns, name_it, read_table
from meanwave._readers.vocabulary import STEMS
from meanwave._sources.sources import PlaneWave, Source

FREQUENCY = ("omega", "frequency")
PLANE_WAVE = PlaneWave()
# Noise can lift a measured |T| or |R| this far above 1.
LARGEST_RATIO = 1.1
# What `meanwave run` writes beside a cylinder's own speed and attenuation.
BULK = {"phase_speed": "bulk_phase_speed", "attenuation": "bulk_attenuation_db"}


def _rows_of_method(table: Table, method: str | None) -> Table:
    """Of a table that meanwave wrote, one row for each frequency, from one method."""
    if "method" in table.names:
        methods = table.text(table.locate("method"))
        present = list(dict.fromkeys(methods))
        usual = "monte-carlo" if "monte-carlo" in present else present[0]
        chosen = checks.choice(f"{table.path}: method", method or usual, present)
        if method is None and len(present) > 1 and BULK["phase_speed"] not in table.names:
            warn(
                f"{table.path} holds {', '.join(present)}, of which {chosen} is used",
                MeanwaveWarning,
                to_set("choose one with", "method"),
                kind="several-methods",
            )
        table = table.only([name == chosen for name in methods])
    if "mode" in table.names:  # speeds are repeated for each mode
        first = {omega: row for row, omega in enumerate(table.text(table.locate("omega")))}.values()
        table = table.only(np.isin(range(len(table.lines)), list(first)).tolist())
    return table


def _phase_sign(table: Table, time_convention: str | None) -> int | None:
    """1 if the file's time goes as exp(−iωt), −1 for exp(+iωt), and None if nobody has said."""
    stated = re.search(r"convention\W+(exp\(.*?\))", "\n".join(table.settings), re.IGNORECASE)
    if time_convention is None and stated is None:
        return None
    text = str(stated[1] if stated and time_convention is None else time_convention)
    match = re.fullmatch(
        r"(?:exp)?\(?([-+\u2212]?)[ij](?:w|ω|omega)t\)?", text.lower().replace(" ", "")
    )
    if match is None:
        raise ValueError(f"time_convention must be 'exp(-iwt)' or 'exp(+iwt)', got {text!r}")
    return -1 if match[1] in ("", "+") else 1


def _columns_of(quantities: Quantities, name: str, sign: int | None) -> dict[str, int]:
    """The columns that give one quantity: its real and imaginary parts, or its size and phase."""
    table = quantities.table
    roles = [name + part for part in ("", "_real", "_imag", "_phase")[: 4 if name in STEMS else 1]]
    found = {role: column for role in roles if (column := quantities.column(role)) is not None}
    if parts := found.keys() & set(roles[1:3]):
        if len(parts) == 1:
            raise table.missing(*set(roles[1:3]) - parts)
        return {role: found[role] for role in roles[1:3]}
    if name in found and f"{name}_phase" in found and sign is None:
        warn(
            f"{table.path}: {table.title(found[f'{name}_phase'])} is left unused, since its sign "
            "convention is not known",
            MeanwaveWarning,
            to_set(
                "Give",
                "time_convention",
                "exp(+iwt)",
                after=" if a delay lowers the phase, as on most instruments",
            ),
            to_set("", "time_convention", "exp(-iwt)", after=" if it raises it"),
            kind="unused-phase",
            subject=name,
        )
    return found if name in found else {}


def _combined(name: str, found: dict[str, Any], sign: int | None) -> Any:
    """Takes a quantity's parts out of `found`, and gives it with time as exp(−iωt)."""
    if f"{name}_real" in found:
        return found.pop(f"{name}_real") + 1j * (sign or 1) * found.pop(f"{name}_imag")
    phase = found.pop(f"{name}_phase", None)
    return found[name] if phase is None or sign is None else found[name] * np.exp(1j * sign * phase)


def _read_curves(
    path: str | os.PathLike[str],
    errors: dict[str, Any],
    columns: Columns | None,
    units: Mapping[str, str] | None,
    *,
    places: tuple[str, ...] = (),
    method: str | None = None,
    time_convention: str | None = None,
    **options: Any,
) -> dict[str, Any]:
    """omega, and each quantity of `errors` that the file has, with its error."""
    endings = ("", "_real", "_imag", "_phase")
    parts = [name + ending for name in errors for ending in endings[: 4 if name in STEMS else 1]]
    roles = (*FREQUENCY, *places, *parts, *(f"{name}_error" for name in errors))
    table = read_table(
        path,
        lambda names: names_any(names, FREQUENCY) and names_any(names, parts),
        given=checked_columns(columns, roles),
        **options,
    )
    if is_ours := {"omega", "hz"} <= set(table.titles):
        table = _rows_of_method(table, method)
    quantities = Quantities(table, checked_columns(units, roles, "units"), next(iter(errors)))
    if is_ours and BULK["phase_speed"] in table.names:
        quantities.given = BULK | quantities.given
    sign = _phase_sign(table, time_convention)
    used = {r: c for r in (*FREQUENCY, *places) if (c := quantities.column(r)) is not None}
    if not used.keys() & set(FREQUENCY):
        raise table.missing("frequency", name_it("frequency"))
    present = {name: own for name in errors if (own := _columns_of(quantities, name, sign))}
    if not present:
        raise table.missing(" or ".join(errors), name_it(next(iter(errors))))
    for name, own in present.items():
        used |= own
        if errors[name] is None and (column := quantities.column(f"{name}_error")) is not None:
            used[f"{name}_error"] = column
    found: dict[str, Any] = quantities.read(used)

    lacking = [name for name in present if errors[name] is None and f"{name}_error" not in found]
    for name in lacking:
        remedies = to_set("name it with", "columns"), to_set("give", f"{name}_error")
        if len(lacking) == len(present):
            raise table.missing(f"{name}_error", *remedies)
        warn(
            f"{path}: the {name} is left unused, as it has no error",
            MeanwaveWarning,
            *remedies,
            kind="no-error",
            subject=name,
        )
    replaced = [c for name in present if errors[name] for c in [quantities.column(f"{name}_error")]]
    open_roles = [name for name in errors if name not in present]
    table.check_use(
        [*used.values(), *{c for c in replaced if c is not None} - set(used.values())],
        open_roles,
        ".*" * is_ours,
    )
    for name in present:
        found[name] = _combined(name, found, sign)
        if errors[name] is not None:
            found[f"{name}_error"] = errors[name]
        elif name in lacking:
            del found[name]
        elif is_ours and np.iscomplexobj(found[name]):
            found[f"{name}_error"] /= np.sqrt(2)  # our stderr is that of both parts together
    if "frequency" in found and ("frequency" in table.given or "omega" not in found):
        found["omega"] = found["frequency"]
    found.pop("frequency", None)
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
    units: Mapping[str, str] | None = None,
    method: str | None = None,
) -> MeasuredDispersion:
    r"""Measured speed and attenuation against frequency. Units in the header are converted to SI.

    Args:
        path: A text table, an .xlsx workbook, a .npy, .npz or .mat file, or a saved result.
            Without a unit, a frequency is in hertz.
        phase_speed_error, attenuation_error: In SI and nepers, in place of the file's errors.
        decimal: "." or ",", for a file that leaves its decimal mark ambiguous.
        columns: For other names, a dict from "frequency", "omega", "phase_speed", "attenuation" or
            their "…_error" to a column's title, or its number from 1. "ignore" lists columns
            that are not needed.
        sheet: The name of a workbook's sheet, if several hold a table.
        wave: In a solid host, the one that was measured: "P", "SV" or "SH".
        units: A dict from the keys of `columns` to a unit, in place of the one in the title.
        method: For a table in which meanwave compares several methods, the one to read.

    Returns:
        A MeasuredDispersion.

    Example:
        >>> with open("data.csv", "w") as file:
        ...     print("f (MHz),speed (mm/us)\n1,1.45\n2,1.46", file=file)
        >>> print(mw.read_dispersion("data.csv", phase_speed_error=2).phase_speed)
        [1450. 1460.]
    """
    errors = {"phase_speed": phase_speed_error, "attenuation": attenuation_error}
    found = _read_curves(path, errors, columns, units, method=method, decimal=decimal, sheet=sheet)
    with blamed_on(path):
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
    units: Mapping[str, str] | None = None,
    method: str | None = None,
    time_convention: str | None = None,
) -> MeasuredTransmission:
    r"""A slab's measured transmission and reflection against frequency.

    Args:
        path: A table as for `read_dispersion`, or a Touchstone file. A column "transmission" is
            the amplitude's magnitude, and may be in dB, or an insertion loss. It is complex with
            "transmission_phase", or as "transmission_real" and "transmission_imag".
        transmission_error, reflection_error: In place of the file's errors.
        angle: The wave's direction outside, in radians from the slab's normal.
        decimal, columns, sheet, units, method: As for `read_dispersion`.
        time_convention: That of the file: "exp(-iwt)", or "exp(+iwt)" as on most instruments. A
            phase needs it. Real and imaginary parts are otherwise taken as "exp(-iwt)".

    Returns:
        A MeasuredTransmission.

    Example:
        >>> with open("data.csv", "w") as file:
        ...     print("f (kHz),transmission (dB)\n200,-6\n400,-20", file=file)
        >>> data = mw.read_transmission("data.csv", transmission_error=0.01)
        >>> print(data.transmission.round(2))
        [0.5 0.1]
    """
    errors = {"transmission": transmission_error, "reflection": reflection_error}
    options = {"method": method, "time_convention": time_convention, "decimal": decimal}
    found = _read_curves(path, errors, columns, units, places=(), sheet=sheet, **options)
    for name in errors:
        if name in found and (largest := np.abs(found[name]).max()) > LARGEST_RATIO:
            warn(
                f"{path}: the {name} reaches {largest:.3g}, as if the slab amplified",
                MeanwaveWarning,
                to_set(
                    "if it is in percent or a loss, name its unit, as", "units", {name: "dB loss"}
                ),
                kind="amplifying-slab",
                size=largest,
                subject=name,
            )
    with blamed_on(path):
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
    units: Mapping[str, str] | None = None,
    time_convention: str | None = None,
) -> MeasuredField:
    r"""A measured field, with a row for each frequency and each point x, y or far-field angle.

    Args:
        path: A table as for `read_dispersion`. A column "field" is a magnitude. It is complex
            with "field_phase", or as "field_real" and "field_imag".
        source: The incident wave.
        field_error: In place of the file's errors.
        scattered: Whether the incident field is left out at the points.
        decimal, columns, sheet, units: As for `read_dispersion`.
        time_convention: As for `read_transmission`.

    Returns:
        A MeasuredField, with its frequencies and points sorted.

    Example:
        >>> with open("data.csv", "w") as file:
        ...     print("f (Hz),angle (deg),field\n1,0,0.9\n1,30,0.4", file=file)
        >>> data = mw.read_field("data.csv", mw.PlaneWave(), field_error=0.01)
        >>> print(data.field)
        [[0.9 0.4]]
    """
    options: dict[str, Any] = {"places": ("x", "y", "angle"), "decimal": decimal, "sheet": sheet}
    errors: Any = {"field": field_error}
    found = _read_curves(path, errors, columns, units, time_convention=time_convention, **options)
    axes = [axis for axis in options["places"] if axis in found]
    with blamed_on(path):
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
