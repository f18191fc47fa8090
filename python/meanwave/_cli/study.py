"""The `init` and `run` commands."""

from __future__ import annotations

from argparse import Namespace
from importlib import resources
from pathlib import Path

import meanwave as mw
from meanwave._base.atomic import replacing
from meanwave._cli import output
from meanwave._cli.panels import comparison_panels
from meanwave._readers.study import Study, read_study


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


def run(arguments: Namespace) -> None:
    study = read_study(arguments.study)
    stem = arguments.output or arguments.study.with_suffix("")
    outputs = output.Outputs(stem, arguments.force, study.files)
    checkpoint = stem.with_name(f"{stem.name}.checkpoint.json")
    if arguments.restart:
        checkpoint.unlink(missing_ok=True)
    try:
        result = _solve(study, checkpoint, arguments.threads).labelled(study.label)
    except ValueError as error:
        raise ValueError(f"{arguments.study}: {error}") from None
    print(result)
    shown = min(result.theories[0].modes + 1, 4) if study.omega.size > 1 else 1
    outputs.write(
        result, lambda: comparison_panels([(result, n) for n in range(shown)], min(shown, 2))
    )
