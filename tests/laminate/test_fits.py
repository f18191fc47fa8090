import numpy as np
import pytest

import meanwave as mw
from cases import WATER
from plies import CARBON, EPOXY

OMEGA = mw.hz(np.linspace(1e6, 4e6, 12))
RESIN = EPOXY.with_loss(0.03)


def ply_of(fraction=0.6, across=15e9, porosity=0):
    fibre = mw.TransverselyIsotropic(1790, 225e9, across, 15e9, 0.2, 7e9)
    ply = mw.homogenise(mw.Cell.hexagonal(mw.Elastic(3.5e-6, fibre), fraction, RESIN))
    return (
        mw.homogenise(mw.Cell.hexagonal(mw.Soft(1e-5), porosity, ply.as_solid()))
        if porosity
        else ply
    )


def laminate_of(ply):
    return mw.Laminate([mw.Ply(ply, 250e-6, a) for a in np.radians([0, 90, 90, 0])], WATER)


def measured(laminate, angle, error=0.003):
    noise = error * np.random.default_rng(1).normal(size=(len(OMEGA), 2)) @ [1, 1j]
    values = mw.slab_response(laminate, OMEGA, angle).transmission + noise
    return mw.MeasuredTransmission(
        OMEGA, transmission=values, transmission_error=error, angle=angle
    )


@pytest.mark.parametrize(
    ("name", "truth", "bounds"),
    [
        ("fraction", 0.57, (0.4, 0.7)),
        ("across", 17e9, (12e9, 22e9)),
        ("porosity", 0.02, (0.001, 0.08)),
    ],
)
def test_a_fit_recovers_a_plys_parameter(name, truth, bounds, tmp_path):
    def build(**values):
        return laminate_of(ply_of(**values))

    data = [measured(build(**{name: truth}), angle) for angle in (0, 0.3)]
    found = mw.fit(build, data, {name: bounds}, scan=8)
    assert abs(found.values[name] - truth) < 3 * found.stderr[name] < 0.05 * truth
    found.save(tmp_path / "fit.nc")
    assert mw.load(tmp_path / "fit.nc").specimen == found.specimen
    with pytest.raises(ValueError, match="nothing to sample"):
        mw.fit(build, data, {name: bounds}, scan=8, exact=True)


def test_a_fit_of_speeds_and_of_a_field():
    truth = ply_of(0.55)
    speeds = dict(zip(("P", "SH", "SV"), truth.phase_speeds((1, 0, 0)), strict=True))
    data = [
        mw.MeasuredDispersion(OMEGA[:1], phase_speed=[c], phase_speed_error=2, wave=w)
        for w, c in speeds.items()
    ]
    assert mw.fit(ply_of, data, {"fraction": (0.4, 0.7)}, scan=8).values[
        "fraction"
    ] == pytest.approx(0.55)
    wave, points = mw.PlaneWave(0.2), [(-0.01, 0), (0.01, 0)]
    field = mw.slab_response(laminate_of(truth), OMEGA).field(wave, points)
    data = mw.MeasuredField(OMEGA, wave, points, field=field, field_error=0.01)
    found = mw.fit(
        lambda fraction: laminate_of(ply_of(fraction)), data, {"fraction": (0.4, 0.7)}, scan=8
    )
    assert found.values["fraction"] == pytest.approx(0.55)


def test_a_fit_through_sampled_cells_is_not_misled_by_their_noise():
    def build(fraction, seed=1):
        fibres = mw.Material(
            mw.Species(mw.Elastic(3.5e-6, CARBON), volume_fraction=fraction), RESIN
        )
        return laminate_of(mw.homogenise(fibres, samples=4, count=16, order=3, seed=seed))

    data = measured(build(0.57, seed=2), 0, error=0.01)
    found = mw.fit(build, data, {"fraction": (0.4, 0.7)}, scan=8)
    smooth = mw.fit(
        lambda fraction: laminate_of(ply_of(fraction)), data, {"fraction": (0.4, 0.7)}, scan=8
    )
    assert found.values["fraction"] == pytest.approx(0.57, abs=0.01)
    assert found.stderr["fraction"] == pytest.approx(smooth.stderr["fraction"], rel=0.3)
