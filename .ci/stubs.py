"""Writes python/meanwave/_core.pyi from the installed core. With --check, only compares the two."""

import difflib
import re
import subprocess
import sys
import tempfile
from pathlib import Path

STUB = Path(__file__).parents[1] / "python" / "meanwave" / "_core.pyi"
HEADING = "# Generated from the bindings by .ci/stubs.py. Do not edit.\n"
# pybind11 lists all that converts to an argument. The plain type reads better and is stricter.
PLAINER = {
    r"__all__: .*?\]\n": "",
    r"from __future__ import annotations\n": "",
    r"(complex \| )?typing\.SupportsComplex( \| typing\.Supports\w+)*": "complex",
    r"typing\.SupportsFloat( \| typing\.SupportsIndex)?": "float",
    r"typing\.SupportsInt( \| typing\.SupportsIndex)?": "int",
    r"typing\.Annotated\[numpy\.typing\.ArrayLike, [\w.]+\]": "numpy.typing.ArrayLike",
    # Enums are listed as plain classes.
    r": typing\.ClassVar\[\w+\].*": " = ...",
    r"( +@classmethod\n)? +def __(new|format)__\(.*\n( {8}.*\n)*": "",
    r"collections\.abc\.Callable(?!\[)": "collections.abc.Callable[..., typing.Any]",
    r"(?<=[>:] )(dict)(?![\[\w])": r"dict[str, typing.Any]",
    r"(?<=[>:] )(list)(?![\[\w])": r"list[typing.Any]",
    r"(?<=[>:] )(tuple)(?![\[\w])": r"tuple[typing.Any, ...]",
}


def generated() -> str:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "pybind11_stubgen", "meanwave._core", "--exit-code"]
        subprocess.run([*command, "-o", folder], check=True)
        text = Path(folder, "meanwave", "_core.pyi").read_text("utf-8")
    for pattern, plain in PLAINER.items():
        text = re.sub(pattern, plain, text)
    text = HEADING + text
    for action in ["check", "--quiet", "--select", "I001", "--fix"], ["format"]:
        ruff = [sys.executable, "-m", "ruff", *action, "--stdin-filename", STUB]
        text = subprocess.check_output(ruff, input=text, encoding="utf-8")
    return text


if __name__ == "__main__":
    fresh = generated()
    if "--check" not in sys.argv:
        STUB.write_text(fresh, "utf-8")
    elif fresh != (stored := STUB.read_text("utf-8")):
        sys.stderr.writelines(difflib.unified_diff(stored.splitlines(True), fresh.splitlines(True)))
        sys.exit(f"{STUB.name} is out of date: run python .ci/stubs.py")
