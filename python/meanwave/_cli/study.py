"""The `init` and `run` commands."""

from __future__ import annotations

from argparse import Namespace
from importlib import resources
from pathlib import Path
from typing import TYPE_CHECKING

import meanwave as mw
from meanwave._base import style
from meanwave._base.atomic import replacing
from meanwave._cli import output
from meanwave._cli.panels import comparison_panels
from meanwave._cli.report import Report, echo_sizes
from meanwave._materials.material import radii_of
from meanwave._readers.study import Study, read_study
from meanwave._sampling.checkpoint_file import CheckpointError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Modes drawn if the study names none, and the most that one picture can hold.
USUAL_PANELS, MOST_PANELS = 6, 201


def init(arguments: Namespace) -> None:
    output.claim([arguments.study], arguments.force)
    with replacing(arguments.study) as file:
        file.write(resources.files("meanwave._cli").joinpath("template.toml").read_bytes())
    print(f"wrote {arguments.study}; edit it, then: meanwave run {arguments.study}")


def _solve(study: Study, checkpoint: Path, threads: int | None) -> mw.Comparison:
    if study.sampling is None:
        theories = tuple(
            mw.effective_t_matrix(
                study.cylinder,
                study.omega,
                study.modes,
                name,
                study.order,
                threads=threads,
                progress=name,
            )
            for name in study.models
        )
        return mw.Comparison(omega=study.omega, theories=theories, sampled=None)
    if checkpoint.exists():
        print(f"resuming from {checkpoint}")
    return mw.compare(
        study.cylinder,
        study.omega,
        study.modes,
        order=study.order,
        threads=threads,
        models=study.models,
        checkpoint=checkpoint,
        progress="Monte Carlo",
        **study.sampling,
    )


def _draw_alone(result: mw.SampledWavenumber) -> Figure:
    figure = style.new_figure(7, 4.6)
    result.plot(figure.add_subplot())
    return figure


def run(arguments: Namespace) -> None:
    study = read_study(arguments.study)
    stem = arguments.output or arguments.study.with_suffix("")
    outputs = output.Outputs(stem, arguments.force, study.files)
    wave_stem = stem.with_name(f"{stem.name}-wavenumber")
    wave_outputs = (
        output.Outputs(wave_stem, arguments.force, study.files) if study.wave_sampling else None
    )
    checkpoint, wave_checkpoint = (
        s.with_name(f"{s.name}.checkpoint.json") for s in (stem, wave_stem)
    )
    for path in (checkpoint, wave_checkpoint) * arguments.restart:
        path.unlink(missing_ok=True)
    cylinder, material = study.cylinder, study.cylinder.material
    echo_sizes(material.host, study.omega, radii_of(material), cylinder.radius, cylinder.mean_count)
    try:
        result = _solve(study, checkpoint, arguments.threads).labelled(study.label)
        sampled = study.wave_sampling and mw.sampled_wavenumber(
            material,
            study.omega,
            threads=arguments.threads,
            checkpoint=wave_checkpoint,
            progress="sampled wavenumber",
            **study.wave_sampling,
        ).labelled(study.label)
    except CheckpointError as error:
        raise ValueError(f"{error.cause}. If the study was edited, pass --restart") from None
    except ValueError as error:
        raise ValueError(f"{arguments.study}: {error}") from None
    # Saved first, so that nothing is lost to a failure in what follows from it.
    outputs.save(result)
    if wave_outputs and sampled:
        wave_outputs.save(sampled)
        wave_outputs.export(sampled, lambda: _draw_alone(sampled))
    bulk = mw.wavenumber(material, study.omega, study.order, threads=arguments.threads)
    report = Report(result, cylinder, bulk, sampled or None)
    report.show()

    held = result.theories[0].modes + 1 if study.omega.size > 1 else 1
    shown = min(held, MOST_PANELS if study.names_modes else USUAL_PANELS)
    if shown < held:
        print(f"The figure shows modes 0 to {shown - 1}, and the table holds them all.")
    panels = [(result.labelled(""), mode) for mode in range(shown)]
    outputs.export(
        result, lambda: comparison_panels(panels, 3, report.panels, study.label), report.columns
    )
