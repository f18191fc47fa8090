"""A user's own rows of particles."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest

import cases
import crystals
import meanwave as mw
from crystals import MATRIX
from plies import PERIODIC

CASE = PERIODIC["grating"]
FENCE = mw.Grating(mw.Hard(0.9), CASE["positions"], CASE["period"])
FIBRE = mw.Elastic(0.3, mw.Solid(3, 4, 2))
PLACES = np.array([(0, 0), (0.8, 0.5), (-0.9, -0.2)])


def defect(matrix):
    both = np.vstack([matrix.r, matrix.t])
    return np.abs(both.conj().T @ both - np.eye(len(matrix.orders))).max()


def test_the_scattering_matrix_and_the_response_match_the_reference():
    matrix = mw.scattering_matrix(FENCE, CASE["omega"], CASE["angle"])
    r, t = cases.as_complex(CASE["r"]), cases.as_complex(CASE["t"])
    assert matrix.orders.tolist() == CASE["orders"]
    np.testing.assert_allclose([matrix.r, matrix.t], [r, t], atol=2e-8)
    eigenvalues = np.linalg.eigvalsh(t.conj().T @ t)[::-1]
    np.testing.assert_allclose(matrix.transmission_eigenvalues, eigenvalues, atol=1e-7)
    response = mw.slab_response(FENCE, [[CASE["omega"]]], [0, CASE["angle"]])
    np.testing.assert_allclose(response.values[0, 0, 1], [r[2, 2], t[2, 2]], atol=2e-8)
    assert response.total_transmission[0, 0, 1] == pytest.approx(np.sum(np.abs(t[:, 2]) ** 2))


@pytest.mark.parametrize("host", [mw.Fluid(), MATRIX], ids=["fluid", "solid"])
@pytest.mark.parametrize("seed", range(12))
def test_random_gratings_are_unitary_at_any_frequency_and_at_woods_anomalies(host, seed):
    rng = np.random.default_rng([seed, 3])
    cell, angle = crystals.random_cell(rng, host), rng.uniform(-1.5, 1.5)
    grating = mw.Grating(
        cell.particles, cell.positions[:, ::-1] * [rng.choice([1, 30]), 1], 1, host
    )
    anomaly = 2 * np.pi / (1 + abs(np.sin(angle)))
    wave = "SV" if host is MATRIX else "P"
    for omega in crystals.between(rng, 1e-4, 20), anomaly, anomaly * (1 + 1e-12):
        assert defect(mw.scattering_matrix(grating, omega, angle, wave=wave)) < 1e-9


def test_the_response_is_continuous_through_an_anomaly():
    omega = 2 * np.pi / 6 * (1 + np.array([-1e-10, -1e-14, 0, 1e-14, 1e-10]))
    values = mw.slab_response(FENCE, omega).values
    steps = np.abs(values - values[2]).max(axis=1)
    np.testing.assert_allclose(steps[[0, 4]] / steps[[1, 3]], 100, rtol=0.15)  # as √|ω − ω₀|


def test_a_solid_grating_is_reciprocal():
    grating = mw.Grating([FIBRE, mw.Soft(0.2), mw.Hard(0.3)], PLACES, 1.3, MATRIX)
    forth, back = (mw.scattering_matrix(grating, 9.0, angle) for angle in (0.2, -0.2))
    assert set(forth.wave_types) == {"P", "SV"}
    waves = list(zip(back.wave_types, back.orders, strict=True))
    places = [waves.index((w, -m)) for w, m in zip(forth.wave_types, forth.orders, strict=True)]
    np.testing.assert_allclose(forth.r, back.r[np.ix_(places, places)].T, atol=1e-9)


@pytest.mark.parametrize("angle", [0, np.arcsin(np.pi / 60)])
def test_the_tabulated_sums_agree_with_ewalds(angle):
    slab = mw.Slab(cases.material(fraction=0.2), 12)
    layout = mw.draw_cluster(slab, 1, width=56)
    grating = mw.Grating(cases.HARD, layout.positions, 60)
    assert len(grating) >= 30
    tabulated, split = (
        mw.scattering_matrix(grating, 1, a, order=5) for a in (angle, angle + 1e-13)
    )
    np.testing.assert_allclose([tabulated.r, tabulated.t], [split.r, split.t], atol=1e-9)


LOSSY = mw.Fluid(1, 1 - 0.15j)
FIELDS = {
    "fluid": (LOSSY, mw.Penetrable(0.3, mw.Fluid(2, 0.6)), mw.PlaneWave(0.2)),
    "solid": (
        mw.Solid(1, 2 - 0.6j, 1 - 0.2j),
        mw.Layered([mw.Soft(0.1), FIBRE]),
        mw.PlaneWave(0.1, wave="SV") + 2 * mw.PlaneWave(3.0),
    ),
    "SH": (mw.Solid(1, 2 - 0.3j, 1 - 0.15j), FIBRE, mw.PlaneWave(-0.1, wave="SH")),
    "ring": (LOSSY, mw.SplitRing(0.3, 0.1, angle=0.7), mw.PlaneWave(3.0)),
}


@pytest.mark.parametrize("name", FIELDS)
def test_in_a_lossy_host_the_field_is_that_of_a_long_cluster(name):
    host, particle, source = FIELDS[name]
    points = np.random.default_rng(0).uniform(-2, 2, (40, 2))
    points = np.vstack([points, PLACES + 0.11, PLACES + np.array([0.1, 1.5]), [(4, 1), (-4, -2)]])
    found = mw.Grating(particle, PLACES, 1.3, host).field(source, 4.0, points, order=12)
    rows = np.vstack([PLACES + np.array([0, 1.3 * j]) for j in range(-26, 27)])
    right = mw.Cluster(particle, rows, host).field(source, 4.0, points, order=12)
    assert cases.relative_error(found, right) < 2e-6


@pytest.mark.parametrize("wave", ["P", "SV"])
def test_the_distant_field_is_made_of_the_responses_waves(wave):
    response = mw.slab_response(mw.Grating(FIBRE, PLACES, 1.3, MATRIX), 2.0, 0.3, wave=wave)
    beta = np.sin(0.3) * (1 if wave == "P" else 2)

    def plane(kind, way, x):
        k = 1 if kind == "P" else 2
        alpha = way * np.sqrt(k * k - beta**2)
        return (
            np.exp(1j * alpha * x) * np.array([alpha, beta] if kind == "P" else [-beta, alpha]) / k
        )

    other = "SV" if wave == "P" else "P"
    before, behind = response.field(mw.PlaneWave(0.3, wave=wave), [(-500, 0), (500, 0)])
    reflected = response.reflection * plane(wave, -1, -500) + response.converted_reflection * plane(
        other, -1, -500
    )
    passed = response.transmission * plane(wave, 1, 500) + response.converted_transmission * plane(
        other, 1, 500
    )
    np.testing.assert_allclose(
        [before - plane(wave, 1, -500), behind], [reflected, passed], atol=1e-8
    )


def test_a_chosen_order_meets_a_fields_tolerance_on_the_surface():
    points = cases.ring(0.9, centre=CASE["positions"][1])
    right = FENCE.field(mw.PlaneWave(0.3), 1.7, points, order=60, scattered=True)
    for tolerance in 1e-3, 1e-7:
        found = FENCE.field(mw.PlaneWave(0.3), 1.7, points, tolerance=tolerance, scattered=True)
        assert cases.relative_error(found, right) < tolerance


def test_a_grating_without_particles_lets_all_through():
    response = mw.slab_response(mw.Grating([], [], 2.0), 5.0, 0.4)
    assert (response.reflection, response.transmission, response.total_transmission) == (0, 1, 1)


def test_processes_give_the_same_response():
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert mw.slab_response(FENCE, [1, 2], executor=pool) == mw.slab_response(FENCE, [1, 2])


def test_a_transmission_lost_to_rounding_warns():
    grating = mw.Grating(mw.Hard(0.3), [(0, 0), (60, 0)], 1, LOSSY)
    with pytest.warns(mw.AccuracyWarning, match="absorbs so much"):
        assert mw.slab_response(grating, 4.0, order=4).total_transmission is None


@pytest.mark.parametrize("call", ["response", "field"])
def test_a_long_period_in_a_lossy_host_is_right_or_warns(call):
    def solved(count):
        row = mw.Grating(mw.Hard(0.3), [(0, y) for y in range(count)], count, mw.Fluid(1, 1 - 0.2j))
        if call == "field":
            return row.field(mw.PlaneWave(1.0), 8, (1, 0.5), order=8)
        return mw.slab_response(row, 8, 1.0, order=8).transmission

    assert solved(20) == pytest.approx(solved(1), rel=1e-5)
    with pytest.warns(mw.AccuracyWarning, match="along one period"):
        solved(30)


BAD = {
    "its own image": lambda: mw.Grating(mw.Hard(0.6), [(0, 0)], 1),
    "0 and 1 overlap": lambda: mw.Grating(mw.Hard(0.3), [(0, 0.1), (0, 7.9)], 2),
    "period must": lambda: mw.Grating(mw.Hard(0.3), [(0, 0)], 0),
    "one frequency": lambda: mw.scattering_matrix(FENCE, [1, 2]),
    "lossy host": lambda: mw.scattering_matrix(mw.Grating(FIBRE, [(0, 0)], 1, LOSSY), 1),
    "no model": lambda: mw.slab_response(FENCE, 1, model="auto"),
    "only plane waves": lambda: FENCE.field(mw.PointSource((-9, 0)), 1, (9, 0)),
    "runs along": lambda: FENCE.field(mw.PlaneWave(np.pi / 2), 1, (9, 0)),
    "check the units": lambda: mw.slab_response(FENCE, 1e7),
}


@pytest.mark.parametrize("message", BAD)
def test_bad_input_is_named(message):
    with pytest.raises((ValueError, TypeError), match=message):
        BAD[message]()


def test_only_a_point_in_a_given_particle_or_its_image_warns():
    given = mw.Diagonal(0.2, [-0.5 + 0.5j])
    grating = mw.Grating([mw.Hard(0.2), given], [(0, 0), (0.5, 0.1)], 1)
    assert grating.field(mw.PlaneWave(), 1.0, (0, 3.1)) == pytest.approx(0, abs=1e-12)
    with pytest.warns(mw.ValidityWarning, match="is unknown"):
        grating.field(1e9 * mw.PlaneWave(), 1.0, (0.5, -6.95))
