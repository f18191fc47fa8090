"""Checks that pip finds wheels of all the build's requirements, for each wheel that we list."""

import re
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from packaging.requirements import Requirement

# For each system of the workflow: the values of three markers, and the tags that its pip accepts.
MARKERS = ("sys_platform", "platform_system", "platform_machine")
GLIBCS = ("manylinux_2_28", "manylinux_2_27", "manylinux2014")
SYSTEMS = {
    "ubuntu-latest": (("linux", "Linux", "x86_64"), [f"{tag}_x86_64" for tag in GLIBCS]),
    "ubuntu-24.04-arm": (("linux", "Linux", "aarch64"), [f"{tag}_aarch64" for tag in GLIBCS]),
    "macos-latest": (("darwin", "Darwin", "arm64"), ["macosx_13_0_arm64"]),
    "macos-15-intel": (("darwin", "Darwin", "x86_64"), ["macosx_13_0_x86_64"]),
    "windows-latest": (("win32", "Windows", "AMD64"), ["win_amd64"]),
}


def needed(requirements: list[str], system: str, python: str) -> list[str]:
    """pip would evaluate the markers for this machine, whatever its --platform."""
    target = dict(zip(MARKERS, SYSTEMS[system][0], strict=True)) | {
        "os_name": "nt" if system.startswith("windows") else "posix",
        "implementation_name": "cpython",
        "platform_python_implementation": "CPython",
        "python_version": python,
        "python_full_version": f"{python}.0",
    }
    return [
        f"{each.name}{each.specifier}"
        for each in map(Requirement, requirements)
        if each.marker is None or each.marker.evaluate(target)
    ]


def resolves(requirements: list[str], system: str, python: str, folder: str) -> bool:
    command = [sys.executable, "-m", "pip", "download", "--quiet", "--only-binary=:all:"]
    command += [f"--dest={folder}", f"--python-version={python}", "--implementation=cp"]
    command += [f"--platform={tag}" for tag in SYSTEMS[system][1]]
    done = subprocess.run(command + requirements, capture_output=True, text=True)
    print("FAILED" if done.returncode else "ok", system, python, *requirements, flush=True)
    if done.returncode:
        print(done.stderr)
    return done.returncode == 0


def main() -> None:
    project = tomllib.loads(Path("pyproject.toml").read_text("utf-8"))
    workflow = Path(".github/workflows/wheels.yml").read_text("utf-8")
    systems = re.findall(r"system: \[(.+)\]", workflow)[0].split(", ")
    minors = [int(x) for x in re.findall(r"cp3(\d+)-", project["tool"]["cibuildwheel"]["build"])]
    # scikit-build-core asks for CMake and Ninja on a system that has none.
    requirements = [*project["build-system"]["requires"], "cmake", "ninja"]
    # The next Python has no wheel of ours, so its users build from source.
    pythons = [f"3.{minor}" for minor in (*minors, max(minors) + 1)]
    with tempfile.TemporaryDirectory() as folder:
        passed = [
            resolves(needed(requirements, system, python), system, python, folder)
            for system in systems
            for python in pythons
        ]
    sys.exit(0 if all(passed) else 1)


if __name__ == "__main__":
    main()
