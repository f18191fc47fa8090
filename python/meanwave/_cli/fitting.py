"""The `fit` command."""

from __future__ import annotations

from argparse import Namespace
from functools import partial

import meanwave as mw
from meanwave._base import style
from meanwave._cli import output
from meanwave._fitting.traces import plot_with_traces
from meanwave._readers.study_fit import read_fit_study


def _show(result: mw.Fit) -> None:
    width = max(map(len, result.values))
    for name, value in result.values.items():
        alone = f"  (the theory alone: {result.theory_values[name]:.5g})" * result.exact
        print(f"{name:>{width}} = {value:.5g} ± {result.stderr[name]:.2g}{alone}")
    print(
        f"χ² = {result.chi_squared:.4g} for {result.degrees_of_freedom} degrees of freedom; the "
        f"chance of a worse fit is {result.p_value:.2g}"
    )
    if len(result.values) > 1:
        print("correlations:")
        for name, row in zip(result.values, result.correlation, strict=True):
            print(f"{name:>{width}}" + "".join(f"{entry:8.3f}" for entry in row))


def _draw_traces(traces: mw.TraceDispersion) -> style.Figure:
    """With both its panels, on a figure that pyplot does not keep."""
    figure = style.new_figure(7, 7)
    plot_with_traces(traces, figure.add_subplot())
    return figure


def fit(arguments: Namespace) -> None:
    study = read_fit_study(arguments.study)

    def outputs(ending: str) -> output.Outputs:
        return output.Outputs(output.named(arguments, ending), arguments.force, study.files)

    of_fit = outputs("-fit")
    of_traces = [outputs("-traces" + f"-{n + 1}" * (n > 0)) for n in range(len(study.traces))]
    checkpoint = output.named(arguments, "-fit.checkpoint.json")
    if arguments.restart:
        checkpoint.unlink(missing_ok=True)
    with output.blamed_on(arguments.study):
        result = mw.fit(
            study.build,
            study.data,
            study.bounds,
            threads=arguments.threads,
            checkpoint=checkpoint,
            progress=True,
            **study.options,
        )
    _show(result)
    output.write_alone(of_fit, result.labelled(study.label), 2.6 + 2.2 * len(set(result.quantity)))
    for files, traces in zip(of_traces, study.traces, strict=True):
        files.save(traces := traces.labelled(study.label))
        files.export(traces, partial(_draw_traces, traces))
