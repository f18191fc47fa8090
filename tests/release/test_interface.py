"""A program written against a release keeps working, and keeps its meaning."""

from copy import deepcopy
from pathlib import Path

import numpy as np
import pytest

from release import RELEASES
from release.describe import (
    SLAB_MEANS,
    agree,
    array_of,
    changes,
    estimate,
    exempt,
    interface,
    plain,
    recorded,
    shapes,
)
from release.record import flags

TODAY = interface()


def each_in(record):
    entries = [
        (release, name)
        for release, program in RELEASES.items()
        if (program.RECORD / f"{record}.json").exists()
        for name in recorded(program, record)
        if "." not in name
    ]
    return pytest.mark.parametrize(("release", "name"), entries)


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


@each_in("interface")
def test_a_name_keeps_its_members_and_arguments(release, name):
    for key, old in recorded(RELEASES[release], "interface").items():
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
    assert list(changes(plain([np.inf, 1.0] * np.ones(2)), plain([np.inf, 2.0] * np.ones(2)), 1e-3))


def check_redrawn_slabs(before, today):
    """31aa5d3's fixed periods were biased, so layouts differ now. Exempts what it has checked."""
    for old, new in (before[0], today[0]), (before[2]["sampled"], today[2]["sampled"]):
        bars = {name: f"{name}_stderr" for name in SLAB_MEANS} | {"values": "stderr"}
        for name, bar in bars.items():
            arrays = [array_of(run[key]) for key in (name, bar) for run in (old, new)]
            assert agree(*arrays, SLAB_MEANS.get(name, SLAB_MEANS["reflection"])), name
        parts = "reflection_stderr_of_real", "transmission_stderr_of_real"
        exempt(old, *bars, *bars.values(), *parts, "stderr_of_real", "stderr_of_imag", "period")
    # The two intervals overlap, in their real and in their imaginary parts.
    (low, high), (new_low, new_high) = (
        [end["numbers"] for end in run[1]] for run in (before, today)
    )
    assert np.all(np.maximum(low, new_low) < np.minimum(high, new_high))
    before[1] = shapes(before[1])
    exempt(before[2], "values", "errors")  # they follow from its theories and its sampled slab


def check_corrected_pair_counts(before, today):
    """The releases divided g by J², where J centres make J(J − 1) pairs. J is 40 to 81 here."""
    for old, new in zip(before[:2], today[:2], strict=True):
        factor = array_of(new["g"]).sum() / array_of(old["g"]).sum()
        assert 1 + 1 / 81 < factor < 1 + 1 / 35
        np.testing.assert_allclose(array_of(new["g"]), factor * array_of(old["g"]), rtol=1e-7)
        exempt(old, "g")
    exempt(before[0], "g_stderr")  # it is the scatter of three ratios, each with its own J


@each_in("flags")
def test_a_command_keeps_its_flags_and_defaults(release, name):
    assert set(recorded(RELEASES[release], "flags")[name]) <= set(flags(name))


@pytest.mark.filterwarnings("ignore::meanwave.MeanwaveWarning")
@each_in("values")
def test_a_call_keeps_its_meaning(release, name):
    program = RELEASES[release]
    calls, tolerance = (
        (program.EXACT, 1e-7) if name in program.EXACT else (program.DISCRETISED, 2e-3)
    )
    before, today = deepcopy(recorded(program, "values")[name]), plain(calls[name]())
    if name == "traces":  # nothing attenuates, and rounding differs from one processor to another
        for values in before, today:
            for result, key in (0, "attenuation"), (0, "attenuation_db"), (1, "attenuation"):
                assert max(map(abs, values[result].pop(key)["numbers"])) < 1e-13
    if (release, name) == ("31aa5d3", "sampled slabs"):
        check_redrawn_slabs(before, today)
    if (release, name) == ("31aa5d3", "structure"):
        check_corrected_pair_counts(before, today)
    assert list(changes(before, today, tolerance)) == []


@pytest.mark.filterwarnings("ignore::meanwave.MeanwaveWarning")
@each_in("planned")
def test_a_planned_run_stays_within_its_error_bars(release, name):
    old, old_stderr = map(array_of, recorded(RELEASES[release], "planned")[name])
    result = RELEASES[release].PLANNED[name]()
    new, new_stderr = estimate(result)
    assert agree(old, new, old_stderr, new_stderr)
    assert np.all(result.converged)
    if getattr(result, "truncation_error", None) is not None:
        assert 0 < np.max(result.truncation_error) < np.max(new_stderr)


def test_the_programs_use_every_released_call():
    source = "".join(Path(program.__file__).read_text() for program in RELEASES.values())
    names = [name for program in RELEASES.values() for name in recorded(program, "interface")]
    calls = [name for name in names if name.islower() and "." not in name and name != "load"]
    assert [name for name in calls if f"mw.{name}(" not in source] == []


def test_a_result_of_every_released_kind_is_stored():
    newest = list(RELEASES.values())[-1]
    kinds = {name.split(".")[0] for name in recorded(newest, "interface") if ".to_xarray" in name}
    assert kinds == {result["class"] for result in recorded(newest, "results").values()}
