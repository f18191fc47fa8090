"""A sheet of an .xlsx workbook, as lines of tab-separated cells."""

from __future__ import annotations

import os
import warnings
import zipfile
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

from meanwave._base import checks
from meanwave._base.notices import require

LARGEST_UNPACKED = 512 << 20


def is_workbook(path: str | os.PathLike[str]) -> bool:
    if not os.path.isfile(path) or not zipfile.is_zipfile(path):
        return False
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > LARGEST_UNPACKED:
                raise ValueError(f"{path}: it unpacks to more than {LARGEST_UNPACKED >> 20} MB")
            return "xl/workbook.xml" in archive.namelist()
    except zipfile.BadZipFile:
        return False


def _cell(value: object) -> str:
    # With an exponent, a number cannot be taken for grouped thousands.
    if isinstance(value, float) and not value.is_integer():
        return f"{value:.16e}"
    return "" if value is None else " ".join(str(value).replace('"', "").split())


def _lines(sheet: Any) -> Iterator[str]:
    sheet.reset_dimensions()  # some writers state them wrongly
    return ("\t".join(map(_cell, row)) for row in sheet.iter_rows(values_only=True))


def read_sheet(
    path: str | os.PathLike[str],
    name: str | None,
    has_table: Callable[[Iterator[str]], bool],
    most_lines: int,
) -> list[str]:
    """The sheet of this name, or the only one that has a table."""
    library = require("openpyxl", "excel")
    # openpyxl warns of the styles and extensions that it drops, none of which holds data.
    warnings.filterwarnings("ignore", category=UserWarning, module=r"openpyxl\.")
    with open(path, "rb") as file:
        try:
            book = library.load_workbook(file, read_only=True, data_only=True)
            sheets = {sheet.title: sheet for sheet in book.worksheets}
            found = [t for t, sheet in sheets.items() if name is None and has_table(_lines(sheet))]
            chosen = (found or list(sheets))[0] if name is None else name
            lines = list(islice(_lines(sheets[chosen]), most_lines + 1)) if chosen in sheets else []
        except Exception as error:  # a damaged workbook raises a dozen kinds
            raise ValueError(f"{path}: the workbook is damaged ({error})") from error
    checks.choice(f"{path}: sheet", chosen, sheets)
    if len(found) > 1:
        raise ValueError(f"{path}: the sheets {', '.join(found)} each hold a table; give sheet=")
    return lines
