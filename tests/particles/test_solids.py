"""Elastic rods, tubes and stacks."""

import functools

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cases
import meanwave as mw
from cases import STEEL, WATER, as_complex, ring

NYLON = mw.Solid(1.14, 1.77 - 0.01j, 0.72 - 0.01j)
RUBBER = mw.Solid(1.1, 1.05 - 0.001j, 0.04 - 0.004j)
AIR = mw.Fluid(0.0012, 0.23)


@functools.cache
def _bessel_y(n, x):
    """mpmath's own is slow for whole orders."""
    return (
        mpmath.bessely(n, x)
        if n < 2
        else 2 * (n - 1) / x * _bessel_y(n - 1, x) - _bessel_y(n - 2, x)
    )


def _columns(medium, n, omega, r, kinds):
    """(r u_r, r² σ_rr, r² σ_rθ, r u_θ) of each wave."""

    def wave(kind, x):
        return kind(n, x), n * kind(n, x) - x * kind(n + 1, x)

    columns = []
    for kind in kinds:
        if isinstance(medium, mw.Fluid):
            p, slope = wave(kind, omega * r / medium.sound_speed)
            columns.append([slope / (medium.density * omega**2), -r * r * p, 0, 0])
            continue
        mu, s = medium.density * mpmath.mpc(medium.shear_speed) ** 2, omega * r / medium.shear_speed
        (p, dp), (q, dq) = wave(kind, omega * r / medium.longitudinal_speed), wave(kind, s)
        columns.append([dp, mu * ((2 * n * n - s * s) * p - 2 * dp), mu * 2 * n * (p - dp), -n * p])
        columns.append([n * q, mu * 2 * n * (dq - q), mu * ((s * s - 2 * n * n) * q + 2 * dq), -dq])
    return columns


@mpmath.workdps(80)
def exact_t(layers, n, omega):
    """Every interface's conditions as one system, in the default host."""
    omega, both = mpmath.mpf(omega), (mpmath.besselj, _bessel_y)
    media = [getattr(part, "solid", getattr(part, "fluid", None)) for part in layers] + [mw.Fluid()]
    rows = []
    for i, part in enumerate(layers):
        solids = sum(isinstance(medium, mw.Solid) for medium in media[i : i + 2])
        if media[i] is None:
            conditions = [(0, 3), (1, 2)][isinstance(part, mw.Soft)][: 1 + solids]
        else:
            conditions = range(2 + solids)
        blocks = [
            []
            if medium is None
            else _columns(medium, n, omega, mpmath.mpf(part.radius), both[: 1 + (j > 0)])
            for j, medium in enumerate(media)
        ]
        for c in conditions:
            rows.append(
                [(j == i) * x[c] - (j == i + 1) * x[c] for j, b in enumerate(blocks) for x in b]
            )
    system = np.array(rows, object)
    scales = [max(map(abs, column)) for column in system.T]
    system = system / scales
    tangent = mpmath.lu_solve(np.delete(system, -2, 1).tolist(), (-system[:, -2]).tolist())
    ratio = tangent[len(rows) - 1] * scales[-2] / scales[-1]  # of Y to J
    return ratio / (1j - ratio)


STACKS = {
    "rod": [mw.Elastic(1, STEEL)],
    "lossy rod": [mw.Elastic(1, NYLON)],
    "thin tube of air": [mw.Penetrable(0.999, AIR), mw.Elastic(1, STEEL)],
    "thick empty tube": [mw.Soft(0.3), mw.Elastic(1, NYLON)],
    "clamped coat": [mw.Hard(0.8), mw.Elastic(1, RUBBER)],
    "bonded": [mw.Elastic(0.6, STEEL), mw.Elastic(0.8, RUBBER), mw.Elastic(1, NYLON)],
    "oiled": [
        mw.Elastic(0.5, STEEL),
        mw.Penetrable(0.7, mw.Fluid(0.9, 0.8)),
        mw.Elastic(0.9, NYLON),
        mw.Penetrable(1, mw.Fluid(2, 1.2)),
    ],
}


@pytest.mark.parametrize("name", STACKS)
@pytest.mark.parametrize(
    ("omega", "orders"), [(1e-4, (0, 1, 2, 9)), (1.3, (0, 1, 3, 60)), (25, (0, 12, 60))]
)
def test_digits_hold_at_long_waves_high_orders_and_thin_walls(name, omega, orders):
    values = mw.Layered(STACKS[name]).t_matrix(omega, order=60)
    for n in orders:
        assert abs(values[60 + n] / exact_t(STACKS[name], n, omega) - 1) < 1e-10


@pytest.mark.parametrize("case", cases.SPECIMENS["elastic"], ids=lambda case: case["name"])
def test_reference_rods_and_tubes(case):
    particle = mw.Elastic(
        case["radius"], mw.Solid(*as_complex(case["solid: density, longitudinal, shear"]))
    )
    if bore := case["bore: radius, density, speed"]:
        particle = mw.Layered([mw.Penetrable(bore[0], mw.Fluid(*bore[1:])), particle])
    values = particle.t_matrix(mw.hz(case["hz"]), WATER, 4)[4:]
    np.testing.assert_allclose(values, as_complex(case["T0..T4"]), rtol=1e-10)


@given(
    st.lists(
        st.tuples(st.floats(0.01, 1), st.floats(0.1, 9), st.floats(0.3, 4), st.floats(0, 0.8)),
        min_size=1,
        max_size=4,
    ),
    st.floats(0.01, 4),
)
def test_lossless_stacks_conserve_energy(layers, omega):
    radii = np.cumsum([layer[0] for layer in layers])
    parts = [
        mw.Elastic(r, mw.Solid(density, speed, share * speed))
        if share > 0.05
        else mw.Penetrable(r, mw.Fluid(density, speed))
        for r, (_, density, speed, share) in zip(radii, layers, strict=True)
    ]
    np.testing.assert_allclose(abs(1 + 2 * mw.Layered(parts).t_matrix(omega)), 1, atol=1e-9)


@pytest.mark.parametrize("inner", [[], [mw.Hard(0.5)], [mw.Penetrable(0.5, mw.Fluid(3, 2))]])
def test_vanishing_lossy_shear_gives_the_fluid_and_its_field(inner):
    points, wave = np.vstack([ring(0.3), ring(0.75), ring(2)]), mw.PlaneWave(0.4)
    fluid = mw.Layered([*inner, mw.Penetrable(1, mw.Fluid(1.4, 1.3))])
    for shear in 1e-3, 1e-5:
        solid = mw.Layered([*inner, mw.Elastic(1, mw.Solid(1.4, 1.3, shear * (1 - 0.3j)))])
        assert (
            cases.relative_error(solid.t_matrix(1.5, order=6), fluid.t_matrix(1.5, order=6))
            < 3 * shear
        )
        fields = [mw.Cluster(p, [(0, 0)]).field(wave, 1.5, points) for p in (solid, fluid)]
        assert cases.relative_error(*fields) < 3 * shear


def test_a_steady_pressure_gives_lames_stresses():
    """In plane strain the mean normal stress is 2(1 + ν)/3 of that in the plane."""
    poisson = (4.0**2 - 2 * 2.2**2) / (2 * (4.0**2 - 2.2**2))
    for layers, in_plane in ([], 1), ([mw.Soft(0.6)], 1 / (1 - 0.6**2)):
        rod = mw.Cluster(mw.Layered([*layers, mw.Elastic(1, STEEL)]), [(0, 0)])
        field = rod.field(mw.CylindricalWave(0), 1e-4, ring(0.8))
        np.testing.assert_allclose(field, in_plane * 2 * (1 + poisson) / 3, rtol=1e-6)


def test_long_waves_see_the_plane_strain_modulus():
    density, modulus = mw.long_wave_properties(cases.material(mw.Elastic(1, STEEL), 0.2))
    contrast = 0.2 * 6.8 / 8.8
    assert density == pytest.approx((1 + contrast) / (1 - contrast))
    assert 1 / modulus == pytest.approx(0.8 + 0.2 / (7.8 * (4.0**2 - 2.2**2)))


def test_a_dispersive_solid_is_resolved_at_each_frequency():
    rod = mw.Elastic(1, mw.Solid(1.2, 2 - 0.1j, lambda omega: 1 - 0.02j * omega))
    fixed = mw.Elastic(1, mw.Solid(1.2, 2 - 0.1j, 1 - 0.04j))
    np.testing.assert_array_equal(rod.t_matrix([1, 2], order=3)[1], fixed.t_matrix(2, order=3))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: cases.material(host="steel"), "host must be a Fluid or a Solid"),
        (lambda: mw.Cylinder(cases.material(), 9, surround=STEEL), "surround must be a Fluid"),
        (lambda: mw.Shaped(cases.ELLIPSE, STEEL), "must be round"),
        (lambda: mw.Solid(1, 1, 2), "below longitudinal_speed"),
        (lambda: mw.Solid(1, 2, 0), "use a Fluid"),
        (lambda: mw.Solid(1, 2 + 0.1j, 1), "gain"),
        (lambda: mw.Solid(-1, 2, 1), "density"),
        (lambda: mw.Elastic(1, WATER), "solid"),
    ],
)
def test_bad_input_names_its_cause(make, message):
    with pytest.raises((TypeError, ValueError), match=message):
        make()


def test_gain_in_compression_and_a_forgotten_host_warn():
    with pytest.warns(mw.ValidityWarning, match="compression"):
        mw.Solid(1, 2, 1 - 0.1j)
    with pytest.warns(mw.ValidityWarning, match="no host is given"):
        cases.material(mw.Elastic(1e-3, mw.Solid(7800, 5900, 3200)))
