"""Monte Carlo on a slab's periodic cell."""

import math
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from scipy import special

import cases
import meanwave as mw
from cases import HARD
from meanwave._quantities.periodic_slab import PeriodicSlab

OIL = mw.Fluid(0.8, 1.3)


def slab(particle=HARD, fraction=0.03, thickness=8, surround=None, profile=None, **options):
    return mw.Slab(cases.material(particle, fraction, **options), thickness, surround, profile)


def summed_images(cell, k, angle, period, order, images=150):
    """(R, T) with the images summed under a smooth window."""
    n, j = np.arange(-order, order + 1), np.arange(-images, images + 1)
    alpha, beta, count = k * np.cos(angle), k * np.sin(angle), len(cell)
    weights = np.exp(1j * beta * period * j) * special.erfc(9 * (abs(j) / images - 0.5)) / 2
    system = np.zeros((count, len(n), count, len(n)), complex)
    for a, b in np.ndindex(count, count):
        x, y = cell.positions[a] - cell.positions[b]
        kept = (j != 0) | (a != b)
        offsets, orders = (
            x + 1j * (y - period * j[kept]),
            np.arange(-2 * order, 2 * order + 1)[:, None],
        )
        sums = (
            special.hankel1(orders, k * abs(offsets))
            * np.exp(1j * orders * np.angle(offsets))
            @ weights[kept]
        )
        system[a, :, b] = -sums[n - n[:, None] + 2 * order]
    t = np.array([particle.t_matrix(k, order=order) for particle in cell.particles])
    incident = np.exp(1j * cell.positions @ [alpha, beta])[:, None] * np.exp(
        1j * n * (np.pi / 2 - angle)
    )
    f = np.linalg.solve(
        np.diag(1 / t.ravel()) + system.reshape(t.size, -1), incident.ravel()
    ).reshape(t.shape)
    sent = [
        2
        / (period * alpha)
        * np.exp(-1j * k * cell.positions @ [np.cos(way), np.sin(way)])
        @ f
        @ np.exp(1j * n * (way - np.pi / 2))
        for way in (np.pi - angle, angle)
    ]
    return sent[0], 1 + sent[1]


@pytest.fixture
def fix_period(monkeypatch):
    """Gives every layout one period, as an old checkpoint does."""

    def fix(omega, period):
        monkeypatch.setattr(
            PeriodicSlab,
            "as_stored_in",
            lambda cells, _: replace(cells, fixed_periods={omega: [period]}),
        )

    return fix


@pytest.mark.parametrize(("angle", "half_turns"), [(0, 0), (0.5, 3), (0.5, 4), (-0.9, 9)])
def test_one_cell_agrees_with_a_sum_over_images(angle, half_turns, fix_period):
    filled = slab(fraction=0.1)
    fix_period(0.7, period := half_turns * np.pi / abs(0.7 * np.sin(angle)) if angle else 40.0)
    result = mw.sample_slab(filled, 0.7, angle, samples=1, seed=4, order=2)
    cell = mw.draw_cluster(filled, 4, width=period)
    np.testing.assert_allclose(result.values, summed_images(cell, 0.7, angle, period, 2), atol=1e-7)


def guiding_plate():
    monopole = mw.Diagonal(1, [(np.exp(0.7j) - 1) / 2])
    return mw.Slab(mw.Material(mw.Species(monopole, number_density=0.002)), 8, mw.Fluid(4, 2))


GUIDED_REFLECTION = -0.2045 + 0.3777j  # of one particle between the faces, times the density


def test_guided_waves_leave_no_bias():
    result = mw.sample_slab(guiding_plate(), 0.8, atol=0.0015, seed=1)
    assert abs(result.reflection - GUIDED_REFLECTION) < 2.5 * result.reflection_stderr


def test_one_fixed_period_is_biased_and_warns(fix_period):
    fix_period(0.8, 130.0)
    with pytest.warns(mw.AccuracyWarning, match="may bias R and T"):
        result = mw.sample_slab(guiding_plate(), 0.8, atol=0.001, seed=1)
    assert abs(result.reflection - GUIDED_REFLECTION) > 4 * result.reflection_stderr


@pytest.mark.parametrize("angle", [1e-4, 0.02, math.asin(1 / 3), math.pi / 6, 1.0])
def test_a_dilute_plate_is_right_at_any_angle(angle):
    """The third and fourth angles make a wave graze for periods that repeat the incident one. The
    pair model is exact to second order in the density."""
    filled = mw.Slab(guiding_plate().material, 8)
    result = mw.sample_slab(filled, 0.8, angle, samples=500, seed=1)
    truth = mw.slab_response(filled, 0.8, angle, "pairs").values
    assert np.all(abs(result.values - truth) < 2.5 * result.stderr)
    assert result.period < 250


def test_a_wave_near_grazing_warns_of_its_bias():
    with pytest.warns(mw.AccuracyWarning, match="give a period of many wavelengths"):
        mw.sample_slab(mw.Slab(guiding_plate().material, 8), 0.8, 1.45, samples=700, seed=1)


def test_a_grazing_wave_is_wholly_reflected():
    result = mw.sample_slab(slab(), 0.5, 1.5707, samples=12, seed=1, order=2)
    assert result.reflection == pytest.approx(-1, abs=0.02)


def test_a_designed_correlation_draws_its_periods_too():
    filled = slab(fraction=0.1, correlation=mw.Stealthy(0.2))
    one, two = (mw.sample_slab(filled, 0.9, samples=40, seed=1, order=1, threads=n) for n in (1, 2))
    assert one == two
    assert one.stderr.min() > 0


@pytest.mark.parametrize(
    ("filled", "omega", "options"),
    [
        (slab(), 0.7, {}),
        (slab(cases.SOFT, 0.2, 20), 0.02, {"order": 8}),
        (slab(mw.Elastic(1, cases.STEEL), 0.1), 5, {"order": 9, "period": 60}),
        (
            slab(mw.Shaped(cases.ELLIPSE, "hard"), 0.05, surround=OIL),
            1.1,
            {"order": 7, "period": 30},
        ),
        (slab(fraction=0.1, surround=mw.Fluid(2, 0.5)), 0.7, {"order": 3}),
    ],
    ids=["hard", "long waves", "short waves", "shapes", "slower outside"],
)
@pytest.mark.parametrize("angle", [0, 0.6])
def test_each_lossless_sample_conserves_energy(filled, omega, options, angle):
    result = mw.sample_slab(filled, omega, angle, samples=1, seed=1, **options)
    total = (
        np.sum(abs(result.values) ** 2) + result.diffuse_reflection + result.diffuse_transmission
    )
    assert total == pytest.approx(1, abs=1e-8)
    assert abs(result.transmission - 1) > 1e-3


@pytest.mark.parametrize("angle", [0, 0.4])
@pytest.mark.slow
def test_both_solvers_agree_on_a_large_cell(angle):
    """With a tolerance it is solved hierarchically, and a cap leaves it one layout."""
    filled, options = slab(fraction=0.2, thickness=42), {"seed": 2, "order": 2, "period": 250}
    exact = mw.sample_slab(filled, 0.5, angle, samples=1, **options)
    with pytest.warns(mw.AccuracyWarning, match="cap"):
        loose = mw.sample_slab(filled, 0.5, angle, samples=1, atol=0.01, **options)
    assert 1e-12 < np.abs(exact.values - loose.values).max() < 3e-5


@pytest.mark.parametrize(
    ("filled", "angle"),
    [
        (slab(), 0),
        (slab(cases.SOFT, 0.01), 0.5),
        (slab(host=mw.Fluid(1, 1 - 0.15j)), 0),
        (slab(thickness=12, profile=mw.DensityProfile([2, 9], [0, 1.5])), -0.4),
        (mw.Slab(cases.mixture((0.015, 0.004)), 8), 0.3),
    ],
    ids=["hard", "soft", "lossy", "profile", "mixture"],
)
def test_dilute_slabs_agree_with_the_theory(filled, angle):
    both = mw.compare(filled, 0.8, angle=angle, samples=1500, seed=1, order=2)
    assert np.all(
        abs(both["boundary-layer"].values - both.sampled.values) < 3 * both.sampled.stderr + 1e-3
    )
    assert max(map(max, both.errors.values())) < 0.012


@pytest.mark.parametrize(("fraction", "samples"), [(0, 2), (0.03, 200)])
def test_so_does_a_lossy_slab_in_another_fluid(fraction, samples):
    filled = slab(fraction=fraction, surround=mw.Fluid(1.3, 1.1), host=mw.Fluid(1, 1 - 0.01j))
    sampled = mw.sample_slab(filled, 0.8, 0.3, samples=samples, seed=1, order=2, period=50)
    theory = mw.slab_response(filled, 0.8, 0.3, "boundary-layer", 2)
    assert np.all(abs(theory.values - sampled.values) < 3 * sampled.stderr + 1e-12)


@pytest.mark.slow
def test_the_intervals_hold_the_long_run_mean():
    options = {"slab": slab(fraction=0.05), "omega": 0.8, "order": 2, "period": 40, "threads": 1}
    truth, held, powers = mw.sample_slab(samples=20_000, seed=10**6, **options), [], []
    for seed in range(200):
        result = mw.sample_slab(atol=0.012, seed=seed, **options)
        low, high = result.interval()
        held += [
            (part(low) < part(truth.values)) & (part(truth.values) < part(high))
            for part in (np.real, np.imag)
        ]
        powers += [
            abs(getattr(result, name) - getattr(truth, name))
            < 1.96 * getattr(result, f"{name}_stderr")
            for name in ("diffuse_reflection", "diffuse_transmission")
        ]
    assert 0.92 <= np.mean(held) <= 0.98
    assert 0.90 <= np.mean(powers) <= 0.98


@pytest.mark.slow
def test_the_intervals_hold_the_true_reflection_of_a_guiding_plate():
    held = []
    for seed in range(60):
        result = mw.sample_slab(guiding_plate(), 0.8, atol=0.003, seed=seed, period=60, threads=1)
        low, high = (end[0] for end in result.interval())
        held += [part(low) < part(GUIDED_REFLECTION) < part(high) for part in (np.real, np.imag)]
    assert np.mean(held) >= 0.88


def test_a_coarse_level_leaves_no_bias_and_keeps_the_energy():
    options = {"slab": slab(fraction=0.15), "omega": 0.8, "order": 6, "period": 30}
    fast = mw.sample_slab(atol=0.005, seed=1, **options)
    plain = mw.sample_slab(samples=300, seed=2, **options)
    assert np.all(abs(fast.values - plain.values) < 3 * np.hypot(fast.stderr, plain.stderr))
    assert fast.stderr.max() <= 0.005
    total = np.sum(abs(fast.values) ** 2) + fast.diffuse_reflection + fast.diffuse_transmission
    assert total == pytest.approx(1, abs=1e-8)


def test_one_seed_gives_one_result_wherever_it_runs_and_resumes(tmp_path):
    options = {"slab": slab(), "omega": [0.5, 0.9], "angle": 0.3, "seed": 3, "order": 2}
    whole, path = mw.sample_slab(samples=90, threads=1, **options), tmp_path / "run.json"
    with ProcessPoolExecutor(2) as pool:
        assert mw.sample_slab(samples=90, executor=pool, **options) == whole
    mw.sample_slab(samples=40, checkpoint=path, **options)
    np.testing.assert_allclose(
        mw.sample_slab(samples=90, checkpoint=path, **options).values, whole.values, rtol=1e-12
    )
    with pytest.raises(ValueError, match="different problem"):
        mw.sample_slab(samples=90, checkpoint=path, **options | {"angle": 0.2})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mw.sample_slab(slab(thickness=math.inf), 1), "half-space"),
        (lambda: mw.sample_slab(slab(), 1, -math.pi / 2), "grazes"),
        (lambda: mw.sample_slab(slab(host=mw.Fluid(1, 1 - 0.1j)), 1, 0.3), "lossless surround"),
        (lambda: mw.sample_slab(slab(), 1, packing="paper"), "window"),
        (lambda: mw.compare(slab(), 1, 4), "no modes"),
        (lambda: mw.draw_cluster(slab()), "width"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_tighter_tolerance_raises_the_order_of_a_resumed_run(tmp_path):
    solve = partial(mw.sample_slab, slab(cases.HARD, 0.1, 4), 1.0, period=40, seed=1)
    rough = solve(atol=0.1, checkpoint=tmp_path / "run.json")
    resumed, fresh = solve(atol=0.0015, checkpoint=tmp_path / "run.json"), solve(atol=0.004)
    assert rough.order < resumed.order
    assert resumed.truncation_error < rough.truncation_error / 2
    assert np.all(abs(resumed.values - fresh.values) < 3 * np.hypot(resumed.stderr, fresh.stderr))


def test_a_cap_names_the_tolerance_that_was_given():
    with pytest.warns(mw.AccuracyWarning, match=r"hit before atol=1e-05 at"):
        mw.sample_slab(slab(), 0.8, atol=1e-5, samples=50, order=1, period=30, seed=1)


def test_the_total_power_and_the_insertion_loss():
    slab = mw.Slab(cases.material(fraction=0.1), 10.0)
    runs = [
        mw.sample_slab(slab, 0.8, samples=20, seed=seed, order=2, period=30) for seed in range(12)
    ]
    first = runs[0]
    reflected = abs(first.reflection) ** 2 + first.diffuse_reflection
    assert first.total_transmission + reflected == pytest.approx(1, abs=1e-6)
    assert np.std([run.total_transmission for run in runs]) < first.total_transmission_stderr
    lossy = mw.Slab(mw.Material([], mw.Fluid(1 + 0.01j, 1 / (1 + 0.01j))), 100.0, mw.Fluid())
    assert mw.slab_response(lossy, 1.0).insertion_loss_db == pytest.approx(8.686, abs=1e-3)
    assert first.to_xarray().insertion_loss_db == first.insertion_loss_db > 0
