"""A homogenised solid."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from meanwave import _core
from meanwave._base import checks, style
from meanwave._base.checks import Complexes, Reals
from meanwave._base.notices import ValidityWarning, require, warn
from meanwave._base.record import VOIGT, variable
from meanwave._base.style import Axes
from meanwave._base.units import with_unit
from meanwave._materials.material import Material
from meanwave._particles.moduli import DATA_SHEET
from meanwave._particles.solid import TransverselyIsotropic
from meanwave._scattering.maps import draw_curves
from meanwave._statics import cards
from meanwave._statics.constants import IS_ORTHOTROPIC, averaged_about_z, engineering_constants
from meanwave._statics.result import Homogenised, as_property, real_if_lossless, unit_vectors

TENSOR = "stress", "strain"


def _constant(name: str, meaning: str) -> Any:
    return property(lambda self: self.engineering_constants[name], doc=meaning)


def _von_mises(stresses: NDArray[Any]) -> Reals:
    normal = np.abs(stresses[..., :3] - np.roll(stresses[..., :3], 1, axis=-1)) ** 2
    return np.asarray(np.sqrt(normal.sum(-1) / 2 + 3 * (np.abs(stresses[..., 3:]) ** 2).sum(-1)))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class HomogenisedSolid(Homogenised):
    """The solid that long waves see. Arrays start with the axes of omega, if that was given.

    Attributes:
        stiffness: 6 × 6, in Voigt's order xx, yy, zz, yz, xz, xy, with engineering shear strains.
            The fibres lie along z. It is complex if there is loss.
        stiffness_stderr: Its standard errors. They are zero for a Cell. For a Cluster they say how
            well it shows the material that it was cut from.
        bias_error: For a Material, the part of those errors due to the cells' size and the order.
        density: The mean mass per volume.
        axial_density: The inertia along z. It leaves out any fluid in holes, which slips.
        stress_concentration: For a Cell or a Cluster, each particle's mean stress per unit of the
            specimen's mean strain, of shape (J, 6, 6).
        specimen, volume_fraction: What was solved, and the share that its particles cover. A
            Cluster's is the mean over the part that counts, away from its edge.
        truncation_error: The estimated relative error from the order, or None if that was given.
        order_by_frequency, requested_order: The particles' highest multipole, used and asked for.
        samples, cell_particles: For a Material, the cells solved, and the particles in one.
        converged: Whether the goal was met. It is None for a Cell or a Cluster at a given order.
        rtol, seeds, packing, packing_draws: How a Material was sampled.
        omega, label, versions: The angular frequencies or 0, a title, and the software used.
    """

    stiffness: NDArray[Any] = variable("omega", *TENSOR)
    stiffness_stderr: Reals = variable("omega", *TENSOR)
    bias_error: Reals | None = variable("omega", *TENSOR)
    density: Any = variable("omega")
    axial_density: Any = variable("omega")
    stress_concentration: NDArray[Any] | None = variable("omega", "particle", *TENSOR)

    _main, _labels, _unit = "stiffness", VOIGT, ("GPa", 1e9)

    E1 = _constant("E1", "Young's modulus along the fibres.")
    E2 = _constant("E2", "Young's modulus along y.")
    E3 = _constant("E3", "Young's modulus along x, through a ply.")
    G12 = _constant("G12", "The shear modulus in the plane of z and y.")
    G13 = _constant("G13", "The shear modulus in the plane of z and x.")
    G23 = _constant("G23", "The shear modulus across the fibres.")
    nu12 = _constant("nu12", "The contraction along y, over the stretch along z that causes it.")
    nu13 = _constant("nu13", "The contraction along x, over the stretch along z that causes it.")
    nu23 = _constant("nu23", "The contraction along x, over the stretch along y that causes it.")

    @property
    def engineering_constants(self) -> dict[str, Any]:
        """All nine, by name. As in a ply, 1 is along the fibres, 2 along y and 3 along x."""
        return engineering_constants(self.stiffness)

    def as_solid(self) -> TransverselyIsotropic:
        """Its mean over rotations about the fibres, as a host. It warns if that differs."""
        averaged = real_if_lossless(averaged_about_z(self.stiffness))
        self._warn_if_unlike(averaged, "a TransverselyIsotropic is the same all round its axis")
        self._warn_of_slip()
        constants = engineering_constants(averaged)
        for name in "E1", "E2", "G12", "G23":  # rounding must not look like gain
            modulus = constants[name]
            constants[name] = np.where(
                abs(modulus.imag) > 1e-9 * modulus.real, modulus, modulus.real
            )
        given = self.density, *(constants[name] for name in DATA_SHEET)
        return TransverselyIsotropic(*(as_property(self, values) for values in given))

    def particle_stresses(
        self, stress: ArrayLike | None = None, *, strain: ArrayLike | None = None
    ) -> NDArray[Any]:
        """The mean stress in each particle of a Cell or a Cluster, its coatings included.

        Near a Cluster's edge they feel the bare host beyond it.

        Args:
            stress, strain: One of the two: the specimen's mean, as six numbers in Voigt's order.

        Returns:
            Stresses in Voigt's order, of shape (*omega.shape, J, 6).
        """
        if self.stress_concentration is None:
            raise ValueError("a Material has no particles of its own; homogenise one of its cells")
        if (stress is None) == (strain is None):
            raise ValueError("give exactly one of stress and strain")
        name, given = ("stress", stress) if strain is None else ("strain", strain)
        if (load := real_if_lossless(checks.complexes(name, given))).shape != (6,):
            raise ValueError(f"{name} must hold the six of {', '.join(VOIGT)}, got {load.shape}")
        strains = np.linalg.inv(self.stiffness) @ load if strain is None else load
        return np.asarray(np.einsum("...jab,...b->...ja", self.stress_concentration, strains))

    def plot_stresses(
        self,
        stress: ArrayLike | None = None,
        ax: Axes | None = None,
        *,
        strain: ArrayLike | None = None,
        component: str = "von-mises",
    ) -> Axes:
        """Draws each particle in the colour of its mean stress, at the first frequency.

        Args:
            stress, strain: The load, as in `particle_stresses`.
            ax: The Matplotlib axes to draw on, which are returned. None makes a new figure.
            component: "von-mises", or one such as "xx".
        """
        stresses, specimen = self.particle_stresses(stress, strain=strain), self.specimen
        assert not isinstance(specimen, Material)
        stresses = stresses.reshape(self.omega.size, -1, 6)[0]
        if checks.choice("component", component, ("von-mises", *VOIGT)) in VOIGT:
            values = stresses[:, VOIGT.index(component)].real
        else:
            values, component = _von_mises(stresses), "von Mises"
        ax, diameters = style.axes(ax, self.label), 2 * specimen.radii
        discs = require("matplotlib.collections", "plot").EllipseCollection(
            diameters, diameters, 0, units="xy", offsets=specimen.positions, array=values
        )
        discs.set(offset_transform=ax.transData, cmap="cividis")
        ax.add_collection(discs)
        rims = specimen.positions + np.multiply.outer([-1, 1], specimen.radii)[..., None]
        ax.update_datalim(rims.reshape(-1, 2))
        draw_curves([], ax, self._is_si)
        style.add_colourbar(ax, discs, with_unit(f"{component} stress", "Pa", self._is_si))
        return ax

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws the three speeds from z round to y, on `ax` or a new figure. Returns the axes."""
        ax, degrees = style.axes(ax, self.label), np.linspace(0, 90, 181)
        along = [0 * degrees, np.sin(np.radians(degrees)), np.cos(np.radians(degrees))]
        speeds = self.phase_speeds(np.transpose(along)).reshape(-1, len(degrees), 3)
        for wave, line in enumerate(("k-", "k--", "k:")):
            ax.plot(degrees, speeds[..., wave].T, line)
        ax.set_xlabel("angle from the fibres (degrees)")
        ax.set_ylabel(with_unit("phase speed", "m/s", self._is_si))
        return ax

    def abaqus_card(self, name: str = "ply", units: str = "same") -> str:
        """The *MATERIAL block to paste into an Abaqus input file. It leaves out any loss.

        It has the engineering constants, or all 21 moduli if the solid is not orthotropic.

        Args:
            name: The material's name there.
            units: "same" keeps the units. "mm" turns SI units into tonnes, millimetres and MPa.
        """
        stiffness, density = self._at_one_frequency()
        is_orthotropic = not self._excess_over(stiffness * IS_ORTHOTROPIC)
        return cards.abaqus_card(stiffness, density, is_orthotropic, name, units)

    def dispersion_calculator_card(self, name: str = "ply") -> str:
        """The line, with this `name`, for Dispersion Calculator's MaterialList_Orthotropic.txt.

        The work must be in SI units. It keeps the loss, and warns if the solid is not orthotropic.
        """
        stiffness, density = self._at_one_frequency()
        self._warn_if_unlike(stiffness * IS_ORTHOTROPIC, "this card is orthotropic")
        return cards.dispersion_calculator_card(stiffness, density, name)

    def _warn_of_slip(self) -> None:
        if share := _slipping_share(self):
            warn(
                f"this has one density, but what the holes contain, {share:.1%} of the mass, does "
                "not move along them. Waves that move along z are then too slow",
                ValidityWarning,
                kind="one-density",
                size=share,
            )

    def _at_one_frequency(self) -> tuple[NDArray[Any], complex]:
        if self.omega.size > 1:
            raise ValueError(f"a card holds one frequency, but this result has {self.omega.size}")
        self._warn_of_slip()
        return self.stiffness.reshape(6, 6), np.ravel(self.density)[0]

    def _slownesses(self, direction: ArrayLike) -> Complexes:
        vectors = unit_vectors(direction, 3)
        if vectors[..., 2].any():
            warn_of_channels(self)
        columns = self.stiffness.reshape(-1, 6, 6), self.density.flat, self.axial_density.flat
        speeds = [_core.plane_wave_speeds(*row, vectors) for row in zip(*columns, strict=True)]
        return np.asarray(1 / np.reshape(speeds, (*self.omega.shape, *vectors.shape)), complex)

    def _notes(self) -> list[str]:
        unit, name = (1e9, " GPa") if self._is_si else (1, "")
        constants = engineering_constants(self.stiffness.reshape(6, 6).real).items()
        moduli = ", ".join(f"{key} {value / unit:.4g}" for key, value in constants if key[0] != "n")
        ratios = ", ".join(f"{key} {value:.4g}" for key, value in constants if key[0] == "n")
        density = f"{np.ravel(self.density)[0]:.5g}{' kg/m^3' * self._is_si}"
        return [f"{moduli}{name}", f"{ratios}; density {density}"]

    def _derived(self) -> dict[str, tuple[tuple[str, ...], Any]]:
        return {name: (("omega",), value) for name, value in self.engineering_constants.items()}


def _slipping_share(solid: HomogenisedSolid) -> float:
    share = float(np.max(np.abs(1 - solid.axial_density / solid.density)))
    return share * (share > 1e-9)


def warn_of_channels(solid: HomogenisedSolid) -> None:
    """For a wave that travels partly along the fibres."""
    if share := _slipping_share(solid):
        warn(
            "a wave that travels along fluid-filled holes pumps the fluid through them, and leaves "
            "behind any core that floats there. The stiffness is that of sealed holes, whose "
            "contents stretch with the solid",
            ValidityWarning,
            kind="sealed-holes",
            size=share,
        )
