"""A sheet of an .xlsx workbook, as lines of tab-separated cells."""

from __future__ import annotations

import contextlib
import os
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from itertools import islice, repeat
from typing import Any

from meanwave._base import checks
from meanwave._base.notices import refusal, require
from meanwave._base.remedies import to_set
from meanwave._readers.blame import File
from meanwave._readers.numbers import UNCALCULATED

LARGEST_UNPACKED = 512 << 20


def members_of(path: File, largest: int = LARGEST_UNPACKED) -> list[str]:
    """The names in a zip archive. Any other file has none."""
    if os.path.isfile(path):
        with contextlib.suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > largest:
                raise ValueError(f"{path}: it unpacks to more than {largest >> 20} MB")
            return archive.namelist()
    return []


def _cell(cell: Any, formula: object, is_stale: bool) -> str:
    """`is_stale` if the writer asks for a calculation, and so may have stored 0 for a formula."""
    value = cell.value
    if formula != value and cell.data_type == "n" and (value is None or (is_stale and value == 0)):
        return UNCALCULATED
    if type(value) in (int, float) and "%" in re.sub(r'".*?"|\\.', "", cell.number_format):
        return f"{100 * value:.15e}%"
    # With an exponent, a number cannot be taken for grouped thousands.
    if isinstance(value, float) and not value.is_integer():
        return f"{value:.16e}"
    return "" if value is None else " ".join(str(value).replace('"', "").split())


def _lines(values: Any, formulas: Any, is_stale: bool) -> Iterator[str]:
    """The first arguments are one sheet, opened for its stored values and for its formulas."""
    for sheet in values, formulas:
        sheet.reset_dimensions()  # some writers state them wrongly
    rows = zip(values.iter_rows(), formulas.iter_rows(values_only=True), strict=True)
    return ("\t".join(map(_cell, *pair, repeat(is_stale))) for pair in rows)


def read_sheet(
    path: File, name: str | None, merit: Callable[[Iterator[str]], int], most_lines: int
) -> list[str]:
    """The sheet of this name, or else the only one with the highest merit."""
    library = require("openpyxl", "excel")
    # openpyxl warns of the styles and extensions that it drops, none of which holds data. It has
    # no switch for that, and catch_warnings would undo what other threads set meanwhile.
    warnings.filterwarnings("ignore", category=UserWarning, module=r"openpyxl\.")
    with open(path, "rb") as file:
        try:
            # openpyxl reports this flag as set where it is absent.
            stale = re.search(b'CalcOnLoad="[1t]', zipfile.ZipFile(file).read("xl/workbook.xml"))
            values, formulas = (library.load_workbook(file, True, data_only=x) for x in (1, 0))
            sheets = {s.title: (s, formulas[s.title], bool(stale)) for s in values.worksheets}
            merits = {t: merit(_lines(*pair)) for t, pair in sheets.items() if name is None}
            found = [title for title in merits if 0 < merits[title] == max(merits.values())]
            chosen = (found or list(sheets))[0] if name is None else name
            rows = _lines(*sheets[chosen]) if chosen in sheets else ()
            lines = list(islice(rows, most_lines + 1))
        except Exception as error:  # a damaged workbook raises a dozen kinds
            raise ValueError(f"{path}: the workbook is damaged ({error})") from error
    checks.choice(f"{path}: sheet", chosen, sheets)
    if len(found) > 1:
        cause = f"{path}: the sheets {', '.join(found)} each hold a table"
        raise refusal(cause, to_set("give", "sheet"), kind="several-sheets")
    return lines
