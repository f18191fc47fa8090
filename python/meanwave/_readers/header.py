"""The cells of a line, and the names and units in a table's header."""

from __future__ import annotations

import csv
import re
import unicodedata

_UNIT = re.compile(r"(.+?)\s*(?:[(\[]\s*(.*?)\s*[)\]]|[_/ ]\s*([nμucm]?m(?:\^?2)?|px|pixels?))")
_UNIT_CELL = re.compile(
    r"[(\[].*[)\]]|[nµμucm]?m(\^?2|²)?|px|pixels?|units?|[pnµμum]?(s|sec|second|v|volt)s?|[kmg]?hz"
    r"|deg|rad|db|°|([kcm]?m|np|db|rad|1)/[nµμucm]?[sm]|[-–%]",
    re.IGNORECASE,
)
_SPREADSHEET_ERROR = re.compile(r"\s*#([^\s,;]{2,12}[!?]|N/?[AVD]|#{2,})\s*([,;|\t]|[-+\d]|$)")


def cells_of(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        line = re.sub(r"\s+(?=[(\[])", "", line).replace("\t", " ").strip()
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return [line]
    return [cell.strip() for cell in cells]


def is_comment(line: str) -> bool:
    return line.lstrip().startswith("#") and not _SPREADSHEET_ERROR.match(line)


def name_and_unit(cell: str) -> tuple[str, str]:
    name = unicodedata.normalize("NFKC", cell).casefold().lstrip("# ")
    if not re.match(r"% ?area", name):  # ImageJ's share of a selection, not a commented header
        name = name.lstrip("% ")
    match = _UNIT.fullmatch(name) if len(name) < 100 and name[:2] not in ("c_", "f_") else None
    if match is None or name in ("g(r)", "s(k)"):
        return name, ""
    return match[1], (match[2] or match[3] or "").replace("μ", "u")


def are_units(cells: list[str]) -> bool:
    """Half of them are enough. A unit that is not known is then refused by the reader."""
    known = [bool(_UNIT_CELL.fullmatch(cell)) for cell in cells if cell]
    return 2 * sum(known) >= len(known) > 0


def with_units(names: list[str], units: list[str]) -> list[str]:
    bare = [unit.strip("()[]-– ") for unit in units] + [""] * len(names)
    return [f"{n} ({unit})" if n and unit else n for n, unit in zip(names, bare, strict=False)]
