"""Arrays, sounds, workbooks and Touchstone files, where their libraries could mislead."""

import zipfile

import h5py
import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.io.wavfile

import meanwave as mw

STEPS = np.arange(40)
A, B = np.sin(0.7 * STEPS), np.cos(0.9 * STEPS)
TIMES = 5e-6 + 2e-8 * STEPS


def cell(*items):
    array = np.empty(len(items), object)
    array[:] = items
    return array


def structs(*entries):
    return np.array([tuple(e.values()) for e in entries], [(key, object) for key in entries[0]])


def put(group, name, value):
    """As MATLAB 7.3 stores a variable."""
    if isinstance(value, dict) or getattr(np.asarray(value).dtype, "names", None):
        node = group.create_group(name)
        for key in value if isinstance(value, dict) else value.dtype.names:
            put(node, key, value[key])
            if not isinstance(value, dict):
                del node[key].attrs["MATLAB_class"]
        kind = "struct"
    elif isinstance(value, str):
        kind, group[name] = "char", np.array([[ord(letter)] for letter in value], np.uint16)
    elif np.asarray(value).dtype == object:
        store = group.file.require_group("#refs#")
        items = [[put(store, str(len(store)), item).ref] for item in value]
        kind, group[name] = "cell", np.array(items, h5py.ref_dtype)
    else:
        kind, group[name] = "double", np.atleast_2d(value).T
    group[name].attrs["MATLAB_class"] = np.bytes_(kind)
    return group[name]


@pytest.fixture(params=["5", "7.3"])
def mat_of(request, tmp_path):
    def write(**variables):
        path = tmp_path / "a.mat"
        if request.param == "5":
            scipy.io.savemat(path, variables)
            return path
        with h5py.File(path, "w", userblock_size=512, track_order=True) as file:
            for name, value in variables.items():
                put(file, name, value)
        with path.open("r+b") as file:
            file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
        return path

    return write


FIRST = {"v": A, "fs": 1e8, "t0": 0.0, "unit": "V"}
SECOND = {"v": B, "fs": 5e7, "t0": 5e-6, "unit": "mV"}
# In each, the channel asked for is B in mV at TIMES.
CHANNELS = {
    "structs": ({"one": FIRST, "two": SECOND}, "two"),
    "by its path": ({"one": FIRST, "two": SECOND}, "two.v"),
    "the shorter": ({"one": FIRST | {"v": np.tile(A, 2)}, "two": SECOND}, "two"),
    "an array of structs": ({"ch": structs(FIRST, SECOND)}, 2),
    "a cell of structs": ({"ch": cell(FIRST, SECOND)}, 2),
    "own times": ({"a": {"v": A, "t": TIMES / 2}, "b": {"v": B, "t": TIMES, "unit": "mV"}}, "b"),
    "a neighbour's times": ({"a": {"v": A, "t": TIMES / 2}, "b": SECOND}, "b"),
    "cells": ({"data": cell(A, B), "units": cell("V", "mV"), "time": TIMES}, 2),
    "lists": (
        {"m": np.array([A, B]), "fs": [1e8, 5e7], "t0": [0, 5e-6], "units": cell("V", "mV")},
        2,
    ),
    "named settings": (
        {"a": A, "b": B, "fs_a": 1e8, "fs_b": 5e7, "b_unit": "mV", "meta": {"t0": 5e-6}},
        "b",
    ),
    "a unit of time": ({"t": TIMES * 1e6, "t_unit": "us", "y": B, "y_unit": "mV"}, "y"),
}


@pytest.mark.parametrize("name", CHANNELS)
def test_a_matlab_channel_has_its_own_unit_and_clock(name, mat_of):
    variables, channel = CHANNELS[name]
    found = mw.read_trace(mat_of(**variables), columns={"value": channel})
    np.testing.assert_allclose(found, [TIMES, B / 1e3], 1e-12)


def test_a_channel_does_not_borrow_another_structs_rate(mat_of):
    with pytest.raises(ValueError, match="step="):
        mw.read_trace(mat_of(one=FIRST, two={"v": B}), columns={"value": "two"})


def test_units_in_text_are_used_or_told_of(mat_of):
    path = mat_of(f=[1.0, 2], f_unit="MHz", c=[1.5, 1.6], units=cell("km/s", "other"))
    found = mw.read_dispersion(path, phase_speed_error=1)
    np.testing.assert_allclose([found.omega, found.phase_speed], [mw.hz([1e6, 2e6]), [1500, 1600]])
    with pytest.warns(mw.MeanwaveWarning, match="mentions 'mhz'"):
        mw.read_dispersion(
            mat_of(f=[1.0, 2], c=[1.5, 1.6], note="f is in MHz"), phase_speed_error=1
        )


@pytest.mark.parametrize("traces", [12, 40, 90])
@pytest.mark.parametrize("axis", [0, 1])
def test_a_matrix_is_turned_by_its_times_or_by_the_user(traces, axis, mat_of):
    matrix = np.outer(B, 1 + np.arange(traces))
    matrix, second = matrix.T if axis else matrix, {"columns": {"value": 2}}
    if traces != len(B):
        path = mat_of(scan=matrix, time=TIMES, x=np.arange(traces) / 10)
        np.testing.assert_allclose(mw.read_trace(path, **second), [TIMES, 2 * B])
    path = mat_of(scan=matrix, fs=5e7, t0=5e-6)
    with pytest.raises(ValueError, match=r"either axis.*axis=0 or 1"):
        mw.read_trace(path, **second)
    np.testing.assert_allclose(mw.read_trace(path, axis=axis, **second), [TIMES, 2 * B])


def test_a_matrix_may_hold_its_own_times(tmp_path):
    np.save(path := tmp_path / "a.npy", np.column_stack([TIMES, *[B] * 60]))
    np.testing.assert_allclose(mw.read_trace(path, columns={"value": 2}), [TIMES, B])


def test_arrays_keep_their_values_and_may_be_longer_than_text(tmp_path):
    values = np.random.default_rng(1).random(2_000_001, np.float32)
    np.save(path := tmp_path / "a.npy", values)
    np.testing.assert_array_equal(mw.read_trace(path, step=1)[1], values)
    np.save(path, [0, 1, np.nan, 2])
    with pytest.raises(ValueError, match=r"row 3: .* finite number"):
        mw.read_trace(path, step=1)


@pytest.mark.parametrize(
    ("kind", "scale", "zero"), [("u1", 128, 128), ("i2", 2**15, 0), ("i4", 2**31, 0), ("f4", 1, 0)]
)
def test_a_sound_is_a_share_of_full_scale(kind, scale, zero, tmp_path):
    samples = (zero + scale * np.transpose([A, B]) / 2).astype(kind)
    scipy.io.wavfile.write(path := tmp_path / "a.WAV", 8000, samples)
    with pytest.raises(ValueError, match="name the channel"):
        mw.read_trace(path)
    times, values = mw.read_trace(path, columns={"value": 2})
    np.testing.assert_allclose(times, STEPS / 8000)
    np.testing.assert_allclose(values, B / 2, atol=0.01)


def book_of(path, *table, percent=""):
    book = openpyxl.Workbook()
    for cells in table:
        book.active.append(cells)
    for name in percent.split():
        book.active[name].number_format = "0.0%"
    book.save(path)
    return path


@pytest.mark.parametrize(
    ("titles", "percent", "error"),
    [
        (["Amplitude transmission (%)", "error"], "B2 C2", 0.02),
        (["transmission", "error"], "B2 C2", 0.02),
        (["transmission", "error (%)"], "C2", 0.01),
        (["transmission", "error"], "C2", 0.01),
    ],
)
def test_cells_in_the_percent_format(titles, percent, error, tmp_path):
    path = book_of(tmp_path / "a.xlsx", ["f", *titles], [1, 0.5, 0.02], percent=percent)
    found = mw.read_transmission(path)
    np.testing.assert_allclose([found.transmission, found.transmission_error], [[0.5], [error]])


@pytest.mark.parametrize("asks_to_calculate", [True, False])
def test_a_zero_that_stands_in_for_a_formulas_value(asks_to_calculate, tmp_path):
    plain = book_of(tmp_path / "plain.xlsx", ["x", "y", "r"], [3, "=1-1", 1])
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(tmp_path / "a.xlsx", "w") as copy:
        for name in source.namelist():
            text = source.read(name).decode()
            for empty in "<v></v>", "<v />", "<v/>":
                text = text.replace(empty, "<v>0</v>")
            copy.writestr(
                name, text if asks_to_calculate else text.replace('fullCalcOnLoad="1"', "")
            )
    if asks_to_calculate:
        with pytest.raises(ValueError, match="y is a formula with no stored value"):
            mw.read_positions(tmp_path / "a.xlsx")
    else:
        assert mw.read_positions(tmp_path / "a.xlsx")[0].tolist() == [[3, 0]]


FULL = "2 0.1 0 0.5 0 0.5 0 0.1 0\n1 0.2 0 0.6 0 0.6 0 0.2 0\n"
HALF = "[Network Data]\n2 0.1 0 0.5 0 0.1 0\n1 0.2 0 0.6 0 0.2 0\n[End]\n"
VERSION_2 = "[Version] 2.0\n# MHz S RI R 50\n[Number of Ports] 2\n[Number of Frequencies] 2\n"


@pytest.mark.parametrize(
    "text",
    [
        "# MHz S RI R 50\n" + FULL,
        "# RI R 50 MHz\n" + FULL,
        f"{VERSION_2}[Two-Port Data Order] 12_21\n[Network Data]\n"
        + FULL.replace("0 0.5 0 0.5", "0 0.49 0 0.5"),
        "# MHz RI\n" + FULL.replace("0 0.5 0 0.5", "0 0.5 0\n0.49"),
        "#MHZ\n" + FULL + "! noise\n1 0.7 0.6 70 0.4\n2 2.7 0.5 -33 0.4\n",
        *(
            f"{VERSION_2}[Two-Port Data Order] {order}\n[Matrix Format] {half}\n{HALF}"
            for order in ("21_12", "12_21")
            for half in ("Lower", "Upper")
        ),
        f"{VERSION_2}[Two-Port Data Order] 21_12\n[Number of Noise Frequencies] 1\n"
        f"[Network Data]\n{FULL}[Noise Data]\n1 0.7 0.6 70 0.4\n[End]\n",
    ],
)
def test_touchstone_in_every_form(text, tmp_path):
    (path := tmp_path / "a.s2p").write_text(text)
    found = mw.read_transmission(path, transmission_error=1, reflection_error=1)
    np.testing.assert_allclose(found.omega, mw.hz([2e6, 1e6]))
    np.testing.assert_allclose([found.transmission, found.reflection], [[0.5, 0.6], [0.1, 0.2]])


def test_touchstones_unknown_option_is_no_default(tmp_path):
    (path := tmp_path / "a.s2p").write_text("# THz S RI\n" + FULL)
    with pytest.raises(ValueError, match="'thz' is no word"):
        mw.read_transmission(path, transmission_error=1)
