from pathlib import Path

import numpy as np
import pytest

import meanwave as mw
from cases import WATER
from meanwave._cli.main import main
from plies import CARBON, EPOXY

HOST = "[host]\ndensity = 1270\nyoung = 4.2e9\npoisson = 0.34\n"
FIBRE = """[[particles]]
kind = "elastic"
density = 1790
E1 = 225e9
E2 = 15e9
G12 = 15e9
nu12 = 0.2
G23 = 7e9
"""
ARRAY = HOST + FIBRE + 'diameter = 7e-6\nvolume_fraction = 0.6\n[cell]\nlattice = "hexagonal"\n'
STACK = """[laminate]
plies = [{ thickness = 125e-6, angle_deg = [0, 60] }, { thickness = 1e-5, medium = "host" }]
symmetric = true
surround = { density = 1000, sound_speed = 1480 }
backing = { density = 7800, longitudinal_speed = 5900, shear_speed = 3200, loss_factor = 0.01 }
angle_deg = 10
"""
SWEEP = "[frequencies]\nhz = { start = 1e6, stop = 5e6, count = 9 }\n"


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(text, command="run"):
    Path("s.toml").write_text(text)
    return main([command, "s.toml", "--force"])


def test_the_template_runs_and_writes_cards():
    assert main(["init", "--laminate"]) == main(["run", "study.toml"]) == 0
    ply, response = mw.load("study-homogenised.nc"), mw.load("study.nc")
    assert Path("study-abaqus.inp").read_text() == ply.abaqus_card()
    assert Path("study-dispersion-calculator.txt").read_text() == ply.dispersion_calculator_card()
    assert (len(response.slab.plies), response.reflection.shape) == (16, (200, 2))
    assert main(["run", "study.toml"]) == 1  # nothing is overwritten


def test_a_study_gives_what_python_does():
    signal = "[transmitter]\ncentre = [-2e-3, 0]\nwidth = 2e-3\n[pulse]\nhz = 1e6\n[signal]\n"
    signal += "times = { start = 0, stop = 9e-6, count = 50 }\ntolerance = 0.01\n"
    assert run(ARRAY + STACK + SWEEP + signal) == 0
    ply = mw.homogenise(mw.Cell.hexagonal(mw.Elastic(3.5e-6, CARBON), 0.6, EPOXY))
    half = [mw.Ply(ply, 125e-6), mw.Ply(ply, 125e-6, np.pi / 3), mw.Ply(EPOXY, 1e-5)]
    laminate = mw.Laminate(half + half[::-1], WATER, mw.Solid(7800, 5900, 3200).with_loss(0.01))
    right = mw.slab_response(laminate, mw.hz(np.linspace(1e6, 5e6, 9)), np.radians(10))
    np.testing.assert_allclose(mw.load("s.nc"), right, atol=1e-9)
    assert mw.load("s-signal.nc").target == mw.load("s.nc").slab


def test_a_scan_with_a_void_gives_each_fibres_stress():
    grid = 2.5 * np.mgrid[-5:6, -5:6].reshape(2, -1).T
    grid = grid[np.hypot(*grid.T) > 0]
    np.savetxt(
        "f.csv",
        np.column_stack([grid, np.ones(120)]),
        delimiter=",",
        header="x,y,radius",
        comments="",
    )
    void = '[[particles]]\nkind = "soft"\nradius = 5e-7\npositions = [[0, 0]]\n'
    text = HOST + FIBRE + 'positions = "f.csv"\nfile_scale = 1e-6\n' + void
    assert run(text + "[homogenise]\nstress = [1e6, 0, 0, 0, 0, 0]\n") == 0
    layout = mw.Cluster(
        [mw.Elastic(1e-6, CARBON)] * 120 + [mw.Soft(5e-7)], [*1e-6 * grid, (0, 0)], EPOXY
    )
    right = mw.homogenise(layout).particle_stresses([1e6, 0, 0, 0, 0, 0])
    table = np.genfromtxt("s-stresses.csv", delimiter=",", names=True)
    np.testing.assert_allclose(table["stress_xx"], right[:, 0], atol=1)
    assert Path("s-stresses.png").exists()


def test_a_study_fits_a_fibre_fraction():
    assert run(ARRAY + STACK + SWEEP) == 0
    Path("s.csv").rename("data.csv")
    measured = '[measured]\ntransmission = "data.csv"\n'
    measured += "transmission_error = 0.01\nreflection_error = 0.01\n"
    unknown = ARRAY.replace("0.6", "{ fit = [0.4, 0.7] }")
    assert run(unknown + STACK + measured + "[fit]\nscan = 8\n", "fit") == 0
    assert mw.load("s-fit.nc").values["volume_fraction"] == pytest.approx(0.6)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ARRAY + SWEEP, "[frequencies] needs a [laminate]"),
        (ARRAY + STACK, "[frequencies] is missing"),
        (ARRAY.replace("hexagonal", "hexagon"), "did you mean 'hexagonal'"),
        (ARRAY.replace("G23 = 7e9", "G23 = 3e9"), "[[particles]] 1: the constants are not stable"),
        (ARRAY.replace("nu12", "poisson"), "give either young, poisson, or e1"),
        (STACK + SWEEP, "give this ply a density and its moduli"),
        (ARRAY.partition("[cell]")[0] + STACK + SWEEP, "what homogenise makes of it"),
        (ARRAY + "[homogenise]\nrtol = 0.01\n", "'rtol' does not apply to a [cell]"),
        (ARRAY + "[homogenise]\nstress = [1, 2]\n", "six numbers"),
    ],
)
def test_mistakes_are_named(text, message, capsys):
    assert run(text) == 1
    assert message in capsys.readouterr().err
