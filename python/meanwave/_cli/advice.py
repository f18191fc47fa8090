"""Puts the library's advice, which names Python's calls, in a command's own terms."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from typing import TypeAlias

Rule: TypeAlias = tuple[str, str | Callable[[re.Match[str]], str]]

_READER_ARGUMENT = r"\b(columns|units|decimal|sheet|step|scale)="
_FOR_BOTH: list[Rule] = [
    (r"`(\w+)`", r"\1"),
    (r", or read it with the maker's library and pass the arrays in place of a file", ""),
    (r", or pass solver='dense'", ""),
    (r"\ba Fluid's", "a fluid's"),
    (r"\b(a|an) (Fluid|Solid|Cylinder|Slab|Cluster|Material)\b", lambda m: m[0].lower()),
    (
        r"\ba Soft particle|takes Elastic, .*? particles|be a Penetrable or an Elastic",
        lambda m: m[0].lower(),
    ),
]
_FOR_STUDIES: list[Rule] = [
    (r" \(file_scale in a study\)", ""),
    (_READER_ARGUMENT, r"file_\1="),
    (r"=\{'(\w+)': (.*?)\}", r"={ \1 = \2 }"),
    (
        r"Material\(\.\.\., correlation=PercusYevick\(\)\)",
        "correlation='percus-yevick' in [material]",
    ),
    (r"host=Fluid\((\w+), (\w+)\)", r"density=\1 and sound_speed=\2 in [host]"),
    (r"\b(pass )?exact=True", lambda m: "put exact=true in [fit]" if m[1] else "exact=true"),
    (r"\bmodel=('[\w-]+')", r"models=[\1] in [theory]"),
    (r"\b(run )?monte_carlo with modes=(\d+)", r"set modes=\2 in [cylinder]"),
    (r" or sample_field|; measure_structure shows where", ""),
    (r"(?<![\[\w/.-])(monte_carlo|sample_slab)\b(?![.\]])", "[monte_carlo]"),
    (r"(?<![\[\w/.-])sampled_wavenumber\b(?![.\]])", "[sampled_wavenumber]"),
    (r"fit as_transmission\(\)", "fit the plate as a [slab]"),
    (r"fit as_dispersion\(\)", "leave [slab] out and give the thickness in [measured]"),
    (r"gate=\(start, stop\)", "gate=[start, stop]"),
    (r"\b[Pp]ass (an order|order=)", r"set \1"),
    (r"\b([a-z_]+)=(?=[ ,;.]|$)", r"the key \1"),
    (r"\b(a|an|a rough) the key (\w+)", r"\1 \2"),
    (r"\b([a-z_]+)=(?!=)", r"\1 = "),
    (r"(?:(?<== )|(?<== \[)|(?<=' or ))'([^']*)'", r'"\1"'),
]
_FOR_FLAGS: list[Rule] = [
    (r"columns=\{'(\w+)': '?(.*?)'?\}", r"--column '\1=\2'"),
    (r"host=Fluid\((\w+), (\w+)\)", r"--host-density \1 --host-sound-speed \2"),
    (
        r"\b(decimal|sheet|column|order|wave|scale|modes)s?= ?",
        r"--\1 ",
    ),
    (r"\blower modes\b", "lower --modes"),
    (
        r"loosen tolerance(,| or) |loosen it(?=$|[.;])",
        lambda m: "" if m[1] else "give another --order",
    ),
    (r"\b(the|an) order\b(?=,| above|$)", r"\1 --order"),
    (r"give a radius\b", "give --radius"),
]


def _translated(message: str, rules: Iterable[Rule]) -> str:
    for pattern, replacement in rules:
        message = re.sub(pattern, replacement, message)
    return message


def in_study_keys(message: str) -> str:
    return _translated(message, _FOR_BOTH + _FOR_STUDIES)


def in_flags(message: str) -> str:
    return _translated(message, _FOR_BOTH + _FOR_FLAGS)
