"""`run`, for a study of a crystal or a grating."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path
from typing import Any

import numpy as np

import meanwave as mw
from meanwave._base.progress import IfSlow
from meanwave._base.units import DECIBELS_PER_NEPER
from meanwave._cli import output
from meanwave._readers.study_periodic import PeriodicStudy


def _write_bloch_waves(cell: mw.Cell, call: dict[str, Any], path: Path) -> None:
    found = mw.bloch_wavenumbers(cell, progress=IfSlow("Bloch waves"), **call)
    omega, numbers = np.meshgrid(call["omega"], np.arange(found.shape[1]), indexing="ij")
    columns = {"omega": omega, "hz": omega / (2 * np.pi), "root": numbers}
    columns |= {"wavenumber_real": found.real, "wavenumber_imag": found.imag}
    columns["attenuation_db"] = DECIBELS_PER_NEPER * found.imag
    output.write_columns(path, columns)


def run_periodic(study: PeriodicStudy, arguments: Namespace) -> None:
    layout, calls = study.layout, study.calls
    outputs = {
        name: output.Outputs(output.named(arguments, ending), arguments.force, study.files)
        for name, ending in (("grating", ""), ("bands", "-bands"))
        if name in calls
    }
    table = output.named(arguments, "-bloch.csv")
    output.claim([table] * ("bloch" in calls), arguments.force, study.files)
    with output.blamed_on(arguments.study):
        for name, files in outputs.items():
            solve: Any = mw.bands if name == "bands" else mw.slab_response
            result = solve(layout, progress=IfSlow(name), **calls[name]).labelled(study.label)
            print(result)
            output.write_alone(files, result)
        if isinstance(layout, mw.Cell) and "bloch" in calls:
            _write_bloch_waves(layout, calls["bloch"], table)
