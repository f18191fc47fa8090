"""Arguments, and one-line messages for whatever goes wrong."""

from __future__ import annotations

import argparse
import codecs
import io
import sys
import unicodedata
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NoReturn

import meanwave as mw
from meanwave._base.calls import one_job
from meanwave._base.notices import notice_of
from meanwave._cli import cluster, figures, fitting, paper, study
from meanwave._cli.front_ends import Flags, StudyKeys

SIGNS = {"±": "+/-", "−": "-", "≤": "<=", "≥": ">=", "µ": "u", "×": "x", "²": "^2", "³": "^3"}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"error: {message}; see `{self.prog} --help`\n")


def _add_cluster_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("positions", type=Path, help="columns x, y and radius, diameter or area")
    frequencies = parser.add_mutually_exclusive_group(required=True).add_argument
    frequencies("--hz", type=float, nargs="+", help="frequencies")
    frequencies("--rad-per-s", type=float, nargs="+", help="angular frequencies")
    add(
        "--particle",
        choices=["hard", "soft", "penetrable"],
        help="default: hard, or penetrable with --density",
    )
    add("--density", type=complex, help="of penetrable particles")
    add("--sound-speed", type=complex, help="of penetrable particles; with loss as 2500-20j")
    add("--shear-speed", type=complex, help="makes them elastic, with the other speed longitudinal")
    add("--host-density", type=complex, help="default: 1")
    add("--host-sound-speed", type=complex, help="default: 1")
    add("--host-shear-speed", type=complex, help="makes the host a solid")
    add("--wave", type=str.upper, default="P", help="in a solid host: P (default), SV or SH")
    add("--scale", type=float, default=1.0, help="multiplies the file's lengths: 1e-6 for µm to m")
    add("--radius", type=float, help="of every particle, in place of the file's sizes; not scaled")
    add(
        "--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, if it is ambiguous"
    )
    add(
        "--column",
        action="append",
        metavar="ROLE=TITLE",
        help="x, y, radius, diameter, area or ignore, and its column's title or number; repeatable",
    )
    add("--sheet", help="of a workbook, if several hold a table")
    add(
        "--shrink", action="store_true", help="shrink particles that overlap until they stand apart"
    )
    add("--centre", action="store_true", help="move the origin to the middle of the layout")
    add("--modes", type=int, help="truncation of the cluster's T-matrix")
    add("--order", type=int, help="truncation of each particle")
    add("-o", "--output", type=Path, metavar="STEM", help="default: the file's name + -t-matrix")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="meanwave", description="Waves scattered by a cylinder of random particles."
    )
    parser.add_argument("--version", action="version", version=f"meanwave {mw.__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(
        action: Callable[[argparse.Namespace], None], summary: str
    ) -> argparse.ArgumentParser:
        added = commands.add_parser(
            action.__name__, help=summary, description=summary, allow_abbrev=False
        )
        added.set_defaults(action=action)
        added.add_argument("--force", action="store_true", help="overwrite existing files")
        if action is not study.init:
            added.add_argument("--threads", type=int, help="default: every core")
        if action in (paper.validate, figures.figures):
            added.add_argument(
                "--rtol", type=float, default=0.01, help="of Monte Carlo; default: 0.01"
            )
            added.add_argument("--seed", type=int, default=1, help="default: 1")
        return added

    add = command(paper.validate, "reproduce the paper's validation").add_argument
    add(
        "-o",
        "--output",
        type=Path,
        help="the figure; default: validation.png, or the next free name",
    )
    init = command(study.init, "write a study file to start from")
    init.add_argument(
        "study", type=Path, nargs="?", default=Path("study.toml"), help="default: study.toml"
    )
    add = init.add_mutually_exclusive_group().add_argument
    for name, what in study.TEMPLATES.items():
        add(f"--{name}", action="store_true", help=f"{what}, in place of a cylinder")
    for action, summary in (
        (study.run, "run a study file"),
        (fitting.fit, "fit a study to its data"),
    ):
        add = command(action, summary).add_argument
        add("study", type=Path)
        add("-o", "--output", type=Path, metavar="STEM", help="default: the study's name")
        add("--restart", action="store_true", help="discard the checkpoint")
    _add_cluster_arguments(command(cluster.cluster, "solve a measured layout"))
    add = command(figures.figures, "redraw the paper's figures").add_argument
    add("names", nargs="*", help=f"any of {', '.join(figures.NAMES)}; default: all")
    add("-o", "--output", type=Path, default=Path("figures"), help="the folder; default: figures")
    return parser


def _report(kind: str, message: object) -> None:
    print(f"{kind}: {' '.join(str(message).split())}", file=sys.stderr)


def _spelt(error: UnicodeError) -> tuple[str, int]:
    """What a console in a legacy code page shows in place of the characters that it lacks."""
    assert isinstance(error, UnicodeEncodeError)

    def spell(character: str) -> str:
        name = unicodedata.name(character, "")
        if name.startswith("GREEK"):
            return name.split()[-1].lower()
        plain = SIGNS.get(character) or unicodedata.normalize("NFKC", character)
        return plain.encode("ascii", "backslashreplace").decode()

    return "".join(map(spell, error.object[error.start : error.end])), error.end


def main(argv: Sequence[str] | None = None) -> int:
    codecs.register_error("meanwave-spell", _spelt)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="meanwave-spell")
    arguments = _parser().parse_args(argv)
    has_study = arguments.action in (study.run, fitting.fit)
    # `run` puts another in its place, once it knows the study's sections.
    arguments.front_end = StudyKeys() if has_study else Flags(tuple(vars(arguments)))

    def worded(raised: BaseException | str) -> str:
        return raised if isinstance(raised, str) else arguments.front_end.worded(notice_of(raised))

    try:
        with warnings.catch_warnings(), one_job(getattr(arguments, "threads", None)):
            warnings.showwarning = lambda doubt, *_, **__: _report("warning", worded(doubt))
            arguments.action(arguments)
    except KeyboardInterrupt:
        resumes = arguments.action in (study.run, fitting.fit, figures.figures)
        _report("stopped", "run it again to resume" if resumes else "by Ctrl-C")
        return 130
    except OSError as error:
        _report("error", f"{error.filename}: {error.strerror}" if error.filename else error)
    except (ValueError, TypeError, ImportError, MemoryError, mw.ConvergenceError) as error:
        _report("error", worded(error))
    else:
        return 0
    return 1
