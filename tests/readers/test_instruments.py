"""Traces and curves in the layouts that instruments write. All the files are made up."""

import re

import numpy as np
import openpyxl
import pytest
import scipy.io

import cases
import meanwave as mw

FILES = cases.DATA / "instruments"
STEPS = np.arange(40)
PULSE = np.round(np.sin(0.7 * STEPS) * np.exp(-(((STEPS - 20) / 6) ** 2)), 3)
TIMES = -2e-7 + 1e-8 * STEPS


@pytest.fixture
def file_of(tmp_path):
    def write(text, encoding="utf-8", name="a.csv"):
        (tmp_path / name).write_text(text, encoding)
        return tmp_path / name

    return write


def rows(form):
    return "".join(
        form.format(n=n, m=n + 1, t=t, us=t * 1e6, v=v, mv=1e3 * v, w=-v) + "\n"
        for n, t, v in zip(STEPS, TIMES, PULSE, strict=True)
    )


def beside(settings, form, blank):
    lines = rows(form).splitlines()
    left = settings + [blank] * (len(lines) - len(settings))
    return "".join(line.replace("@", start) + "\n" for start, line in zip(left, lines, strict=True))


@pytest.mark.parametrize(
    ("name", "options", "start", "step"),
    [
        ("settings_beside_samples", {}, -2e-7, 1e-8),
        ("settings_beside_samples", {"columns": {"time": 4, "value": 5}}, -2e-7, 1e-8),
        ("settings_above_samples", {}, -2e-7, 1e-8),
        ("no_time_column", {}, -2e-7, 1e-8),
        ("sample_numbers", {}, 0, 1e-8),
        ("sample_numbers", {"columns": {"time": 1, "value": 2}}, 0, 1e-8),
        ("sample_numbers", {"step": 3e-8}, 0, 3e-8),
        ("names_above_units", {"columns": {"value": "1"}}, -2e-7, 1e-8),
        ("rounded_times", {}, 1e-4, 4e-9),
        ("millivolts", {}, -2e-7, 1e-8),
    ],
)
def test_one_pulse_in_every_layout(name, options, start, step):
    volts = np.loadtxt(FILES / "rounded_times.csv", delimiter=",", skiprows=1)[:, 1]
    times, values = mw.read_trace(FILES / f"{name}.csv", **options)
    np.testing.assert_allclose(times, start + step * STEPS, atol=1e-6 * step, rtol=0)
    np.testing.assert_allclose(values, volts, atol=1e-12)


SETTINGS = ['"Record Length",40,"Points"', '"Sample Interval",1e-8,s', "Mode,Sample,", "Max,3,"]
LAYOUTS = {
    "settings with units beside": (beside(SETTINGS, "@,{t:.3e},{v}", ",,"), {}),
    "channels side by side": (
        beside(["Record Length,40", "Source,CH1"], "@,,{t:.9f},{w},,@,,{t:.9f},{v},", ","),
        {"columns": {"value": 11}},
    ),
    "titles among settings beside": (
        "Record Length,40,,Source,CH1\nSample Interval,CH1:1e-8,,Second,Volt\n"
        + beside(["Vertical Unit,CH1:V", "Vertical Scale,0.5"], "@,,{t:.3e},{v}", ","),
        {},
    ),
    "settings to the right": ("t,U,,Gain,20\n" + rows("{t:.3e},{v},,,"), {}),
    "a long list of settings": (
        "".join(f"Setting {n},{n}\n" for n in range(300)) + "TIME,CH1\n" + rows("{t:.3e},{v}"),
        {},
    ),
    "settings and no titles": (
        "Vertical Units,mV\nHorizontal Units,us\nScale,5.0E-08\n" + rows("{us:.2f},{mv:.0f}"),
        {},
    ),
    "a text footer": ("t,U\n" + rows("{t:.3e},{v}") + "End of data\n", {}),
    "start and step in the header": (
        "CH1V,t0 =-2.000000e-07, tInc = 1.000000e-08,\n" + rows("{v},,"),
        {},
    ),
    "origin and increment": (
        "Start:,0\nXInc:,1e-8\nXOrg:,-2e-7\nTime:,12:30:00\nData:\n" + rows("{v}"),
        {},
    ),
    "a rate in a comment": ("#Sample rate: 100 MSa/s\n#t0: -0.2 µs\n" + rows("{v}"), {}),
    "one column with decimal commas": (
        "Delta_X\t1,0E-8\nX0\t-2,0E-7\nVoltage\n" + rows("{v}").replace(".", ","),
        {},
    ),
    "rows counted beside times": ("n,time (usec),CH1 in mV\n" + rows("{m},{us:.2f},{mv:.0f}"), {}),
    "units after in": ("in s,C1 in V\n" + rows("{t:.3e},{v}"), {}),
    "another language": ("Zeit [µs];Kanal A [mV]\n" + rows("{us:.2f};{mv:.0f}"), {}),
    "an empty first column": ('"HResolution",1e-8\n"HOffset",-2e-7\n' + rows(",{v}"), {}),
    "settings that mention time": (
        "Size,15\nName,x\nX0,-2e-7\nDelta_X,1e-8\nX_Dimension,Time\nEnd\nX_Value,Voltage\n"
        + rows(",{v}"),
        {},
    ),
    "units given": (rows("{us:.2f} {mv:.0f}"), {"units": {"time": "µs", "value": "mV"}}),
}


@pytest.mark.parametrize("name", LAYOUTS)
@pytest.mark.parametrize("saved", ["as it is", "upper case", "European"])
def test_other_layouts_in_any_spelling(name, saved, file_of):
    text, options = LAYOUTS[name]
    if saved == "European" and not re.search("[;\t]", text):
        text = text.replace(",", ";").replace(".", ",")
    text = text.replace("µ", "u").upper() if saved == "upper case" else text
    path = file_of(text, "utf-16" if saved == "European" else "utf-8")
    times, values = mw.read_trace(path, **options)
    np.testing.assert_allclose(times, TIMES, atol=1e-14, rtol=0)
    np.testing.assert_allclose(values, PULSE, atol=1e-12)


@pytest.mark.parametrize("seed", range(20))
def test_rounded_times_come_back_within_their_rounding(seed, file_of):
    rng = np.random.default_rng(seed)
    start, step = rng.uniform(-1e-5, 2e-4), rng.uniform(2e-9, 3e-8)
    times, form = start + step * np.arange(3000), rng.choice(["{:.4e}", "{:.8f}", "{:.5g}"])
    text = "".join(f"{form.format(t)},{np.sin(n)}\n" for n, t in enumerate(times))
    np.testing.assert_allclose(mw.read_trace(file_of(text))[0], times, atol=step / 20, rtol=0)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("index,CH1\n" + rows("{m},{v}"), {}, "give step="),
        (rows("{v}"), {}, "give step="),
        (rows("{n},{v}"), {"columns": {"time": 1, "value": 2}}, "give step="),
        ("x-axis,1,2\nsecond,Volt,Volt\n" + rows("{t:.3e},{v},{w}"), {}, "name the channel"),
        ("x-axis,1,2\n" + rows("{t:.3e},{v},{w}"), {"columns": {"value": 1}}, "two roles"),
        ("t (min),U\n" + rows("{t:.3e},{v}"), {}, r"unit of t \(min\) is not known.*units="),
        ("t,U/furlong\n" + rows("{t:.3e},{v}"), {}, "unit of U/furlong"),
        ("t,U\n" + rows("{us:.2f},{v}").replace("\n0.05,", "\n#0.05,"), {}, "rise evenly"),
        (":WFMPRE:BYT_NR 2;:CURVE #41000" + "\x01\x02\x7f" * 99, {}, "pass the arrays"),
    ],
)
def test_what_a_trace_leaves_open_is_asked_for(text, options, message, file_of):
    with pytest.raises(ValueError, match=rf"a\.csv.*{message}"):
        mw.read_trace(file_of(text), **options)


ERRORS = {"phase_speed_error": 1, "attenuation_error": 1}


@pytest.mark.parametrize(
    ("read", "text", "options", "message"),
    [
        (mw.read_trace, "t,voltage,CH2\n" + rows("{t:.3e},{v},{w}"), {}, "CH2 are left unused"),
        (mw.read_trace, "t,U\n-2.1e-7,\n" + rows("{t:.3e},{v}"), {}, "1 rows at the ends"),
        (mw.read_trace, "1,2\n3,4\nnext\n" + rows("{t:.3e},{v}"), {}, "2 other lines, from line 1"),
        (mw.read_trace, rows("{t:.3e},{v}") + "oops,0.3\n", {}, "from line 41"),
        (mw.read_trace, "dt,1e-8\n" + rows("{us:.2f},{v}"), {}, "read in seconds"),
        (
            mw.read_trace,
            "Vertical Scale,2\ndt,1e-8\nTime, ,\nMode,Fast,\n" + rows("{mv:.0f},"),
            {},
            "raw counts",
        ),
        (mw.read_trace, "Y Units,lux\n" + rows("{t:.3e},{v}"), {}, "'lux' is not known"),
        (mw.read_dispersion, "f,c,Verlust\n1,2,3\n", ERRORS, "columns={'attenuation': 'Verlust'}"),
        (mw.read_dispersion, "f,c,att\n1,2,3\n", {"phase_speed_error": 1}, "attenuation_error="),
        (mw.read_dispersion, "f,att (dB)\n1,2\n", ERRORS, "names no length"),
        (mw.read_dispersion, "f,c,group velocity\n1,2,3\n", ERRORS, "group velocity are left"),
        (mw.read_transmission, "f,transmission\n1,90\n", {"transmission_error": 1}, "amplified"),
        (mw.read_field, "f,angle,field,sd\n1,0,1,1\n1,2,1,1\n1,4,1,1\n", {}, "like degrees"),
        (mw.read_positions, "x,y,z,r\n1,2,3,1\n", {}, "z are left unused.*{'ignore': 'z'}"),
        (mw.read_correlation, "r,g,g2\n1,2,3\n2,1,1\n", {}, "g2 are left unused"),
        (mw.read_size_histogram, "d,share\n3,2\n2,1\n", {}, "columns={'count': 'share'}"),
    ],
)
def test_nothing_is_dropped_or_guessed_in_silence(read, text, options, message, file_of):
    with pytest.warns(mw.MeanwaveWarning, match=message):
        read(file_of(text), **options)


def test_a_column_can_be_ignored(file_of):
    path = file_of("f,c,speed,T (°C)\n1,2,5,20\n")
    found = mw.read_dispersion(path, columns={"ignore": ["c", 4]}, **ERRORS)
    assert found.phase_speed == 5


@pytest.mark.parametrize("name", ["other_words", "one_word_unknown"])
def test_speed_and_attenuation_under_other_words(name):
    found = mw.read_dispersion(FILES / f"{name}.csv", **ERRORS)
    assert found.phase_speed.tolist() == [1520, 1525, 1531]
    assert found.attenuation[0] == pytest.approx(5.756, abs=1e-3)


@pytest.mark.parametrize(
    ("titles", "cells"),
    [
        ("Freq. (MHz),Speed of sound (m/s),Damping (Np/m)", "2,1500,100"),
        ("f/kHz,c/(km/s),α/(1/cm)", "2000,1.5,1"),
        ("MHz,Ultrasonic velocity [mm/usec],Att. coeff. [dB/mm]", "2,1.5,0.8685889638"),
        ("frequency in MHz,v_p (m s⁻¹),absorption (cm^-1)", "2,1500,1"),
        ("F_MHZ,SOS_M/S,ATTEN_NP/MM", "2,1500,0.1"),
    ],
)
def test_the_words_that_people_write(titles, cells, file_of):
    found = mw.read_dispersion(file_of(f"{titles}\n{cells}\n"), **ERRORS)
    np.testing.assert_allclose(
        [found.omega, found.phase_speed, found.attenuation], [[mw.hz(2e6)], [1500], [100]]
    )


@pytest.mark.parametrize(
    ("titles", "cells", "units"),
    [
        ("Insertion loss (dB),error", "20,0.8685889638", None),
        ("TL/dB,± (dB)", "20,0.8685889638", None),
        ("|S21| (dB),std", "-20,0.8685889638", None),
        ("Transmission coefficient,error (%)", "0.1,10", None),
        ("Power transmission (%),error", "1,0.2", None),
        ("Transmittance,error", "0.01,0.002", None),
        ("Amplitude transmission (%),error (%)", "10,1", None),
        ("transmission,error\n,%,%", "10,1", {"transmission": "% of amplitude"}),
        ("Transmission (%),error", "1,0.2", {"transmission": "% of power"}),
        ("magnitude,error", "0.1,0.01", None),
    ],
)
def test_a_ratio_and_its_error_become_amplitudes(titles, cells, units, file_of):
    found = mw.read_transmission(file_of(f"f,{titles}\n1,{cells}\n"), units=units)
    np.testing.assert_allclose(
        [found.transmission, found.transmission_error], [[0.1], [0.01]], 1e-3
    )


def test_decibels_and_percent():
    found = mw.read_transmission(FILES / "decibels.csv", transmission_error=0.01)
    np.testing.assert_allclose(found.transmission, [0.9, 0.5, 0.1], atol=1e-3)
    with pytest.raises(ValueError, match="of amplitude or of power"):
        mw.read_transmission(FILES / "percent.csv", transmission_error=0.01)


def test_a_phase_needs_its_convention(file_of):
    path, options = FILES / "magnitude_and_phase.csv", {"transmission_error": 0.01}
    with pytest.warns(mw.MeanwaveWarning, match="sign convention"):
        assert mw.read_transmission(path, **options).transmission[0] == 0.9
    for convention, sign in ("exp(-iwt)", 1), ("exp(+jωt)", -1):
        found = mw.read_transmission(path, time_convention=convention, **options)
        assert found.transmission[0] == pytest.approx(0.9 * np.exp(sign * 1j * np.radians(20)))
    both = file_of("f,S11 (dB),phase (°),S21 (dB),phase (rad)\n1,-20,90,0,1.25\n")
    found = mw.read_transmission(both, time_convention="+iwt", reflection_error=1, **options)
    np.testing.assert_allclose([found.reflection, found.transmission], [[-0.1j], [np.exp(-1.25j)]])


def test_degrees_are_not_read_as_radians(file_of):
    path = file_of("f,angle,field,error\n1,0,1,1\n1,90,1,1\n")
    with pytest.raises(ValueError, match=r"as if it were in degrees.*units="):
        mw.read_field(path)
    assert mw.read_field(path, units={"angle": "deg"}).angles[1] == pytest.approx(np.pi / 2)


@pytest.mark.parametrize("saved", ["as it is", "European"])
def test_touchstone_time_is_turned_round(saved, file_of):
    text = (FILES / "plate.s2p").read_text()
    path = FILES / "plate.s2p"
    if saved == "European":
        path = file_of(text.replace(".", ",").lower(), "utf-16", "PLATE.S2P")
    found = mw.read_transmission(path, transmission_error=0.01, reflection_error=0.01)
    np.testing.assert_allclose(found.omega, mw.hz([8e9, 9e9, 10e9]))
    assert found.transmission[0] == pytest.approx(0.9 * np.exp(1j * np.radians(20)))
    assert found.reflection[0] == pytest.approx(0.3 * np.exp(-1j * np.radians(170)))


def test_a_gromacs_file_without_its_type():
    found = mw.read_correlation(FILES / "no_type_line.xvg")
    assert found.g[list(found.r).index(2)] == 1.5


ARRAYS = {
    "columns.npy": lambda path: np.save(path, np.transpose([TIMES, PULSE])),
    "rows.npy": lambda path: np.save(path, np.array([TIMES, PULSE])),
    "fields.npy": lambda path: np.save(path, np.rec.fromarrays([PULSE, TIMES], names="U,time")),
    "named.npz": lambda path: np.savez_compressed(path, t_us=TIMES * 1e6, signal=PULSE),
    "scalars.mat": lambda path: scipy.io.savemat(
        path, {"A": PULSE[:, None], "Tstart": -2e-7, "Tinterval": 1e-8, "note": "text"}
    ),
    "struct.mat": lambda path: scipy.io.savemat(path, {"scope": {"t": TIMES, "y": PULSE}}),
}


@pytest.mark.parametrize("name", ARRAYS)
def test_files_of_arrays(name, tmp_path):
    ARRAYS[name](path := tmp_path / name)
    np.testing.assert_allclose(mw.read_trace(path), [TIMES, PULSE], atol=1e-15)
    path.write_bytes(path.read_bytes()[:150])
    with pytest.raises(ValueError, match=name):
        mw.read_trace(path)


def test_arrays_may_be_complex_but_not_pickled(tmp_path):
    np.savez(path := tmp_path / "a.npz", f_kHz=[1, 2], transmission=[0.5j, 0.25])
    assert mw.read_transmission(path, transmission_error=1).transmission.tolist() == [0.5j, 0.25]
    np.savez(path, t=np.array([{}]))
    with pytest.raises(ValueError, match="allow_pickle"):
        mw.read_trace(path)


@pytest.mark.parametrize("row", [1, 2, 3])
def test_a_formula_that_was_never_calculated_is_no_empty_row(row, tmp_path):
    book, table = openpyxl.Workbook(), [["x", "y", "r"], [0, 0, 1], [5, 0, 1], [9, 0, 1]]
    table[row] = ["=1+1", "=2*9", "=1"]
    for cells in table:
        book.active.append(cells)
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(ValueError, match=f"line {row + 1}: x is a formula with no stored value"):
        mw.read_positions(tmp_path / "a.xlsx")
