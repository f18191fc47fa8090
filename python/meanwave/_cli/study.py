"""The `init` and `run` commands."""

from __future__ import annotations

from argparse import Namespace
from importlib import resources
from pathlib import Path
from typing import Any

import numpy as np

import meanwave as mw
from meanwave._base.atomic import replacing
from meanwave._base.progress import IfSlow
from meanwave._cli import output
from meanwave._cli.composite import run_composite
from meanwave._cli.front_ends import StudyKeys
from meanwave._cli.panels import comparison_panels
from meanwave._cli.periodic import run_periodic
from meanwave._cli.report import Report, echo_sizes, show_bulk
from meanwave._dispersion.models import bulk_model
from meanwave._materials.material import radii_of
from meanwave._readers.study import Study, study_of, top_of
from meanwave._readers.study_composite import composite_study_of, is_composite
from meanwave._readers.study_periodic import is_periodic, periodic_study_of
from meanwave._sources.pulse import peak_frequency
from meanwave._specimens.kinds import filled_of

# The studies that `init` writes in place of a cylinder's, by their flags.
TEMPLATES = {
    "laminate": "a carbon laminate",
    "crystal": "a sonic crystal's bands",
    "grating": "five rows of rods",
}
# Modes drawn if the study names none, and the most that one picture can hold.
USUAL_PANELS, MOST_PANELS = 6, 201


def init(arguments: Namespace) -> None:
    output.claim([arguments.study], arguments.force)
    template = next(
        (f"{name}.toml" for name in TEMPLATES if getattr(arguments, name)), "template.toml"
    )
    with replacing(arguments.study) as file:
        file.write(resources.files("meanwave._cli").joinpath(template).read_bytes())
    print(f"wrote {arguments.study}; edit it, then: meanwave run {arguments.study}")


def _solve(study: Study, checkpoint: Path, threads: int | None) -> Any:
    specimen, omega = study.specimen, study.omega
    if specimen is None:
        return mw.dispersion(
            study.material, omega, progress=IfSlow("bulk"), wave=study.wave, model=study.models[0]
        )
    if study.sampling is not None:
        if checkpoint.exists():
            print(f"resuming from {checkpoint}")
        return mw.compare(
            specimen,
            omega,
            study.modes,
            order=study.order,
            threads=threads,
            models=study.models,
            checkpoint=checkpoint,
            progress="Monte Carlo",
            angle=study.angle,
            wave=study.wave,
            **study.sampling,
        )
    filled = filled_of(specimen)
    incidence = filled.incidence(omega, study.modes, study.angle)
    theories = filled.theories(
        omega, incidence, study.models, True, order=study.order, threads=threads, wave=study.wave
    )
    return type(filled).comparison(omega=omega, theories=theories, sampled=None)


def _report(
    study: Study,
    result: mw.Comparison,
    sampled: mw.SampledWavenumber | None,
    outputs: output.Outputs,
    threads: int | None,
) -> None:
    assert isinstance(study.specimen, mw.Cylinder)
    bulk = mw.wavenumber(
        study.material,
        study.omega,
        study.order,
        threads=threads,
        progress=IfSlow("bulk"),
        wave=study.wave,
        model=bulk_model(study.models),
    )
    report = Report(result, study.specimen, bulk, sampled)
    report.show()

    held = result.theories[0].modes + 1 if study.omega.size > 1 else 1
    shown = min(held, USUAL_PANELS if study.modes is None else MOST_PANELS)
    if shown < held:
        print(f"The figure shows modes 0 to {shown - 1}, and the table holds them all.")
    panels = [(result.labelled(""), mode) for mode in range(shown)]
    outputs.export(
        result, lambda: comparison_panels(panels, 3, report.panels, study.label), report.columns
    )


def _echo(study: Study) -> None:
    """Says how large the study is, and warns now if a later stage will take hours."""
    material, omega = study.material, study.omega
    if study.specimen is None:
        echo_sizes(material.host, omega, radii_of(material))
        return
    filled = filled_of(study.specimen)
    letter, size, count = filled.size()
    shown = (
        omega
        if omega.size or not study.signal
        else np.array([peak_frequency(study.signal["pulse"])])
    )
    echo_sizes(material.host, shown, radii_of(material), (letter, size), count)
    if omega.size:
        sampling = study.sampling and study.sampling | {"order": study.order}
        filled.expect_comparison(omega, study.models, sampling)


def _front_end(study: Study) -> StudyKeys:
    checks = ["sampled_wavenumber"] * (study.wave_sampling is None) + ["homogenise"]
    if study.specimen is None:
        return StudyKeys(None, checks)
    section = "slab" if isinstance(study.specimen, mw.Slab) else "cylinder"
    return StudyKeys(section, checks + ["monte_carlo"] * (study.sampling is None))


def run(arguments: Namespace) -> None:
    if is_periodic(top := top_of(arguments.study)):
        arguments.front_end = StudyKeys("grating")
        return run_periodic(periodic_study_of(top), arguments)
    if is_composite(top):
        arguments.front_end = StudyKeys("laminate", ["homogenise"] * ("homogenise" not in top))
        return run_composite(composite_study_of(top), arguments)
    study, threads = study_of(top), arguments.threads
    arguments.front_end = _front_end(study)
    wanted = {"": study.omega.size, "-wavenumber": study.wave_sampling, "-signal": study.signal}
    outputs = {
        ending: output.Outputs(output.named(arguments, ending), arguments.force, study.files)
        for ending, is_wanted in wanted.items()
        if is_wanted
    }
    checkpoint, wave_checkpoint, signal_checkpoint = checkpoints = [
        output.named(arguments, f"{ending}.checkpoint.json") for ending in wanted
    ]
    for path in checkpoints * arguments.restart:
        path.unlink(missing_ok=True)
    _echo(study)
    with output.blamed_on(arguments.study):
        result = _solve(study, checkpoint, threads).labelled(study.label) if "" in outputs else None
        sampled = None
        if study.wave_sampling:
            sampled = mw.sampled_wavenumber(
                study.material,
                study.omega,
                threads=threads,
                checkpoint=wave_checkpoint,
                progress="sampled wavenumber",
                **study.wave_sampling,
            ).labelled(study.label)
        received = (
            study.signal
            and study.specimen
            and mw.signal(
                study.specimen,
                threads=threads,
                progress=IfSlow("signal"),
                checkpoint=signal_checkpoint if "samples" in study.signal else None,
                **study.signal,
            )
        )
    # Saved first, so that nothing is lost to a failure in what follows from it.
    if isinstance(result, mw.Comparison):
        outputs[""].save(result)
    if sampled:
        output.write_alone(outputs["-wavenumber"], sampled)
    if received:
        output.write_alone(outputs["-signal"], received.labelled(study.label))
    if isinstance(result, mw.Comparison):
        _report(study, result, sampled, outputs[""], threads)
    elif isinstance(result, mw.Dispersion):
        output.write_alone(outputs[""], result)
        show_bulk(result, sampled)
    elif result:
        output.write_alone(outputs[""], result)
        theory = result.theories[0]
        print(f"\nThe mean wave, by the {theory.model} model.")
        sizes = {"|R|": abs(theory.reflection), "|T|": abs(theory.transmission)}
        output.print_table(
            output.frequencies(theory.omega) | sizes | {"loss, dB": theory.insertion_loss_db}
        )
        print(result)
