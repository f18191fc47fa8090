"""Study files."""

from __future__ import annotations

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from meanwave._base import checks
from meanwave._base.checks import Reals
from meanwave._cylinder.cylinder import Cylinder, DensityProfile, checked_modes
from meanwave._cylinder.models import MODELS
from meanwave._materials.correlations import Correlation, PercusYevick, TabulatedCorrelation
from meanwave._materials.material import Material, Species
from meanwave._materials.sizes import log_normal, size_histogram
from meanwave._particles.fluid import Fluid
from meanwave._particles.particles import Hard, Layered, Particle, Penetrable, Resonator, Soft
from meanwave._readers.measurements import read_correlation, read_size_histogram
from meanwave._readers.sections import Section
from meanwave._sampling.packings import UNNAMED, chosen_packing, make_packing
from meanwave._sampling.wavenumber import checked_problem

MOST_FREQUENCIES = 100_000
FLUID = ("density", "sound_speed")
FILE = ("file_scale", "file_columns", "file_decimal", "file_sheet")
SIZE = ("radius", "diameter")
AMOUNT = ("volume_fraction", "number_density")
KINDS = {
    "hard": SIZE,
    "soft": SIZE,
    "penetrable": (*SIZE, *FLUID),
    "layered": ("layers",),
    "resonator": (*SIZE, "resonance_hz", "resonance_rad_per_s", "quality", "loss"),
}
SECTIONS = (
    "label",
    "host",
    "particles",
    "material",
    "cylinder",
    "frequencies",
    "theory",
    "monte_carlo",
    "sampled_wavenumber",
)


@dataclass(frozen=True)
class Study:
    label: str
    cylinder: Cylinder
    omega: Reals
    modes: int
    names_modes: bool
    order: int | None
    models: tuple[str, ...]
    sampling: dict[str, Any] | None
    """Keyword arguments of monte_carlo."""
    wave_sampling: dict[str, Any] | None
    """Those of sampled_wavenumber."""
    files: tuple[Path, ...]


def _fluid(section: Section) -> Fluid:
    def number(key: str) -> Any:
        value = section[key]
        if isinstance(value, list) and len(value) == 2:
            return complex(checks.real(key, value[0]), checks.real(key, value[1]))
        return value

    with section.blamed():
        return Fluid(*map(number, FLUID))


def _radius(section: Section) -> float:
    key = section.one_of(*SIZE)
    return checks.positive(key, section[key]) / (2 if key == "diameter" else 1)


def _to_angular(key: str) -> float:
    return 2 * math.pi if key.endswith("hz") else 1.0


def _particle(section: Section, other_keys: tuple[str, ...] = ()) -> Particle:
    section.allow({"kind": None, **dict.fromkeys(sum(KINDS.values(), other_keys))})
    with section.blamed():
        kind = checks.choice("kind", str(section["kind"]).lower(), KINDS)
        for key in sum(KINDS.values(), ()):
            if key in section and key not in KINDS[kind]:
                raise ValueError(f"'{key}' does not apply to a {kind} particle; remove it")
        if kind == "layered":
            return Layered([_particle(layer) for layer in section.sections("layers")])
        if kind == "penetrable":
            return Penetrable(_radius(section), _fluid(section))
        if kind == "resonator":
            key = section.one_of("resonance_hz", "resonance_rad_per_s")
            resonance = _to_angular(key) * checks.positive(key, section[key])
            return Resonator(
                _radius(section), resonance, section["quality"], section.get("loss", 0)
            )
        return (Hard if kind == "hard" else Soft)(_radius(section))


def _file(section: Section, key: str, files: list[Path]) -> Path:
    files.append(section.path.parent / checks.instance(key, section[key], str))
    return files[-1]


def _file_options(section: Section) -> dict[str, Any]:
    return {key.removeprefix("file_"): section[key] for key in FILE if key in section}


def _species(section: Section, files: list[Path]) -> list[Species]:
    particle = _particle(section, (*AMOUNT, "size_spread", "size_histogram", *FILE))
    with section.blamed():
        key = section.one_of(*AMOUNT)
        amount = {key: section[key]}
        if "size_spread" not in section and "size_histogram" not in section:
            return [Species(particle, **amount)]
        if section.one_of("size_spread", "size_histogram") == "size_spread":
            return log_normal(
                particle, checks.positive("size_spread", section["size_spread"]), **amount
            )
        sizes = read_size_histogram(
            _file(section, "size_histogram", files), **_file_options(section)
        )
        return size_histogram(particle, *sizes, **amount)


def _correlation(section: Section, files: list[Path]) -> Correlation | None:
    named = {"hole": None, "percus-yevick": PercusYevick()}
    name = str(section.get("correlation", "hole")).lower()
    if "." not in name:
        return named[checks.choice("correlation, unless it is a file,", name, named)]
    return read_correlation(_file(section, "correlation", files), **_file_options(section))


def _frequencies(section: Section) -> Reals:
    key = section.one_of("hz", "rad_per_s")
    with section.blamed():
        values = section[key]
        if isinstance(values, dict):
            span = section.section(key, ("start", "stop", "count", "spacing"))
            spacing = checks.choice("spacing", span.get("spacing", "linear"), ("linear", "log"))
            ends = checks.positive("start", span["start"]), checks.positive("stop", span["stop"])
            count = checks.integer("count", span["count"], 1, MOST_FREQUENCIES)
            values = np.geomspace(*ends, count) if spacing == "log" else np.linspace(*ends, count)
        frequencies = np.ravel(checks.reals(key, values))
        checks.integer(f"the number of values in {key}", frequencies.size, 1, MOST_FREQUENCIES)
        checks.positive(key, frequencies.min())
        return _to_angular(key) * frequencies


def _sampling(section: Section, cylinder: Cylinder) -> dict[str, Any]:
    with section.blamed():
        named = str(section["packing"]).lower() if "packing" in section else UNNAMED
        packing = chosen_packing(cylinder, named)
        make_packing(cylinder, packing)
        return {
            "packing": packing,
            "rtol": checks.positive("rtol", section["rtol"]) if "rtol" in section else None,
            "atol": checks.real("atol", section.get("atol", 0), at_least=0),
            "samples": checks.integer("samples", section["samples"], 1)
            if "samples" in section
            else None,
            "seed": checks.seed(section["seed"]) if "seed" in section else None,
        }


def _wave_sampling(section: Section, material: Material, omega: Reals) -> dict[str, Any]:
    with section.blamed():
        options = {key: section[key] for key in ("rtol", "samples") if key in section}
        options["packing"] = str(section.get("packing", "material")).lower()
        checked_problem(material, omega, **options)
        return options | {"seed": checks.seed(section["seed"]) if "seed" in section else None}


def read_study(path: Path) -> Study:
    top, files = Section.read(path).allow(SECTIONS), [path]
    host = _fluid(top.section("host", FLUID))
    species = [_species(section, files) for section in top.sections("particles")]
    section = top.section("material", ("correlation", "separation", *FILE), required=False)
    with section.blamed():
        material = Material(
            species, host, section.get("separation", 1), _correlation(section, files)
        )
        if isinstance(material.correlation, TabulatedCorrelation):
            material.pair_correlation(0)  # refuses a table in another unit
    omega = _frequencies(top.section("frequencies", ("hz", "rad_per_s")))

    section = top.section("cylinder", (*SIZE, "modes", "order", "profile"))
    with section.blamed():
        profile = None
        if "profile" in section:
            rows = section.section("profile", ("r", "factor"))
            profile = DensityProfile(rows["r"], rows["factor"])
        cylinder = Cylinder(material, _radius(section), profile)
        names_modes = "modes" in section
        modes, order = (
            checked_modes(cylinder, section.get("modes"), omega),
            checks.order(section.get("order")),
        )

    section = top.section("theory", ("models",), required=False)
    with section.blamed():
        names = section.get("models", "effective-wave" if profile is None else "boundary-layer")
        names = names if isinstance(names, list) else [names]
        models = tuple(
            dict.fromkeys(checks.choice("each of models", str(n).lower(), MODELS) for n in names)
        )
        if not models:
            raise ValueError("models must name at least one model")

    section = top.section(
        "monte_carlo", ("rtol", "atol", "samples", "seed", "packing"), required=False
    )
    sampling = _sampling(section, cylinder) if "monte_carlo" in top else None
    section = top.section(
        "sampled_wavenumber", ("rtol", "samples", "seed", "packing"), required=False
    )
    wave_sampling = (
        _wave_sampling(section, material, omega) if "sampled_wavenumber" in top else None
    )
    with top.blamed():
        label = checks.instance("label", top.get("label", ""), str)
    return Study(
        label,
        cylinder,
        omega,
        modes,
        names_modes,
        order,
        models,
        sampling,
        wave_sampling,
        tuple(files),
    )
