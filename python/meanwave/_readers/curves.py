"""Measured curves against frequency."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from meanwave._base import checks
from meanwave._base.notices import MeanwaveWarning, warn
from meanwave._base.remedies import to_set
from meanwave._fitting.measured import MeasuredDispersion, MeasuredField, MeasuredTransmission
from meanwave._readers.blame import File, blamed_on, name_it, warn_of
from meanwave._readers.quantities import Quantities, names_each
from meanwave._readers.table import Columns, Table, by_role
from meanwave._readers.vocabulary import STEMS
from meanwave._sources.sources import PlaneWave, Source

FREQUENCY = ("omega", "frequency")
PLANE_WAVE = PlaneWave()
# Noise can lift a measured |T| or |R| this far above 1.
LARGEST_RATIO = 1.1
# What `meanwave run` writes beside a cylinder's own speed and attenuation.
BULK = {"phase_speed": "bulk_phase_speed", "attenuation": "bulk_attenuation_db"}
_ZERO = re.compile(r"[-+]?0[0.,]*([eE][-+]?\d+)?")


def _keep_method(table: Table, method: str | None) -> None:
    """Of a table that compares methods, keeps the rows of one."""
    methods = table.columns[table.locate("method")].astype(str)
    present = list(dict.fromkeys(methods.tolist()))
    usual = "monte-carlo" if "monte-carlo" in present else present[0]
    chosen = checks.choice(f"{table.path}: method", method or usual, present)
    if method is None and len(present) > 1 and BULK["phase_speed"] not in table.names:
        cause = f"it holds {', '.join(present)}, of which {chosen} is used"
        warn_of(table.path, cause, to_set("choose one with", "method"), kind="several-methods")
    table.keep(methods == chosen)


def _phase_sign(table: Table, time_convention: str | None) -> int | None:
    """1 if the file's time goes as exp(−iωt), −1 for exp(+iωt), and None if nobody has said."""
    stated = re.search(r"convention\W+(exp\(.*?\))", "\n".join(table.settings), re.IGNORECASE)
    if (text := stated[1] if stated and time_convention is None else time_convention) is None:
        return None
    plain = str(text).lower().replace(" ", "")
    if not (match := re.fullmatch(r"(?:exp)?\(?([-+\u2212]?)[ij](?:w|ω|omega)t\)?", plain)):
        raise ValueError(f"time_convention must be 'exp(-iwt)' or 'exp(+iwt)', got {text!r}")
    return -1 if match[1] in ("", "+") else 1


def _parts(name: str) -> list[str]:
    return [name, f"{name}_real", f"{name}_imag", f"{name}_phase"] if name in STEMS else [name]


def _columns_of(quantities: Quantities, name: str, sign: int | None) -> dict[str, int]:
    """The columns that give one quantity: its real and imaginary parts, or its size and phase."""
    table, roles = quantities.table, _parts(name)
    found = {role: column for role in roles if (column := quantities.column(role)) is not None}
    if parts := found.keys() & set(roles[1:3]):
        if len(parts) == 1:
            raise table.missing(*set(roles[1:3]) - parts)
        return {role: found[role] for role in roles[1:3]}
    if name in found and f"{name}_phase" in found and sign is None:
        cause = f"{table.title(found[roles[3]])} is left unused, as its sign convention is unknown"
        rule = "; the first if a delay lowers the phase, as on most instruments"
        remedy = to_set("give", "time_convention", "exp(+iwt)", "exp(-iwt)", after=rule)
        warn_of(table.path, cause, remedy, kind="unused-phase", of=name)
    return found if name in found else {}


def _combined(name: str, found: dict[str, Any], sign: int | None) -> Any:
    """Takes a quantity's parts out of `found`, and gives it with time as exp(−iωt)."""
    if f"{name}_real" in found:
        return found.pop(f"{name}_real") + 1j * (sign or 1) * found.pop(f"{name}_imag")
    phase = found.pop(f"{name}_phase", None)
    if phase is None or sign is None:
        return np.conj(found[name]) if sign == -1 else found[name]
    return found[name] * np.exp(1j * sign * phase)


def _read_curves(
    path: File, errors: dict[str, Any], *options: Any, places: tuple[str, ...] = ()
) -> dict[str, Any]:
    """omega, and each quantity of `errors` that the file has, with its error."""
    decimal, columns, sheet, units, method, time_convention = options
    parts = [part for name in errors for part in _parts(name)]
    roles = (*FREQUENCY, *places, *parts, *(f"{name}_error" for name in errors))
    given = by_role("columns", columns, roles)
    table = Table(path, partial(names_each, groups=(FREQUENCY, parts)), given, decimal, sheet)
    is_ours = {"omega", "hz"} <= set(table.titles)
    if ("method" in table.names and is_ours) or (method is not None and not is_ours):
        _keep_method(table, method)
    if is_ours and "mode" in table.names:  # speeds are repeated for each mode
        table.keep(np.sort(np.unique(table.columns[table.locate("omega")], return_index=True)[1]))
    quantities = Quantities(table, by_role("units", units, roles), next(iter(errors)))
    if is_ours and BULK["phase_speed"] in table.names:
        quantities.given = BULK | quantities.given
    sign = _phase_sign(table, time_convention)
    used = {r: c for r in (*FREQUENCY, *places) if (c := quantities.column(r)) is not None}
    if not (axes := [used[role] for role in FREQUENCY if role in used]):
        raise table.missing("frequency", name_it("frequency"))
    present = {name: own for name in errors if (own := _columns_of(quantities, name, sign))}
    if not present:
        raise table.missing(" or ".join(errors), name_it(next(iter(errors))))
    table.trim([column for own in present.values() for column in own.values()], axes)
    is_wave = np.array([not _ZERO.fullmatch(str(cell)) for cell in table.columns[axes[0]]])
    if is_wave.any() and not is_wave.all():
        warn_of(path, "the row at 0 Hz is left out", kind="zero-frequency")
        table.keep(is_wave)
    spreads = {name: quantities.column(f"{name}_error") for name in present}
    for name, own in present.items():
        used |= own
        if errors[name] is None and (column := spreads[name]) is not None:
            used[f"{name}_error"] = column
    found: dict[str, Any] = quantities.read(used)

    lacking = [name for name in present if errors[name] is None and spreads[name] is None]
    for name in lacking:
        remedies = to_set("name it with", "columns"), to_set("give", f"{name}_error")
        if len(lacking) == len(present):
            raise table.missing(f"{name}_error", *remedies)
        cause = f"the {name} is left unused, as it has no error"
        warn_of(path, cause, *remedies, kind="no-error", of=name)
    replaced = {column for column in spreads.values() if column is not None} - set(used.values())
    open_roles = [name for name in errors if name not in present]
    twins = "|".join(re.escape(table.names[c]) for c in used.values() if given)  # other curves
    table.check_use([*used.values(), *replaced], open_roles, ".*" if is_ours else twins)
    for name in present:
        found[name] = _combined(name, found, sign)
        if errors[name] is not None:
            found[f"{name}_error"] = errors[name]
        elif name in lacking:
            del found[name]
        elif is_ours and np.iscomplexobj(found[name]):
            found[f"{name}_error"] /= np.sqrt(2)  # our stderr is that of both parts together
    omega = found.pop("frequency", None)
    return found | {"omega": omega} if "frequency" in given or "omega" not in found else found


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
        decimal, sheet: As for `read_positions`.
        columns: For other names, a dict from "frequency", "omega", "phase_speed", "attenuation" or
            their "…_error" to a column's title, or its number from 1. "ignore" lists columns
            that are not needed.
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
    found = _read_curves(path, errors, decimal, columns, sheet, units, method, None)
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
            "transmission_phase", as "transmission_real" and "transmission_imag", or as 0.5+0.2i.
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
    found = _read_curves(path, errors, decimal, columns, sheet, units, method, time_convention)
    for name in errors:
        if name in found and (largest := np.abs(found[name]).max()) > LARGEST_RATIO:
            cause = f"{path}: the {name} reaches {largest:.3g}, as if the slab amplified"
            remedy = to_set("if it is in percent or a loss, give", "units", {name: "dB loss"})
            warn(cause, MeanwaveWarning, remedy, kind="amplifying-slab", size=largest, subject=name)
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
    options, names = (decimal, columns, sheet, units, None, time_convention), ("x", "y", "angle")
    found = _read_curves(path, {"field": field_error}, *options, places=names)
    axes = [axis for axis in names if axis in found]
    with blamed_on(path):
        if axes not in (["x", "y"], ["angle"]):
            raise ValueError("a field needs the columns x and y, or else angle")
        omega, rows = np.unique(found.pop("omega"), return_inverse=True)
        places, at = np.unique(np.transpose([*map(found.pop, axes)]), axis=0, return_inverse=True)
        cells, shape = rows * len(places) + at.ravel(), (len(omega), len(places))
        if not len(cells) == len(set(cells)) == len(omega) * len(places):
            raise ValueError(f"each frequency needs one row for each of the {len(places)} places")
        for name in "field", "field_error":
            found[name] = np.broadcast_to(found[name], cells.shape)[cells.argsort()].reshape(shape)
        found |= {"angles": places[:, 0]} if "angle" in axes else {"points": places}
        return MeasuredField(omega, source, scattered=scattered, **found)
