"""A stiffness in the axes of laminate theory: 1 is z, along the fibres, 2 is y, and 3 is −x."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from meanwave._base.checks import Complexes
from meanwave._particles.moduli import Moduli

# Where 11, 22, 33, 23, 13 and 12 stand in Voigt's order of x, y and z, and their signs there.
PLACES, SIGNS = [2, 1, 0, 5, 4, 3], np.array([1, 1, 1, -1, -1, 1])
# The entries that a mirror in each of the axes leaves.
IS_ORTHOTROPIC = np.eye(6, dtype=bool) | np.pad(np.ones((3, 3), bool), (0, 3))


def in_ply_axes(stiffness: NDArray[Any]) -> NDArray[Any]:
    return np.asarray(stiffness[..., PLACES, :][..., PLACES] * np.outer(SIGNS, SIGNS))


def engineering_constants(stiffness: NDArray[Any]) -> dict[str, Any]:
    """νᵢⱼ is the contraction along j, over the stretch along i that causes it."""
    s = np.moveaxis(np.linalg.inv(in_ply_axes(stiffness)), (-2, -1), (0, 1))
    places = {"E1": 0, "E2": 1, "E3": 2, "G12": 5, "G13": 4, "G23": 3}
    ratios = {f"nu{i + 1}{j + 1}": -s[i, j] / s[i, i] for i, j in ((0, 1), (0, 2), (1, 2))}
    return {name: 1 / s[i, i] for name, i in places.items()} | ratios


def averaged_about_z(stiffness: NDArray[Any]) -> Complexes:
    """The mean over all rotations about the fibres."""

    def averaged(c: NDArray[Any]) -> Complexes:
        along, across = (c[0, 0] + c[1, 1]) / 2, c[0, 1]
        shear = (along - across + 2 * c[5, 5]) / 4
        cross, axial_shear = (c[0, 2] + c[1, 2]) / 2, (c[3, 3] + c[4, 4]) / 2
        return Moduli((along + across) / 2, shear, cross, c[2, 2], axial_shear).stiffness()

    return np.reshape(list(map(averaged, stiffness.reshape(-1, 6, 6))), stiffness.shape)
