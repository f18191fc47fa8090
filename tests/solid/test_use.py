"""What surrounds a solid host's numbers: refusals, files, plots, studies and commands."""

import csv
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest

import cases
import meanwave as mw
from cases import WATER
from elastic import EPOXY, FIBRE, GLASS, LOSSY_EPOXY, A, composite, omega_at
from meanwave._cli.main import main

OMEGA, MATERIAL = omega_at(np.array([0.1, 0.2])), composite(0.05)
CYLINDER, PLATE = mw.Cylinder(MATERIAL, 8 * A), mw.Slab(MATERIAL, 30 * A)
CLUSTER = mw.Cluster(FIBRE, [(0, 0), (3 * A, A)], EPOXY)
PULSE, TIMES, OUTSIDE = mw.Pulse.gaussian(OMEGA[0], 0.5), np.linspace(0, 2e-6, 50), (50 * A, 0)
GRID = A * np.stack(np.meshgrid([-9, 1, 9], [-4, 5]), axis=-1)
SLOW_SOLID = mw.Solid(1200, lambda omega: 2700 - 1e-7j * omega, lambda omega: 1200 - 1e-7j * omega)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")


REFUSALS = {
    "round": lambda: mw.Cluster(mw.SplitRing(A, A / 5), [(0, 0)], EPOXY).t_matrix(OMEGA),
    "takes Elastic": lambda: mw.wavenumber(composite(0.1, mw.Resonator(A, 1e7, 5)), OMEGA),
    "surround or jacket": lambda: mw.Cylinder(MATERIAL, 8 * A, surround=WATER),
    "Enclosure": lambda: mw.Enclosure(9 * A, CLUSTER),
    "only model": lambda: mw.effective_t_matrix(CYLINDER, OMEGA, model="pairs"),
    "or a pair model": lambda: mw.slab_response(PLATE, OMEGA, model="boundary-layer"),
    "sample_slab": lambda: mw.sample_slab(mw.Slab(MATERIAL, 9 * A, WATER), OMEGA, samples=2),
    "plate in a fluid": lambda: mw.signal(PLATE, mw.PlaneWave(wave="SV"), PULSE, OUTSIDE, TIMES),
    "'monopole' is not": lambda: mw.wavenumber(MATERIAL, OMEGA, model="monopole"),
    "only outside": lambda: mw.effective_t_matrix(CYLINDER, OMEGA).field(mw.PlaneWave(), (0, 0)),
    "as a particle": lambda: CLUSTER.t_matrix(OMEGA).as_particle(),
    "needs a Solid": lambda: mw.wavenumber(composite(0.1, host=WATER), OMEGA, wave="SV"),
    "Solid": lambda: mw.PointForce((0, 0)).field(OMEGA, OUTSIDE, WATER),
    "wave must be": lambda: mw.dispersion(MATERIAL, OMEGA, wave="S"),
    "do not mix": lambda: CLUSTER.field(mw.PlaneWave() + mw.PlaneWave(wave="SH"), OMEGA, OUTSIDE),
    "wave='SH'": lambda: CLUSTER.t_matrix(OMEGA).far_field(mw.PlaneWave(wave="SH"), 0),
    "inside particle": lambda: CLUSTER.field(mw.PointForce((0, A / 2)), OMEGA, OUTSIDE),
    "lossless": lambda: mw.Cluster(FIBRE, [(0, 0)], LOSSY_EPOXY).t_matrix(OMEGA).extinction_width(),
    "fixed rod": lambda: mw.long_wave_properties(composite(0.1, mw.Hard(A))),
    "acts as a fluid": lambda: FIBRE.t_matrix(omega_at(1), mw.Solid(1000, 1500, 30 - 29j)),
}


@pytest.mark.parametrize("message", REFUSALS)
@cases.BEYOND_THEORY
def test_what_a_solid_host_cannot_do_is_refused_by_name(message):
    with pytest.raises((ValueError, TypeError), match=message):
        REFUSALS[message]()


def scan():
    return mw.draw_cluster(mw.Cylinder(composite(0.2, separation=1.3), 30 * A), 1, "equilibrium")


RESULTS = {
    "cluster": lambda wave: CLUSTER.t_matrix(OMEGA, wave=wave),
    "theory": lambda wave: mw.effective_t_matrix(CYLINDER, OMEGA, wave=wave),
    "sampled": lambda wave: mw.monte_carlo(CYLINDER, OMEGA, 2, 5, order=2, wave=wave),
    "comparison": lambda wave: mw.compare(CYLINDER, OMEGA, 2, 5, order=2, wave=wave),
    "dispersion": lambda wave: mw.dispersion(composite(0.05, host=SLOW_SOLID), OMEGA, wave=wave),
    "waves": lambda wave: mw.effective_waves(MATERIAL, OMEGA[0], 2, 2, wave=wave),
    "plate": lambda wave: mw.slab_response(PLATE, OMEGA, 0.2, wave=wave),
    "layout": lambda wave: mw.sampled_wavenumber(scan(), OMEGA[:1], rtol=0.1, wave=wave),
    "samples": lambda wave: mw.sample_t_matrices(CYLINDER, OMEGA[0], 1, 3, order=2, wave=wave),
    "map": lambda wave: mw.sample_field(CYLINDER, mw.PlaneWave(wave=wave), OMEGA[0], GRID, 3),
    "line": lambda wave: mw.sample_field(CYLINDER, mw.PlaneWave(wave=wave), OMEGA[0], GRID[0], 3),
    "point": lambda wave: mw.sample_field(CYLINDER, mw.PlaneWave(wave=wave), OMEGA[0], OUTSIDE, 3),
    "film": lambda wave: mw.signal(CLUSTER, mw.PlaneWave(wave=wave), PULSE, GRID, TIMES, order=2),
    "pulses": lambda wave: mw.signal(
        CYLINDER, mw.PlaneWave(wave=wave), PULSE, GRID[0], TIMES, samples=2, order=1
    ),
}


@pytest.mark.filterwarnings("ignore::meanwave.ValidityWarning")
@pytest.mark.parametrize("wave", ["P", "SV", "SH"])
@pytest.mark.parametrize("kind", RESULTS)
def test_a_result_is_saved_exported_and_drawn(kind, wave):
    result = RESULTS[kind](wave)
    result.save("result.nc")
    loaded = mw.load("result.nc")
    assert np.array_equal(np.asarray(loaded), np.asarray(result))
    assert kind == "dispersion" or loaded == result  # a function is stored as a table
    assert getattr(loaded, "wave", wave) == wave
    result.to_csv("result.csv")
    with open("result.csv", encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    if kind in ("cluster", "theory", "sampled"):
        assert len(rows) == result.values.size
        assert {row.get("scattered_wave") for row in rows} == (
            {None} if wave == "SH" else {"P", "SV"}
        )
    if kind in ("map", "line", "point", "film", "pulses"):
        assert len(rows) == np.size(result)
        assert {row.get("component") for row in rows} == ({None} if wave == "SH" else {"x", "y"})
        assert ("component" in str(result)) == (wave != "SH")
    assert rows
    assert result.plot().has_data()


COMPOSITE = """
[host]
density = 1200
longitudinal_speed = 2700
shear_speed = 1200
[[particles]]
kind = "elastic"
radius = 8e-6
density = 2550
longitudinal_speed = 5800
shear_speed = 3450
volume_fraction = 0.05
"""
SWEEP = f"[frequencies]\nrad_per_s = {OMEGA.tolist()}\n"
IMMERSED = (
    "[slab]\nthickness = 1e-3\nangle = 0.7\nsurround = {density = 1000, sound_speed = 1480}\n"
)


def run_study(text, command="run"):
    with open("study.toml", "w") as file:
        file.write(text)
    return main([command, "study.toml"])


@pytest.mark.parametrize("wave", ["P", "SV", "SH"])
@cases.BEYOND_THEORY
def test_a_study_of_a_cylinder_gives_what_the_calls_give(wave):
    sections = "[cylinder]\nradius = 64e-6\nmodes = 2\n[monte_carlo]\nsamples = 8\nseed = 1\n"
    assert run_study(f'wave = "{wave.lower()}"{COMPOSITE}{SWEEP}{sections}') == 0
    expected = mw.effective_t_matrix(CYLINDER, OMEGA, 2, wave=wave)
    np.testing.assert_allclose(mw.load("study.nc")["effective-wave"].values, expected.values)
    with open("study.csv", encoding="utf-8-sig") as file:
        speed = float(next(csv.DictReader(file))["bulk_phase_speed"])
    assert speed == pytest.approx(mw.dispersion(MATERIAL, OMEGA, wave=wave).phase_speed[0])


def test_a_study_of_an_immersed_plate_gives_what_the_call_gives():
    assert run_study(COMPOSITE + SWEEP + IMMERSED) == 0
    expected = mw.slab_response(mw.Slab(MATERIAL, 1e-3, WATER), OMEGA, 0.7)
    np.testing.assert_allclose(mw.load("study.nc")["effective-wave"].values, expected.values)


def test_a_study_fits_a_shear_speed():
    speeds = mw.dispersion(composite(0.15), OMEGA, wave="SV").phase_speed
    table = np.column_stack([OMEGA, speeds])
    np.savetxt("speeds.csv", table, delimiter=",", header="omega,phase speed", comments="")
    measured = '[measured]\ndispersion = "speeds.csv"\nwave = "SV"\nphase_speed_error = 20\n'
    text = COMPOSITE.replace("0.05", "{ fit = [0.02, 0.2] }") + measured + "[fit]\nscan = 8\n"
    assert run_study(text, "fit") == 0
    assert mw.load("study-fit.nc").values["volume_fraction"] == pytest.approx(0.15, rel=1e-4)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (COMPOSITE.replace("longitudinal_speed = 2700", "sound_speed = 2700"), "longitudinal"),
        (COMPOSITE.replace("shear_speed = 1200", ""), "shear_speed"),
        ('wave = "S"' + COMPOSITE, "wave"),
    ],
)
def test_a_study_names_what_is_wrong_with_its_solid(text, message, capsys):
    assert run_study(text + SWEEP + IMMERSED) != 0
    assert message in capsys.readouterr().err


@pytest.mark.parametrize("wave", ["P", "SV", "SH"])
def test_the_cluster_command_takes_a_solid_host(wave):
    np.savetxt("at.csv", CLUSTER.positions, delimiter=",", header="x,y", comments="")
    arguments = (
        f"cluster at.csv --radius {A} --hz 5e6 --wave {wave} --density 2550 --sound-speed 5800 "
        "--shear-speed 3450 --host-density 1200 --host-sound-speed 2700 --host-shear-speed 1200"
    )
    assert main(arguments.split()) == 0
    (saved,) = (mw.load(path) for path in Path().glob("*.nc"))
    assert saved.cluster.particles[0].solid == GLASS
    np.testing.assert_allclose(saved.values, CLUSTER.t_matrix(mw.hz([5e6]), wave=wave).values)
