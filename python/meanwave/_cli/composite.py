"""`run`, for a study that homogenises or has a laminate."""

from __future__ import annotations

from argparse import Namespace
from functools import partial
from pathlib import Path

import numpy as np

import meanwave as mw
from meanwave._base import style
from meanwave._base.checks import Reals
from meanwave._base.progress import IfSlow
from meanwave._base.record import VOIGT
from meanwave._cli import output
from meanwave._particles.solid import Solid
from meanwave._readers.study_composite import CompositeStudy

CARDS = ("-abaqus.inp", "-dispersion-calculator.txt")
STRESSES = ("-stresses.csv", "-stresses.png")


def _write_stresses(result: mw.HomogenisedSolid, load: Reals, table: Path, picture: Path) -> None:
    specimen, stresses = result.specimen, result.particle_stresses(load)
    assert not isinstance(specimen, mw.Material)
    columns = {"x": specimen.positions[:, 0], "y": specimen.positions[:, 1]}
    columns["radius"] = specimen.radii
    parts = {"_real": stresses.real, "_imag": stresses.imag}
    for ending, part in (parts if np.iscomplexobj(stresses) else {"": stresses}).items():
        columns |= {f"stress_{name}{ending}": part[:, i] for i, name in enumerate(VOIGT)}
    output.write_columns(table, columns)
    if output.is_writable(picture):
        figure = style.new_figure(7, 6)
        result.plot_stresses(load, figure.add_subplot())
        output.save_figure(figure, picture)


def run_composite(study: CompositeStudy, arguments: Namespace) -> None:
    named = partial(output.named, arguments)
    has_specimen = study.specimen is not None
    wanted = {"-homogenised": has_specimen, "": study.response, "-signal": study.signal}
    outputs = {
        ending: output.Outputs(named(ending), arguments.force, study.files)
        for ending, is_wanted in wanted.items()
        if is_wanted
    }
    has_cards = study.specimen is not None and isinstance(study.specimen.host, Solid)
    extras = list(map(named, CARDS * has_cards + STRESSES * (study.stress is not None)))
    output.claim(extras, arguments.force, study.files)
    checkpoint = named("-homogenised.checkpoint.json")
    if arguments.restart:
        checkpoint.unlink(missing_ok=True)

    with output.blamed_on(arguments.study):
        result = None
        if study.specimen is not None:
            result = mw.homogenise(
                study.specimen, checkpoint=checkpoint, progress=IfSlow("cells"), **study.options
            ).labelled(study.label)
            print(result)
            output.write_alone(outputs["-homogenised"], result)
        if isinstance(result, mw.HomogenisedSolid):
            output.write_text(extras[0], result.abaqus_card())
            output.write_text(extras[1], result.dispersion_calculator_card())
            if study.stress is not None:
                _write_stresses(result, study.stress, *extras[2:])
        if study.laminate is None:
            return
        laminate = study.laminate(result)
        if study.response:
            response = mw.slab_response(laminate, progress=IfSlow("laminate"), **study.response)
            print(response)
            output.write_alone(outputs[""], response.labelled(study.label))
        if study.signal:
            received = mw.signal(laminate, progress=IfSlow("signal"), **study.signal)
            output.write_alone(outputs["-signal"], received.labelled(study.label))
