"""The variables in NumPy, MATLAB, WAV and Touchstone files. Nothing in them is unpickled."""

from __future__ import annotations

import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from meanwave._base import netcdf, tidy
from meanwave._base.notices import MeanwaveWarning, gathered_doubts, require
from meanwave._base.record import parts_of
from meanwave._dispersion.models import bulk_model
from meanwave._dispersion.roots import wavenumber
from meanwave._dispersion.speeds import bulk_columns
from meanwave._quantities.comparison import Comparison
from meanwave._readers.blame import File, unreadable, warn_of
from meanwave._readers.text import read_lines
from meanwave._readers.workbook import members_of

# A plate's two sides count as alike if their coefficients differ by less.
SIDES_AGREE = 0.05
# The words of Touchstone's option line, with each default first.
OPTIONS = (("ghz", "mhz", "khz", "hz"), ("s", "y", "z", "h", "g"), ("ma", "db", "ri"))


def _of_touchstone(path: str, largest: int) -> dict[str, Any]:
    text = re.sub("!.*", "", "\n".join(read_lines(path, largest)[0])).lower().replace(",", ".")
    words = re.findall(r"(?<![\w.])[a-z]+", "".join(re.findall("#.*", text)[:1]))
    if unknown := set(words).difference(*OPTIONS, "r"):
        raise ValueError(f"'{min(unknown)}' is no word of an option line")
    unit, kind, form = (next((w for w in words if w in group), group[0]) for group in OPTIONS)
    keys = dict(re.findall(r"\[(.*?)\]([^\[]*)", text))
    ports = int(keys.get("number of ports", "").partition("#")[0] or Path(path).suffix[2:-1])
    if kind != "s" or ports > 2 or "mixed-mode order" in keys:
        raise ValueError("it must hold the S-parameters of one or two ports")
    body = re.sub(r"[#\[].*", "", keys.get("network data", text))
    rows = list(filter(None, map(str.split, body.splitlines())))
    while ports == 2 and not keys and rows[1:] and len(rows[-1]) == 5:
        rows.pop()  # noise data
    count = 3 if re.search(r"format\]\s*(lower|upper)", text) and ports == 2 else ports**2
    data = np.array([cell for row in rows for cell in row], float).reshape(-1, 1 + 2 * count).T
    sizes = 10 ** (data[1::2] / 20) if form == "db" else data[1::2]
    s = sizes + 1j * data[2::2] if form == "ri" else sizes * np.exp(1j * data[2::2] * np.pi / 180)
    found = {"time convention": "exp(+jwt)", "hz": data[0] * 1e3 ** OPTIONS[0][::-1].index(unit)}
    if ports == 1:
        return found | {"S11": s[0]}
    s21, s12 = s[[-2, 1]] if "12_21" in keys.get("two-port data order", "") else s[[1, -2]]
    if np.abs([s12 - s21, abs(s[-1]) - abs(s[0])]).max() > SIDES_AGREE and np.any([s12, s[-1]]):
        cause = "S12 and S22 differ from S21 and S11, and are left unused"
        warn_of(path, cause, "to use them, swap the ports", kind="unused-ports")
    return found | {"S11": s[0], "S21": s21}


def _of_hdf5(node: Any) -> Any:
    """A variable of MATLAB 7.3, as SciPy gives those of earlier versions."""
    if hasattr(node, "keys"):
        fields = {key: _of_hdf5(node[key]) for key in node if not key.startswith("#")}
        # An array of structs is stored as a list for each field.
        if any(isinstance(x, list) and not node[key].attrs for key, x in fields.items()):
            rows = zip(*fields.values(), strict=True)
            return [dict(zip(fields, row, strict=True)) for row in rows]
        return fields
    if "MATLAB_empty" in node.attrs or "MATLAB_object_decode" in node.attrs:
        return "" if "MATLAB_empty" in node.attrs else None
    array = node[()].T
    if array.dtype == object:
        return [_of_hdf5(node.file[reference]) for reference in array.flat]
    if node.attrs.get("MATLAB_class") in (b"char", "char"):
        return np.array(["".join(map(chr, row)) for row in np.atleast_2d(array)]).squeeze()[()]
    return array["real"] + 1j * array["imag"] if array.dtype.names else array


def _of_matlab(path: str, largest: int) -> Any:
    with open(path, "rb") as file:
        if file.read(128)[124:] not in (b"\0\2IM", b"\2\0MI"):
            return require("scipy.io", "fit").loadmat(path, simplify_cells=True)
    with require("h5py", "io").File(path, "r") as file:
        sizes: list[int] = []
        file.visititems(lambda _, node: sizes.append(getattr(node, "nbytes", 0)))
        if sum(sizes) > largest:
            raise ValueError(f"it unpacks to more than {largest >> 20} MB")
        return _of_hdf5(file)


def _of_sound(path: str, largest: int) -> dict[str, Any]:
    """Whole numbers become shares of the full scale."""
    warnings.filterwarnings("ignore", r"Chunk \(non-data\) not understood")  # a recorder's notes
    rate, samples = require("scipy.io.wavfile", "fit").read(path)
    if samples.dtype.kind in "iu":
        samples = samples / 2.0 ** (8 * samples.itemsize - 1) - (samples.dtype.kind == "u")
    return {"fs": rate, **{f"CH{n}": one for n, one in enumerate(np.atleast_2d(samples.T), 1)}}


def _of_numpy(path: str, largest: int) -> Any:
    if not members_of(path, largest):
        return np.load(path, mmap_mode="r")
    with np.load(path) as archive:
        return dict(archive)


def result_lines(path: File) -> list[str]:
    """A cylinder's own speeds are not the bulk's, which are added as `meanwave run` does."""
    result, added = netcdf.load(path), {}
    if isinstance(result, Comparison) and (theories := result.theories):
        theory, model = theories[0], bulk_model(result.models)
        problem = theory.cylinder.material, theory.omega, theory.requested_order
        with gathered_doubts():
            k = wavenumber(*problem, wave=theory.wave, model=model)
        added = dict.fromkeys(parts_of(result), bulk_columns(theory.omega, k))
    return tidy.csv_text(result, added).splitlines()


def variables_in(path: File, largest: int) -> Any:
    """None for any other kind of file."""
    suffix = Path(path).suffix.lower()
    readers = {".npy": _of_numpy, ".npz": _of_numpy, ".mat": _of_matlab, ".wav": _of_sound}
    read = _of_touchstone if re.fullmatch(r"\.(s\d+p|ts)", suffix) else readers.get(suffix)
    if read is None or not Path(path).is_file() or Path(path).stat().st_size > largest:
        return None
    try:
        return read(str(Path(path)), largest)
    except (ImportError, MeanwaveWarning):
        raise
    except Exception as error:  # each library raises a dozen kinds for a damaged file
        raise unreadable(path, f"cannot read it as {suffix}: {error}") from error
