import numpy as np
import pytest
from scipy.linalg import expm
from scipy.spatial.transform import Rotation

import meanwave as mw
from cases import BEYOND_THEORY, WATER, as_complex
from plies import CARBON, EPOXY, GLASS, PERIODIC, pair, reference_cell, rotated, stiffness_of

PLY = mw.homogenise(reference_cell(PERIODIC["stiffness"][1]))
SLANTED = mw.homogenise(reference_cell(PERIODIC["stiffness"][3]))
STEEL, OIL, AIR = mw.Solid(7800, 5900, 3200), mw.Fluid(900, 1300), mw.Fluid(1.2, 343)
OMEGA = mw.hz(np.array([0.3e6, 2e6, 7e6]))
FIBRES = mw.Material(mw.Species(mw.Elastic(3.5e-6, CARBON), volume_fraction=0.1), EPOXY)


def stack(medium, degrees, surround=WATER, backing=None, thickness=125e-6):
    return mw.Laminate(
        [mw.Ply(medium, thickness, np.radians(d)) for d in degrees], surround, backing
    )


def random_plies(rng, count):
    media = [PLY, SLANTED, CARBON, EPOXY, STEEL, OIL]
    return [
        mw.Ply(media[rng.integers(6)], 10 ** rng.uniform(-5, -3), rng.uniform(-3, 3))
        for _ in range(count)
    ]


def by_transfer_matrix(plies, omega, angle):
    """R, and the wave that leaves the back, of thin solid plies in water."""
    k = omega / 1480
    alpha, beta, transfer, unit = k * np.cos(angle), k * np.sin(angle), np.eye(6), 1e13
    for ply in plies:
        own = ply.medium.stiffness if hasattr(ply.medium, "stiffness") else stiffness_of(ply.medium)
        c = rotated(own, Rotation.from_rotvec([-ply.angle, 0, 0]).as_matrix()) / unit
        on_x, on_y = [0, 5, 4], [5, 1, 3]
        # Strains from the state (u, traction), and then the slopes of both.
        slope = np.linalg.solve(
            c[np.ix_(on_x, on_x)], np.hstack([-1j * beta * c[np.ix_(on_x, on_y)], np.eye(3)])
        )
        across = c[np.ix_(on_y, on_x)] @ slope + 1j * beta * c[np.ix_(on_y, on_y)] @ np.eye(3, 6)
        force = -ply.medium.density * omega**2 / unit * np.eye(3, 6) - 1j * beta * across
        transfer = expm(ply.thickness * np.vstack([slope, force])) @ transfer
    forward, backward = (
        np.array([sign * 1j * alpha / (1000 * omega**2), 0, 0, -1 / unit, 0, 0]) for sign in (1, -1)
    )
    columns = [
        transfer @ backward,
        transfer[:, 1],
        transfer[:, 2],
        -forward,
        -np.eye(6)[1],
        -np.eye(6)[2],
    ]
    return np.linalg.solve(np.transpose(columns), -transfer @ forward)[[0, 3]]


def test_the_reference_laminate():
    given = PERIODIC["laminate"]
    found = mw.slab_response(
        stack(PLY, given["ply_angles_deg"]), mw.hz(given["hz"]), given["angles"]
    )
    np.testing.assert_allclose(found.reflection, as_complex(given["reflection"]), atol=1e-7)
    np.testing.assert_allclose(found.transmission, as_complex(given["transmission"]), atol=1e-7)
    np.testing.assert_allclose(
        PLY.phase_speeds((1, 0, 1)), given["ply_speeds_along_x_plus_z"], rtol=1e-7
    )


def test_plies_of_any_symmetry_against_a_transfer_matrix():
    plies = [
        mw.Ply(SLANTED, 2e-4, 0.4),
        mw.Ply(EPOXY.with_loss(0.1), 3e-5),
        mw.Ply(CARBON, 1e-4, -1.1),
    ]
    angles = np.array([-0.5, 0, 0.2, 0.9])
    found = mw.slab_response(mw.Laminate(plies, WATER), OMEGA[1], angles)
    right = np.array([by_transfer_matrix(plies, OMEGA[1], angle) for angle in angles])
    np.testing.assert_allclose(found.reflection, right[:, 0], atol=1e-9)
    np.testing.assert_allclose(found.transmitted_waves[:, 0], right[:, 1], atol=1e-9)


def test_a_fluid_layer_between_two_others():
    angles = np.array([0, 0.4, 1.2])
    backing = mw.Fluid(1200, 1900)
    found = mw.slab_response(stack(OIL, [0], backing=backing, thickness=1e-3), OMEGA[1], angles)
    beta = OMEGA[1] / 1480 * np.sin(angles)
    alphas = [
        np.sqrt((OMEGA[1] / fluid.sound_speed) ** 2 - beta**2 + 0j)
        for fluid in (WATER, OIL, backing)
    ]
    first, second, third = (
        alpha / fluid.density for alpha, fluid in zip(alphas, (WATER, OIL, backing), strict=True)
    )
    front, back, delay = (
        (first - second) / (first + second),
        (second - third) / (second + third),
        np.exp(1e-3j * alphas[1]),
    )
    echoes = 1 + front * back * delay**2
    np.testing.assert_allclose(found.reflection, (front + back * delay**2) / echoes, atol=1e-12)
    passed = (1 + front) * (1 + back) * delay / echoes
    np.testing.assert_allclose(found.transmission * np.exp(1e-3j * alphas[0]), passed, atol=1e-12)


@pytest.mark.parametrize(
    ("surround", "backing", "wave"),
    [
        (WATER, None, "P"),
        (AIR, STEEL, "P"),
        (GLASS, WATER, "SV"),
        (CARBON, EPOXY, "SH"),
        (EPOXY, None, "P"),
    ],
)
def test_energy_is_kept_in_200_plies_at_every_angle(surround, backing, wave):
    plies = random_plies(np.random.default_rng(len(wave)), 200)
    critical = np.arcsin(1480 / np.array([5900, 3200, *PLY.phase_speeds((0, 0, 1))[:2]]))
    angles = np.append(np.linspace(-1.57, 1.57, 15), critical)
    found = mw.slab_response(mw.Laminate(plies, surround, backing), OMEGA, angles, wave=wave)
    np.testing.assert_allclose(found.total_reflection + found.total_transmission, 1, atol=1e-7)


@pytest.mark.parametrize("thickness", [1e-6, 1e-4])
def test_a_thin_plate_is_smooth_through_its_critical_angles(thickness):
    plate = stack(mw.Solid(2700, 6320, 3130), [0], thickness=thickness)
    angles = np.add.outer(np.arcsin(1480 / np.array([3130, 6320])), [0, 1e-11])
    found = mw.slab_response(plate, mw.hz(np.linspace(0.1e6, 10e6, 200)), angles).transmission
    np.testing.assert_allclose(found[..., 0], found[..., 1], atol=1e-6)


def test_the_loss_into_a_backing_is_that_of_power():
    found = mw.slab_response(stack(WATER, [0], backing=STEEL), OMEGA)
    np.testing.assert_allclose(10 ** (-found.insertion_loss_db / 10), 4 * 1.48 * 46.02 / 47.5**2)


def test_the_amplitudes_carry_that_energy():
    found = mw.slab_response(stack(PLY, [30, -60, 10], backing=CARBON), OMEGA[1], 0.2)
    speeds = np.array([1 / CARBON.wavenumber(1, wave).real for wave in ("P", "SV", "SH")])
    cosines = np.sqrt(1 - (speeds / 1480 * np.sin(0.2)) ** 2)
    powers = 1790 * speeds * cosines * np.abs(found.transmitted_waves) ** 2 / (1480e3 * np.cos(0.2))
    assert powers.min() > 1e-4
    assert powers.sum() + abs(found.reflection) ** 2 == pytest.approx(1)


def test_reciprocity_with_loss():
    plies = [*random_plies(np.random.default_rng(1), 9), mw.Ply(CARBON.with_loss(0.1), 1e-3, 0.5)]
    found = mw.slab_response(mw.Laminate(plies, WATER), OMEGA, [0.3, -0.3])
    np.testing.assert_allclose(*found.reflection.T, atol=1e-11)
    assert (found.total_reflection + found.total_transmission < 1 - 1e-4).all()
    ends = (-1e-3, 0), (found.slab.thickness + 2e-3, 1e-3)
    there, back = (found.field(mw.PointSource(a), b) for a, b in (ends, ends[::-1]))
    np.testing.assert_allclose(there, back, rtol=1e-6)


def test_tunnelling_keeps_its_digits():
    beta = OMEGA[2] / 1480 * np.sin(1.2)
    decay = np.sqrt(beta**2 - (OMEGA[2] / 3200) ** 2)
    thin, thick = (
        abs(mw.slab_response(stack(STEEL, [0] * n), OMEGA[2], 1.2).transmission) for n in (100, 200)
    )
    assert thick / thin == pytest.approx(np.exp(-decay * 100 * 125e-6), rel=1e-8, abs=0)


@BEYOND_THEORY
@pytest.mark.parametrize(
    ("surround", "wave"), [(WATER, "P"), (GLASS, "P"), (GLASS, "SV"), (GLASS, "SH")]
)
def test_a_ply_that_is_a_material_is_a_slab(surround, wave):
    angles, how = [0, 0.3, 0.9], {"model": "auto", "wave": wave}
    found = mw.slab_response(stack(FIBRES, [180], surround, thickness=1e-3), OMEGA, angles, **how)
    right = mw.slab_response(mw.Slab(FIBRES, 1e-3, surround), OMEGA, angles, **how)
    np.testing.assert_allclose(found.values, right.values, atol=1e-7)
    np.testing.assert_allclose(found.error_estimate, right.error_estimate)
    if right.converted_reflection is not None:
        np.testing.assert_allclose(
            found.converted_reflection, right.converted_reflection, atol=1e-7
        )
        np.testing.assert_allclose(
            found.converted_transmission, right.converted_transmission, atol=1e-7
        )


@BEYOND_THEORY
def test_rods_in_a_fluid_as_a_slab_and_as_their_cell():
    rods = mw.Material(mw.Species(mw.Hard(2e-6), volume_fraction=0.03), OIL)
    found = mw.slab_response(stack(rods, [0], thickness=1e-3), OMEGA, 0.5)
    np.testing.assert_allclose(
        found, mw.slab_response(mw.Slab(rods, 1e-3, WATER), OMEGA, 0.5), atol=1e-9
    )
    array = mw.homogenise(mw.Cell.hexagonal(mw.Hard(2e-6), 0.03, OIL))
    np.testing.assert_allclose(
        mw.slab_response(stack(array, [0], thickness=1e-3), OMEGA[:2], 0.5),
        found.values[:2],
        atol=2e-3,
    )


def test_an_anisotropic_fluid_carries_the_wave_of_its_dispersion_relation():
    fluid = mw.homogenise(pair(mw.Hard, mw.Hard, WATER.with_loss(0.3)))
    thin, thick = (
        mw.slab_response(stack(fluid, [0], thickness=d), OMEGA[1], 0.5).transmitted_waves[0]
        for d in (0.01, 0.0101)
    )
    (xx, xy), (_, yy) = np.linalg.inv(fluid.density)
    beta = OMEGA[1] / 1480 * np.sin(0.5)
    roots = np.roots([xx, 2 * xy * beta, yy * beta**2 - OMEGA[1] ** 2 / fluid.bulk_modulus])
    assert thick / thin == pytest.approx(np.exp(1e-4j * roots[roots.imag.argmax()]))


@BEYOND_THEORY
@pytest.mark.parametrize("wave", ["P", "SV", "SH"])
def test_turned_materials_are_crossed_at_right_angles_only(wave):
    dilute = mw.Material(mw.Species(mw.Elastic(1e-7, CARBON), volume_fraction=0.05), EPOXY)
    array = mw.homogenise(mw.Cell.hexagonal(mw.Elastic(1e-7, CARBON), 0.05, EPOXY))
    laminates = [stack(medium, [0, 30, 100], GLASS, thickness=1e-3) for medium in (dilute, array)]
    found, right = (mw.slab_response(each, OMEGA[1], wave=wave) for each in laminates)
    np.testing.assert_allclose(found.transmitted_waves, right.transmitted_waves, atol=2e-3)
    with pytest.raises(ValueError, match="what homogenise makes of it"):
        mw.slab_response(laminates[0], OMEGA[1], 0.1, wave=wave)


@BEYOND_THEORY
@pytest.mark.filterwarnings("ignore:the diffuse power may be off")
@pytest.mark.parametrize("model", ["auto", "boundary-layer"])
def test_a_slab_takes_an_array_of_angles(model, tmp_path):
    slab = mw.Slab(mw.Material(mw.Species(mw.Hard(1), volume_fraction=0.05)), 8)
    angles = np.array([[0, 0.3], [-0.6, 1.0]])
    found = mw.slab_response(slab, [0.4, 0.8, 1.0], angles, model)
    one = mw.slab_response(slab, [0.4, 0.8, 1.0], -0.6, model)
    for name in "values", "total_transmission", "error_estimate":
        np.testing.assert_allclose(getattr(found, name)[:, 1, 0], getattr(one, name))
    assert found.to_xarray().reflection.dims == ("omega", "angle_0", "angle_1")
    found.save(tmp_path / "a.nc")
    assert mw.load(tmp_path / "a.nc") == found
    assert "angle" in found.plot().get_xlabel()


def test_a_pulse_comes_back_from_each_face_on_time():
    pulse, times = mw.Pulse.gaussian(mw.hz(5e6), 0.8, delay=0), np.linspace(-1e-6, 9e-6, 1001)
    laminate = stack(PLY, [0, 45, 90, -45] * 16, backing=OIL)
    echo = mw.signal(laminate, mw.PlaneWave(), pulse, (0, 0), times, scattered=True).values
    speed = PLY.phase_speeds((1, 0, 0))[0]
    front, back = ((z - PLY.density * speed) / (z + PLY.density * speed) for z in (1480e3, 1170e3))
    shape = [
        np.interp(times - delay, pulse.times, pulse.values, 0, 0) for delay in (0, 16e-3 / speed)
    ]
    np.testing.assert_allclose(
        echo, -front * shape[0] + (1 - front**2) * back * shape[1], atol=0.02
    )


def test_a_frequency_dependent_ply_is_interpolated():
    resin = mw.Solid.from_moduli(1270, lambda omega: 4e9 * (1 - 1e-9j * omega), 0.34)
    cell = mw.Cell.hexagonal(mw.Elastic(1e-6, CARBON), 0.6, resin)
    tabulated, single = (
        stack(mw.homogenise(cell, w), [0, 60]) for w in (np.linspace(1e6, 5e7, 12), OMEGA[1])
    )
    found, right = (mw.slab_response(each, OMEGA[1], 0.2) for each in (tabulated, single))
    np.testing.assert_allclose(found, right, atol=1e-5)
    with pytest.warns(mw.ValidityWarning, match="keeps its moduli"):
        mw.slab_response(single, OMEGA)


def test_short_waves_and_unsure_plies_warn():
    coarse = mw.homogenise(mw.Cell.hexagonal(mw.Elastic(30e-6, GLASS), 0.5, EPOXY))
    with pytest.warns(mw.ValidityWarning, match="where they scatter"):
        mw.slab_response(stack(coarse, [0]), OMEGA)
    fibres = mw.Material(mw.Species(mw.Elastic(1e-6, GLASS), volume_fraction=0.6), EPOXY)
    rough = [mw.homogenise(fibres, samples=4, count=8, order=4, seed=seed) for seed in range(12)]
    with pytest.warns(mw.ValidityWarning, match="laminate's reflection or transmission"):
        found = [mw.slab_response(stack(each, [0] * 64), OMEGA[1]) for each in rough]
    stated = np.mean([each.error_estimate for each in found])
    assert 0.3 < np.std(np.angle([-each.transmission for each in found])) / stated < 1.5


@pytest.mark.parametrize(
    ("make", "error", "message"),
    [
        (lambda: mw.Ply(PLY, 1e-4, 45), ValueError, "radians"),
        (lambda: mw.Ply(PLY, 0), ValueError, "thickness must be positive"),
        (lambda: mw.Ply(PLY.specimen, 1e-4), TypeError, "a result of homogenise"),
        (lambda: mw.Ply(FIBRES, 5e-6), ValueError, "diameter"),
        (lambda: mw.Laminate([], WATER), ValueError, "at least one"),
        (lambda: mw.Laminate([PLY], WATER), TypeError, "must be a Ply"),
        (lambda: mw.slab_response(stack(PLY, [0]), 1e7, wave="SH"), ValueError, "needs a Solid"),
        (lambda: mw.slab_response(stack(PLY, [0]), 1e7, [0, 2]), ValueError, "±π/2"),
        (
            lambda: mw.slab_response(stack(PLY, [0]), 1e7).field(mw.PlaneWave(), (1e-5, 0)),
            ValueError,
            "inside the plies",
        ),
        (
            lambda: mw.slab_response(stack(PLY, [0], backing=STEEL), 1e7).field(
                mw.PlaneWave(), (1, 0)
            ),
            ValueError,
            "solid backing",
        ),
        (
            lambda: mw.slab_response(stack(PLY, [0], backing=OIL), 1e7).field(
                mw.PointSource((1, 0)), (-1, 0)
            ),
            ValueError,
            "in the backing",
        ),
        (
            lambda: mw.slab_response(stack(PLY, [0], STEEL), 1e7).field(mw.PlaneWave(), (-1, 0)),
            ValueError,
            "surround is a fluid",
        ),
    ],
)
def test_bad_input_is_named(make, error, message):
    with pytest.raises(error, match=message):
        make()
