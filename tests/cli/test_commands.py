import csv
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from matplotlib.image import imread

import cases
import meanwave as mw
from meanwave._cli.figures import NAMES
from meanwave._cli.main import main


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def has_ink(path):
    return imread(path)[..., :3].std() > 0.05


def short_study():
    assert main(["init"]) == 0
    path = Path("study.toml")
    path.write_text(path.read_text("utf-8").replace("count = 31", "count = 3"), "utf-8")
    return path


def test_validate_comes_close_to_the_papers_table(capsys):
    Path("validation.png").write_text("mine")
    assert main(["validate", "--rtol", "0.02"]) == 0
    printed = capsys.readouterr().out
    soft, soft_paper, hard, hard_paper = np.array(
        re.findall(r"(\d+\.\d\d)%", printed), float
    ).reshape(4, 5)
    np.testing.assert_allclose([soft, hard], [soft_paper, hard_paper], rtol=0.35)
    assert Path("validation.png").read_text() == "mine"
    assert has_ink("validation-2.png")


def test_a_study_runs_resumes_and_overwrites_nothing_unasked(capsys):
    path = short_study()
    assert main(["run", "study.toml"]) == 0
    first = mw.load("study.nc")
    assert (first.label, first.models) == ("Steel rods in water", ("auto", "effective-wave"))
    assert first.errors["auto"].max() < 0.05
    assert has_ink("study.png")
    assert main(["run", "study.toml"]) == main(["init"]) == 1
    assert capsys.readouterr().err.count("--force") == 2

    assert main(["run", "study.toml", "--force"]) == 0
    assert "resuming" in capsys.readouterr().out
    assert mw.load("study.nc") == first

    path.write_text(path.read_text("utf-8").replace("= 0.08", "= 0.02"), "utf-8")
    assert main(["run", "study.toml", "--force"]) == 1
    assert re.search("volume_fraction is 0.08 there.*pass --restart", capsys.readouterr().err)
    assert main(["run", "study.toml", "--force", "--restart"]) == 0


def test_a_study_without_monte_carlo_or_extras_still_writes_its_table(monkeypatch, capsys):
    path = short_study()
    path.write_text(path.read_text("utf-8").partition("[monte_carlo]")[0], "utf-8")
    assert main(["run", "study.toml", "-o", "full"]) == 0
    assert mw.load("full.nc").sampled is None
    monkeypatch.setitem(sys.modules, "xarray", None)
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert main(["run", "study.toml", "-o", "out/bare"]) == 0
    assert [file.name for file in Path("out").iterdir()] == ["bare.csv"]
    assert "meanwave[plot]" in capsys.readouterr().err


def test_cluster_solves_a_layout():
    Path("rods.csv").write_text("X;Y;Diameter\n10;0;2\n14;1;1\n")
    flags = (
        "--scale 1e-3 --centre --hz 2e5 --density 7800 --sound-speed 5900-9j "
        "--host-density 1000 --host-sound-speed 1480"
    )
    assert main(["cluster", "rods.csv", *flags.split()]) == 0
    rods = [mw.Penetrable(a, mw.Fluid(7800, 5900 - 9j)) for a in (1e-3, 5e-4)]
    truth = mw.Cluster(rods, [(-2e-3, -5e-4), (2e-3, 5e-4)], mw.Fluid(1000, 1480)).t_matrix(
        4e5 * np.pi
    )
    np.testing.assert_allclose(mw.load("rods-t-matrix.nc").values[0], truth.values, atol=1e-12)
    assert has_ink("rods-t-matrix.png")


@pytest.mark.slow
def test_figures_redraws_every_figure_and_goes_on_where_it_stopped():
    assert main(["figures", "roots"]) == 0
    drawn = Path("figures/roots.png").stat().st_mtime_ns
    assert main(["figures", "--rtol", "0.1"]) == 0
    assert sorted(path.name for path in Path("figures").iterdir()) == sorted(
        f"{n}.png" for n in NAMES
    )
    assert all(has_ink(f"figures/{name}.png") for name in NAMES)
    assert Path("figures/roots.png").stat().st_mtime_ns == drawn


def test_a_study_reports_in_the_users_terms(capsys):
    path = short_study()
    path.write_text(path.read_text("utf-8").partition("[monte_carlo]")[0], "utf-8")
    assert main(["run", "study.toml"]) == 0
    printed, complaints = capsys.readouterr()
    assert "ka = 0.0849 to 1.36, kR = 1.27 to 20.4, 18 particles" in printed
    assert "fraction of 0.0918, against 0.08 in bulk" in printed
    assert "warning" not in complaints
    with open("study.csv") as file:
        row = next(csv.DictReader(file))
    theory = mw.load("study.nc")["auto"]
    truth = {
        "hz": 5e4,
        "phase_speed": theory.phase_speed[0],
        "bulk_phase_speed": mw.dispersion(
            theory.cylinder.material, mw.hz(5e4), model="auto"
        ).phase_speed[0],
        "extinction_width": theory.extinction_width()[0],
    }
    for name, value in truth.items():
        assert float(row[name]) == pytest.approx(value)
        assert f"{value:.6g}" in printed


@pytest.mark.parametrize(
    ("command", "status", "message"),
    [
        ("two_um.csv --scale 1e-6 --hz 1e3", 0, "warning: no host was given"),
        ("offset.csv --rad-per-s 0.01", 0, "pass --centre"),
        ("ij_overlap.csv --rad-per-s 0.1", 1, "rows 1 and 2, 3 and 4 overlap.*--shrink"),
        (
            "ij_overlap.csv --rad-per-s 0.1 --shrink --centre --order 3",
            0,
            "lost 2.7% of the volume",
        ),
        ("percent_area_only.csv --rad-per-s 0.1", 1, "name one with --column"),
        ("percent_area_only.csv --rad-per-s 0.1 --column area=4 --centre", 0, "^$"),
    ],
)
@pytest.mark.filterwarnings("default::meanwave.MeanwaveWarning")
def test_cluster_advises(command, status, message, capsys):
    shutil.copy(cases.DATA / "exports" / command.split()[0], ".")
    assert main(["cluster", *command.split()]) == status
    assert re.search(message, capsys.readouterr().err)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("run absent.toml", "absent.toml: No such file"),
        ("run rods.csv", "rods.csv: "),
        ("cluster rods.csv --hz 1", "rods.csv: the particles in rows 1 and 2 overlap"),
        ("cluster rods.csv", "--hz --rad-per-s is required"),
        ("cluster rods.csv --hz -1", "--hz must be positive"),
        ("cluster rods.csv --hz 1 --radius 0.1 --density 2", "--sound-speed"),
        ("cluster rods.csv --hz 1 --radius 0.1 -o rods --force", "is an input"),
        ("cluster rods.csv --hz 1 --column radius=size", "no column 'size'"),
        ("figures root", "did you mean 'roots'"),
        ("validate --rtol 0", "rtol must be positive"),
        ("", "COMMAND"),
    ],
)
def test_a_mistake_gets_one_line(command, message):
    Path("rods.csv").write_text("x,y,r\n0,0,1\n1,0,1\n")
    done = subprocess.run(
        [sys.executable, "-m", "meanwave", *command.split()], capture_output=True, text=True
    )
    assert done.returncode != 0
    assert done.stderr.count("\n") == 1
    assert message in done.stderr


def test_a_study_samples_the_wavenumber(capsys):
    Path("study.toml").write_text(
        """host = { density = 1, sound_speed = 1 }
        cylinder = { radius = 8, modes = 0 }
        frequencies = { rad_per_s = [0.2, 0.3] }
        sampled_wavenumber = { rtol = 0.01, seed = 1 }
        [[particles]]
        kind = "resonator"
        radius = 1
        resonance_rad_per_s = 0.6
        quality = 3
        volume_fraction = 0.05"""
    )
    assert main(["run", "study.toml"]) == 0
    result = mw.load("study-wavenumber.nc")
    np.testing.assert_allclose(result.wavenumber, mw.wavenumber(result.material, [0.2, 0.3]), 0.02)
    assert f"{result.phase_speed[1]:.6g}" in capsys.readouterr().out
    assert "attenuation_db_stderr" in Path("study-wavenumber.csv").read_text()
    assert has_ink("study-wavenumber.png")


def test_a_study_of_a_plate_gives_its_response_and_a_signal(capsys):
    text = short_study().read_text("utf-8")
    head, tail = text.split("# [transmitter]")
    tail = "[transmitter]" + tail.replace("\n# ", "\n")
    head = re.sub(
        r"\[cylinder\].*?(?=\[frequencies)",
        "[slab]\nthickness = 3e-3\nangle = 0.3\norder = 2\n",
        head,
        flags=re.S,
    )
    head = head.replace('"effective-wave"]', '"boundary-layer"]').replace("rtol =", "atol =")
    Path("study.toml").write_text(head + tail, "utf-8")
    assert main(["run", "study.toml"]) == 0
    assert "|T|" in capsys.readouterr().out
    both, received = mw.load("study.nc"), mw.load("study-signal.nc")
    assert both.sampled.angle == 0.3
    assert both.errors["boundary-layer"].max() < 0.04
    peak = received.times[abs(received.values).argmax()] - received.pulse.times.mean()
    assert peak == pytest.approx(0.04 / 1480, abs=1e-6)
    assert has_ink("study.png")
    assert has_ink("study-signal.png")
    assert len(Path("study-signal.csv").read_text("utf-8").splitlines()) == 502

    Path("alone.toml").write_text(head.split("[frequencies]")[0] + tail, "utf-8")
    assert main(["run", "alone.toml"]) == 0
    assert mw.load("alone-signal.nc") == received
    assert not Path("alone.csv").exists()
