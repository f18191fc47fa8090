"""Results as tidy CSV."""

from __future__ import annotations

import csv
import io
import os
import re
from collections.abc import Mapping
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from meanwave._base.atomic import replacing
from meanwave._base.record import (
    Named,
    Record,
    added_in_format_3,
    coordinate,
    main_name,
    named_arrays,
    parts_of,
    split_complex,
)

_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
# What a spreadsheet would run as a formula, or turn into a number, a date, a time, a truth value
# or an error.
_NOT_TEXT = re.compile(
    r"\s*[=+\-@].*|[\t\r].*|[\s\d.,:/%$€£¥eE+\-()]*\d[\s\d.,:/%€eE+\-()]*|\s*(true|false)\s*"
    rf"|\s*(\d+[ \-/]?)?{_MONTH}[ ,\-/]*\d[\s\d,:\-/]*([ap]m?)?|\s*\d+[ \-/]?{_MONTH}\s*"
    r"|\s*\d[\s\d.:\-/]*(\s[ap]|[ap]\.?m\.?)\s*|\s*#(n/a|[\w/]+[!?])\s*",
    re.IGNORECASE | re.DOTALL,
)


# Columns keep their places from one release to the next, so later ones go last, in this order.
_LATER_IN_WAVES = ("hz", "error_estimate")
_LATER_IN_T_MATRICES = ("hz", "error_by_mode", "phase_speed", "attenuation", "attenuation_db")
_LATER_IN_SLABS = ("insertion_loss_db", "total_transmission", "total_transmission_stderr")


def _as_text(label: str) -> str:
    return f"'{label}" if _NOT_TEXT.fullmatch(label) else label


def _cells(values: NDArray[Any]) -> list[Any]:
    cells: list[Any] = values.ravel().tolist()
    return list(map(_as_text, cells)) if values.dtype.kind == "U" else cells


def _columns(result: Record, added: Mapping[str, Any]) -> dict[str, list[Any]]:
    arrays, first = named_arrays(result), main_name(result)
    arrays |= {
        name: Named(arrays["omega"].axes, np.asarray(values))
        for name, values in {"hz": result.hz, **added}.items()
    }
    axes, main = arrays[first]
    indices = {
        axis: Named((axis,), coordinate(axis, size))
        for axis, size in zip(axes, main.shape, strict=True)
        if not axis.startswith("omega")
    }
    ordered = {"omega": arrays["omega"], **indices, first: arrays[first], **arrays}
    return {
        name: _cells(
            np.broadcast_to(
                np.expand_dims(values, [i for i, axis in enumerate(axes) if axis not in own]),
                main.shape,
            )
        )
        for name, (own, values) in split_complex(ordered).items()
        if set(own) <= set(axes)
    }


def csv_text(result: Record, added: Mapping[str, Mapping[str, Any]] | None = None) -> str:
    """`added` holds, by method, more columns with a value for each frequency."""
    added = added or {}
    parts = parts_of(result) or {"": result}
    tables = {method: _columns(part, added.get(method, {})) for method, part in parts.items()}
    names = list(dict.fromkeys(name for table in tables.values() for name in table))
    newest = chain(*map(added_in_format_3, [result, *parts.values()]))
    later = [
        *(_LATER_IN_T_MATRICES if "mode" in names else _LATER_IN_WAVES),
        *chain(*added.values()),
        *_LATER_IN_SLABS,
        *(name + part for name in newest for part in ("", "_real", "_imag")),
    ]
    names.sort(key=lambda name: later.index(name) if name in later else -1)
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["label"] * bool(result.label) + ["method"] * bool(parts_of(result)) + names)
    for method, table in tables.items():
        leading = [cell for cell in (_as_text(result.label), method) if cell]
        blank = [""] * len(next(iter(table.values())))
        rows = zip(*(table.get(name, blank) for name in names), strict=True)
        writer.writerows([*leading, *row] for row in rows)
    return text.getvalue()


def write_csv(
    result: Record,
    path: str | os.PathLike[str],
    added: Mapping[str, Mapping[str, Any]] | None = None,
) -> None:
    # Without a byte-order mark, Excel reads UTF-8 as a legacy code page.
    content = csv_text(result, added)
    with replacing(path) as file:
        file.write(content.encode("utf-8" if content.isascii() else "utf-8-sig"))
