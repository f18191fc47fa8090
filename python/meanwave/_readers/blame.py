"""Doubts and errors that name the user's file."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator
from typing import TypeAlias

from meanwave._base.notices import MeanwaveWarning, located, refusal, warn
from meanwave._base.remedies import TITLE, UNIT, Remedy, in_python, to_set

File: TypeAlias = str | os.PathLike[str]


def warn_of(path: File, cause: str, *remedies: Remedy | str, kind: str, of: str = "") -> None:
    """`of` keeps apart the doubts of one kind about different quantities."""
    warn(f"{path}: {cause}", MeanwaveWarning, *remedies, kind=kind, subject=(str(path), of))


def unreadable(path: File, cause: str) -> Exception:
    export = "If the file is in a maker's binary format, export it as CSV"
    convert = in_python("read it with the maker's library and pass the arrays in place of a file")
    return refusal(f"{path}: {cause}", export, convert, kind="unreadable")


@contextlib.contextmanager
def blamed_on(path: File) -> Iterator[None]:
    """Puts the file's name on an error about its values."""
    try:
        yield
    except ValueError as error:
        raise located(error, f"{path}: ") from None


def name_it(role: str) -> Remedy:
    return to_set("name it, as", "columns", {role: TITLE})


def name_unit(role: str, *units: str) -> Remedy:
    return to_set("name its unit, as", "units", *({role: unit} for unit in units or [UNIT]))
