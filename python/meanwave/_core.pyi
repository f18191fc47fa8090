import enum
from collections.abc import Callable, Sequence
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

_Reals = NDArray[np.float64]
_Complexes = NDArray[np.complex128]
_Floats = Sequence[float]
_Progress = Callable[[int], None]

LARGEST_ORDER: int

class ConvergenceError(RuntimeError): ...
class TooLargeError(MemoryError, ValueError): ...

class StopFlag:
    def __init__(self) -> None: ...
    def adopt(self) -> None: ...
    def set(self) -> None: ...

class GroupLimits:
    bytes: float
    cores: float

def group_limits(root: str, /) -> GroupLimits: ...
def share_memory(*, threads: int, processes: int) -> None: ...
def raise_if_stopped() -> None: ...
def available_threads() -> int: ...
def simd_levels() -> list[str]: ...
def simd_level() -> str: ...
def set_simd_level(level: str) -> None: ...

# Special functions. A ladder is (mantissas, binary exponents).

def bessel_j(z: complex, top: int, /) -> tuple[_Complexes, NDArray[np.int32]]: ...
def hankel(z: complex, top: int, /) -> tuple[_Complexes, NDArray[np.int32]]: ...
def real_bessel_j(x: float, top: int, /) -> _Reals: ...
def significant_orders(x: float, /) -> int: ...

class Translation(enum.Enum):
    regular_to_regular = 0
    outgoing_to_outgoing = 1
    outgoing_to_regular = 2

def translation_matrix(
    form: Translation, k: complex, x: float, y: float, rows: int, columns: int, /
) -> _Complexes: ...

# Particles and sources

class Medium:
    def __init__(
        self, *, density: complex, wavenumber: complex, shear_wavenumber: complex = 0
    ) -> None: ...

class Layer:
    def __init__(self, radius: float, medium: Medium, /) -> None: ...

class Core(enum.Enum):
    none = 0
    hard = 1
    soft = 2
    given = 3

class Outline:
    def __init__(
        self, *, harmonics: Sequence[complex] = [], vertices: Sequence[complex] = []
    ) -> None: ...
    def area(self) -> float: ...
    def radius(self) -> float: ...
    def polyline(self) -> _Complexes: ...
    def require_simple(self) -> None: ...

class Surround:
    def __init__(self, fluid: Medium, jacket: Sequence[Layer], /) -> None: ...

class Body:
    def __init__(self, k: complex, radius: float, values: _Complexes, /) -> None: ...
    bytes: float
    def t_matrix(self, *, order: int) -> _Complexes: ...

class Shape(Body):
    def __init__(
        self,
        *,
        radius: float,
        host: Medium,
        outline: Outline,
        core: Core,
        interior: Medium,
        aperture: float,
        tolerance: float,
    ) -> None: ...
    error: float

class Enclosure(Body):
    def __init__(
        self, contents: Cluster, radius: float, surround: Surround, options: ClusterOptions, /
    ) -> None: ...
    order: int
    truncation_error: float
    compression_error: float

class Particle:
    @overload
    def __init__(self, body: Body, /) -> None: ...
    @overload
    def __init__(
        self,
        core: Core,
        *,
        core_radius: float = 0,
        layers: Sequence[Layer] = [],
        given: Sequence[complex] = [],
    ) -> None: ...
    def antiplane(self, omega: float, /) -> Particle: ...
    def t_matrix(self, host: Medium, *, order: int) -> _Complexes: ...

def isolated_order(particles: Sequence[Particle], host: Medium, *, tolerance: float) -> int: ...

class Face:
    def __init__(
        self, x: float, y: float, *, width: float, angle: float, focal_length: float
    ) -> None: ...
    def nodes(self, wavenumber: float, /) -> _Reals: ...

class Source:
    def __init__(self) -> None: ...
    def add_plane(self, angle: float, amplitude: complex, /) -> None: ...
    def add_monopole(self, x: float, y: float, amplitude: complex, /) -> None: ...
    def add_mode(self, order: int, amplitude: complex, /) -> None: ...
    def add_beam(
        self, waist: float, x: float, y: float, angle: float, amplitude: complex, /
    ) -> None: ...
    def add_transducer(self, face: Face, amplitude: complex, /) -> None: ...
    def clearance(self) -> float: ...
    def coefficients(self, k: complex, top: int, /) -> _Complexes: ...
    def field(self, k: complex, points: _Reals, /) -> _Complexes: ...

class SolidSource:
    def __init__(
        self,
        host: Medium,
        pressure: Source,
        shear: Source,
        forces: Sequence[tuple[float, float, complex, complex]],
        /,
    ) -> None: ...
    def clearance(self) -> float: ...
    def coefficients(self, host: Medium, top: int, /) -> _Complexes: ...
    def field(self, host: Medium, points: _Reals, /) -> _Complexes: ...

# Clusters

class Overlap:
    first: int
    second: int
    distance: float
    contact: float

class Configuration:
    def __init__(self, positions: _Reals, kinds: Sequence[int], angles: _Floats = []) -> None: ...
    angles: list[float]
    kinds: list[int]
    positions: _Reals
    def overlaps(self, radii: _Floats, /) -> list[Overlap]: ...
    def require_no_overlap(self, radii: _Floats, /) -> None: ...

CLUSTER_TOLERANCE: float

class ClusterSolution:
    values: _Complexes
    order: int
    truncation_error: float
    compression_error: float
    pivoted: bool

class Solver(enum.Enum):
    auto = 0
    dense = 1
    hierarchical = 2

class ClusterOptions:
    def __init__(
        self,
        *,
        order: int | None,
        solver: Solver,
        tolerance: float,
        threads: int,
        always_pivot: bool = False,
    ) -> None: ...

class Cluster:
    def __init__(
        self, host: Medium, particles: Sequence[Particle], configuration: Configuration, /
    ) -> None: ...
    def t_matrix(self, options: ClusterOptions, *, modes: int) -> ClusterSolution: ...
    def field(
        self, options: ClusterOptions, source: Source | SolidSource, points: _Reals, /
    ) -> ClusterSolution: ...

# Dispersion

class CorrelationTable:
    def __init__(self, r: _Floats, g: _Floats, /) -> None: ...
    r: list[float]
    g: list[float]

class Microstructure:
    def __init__(
        self,
        radii: _Floats,
        densities: _Floats,
        separation: float,
        tables: Sequence[CorrelationTable],
        /,
    ) -> None: ...
    realisable: bool
    reach: float
    def structure_factor(self, q: _Floats, /) -> _Reals: ...
    def g(self, s: int, t: int, r: _Floats, /) -> _Reals: ...

def stealthy_wavenumber(chi: float, *, density: float) -> float: ...
def stealthy_correlation(chi: float, *, density: float, contact: float) -> CorrelationTable: ...
def percus_yevick(
    radii: _Floats, densities: _Floats, separation: float, /
) -> list[CorrelationTable]: ...
def correlation_from_structure_factor(
    q: _Floats, factor: _Floats, *, density: float, contact: float
) -> CorrelationTable: ...

class Parity(enum.Enum):
    even = 0
    odd = 1

class Estimate(enum.Enum):
    foldy = 0
    waterman_truell = 1
    linton_martin = 2

class Root:
    wavenumber: complex
    parity: Parity

class Roots:
    roots: list[Root]
    order: int

class LongWave:
    density: complex
    modulus: complex
    shear_modulus: complex

class TransportRates:
    scattering: float
    absorption: float
    anisotropy: float
    def diffuse_shares(self, depth: float, angle: float, /) -> tuple[float, float]: ...

class Material:
    def __init__(
        self, host: Medium, particles: Sequence[Particle], structure: Microstructure, /
    ) -> None: ...
    def roots(
        self, *, how_many: int, box: _Floats | None, order: int | None, parity: Parity | None
    ) -> Roots: ...
    def eigenvector(self, order: int, root: Root, /) -> _Complexes: ...
    def classical(self, order: int | None, estimate: Estimate, parity: Parity, /) -> complex: ...
    def model_root(
        self, model: Model, wavenumber: complex, parity: Parity, *, order: int, is_order_given: bool
    ) -> tuple[complex, complex]: ...
    def transport(self, wavenumber: complex, /) -> TransportRates: ...
    def long_wave(self) -> LongWave: ...

def relative_errors(
    wavenumbers: Sequence[complex], errors: Sequence[complex], /
) -> list[list[float]]: ...
def trace_branches(
    material_at: Callable[[float], Material],
    order: int,
    omega: _Floats,
    least: Sequence[tuple[complex, Parity]],
    follows_first: bool,
    /,
) -> tuple[list[bool], list[complex]]: ...

# Cylinders

class Profile:
    def __init__(self, r: _Floats, factor: _Floats, /) -> None: ...
    def area(self, *, inner: float, outer: float) -> float: ...

class Model(enum.Enum):
    effective_wave = 0
    monopole = 1
    boundary_layer = 2
    pairs = 3
    dressed_pairs = 4
    auto = 5
    screened_pairs = 6

class ModelOptions:
    def __init__(self, model: Model, order: int | None, tolerance: float, /) -> None: ...

class Cylinder:
    def __init__(
        self, material: Material, radius: float, profile: Profile, surround: Surround | None, /
    ) -> None: ...
    def solve(self, options: ModelOptions, modes: int, /) -> dict[str, Any]: ...
    def field(self, options: ModelOptions, source: Source, points: _Reals, /) -> _Complexes: ...

def modes_for_source(
    host: complex | Medium, radius: float, source: Source | SolidSource, /
) -> int: ...
def outgoing_displacement(host: Medium, outgoing: _Complexes, points: _Reals, /) -> _Complexes: ...
def exterior_field(
    k: complex, t: Sequence[complex], source: Source, points: _Reals, /
) -> _Complexes: ...

# Packings and sampling

class Strip:
    def __init__(self, *, thickness: float, period: float) -> None: ...

class Filling:
    def __init__(
        self,
        *,
        radii: _Floats,
        densities: _Floats,
        radius: float,
        separation: float,
        profile: Profile,
        strip: Strip | None = None,
    ) -> None: ...

class PackingKind(enum.Enum):
    window = 0
    equilibrium = 1
    paper = 2
    confined = 3

class Mismatch:
    correlation: float
    structure_factor: float

class PackingTarget:
    def __init__(
        self,
        structure: Microstructure,
        *,
        stealthy_wavenumber: float,
        fast_sums: Callable[[int, int], object],
    ) -> None: ...
    def mismatch(self, filling: Filling, /) -> Mismatch: ...

def solve_seconds(count: float, order: int, modes: int, kr: float, wave_types: int, /) -> float: ...

class Window:
    depth: float
    spacing: float
    empty_share: float

def elliptical_window(centre: _Reals, semi_axes: _Reals, points: float, /) -> Window: ...
def found_window(positions: _Reals, centre: _Reals, semi_axes: _Reals, /) -> Window: ...
def polygon_window(positions: _Reals, vertices: _Reals, /) -> Window: ...
def function_window(
    positions: _Reals, corners: _Reals, is_inside: Callable[[_Reals, _Reals], Any], /
) -> Window: ...

class LayoutStatistics:
    def __init__(
        self, positions: _Reals, window: Window, /, *, r: _Floats, q: _Floats, bins: int
    ) -> None: ...

def mean_structure(layouts: Sequence[LayoutStatistics], /) -> dict[str, Any]: ...
def binned_correlation(
    structure: Microstructure, low: float, high: float, bins: int, /
) -> _Reals: ...

class Packing:
    @overload
    def __init__(self, filling: Filling, target: PackingTarget, /) -> None: ...
    @overload
    def __init__(self, filling: Filling, kind: PackingKind, /) -> None: ...
    @overload
    def __init__(self, filling: Filling, draw: Callable[[int], Configuration], /) -> None: ...
    has_known_density: bool
    cost: float
    def draw(self, seed: int, index: int, /) -> Configuration: ...
    def measure_counts(self, *, seed: int, samples: int) -> list[float]: ...
    def measure_correlations(
        self, *, seed: int, samples: int, reach: float, bins: int, progress: _Progress
    ) -> list[CorrelationTable]: ...

class Goal:
    def __init__(
        self,
        *,
        modes: int,
        order: int | None,
        samples: int,
        rtol: float,
        atol: float,
        most_samples: int,
        block: int,
    ) -> None: ...

class Batch:
    def __init__(self, sample: _Complexes, /) -> None: ...

class Level:
    count: int
    target: int
    batch_size: int
    squares: _Reals
    sums: _Complexes
    def absorb(self, batch: Batch, /) -> None: ...

class Run:
    def __init__(self, state: tuple[Any, ...], /) -> None: ...
    levels: list[Level]
    truncation: list[float]
    order: int
    mean: _Complexes
    standard_error: list[float]
    real_standard_error: list[float]
    solves: int
    draws: int
    def state(self) -> tuple[Any, ...]: ...
    def without_sums(self) -> Run: ...
    def meets(self, goal: Goal, /) -> bool: ...
    def progress(self, goal: Goal, /) -> float: ...
    def next_round(self, goal: Goal, /) -> bool: ...

def keeping_samples(samples: int, /) -> Run: ...

class Ensemble:
    def __init__(
        self,
        host: Medium,
        particles: Sequence[Particle],
        packing: Packing,
        seed: int,
        surround: Surround | None,
        /,
    ) -> None: ...

class Quantity:
    def plan(self, goal: Goal, *, threads: int) -> Run: ...
    def tighten(self, run: Run, goal: Goal, *, threads: int) -> Run: ...
    def next_round(self, run: Run, goal: Goal, /) -> bool: ...
    def require_room(self, run: Run, /) -> None: ...
    def skew(self, run: Run, /) -> tuple[float, int]: ...

class Sampler:
    def __init__(self, quantity: Quantity, run: Run, /) -> None: ...
    def sample(self, level: int, first: int, count: int, /) -> Batch: ...

# Quantities

class MeanTMatrix(Quantity):
    def __init__(self, ensemble: Ensemble, /) -> None: ...

class MeanSolidTMatrix(Quantity):
    def __init__(self, ensemble: Ensemble, modes: int, /) -> None: ...

class SingleSamples(Quantity):
    def __init__(self, ensemble: Ensemble, modes: int, /) -> None: ...

class MeanField(Quantity):
    def __init__(self, ensemble: Ensemble, source: Source, points: _Reals, /) -> None: ...

class LitPlate:
    def __init__(
        self, host: Medium, surround: Medium | None, *, thickness: float, beta: float
    ) -> None: ...

class Periods:
    def __init__(
        self, plate: LitPlate, *, contact: float, count: float, least: float | None
    ) -> None: ...
    @property
    def shortest(self) -> float: ...
    @property
    def longest(self) -> float: ...

class SlabMean(Quantity):
    @overload
    def __init__(self, plate: LitPlate, longest: Ensemble, periods: Periods, /) -> None: ...
    @overload
    def __init__(self, plate: LitPlate, cells: Sequence[Ensemble], /) -> None: ...
    def period_bias(self) -> float: ...

def slab_columns(run: Run, /) -> dict[str, Any]: ...

WAVE_GROUPS: int

class CoherentWave(Quantity):
    def __init__(
        self,
        material: Material,
        packing_for: Callable[[float], Packing],
        seed: int,
        parity: Parity,
        /,
    ) -> None: ...
    def columns(self, run: Run, goal: Goal, /) -> dict[str, Any]: ...

def layout_wavenumber(
    layouts: Sequence[Cluster], parity: Parity, rtol: float, threads: int, /
) -> dict[str, Any]: ...

# Slabs and signals

class SlabOptions:
    def __init__(self, model: Model, *, order: int | None, tolerance: float, wave: int) -> None: ...

class Slab:
    def __init__(
        self, material: Material, thickness: float, profile: Profile, surround: Medium | None, /
    ) -> None: ...
    def solve(self, options: SlabOptions, angle: float, /) -> dict[str, Any]: ...
    def field(self, options: SlabOptions, source: Source, points: _Reals, /) -> _Complexes: ...

class Pulse:
    def __init__(self, start: float, step: float, values: _Reals, /) -> None: ...
    def spectrum(self, omega: _Reals, /) -> _Complexes: ...
    def spectrum_sizes(self) -> _Reals: ...
    def noise_onset(self) -> float | None: ...

class Arrival:
    time: float
    height: float
    width: float
    is_kept: bool

class TraceFaults:
    is_cut: bool
    clipped: int
    arrivals: list[Arrival]

class RecordedTrace:
    def __init__(self, record: Pulse, gate: tuple[float, float] | None, /) -> None: ...
    def faults(self, noise: float | None, /) -> TraceFaults: ...

def trace_ratio(
    reference: RecordedTrace, specimen: RecordedTrace, noise: float | None, /
) -> dict[str, Any]: ...
def synthesise(
    response: Callable[[_Reals], _Complexes],
    pulse: Pulse,
    times: _Reals,
    *,
    tolerance: float,
    most_frequencies: int,
    threads: int,
) -> tuple[_Reals, _Reals, float]: ...
