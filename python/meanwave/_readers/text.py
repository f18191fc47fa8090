"""The one place where a user's file becomes text."""

from __future__ import annotations

import codecs
import os
import re
from pathlib import Path

from meanwave._readers.blame import File, unreadable

_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-8-sig": (codecs.BOM_UTF8,),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}
_LOOKALIKES = {"\u00a0": " ", "\u202f": " ", "\ufeff": "", "\u200b": "", "\x1a": ""}


def _encoding(data: bytes) -> str | None:
    if marked := [encoding for encoding, marks in _MARKS.items() if data.startswith(marks)]:
        return marked[0]
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        data.decode()
    except UnicodeDecodeError:
        return None
    return "utf-8"


def read_lines(path: File, largest: int) -> tuple[list[str], bool]:
    """The lines of a text file of at most `largest` bytes, and whether a code page was guessed.

    Numbers and keys are the same in every legacy code page, so the guess matters only for labels.
    """
    with Path(path).open("rb") as file:
        is_large = os.fstat(file.fileno()).st_size > largest
        data = b"" if is_large else file.read(largest + 1)
    if is_large or len(data) > largest:
        raise ValueError(f"{path}: the file is larger than the limit of {largest >> 20} MB")
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ValueError(
            f"{path}: this is an archive, or a workbook that cannot be read here; save it as "
            "CSV, plain text or, for a table, .xlsx"
        )
    encoding = _encoding(data)
    try:
        text = data.decode(encoding) if encoding else data.decode("cp1252", errors="replace")
    except UnicodeDecodeError as error:
        raise unreadable(path, f"it is not valid {error.encoding}; save it as UTF-8") from None
    if "\0" in text or len(re.findall("[\x01-\x08\x0e-\x19]", text[:100_000])) > 8:
        raise unreadable(path, "this is not a text file")
    for lookalike, plain in _LOOKALIKES.items():
        text = text.replace(lookalike, plain)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.split("\n"), encoding is None
