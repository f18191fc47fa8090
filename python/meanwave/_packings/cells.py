"""Random cells of a material."""

from __future__ import annotations

from meanwave import _core
from meanwave._base import checks
from meanwave._materials.material import Material, radii_of
from meanwave._packings.packings import SLAB_PACKINGS, built_in_packing, named_packing
from meanwave._packings.tailoring import Geometry, warn_if_roughly_met


def cell_packing_name(material: Material, packing: str) -> str:
    """Without a correlation, "material" is the hard-disc fluid, which reaches every fraction."""
    checks.instance("material", material, Material)
    if checks.choice("packing", packing, SLAB_PACKINGS) == "material" and not material.correlation:
        return "equilibrium"
    if (name := named_packing(material, packing)) == "material":
        warn_if_roughly_met(Geometry.of(material, None))
    return name


def bulk_packing(material: Material, name: str) -> _core.Packing:
    """One from which the core makes cells of any size. `name` is what `cell_packing_name` gives."""
    if not material.volume_fraction:
        raise ValueError("a random cell needs a material with some particles")
    return built_in_packing(Geometry.of(material, None), name, 2 * max(radii_of(material)))
