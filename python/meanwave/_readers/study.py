"""Study files."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from meanwave._base import checks
from meanwave._base.checks import Reals
from meanwave._base.units import hz, vacuum_wavelength
from meanwave._cylinder.cylinder import Cylinder, DensityProfile
from meanwave._cylinder.models import usual_model
from meanwave._dispersion.models import MODELS
from meanwave._materials import correlations
from meanwave._materials.material import Material, Species
from meanwave._materials.sizes import log_normal, size_histogram
from meanwave._packings.packings import UNNAMED
from meanwave._particles.fluid import Fluid
from meanwave._particles.host import host_for
from meanwave._quantities.wavenumber import checked_problem
from meanwave._readers.measurements import read_correlation, read_size_histogram
from meanwave._readers.sections import ANGLE, FILE, SIZE, Section
from meanwave._readers.study_particles import host_of, jacket_of, particle_of
from meanwave._readers.study_signal import SIGNAL_SECTIONS, signal_of
from meanwave._sampling.goal import checked_goal
from meanwave._slab.slab import Slab, checked_angle
from meanwave._specimens.kinds import filled_of
from meanwave._specimens.specimen import Filled

FREQUENCY: dict[str, Any] = {"hz": hz, "rad_per_s": np.asarray, "wavelength": vacuum_wavelength}
AMOUNT = ("volume_fraction", "number_density")
SPECIMEN_SECTIONS = ("polarisation", "host", "particles", "material", "cylinder", "slab")
SWEEP_SECTIONS = ("frequencies", "theory", "monte_carlo", "sampled_wavenumber")
SECTIONS = ("label", "wave", *SPECIMEN_SECTIONS, *SWEEP_SECTIONS, *SIGNAL_SECTIONS)
# Any of these makes it a study of study_composite.py.
COMPOSITE_SECTIONS = ("cell", "homogenise", "laminate")
# And these, one of study_periodic.py.
PERIODIC_SECTIONS = ("bands", "bloch", "grating")
SAMPLING = ("rtol", "samples", "seed", "packing")


@dataclass(frozen=True)
class Study:
    label: str
    wave: str
    material: Material
    omega: Reals  # empty if only a signal is asked for
    wave_sampling: dict[str, Any] | None  # keyword arguments of sampled_wavenumber
    signal: dict[str, Any] | None  # keyword arguments of signal
    files: tuple[Path, ...]
    specimen: Cylinder | Slab | None = None
    """None for the material in bulk, which needs none of the fields below."""
    modes: int | None = None
    angle: float = 0.0
    order: int | None = None
    models: tuple[str, ...] = ()
    sampling: dict[str, Any] | None = None  # keyword arguments of monte_carlo


def _species(section: Section) -> list[Species]:
    particle = particle_of(section, (*AMOUNT, "size_spread", "size_histogram", *FILE))
    with section.blamed():
        key = section.one_of(*AMOUNT)
        amount = {key: section[key]}
        if "size_spread" not in section and "size_histogram" not in section:
            return [Species(particle, **amount)]
        if section.one_of("size_spread", "size_histogram") == "size_spread":
            spread = checks.positive("size_spread", section["size_spread"])
            return log_normal(particle, spread, **amount)
        sizes = read_size_histogram(section.file("size_histogram"), **section.file_options())
        return size_histogram(particle, *sizes, **amount)


def _correlation(section: Section) -> correlations.Correlation | None:
    name = str(section.get("correlation", "hole")).lower()
    if "chi" in section and name != "stealthy":
        raise ValueError('chi needs correlation = "stealthy"')
    if "." in name:
        return read_correlation(section.file("correlation"), **section.file_options())
    checks.choice("correlation, unless it is a file,", name, ("hole", "percus-yevick", "stealthy"))
    if name == "stealthy":
        return correlations.Stealthy(section["chi"])
    return None if name == "hole" else correlations.PercusYevick()


def frequencies_of(top: Section) -> Reals:
    section = top.section("frequencies", FREQUENCY)
    key = section.one_of(*FREQUENCY)
    with section.blamed():
        values = section.numbers(key, checks.positive).ravel()
        checks.positive(key, values.min())
        return np.asarray(FREQUENCY[key](values))


def _sampling(top: Section, specimen: Filled[Any]) -> dict[str, Any]:
    section = top.section("monte_carlo", (*SAMPLING, "atol"))
    with section.blamed():
        named = str(section["packing"]).lower() if "packing" in section else UNNAMED
        goal: dict[str, Any] = dict.fromkeys(SAMPLING) | {"atol": 0.0} | section
        checked_goal(None, goal["samples"], goal["rtol"], goal["atol"])
        seed = checks.seed(section["seed"]) if "seed" in section else None
        return goal | {"packing": specimen.chosen_packing(named), "seed": seed}


def _wave_sampling(top: Section, material: Material, omega: Reals, wave: str) -> dict[str, Any]:
    section = top.section("sampled_wavenumber", (*SAMPLING, "wave"))
    with section.blamed():
        options = dict[str, Any](packing="material") | section.given("rtol", "samples", "packing")
        options["wave"] = str(section.get("wave", wave)).upper()
        checked_problem(material, omega, **options)
        return options | {"seed": checks.seed(section["seed"]) if "seed" in section else None}


def material_of(top: Section) -> Material:
    host = host_of(top, "host")
    species = [_species(section) for section in top.sections("particles")]
    section = top.section("material", ("correlation", "chi", "separation", *FILE), required=False)
    with section.blamed():
        material = Material(species, host, section.get("separation", 1), _correlation(section))
        if not isinstance(material.correlation, correlations.PercusYevick | None):
            material.pair_correlation(0)  # refuses one that does not suit the particles
    return material


def specimen_section(top: Section) -> Section:
    if "slab" in top:
        top.one_of("cylinder", "slab")
        return top.section("slab", ("thickness", *ANGLE, "order", "profile", "surround"))
    return top.section("cylinder", (*SIZE, "modes", "order", "profile", "surround", "jacket"))


def specimen_of(top: Section, material: Material) -> Cylinder | Slab:
    section, profile = specimen_section(top), None
    with section.blamed():
        if "profile" in section:
            rows = section.section("profile", ("r", "factor"))
            profile = DensityProfile(rows["r"], rows["factor"])
        surround = host_of(section, "surround") if "surround" in section else None
        if "slab" in top:
            return Slab(material, section["thickness"], surround, profile)
        fluid = None if surround is None else checks.instance("surround", surround, Fluid)
        return Cylinder(material, section.radius(), profile, fluid, jacket_of(section))


def has_specimen(top: Section) -> bool:
    return "cylinder" in top or "slab" in top


def models_of(top: Section, usual: str) -> tuple[str, ...]:
    section = top.section("theory", ("models",), required=False)
    with section.blamed():
        listed = section.get("models", usual)
        if not (names := listed if isinstance(listed, list) else [listed]):
            raise ValueError("models must name at least one model")
        chosen = (checks.choice("each of models", str(name).lower(), MODELS) for name in names)
        return tuple(dict.fromkeys(chosen))


def top_of(path: Path) -> Section:
    """Of a study that is to be run."""
    top = Section.read(path)
    if "measured" in top:
        raise top.error("this study has [measured] data; run it with `meanwave fit`")
    return top


def study_of(top: Section) -> Study:
    material = material_of(top.allow((*SECTIONS, *COMPOSITE_SECTIONS, *PERIODIC_SECTIONS)))
    signal = signal_of(top)
    has_sweep = not signal or any(key in top for key in SWEEP_SECTIONS)
    omega = frequencies_of(top) if has_sweep else np.empty(0)
    wave, outside, usual = str(top.get("wave", "P")).upper(), material.host, "effective-wave"
    fields: dict[str, Any] = {}
    if has_specimen(top):
        specimen, section = specimen_of(top, material), specimen_section(top)
        filled, modes = filled_of(specimen), section.get("modes")
        with section.blamed():
            order, angle = checks.order(section.get("order")), checked_angle(section.angle())
            if omega.size:
                filled.incidence(omega, modes, angle)
        fields = {"specimen": specimen, "modes": modes, "angle": angle, "order": order}
        fields["sampling"] = _sampling(top, filled) if "monte_carlo" in top else None
        outside, usual = filled.outside(), usual_model(specimen.profile)
    elif needy := [key for key in ("monte_carlo", *SIGNAL_SECTIONS) if key in top]:
        raise top.error(
            f"[{needy[0]}] needs a [cylinder] or a [slab]; add one, or delete [{needy[0]}] for the "
            "speed and attenuation in bulk, which [sampled_wavenumber] checks"
        )
    fields["models"] = models_of(top, usual)
    with top.blamed():
        host_for(outside, wave)
    sampled = _wave_sampling(top, material, omega, wave) if "sampled_wavenumber" in top else None
    return Study(top.label(), wave, material, omega, sampled, signal, tuple(top.files), **fields)
