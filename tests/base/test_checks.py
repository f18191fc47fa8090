import dataclasses
import pickle

import numpy as np
import pytest

import cases
import meanwave as mw
from cases import HARD, cylinder, material

NAN = float("nan")
TUBE = mw.DensityProfile([5, 5], [0, 1])
ONE = mw.Cluster(HARD, [(0, 0)])

BAD_VALUES = [
    (lambda: mw.Hard(0), "radius must be positive"),
    (lambda: mw.Soft(NAN), "radius must be finite"),
    (lambda: mw.Fluid(0), "density must not be zero"),
    (lambda: mw.Fluid(1, 0), "sound_speed must not be zero"),
    (lambda: mw.Fluid(1, 1 + 0.1j), r"gain medium.*\(1.0, \(1-0.1j\)\)"),
    (lambda: mw.Fluid(1 - 0.1j, 1), "gain medium"),
    (lambda: mw.Fluid(1, lambda w: 1 + 0.1j).wavenumber(1), "gain medium"),
    (lambda: mw.Layered([mw.Hard(2), cases.LIGHT]), "radii must be sorted"),
    (lambda: mw.Diagonal(1, [0.1, 0.2]), "odd number"),
    (lambda: mw.Diagonal(1, [-0.1, -0.2, -0.3]), "reciprocity"),
    (lambda: mw.Species(HARD), "exactly one"),
    (lambda: mw.Species(HARD, volume_fraction=0.1, number_density=0.1), "exactly one"),
    (lambda: mw.Species(HARD, volume_fraction=5), "not a percentage"),
    (lambda: mw.Species(HARD, number_density=-1), "at least 0"),
    (lambda: material(separation=0.9), "separation must be at least 1"),
    (lambda: cases.mixture((0.6, 0.6)), "total volume fraction"),
    (lambda: cylinder(radius=0.5), "radius 0.5 must be larger"),
    (lambda: mw.effective_t_matrix(cylinder(HARD, 0.4, 2), 1), "too high for a cylinder"),
    (lambda: mw.TabulatedCorrelation([2, 3], [1, -0.1]), "g must not be negative"),
    (lambda: mw.TabulatedCorrelation([2, 4, 3], [1, 1, 1]), "r must be sorted"),
    (lambda: material(correlation=lambda r: 1 - 3 * np.exp(2 - r)), "g must not be negative"),
    (
        lambda: mw.wavenumber(material(correlation=mw.TabulatedCorrelation([0, 1], [1, 1])), 1),
        "same unit",
    ),
    (
        lambda: mw.wavenumber(
            material(correlation=mw.TabulatedCorrelation([2e3, 5e3], [1.3, 1])), 1
        ),
        "same unit",
    ),
    (lambda: ONE.t_matrix(1, 20_000), "modes up to 20000.*lower `modes`"),
    (lambda: mw.wavenumber(material(host=mw.Fluid(-1, 1)), 1), "negative index"),
    (lambda: cases.mixture(correlation={(0, 2): None}), "has the key"),
    (
        lambda: mw.wavenumber(material(HARD, 0.8, correlation=mw.PercusYevick()), 1),
        "describes a fluid",
    ),
    (lambda: mw.wavenumber(material(), 0), "omega must be positive"),
    (lambda: mw.wavenumber(material(), [1, NAN]), "omega must be finite"),
    (lambda: mw.wavenumber(material(), []), "at least one frequency"),
    (lambda: mw.wavenumber(material(), 1e6), "check the units"),
    (lambda: mw.wavenumbers(material(), 1, 0), "count must be between"),
    (lambda: mw.wavenumbers(material(), 1, box=(1, 0, 0, 1)), "box must be"),
    (lambda: mw.FrequencyTable([2, 1, 2], [1, 2, 3]), "omega = 2 is given twice"),
    (lambda: mw.dielectric(1.5 - 0.1j, "TM"), "conjugate"),
    (lambda: mw.dielectric(1.5, "s"), "polarisation"),
    (lambda: mw.vacuum_wavelength([1e-6, 0]), "wavelength must be positive"),
    (lambda: mw.long_wave_properties(material(cases.SOFT)), "soft particle has none"),
    (lambda: mw.effective_t_matrix(cylinder(), -1), "omega must be positive"),
    (lambda: mw.effective_t_matrix(cylinder(), 1e9), "check the units"),
    (lambda: mw.effective_t_matrix(cylinder(), 1, -1), "modes must be between"),
    (lambda: mw.effective_t_matrix(cylinder(), 1, model="pair"), "did you mean 'pairs'"),
    (lambda: mw.effective_t_matrix(cylinder(profile=TUBE), 1), "uniform density"),
    (
        lambda: mw.effective_t_matrix(cylinder(), 1).field(mw.PointSource((3, 0)), [30, 0]),
        "inside the cylinder",
    ),
    (
        lambda: mw.sample_field(cylinder(), mw.PointSource((3, 0)), 1, [30, 0]),
        "inside the cylinder",
    ),
    (lambda: ONE.field(mw.PointSource((0.5, 0)), 1, [3, 0]), "inside particle 0"),
    (lambda: ONE.field(mw.PointSource((3, 0)), 1, [3, 0]), "field is infinite"),
    (lambda: ONE.field(mw.PlaneWave(), 1, [1, 2, 3]), r"shape \(..., 2\)"),
    (lambda: mw.Cluster(HARD, [(9, 9), (0, 0), (1.5, 0)]), "particles 1 and 2 overlap"),
    (lambda: mw.Cluster([HARD], [(0, 0), (5, 0)]), "one for all or one each"),
    (lambda: mw.Cluster(HARD, [(0, NAN)]), "positions must be finite"),
    (lambda: mw.monte_carlo(cylinder(HARD, 0.6), 1), "use packing='equilibrium'"),
    (lambda: mw.monte_carlo(cylinder(HARD, 0.6), 1, packing="paper"), "reaches a covered fraction"),
    (
        lambda: mw.draw_cluster(cylinder(HARD, 0.85), packing="equilibrium"),
        "reaches a covered fraction",
    ),
    (lambda: ONE.t_matrix(1, solver="hierarchic"), "did you mean 'hierarchical'"),
    (lambda: ONE.field(mw.PlaneWave(), 1, [3, 0], tolerance=0), "tolerance must be between"),
    (lambda: mw.sampled_wavenumber(material(), 1, packing="paper"), "not uniform"),
    (lambda: mw.sampled_wavenumber(material(HARD, 0.6), 1), "use packing='equilibrium'"),
    (lambda: mw.monte_carlo(cylinder(), 1, samples=0), "samples must be between"),
    (lambda: mw.monte_carlo(cylinder(), 1, rtol=0), "rtol must be positive"),
    (lambda: mw.monte_carlo(cylinder(), 1, seed=-1), "seed must be between"),
    (lambda: mw.monte_carlo(cylinder(), 1, threads=0), "threads must be between"),
    (lambda: mw.monte_carlo(cylinder(), 1, packing="windows"), "did you mean 'window'"),
]
BAD_TYPES = [
    (lambda: mw.Hard("1"), "radius must be a number"),
    (lambda: mw.Penetrable(1, 2.0), "fluid must be a Fluid"),
    (lambda: mw.Layered([cases.LIGHT, mw.Hard(2)]), r"layers\[1\] must be a Penetrable"),
    (lambda: mw.Material(HARD), "species must be a Species"),
    (lambda: mw.Material(HARD), "give its amount, as Species"),
    (lambda: mw.Penetrable(1, mw.Solid(1, 2, 1)), "a solid particle is Elastic"),
    (lambda: mw.Elastic(1, mw.Fluid(1, 1)), "a fluid particle is Penetrable"),
    (lambda: mw.dispersion(cylinder(), 1), "give its .material"),
    (lambda: mw.monte_carlo(material(), 1), "give it a size, as Cylinder"),
    (lambda: material(correlation="percus-yevick"), "a correlation must be"),
    (lambda: material(correlation=mw.PercusYevick), "a correlation must be"),
    (lambda: mw.wavenumber(cylinder(), 1), "material must be a Material"),
    (lambda: mw.wavenumber(material(), 1j), "real numbers"),
    (lambda: mw.effective_t_matrix(material(), 1), "cylinder must be a Cylinder"),
    (lambda: mw.effective_t_matrix(cylinder(), 1, 2.5), "modes must be an integer"),
    (lambda: mw.monte_carlo(cylinder(), 1, executor=4), "executor must be"),
    (lambda: ONE.field("plane", 1, [3, 0]), "source must be a Source"),
]


@pytest.mark.parametrize(("call", "message"), BAD_VALUES)
def test_a_bad_value_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(("call", "message"), BAD_TYPES)
def test_a_bad_type_is_named(call, message):
    with pytest.raises(TypeError, match=message):
        call()


@pytest.mark.parametrize(
    "call",
    [
        lambda: mw.monte_carlo(cylinder(radius=50_000), 0.01, 2, samples=2, order=4),
        lambda: mw.monte_carlo(cylinder(radius=50_000), 0.01, 2),
        lambda: mw.Cluster(HARD, 3.0 * np.mgrid[:300, :300].reshape(2, -1).T).t_matrix(
            0.01, 2, 10, solver="dense"
        ),
        lambda: mw.Cluster(HARD, 3.0 * np.mgrid[:1000, :1000].reshape(2, -1).T).t_matrix(
            1, order=10
        ),
        lambda: mw.sample_t_matrices(cylinder(), 1, 200, samples=10**9, order=1),
    ],
)
def test_too_large_a_system_is_refused_with_its_size(call):
    with pytest.raises(mw.TooLargeError, match=r"needs \S+ GB"):
        call()


@pytest.mark.parametrize(
    "value",
    [
        cylinder(mw.Layered([mw.Hard(0.5), cases.LOSSY]), profile=TUBE),
        cases.mixture(correlation=lambda r: 1 + np.exp(-r)),
        mw.Diagonal(1, [-0.5]),
        2 * mw.PlaneWave(1) - mw.RegularWave([1, 2, 3]),
        ONE,
    ],
)
def test_inputs_are_frozen_picklable_values(value):
    copy = pickle.loads(pickle.dumps(value))
    assert copy == value != HARD
    assert hash(copy) == hash(value)
    with pytest.raises(dataclasses.FrozenInstanceError):
        setattr(copy, dataclasses.fields(copy)[0].name, 1)


def test_inputs_do_not_share_the_callers_arrays():
    positions = np.zeros((1, 2))
    cluster = mw.Cluster(HARD, positions)
    positions += 1
    assert not cluster.positions.any()
    assert not cluster.positions.flags.writeable
