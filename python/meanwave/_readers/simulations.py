"""The output of GROMACS and LAMMPS, put as a plain table. Lines keep their numbers."""

from __future__ import annotations

import re

from meanwave._readers.blame import warn_of

_LAMMPS_VECTOR = re.compile(r"#\s*Row(\s+[cfv]_\S+\[\d+\]){2,}\s*")


def _last_block(path: str, lines: list[str], starts: list[int], header: str) -> list[str]:
    if len(starts) > 1:
        cause = f"of its {len(starts)} time steps, only the last is used"
        warn_of(path, cause, "to use another, give it a file of its own", kind="earlier-steps")
    return [""] * starts[-1] + [header] + lines[starts[-1] + 1 :]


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


def as_plain_table(path: str, lines: list[str]) -> list[str]:
    """Of several time steps, the last is taken."""
    head = lines[:200]
    if head[0].startswith("ITEM: "):  # a LAMMPS dump
        starts = [i for i, line in enumerate(lines) if line.startswith("ITEM: ATOMS")]
        return _last_block(path, lines, starts, lines[starts[-1]][12:]) if starts else lines
    for index, line in enumerate(head):
        if _LAMMPS_VECTOR.fullmatch(line):
            return _of_lammps_rdf(path, lines, index)
    if any(line.startswith("@") for line in head):  # an .xvg file's lines for people and plots
        return ["" if line.startswith(("#", "@", "&")) else line for line in lines]
    return lines
