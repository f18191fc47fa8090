"""Writing the commands' files, without overwriting anything unasked."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from meanwave._base.atomic import replacing
from meanwave._base.netcdf import require_engine
from meanwave._base.notices import require
from meanwave._base.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def claim(paths: Iterable[Path], force: bool) -> None:
    """Called before the work starts, so that a refusal costs nothing."""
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


def save_figure(figure: Figure, path: Path) -> None:
    with replacing(path) as file:
        figure.savefig(file, format=path.suffix[1:] or "png")
    print(f"wrote {path}")


class Outputs:
    """STEM.csv, STEM.nc and STEM.png."""

    def __init__(self, stem: Path, force: bool, inputs: Iterable[Path]) -> None:
        paths = [stem.with_name(stem.name + suffix) for suffix in (".csv", ".nc", ".png")]
        for path in {path.resolve() for path in paths} & {path.resolve() for path in inputs}:
            raise ValueError(f"{path} is an input, and would be overwritten; choose another output")
        self._paths = [path for path in paths if is_writable(path)]
        claim(self._paths, force)

    def write(self, result: Result, draw: Callable[[], Figure]) -> None:
        for path in self._paths:
            if path.suffix == ".png":
                save_figure(draw(), path)
            else:
                (result.to_csv if path.suffix == ".csv" else result.save)(path)
                print(f"wrote {path}")
