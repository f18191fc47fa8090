"""Effective waves, cylinders and plates in a solid host."""

import mpmath as mp
import numpy as np
import pytest
from scipy import special

import elastic
import meanwave as mw
from cases import WATER, as_complex, relative_error, ring
from elastic import EPOXY, FIBRE, GLASS, LOSSY_EPOXY, PARTICLES, REFERENCE, A, composite, omega_at

pytestmark = pytest.mark.filterwarnings("ignore::meanwave.ValidityWarning")
each_wave = pytest.mark.parametrize("wave", ["P", "SV"])


def moduli(solid):
    mu = solid.density * solid.shear_speed**2
    return solid.density * solid.longitudinal_speed**2 - mu, mu


def mori_tanaka(fraction, inside=GLASS):
    """The plain solid that the composite is to long waves. `inside` is None for voids."""
    (bulk, mu), (bulk_1, mu_1) = moduli(EPOXY), moduli(inside) if inside else (0, 0)
    density = (1 - fraction) * EPOXY.density + fraction * (inside.density if inside else 0)
    eta = mu * bulk / (bulk + 2 * mu)
    bulk = 1 / ((1 - fraction) / (bulk + mu) + fraction / (bulk_1 + mu)) - mu
    mu = 1 / ((1 - fraction) / (mu + eta) + fraction / (mu_1 + eta)) - eta
    return mw.Solid(density, np.sqrt((bulk + mu) / density), np.sqrt(mu / density))


@pytest.mark.parametrize(
    ("case", "host"), list(zip(REFERENCE["theory"], [EPOXY, LOSSY_EPOXY], strict=True))
)
def test_the_theory_has_the_reference_values(case, host):
    density, omega = case["number density times pi a^2"] / (np.pi * A**2), mw.hz(case["hz"])
    material = mw.Material(mw.Species(FIBRE, number_density=density), host)
    found = [mw.wavenumber(material, omega, case["order"], wave=wave) for wave in ("P", "SV")]
    np.testing.assert_allclose(found, as_complex(case["k*: P, SV"]), rtol=1e-8)
    result = mw.effective_t_matrix(
        mw.Cylinder(material, case["cylinder radius"]), omega, 2, order=case["order"]
    )
    for mode, expected in enumerate(as_complex(list(case.values())[-1])):
        assert relative_error(result[mode].ravel(), expected) < 1e-8
        assert np.array_equal(result[-mode], result[mode] * [[1, -1], [-1, 1]])


@pytest.mark.parametrize("correlation", [None, mw.PercusYevick()])
@pytest.mark.parametrize(("name", "inside"), [("fibre", GLASS), ("void", None)])
def test_long_waves_have_mori_and_tanakas_speeds(name, inside, correlation):
    material, plain = (
        composite(0.4, PARTICLES[name], correlation=correlation),
        mori_tanaka(0.4, inside),
    )
    np.testing.assert_allclose(
        mw.long_wave_properties(material), (plain.density, *moduli(plain)), rtol=1e-9
    )
    for wave in "P", "SV":
        expected = plain.wavenumber(omega_at(1e-5), wave)
        assert mw.wavenumber(material, omega_at(1e-5), wave=wave) == pytest.approx(
            expected, rel=1e-7
        )
        assert mw.classical_wavenumber(
            material, omega_at(1e-5), "long-wave", wave=wave
        ) == pytest.approx(expected)


def test_long_sh_waves_have_the_classical_shear_modulus():
    (_, mu), (_, mu_1) = moduli(EPOXY), moduli(GLASS)
    contrast = 0.4 * (mu_1 - mu) / (mu_1 + mu)
    density, modulus = 0.6 * 1200 + 0.4 * 2550, mu * (1 + contrast) / (1 - contrast)
    np.testing.assert_allclose(
        mw.long_wave_properties(composite(0.4), wave="SH"), (density, modulus)
    )
    speed = mw.dispersion(composite(0.4), [omega_at(1e-4)], wave="SH").phase_speed
    assert speed == pytest.approx(np.sqrt(modulus / density))


def smallest_singular_value(material, omega, wavenumber, order):
    """Of I + T·diag(M_P, M_S) in the plain potentials, balanced, over the next smallest."""
    n, density = np.arange(-order, order + 1), material.species[0].number_density
    gaps, r = n[None] - n[:, None], np.linspace(2 * A, 4 * A, 4001)
    blocks = []
    for wave in "P", "SV":
        k = material.host.wavenumber(omega, wave)
        x, y, orders = 2 * A * k, 2 * A * wavenumber, np.abs(gaps)[..., None]
        cross = x * special.h1vp(gaps, x) * special.jv(gaps, y) - y * special.hankel1(
            gaps, x
        ) * special.jvp(gaps, y)
        excess = material.pair_correlation(r * (1 + 1e-12)) - 1
        integrand = special.jv(orders, wavenumber * r) * special.hankel1(orders, k * r) * excess * r
        integral = (integrand[..., 1:] + integrand[..., :-1]).sum(axis=-1) * (r[1] - r[0]) / 2
        blocks.append(2 * np.pi * density * (cross / (wavenumber**2 - k**2) - integral))
    t = material.species[0].particle.t_matrix(omega, material.host, order)
    matrix = np.eye(2 * len(n)) + np.block(
        [[t[a, b][:, None] * blocks[b] for b in (0, 1)] for a in (0, 1)]
    )
    scale = np.tile(np.sqrt(np.abs(t).max(axis=(0, 1))), 2)
    values = np.linalg.svd(matrix / scale[:, None] * scale, compute_uv=False)
    return values[-1] / values[-2]


@each_wave
@pytest.mark.parametrize("name", ["fibre", "void", "rod"])
def test_every_root_solves_the_plain_equation_with_a_correlation(name, wave):
    table = mw.TabulatedCorrelation(A * np.array([2, 2.5, 3.2, 4]), [1.6, 1.2, 0.9, 1])
    species = mw.Species(PARTICLES[name], number_density=0.2 / (np.pi * A**2))
    material = mw.Material(species, LOSSY_EPOXY, correlation=table)
    roots = mw.wavenumbers(material, omega_at(0.7), 3, 3, wave=wave)
    assert len(np.unique(roots.round(3))) == 3
    for root in roots:
        assert smallest_singular_value(material, omega_at(0.7), root, 3) < 1e-4
        assert smallest_singular_value(material, omega_at(0.7), 1.02 * root, 3) > 1e-3


@each_wave
def test_the_higher_roots_have_a_static_limit(wave):
    slow, slower = (
        mw.wavenumbers(composite(0.3), omega_at(ka), 3, 4, wave=wave)[1:] for ka in (1e-4, 1e-5)
    )
    np.testing.assert_allclose(np.sort(abs(slow)), np.sort(abs(slower)), rtol=1e-6)


@each_wave
@pytest.mark.parametrize("ka", [1e-5, 0.05, 1, 10])
@pytest.mark.parametrize("name", ["fibre", "hole", "loose"])
def test_a_dilute_material_has_foldys_wavenumber(name, ka, wave):
    material, omega = composite(1e-6, PARTICLES[name]), omega_at(ka)
    k, own = EPOXY.wavenumber(omega, wave), int(wave == "SV")
    forward = PARTICLES[name].t_matrix(omega, EPOXY)[own, own].sum()
    expected = -4j * 1e-6 / (np.pi * A**2) * forward
    for found in (
        mw.wavenumber(material, omega, wave=wave),
        mw.classical_wavenumber(material, omega, wave=wave),
    ):
        assert found**2 - k**2 == pytest.approx(expected, rel=1e-3)


@each_wave
def test_linton_and_martins_estimate_has_the_second_order_at_long_waves(wave):
    material, omega = composite(0.002), omega_at(0.003)
    truth = mw.wavenumber(material, omega, wave=wave)
    foldy, second = (
        mw.classical_wavenumber(material, omega, e, wave=wave) for e in ("foldy", "linton-martin")
    )
    assert abs(second - truth) < 0.02 * abs(foldy - truth)


def test_a_mixture_of_like_species_is_one_species():
    halves = mw.Material([mw.Species(FIBRE, volume_fraction=f) for f in (0.1, 0.2)], EPOXY)
    found, expected = (
        mw.effective_t_matrix(mw.Cylinder(m, 15 * A), omega_at(0.4), 3)
        for m in (halves, composite(0.3))
    )
    assert relative_error(found.values, expected.values) < 1e-8
    sizes = mw.Material(mw.log_normal(FIBRE, 0.2, volume_fraction=0.3, count=4), EPOXY)
    k = mw.wavenumber(sizes, omega_at(1e-4), wave="SV")
    assert k == pytest.approx(mori_tanaka(0.3).wavenumber(omega_at(1e-4), "SV"), rel=1e-5)


@pytest.mark.parametrize("kr", [0.003, 0.1, 3])
def test_a_finely_filled_cylinder_is_a_plain_rod(kr):
    radius, omega = 3000 * A, omega_at(kr / 3000)
    found = mw.effective_t_matrix(mw.Cylinder(composite(0.3), radius), omega, 3)
    for mode in range(4):
        with mp.workdps(60):
            block = elastic.textbook_block(mw.Elastic(radius, mori_tanaka(0.3)), EPOXY, omega, mode)
        assert relative_error(found[mode], np.array(block.tolist(), complex)) < 5e-3
    if kr > 0.03:
        rod, points = (
            mw.Cluster(mw.Elastic(radius, mori_tanaka(0.3)), [(0, 0)], EPOXY),
            ring(1.5 * radius),
        )
        source = mw.PlaneWave(0.2, wave="SV")
        expected = rod.field(source, omega, points, scattered=True)
        assert relative_error(found.field(source, points, scattered=True), expected) < 5e-3


def plain_plate(solid, thickness, outside, omega, angle, wave="P"):
    """The displacements that leave, as (front or back, P or SV), by Thomson's transfer matrix."""
    beta = outside.wavenumber(omega, *[wave] * isinstance(outside, mw.Solid)) * np.sin(angle)

    def states(medium):
        """Columns for P and SV forwards and then backwards, with their wavenumbers along x."""
        speed = getattr(medium, "longitudinal_speed", None) or medium.sound_speed
        mu = medium.density * getattr(medium, "shear_speed", 0) ** 2
        lame, columns, normals = medium.density * speed**2 - 2 * mu, [], []
        for sign in 1, -1:
            for is_shear, c in enumerate((speed, getattr(medium, "shear_speed", speed))):
                p = sign * np.sqrt((omega / c) ** 2 - beta**2 + 0j)
                x, y = np.array([-beta, p] if is_shear else [p, beta]) * c / omega
                stress = lame * (p * x + beta * y) + 2 * mu * p * x, mu * (p * y + beta * x)
                columns.append([x, *(1j * s / (1e7 * omega) for s in stress), y])
                normals.append(p)
        return np.transpose(columns), np.array(normals)

    (inner, normals), (outer, _) = states(solid), states(outside)
    rows, types = (4, 2) if isinstance(outside, mw.Solid) else (3, 1)
    none = np.zeros((rows, types))
    system = np.block(
        [
            [inner[:rows], -outer[:rows, 2 : 2 + types], none],
            [inner[:rows] * np.exp(1j * normals * thickness), none, -outer[:rows, :types]],
        ]
    )
    falling = np.append(outer[:rows, int(wave == "SV")], np.zeros(rows))
    return np.linalg.solve(system, falling)[4:].reshape(2, types)


@pytest.mark.parametrize("degrees", [0, 15, 32, 50, 75])
@pytest.mark.parametrize("fraction", [0, 0.5])
def test_a_finely_filled_plate_in_water_is_a_plain_one(fraction, degrees):
    thickness, omega, angle = 5e4 * A, omega_at(np.array([1e-5, 4e-5, 1e-4])), np.radians(degrees)
    found = mw.slab_response(mw.Slab(composite(fraction), thickness, WATER), omega, angle)
    for i, w in enumerate(omega):
        (reflection,), (leaving,) = plain_plate(mori_tanaka(fraction), thickness, WATER, w, angle)
        transmission = leaving * np.exp(-1j * WATER.wavenumber(w) * np.cos(angle) * thickness)
        np.testing.assert_allclose(
            found.values[i], (reflection, transmission), atol=2e-3 if fraction else 1e-10
        )
    assert found.converted_reflection is None


@each_wave
@pytest.mark.parametrize("degrees", [0, 20, 40])
@pytest.mark.parametrize("surround", [None, mw.Solid(2700, 6300, 3100)])
def test_a_finely_filled_plate_in_a_solid_converts_as_a_plain_one(surround, degrees, wave):
    thickness, omega, angle, own = 1e4 * A, omega_at(3e-4), np.radians(degrees), int(wave == "SV")
    found = mw.slab_response(mw.Slab(composite(0.4), thickness, surround), omega, angle, wave=wave)
    front, back = plain_plate(mori_tanaka(0.4), thickness, surround or EPOXY, omega, angle, wave)
    direct = np.exp(1j * (surround or EPOXY).wavenumber(omega, wave) * np.cos(angle) * thickness)
    values = *found.values, found.converted_reflection, found.converted_transmission
    np.testing.assert_allclose(
        values, (front[own], back[own] / direct, front[1 - own], back[1 - own]), atol=3e-3
    )


def test_a_thick_lossy_plate_reflects_as_a_half_space():
    material = composite(0.3, host=LOSSY_EPOXY, correlation=mw.PercusYevick())
    for angle in 0, 0.4, 0.9:
        thick, half = (
            mw.slab_response(mw.Slab(material, size, WATER), omega_at(0.2), angle)
            for size in (1.0, np.inf)
        )
        assert thick.reflection == pytest.approx(
            half.reflection, abs=1e-5
        )  # its centres are denser
        assert abs(half.reflection) < 1


def test_a_pulse_through_an_immersed_plate_gives_its_fibre_fraction():
    def plate(fraction):
        return mw.Slab(composite(fraction, host=LOSSY_EPOXY), 3e-3, WATER)

    pulse, times = mw.Pulse.gaussian(mw.hz(2e6), 0.6), np.linspace(0, 3e-5, 1500)
    through = mw.signal(plate(0.55), mw.PlaneWave(), pulse, (0.01, 0), times)
    alone = mw.signal(mw.Cluster([], [], WATER), mw.PlaneWave(), pulse, (0.01, 0), times)
    early = 3e-3 * (1 / 1480 - 1 / mori_tanaka(0.55).longitudinal_speed)
    assert times[alone.values.argmax()] - times[through.values.argmax()] == pytest.approx(
        early, abs=5e-8
    )
    traces = mw.dispersion_from_traces(alone, through, 3e-3, WATER, noise=2e-3)
    found = mw.fit(plate, traces.as_transmission(60), {"fraction": (0.3, 0.7)}, order=3, scan=16)
    assert found.values["fraction"] == pytest.approx(0.55, abs=0.003)


def test_a_wide_beam_crosses_an_immersed_plate_as_a_plane_wave():
    plate, omega = mw.Slab(composite(0.5, host=LOSSY_EPOXY), 1e-3, WATER), mw.hz(2e6)
    response, behind = mw.slab_response(plate, omega, 0.7), (2e-3, 0)
    for source in (
        mw.GaussianBeam(0.3, angle=0.7),
        mw.PointSource(-3 * np.array([np.cos(0.7), np.sin(0.7)]) / 4 + behind),
    ):
        factor = response.field(source, behind) / source.field(omega, behind, WATER)
        assert factor == pytest.approx(response.transmission, rel=0.01)


def test_a_fit_takes_the_speeds_of_all_three_waves():
    def build(fraction, shear):
        return composite(fraction, host=mw.Solid(1200, 2700, shear))

    omega = mw.hz([1e6, 3e6])
    data = [
        mw.MeasuredDispersion(
            omega,
            phase_speed=omega / mw.wavenumber(build(0.2, 1200), omega, wave=wave).real,
            phase_speed_error=5,
            wave=wave,
        )
        for wave in ("P", "SV", "SH")
    ]
    found = mw.fit(build, data, {"fraction": (0.05, 0.5), "shear": (900, 1500)}, order=3, scan=16)
    np.testing.assert_allclose(found.best, (0.2, 1200), rtol=1e-4)


@pytest.mark.parametrize("is_host", [True, False])
def test_long_wave_properties_warn_if_they_need_a_frequency(is_host):
    resin, glass = mw.Solid(1.2, 2.7, lambda w: 1.2 + 0.01 * w), mw.Solid(2.5, 5.8, 3.4)
    host, fibre = (resin, glass) if is_host else (glass, resin)
    material = mw.Material(mw.Species(mw.Elastic(1, fibre), volume_fraction=0.2), host)
    with pytest.warns(mw.ValidityWarning, match="taken at omega = 1"):
        assumed = mw.long_wave_properties(material)
    assert assumed == mw.long_wave_properties(material, 1.0)
