"""Materials and reference values for composites."""

import json

import numpy as np

import meanwave as mw
from cases import DATA

PERIODIC = json.loads((DATA / "periodic.json").read_text())
CARBON = mw.TransverselyIsotropic(**PERIODIC["materials"]["carbon"])
EPOXY = mw.Solid.from_moduli(**PERIODIC["materials"]["epoxy"])
GLASS = mw.Solid.from_moduli(**PERIODIC["materials"]["glass"])
SLANTED = np.array([(1, 0), (-0.2, 1.1)])


def reference_cell(entry):
    fibre = {"carbon": CARBON, "glass": GLASS}[entry["fibres"]]
    fibres = [mw.Elastic(radius, fibre) for radius in entry["radii"]]
    return mw.Cell(fibres, entry["positions"], entry["lattice"], EPOXY)


def pair(first, second, host=EPOXY):
    """A slanted cell of two unlike particles, each made from its radius."""
    return mw.Cell([first(0.33), second(0.26)], [(0.2, 0.25), (-0.27, -0.2)], SLANTED, host)


def stiffness_of(solid):
    """From the compliance that the data sheet gives."""
    if isinstance(solid, mw.TransverselyIsotropic):
        along, across, axial, ratio, shear = solid.E1, solid.E2, solid.G12, solid.nu12, solid.G23
    else:
        p, s = solid.longitudinal_speed**2, solid.shear_speed**2
        axial = shear = solid.density * s
        ratio = (p - 2 * s) / (2 * (p - s))
        along = across = 2 * shear * (1 + ratio)
    compliance = np.diag(1 / np.array([across, across, along, axial, axial, shear], complex))
    compliance[0, 1] = compliance[1, 0] = 1 / across - 1 / (2 * shear)
    compliance[:2, 2] = compliance[2, :2] = -ratio / along
    return np.linalg.inv(compliance)


def rotated(stiffness, turn):
    """A stiffness in Voigt's order, after its solid is turned by this 3 × 3 rotation."""
    voigt = np.array([[0, 5, 4], [5, 1, 3], [4, 3, 2]])
    tensor = stiffness[voigt[:, :, None, None], voigt]
    tensor = np.einsum("ai,bj,ck,dl,ijkl", turn, turn, turn, turn, tensor, optimize=True)
    i, j = np.array([0, 1, 2, 1, 0, 0]), np.array([0, 1, 2, 2, 2, 1])
    return tensor[i[:, None], j[:, None], i, j]
