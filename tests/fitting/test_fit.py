import re
from functools import partial

import numpy as np
import pytest
from scipy.optimize import curve_fit

import cases
import fit_coverage
import meanwave as mw
from fit_coverage import rods
from meanwave._fitting import bulk_probe

OMEGA = np.array([0.4, 0.7, 1.0])
FRACTION = {"fraction": (0.005, 0.15)}
BOTH = FRACTION | {"radius": (0.5, 1.5)}


def measured(material, omega=OMEGA, speed=0.003, loss=0.1):
    k = mw.wavenumbers(material, omega, 1)[:, 0]
    return mw.MeasuredDispersion(
        omega,
        phase_speed=omega / k.real,
        phase_speed_error=speed * omega / k.real,
        attenuation=k.imag,
        attenuation_error=loss * k.imag,
    )


def test_the_intervals_hold_the_truth():
    held = fit_coverage.theory()
    assert np.all((held >= 0.9) & (held <= 0.98))


def test_values_errors_and_correlation_are_curve_fits():
    clean, rng = measured(rods(0.05)), np.random.default_rng(1)
    errors = np.append(clean.phase_speed_error, clean.attenuation_error)
    values = rng.normal(np.append(clean.phase_speed, clean.attenuation), errors)

    def model(_, fraction, radius):
        k = mw.wavenumber(rods(fraction, radius), OMEGA)
        return np.append(OMEGA / k.real, k.imag)

    best, covariance = curve_fit(model, None, values, [0.05, 1], errors, absolute_sigma=True)
    data = [
        mw.MeasuredDispersion(OMEGA, phase_speed=values[:3], phase_speed_error=errors[:3]),
        mw.MeasuredDispersion(OMEGA, attenuation=values[3:], attenuation_error=errors[3:]),
    ]
    found = mw.fit(rods, data, {"fraction": (0.001, 0.15), "radius": (0.5, 1.5)})  # one is log
    np.testing.assert_allclose(found, best, rtol=1e-4)
    spreads = list(found.stderr.values())
    np.testing.assert_allclose(found.correlation * np.outer(spreads, spreads), covariance, 2e-3)
    assert found.chi_squared == pytest.approx(np.sum(((model(0, *best) - values) / errors) ** 2))
    assert (found.degrees_of_freedom, found.doubts) == (4, ())
    assert found.specimen == rods(**found.values)


def test_a_narrow_resonance_is_found_among_many_dips():
    def bubbles(resonance):
        return cases.material(mw.Resonator(0.1, resonance, 40), 1e-5)

    data = measured(bubbles(0.83), np.linspace(0.3, 1.5, 9), 1e-4, 0.05)
    assert mw.fit(bubbles, data, {"resonance": (0.1, 2.0)}).values["resonance"] == pytest.approx(
        0.83
    )


def test_a_size_spread_and_a_modulus_are_recovered():
    def drops(spread, modulus):
        drop = mw.Penetrable(1.0, mw.Fluid(1.0, np.sqrt(modulus)))
        return mw.Material(mw.log_normal(drop, spread, volume_fraction=0.005, count=3))

    data = measured(drops(0.2, 0.3), speed=0.001, loss=0.02)
    found = mw.fit(drops, data, {"spread": (0.02, 0.4), "modulus": (0.2, 0.8)}, scan=16)
    np.testing.assert_allclose(found, [0.2, 0.3], rtol=1e-3)


def plate(fraction):
    return mw.Slab(rods(fraction), 10.0, mw.Fluid(1.2, 0.9))


def rod(fraction):
    return mw.Cylinder(rods(fraction), 6.0)


BEAM, POINTS = mw.GaussianBeam(8.0, (0, 0)), [(-9, 1), (12, 0)]
SLAB = mw.slab_response(plate(0.03), OMEGA, 0.3)
ROD = mw.effective_t_matrix(rod(0.03), OMEGA)
FIELD = {"field_error": 0.01}
KINDS = {
    "complex": (
        plate,
        mw.MeasuredTransmission(
            OMEGA, transmission=SLAB.transmission, transmission_error=0.02, angle=0.3
        ),
    ),
    "magnitudes": (
        plate,
        mw.MeasuredTransmission(
            OMEGA,
            transmission=abs(SLAB.transmission),
            transmission_error=0.02,
            reflection=abs(SLAB.reflection),
            reflection_error=0.02,
            angle=0.3,
        ),
    ),
    "a rod's field": (
        rod,
        mw.MeasuredField(OMEGA, BEAM, POINTS, field=ROD.field(BEAM, POINTS), **FIELD),
    ),
    "a slab's field": (
        plate,
        mw.MeasuredField(
            OMEGA,
            mw.PlaneWave(),
            POINTS,
            field=SLAB.field(mw.PlaneWave(), POINTS, scattered=True),
            scattered=True,
            **FIELD,
        ),
    ),
    "a far field": (
        rod,
        mw.MeasuredField(
            OMEGA, BEAM, angles=[0, 1], field=abs(ROD.far_field(BEAM, [0, 1])), **FIELD
        ),
    ),
}


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_data_gives_back_its_fraction(kind):
    found = mw.fit(*KINDS[kind], FRACTION, scan=8)
    assert found.values["fraction"] == pytest.approx(0.03, rel=1e-4)
    assert found.plot().has_data()


@pytest.mark.parametrize(
    ("build", "bounds", "message"),
    [
        (lambda a, b: rods(a * b), {"a": (0.1, 0.4), "b": (0.1, 0.4)}, "cannot tell a and b apart"),
        (lambda fraction, idle: rods(fraction), FRACTION | {"idle": (0, 1)}, "cannot tell idle:"),
        (lambda x: rods(0.01 + 0.1 * x**2), {"x": (-1, 0.9)}, r"second solution .* x = -?0\.632"),
        (rods, {"fraction": (0.01, 0.049)}, "fraction = 0.049 lies on its upper bound"),
        (lambda fraction: rods(fraction, 3.0), FRACTION, "the fit is poor"),
    ],
)
def test_a_doubt_is_said_and_kept(build, bounds, message):
    with pytest.warns(mw.ValidityWarning) as caught:
        found = mw.fit(build, measured(rods(0.05)), bounds, scan=16)
    assert found.doubts == tuple(str(warning.message) for warning in caught)
    assert any(re.search(message, doubt) for doubt in found.doubts)


def test_bounds_that_reach_beyond_any_material_are_searched_where_they_can_be():
    with pytest.warns(mw.AccuracyWarning, match=r"25% of the bounds .* must be at least 0"):
        found = mw.fit(rods, measured(rods(0.05)), {"fraction": (-0.05, 0.15)}, scan=16)
    assert found.values["fraction"] == pytest.approx(0.05)


def bubbly(fraction):
    return cases.material(mw.Resonator(1, 0.6, 3), fraction, correlation=mw.PercusYevick())


@pytest.mark.parametrize(
    ("build", "data"),
    [
        (rods, measured(rods(0.14), speed=3e-4)),
        (
            plate,
            mw.MeasuredTransmission(
                OMEGA, transmission=SLAB.transmission, transmission_error=1e-4, angle=0.3
            ),
        ),
        (
            rod,
            mw.MeasuredField(OMEGA, BEAM, POINTS, field=ROD.field(BEAM, POINTS), field_error=1e-4),
        ),
    ],
)
@cases.BEYOND_THEORY
def test_data_that_are_finer_than_the_theory_warn(build, data):
    with pytest.warns(mw.ValidityWarning, match="pass exact=True"):
        mw.fit(build, data, FRACTION, scan=8)


def test_a_model_error_below_each_datums_warns_once_the_data_are_many():
    assert not mw.fit(rods, measured(rods(0.1), speed=0.01, loss=0.5), FRACTION, scan=8).doubts
    with pytest.warns(mw.ValidityWarning, match="over all the data"):
        mw.fit(rods, measured(rods(0.1), np.tile(OMEGA, 30), 0.01, 0.5), FRACTION, scan=8)


def test_the_correction_finds_the_value_and_the_error_of_a_known_truth(monkeypatch):
    """Sampling is replaced by a formula whose slope is twice the theory's, with known noise."""

    def true(fraction, omega):
        return omega * (1 + fraction + fraction**2)

    class Noisy:
        converged = True

        def __array__(self, *_, **__):
            return np.array(self.wavenumber)

        def __init__(self, material, omega, rtol, seed, **_):
            self.stderr_of_real = self.stderr_of_imag = rtol * omega
            noise = np.random.default_rng(seed).normal(0, self.stderr_of_real)
            self.wavenumber = true(material.volume_fraction, omega) + noise + 0j

    monkeypatch.setattr(bulk_probe, "sampled_wavenumber", Noisy)
    monkeypatch.setattr("meanwave._fitting.fit.POOR_FIT", 0)  # one in 1,000 is, by chance
    omega, scores = np.array([0.1, 0.2]), []
    for seed in range(60):
        speed = np.random.default_rng(seed).normal(omega / true(0.1, omega), 0.002)
        data = mw.MeasuredDispersion(omega, phase_speed=speed, phase_speed_error=0.002)
        found = mw.fit(
            rods,
            data,
            {"fraction": (0, 0.24)},
            exact=True,
            seed=seed,
            order=1,
            scan=8,
            threads=1,
        )
        assert found.theory_values["fraction"] > 0.2
        scores.append((found.values["fraction"] - 0.1) / found.stderr["fraction"])
    assert abs(np.mean(scores)) < 0.4
    assert 0.75 < np.std(scores) < 1.25


def test_exact_solves_remove_a_slabs_bias_and_resume_from_a_checkpoint(tmp_path, monkeypatch):
    def sheet(fraction):
        return mw.Slab(cases.material(mw.Resonator(1, 0.3, 1), fraction), 6.0)

    truth = mw.sample_slab(sheet(0.04), 0.4, atol=1e-3, seed=7)
    data = mw.MeasuredTransmission(0.4, transmission=truth.transmission, transmission_error=0.004)
    options = {"exact": True, "scan": 8, "checkpoint": tmp_path / "fit.json"}
    found = mw.fit(sheet, data, FRACTION, seed=1, **options)
    assert abs(found.values["fraction"] - 0.04) < 3 * found.stderr["fraction"]
    assert abs(found.theory_values["fraction"] - 0.04) > 3 * found.stderr["fraction"]
    monkeypatch.setattr("meanwave._fitting.slab_probe.sample_slab", None)
    assert mw.fit(sheet, data, FRACTION, threads=1, **options) == found
    # Another scan reaches the same optimum, but for rounding.
    again = mw.fit(sheet, data, FRACTION, **options | {"scan": 13})
    assert again.theory_values != found.theory_values
    assert again.values == pytest.approx(found.values, rel=1e-5)


def test_exact_solves_remove_a_fields_bias():
    def bundle(fraction):
        return mw.Cylinder(bubbly(fraction), 8.0)

    points, wave = cases.ring(12, 4), mw.PlaneWave()
    field = mw.monte_carlo(bundle(0.1), [0.35], samples=50_000, seed=7, packing="material").field(
        wave, points
    )
    data = mw.MeasuredField(0.35, wave, points, field=field, field_error=0.004)
    found = mw.fit(bundle, data, FRACTION, exact=True, seed=1, scan=8)
    assert abs(found.values["fraction"] - 0.1) < 3 * found.stderr["fraction"] < 0.01
    assert found.p_value > 0.01


DATA = measured(rods(0.05))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mw.fit(rods, DATA, {}), "number of bounds"),
        (lambda: mw.fit(rods, DATA, {"fraction": (0.2, 0.1)}), r"must be \(low, high\)"),
        (lambda: mw.fit(rods, DATA, {"fraction": (0, np.inf)}), "finite"),
        (lambda: mw.fit(rods, DATA, {"share": (0, 0.1)}), "share"),
        (lambda: mw.fit(rods, DATA, {"fraction": (5, 20)}), "nothing within .* not a percentage"),
        (lambda: mw.fit(lambda fraction: 1, DATA, FRACTION), "build must give a Material"),
        (lambda: mw.fit(rods, OMEGA, FRACTION), "data must be a MeasuredDispersion"),
        (lambda: mw.fit(rods, KINDS["complex"][1], FRACTION), "must be a Slab"),
        (lambda: mw.fit(*KINDS["a slab's field"], FRACTION, exact=True), "fit its transmission"),
        (
            lambda: mw.fit(
                rods, mw.MeasuredDispersion(1, attenuation=0.1, attenuation_error=1), BOTH
            ),
            "need as many",
        ),
        (lambda: mw.MeasuredDispersion(OMEGA), "give phase_speed"),
        (lambda: mw.MeasuredDispersion(OMEGA, phase_speed=OMEGA), "together"),
        (lambda: mw.MeasuredDispersion(OMEGA, phase_speed=[1, 1], phase_speed_error=1), "shape"),
        (lambda: mw.MeasuredDispersion(1, phase_speed=1, phase_speed_error=0), "positive"),
        (lambda: mw.MeasuredDispersion(1, phase_speed=np.nan, phase_speed_error=1), "finite"),
        (lambda: mw.MeasuredTransmission(1, transmission=-3, transmission_error=1), "magnitude"),
        (lambda: mw.MeasuredField(1, BEAM, field=[1], field_error=1), "points and angles"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


def test_an_optimiser_that_runs_out_of_steps_is_a_doubt(monkeypatch):
    monkeypatch.setattr("meanwave._fitting.search.EVALUATIONS_PER_PARAMETER", 1)
    with pytest.warns(mw.ValidityWarning):
        found = mw.fit(rods, measured(rods(0.05)), FRACTION, scan=8)
    assert any("ran out of steps" in doubt for doubt in found.doubts)


def test_sampling_that_does_not_converge_is_a_doubt_on_resuming_too(monkeypatch, tmp_path):
    capped = partial(mw.sample_slab, samples=12, order=1, period=40)
    monkeypatch.setattr("meanwave._fitting.slab_probe.sample_slab", capped)
    data = mw.MeasuredTransmission(
        OMEGA, transmission=SLAB.transmission, transmission_error=0.003, angle=0.3
    )
    for _ in range(2):
        with pytest.warns(mw.MeanwaveWarning):
            found = mw.fit(
                plate, data, FRACTION, exact=True, scan=8, seed=1, checkpoint=tmp_path / "f.json"
            )
        assert any("sampling did not converge at" in doubt for doubt in found.doubts)


def test_a_parameters_name_is_no_formula_in_a_spreadsheet(tmp_path):
    found = mw.fit(
        lambda **p: rods(*p.values()), measured(rods(0.05)), {"=1+1": (0.01, 0.1)}, scan=8
    )
    found.to_csv(tmp_path / "fit.csv")
    assert ",'=1+1" in (tmp_path / "fit.csv").read_text()
