"""Doubts and errors in a study's keys and in a command's flags."""

from __future__ import annotations

import json
from collections.abc import Collection
from dataclasses import dataclass

from meanwave._base.remedies import ClassName, Code, Given, Remedy
from meanwave._base.wording import Call, FrontEnd

_OF_FILES = ("columns", "units", "decimal", "sheet", "step", "scale", "start", "block", "axis")
# The keys that are passed to each call, by the section that holds them.
_SPECIMEN = dict.fromkeys(("order", "modes"), "specimen")
_THEORY = _SPECIMEN | {"model": "theory"}
_SECTIONS = {
    "dispersion": {"model": "theory"},
    "wavenumber": _SPECIMEN,
    "effective_t_matrix": _THEORY,
    "slab_response": _THEORY | {"tolerance": "grating"},
    "bands": dict.fromkeys(("order", "tolerance"), "bands"),
    "bloch_wavenumbers": dict.fromkeys(("order", "tolerance"), "bloch"),
    "compare": _THEORY | dict.fromkeys(("samples", "rtol", "atol", "packing"), "monte_carlo"),
    "sampled_wavenumber": dict.fromkeys(("samples", "rtol", "packing"), "sampled_wavenumber"),
    "homogenise": dict.fromkeys(("order", "tolerance", "rtol", "samples", "count"), "homogenise"),
    "signal": dict.fromkeys(("model", "order", "samples", "packing", "tolerance"), "signal"),
    "fit": dict.fromkeys(("exact", "model", "order", "rtol", "packing"), "fit"),
}
# While a study is read, these are keys of the section that is being read.
_AS_READ = (
    *("method", "time_convention", "gate", "phase_speed", "packing", "wave", "angle", "modes"),
    *(f"{name}_error" for name in ("phase_speed", "attenuation", "transmission", "reflection")),
    "field_error",
    "density",
)
_OF_CLASSES = {("Material", "correlation"): 'correlation = "percus-yevick" in [material]'}
_OF_TRACES = {
    "as_transmission()": "the plate as a [slab]",
    "as_dispersion()": "without [slab], with the thickness, density and any surround in [measured]",
}


class _CommandLine(FrontEnd):
    def mention(self, part: Given | ClassName) -> str:
        if isinstance(part, ClassName):
            return part.text.lower()
        return self._setting(part.name, (part.value,))

    def spell(self, remedy: Remedy, call: Call | None) -> str | None:
        if super().spell(remedy, call) is None or remedy.owner == "Python":
            return None
        return "" if remedy.action == "advice" else self._own(remedy, call)

    def _setting(self, name: str, values: tuple[object, ...]) -> str:
        raise NotImplementedError

    def _own(self, remedy: Remedy, call: Call | None) -> str | None:
        """The key or flag for a remedy that Python's call has."""
        raise NotImplementedError


def _in_toml(value: object) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{key} = {_in_toml(item)}' for key, item in value.items())} }}"
    if isinstance(value, tuple | list):
        return f"[{', '.join(map(_in_toml, value))}]"
    return value.text if isinstance(value, Code) else json.dumps(value, ensure_ascii=False)


@dataclass(frozen=True)
class StudyKeys(_CommandLine):
    specimen: str | None = None
    """The section of the study's specimen, if it has one."""
    checks: Collection[str] = ()
    """The sections that would check its theory by sampling, and that it does not have yet."""

    def _setting(self, name: str, values: tuple[object, ...]) -> str:
        key = f"file_{name}" if name in _OF_FILES else name
        return f"{key} = {' or '.join(map(_in_toml, values))}" if values else f"the key {key}"

    def _own(self, remedy: Remedy, call: Call | None) -> str | None:
        name, values = remedy.name, remedy.values
        if remedy.action == "call":
            if name == "bloch_wavenumbers":
                return "[bloch]"
            check = "monte_carlo" if name == "sample_slab" else name
            if check == "homogenise" and check in self.checks:
                return "a study with [homogenise]"
            return f"[{check}]" if check in self.checks else _OF_TRACES.get(name)
        if remedy.owner:
            return _OF_CLASSES.get((remedy.owner, name))
        if call is None:
            return self._setting(name, values) if name in _OF_FILES + _AS_READ else None
        section = _SECTIONS.get(call.name, {}).get(name)
        if section == "grating" != self.specimen:
            return None
        if section == "specimen":
            section = self.specimen
        elif section == "theory":
            name, values = "models", tuple([value] for value in values)
        return section and f"{self._setting(name, values) if values else name} in [{section}]"


@dataclass(frozen=True)
class Flags(_CommandLine):
    names: Collection[str]
    """Of the command's flags, without their dashes."""

    def _setting(self, name: str, values: tuple[object, ...]) -> str:
        def shown(value: object) -> str:
            if isinstance(value, dict):
                return " ".join(f"'{role}={title}'" for role, title in value.items())
            return repr(value)

        return f"--{name} {' or '.join(map(shown, values))}".strip()

    def _own(self, remedy: Remedy, call: Call | None) -> str | None:
        name = "column" if remedy.name == "columns" else remedy.name
        is_flag = name in self.names and remedy.action != "call" and not remedy.owner
        return self._setting(name, remedy.values) if is_flag else None
