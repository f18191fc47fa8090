import csv
import pickle
import sys

import matplotlib.pyplot as plt
import numpy as np
import pytest
import xarray as xr

import cases
import meanwave as mw
from examples_of_results import make_results
from meanwave._base import codec, seal
from meanwave._base.record import main_name
from release.program_f158d79 import RECORD

RESULTS = make_results()
every_kind = pytest.mark.parametrize("kind", RESULTS)


def contents(result):
    """Everything in a result, with functions of frequency as their values."""
    return codec.encode(result, np.asarray(result.omega))


def read_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@every_kind
def test_a_saved_result_comes_back_exactly(kind, tmp_path):
    result = RESULTS[kind]
    result.save(tmp_path / "a.nc")
    loaded = mw.load(tmp_path / "a.nc")
    assert contents(loaded) == contents(result)
    assert repr(loaded) == repr(result)
    assert pickle.loads(pickle.dumps(loaded)) == loaded
    with xr.open_dataset(tmp_path / "a.nc") as plain:
        np.testing.assert_array_equal(plain.omega, result.omega)
        assert f"meanwave {mw.__version__}" in plain.attrs["versions"]


@pytest.mark.parametrize(
    "kind", sorted(path.stem for path in (RECORD / "results").glob("*.nc") if path.stem in RESULTS)
)
def test_files_of_format_1_open_whole(kind):
    stored, today = mw.load(RECORD / "results" / f"{kind}.nc"), RESULTS[kind]
    assert contents(stored).keys() == contents(today).keys()
    for name in ("cylinder", "material", "cluster", "source", "label"):
        assert contents(stored).get(name) == contents(today).get(name)
    tolerance = 4 * stored.stderr.max() if kind == "SampledTMatrix" else 2e-3
    np.testing.assert_allclose(np.asarray(stored), np.asarray(today), atol=tolerance)


def test_a_loaded_result_still_computes(tmp_path):
    result = RESULTS["EffectiveTMatrix"]
    result.save(tmp_path / "a.nc")
    source = mw.CylindricalWave(1)
    np.testing.assert_array_equal(
        mw.load(tmp_path / "a.nc").field(source, [9, 0]), result.field(source, [9, 0])
    )


@pytest.mark.parametrize("omega", [0.5, [0.5], [0.6, 0.5, 0.6], [[0.3, 0.4], [0.5, 0.6]]])
def test_any_shape_of_omega_is_kept(omega, tmp_path):
    result = mw.effective_t_matrix(cases.cylinder(), omega, 1)
    result.save(tmp_path / "a.nc")
    assert mw.load(tmp_path / "a.nc") == result
    result.to_csv(tmp_path / "a.csv")
    assert len(read_csv(tmp_path / "a.csv")) == 3 * np.size(omega)
    assert result.plot().get_lines()
    plt.close("all")


def test_xarray_indexes_by_mode_and_frequency():
    result = RESULTS["SampledTMatrix"]
    point = result.to_xarray().sel(mode=-2, omega=0.8)
    assert (point["values"].item(), point["stderr"].item()) == (result[-2][1], result.stderr[1, 0])


def test_what_is_not_a_result_is_refused(tmp_path):
    path = tmp_path / "a.nc"
    RESULTS["Dispersion"].save(path)
    good, data = xr.load_dataset(path), path.read_bytes()
    for dataset, message in [
        (good.assign_attrs(meanwave_format=99), "upgrade"),
        (xr.Dataset({"a": 1}), "not saved by meanwave"),
        (good.drop_vars("changes_branch"), "damaged"),
        (good.assign(wavenumber_real=2 * good.wavenumber_real), "damaged"),
        (good.assign_attrs(description='{"type": "os.system"}'), "damaged"),
    ]:
        dataset.to_netcdf(path, engine="h5netcdf")
        with pytest.raises(ValueError, match=message):
            mw.load(path)
    for content in data[:999], b"", pickle.dumps(1):
        path.write_bytes(content)
        with pytest.raises(ValueError, match="damaged"):
            mw.load(path)


@every_kind
def test_the_csv_has_one_row_for_each_value(kind, tmp_path):
    result = RESULTS[kind]
    result.to_csv(tmp_path / "a.csv")
    rows, name = read_csv(tmp_path / "a.csv"), main_name(result)
    if not np.iscomplexobj(np.asarray(result)):
        assert [float(row[name]) for row in rows] == np.asarray(result).ravel().tolist()
        return
    names = ["reflection", "transmission"] if hasattr(result, "slab") or "Slab" in kind else [name]
    values = [
        complex(float(row[f"{n}_real"]), float(row[f"{n}_imag"])) for row in rows for n in names
    ]
    np.testing.assert_array_equal(values, np.asarray(result).ravel())
    assert {float(row["omega"]) for row in rows} == set(np.ravel(result.omega))


@pytest.mark.parametrize(
    ("label", "is_guarded"),
    [
        ("=1+1", True),
        ("@x", True),
        ("-5 dB", True),
        ("007", True),
        ("1-2", True),
        ("MARCH1", True),
        ('5 µm, "a"\nb', False),
        ("steel", False),
        *((time, True) for time in ("3 PM", "3:15 a", "1/2/24 9am", "2 March", "Jan 2, 2024")),
        *((value, True) for value in ("#N/A", "#DIV/0!", "#NAME?", "£5", "5 €", " TRUE")),
        *((text, False) for text in ("#3 rods", "3 Pa", "3a", "may be")),
    ],
)
def test_labels_stay_text(label, is_guarded, tmp_path):
    RESULTS["Dispersion"].labelled(label).to_csv(tmp_path / "a.csv")
    assert read_csv(tmp_path / "a.csv")[0]["label"] == "'" * is_guarded + label


@every_kind
def test_plots_use_the_given_axes_and_label_them(kind):
    figure, ax = plt.subplots()
    assert RESULTS[kind].labelled("$5 or $_").plot(ax) is ax
    figure.canvas.draw()
    assert ax.get_xlabel()
    assert ax.get_ylabel()
    assert ax.has_data()
    assert any(getattr(c, "has_yerr", False) for c in ax.containers) == (
        kind.startswith("Sampled") or kind.endswith("Comparison") or kind in ("Fit", "Structure")
    )
    plt.close(figure)


@pytest.mark.parametrize(
    ("module", "call", "advice"),
    [
        ("matplotlib.pyplot", lambda r: r.plot(), r"meanwave\[plot\]"),
        ("xarray", lambda r: r.to_xarray(), r"meanwave\[io\]"),
        ("h5netcdf", lambda r: r.save("never.nc"), r"meanwave\[io\]"),
        ("scipy", lambda r: mw.fit(None, None, None), r"meanwave\[fit\]"),
        ("acoustotreams", lambda r: r.to_acoustotreams(), "pip install acoustotreams"),
    ],
)
def test_a_missing_extra_says_what_to_install(module, call, advice, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ImportError, match=advice):
        call(RESULTS["SampledTMatrix"])


def test_acoustotreams_gets_the_same_widths_and_field():
    library = pytest.importorskip("acoustotreams")
    water, omega = mw.Fluid(1000, 1480), 1.2e6
    cluster = mw.Cluster(mw.Hard(1e-3), [(0, 0), (2.5e-3, 1e-3)], water).t_matrix(omega)
    mean = mw.effective_t_matrix(cases.cylinder(mw.Hard(1e-3), 0.05, 8e-3, host=water), omega)
    for result in cluster, mean:
        theirs = result.to_acoustotreams()
        assert theirs.ks == pytest.approx(omega / 1480)
        wave = library.plane_wave_scalar([theirs.ks, 0, 0], k0=theirs.k0, material=theirs.material)
        incident = wave.expand(theirs.basis)
        np.testing.assert_allclose(
            theirs.xw(incident), [result.scattering_width(), result.extinction_width()], rtol=1e-8
        )
        field = np.asarray((theirs @ incident).pfield([0.02, 0.01, 0]))
        assert field.item() == pytest.approx(
            result.field(mw.PlaneWave(), [0.02, 0.01], scattered=True), rel=1e-6
        )


def test_any_damage_to_a_saved_result_is_refused(tmp_path):
    path, rng = tmp_path / "a.nc", np.random.default_rng(1)
    RESULTS["Comparison"].save(path)
    data = path.read_bytes()
    for at in [*range(64), *rng.integers(len(data), size=200), *range(len(data) - 64, len(data))]:
        flipped = data[:at] + bytes([data[at] ^ 1 << at % 8]) + data[at + 1 :]
        zeroed = (data[:at] + bytes(512) + data[at + 512 :])[: len(data)]
        for damaged in {flipped, zeroed, data[:at]} - {data, data[: -seal.LENGTH]}:
            path.write_bytes(damaged)
            with pytest.raises(ValueError, match="damaged"):
                mw.load(path)


def test_a_file_of_format_1_that_would_hang_is_refused():
    with pytest.raises(ValueError, match="damaged"):
        mw.load(cases.DATA / "zeroed-format-1.nc")


@every_kind
def test_a_copy_made_by_xarray_still_opens(kind, tmp_path):
    RESULTS[kind].save(tmp_path / "a.nc")
    xr.load_dataset(tmp_path / "a.nc").to_netcdf(tmp_path / "b.nc", engine="h5netcdf")
    assert mw.load(tmp_path / "b.nc") == mw.load(tmp_path / "a.nc")


@pytest.mark.skipif(sys.platform == "win32", reason="it has no such permissions")
@pytest.mark.parametrize("mode", [0o600, 0o664])
@pytest.mark.parametrize("method", ["save", "to_csv"])
def test_a_rewritten_file_keeps_its_permissions(method, mode, tmp_path):
    (path := tmp_path / "result").touch()
    path.chmod(mode)
    getattr(RESULTS["Dispersion"], method)(path)
    assert path.stat().st_size > 0
    assert path.stat().st_mode & 0o777 == mode


def test_saved_variables_have_units_if_the_work_is_in_si(tmp_path):
    water = mw.Material(mw.Species(mw.Hard(1e-3), volume_fraction=0.05), mw.Fluid(1000, 1480))
    mw.dispersion(water, mw.hz([5e4, 1e5])).save(tmp_path / "a.nc")
    data = xr.load_dataset(tmp_path / "a.nc")
    expected = {"omega": "rad/s", "hz": "Hz", "phase_speed": "m/s", "attenuation_db": "dB/m"}
    expected |= {"wavenumber_real": "rad/m", "wavenumber_imag": "Np/m", "error_estimate": None}
    assert {name: data[name].attrs.get("units") for name in expected} == expected
    both = mw.compare(mw.Cylinder(water, 1e-2), mw.hz([5e4]), samples=20, seed=1).to_xarray()
    assert both["effective_wave_phase_speed"].attrs["units"] == "m/s"
    assert "units" not in both["monte_carlo_stderr"].attrs
    plain = RESULTS["Dispersion"].to_xarray()
    assert not any("units" in variable.attrs for variable in plain.variables.values())


def test_hertz_come_out_as_they_went_in(tmp_path):
    rods = cases.cylinder(mw.Hard(4e-4), 0.05, 6e-3, host=mw.Fluid(1000, 1480))
    result = mw.effective_t_matrix(rods, mw.hz([1e5, 4e5]), 0)
    assert result.wavenumber.real == pytest.approx([424.5, 1698], rel=0.05)
    assert "(100 to 400 kHz)" in repr(result)
    result.to_csv(tmp_path / "a.csv")
    for hertz in (
        result.hz,
        result.to_xarray().hz,
        [float(r["hz"]) for r in read_csv(tmp_path / "a.csv")],
    ):
        np.testing.assert_allclose(hertz, [1e5, 4e5])
    ax = result.plot()
    ax.figure.canvas.draw()
    assert ax.get_xlabel() == "frequency (kHz)"
    assert ax.child_axes[0].get_xlim() == pytest.approx((85, 415))
    plt.close("all")


def test_a_large_cluster_is_saved_as_arrays(tmp_path):
    rng, axis = np.random.default_rng(1), 3.0 * np.arange(20)
    kinds = mw.Hard, lambda a: mw.Penetrable(a, mw.Fluid(2, 1.5 - 0.1j))
    particles = [kinds[j % 2](a) for j, a in enumerate(rng.uniform(0.5, 1, 400))]
    layout = mw.Cluster(particles, np.dstack(np.meshgrid(axis, axis)).reshape(-1, 2))
    result = layout.t_matrix(0.05, 1, 0)
    result.save(tmp_path / "large.nc")
    assert mw.load(tmp_path / "large.nc") == result
    assert len(result.to_xarray().attrs["description"]) < 2000
    assert np.array_equal(result.to_xarray()["input_positions"], layout.positions)
