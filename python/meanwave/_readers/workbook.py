"""A sheet of an .xlsx workbook, as lines of tab-separated cells."""

from __future__ import annotations

import os
import warnings
import zipfile
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

from meanwave._base import checks
from meanwave._base.notices import refusal, require
from meanwave._base.remedies import to_set
from meanwave._readers.numbers import UNCALCULATED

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


def _cell(cell: Any, formula: object) -> str:
    value = cell.value
    if value is None and formula is not None and cell.data_type == "n":  # "" has the type "str"
        return UNCALCULATED
    # With an exponent, a number cannot be taken for grouped thousands.
    if isinstance(value, float) and not value.is_integer():
        return f"{value:.16e}"
    return "" if value is None else " ".join(str(value).replace('"', "").split())


def _lines(values: Any, formulas: Any) -> Iterator[str]:
    """The arguments are one sheet, opened for its stored values and for its formulas."""
    for sheet in values, formulas:
        sheet.reset_dimensions()  # some writers state them wrongly
    rows = zip(values.iter_rows(), formulas.iter_rows(values_only=True), strict=True)
    return ("\t".join(map(_cell, *pair)) for pair in rows)


def read_sheet(
    path: str | os.PathLike[str],
    name: str | None,
    merit: Callable[[Iterator[str]], int],
    most_lines: int,
) -> list[str]:
    """The sheet of this name, or else the only one with the highest merit."""
    library = require("openpyxl", "excel")
    # openpyxl warns of the styles and extensions that it drops, none of which holds data. It has
    # no switch for that, and catch_warnings would undo what other threads set meanwhile.
    warnings.filterwarnings("ignore", category=UserWarning, module=r"openpyxl\.")
    with open(path, "rb") as file:
        try:
            values, formulas = (
                library.load_workbook(file, read_only=True, data_only=only)
                for only in (True, False)
            )
            sheets = {sheet.title: (sheet, formulas[sheet.title]) for sheet in values.worksheets}
            merits = {t: merit(_lines(*pair)) for t, pair in sheets.items() if name is None}
            found = [title for title in merits if 0 < merits[title] == max(merits.values())]
            chosen = (found or list(sheets))[0] if name is None else name
            lines = (
                list(islice(_lines(*sheets[chosen]), most_lines + 1)) if chosen in sheets else []
            )
        except Exception as error:  # a damaged workbook raises a dozen kinds
            raise ValueError(f"{path}: the workbook is damaged ({error})") from error
    checks.choice(f"{path}: sheet", chosen, sheets)
    if len(found) > 1:
        raise refusal(
            f"{path}: the sheets {', '.join(found)} each hold a table",
            to_set("give", "sheet"),
            kind="several-sheets",
        )
    return lines
