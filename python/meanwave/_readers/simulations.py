"""The output of GROMACS and LAMMPS, put as a plain table. Lines keep their numbers."""

from __future__ import annotations

import re

from meanwave._base.notices import MeanwaveWarning, warn

_LAMMPS_VECTOR = re.compile(r"#\s*Row(\s+[cfv]_\S+\[\d+\]){2,}\s*")


def _last_block(path: str, lines: list[str], starts: list[int], header: str) -> list[str]:
    if len(starts) > 1:
        warn(
            f"{path}: of its {len(starts)} time steps, only the last is used",
            MeanwaveWarning,
            "to use another, give it a file of its own",
            kind="earlier-steps",
            subject=str(path),
        )
    return [""] * starts[-1] + [header] + lines[starts[-1] + 1 :]


def _of_gromacs(lines: list[str]) -> list[str]:
    """In an .xvg file, lines that start with #, @ or & are for people and for plots."""
    return ["" if line.startswith(("#", "@", "&")) else line for line in lines]


def _of_lammps_rdf(path: str, lines: list[str], header: int) -> list[str]:
    """`fix ave/time` writes blocks, each after a line of the time step and its length.

    A row is its number, r, and then g and the coordination number of each pair of types.
    """
    starts = [i for i in range(header + 1, len(lines)) if len(lines[i].split()) == 2]
    names = lines[header].lstrip("# ").split()
    if len(names) <= 4:
        names[2:] = ["g", "coordination"][: len(names) - 2]
    names[1] = "r"
    return _last_block(path, lines, starts or [header], " ".join(names))


def _of_lammps_dump(path: str, lines: list[str]) -> list[str]:
    starts = [i for i, line in enumerate(lines) if line.startswith("ITEM: ATOMS")]
    return _last_block(path, lines, starts, lines[starts[-1]][12:]) if starts else lines


def as_plain_table(path: str, lines: list[str]) -> list[str]:
    """Of several time steps, the last is taken."""
    head = lines[:200]
    if head[0].startswith("ITEM: "):
        return _of_lammps_dump(path, lines)
    for index, line in enumerate(head):
        if _LAMMPS_VECTOR.fullmatch(line):
            return _of_lammps_rdf(path, lines, index)
    return _of_gromacs(lines) if any(line.startswith("@") for line in head) else lines
