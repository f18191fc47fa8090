"""A program written against the release keeps working, and keeps its meaning."""

import json

import pytest

from release import program
from release.describe import RECORD, changes, interface, plain
from release.record import flags

INTERFACE, FLAGS, VALUES = (
    json.loads((RECORD / f"{name}.json").read_text()) for name in ("interface", "flags", "values")
)
TODAY = interface()


def breaks(old, new):
    """Why a call that suited the parameters `old` might not suit `new`."""
    by_name = {name: (index, kind, default) for index, (name, kind, default) in enumerate(new)}
    for index, (name, kind, default) in enumerate(old):
        place, new_kind, new_default = by_name.pop(name, (None, None, None))
        if place is None:
            yield f"{name} is gone"
        elif kind != "KEYWORD_ONLY" and (place, new_kind) != (index, kind):
            yield f"{name} moved"
        elif default not in (None, new_default):
            yield f"{name} has another default"
    yield from (f"{name} is required" for name, entry in by_name.items() if entry[2] is None)


@pytest.mark.parametrize("name", [name for name in INTERFACE if "." not in name])
def test_a_name_keeps_its_members_and_arguments(name):
    for key, old in INTERFACE.items():
        if key.partition(".")[0] == name:
            assert key in TODAY
            assert set(old.get("bases", [])) <= set(TODAY[key].get("bases", []))
            if old.get("parameters") is not None:
                assert list(breaks(old["parameters"], TODAY[key]["parameters"])) == [], key


def test_each_kind_of_break_is_seen():
    a, b = ["a", "POSITIONAL_OR_KEYWORD", None], ["b", "POSITIONAL_OR_KEYWORD", "1"]
    for new in [a], [b, a], [a, [*b[:2], "2"]], [a, b, ["c", "KEYWORD_ONLY", None]]:
        assert list(breaks([a, b], new))
    assert not list(breaks([a, b], [a, b, ["c", "KEYWORD_ONLY", "None"]]))
    for new in {"y": 1.0}, {"x": 1.1}, {"x": [1.0]}, {"x": 1 + 0j}, {"x": None}:
        assert list(changes(plain({"x": 1.0}), plain(new), 1e-3))


@pytest.mark.parametrize("command", FLAGS)
def test_a_command_keeps_its_flags_and_defaults(command):
    assert set(FLAGS[command]) <= set(flags(command))


@pytest.mark.filterwarnings("ignore::meanwave.MeanwaveWarning")
@pytest.mark.parametrize("name", VALUES)
def test_a_call_keeps_its_meaning(name):
    calls, tolerance = (
        (program.EXACT, 1e-7) if name in program.EXACT else (program.DISCRETISED, 2e-3)
    )
    assert list(changes(VALUES[name], plain(calls[name]()), tolerance)) == []


def test_the_program_uses_every_released_call():
    source = (RECORD.parent / "program.py").read_text()
    calls = [name for name in INTERFACE if name.islower() and "." not in name and name != "load"]
    assert [name for name in calls if f"mw.{name}(" not in source] == []
