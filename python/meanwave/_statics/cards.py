"""Material cards for other programs."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from meanwave._base import checks
from meanwave._statics.constants import engineering_constants, in_ply_axes

# The factors on a modulus and on a density, from SI units to each system of Abaqus.
UNIT_SYSTEMS = {"same": (1.0, 1.0), "mm": (1e-6, 1e-12)}


def _checked_name(name: str) -> str:
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,62}", checks.instance("name", name, str)):
        raise ValueError(
            f"name must be a letter and up to 62 more letters, digits or underscores, got {name!r}"
        )
    return name


def abaqus_card(
    stiffness: NDArray[Any], density: complex, is_orthotropic: bool, name: str, units: str
) -> str:
    of_modulus, of_density = UNIT_SYSTEMS[checks.choice("units", units, UNIT_SYSTEMS)]
    storage = stiffness.real * of_modulus
    if is_orthotropic:
        constants, kind = engineering_constants(storage), "ENGINEERING CONSTANTS"
        order = "E1", "E2", "E3", "nu12", "nu13", "nu23", "G12", "G13", "G23"
        values = [constants[key] for key in order]
    else:  # its shears go 12, 13, 23, and it reads the upper triangle by columns
        places, kind = [0, 1, 2, 5, 4, 3], "ANISOTROPIC"
        values = list(in_ply_axes(storage)[np.ix_(places, places)][np.tril_indices(6)])
    rows = (values[first : first + 8] for first in range(0, len(values), 8))
    lines = [
        "** 1 is along the fibres (z), 2 is y, and 3 is -x. Give the section an *ORIENTATION.",
        *["** These are the storage moduli. The loss is left out."] * bool(stiffness.imag.any()),
        f"*MATERIAL, NAME={_checked_name(name)}",
        "*DENSITY",
        f"{density.real * of_density:.8g},",
        f"*ELASTIC, TYPE={kind}",
        *(", ".join(f"{value:.8g}" for value in row) for row in rows),
    ]
    return "\n".join(lines) + "\n"


def dispersion_calculator_card(stiffness: NDArray[Any], density: complex, name: str) -> str:
    """That program gives a loss a positive imaginary part."""
    constants = map(complex, engineering_constants(stiffness).values())
    cells = (f"{value.real:.10g}{0.0 - value.imag:+.10g}i" for value in constants)
    return f"{_checked_name(name)} {density.real:.10g} {' '.join(cells)}\n"
