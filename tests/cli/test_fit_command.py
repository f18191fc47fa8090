import csv
from pathlib import Path

import numpy as np
import pytest
from matplotlib.image import imread

import meanwave as mw
from cases import WATER
from meanwave._cli.main import main

STUDY = """
[host]
density = 1000
sound_speed = 1480
[[particles]]
kind = "hard"
radius = { fit = [0.2e-3, 0.6e-3] }
volume_fraction = { fit = [0.01, 0.1], name = "fraction" }
[fit]
scan = 8
"""
CURVES = '[measured]\ndispersion = "speed.csv"\nphase_speed_error = 3\nattenuation_error = 3\n'
MATERIAL = mw.Material(mw.Species(mw.Hard(0.4e-3), volume_fraction=0.04), WATER)


@pytest.fixture(autouse=True)
def _beside_data(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    mw.dispersion(MATERIAL, mw.hz([2e5, 4e5, 6e5])).to_csv("speed.csv")


def fitted(study):
    Path("study.toml").write_text(study)
    assert main(["fit", "study.toml"]) == 0
    with Path("study-fit.csv").open() as file:
        return {row["names"]: float(row["best"]) for row in csv.DictReader(file)}


def test_curves_are_fitted_and_nothing_is_overwritten(capsys):
    assert fitted(STUDY + CURVES) == pytest.approx({"radius": 0.4e-3, "fraction": 0.04}, rel=1e-4)
    assert "fraction = 0.04 ±" in capsys.readouterr().out
    assert imread("study-fit.png")[..., :3].std() > 0.05
    assert mw.load("study-fit.nc").specimen.host == WATER
    assert main(["fit", "study.toml"]) == main(["run", "study.toml"]) == 1
    assert "meanwave fit" in capsys.readouterr().err


@pytest.mark.filterwarnings("ignore:over all the data")  # these data come from the same theory
def test_two_traces_are_fitted_as_a_slab():
    pulse, times = mw.Pulse.gaussian(mw.hz(4e5), 0.6), np.arange(400) * 2e-7
    for name, material in ("water", mw.Material([], WATER)), ("plate", MATERIAL):
        values = mw.signal(mw.Slab(material, 0.01), mw.PlaneWave(), pulse, (0.02, 0), times)
        np.savetxt(f"{name}.txt", np.transpose([1e6 * times, values]), header="time_us volt")
    measured = '[measured]\nreference = "water.txt"\ntrace = "plate.txt"\nnoise = 0.01\ncount = 12'
    found = fitted(f"{STUDY}[slab]\nthickness = 0.01\n{measured}")
    assert found == pytest.approx({"radius": 0.4e-3, "fraction": 0.04}, rel=0.01)
    assert mw.load("study-traces.nc").usable.any()


def test_one_name_ties_two_unknowns():
    half = 'radius = 0.4e-3\nvolume_fraction = { fit = [0.01, 0.1], name = "half" }\n'
    host = STUDY[: STUDY.index("[[")]
    found = fitted(host + 2 * f'[[particles]]\nkind = "hard"\n{half}' + CURVES)
    assert found == pytest.approx({"half": 0.02}, rel=1e-4)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('name = "fraction"', 'name = "radius"', "two unknowns are called radius"),
        ("[0.01, 0.1]", "[0.1]", "the bounds of fraction must be (low, high)"),
        ("[0.01, 0.1]", "[10, 20]", "not a percentage"),
        ("name =", "nam =", "did you mean 'name'"),
        ("kind =", "kynd =", "did you mean 'kind'"),
        ("speed.csv", "none.csv", "none.csv: No such file"),
        ("scan = 8", 'exact = "yes"', "exact must be a bool"),
        ("[measured]", "[mesured]", "did you mean 'measured'"),
    ],
)
def test_a_mistake_is_one_line(old, new, message, capsys):
    Path("study.toml").write_text((STUDY + CURVES).replace(old, new))
    assert main(["fit", "study.toml"]) == 1
    last = capsys.readouterr().err.splitlines()[-1]
    assert last.startswith("error: study.toml")
    assert message in last
    assert not list(Path().glob("study-*"))
