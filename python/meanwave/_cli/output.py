"""Writing the commands' files, without overwriting anything unasked."""

from __future__ import annotations

import contextlib
import math
import sys
from argparse import Namespace
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from meanwave._base import style
from meanwave._base.atomic import replacing
from meanwave._base.checks import Reals
from meanwave._base.netcdf import require_engine
from meanwave._base.notices import located, require
from meanwave._base.result import Result
from meanwave._base.style import Figure
from meanwave._base.tidy import write_csv
from meanwave._base.units import is_optical, shown_frequency
from meanwave._sampling.checkpoint import CheckpointError


def _refuse_inputs(paths: Iterable[Path], inputs: Iterable[Path]) -> None:
    for path in {path.resolve() for path in paths} & {path.resolve() for path in inputs}:
        raise ValueError(f"{path} is an input, and would be overwritten; choose another output")


def claim(paths: Collection[Path], force: bool, inputs: Iterable[Path] = ()) -> None:
    """Called before the work starts, so that a refusal costs nothing."""
    _refuse_inputs(paths, inputs)
    for path in paths:
        if path.is_dir():
            raise ValueError(f"{path} is a folder; choose another output")
        if path.exists() and not force:
            raise ValueError(
                f"{path} exists; pass --force to overwrite it, or choose another output"
            )
        path.parent.mkdir(parents=True, exist_ok=True)


def is_writable(path: Path) -> bool:
    """Whether the extra that writes this kind of file is there. If not, says what to install."""
    try:
        if path.suffix == ".nc":
            require_engine()
        elif path.suffix != ".csv":
            require("matplotlib", "plot")
    except ImportError as error:
        print(f"note: {path} will not be written, since {error}", file=sys.stderr)
        return False
    return True


def print_table(columns: Mapping[str, Reals]) -> None:
    widths = [max(14, len(name) + 2) for name in columns]
    print("".join(map(str.rjust, columns, widths)))
    for row in zip(*columns.values(), strict=True):
        print("".join(f"{value:{width}.6g}" for value, width in zip(row, widths, strict=True)))


def frequencies(omega: Reals) -> dict[str, Reals]:
    """The column of frequencies in a printed table."""
    if is_optical(omega):
        shown = shown_frequency(omega)
        return {shown.title: shown.values}
    return {"Hz": omega / math.tau}


def named(arguments: Namespace, ending: str) -> Path:
    """An output of a study."""
    stem: Path = arguments.output or arguments.study.with_suffix("")
    return stem.with_name(stem.name + ending)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as file:
        file.write(text.encode())
    print(f"wrote {path}")


def write_columns(path: Path, columns: Mapping[str, NDArray[Any]]) -> None:
    """As CSV."""
    rows = zip(*(column.ravel().tolist() for column in columns.values()), strict=True)
    write_text(path, "".join(",".join(map(str, row)) + "\n" for row in [columns, *rows]))


def save_figure(figure: Figure, path: Path) -> None:
    with replacing(path) as file:
        figure.savefig(file, format=path.suffix[1:] or "png")
    print(f"wrote {path}")


class Outputs:
    """STEM.csv, STEM.nc and STEM.png."""

    def __init__(self, stem: Path, force: bool, inputs: Iterable[Path]) -> None:
        paths = [stem.with_name(stem.name + suffix) for suffix in (".csv", ".nc", ".png")]
        _refuse_inputs(paths, inputs)
        self._paths = {path.suffix: path for path in paths if is_writable(path)}
        claim(self._paths.values(), force)

    def save(self, result: Result) -> None:
        if path := self._paths.get(".nc"):
            result.save(path)
            print(f"wrote {path}")

    def export(
        self,
        result: Result,
        draw: Callable[[], Figure],
        added: Mapping[str, Mapping[str, Reals]] | None = None,
    ) -> None:
        """`added` holds more columns for the table, by method."""
        write_csv(result, self._paths[".csv"], added)
        print(f"wrote {self._paths['.csv']}")
        if path := self._paths.get(".png"):
            save_figure(draw(), path)


def write_alone(outputs: Outputs, result: Result, height: float = 4.6) -> None:
    def draw() -> Figure:
        figure = style.new_figure(7, height)
        result.plot(figure.add_subplot())
        return figure

    outputs.save(result)
    outputs.export(result, draw)


@contextlib.contextmanager
def blamed_on(path: Path) -> Iterator[None]:
    try:
        yield
    except CheckpointError as error:
        raise ValueError(f"{error.cause}. If the study was edited, pass --restart") from None
    except (ValueError, TypeError) as error:
        raise located(error, f"{path}: ") from None
