"""Writes the record of the newest release. Run it from tests/, with that release installed:

python -m release.record
"""

import contextlib
import io
import json
import os
import re
import shutil
import tempfile
import warnings
from pathlib import Path

import meanwave as mw
from meanwave._cli.main import main
from release import RELEASES
from release.describe import estimate, interface, plain
from stopping import Stopping

COMMAND_NAMES = "validate", "init", "run", "fit", "cluster", "figures"


def flags(command):
    """Each flag in a command's help, with its choices and its default."""
    with contextlib.redirect_stdout(io.StringIO()) as text, contextlib.suppress(SystemExit):
        main([command, "--help"])
    words = " ".join(text.getvalue().split())
    return sorted(set(re.findall(r"(?<![\w-])--?[a-z][\w-]*|(?<=default: )[\w.]*\w", words)))


def write(program, name, content):
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in content.items())
    (program.RECORD / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


def record_results(program):
    folder = program.RECORD / "results"
    folder.mkdir()
    for name, make in program.RESULTS.items():
        make().save(folder / f"{name}.nc")
        mw.load(folder / f"{name}.nc").to_csv(folder / f"{name}.csv")
    write(program, "results", {n: plain(mw.load(folder / f"{n}.nc")) for n in program.RESULTS})


def record_runs(program):
    folder, results = program.RECORD / "checkpoints", {}
    folder.mkdir()
    for name in program.RUNS:
        counting = Stopping()
        results[name] = program.resume(name, folder / f"{name}-finished.json", executor=counting)
        with contextlib.suppress(KeyboardInterrupt):
            stopping = Stopping(after=4 * counting.tasks // 5)
            program.resume(name, folder / f"{name}-stopped.json", executor=stopping)
            raise RuntimeError(f"{name} was not stopped midway")
    write(program, "resumed", {name: plain(result) for name, result in results.items()})


def record_commands(program):
    outputs = program.RECORD / "outputs"
    outputs.mkdir()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(shutil.copytree(program.INPUTS, Path(folder, "inputs")))
        for command, stems in program.COMMANDS.items():
            assert main(command.split()) == 0
            for stem in stems:
                shutil.copy(f"{stem}.csv", outputs)
        for checkpoint in Path().glob("*.checkpoint.json"):
            shutil.copy(checkpoint, outputs)


if __name__ == "__main__":
    warnings.simplefilter("ignore", mw.MeanwaveWarning)
    newest = list(RELEASES.values())[-1]
    write(newest, "interface", interface())
    write(newest, "flags", {command: flags(command) for command in COMMAND_NAMES})
    write(newest, "values", {k: plain(f()) for k, f in (newest.EXACT | newest.DISCRETISED).items()})
    write(newest, "planned", {k: plain(estimate(f())) for k, f in newest.PLANNED.items()})
    record_results(newest)
    record_runs(newest)
    record_commands(newest)
