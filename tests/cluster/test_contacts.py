"""Particles that nearly touch, with the order chosen."""

import warnings

import numpy as np
import pytest

import cases
import meanwave as mw

MATRIX = mw.Solid(1, 2.2, 1)
KINDS = {
    "hard": (mw.Hard, mw.Fluid()),
    "light": (lambda radius: mw.Penetrable(radius, mw.Fluid(0.01, 2)), mw.Fluid()),
    "lossy": (lambda radius: mw.Penetrable(radius, mw.Fluid(8, 2 - 0.2j)), mw.Fluid(1, 1 - 0.02j)),
    "glass": (lambda radius: mw.Elastic(radius, mw.Solid(2.1, 4.8, 2.9)), MATRIX),
}


def aggregate(kind, count, gap, sizes, seed=2):
    """Each new particle is stuck to an earlier one, at one to three times the relative gap."""
    rng, (particle, host) = np.random.default_rng(seed), KINDS[kind]
    centres, radii = np.zeros(1, complex), np.array(sizes[:1], float)
    while len(radii) < count:
        radius, i = rng.choice(sizes), rng.integers(len(radii))
        reach = (radii[i] + radius) * (1 + gap * rng.uniform(1, 3))
        centre = centres[i] + reach * np.exp(2j * np.pi * rng.random())
        if np.all(abs(centres - centre) >= (radii + radius) * (1 + gap)):
            centres, radii = np.append(centres, centre), np.append(radii, radius)
    return mw.Cluster(list(map(particle, radii)), np.c_[centres.real, centres.imag], host)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("gap", "sizes", "omega"), [(0.003, [1], 0.3), (0.005, [1, 0.3], 0.05), (0.02, [1, 0.5], 2)]
)
def test_each_tolerance_is_met(kind, gap, sizes, omega):
    cluster = aggregate(kind, 5 if kind == "glass" else 8, gap, sizes)
    truth = cluster.t_matrix(omega, 3, 100, solver="dense").values
    for tolerance in 1e-2, 1e-3, 1e-4, 1e-6:
        found = cluster.t_matrix(omega, 3, tolerance=tolerance)
        assert cases.relative_error(found.values, truth) < 3 * tolerance


@pytest.mark.parametrize("kind", ["hard", "lossy"])
def test_touching_particles_meet_a_tolerance_or_say_how_far_they_got(kind):
    cluster = aggregate(kind, 4, 1e-12, [1])
    truth = cluster.t_matrix(0.3, 2, 200, solver="dense").values
    for tolerance in 3e-2, 1e-9:
        with warnings.catch_warnings(record=True, action="always") as caught:
            error = cases.relative_error(
                cluster.t_matrix(0.3, 2, tolerance=tolerance).values, truth
            )
        said = [float(str(w.message).split("about ")[1].split(",")[0]) for w in caught]
        assert error < 3 * max(tolerance, 1e-5, *said)


@pytest.mark.parametrize("kind", ["light", "lossy", "glass"])
def test_contacts_beat_a_plain_solve_and_both_solvers_agree(kind):
    cluster = aggregate(kind, 20 if kind == "glass" else 40, 0.005, [1])
    truth = cluster.t_matrix(0.3, 3, 45, tolerance=1e-8).values
    dense, boxed = (
        cluster.t_matrix(0.3, 3, tolerance=1e-3, solver=s) for s in ("dense", "hierarchical")
    )
    plain = cluster.t_matrix(0.3, 3, dense.order, solver="dense")
    assert cases.relative_error(boxed.values, truth) < 1e-3
    assert cases.relative_error(dense.values, truth) < cases.relative_error(plain.values, truth) / 3


@pytest.mark.parametrize("kind", ["hard", "glass"])
def test_the_hierarchical_solver_holds_at_high_orders_between_unequal_particles(kind):
    cluster = aggregate(kind, 8, 0.005, [1, 0.3])
    dense, boxed = (
        cluster.t_matrix(0.05, 3, 80, solver=s, tolerance=1e-7) for s in ("dense", "hierarchical")
    )
    assert cases.relative_error(boxed.values, dense.values) < 3e-7


def test_a_lossless_aggregate_conserves_energy_on_any_number_of_threads():
    cluster = aggregate("hard", 30, 0.005, [1, 0.6])
    one, two = (cluster.t_matrix(0.4, tolerance=1e-3, solver="dense", threads=n) for n in (1, 2))
    assert one == two
    assert cases.energy_defect(one.values) < 1e-6


@pytest.mark.parametrize("kind", ["light", "glass"])
def test_the_field_holds_in_the_gaps_too(kind):
    cluster = aggregate(kind, 6, 0.005, [1])
    first, second = cluster.positions[:2]
    points = first + np.linspace(-0.6, 1.6, 23)[:, None] * (second - first) + [0.02, 0]
    truth = cluster.field(mw.PlaneWave(0.4), 0.5, points, 110, solver="dense")
    found = cluster.field(mw.PlaneWave(0.4), 0.5, points, tolerance=1e-3)
    assert cases.relative_error(found, truth) < 1e-3


@pytest.mark.slow
def test_part_of_a_real_scan_converges_at_a_low_order():
    centres, radii = mw.read_positions(cases.ROOT / "docs" / "examples" / "glass-fibres.csv")
    kept = np.argsort(np.hypot(*centres.T))[:3000]
    fibres = [KINDS["glass"][0](radius) for radius in radii[kept]]
    scan = mw.Cluster(fibres, centres[kept], MATRIX)
    truth = scan.t_matrix(0.05, 8, 22, tolerance=3e-5, wave="SH").values
    found = scan.t_matrix(0.05, 8, tolerance=1e-3, wave="SH")
    assert cases.relative_error(found.values, truth) < 3e-3
    assert found.order <= 7


@pytest.mark.parametrize("kind", ["hard", "light", "lossy"])
@pytest.mark.parametrize(("gap", "omega"), [(0.003, 0.05), (0.003, 0.6), (0.1, 2)])
def test_a_distant_field_meets_each_tolerance(kind, gap, omega):
    cluster = aggregate(kind, 10, gap, [1, 0.5])
    reach = np.hypot(*cluster.positions.T).max() + 5.1
    points = cases.ring(reach, 12)
    for source in mw.PlaneWave(0.4), mw.PointSource((0, -reach - 0.1)):
        truth = cluster.field(source, omega, points, 90, scattered=True, solver="dense")
        for tolerance in 1e-2, 1e-3, 1e-5:
            found = cluster.field(source, omega, points, scattered=True, tolerance=tolerance)
            assert cases.relative_error(found, truth) < tolerance
