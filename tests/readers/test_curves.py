import numpy as np
import pytest

import cases
import meanwave as mw


@pytest.fixture
def file_of(tmp_path):
    def write(text):
        (tmp_path / "a.csv").write_text(text, "utf-8")
        return tmp_path / "a.csv"

    return write


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (
            "hz,phase_speed,phase_speed_error,attenuation,attenuation_error\n"
            "1e6,1500,2,10,1\n2e6,1510,2,30,1",
            {},
        ),
        (
            "Sample 4\nFrequency (MHz);Velocity (mm/µs);error;Attenuation [Np/cm];±\n"
            "1;1,5;0,002;0,1;0,01\n2;1,51;0,002;0,3;0,01",
            {},
        ),
        (
            "f\tc\talpha\nkHz\tkm/s\tdB/mm\n1000\t1.5\t0.086859\n2000\t1.51\t0.260577",
            {"phase_speed_error": 2, "attenuation_error": 1},
        ),
        (
            "freq_MHz speed_m/s speed_std attenuation_db attenuation_db_std\n"
            "1 1500 2 86.859 8.6859\n2 1510 2 260.577 8.6859",
            {},
        ),
        (
            "F1 (MHz),Geschw,Verlust (Np/mm)\n1,1500,0.01\n2,1510,0.03",
            {
                "columns": {"frequency": 1, "phase_speed": "Geschw", "attenuation": 3},
                "phase_speed_error": 2,
                "attenuation_error": 1,
            },
        ),
    ],
)
def test_curves_come_in_si_units(text, options, file_of):
    data = mw.read_dispersion(file_of(text), **options)
    np.testing.assert_allclose(
        [
            data.omega,
            data.phase_speed,
            data.phase_speed_error,
            data.attenuation,
            data.attenuation_error,
        ],
        [mw.hz([1e6, 2e6]), [1500, 1510], [2, 2], [10, 30], [1, 1]],
        rtol=1e-5,
    )


def test_our_own_tables_read_back(tmp_path):
    wave = mw.sampled_wavenumber(cases.material(mw.Resonator(1, 0.6, 3), 0.1), [0.2], seed=1)
    slab = mw.slab_response(mw.Slab(cases.material(), 8.0), [0.3, 0.6])
    wave.to_csv(tmp_path / "wave.csv")
    slab.to_csv(tmp_path / "slab.csv")
    assert mw.read_dispersion(tmp_path / "wave.csv") == mw.MeasuredDispersion(
        wave.omega,
        phase_speed=wave.phase_speed,
        phase_speed_error=wave.phase_speed_stderr,
        attenuation=wave.attenuation,
        attenuation_error=wave.attenuation_stderr,
    )
    data = mw.read_transmission(tmp_path / "slab.csv", transmission_error=1, reflection_error=1)
    np.testing.assert_array_equal(np.transpose([data.reflection, data.transmission]), slab)


def test_a_field_is_sorted_into_frequencies_and_places(file_of):
    rows = "hz,angle (deg),field_real,field_imag\n2,90,1,2\n1,90,3,4\n2,0,5,6\n1,0,7,8"
    data = mw.read_field(file_of(rows), field_error=0.1)
    np.testing.assert_allclose(data.angles, [0, np.pi / 2])
    np.testing.assert_array_equal(data.field, [[7 + 8j, 3 + 4j], [5 + 6j, 1 + 2j]])
    data = mw.read_field(file_of("omega,x (mm),y (mm),field,error\n3,1,2,0.5,0.1\n3,0,5,0.6,0.2"))
    np.testing.assert_allclose(data.points, [[0, 0.005], [0.001, 0.002]])
    np.testing.assert_array_equal([data.field, data.field_error], [[[0.6, 0.5]], [[0.2, 0.1]]])


ROWS = "-1e-6,0.1\n0,0.25\n1e-6,-0.5\n2e-6,0.0\n"
TRACES = {
    "bare": (ROWS, {}),
    "Tektronix": (
        "Model,MSO54\nSample Interval,1e-6\nRecord Length,4\nLabel,\nTIME,CH1\n" + ROWS,
        {},
    ),
    "Keysight": ("x-axis,1\nsecond,Volt\n" + ROWS, {}),
    "LeCroy": (
        "LECROYWR,1234,Waveform\nSegments,1,SegmentSize,4\n"
        "Segment,TrigTime,TimeSinceSegment1\n#1,01-Jan-2020 10:00:00,0\nTime,Ampl\n" + ROWS,
        {},
    ),
    "PicoScope": ("Time;Channel A\n(us);(mV)\n\n-1,0;100,0\n0,0;250,0\n1,0;-500,0\n2,0;0,0\n", {}),
    "Rigol": (
        "X,CH1,Start,Increment,\nSequence,Volt,-1e-06,1e-06\n0,0.1,\n1,0.25,\n2,-0.5,\n3,0,\n",
        {},
    ),
    "units twice": ("time (s),voltage (V)\n(s),(V)\n" + ROWS, {}),
    "two channels": (
        "Time (µs),CH1 (V),CH2 (mV)\n-1,0,100\n0,1,250\n1,1,-500\n2,5,0\n",
        {"columns": {"value": "CH2"}},
    ),
}


@pytest.mark.parametrize("name", TRACES)
def test_oscilloscopes_traces(name, file_of):
    text, options = TRACES[name]
    np.testing.assert_allclose(
        mw.read_trace(file_of(text), **options),
        [[-1e-6, 0, 1e-6, 2e-6], [0.1, 0.25, -0.5, 0]],
        atol=1e-15,
    )


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (mw.read_dispersion, "hz,speed\n1,1500\n", "no column phase_speed_error"),
        (mw.read_dispersion, "hz,speed,error\n1,1500,0\n", "line 2: error must be positive"),
        (mw.read_dispersion, "hz,speed,error\n0,1500,1\n", "line 2: hz must be positive"),
        (mw.read_dispersion, "hz,speed (ft/s),error\n1,5000,1\n", r"unit of speed \(ft/s\)"),
        (mw.read_dispersion, "hz,speed,error,attenuation (dB/in),error\n1,2,1,3,1\n", "not known"),
        (mw.read_dispersion, "hz,speed,velocity\n1,2,3\n", "phase_speed alone"),
        (mw.read_dispersion, "a,speed\n1,2\n", "no column frequency"),
        (mw.read_dispersion, "hz,b\n1,2\n", "no column phase_speed or attenuation"),
        (mw.read_transmission, "hz,transmission (mV),error\n1,-3,1\n", "not known"),
        (mw.read_transmission, "hz,transmission_real\n1,1\n", "no column transmission_imag"),
        (mw.read_field, "hz,angle,field,error\n1,0,1,1\n2,1,1,1\n", "one row for each"),
        (mw.read_field, "hz,x,field,error\n1,0,1,1\n", "x and y"),
        (mw.read_trace, TRACES["two channels"][0], "name the channel"),
        (mw.read_trace, "t,v\n0,1\n1,2\n2,0\n5,9\n", "rise evenly"),
    ],
)
def test_mistakes_name_the_file_and_the_cause(read, text, message, file_of):
    with pytest.raises(ValueError, match=rf"a\.csv.*{message}"):
        read(file_of(text))
