"""Light is shown as an index against the wavelength, and attenuation in dB per length."""

import re

import matplotlib.pyplot as plt
import numpy as np
import pytest

import meanwave as mw
from examples_of_results import make_results

pytestmark = pytest.mark.filterwarnings("ignore::meanwave.ValidityWarning")
C = 299_792_458
AIR, GLASS = mw.dielectric(1, "TM"), mw.dielectric(1.5, "TM")
FIBRE = mw.Penetrable(50e-9, GLASS)
WOOL = mw.Material(mw.Species(FIBRE, volume_fraction=0.05), AIR)
BUNDLE, MAT = mw.Cylinder(WOOL, 600e-9), mw.Slab(WOOL, 600e-9)
NANOMETRES = np.array([450.0, 550.0, 650.0])
OMEGA = mw.vacuum_wavelength(1e-9 * NANOMETRES)
FEW = {"samples": 5, "seed": 1, "order": 2}


def wool(share):
    return mw.Material(mw.Species(FIBRE, volume_fraction=share), AIR)


def fit():
    curve = mw.dispersion(WOOL, OMEGA)
    data = mw.MeasuredDispersion(
        OMEGA,
        phase_speed=curve.phase_speed,
        phase_speed_error=3e5,
        attenuation=curve.attenuation,
        attenuation_error=1e3,
    )
    return mw.fit(wool, data, {"share": (0.01, 0.1)}, scan=8)


SWEEPS = {
    "dispersion": lambda: mw.dispersion(WOOL, OMEGA),
    "sampled wavenumber": lambda: mw.sampled_wavenumber(WOOL, OMEGA, rtol=0.05, seed=1),
    "transport": lambda: mw.transport(WOOL, OMEGA),
    "cylinder": lambda: mw.effective_t_matrix(BUNDLE, OMEGA, 1),
    "compared cylinder": lambda: mw.compare(BUNDLE, OMEGA, 1, **FEW),
    "cluster": lambda: mw.draw_cluster(BUNDLE, 1).t_matrix(OMEGA, 1, 2),
    "slab": lambda: mw.slab_response(MAT, OMEGA),
    "compared slab": lambda: mw.compare(MAT, OMEGA, **FEW),
    "laminate": lambda: mw.slab_response(mw.Laminate([mw.Ply(GLASS, 1e-7)], AIR), OMEGA),
    "grating": lambda: mw.slab_response(mw.Grating(FIBRE, [(0, 0)], 3e-7, AIR), OMEGA),
}


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def columns(result, rows=3):
    lines = str(result).splitlines()[1 : 2 + rows]
    titles, *cells = (re.split(r"\s{2,}", line.strip()) for line in lines)
    return dict(zip(titles, zip(*cells, strict=True), strict=True))


def numbers(cells, part=0):
    return [float(cell.split(" ± ")[part]) for cell in cells]


def ticks(ax):
    """The wavelengths that the axis shows, and their places in pixels."""
    ax.figure.canvas.draw()
    low, high = sorted(ax.get_xlim())
    shown = [label for label in ax.get_xticklabels() if low <= label.get_position()[0] <= high]
    omega = np.array([label.get_position()[0] for label in shown])
    wavelengths = np.array([float(label.get_text()) for label in shown])
    assert omega == pytest.approx(mw.vacuum_wavelength(1e-9 * wavelengths))
    return wavelengths, ax.transData.transform(np.column_stack([omega, np.ones_like(omega)]))[:, 0]


@pytest.mark.parametrize("name", SWEEPS)
def test_light_is_shown_against_its_wavelength(name):
    result = SWEEPS[name]()
    assert numbers(columns(result)["wavelength (nm)"]) == pytest.approx(NANOMETRES)
    assert "450 to 650 nm" in repr(result)
    ax = result.plot()
    assert ax.get_xlabel() == "wavelength in vacuum (nm)"
    wavelengths, pixels = ticks(ax)
    slopes = np.diff(pixels) / np.diff(wavelengths)
    assert len(slopes) > 2
    assert slopes[0] > 0
    assert slopes == pytest.approx(slopes[0])


@pytest.mark.parametrize("wavelengths", [[633e-9], np.geomspace(4e-7, 4e-5, 5)])
def test_one_wavelength_and_a_wide_sweep_have_an_axis(wavelengths):
    shown, pixels = ticks(mw.dispersion(WOOL, mw.vacuum_wavelength(wavelengths)).plot())
    assert len(shown) > 2
    assert np.all(np.diff(pixels) / np.diff(shown) > 0)


def test_light_has_an_index_and_keeps_it_in_a_file(tmp_path):
    curve, exact = SWEEPS["dispersion"](), SWEEPS["sampled wavenumber"]()
    index = curve.wavenumber.real * C / OMEGA
    assert numbers(columns(curve)["refractive index"]) == pytest.approx(index, rel=1e-4)
    errors = numbers(columns(exact)["refractive index"], 1)
    assert errors == pytest.approx(exact.stderr_of_real * C / OMEGA, rel=0.06)
    ax = exact.plot(curve.plot())
    assert [each.get_ylabel() for each in ax.figure.axes] == [
        "refractive index",
        "attenuation (dB/m)",
    ]
    assert ax.lines[0].get_xdata() == pytest.approx(OMEGA[::-1])
    assert ax.lines[0].get_ydata() == pytest.approx(index[::-1])
    curve.save(tmp_path / "a.nc")
    assert str(mw.load(tmp_path / "a.nc")) == str(curve)


def test_microwaves_have_an_index_against_frequency():
    rods = mw.Material(mw.Species(mw.Penetrable(1e-3, GLASS), volume_fraction=0.05), AIR)
    titles = list(columns(mw.dispersion(rods, mw.hz(1e10)), 1))
    assert titles[:2] == ["frequency (GHz)", "refractive index"]


def test_a_fit_is_drawn_in_the_terms_of_a_dispersion_curve():
    curve, (index, loss, below) = SWEEPS["dispersion"](), fit().plot().figure.axes
    assert (index.get_ylabel(), loss.get_ylabel()) == ("refractive index", "attenuation\n(dB/m)")
    assert len(ticks(below)[0]) > 2
    for panel, values in (index, C / curve.phase_speed), (loss, curve.attenuation_db):
        for line in panel.lines[:2]:  # the theory and the data
            assert sorted(line.get_ydata()) == pytest.approx(sorted(values), rel=1e-3)
    low, high = loss.collections[0].get_segments()[0][:, 1]
    assert high - low == pytest.approx(4 * 1e3 * 20 / np.log(10))


@pytest.mark.parametrize("omega", [None, OMEGA])
def test_homogenised_light_has_the_index_of_the_mean_permittivity(omega):
    result = mw.homogenise(mw.Cell.hexagonal(FIBRE, 0.3, AIR), omega)
    index = np.sqrt(0.7 + 0.3 * 1.5**2)
    assert numbers(columns(result, 1)["refractive index along y"]) == pytest.approx([index], 1e-4)
    ax = result.plot()
    assert ax.get_ylabel() == "refractive index"
    assert ax.lines[0].get_ydata() == pytest.approx(index)


def test_a_photonic_gap_is_given_in_wavelengths_too():
    rod = mw.Penetrable(100e-9, mw.dielectric(12**0.5, "TM"))
    found = mw.bands(mw.Cell(rod, [(0, 0)], 500e-9 * np.eye(2), AIR), "GXMG", 2, steps=4)
    assert "frequency (THz)" in str(found)
    assert f"{500 / 0.4171625:.5g} to {500 / 0.2806617:.5g} nm" in str(found)


def test_no_table_or_plot_has_nepers():
    for name, result in make_results().items():
        titles = [ax.get_ylabel() for ax in result.plot().figure.axes]
        plt.close("all")
        assert not re.search("Np|neper", " ".join([str(result), *titles])), name
        assert all("dB" in title for title in titles if "attenuation" in title), name
