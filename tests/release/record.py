"""Writes the record of a release. Run it from tests/, with that release installed:

python -m release.record
"""

import contextlib
import io
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import meanwave as mw
from meanwave._cli.main import main
from release import program
from release.describe import RECORD, interface, plain

COMMAND_NAMES = "validate", "init", "run", "cluster", "figures"


def flags(command):
    """Each flag in a command's help, with its choices and its default."""
    with contextlib.redirect_stdout(io.StringIO()) as text, contextlib.suppress(SystemExit):
        main([command, "--help"])
    words = " ".join(text.getvalue().split())
    return sorted(set(re.findall(r"(?<![\w-])--?[a-z][\w-]*|(?<=default: )[\w.]*\w", words)))


def stored_samples(path):
    runs = json.loads(path.read_text())["content"]["runs"] if path.exists() else []
    return sum(level[4][0] for entry in runs if entry for level in entry["state"][0])


def stop_midway(name, path):
    """Sends Ctrl-C ever later, until it falls within the run."""
    code = (
        f"from release import program; print(flush=True); program.resume({name!r}, {str(path)!r})"
    )
    for delay in (0.02 * 1.5**n for n in range(12)):
        path.unlink(missing_ok=True)
        child = subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE)
        child.stdout.readline()
        time.sleep(delay)
        child.send_signal(signal.SIGINT)
        if child.wait() != 0 and stored_samples(path) > 500:
            return
    raise RuntimeError(f"could not stop {name} midway")


def write(name, content):
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in content.items())
    (RECORD / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)
    write("interface", interface())
    write("flags", {command: flags(command) for command in COMMAND_NAMES})
    write("values", {k: plain(f()) for k, f in (program.EXACT | program.DISCRETISED).items()})
    results = {path: mw.load(path) for path in sorted((RECORD / "results").glob("*.nc"))}
    write("results", {path.stem: plain(result) for path, result in results.items()})
    for path, result in results.items():
        result.to_csv(path.with_suffix(".csv"))
    for name in program.STOPPED:
        stop_midway(name, RECORD / f"checkpoint-{name}.json")
    write("resumed", {name: plain(program.resume(name, None)) for name in program.STOPPED})
    (RECORD / "outputs").mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(shutil.copytree(program.INPUTS, Path(folder, "inputs")))
        for command, stem in program.COMMANDS.items():
            assert main(command.split()) == 0
            shutil.copy(f"{stem}.csv", RECORD / "outputs")
        shutil.copy("template.checkpoint.json", RECORD / "outputs")
