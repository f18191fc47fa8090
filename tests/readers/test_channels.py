"""Files of several channels or curves, each with its own unit and clock. All are made up."""

import json

import numpy as np
import pytest
from scipy.io import savemat

import cases
import meanwave as mw

FILES = cases.DATA / "channels"
EXPECTED = json.loads((FILES / "expected.json").read_text())
STEPS = np.arange(40)
A = np.round(np.sin(0.7 * STEPS) * np.exp(-(((STEPS - 20) / 9) ** 2)), 3)
B = np.round(np.cos(0.9 * STEPS), 3)
WARNINGS = {
    "tube.csv": "names no length",
    "millivolts.csv": "has no unit.*mentions 'uv'.*units=",
    "gap.csv": "2 rows are missing after row 4",
    "counts.dat": "does not tend to 1",
    "zero_hz.csv": "the row at 0 Hz is left out",
}


@pytest.fixture
def file_of(tmp_path):
    def write(text, name="a.csv"):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return write


def rows(form, steps=STEPS):
    return "".join(
        form.format(n=n, t=f"{n * 1e-8:.2e}", u=f"{5e-6 + n * 2e-8:.3e}", a=A[n], b=B[n]) + "\n"
        for n in steps
    )


def require_trace(found, start, step, values):
    np.testing.assert_allclose(found[0], start + step * np.arange(len(values)), 0, 1e-6 * step)
    np.testing.assert_allclose(found[1], values, 1e-6, 1e-12)


@pytest.mark.parametrize("name", sorted(EXPECTED.keys() - {"stacked.txt"}))
def test_files_that_were_misread(name):
    case, right = EXPECTED[name], EXPECTED[name]["right"]
    read = getattr(mw, case["call"])
    if name in WARNINGS:
        with pytest.warns(mw.MeanwaveWarning, match=WARNINGS[name]) as caught:
            found = read(FILES / name, **case["arguments"])
        assert len(caught) == 1
    else:
        found = read(FILES / name, **case["arguments"])
    if name == "millivolts.csv":
        found = read(FILES / name, units={"value": "mV"})
    if "values" in right:
        require_trace(found, right["start"], right["step"], right["values"])
    if "hz" in right:
        np.testing.assert_allclose(found.omega, mw.hz(right["hz"]))
    for key in right.keys() & {"phase_speed", "transmission"}:
        np.testing.assert_allclose(getattr(found, key), right[key], 1e-5)


def test_stacked_channels_are_chosen_by_number_or_name():
    path = FILES / "stacked.txt"
    with pytest.raises(ValueError, match=r"2 channels.*32 samples.*block="):
        mw.read_trace(path, step=2e-7)
    both = np.loadtxt(path)
    require_trace(mw.read_trace(path, step=2e-7, block=1), 0, 2e-7, both[:32])
    require_trace(mw.read_trace(path, step=2e-7, columns={"value": "CH2"}), 0, 2e-7, both[32:])
    with pytest.raises(ValueError, match="between 1 and 2"):
        mw.read_trace(path, step=2e-7, block=3)


# In each, the second channel is B in mV, from 5 µs in steps of 20 ns.
OWN_SETTINGS = {
    "in line": ("Y_Unit_Label,V,mV\nX0,0,5e-6\nDelta_X,1e-8,2e-8\n" + rows(",{a},{b}"), 3),
    "shifted": ("Unit,V,mV\nt0,0,5e-6\ndt,1e-8,2e-8\nleft,right\n" + rows("{a},{b}"), "right"),
    "one shared column of times": (
        "Y_Unit_Label,V,mV\nX0,0,5e-6\nDelta_X,1e-8,2e-8\nX_Value,P,Q\n" + rows("{t},{a},{b}"),
        "Q",
    ),
    "remarks beside": ("Name,P,Q,-\nUnit,V,mV,-\nt,one,two,note\n" + rows("{u},{a},{b},good"), "Q"),
    "names repeated": (
        "Vertical Units,V,,Vertical Units,mV\nTIME,CH1,,TIME,CH2\n" + rows("{t},{a},,{u},{b}"),
        "CH2",
    ),
    "settings beside": (
        "Vertical Units,V,,0,0,,Vertical Units,mV,,5e-6,1.0\n"
        f"Source,CH1,,1e-8,0,,Source,CH2,,5.02e-6,{B[1]}\n"
        + rows(",,,{t},{a},,,,,{u},{b}", STEPS[2:]),
        "CH2",
    ),
    "tagged": (
        "Vertical Units,CH1:V CH2:mV\nSource,CH1,CH2\nSecond,Value,Value\n" + rows("{u},{a},{b}"),
        "CH2",
    ),
    "named": ("# CH1 unit: V\n# CH2 unit: mV\nt,CH1,CH2\n" + rows("{u},{a},{b}"), "CH2"),
    "numbered times": ("t1,a (V),t2,b (mV)\n" + rows("{t},{a},{u},{b}"), "b"),
    "the longer channel": (
        "Time,a,Time,b (mV)\n" + rows("{t},{a},{u},{b}", STEPS[:9]) + rows(",,{u},{b}", STEPS[9:]),
        "b",
    ),
    "below": (
        "Channel,P\nUnit,V\nt0,0\ndt,1e-8\n"
        + rows("{a},")
        + "Channel,Q\nUnit,mV\nt0,5e-6\ndt,2e-8\n"
        + rows("{b},"),
        "Q",
    ),
    "names and the time of day": (
        "TraceName,P,Q\nVUnit,V,mV\nHResolution,1e-8,2e-8\nHOffset,0,5e-6\nTime,10:00:00,10:00:00\n"
        + rows("{a},{b}"),
        "Q",
    ),
    "titles below": ("t,P (V)\n" + rows("{t},{a}") + "t,Q (mV)\n" + rows("{u},{b}"), "Q"),
}


@pytest.mark.parametrize("name", OWN_SETTINGS)
@pytest.mark.parametrize("delimiter", ",\t;")
def test_a_channel_has_its_own_unit_step_and_start(name, delimiter, file_of):
    text, channel = OWN_SETTINGS[name]
    path = file_of(text.replace(",", delimiter))
    require_trace(mw.read_trace(path, columns={"value": channel}), 5e-6, 2e-8, B / 1e3)


def test_a_channel_without_a_unit_does_not_take_its_neighbours(file_of):
    path = file_of("Y_Unit_Label,,mV\nt,P,Q\n" + rows("{t},{a},{b}"))
    with pytest.warns(mw.MeanwaveWarning, match="P has no unit"):
        require_trace(mw.read_trace(path, columns={"value": "P"}), 0, 1e-8, A)


def test_siglents_value_is_no_unit(file_of):
    path = file_of("Vertical Units,CH1:mV\nSource,CH1\nSecond,Value\n" + rows("{t},{a}"))
    require_trace(mw.read_trace(path), 0, 1e-8, A / 1e3)


@pytest.mark.parametrize(
    "text",
    [
        rows("{t},{a}") + rows("{t},{b}"),
        "time,U\n" + rows("{t},{a}") + "time,U\n" + rows("{t},{b}"),
        "n,U\n" + rows("{n},{a}") + rows("{n},{b}"),
        "# water\n" + rows("{a}", STEPS[:30]) + "# plate\n" + rows("{b}"),
        rows("{a}") + "\n" + rows("{b}"),
        "channel,U\n" + rows("P,{a}") + rows("Q,{b}"),
    ],
)
def test_traces_below_each_other_are_never_joined(text, file_of):
    with pytest.raises(ValueError, match="block="):
        mw.read_trace(file_of(text), step=1e-8)
    require_trace(mw.read_trace(file_of(text), step=1e-8, block=2), 0, 1e-8, B)


@pytest.mark.parametrize(
    ("head", "form", "between"),
    [("t,U\n", "{t},{a}", "t,U\n"), ("# run 1\n", "{t},{a}", "# a note\n"), ("", "{a}", "\n")],
)
def test_a_break_within_one_trace_parts_nothing(head, form, between, file_of):
    text = head + rows(form, STEPS[:15]) + between + rows(form, STEPS[15:])
    require_trace(mw.read_trace(file_of(text), step=1e-8), 0, 1e-8, A)


@pytest.mark.parametrize("form", ["{t},{a}", "{n},{a}"])
@pytest.mark.parametrize(
    ("steps", "message"),
    [(np.delete(STEPS, 7), "missing after row 7"), (np.insert(STEPS, 7, 7), "doubled after row 8")],
)
def test_a_given_step_hides_no_lost_rows(form, steps, message, file_of):
    with pytest.warns(mw.MeanwaveWarning, match=message):
        mw.read_trace(file_of(rows(form, steps)), step=1e-8)


@pytest.mark.parametrize(
    ("text", "options", "argument"),
    [
        ("# dt: 1e-8\n# dt: 2e-8\n" + rows("{a}"), {"step": 1e-8}, "step="),
        ("# dt: 1e-8\n# t0: 0\n# t0: 1e-6\n" + rows("{a}"), {"start": 0}, "start="),
        ("# unit: V\n# unit: mV\n" + rows("{t},{a}"), {"units": {"value": "V"}}, "units="),
        (
            "t1,t2,signal\n" + rows("{t},{u},{a}"),
            {"columns": {"time": "t1", "value": "signal"}},
            "columns={'time'",
        ),
    ],
)
def test_settings_that_disagree_are_asked_about(text, options, argument, file_of):
    with pytest.raises(ValueError, match=argument):
        mw.read_trace(file_of(text))
    require_trace(mw.read_trace(file_of(text), **options), 0, 1e-8, A)


@pytest.mark.parametrize("title", ["att_dB", "Loss dB", "attenuation_db", "alpha_Np"])
def test_a_loss_without_a_length_however_it_is_written(title, file_of):
    with pytest.warns(mw.MeanwaveWarning, match="names no length"):
        mw.read_dispersion(file_of(f"f,{title}\n1,2\n"), attenuation_error=1)


@pytest.mark.parametrize("extra", [1, 2, 30])
@pytest.mark.parametrize("shared", [False, True])
def test_curves_of_unequal_length(extra, shared, file_of):
    form = "{0},{1},{2}\n" if shared else "{3},{1},{0},{2}\n"
    lines = [form.format(n, 1500 + n, 1600 + n, n) for n in range(1, 6)]
    lines += [form.format(n, "", 1600 + n, "") for n in range(6, 6 + extra)]
    path = file_of(("f,c,c\n" if shared else "X,Y,X,Y\n") + "".join(lines))

    def read(frequency, speed):
        columns = {"frequency": frequency, "phase_speed": speed}
        return mw.read_dispersion(path, columns=columns, phase_speed_error=1).phase_speed.tolist()

    assert read(*(1, 3) if shared else (3, 4)) == list(range(1601, 1606 + extra))
    if shared:
        with pytest.warns(mw.MeanwaveWarning, match=f"{extra} rows at the ends"):
            assert read(1, 2) == list(range(1501, 1506))
    else:
        assert read(1, 2) == list(range(1501, 1506))


@pytest.mark.parametrize(
    "text",
    [
        "f,T\n1,0.5+0.2i\n2,-1e-1-3e-1i\n",
        "f;T\n1;0,5 + 0,2j\n2;-0,1 - 0,3j\n",
        "# f T\n (1+0j)  (5.0e-01+2.0e-01j)\n (2+0j)  (-1.0e-01-3.0e-01j)\n",
        "% freq (Hz)    Transmission coefficient\n1    0.5+0.2i\n2    -0.1-0.3i\n",
    ],
)
def test_complex_cells(text, file_of):
    for convention, sign in (None, 1), ("exp(+iwt)", -1):
        found = mw.read_transmission(
            file_of(text), transmission_error=1, time_convention=convention
        )
        np.testing.assert_allclose(found.transmission, [0.5 + 0.2j * sign, -0.1 - 0.3j * sign])


def test_only_a_wave_may_be_complex(file_of):
    with pytest.raises(ValueError, match=r"line 2: c must be a finite number, got '1500\+2i'"):
        mw.read_dispersion(file_of("f,c\n1,1500+2i\n"), phase_speed_error=1)
    with pytest.raises(ValueError, match="must be real"):
        mw.read_transmission(file_of("f,T (dB)\n1,-3+2i\n"), transmission_error=1)


def test_a_method_is_never_ignored(file_of):
    path = file_of("method,f,T\nmine,1,0.5\nyours,1,0.25\n")
    assert mw.read_transmission(path, transmission_error=1, method="yours").transmission == 0.25
    with pytest.raises(ValueError, match="no column 'method'"):
        mw.read_transmission(file_of("f,T\n1,0.5\n"), transmission_error=1, method="yours")


def test_times_that_follow_their_channels_are_not_guessed(file_of):
    path = file_of("water,t1,plate,t2\n" + rows("{a},{t},{b},{u}"))
    with pytest.raises(ValueError, match=r"columns=\{'time'"):
        mw.read_trace(path, columns={"value": "plate"})


def test_a_unit_within_a_title_is_read_or_told_of(file_of):
    found = mw.read_dispersion(file_of("f,att_dB_per_cm\n1,0.8685889638\n"), attenuation_error=1)
    assert found.attenuation == pytest.approx(10)
    with pytest.warns(mw.MeanwaveWarning, match="mentions 'db'"):
        mw.read_dispersion(
            file_of("f,dB_cm\n1,2\n"), attenuation_error=1, columns={"attenuation": 2}
        )
    with pytest.warns(mw.MeanwaveWarning, match="mentions 'millivolts'"):
        mw.read_trace(file_of("# all in millivolts\n" + rows("{t},{a}")))


@pytest.mark.parametrize(
    ("first", "second", "mark"),
    [
        ("y_water", "y_plate", "{}_plate"),
        ("yWater", "yPlate", "{}Plate"),
        ("y", "y2", "{}_2"),
        ("water", "plate", "{}Plate"),
        ("water", "plate", "plate_{}"),
    ],
)
def test_a_setting_may_bear_the_last_word_of_its_channel(first, second, mark, tmp_path):
    own = {mark.format("fs"): 5e7, mark.format("t0"): 3e-6}
    savemat(tmp_path / "a.mat", {first: A, second: B, "fs": 1e8, "t0": 1e-6} | own)
    require_trace(mw.read_trace(tmp_path / "a.mat", columns={"value": first}), 1e-6, 1e-8, A)
    require_trace(mw.read_trace(tmp_path / "a.mat", columns={"value": second}), 3e-6, 2e-8, B)


@pytest.mark.parametrize(("second", "rate"), [("y2", "fs2"), ("plate", "plateFs")])
def test_a_name_and_a_setting_may_be_run_together(second, rate, tmp_path):
    savemat(tmp_path / "a.mat", {"y": A, second: B, "fs": 1e8, rate: 5e7})
    require_trace(mw.read_trace(tmp_path / "a.mat", columns={"value": "y"}), 0, 1e-8, A)
    require_trace(mw.read_trace(tmp_path / "a.mat", columns={"value": second}), 0, 2e-8, B)


def test_a_channels_number_finds_its_unit(file_of):
    head = "# Channel 1 unit: V\n# Channel 2 unit: mV\nt (s),CH1,CH2\n"
    path = file_of(head + rows("{t},{a},{b}"))
    require_trace(mw.read_trace(path, columns={"value": "CH1"}), 0, 1e-8, A)
    require_trace(mw.read_trace(path, columns={"value": "CH2"}), 0, 1e-8, B / 1000)


def test_a_unit_may_end_a_settings_name(tmp_path):
    savemat(tmp_path / "a.mat", {"y": A, "fs_MHz": 50, "t0_us": 3})
    require_trace(mw.read_trace(tmp_path / "a.mat"), 3e-6, 2e-8, A)


@pytest.mark.parametrize("name", ["delay", "trigger_delay", "time_offset", "TriggerDelay"])
def test_a_delay_is_not_dropped_in_silence(name, tmp_path):
    savemat(tmp_path / "a.mat", {"y": A, "fs": 1e8, name: 3e-6})
    with pytest.warns(mw.MeanwaveWarning, match="delay or offset of 3e-06.*start"):
        mw.read_trace(tmp_path / "a.mat")
    require_trace(mw.read_trace(tmp_path / "a.mat", start=3e-6), 3e-6, 1e-8, A)


def test_raw_counts_in_a_struct_are_told_of(tmp_path):
    channel = {"Data": (1000 * A).astype(np.int16), "XInc": 1e-8, "XOrg": 0.0, "YInc": 1e-3}
    savemat(tmp_path / "a.mat", {"Channel_1": channel})
    with pytest.warns(mw.MeanwaveWarning, match="raw counts"):
        mw.read_trace(tmp_path / "a.mat")


@pytest.mark.parametrize(("unit", "step"), [("us", 1e-6), ("ns", 1e-9)])
def test_titles_alone_may_part_two_traces(unit, step, file_of):
    path = file_of("t (us),U (V)\n" + rows("{n},{a}") + f"t ({unit}),U (V)\n" + rows("{n},{b}"))
    require_trace(mw.read_trace(path, block=1), 0, 1e-6, A)
    require_trace(mw.read_trace(path, block=2), 0, step, B)


def test_a_clock_that_jumps_at_repeated_titles_parts_two_traces(file_of):
    path = file_of("t,U\n" + rows("{t},{a}") + "t,U\n" + rows("{u},{b}"))
    with pytest.raises(ValueError, match="block="):
        mw.read_trace(path)
    require_trace(mw.read_trace(path, block=1), 0, 1e-8, A)
    require_trace(mw.read_trace(path, block=2), 5e-6, 2e-8, B)
