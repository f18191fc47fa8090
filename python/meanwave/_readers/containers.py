"""Files of arrays, put as the lines of a table: NumPy, MATLAB, Touchstone and saved results.

Every reader then treats them as it treats a text file. Nothing in them is unpickled.
"""

from __future__ import annotations

import io
import os
import re
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from meanwave._base import netcdf, tidy
from meanwave._base.notices import MeanwaveWarning, gathered_doubts, require, warn
from meanwave._base.record import parts_of
from meanwave._base.result import Result
from meanwave._dispersion.models import bulk_model
from meanwave._dispersion.roots import wavenumber
from meanwave._dispersion.speeds import bulk_columns
from meanwave._quantities.comparison import Comparison
from meanwave._readers.text import read_lines, unreadable

# A matrix that is wider than it is tall, and wider than this, has its columns as rows.
MOST_COLUMNS = 8
# A plate's two sides count as alike if their coefficients differ by less.
SIDES_AGREE = 0.05


def _columns(name: str, value: Any) -> Iterator[tuple[str, NDArray[Any]]]:
    """A variable's real vectors, each with a title."""
    if isinstance(value, Mapping):
        for key, item in value.items():
            yield from _columns(key, item) if not key.startswith("__") else ()
        return
    array = np.asarray(value)
    if array.dtype.names:
        yield from _columns("", {key: array[key] for key in array.dtype.names})
    elif array.dtype.kind == "c":
        yield from _columns("", {f"{name} real": array.real, f"{name} imag": array.imag})
    elif array.dtype.kind in "iuf" and np.squeeze(array).ndim > 2:
        raise ValueError(f"{name or 'the array'} has shape {array.shape}, and is no table")
    elif array.dtype.kind in "iuf" and array.ndim > 1 and array.size > 1:
        matrix = np.atleast_2d(np.squeeze(array))
        is_wide = len(matrix) == 1 or matrix.shape[1] > max(len(matrix), MOST_COLUMNS)
        vectors = matrix if is_wide else matrix.T
        yield from ((name if len(vectors) == 1 else "", vector) for vector in vectors)
    elif array.dtype.kind in "iuf" and array.size:
        yield name, array.ravel()


def _as_lines(path: str, variables: Any, most_lines: int) -> list[str]:
    """The longest vectors are the columns, and single numbers are settings above them."""
    found = list(_columns("", variables))
    longest = max((len(vector) for _, vector in found), default=0)
    if longest > most_lines:
        raise ValueError(f"it has more than the limit of {most_lines} rows")
    if unused := [name or "a matrix" for name, vector in found if 1 < len(vector) < longest]:
        warn(
            f"{path}: {', '.join(dict.fromkeys(unused))} has fewer than {longest} rows, and is "
            "left unused",
            MeanwaveWarning,
            "to use it, give it a file of its own",
            kind="short-vectors",
            subject=str(path),
        )
    settings = [f"# {name}\t{vector[0]}" for name, vector in found if len(vector) == 1 < longest]
    titles = [name for name, vector in found if len(vector) == longest]
    cells = [vector.astype(str).tolist() for _, vector in found if len(vector) == longest]
    return [*settings, "\t".join(titles), *map("\t".join, zip(*cells, strict=True))]


def _of_touchstone(path: str, largest: int) -> dict[str, Any]:
    lines = [line.partition("!")[0] for line in read_lines(path, largest)[0]]
    text = io.StringIO(re.sub(r"(?<=\d),(?=\d)", ".", "\n".join(lines)))
    text.name = path.lower()  # its ending gives the number of ports
    # skrf.Network would try to unpickle the file.
    network = require("skrf.io.touchstone", "rf").Touchstone(text)
    hertz, s = network.get_sparameter_arrays()
    if network.parameter != "s" or s.shape[1] > 2:
        raise ValueError("it must hold the S-parameters of one or two ports")
    if s.shape[1] == 1:
        return {"hz": hertz, "S11": s[:, 0, 0]}
    differences = s[:, 0, 1] - s[:, 1, 0], np.abs(s[:, 1, 1]) - np.abs(s[:, 0, 0])
    if np.abs(differences).max() > SIDES_AGREE and s[:, :, 1].any():
        warn(
            f"{path}: S12 and S22 differ from S21 and S11, and are left unused",
            MeanwaveWarning,
            "to use them, swap the ports",
            kind="unused-ports",
            subject=str(path),
        )
    return {"hz": hertz, "S11": s[:, 0, 0], "S21": s[:, 1, 0]}


def _of_numpy(path: str, largest: int) -> Any:
    if not zipfile.is_zipfile(path):
        return np.load(path, mmap_mode="r")
    with np.load(path) as archive:
        if sum(entry.file_size for entry in archive.zip.infolist()) > largest:
            raise ValueError(f"it unpacks to more than {largest >> 20} MB")
        return dict(archive)


def _of_result(result: Result) -> list[str]:
    """A cylinder's own speeds are not the bulk's, which are added as `meanwave run` does."""
    added = {}
    if isinstance(result, Comparison) and (theories := result.theories):
        theory = theories[0]
        material, model = theory.cylinder.material, bulk_model(result.models)
        with gathered_doubts():
            k = wavenumber(
                material, theory.omega, theory.requested_order, wave=theory.wave, model=model
            )
        added = dict.fromkeys(parts_of(result), bulk_columns(theory.omega, k))
    return tidy.csv_text(result, added).splitlines()


def container_lines(
    path: str | os.PathLike[str], largest: int, most_lines: int
) -> list[str] | None:
    """None for any other kind of file."""
    name, suffix = os.fspath(path), Path(path).suffix.lower()
    if not os.path.isfile(path) or os.path.getsize(path) > largest:
        return None
    if suffix == ".nc":
        return _of_result(netcdf.load(path))
    try:
        if re.fullmatch(r"\.(s\d+p|ts)", suffix):
            lines = _as_lines(name, _of_touchstone(name, largest), most_lines)
            return ["# time convention\texp(+jwt)", *lines]
        if suffix in (".npy", ".npz"):
            return _as_lines(name, _of_numpy(name, largest), most_lines)
        if suffix == ".mat":
            variables = require("scipy.io", "fit").loadmat(name, simplify_cells=True)
            return _as_lines(name, variables, most_lines)
    except (ImportError, MeanwaveWarning):
        raise
    except Exception as error:  # each library raises a dozen kinds for a damaged file
        raise unreadable(f"{path}: cannot read it as {suffix}: {error}") from error
    return None
