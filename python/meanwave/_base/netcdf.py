"""Results as xarray datasets and netCDF files."""

from __future__ import annotations

import hashlib
import io
import json
import os
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from meanwave._base import codec, seal
from meanwave._base.atomic import replacing
from meanwave._base.large_inputs import LargeInputs, decoded_list
from meanwave._base.notices import require
from meanwave._base.record import (
    CENTRED_AXES,
    LABELLED_AXES,
    Named,
    Record,
    coordinate,
    named_arrays,
    parts_of,
    split_complex,
    stored_axes,
    unit_of,
)

if TYPE_CHECKING:
    import xarray

FORMAT_VERSION = 3


def require_engine() -> None:
    for module in ("xarray", "h5netcdf", "h5py"):
        require(module, "io")


def _prefix(method: str) -> str:
    return method.replace("-", "_") + "_"


def _describe(result: Record, prefix: str, arrays: dict[str, Named]) -> dict[str, Any]:
    """The result as JSON, in which an array is the name under which it is put in `arrays`."""

    def key(name: str) -> str:
        return name if name == "omega" else prefix + name

    def describe(name: str, value: Any) -> Any:
        if name in stored_axes(result):
            return {"type": "variable", "name": key(name)}
        for part_name, part in parts_of(result).items():
            if value is part:
                return _describe(part, _prefix(part_name), arrays)
        if parts_of(result) and isinstance(value, tuple):
            return [describe(name, item) for item in value]
        omega = np.asarray(result.omega)
        return codec.encode(value, omega, LargeInputs(arrays, omega), name)

    arrays.update({key(name): named for name, named in named_arrays(result).items()})
    fields = {name: describe(name, value) for name, value in result.__getstate__().items()}
    return {"type": type(result).__name__, **fields}


def to_dataset(result: Record, *, split: bool = False) -> xarray.Dataset:
    arrays: dict[str, Named] = {}
    description = _describe(result, "", arrays)
    omega = arrays.pop("omega")
    coordinates = {
        "omega": (*omega, {"long_name": "angular frequency"}),
        "hz": (omega.axes, np.asarray(result.hz), {"long_name": "frequency"}),
    }
    for axes, values in arrays.values():
        for axis, size in zip(axes, values.shape, strict=True):
            if axis in CENTRED_AXES or axis in LABELLED_AXES:
                coordinates[axis] = ((axis,), coordinate(axis, size), {})
    variables = split_complex(arrays) if split else arrays
    dataset: xarray.Dataset = require("xarray", "io").Dataset(
        {name: (axes, values.copy()) for name, (axes, values) in variables.items()},
        coords=coordinates,
        attrs={
            "meanwave_format": FORMAT_VERSION,
            "kind": type(result).__name__,
            "label": result.label,
            "versions": result.versions,
            "time_convention": "exp(-i omega t)",
            "description": json.dumps(description),
        },
    )
    for method, part in {"": result, **parts_of(result)}.items():
        prefix = _prefix(method) if method else ""
        for name, array in dataset.variables.items():
            if str(name).startswith(prefix) and (unit := unit_of(part, str(name)[len(prefix) :])):
                array.attrs["units"] = unit
    return dataset


def _serialised(dataset: xarray.Dataset) -> bytes:
    """Built in memory: HDF5 does not survive a failed write to disk."""
    buffer = io.BytesIO()
    # Given a buffer, to_netcdf writes netCDF-3 in xarray before 2025.8.
    with require("h5netcdf", "io").File(buffer, "w") as file:
        dataset.dump_to_store(require("xarray.backends", "io").H5NetCDFStore(file))
    return buffer.getvalue()


def _variable(name: str, dataset: xarray.Dataset) -> NDArray[Any]:
    if f"{name}_real" in dataset:
        return np.asarray(
            codec.joined(dataset[f"{name}_real"].values, dataset[f"{name}_imag"].values)
        )
    values = np.array(dataset[name].values)
    return values.astype(str) if values.dtype.kind == "O" else values


def _content_digest(dataset: xarray.Dataset) -> str:
    """A checksum of the values. Unlike the seal, it survives a copy by another program."""
    digest = hashlib.sha256(dataset.attrs["description"].encode())
    for name in sorted(
        set(re.findall(r'"variable", "name": "(\w+)"', dataset.attrs["description"]))
    ):
        values = _variable(name, dataset)
        is_text = values.dtype.kind == "U"
        digest.update(
            repr(values.tolist()).encode() if is_text else values.astype("<c16").tobytes()
        )
    return digest.hexdigest()


def save(result: Record, path: str | os.PathLike[str]) -> None:
    require_engine()
    dataset = to_dataset(result, split=True)
    dataset.attrs["sha256"] = _content_digest(dataset)
    with replacing(path) as file:
        file.write(seal.sealed(_serialised(dataset)))


def _rebuild(dataset: xarray.Dataset) -> Any:
    def variable(entry: dict[str, str]) -> NDArray[Any]:
        return _variable(entry["name"], dataset)

    special = {"variable": variable, "list": lambda entry: decoded_list(entry, variable)}
    return codec.decode(json.loads(dataset.attrs["description"]), special)


def load(path: str | os.PathLike[str]) -> Any:
    """The result that `result.save(path)` stored at `path`. It needs the extra "io".

    Nothing in the file is executed, and a damaged one is refused.

    Example:
        >>> material = mw.Material(mw.Species(mw.Hard(1.0), volume_fraction=0.05))
        >>> mw.dispersion(material, 0.5).save("curve.nc")
        >>> print(mw.load("curve.nc").phase_speed.round(4))
        [0.9744]
    """
    require_engine()
    refusal = f"{path} is not a netCDF-4 file, or is damaged"
    with Path(path).open("rb") as file:
        data = file.read(4)
        data += file.read() if data == b"\x89HDF" else b""
    if not seal.is_whole(data):
        raise ValueError(refusal)
    try:
        dataset = require("xarray", "io").load_dataset(io.BytesIO(data), engine="h5netcdf")
    except (OSError, ValueError, KeyError, RuntimeError) as error:
        raise ValueError(refusal) from error
    version = dataset.attrs.get("meanwave_format")
    if version is None:
        raise ValueError(f"{path} was not saved by meanwave; open it with xarray")
    if version not in range(1, FORMAT_VERSION + 1):
        raise ValueError(
            f"{path} has format version {version}, and this release reads up to "
            f"{FORMAT_VERSION}; upgrade meanwave"
        )
    try:
        if version > 1 and dataset.attrs["sha256"] != _content_digest(dataset):
            raise ValueError("values that match their checksum")
        return _rebuild(dataset)
    except (LookupError, ValueError, TypeError, AttributeError, RecursionError) as error:
        raise ValueError(f"{path} is damaged or was edited: cannot read {error}") from error
