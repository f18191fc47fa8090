import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from matplotlib.image import imread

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
    assert (first.label, first.models) == ("Steel rods in water", ("effective-wave", "auto"))
    assert first.errors["auto"].max() < 0.05
    assert has_ink("study.png")
    assert main(["run", "study.toml"]) == main(["init"]) == 1
    assert capsys.readouterr().err.count("--force") == 2

    assert main(["run", "study.toml", "--force"]) == 0
    assert "resuming" in capsys.readouterr().out
    assert mw.load("study.nc") == first

    path.write_text(path.read_text("utf-8").replace("= 0.08", "= 0.02"), "utf-8")
    assert main(["run", "study.toml", "--force"]) == 1
    assert "volume_fraction is 0.08 there" in capsys.readouterr().err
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


def test_figures_redraws_every_figure():
    assert main(["figures", "--rtol", "0.1"]) == 0
    assert all(has_ink(f"figures/{name}.png") for name in NAMES)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("run absent.toml", "absent.toml: No such file"),
        ("run rods.csv", "rods.csv: "),
        ("cluster rods.csv --hz 1", "rods.csv: particles 0 and 1 overlap"),
        ("cluster rods.csv", "--hz --rad-per-s is required"),
        ("cluster rods.csv --hz -1", "--hz must be positive"),
        ("cluster rods.csv --hz 1 --density 2", "--sound-speed"),
        ("cluster rods.csv --hz 1 --radius 0.1 -o rods --force", "is an input"),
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
