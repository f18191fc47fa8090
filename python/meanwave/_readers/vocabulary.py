"""The words and units that people write above a column of measurements."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeAlias

import numpy as np

from meanwave._base.checks import Reals
from meanwave._base.units import DECIBELS_PER_NEPER

Conversion: TypeAlias = float | Callable[[Reals], Reals]

# Titles are put in lower case, so "mhz" is taken for megahertz.
PREFIXES = {"": 1.0, "m": 1e-3, "u": 1e-6, "n": 1e-9, "p": 1e-12}
LENGTHS = {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "um": 1e-6}
TIMES = {p + s: x for p, x in PREFIXES.items() for s in ("s", "sec", "secs", "second", "seconds")}
HERTZ = {p + "hz": math.tau * 1e3**power for power, p in enumerate(("", "k", "m", "g", "t"))}
LOSSES = dict.fromkeys(("np", "neper", "nepers", "1"), 1.0) | {"db": 1 / DECIBELS_PER_NEPER}
PLAIN = {"": 1.0, "-": 1.0}
ANGLES = (
    PLAIN
    | dict.fromkeys(("rad", "radian", "radians"), 1.0)
    | dict.fromkeys(("deg", "degree", "degrees", "°"), math.pi / 180)
)
SIGNALS = (
    dict.fromkeys((*PLAIN, "pa", "a", "a.u.", "au", "arb", "counts", "adc"), 1.0)
    | {p + v: x for p, x in PREFIXES.items() for v in ("v", "volt", "volts")}
    | {"millivolt": 1e-3, "millivolts": 1e-3, "microvolt": 1e-6, "microvolts": 1e-6}
    | {"kv": 1e3, "kpa": 1e3, "ma": 1e-3}
)
# A ratio's unit includes the word that says what it is a ratio of.
RATIOS: dict[str, Conversion] = {
    **dict.fromkeys(("db", "db amplitude", "db power"), lambda x: 10 ** (x / 20)),
    "db loss": lambda x: 10 ** (-x / 20),
    "power": np.sqrt,
    "% power": lambda x: np.sqrt(x / 100),
    "% amplitude": 0.01,
    **dict.fromkeys(("amplitude", "1", *PLAIN), 1.0),
}
SENSES = ("amplitude", "power", "loss")
ERRORS = {"error", "err", "stderr", "std", "stdev", "sd", "sigma", "uncertainty", "±", "+/-"}
# Words that do not change what a column holds.
FILLERS = {"of", "the", "in", "measured", "mean", "average", "sample", "specimen", "effective"}
FILLERS |= {"sound", "ultrasound", "ultrasonic", "acoustic", "wave", "longitudinal", "part"}
FILLERS |= {"coefficient", "coeff", "constant", "linear", "lin"}
SYNONYMS = {
    **dict.fromkeys(("magnitude", "mag", "abs", "modulus", "ampl"), "amplitude"),
    **dict.fromkeys(("intensity", "energy"), "power"),
    **dict.fromkeys(("insertion", "trans", "s21"), "transmission"),
    **dict.fromkeys(("return", "refl", "s11"), "reflection"),
    **dict.fromkeys(("velocity", "vel", "sos", "soundspeed"), "speed"),
    **dict.fromkeys(("il", "tl"), "transmission loss"),
    **dict.fromkeys(("im", "imaginary"), "imag"),
    **{"transmittance": "transmission power", "reflectance": "reflection power"},
    **{"re": "real", "arg": "phase", "percent": "%", "per": "/"},
}


class Kind(NamedTuple):
    names: tuple[str, ...]
    units: Mapping[str, Conversion]
    """Factors or functions that give SI. The entry "" holds for a column without a unit."""
    part: str = ""
    """A word that the title must hold too, such as "real"."""

    def unit_in(self, words: list[str]) -> str | None:
        """What is left of a title without this kind's name, or None if it lacks that name."""
        if self.part and self.part not in words:
            return None
        text = " ".join(word for word in words if word not in ERRORS and word != self.part)
        for name in sorted(self.names, key=len, reverse=True):
            if match := re.match(rf"((?:{'|'.join(SENSES)}) )?{re.escape(name)}($|[ /].*)", text):
                return as_unit(f"{match[1] or ''}{match[2]}".split()) or name * (name in self.units)
        return None


STEMS = {
    "transmission": ("transmission", "t"),
    "reflection": ("reflection", "r"),
    "field": ("field", "pressure"),
}
KINDS = {
    "omega": Kind(("omega", "ω", "angular frequency"), PLAIN | {"rad/s": 1.0}),
    "frequency": Kind(("frequency", "freq", "f", *HERTZ), {"": math.tau, "rad/s": 1.0} | HERTZ),
    "phase_speed": Kind(
        ("phase speed", "speed", "c", "v", "cp", "vp", "cl", "vl", "c p", "v p", "c l", "v l"),
        PLAIN | {"km/s": 1e3} | {f"{a}/{b}": LENGTHS[a] / TIMES[b] for a in LENGTHS for b in TIMES},
    ),
    "attenuation": Kind(
        ("attenuation", "atten", "attn", "att", "damping", "absorption", "loss", "alpha", "α"),
        PLAIN | LOSSES | {f"{a}/{b}": LOSSES[a] / LENGTHS[b] for a in LOSSES for b in LENGTHS},
    ),
    "time": Kind(("time", "times", "t", *TIMES), PLAIN | TIMES),
    "value": Kind(
        ("voltage", "volt", "volts", "u", "amplitude", "signal", "value", "values", "pressure"),
        SIGNALS,
    ),
    "x": Kind(("x",), PLAIN | LENGTHS),
    "y": Kind(("y",), PLAIN | LENGTHS),
    "angle": Kind(("angle", "theta", "θ"), ANGLES),
    **{name: Kind(stems, RATIOS) for name, stems in STEMS.items()},
    **{
        f"{name}_{part}": Kind(stems, ANGLES if part == "phase" else PLAIN | {"1": 1.0}, part)
        for name, stems in STEMS.items()
        for part in ("real", "imag", "phase")
    },
}


def words_of(title: str) -> list[str]:
    """A title's words, each in its usual form, and without those that add nothing."""
    plain = unicodedata.normalize("NFKC", title[:200]).casefold().replace("μ", "u")
    plain = re.sub(r"^[#% ]+(?=[^\W\d]|$)(?!of|power|ampl)", "", plain) or plain.strip("# ")
    plain = re.sub(r"(?<=[a-z])[ ·*.]([cmu]?m|[mu]?s)\^?[-\u2212]1\b", r"/\1", plain)  # m s⁻¹
    plain = re.sub(r"\b([cm]?m)\^?[-\u2212]1\b", r"1/\1", plain)
    plain = re.sub(r"^([^\W\d]\w*)\.?\s*/(?!s\b|in\b|[cmu]?m\b)\s*", r"\1 ", plain)  # U/mV
    pieces = re.split(r"[\s_()\[\],|:]+|(?<=[a-z]{3})\.", plain)
    words = " ".join(SYNONYMS.get(word, word) for word in pieces if word not in FILLERS).split()
    return list(dict.fromkeys(words))  # a row of units may repeat the one in the title


def as_unit(words: list[str]) -> str:
    unit = "".join(word for word in words if word not in SENSES).lstrip("/")
    return " ".join([unit, *(word for word in words if word in SENSES)]).strip()
