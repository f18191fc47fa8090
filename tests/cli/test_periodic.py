"""Studies of crystals and gratings."""

from pathlib import Path

import numpy as np
import pytest

import meanwave as mw
from meanwave._cli.main import main

AIR, ROD = mw.Fluid(1.2, 343), mw.Hard(0.02)
SWEEP = "[frequencies]\nhz = [1000, 3500]\n"


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def template(name):
    assert main(["init", "s.toml", f"--{name}", "--force"]) == 0
    return Path("s.toml").read_text()


def run(text):
    Path("s.toml").write_text(text)
    return main(["run", "s.toml", "--force"])


def test_a_crystal_gives_its_bands_and_bloch_waves():
    assert run(template("crystal") + "[bloch]\ncount = 2\n" + SWEEP) == 0
    cell = mw.Cell(ROD, [(0, 0)], (ROD.area / 0.5) ** 0.5 * np.eye(2), AIR)
    np.testing.assert_allclose(mw.load("s-bands.nc").omega, mw.bands(cell, "GXMG", 6).omega, 1e-8)
    table = np.genfromtxt("s-bloch.csv", delimiter=",", names=True)
    found = table["wavenumber_real"] + 1j * table["wavenumber_imag"]
    np.testing.assert_allclose(
        found, mw.bloch_wavenumbers(cell, mw.hz([1000, 3500]), count=2).ravel(), 1e-7
    )
    assert Path("s-bands.png").exists()


def test_a_grating_gives_its_response():
    assert run(template("grating").replace("count = 400", "count = 5")) == 0
    stored = mw.load("s.nc")
    grating = mw.Grating(ROD, [(0.05 * j, 0) for j in range(5)], 0.05, AIR)
    np.testing.assert_allclose(stored.values, mw.slab_response(grating, stored.omega).values, 1e-8)


def test_given_shapes_may_be_turned():
    ring = 'kind = "split-ring"\naperture = 0.005\nangle_deg = 90'
    assert (
        run(template("grating").replace('kind = "hard"', ring).replace("count = 400", "count = 1"))
        == 0
    )
    assert mw.load("s.nc").slab.particles[0].angle == pytest.approx(np.pi / 2)


MISTAKES = [
    ("crystal", '"GXMG"', '"GMKG"', "[bands]: path must name corners"),
    ("crystal", "\ncount = 6", "", "'count' is missing"),
    ("crystal", "[bands]", SWEEP + "[bands]", "[frequencies] needs [bloch]"),
    ("crystal", "[host]", "[host]\nloss_factor = 0.01", "lossy one with [bloch]"),
    ("crystal", "[bands]", "[band]", "did you mean 'bands'"),
    ("grating", "period = 0.05", "period = 0.01", "its own image"),
    ("grating", "[grating]", "[slab]\n[grating]", "unknown key 'slab'"),
]


@pytest.mark.parametrize(("name", "old", "new", "message"), MISTAKES)
def test_a_mistake_is_named(name, old, new, message, capsys):
    assert run(template(name).replace(old, new)) == 1
    assert message in capsys.readouterr().err
