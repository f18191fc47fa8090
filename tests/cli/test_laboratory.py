"""Studies as a laboratory writes them, and the advice that they get."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import cases
import meanwave as mw
from meanwave._cli.main import main

RODS = """
[host]
density = 1000
sound_speed = 1480
[[particles]]
kind = "hard"
radius = 0.4e-3
volume_fraction = 0.04
"""
UNKNOWN = RODS.replace("0.04", "{ fit = [0.01, 0.08] }") + "[fit]\nscan = 8\n"
SWEEP = "[frequencies]\nhz = [3e5, 1e5, 2e5]\n"
SLAB, CYLINDER = "[slab]\nthickness = 0.01\n", "[cylinder]\nradius = 6e-3\nmodes = 1\n"
SAMPLED = "[monte_carlo]\nsamples = 40\nseed = 1\n"
OF_SPEEDS = "phase_speed_error = 1\nattenuation_error = 0.1\n"
PULSE = """
[transmitter]
centre = [-0.01, 0]
width = 0.02
[receiver]
centre = [0.02, 0]
width = 0.02
angle_deg = 180
[pulse]
hz = 3e5
[signal]
times = { start = 0, stop = 90e-6, count = 400 }
tolerance = 1e-3
"""


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def succeeds(command, text, name="a"):
    Path(f"{name}.toml").write_text(text)
    return main([command, f"{name}.toml", "--force"]) == 0


def fitted(text):
    assert succeeds("fit", UNKNOWN + text, "b")
    return mw.load("b-fit.nc").values["volume_fraction"]


def test_a_study_without_a_specimen_gives_the_bulks_wave(capsys):
    assert succeeds("run", RODS + SWEEP)
    material = cases.material(mw.Hard(0.4e-3), 0.04, host=cases.WATER)
    expected = mw.wavenumber(material, mw.hz([3e5, 1e5, 2e5]))
    np.testing.assert_allclose(mw.load("a.nc").wavenumber, expected)
    assert f"{mw.hz(1e5) / expected[1].real:.6g}" in capsys.readouterr().out
    assert not succeeds("run", RODS + SWEEP + SAMPLED)
    assert "[monte_carlo] needs a [cylinder] or a [slab]" in capsys.readouterr().err


@pytest.mark.parametrize("suffix", ["csv", "nc"])
@pytest.mark.parametrize(
    ("study", "measured", "rtol"),
    [
        ("", 'dispersion = "a.@"\n' + OF_SPEEDS, 1e-4),
        (CYLINDER + SAMPLED, 'dispersion = "a.@"\n' + OF_SPEEDS, 1e-4),
        (SLAB, 'transmission = "a.@"\ntransmission_error = 0.01\nreflection_error = 0.01\n', 1e-4),
        pytest.param(
            SLAB + SAMPLED,
            'transmission = "a.@"\nmethod = "monte-carlo"\n',
            0.1,
            marks=pytest.mark.slow,
        ),
        ("[sampled_wavenumber]\nrtol = 0.02\nseed = 1\n", 'dispersion = "a-wavenumber.@"\n', 0.15),
    ],
    ids=["bulk", "cylinder", "slab", "sampled slab", "sampled wavenumber"],
)
@pytest.mark.filterwarnings("ignore::meanwave.ValidityWarning")
def test_what_run_writes_fit_reads(study, measured, rtol, suffix):
    assert succeeds("run", RODS + SWEEP + study)
    found = fitted(SLAB * (SLAB in study) + "[measured]\n" + measured.replace("@", suffix))
    assert found == pytest.approx(0.04, rel=rtol)


@pytest.mark.filterwarnings("ignore::meanwave.ValidityWarning")
def test_the_signals_that_run_writes_are_traces():
    assert succeeds("run", RODS + SLAB + PULSE)
    assert succeeds("run", RODS.replace("0.04", "0") + SLAB + PULSE, "water")
    measured = '[measured]\ntrace = "a-signal.csv"\nreference = "water-signal.nc"\nnoise = 3e-5\n'
    assert fitted(SLAB + measured + "count = 6") == pytest.approx(0.04, rel=0.03)


@pytest.mark.filterwarnings("ignore::meanwave.ValidityWarning")
@pytest.mark.filterwarnings("ignore:what the plate's faces reflect")
def test_two_channels_of_one_file_with_a_gate():
    shutil.copy(cases.DATA / "instruments" / "trace_crosstalk.csv", "scope.csv")
    study = """
        [host]
        density = 1000
        sound_speed = 1480
        [[particles]]
        kind = "hard"
        radius = 1e-5
        volume_fraction = { fit = [0.01, 0.02] }
        [measured]
        trace = "scope.csv"
        file_columns = { value = "plate" }
        reference_columns = { value = "water" }
        thickness = 0.01
        gate = [20e-6, 40e-6]
        count = 3
    """
    assert succeeds("fit", study)
    np.testing.assert_allclose(mw.load("a-traces.nc").as_dispersion(3).phase_speed, 2000, atol=1)


def test_light_by_wavelength_and_refractive_index(capsys):
    study = """
        polarisation = "TE"
        [host]
        refractive_index = 1.33
        [[particles]]
        kind = "penetrable"
        radius = 1e-9
        refractive_index = [1.6, 0.01]
        volume_fraction = 0.05
        [frequencies]
        wavelength = { start = 400e-9, stop = 700e-9, count = 3 }
    """
    assert succeeds("run", study)
    contrast = 0.05 * ((1.6 + 0.01j) ** 2 - 1.33**2) / ((1.6 + 0.01j) ** 2 + 1.33**2)
    maxwell_garnett = 1.33 * np.sqrt((1 + contrast) / (1 - contrast))
    expected = 2 * np.pi * maxwell_garnett / np.array([400e-9, 550e-9, 700e-9])
    np.testing.assert_allclose(mw.load("a.nc").wavenumber, expected, rtol=1e-5)
    heading, titles, first, *_ = capsys.readouterr().out.partition("in bulk. ")[2].splitlines()
    assert heading == "Attenuation is in dB/m."
    assert " ".join(titles.split()) == "wavelength (nm) refractive index attenuation"
    shown = [400, maxwell_garnett.real, 20 / np.log(10) * expected[0].imag]
    np.testing.assert_allclose(np.array(first.split(), float), shown, rtol=5e-3)


@pytest.mark.filterwarnings("always::meanwave.MeanwaveWarning")
@pytest.mark.parametrize(
    ("command", "study", "table", "advice"),
    [
        (
            "fit",
            'dispersion = "t.csv"',
            "hz,speed\n1e5,1400\n",
            "or give the key phase_speed_error",
        ),
        (
            "fit",
            'dispersion = "t.csv"',
            "a,speed\n1e5,1400\n",
            "file_columns = { frequency = TITLE }",
        ),
        (
            "fit",
            'transmission = "t.csv"',
            "hz,T (%)\n1,9\n",
            'file_units = { transmission = "% of power" }',
        ),
        ("fit", 'trace = "t.csv"\nreference = "t.csv"', "1\n5\n2\n1\n", "give the key file_step"),
        (
            "run",
            RODS.replace("0.04", "0.4") + SWEEP,
            "",
            'correlation = "percus-yevick" in [material]',
        ),
        (
            "run",
            RODS.replace("0.04", "0.4") + SWEEP,
            "",
            "in [theory] or [sampled_wavenumber] there",
        ),
        (
            "run",
            RODS + SLAB + PULSE.replace("[receiver]", "angle = 30\n[receiver]\nx = 1"),
            "",
            "write angle_deg = 30",
        ),
    ],
)
def test_advice_is_in_the_studys_keys(command, study, table, advice, capsys):
    Path("t.csv").write_text(table)
    succeeds(command, UNKNOWN + "[measured]\n" + study if command == "fit" else study)
    said = capsys.readouterr().err
    assert advice in said
    assert not re.search(r"\w=|\w\(\)", said)


def test_a_slip_of_units_is_told_before_any_work(capsys):
    sweep = "[frequencies]\nhz = { start = 5e4, stop = 8e5, count = 31 }\n"
    with pytest.raises(mw.LongJobWarning, match=r"(hours|days).*ka = 1.36, 90,000 particles"):
        succeeds("run", RODS + sweep + CYLINDER.replace("6e-3", "6e-1") + SAMPLED)
    assert not capsys.readouterr().err


@pytest.mark.filterwarnings("always::meanwave.MeanwaveWarning")
def test_a_study_is_advised_only_what_it_can_add(capsys):
    dense = RODS.replace("0.04", "0.24") + "[frequencies]\nhz = [3e5]\n"
    assert succeeds("run", dense + CYLINDER.replace("6e-3", "2e-3"))
    assert 'use models = ["auto"] in [theory] or [monte_carlo] there' in capsys.readouterr().err
    assert succeeds("run", dense + CYLINDER.replace("6e-3", "2e-3") + SAMPLED)
    assert "[monte_carlo]" not in capsys.readouterr().err


RESIN = "[host]\ndensity = 1260\nlongitudinal_speed = 2750\nshear_speed = 1250\n"
GLASS = """
[[particles]]
kind = "elastic"
radius = 8e-6
density = 2560
longitudinal_speed = 5667
shear_speed = 3470
volume_fraction = 0.6
"""


@pytest.mark.filterwarnings("always::meanwave.MeanwaveWarning")
def test_the_keys_advised_for_dense_glass_end_its_gain(capsys):
    study = RESIN + GLASS + "[frequencies]\nhz = [5e6]\n"
    assert succeeds("run", study)
    assert mw.load("a.nc").wavenumber.imag < 0
    key, section = re.search(r'(\w+ = "[\w-]+") in (\[\w+\])', capsys.readouterr().err).groups()
    assert succeeds("run", f"{study}{section}\n{key}\n")
    assert mw.load("a.nc").wavenumber.imag > 0


@pytest.mark.filterwarnings("always::meanwave.MeanwaveWarning")
def test_the_advice_for_gated_traces_through_a_solid_plate_works(capsys):
    times, thickness, speed = np.arange(3000) * 1e-8, 0.01, 2800

    def pulse(delay):
        return np.exp(-(((times - delay) / 4e-7) ** 2)) * np.cos(mw.hz(2e6) * (times - delay))

    direct = 1e-5 + thickness * (1 / speed - 1 / 1480)
    through = 0.8 * pulse(direct) + 0.15 * pulse(direct + 2 * thickness / speed)
    for name, values in ("water", pulse(1e-5)), ("plate", through):
        np.savetxt(f"{name}.csv", np.c_[times, values], "%.9e", ",", header="time (s),value")
    study = RESIN + GLASS.replace("0.6", "{ fit = [0.01, 0.1] }") + "[fit]\nscan = 8\n"
    study += '[measured]\ntrace = "plate.csv"\nreference = "water.csv"\nnoise = 1e-3\n'
    study += "gate = [4e-6, 12e-6]\ncount = 2\n"
    plate = f"thickness = {thickness}\nsurround = {{ density = 1000, sound_speed = 1480 }}\n"
    succeeds("fit", f"{study}[slab]\n{plate}")
    advice = "without [slab], with the thickness, density and any surround in [measured]"
    assert advice in capsys.readouterr().err
    assert succeeds("fit", study + plate)
    assert "give the key density" in capsys.readouterr().err
    assert succeeds("fit", study + plate + "density = 1250\n")
    assert "faces reflect" not in capsys.readouterr().err
    np.testing.assert_allclose(mw.load("a-traces.nc").as_dispersion(2).phase_speed, speed, 1e-3)


@pytest.mark.filterwarnings("always::meanwave.MeanwaveWarning")
@pytest.mark.parametrize(
    ("table", "flags", "advice"),
    [
        ("x,y,radius,z\n0,0,1,5.5\n3,0,1,7.5\n", [], "give --column 'ignore=z'"),
        ("x,y\n0,0\n3,0\n", [], "name one with --column, or give --radius"),
        ("x,y,radius\n0,0,1\n3,0,1\n", ["--modes", "20000"], "lower --modes"),
    ],
)
def test_advice_is_in_the_commands_flags(table, flags, advice, capsys):
    Path("t.csv").write_text(table)
    main(["cluster", "t.csv", "--rad-per-s", "0.5", *flags])
    assert advice in capsys.readouterr().err


@pytest.mark.filterwarnings("always::meanwave.MeanwaveWarning")
@pytest.mark.parametrize("specimen", ["", CYLINDER], ids=["bulk", "cylinder"])
def test_a_dense_study_is_told_its_missing_keys_and_plots_no_gain(specimen, capsys, monkeypatch):
    drawn = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: drawn.extend(figure.axes))
    assert succeeds("run", RODS.replace("0.04", "0.5") + SWEEP + specimen)
    assert re.search(
        r"\[material\].*correlation|correlation.*\[material\]", capsys.readouterr().err
    )
    lines = [line for ax in drawn if "attenuation" in ax.get_ylabel() for line in ax.lines]
    values = np.concatenate([line.get_ydata() for line in lines])
    assert np.isnan(values).any()
    assert not (values < 0).any()
