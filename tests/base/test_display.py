"""What results print, and the units and legends of their plots."""

import dataclasses
import functools
import re
from xml.etree import ElementTree

import matplotlib.pyplot as plt
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cases
import meanwave as mw
from examples_of_results import make_results
from meanwave._base.display import Column, Table, as_text

pytestmark = pytest.mark.filterwarnings("ignore::meanwave.ValidityWarning")
WATER = mw.Fluid(1000, 1480)
RODS = mw.Material(mw.Species(mw.Hard(4e-4), volume_fraction=0.04), WATER)
BUNDLE, PLATE = mw.Cylinder(RODS, 4e-3), mw.Slab(RODS, 5e-3)
OMEGA = mw.hz([2e5, 4e5, 6e5])
FEW = {"samples": 5, "seed": 1, "order": 2}


def pulse_through(target):
    pulse, times = mw.Pulse.gaussian(OMEGA[1], 0.6), np.arange(250) * 2e-7
    return mw.signal(target, mw.PlaneWave(), pulse, (0.02, 0), times)


def traces():
    pulses = map(pulse_through, (mw.Cluster([], [], WATER), PLATE))
    return mw.dispersion_from_traces(*pulses, 5e-3, WATER, noise=0.003, density=1000)


def fit():
    def build(share):
        return mw.Material(mw.Species(mw.Hard(4e-4), volume_fraction=share), WATER)

    return mw.fit(build, traces().as_dispersion(count=4), {"share": (0.01, 0.1)}, scan=8)


GRID = np.stack(np.meshgrid(*[np.linspace(-6e-3, 6e-3, 5)] * 2), axis=-1)
IN_SI = {
    "frequency (kHz), phase speed (m/s), attenuation (dB/m)": lambda: mw.dispersion(RODS, OMEGA),
    "frequency (kHz), mean free path (m)": lambda: mw.transport(RODS, OMEGA),
    r"Re $k_\star$ (rad/m), Im $k_\star$ (rad/m)": lambda: mw.effective_waves(RODS, OMEGA[0], 2),
    "frequency (kHz), $T_{0}$": lambda: mw.compare(BUNDLE, OMEGA, 1, **FEW),
    "frequency (kHz), over the incident": lambda: mw.compare(PLATE, OMEGA, **FEW),
    "time (µs)": lambda: pulse_through(PLATE),
    "frequency (kHz), time (µs)": traces,
    "frequency (kHz), (m/s), (dB/m)": fit,
    "$x$ (mm), $y$ (mm)": lambda: mw.sample_field(BUNDLE, mw.PlaneWave(), OMEGA[0], GRID, **FEW),
    "$x$ (mm)": lambda: mw.draw_cluster(BUNDLE, 1),
    "$r$ (mm), $q$ (rad/m)": lambda: mw.measure_structure(mw.Cylinder(RODS, 0.02), samples=2),
}


@functools.cache
def results():
    return make_results()


def cells(result):
    return [re.split(r"\s{2,}", line.strip()) for line in str(result).splitlines()[1:]]


def test_every_result_prints_a_short_table_that_a_windows_console_can_show():
    for name, result in results().items():
        text = str(result.labelled("a"))
        assert text.encode("cp1252").startswith(name.encode())
        assert re.search(r"\d", text.splitlines()[2])
        assert len(text.splitlines()) < 25
        assert not re.search(r"\bnan", text)


def test_a_notebook_gets_the_same_table():
    for result in results().values():
        page = ElementTree.fromstring(result.labelled("<b> & co")._repr_html_())
        rows = [[cell.text for cell in row] for row in page.iter("tr")]
        assert rows == cells(result)[: len(rows)]
        assert "<b> & co" in page.find("p").text


def test_the_printed_numbers_are_the_results_own():
    sampled = mw.monte_carlo(BUNDLE, OMEGA, 2, samples=200, seed=1, order=3)
    titles, *rows = cells(sampled)[:4]
    assert titles == ["frequency (kHz)", "T[0]", "T[1]"]
    assert [float(row[0]) for row in rows] == [200, 400, 600]
    values, errors = zip(*(row[2].split(" ± ") for row in rows), strict=True)
    assert np.array(errors, float) == pytest.approx(sampled.stderr[:, 3], rel=0.06)
    assert np.all(abs(np.array(values, complex) - sampled[1]) < 0.1 * sampled.stderr[:, 3])
    short = dataclasses.replace(sampled, converged=np.array([True, False, True]))
    assert "short of its tolerance at 1" in str(short)


def test_a_long_sweep_shows_its_ends_and_says_so():
    curve = mw.dispersion(cases.material(), np.linspace(0.1, 0.5, 41))
    _, *rows, note = cells(curve)
    assert (rows[0][0], rows[-1][0], note) == ("0.1", "0.5", ["12 of 41 rows are shown."])
    assert float(rows[-1][1]) == pytest.approx(curve.phase_speed[-1], rel=1e-4)


@pytest.mark.parametrize("omega", [0.1, [0.1, 0.2], [[0.1, 0.2]]])
def test_a_solid_host_prints_its_own_waves_block(omega):
    material = mw.Material(mw.Species(mw.Soft(1), volume_fraction=0.02), mw.Solid(1, 2, 1))
    cylinder = mw.Cylinder(material, 8)
    both = mw.compare(cylinder, omega, 1, wave="SV", **FEW)
    single = mw.draw_cluster(cylinder, 1, "confined").t_matrix(omega, 1, 2, wave="SV")
    for result in both["effective-wave"], single:
        shown = complex(cells(result)[1][1])
        assert shown == pytest.approx(result[0].reshape(-1, 2, 2)[0, 1, 1], rel=2e-3)
    assert "T_SVSV" in str(both)


@given(st.floats(-1e30, 1e30), st.floats(1e-9, 10), st.floats(1e-30, 1e30))
def test_a_value_is_shown_to_within_its_error(value, share, floor):
    error = max(abs(value) * share, floor)
    text = as_text(Table([Column("x", [value], [error])])).splitlines()[1].strip()
    shown, shown_error, power = re.fullmatch(r"\(?(\S+) ± ([\d.]+)\)?(e.*)?", text).groups("")
    assert abs(float(shown + power) - value) <= 0.06 * error
    assert float(shown_error + power) == pytest.approx(error, rel=0.06)


@pytest.mark.parametrize("labels", IN_SI)
def test_si_plots_have_units_and_keep_their_legends_off_the_data(labels):
    figure = IN_SI[labels]().plot().figure
    figure.canvas.draw()
    shown = " ".join(ax.get_xlabel() + ax.get_ylabel() for ax in figure.axes)
    assert [label for label in labels.split(", ") if label not in shown] == []
    for legend in filter(None, (ax.get_legend() for ax in figure.axes)):
        box = legend.get_window_extent()
        assert not any(box.overlaps(ax.bbox) for ax in figure.axes)
        assert figure.bbox.fully_containsx(box.x0)
        assert box.y1 <= figure.bbox.y1
    plt.close(figure)


@pytest.mark.parametrize("scale", ["linear", "log"])
def test_the_scale_in_hertz_lies_under_data_in_omega(scale):
    ax = mw.dispersion(RODS, OMEGA).plot()
    ax.set_xscale(scale)
    ax.figure.canvas.draw()
    (hertz,) = ax.child_axes
    place = ax.transData.transform((ax.lines[0].get_xdata()[1], 1480))[0]
    assert hertz.transData.transform((400, 0))[0] == pytest.approx(place)
    plt.close(ax.figure)
