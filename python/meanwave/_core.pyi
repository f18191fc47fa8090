import enum
from collections.abc import Callable, Sequence
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

_Reals = NDArray[np.float64]
_Complexes = NDArray[np.complex128]
_Floats = Sequence[float]
_Progress = Callable[[int], None] | None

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

class Fluid:
    def __init__(self, *, density: complex, wavenumber: complex) -> None: ...

class Layer:
    def __init__(self, radius: float, fluid: Fluid, *, shear_wavenumber: complex = 0) -> None: ...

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
    def __init__(self, fluid: Fluid, jacket: Sequence[Layer], /) -> None: ...

class Body:
    def __init__(self, k: complex, radius: float, values: _Complexes, /) -> None: ...
    def t_matrix(self, *, order: int) -> _Complexes: ...

class Shape(Body):
    def __init__(
        self,
        *,
        radius: float,
        host: Fluid,
        outline: Outline,
        core: Core,
        interior: Fluid,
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
    def t_matrix(self, host: Fluid, *, order: int) -> _Complexes: ...

def isolated_order(particles: Sequence[Particle], host: Fluid, *, tolerance: float) -> int: ...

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
        self, host: Fluid, particles: Sequence[Particle], configuration: Configuration, /
    ) -> None: ...
    def t_matrix(self, options: ClusterOptions, *, modes: int) -> ClusterSolution: ...
    def field(
        self, options: ClusterOptions, source: Source, points: _Reals, /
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

class Material:
    def __init__(
        self, host: Fluid, particles: Sequence[Particle], structure: Microstructure, /
    ) -> None: ...
    def roots(self, *, how_many: int, box: _Floats | None, order: int | None) -> Roots: ...
    def polish(self, order: int, parity: Parity, guess: complex, /) -> Root | None: ...
    def eigenvector(self, order: int, root: Root, /) -> _Complexes: ...
    def classical(self, order: int | None, estimate: Estimate, /) -> complex: ...
    def speed_error(self, order: int, wavenumber: complex, /) -> float: ...
    def long_wave(self) -> LongWave: ...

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

class ModelResult:
    model: Model
    error_estimate: float | None
    mode_errors: _Reals
    t: _Complexes
    wavenumber: complex
    order: int
    discretisation_error: float
    has_pair_resonance: bool

class Cylinder:
    def __init__(
        self, material: Material, radius: float, profile: Profile, surround: Surround | None, /
    ) -> None: ...
    def solve(
        self,
        model: Model,
        *,
        modes: int,
        order: int | None,
        tolerance: float,
        with_sources: bool = False,
    ) -> ModelResult: ...
    def interior_field(
        self, result: ModelResult, source: Source, points: _Reals, /
    ) -> _Complexes: ...

def modes_for_source(k: complex, radius: float, source: Source, /) -> int: ...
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

class LayoutStatistics:
    def __init__(
        self,
        positions: _Reals,
        *,
        centre: _Reals,
        semi_axes: _Reals,
        r: _Floats,
        q: _Floats,
        bins: int,
    ) -> None: ...
    density: float
    pairs: _Reals
    power: _Reals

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
        order: int | None = None,
        samples: int = 0,
        rtol: float = 0,
        atol: float = 0,
        most_samples: int = ...,
    ) -> None: ...

class Moments:
    mean: _Complexes
    squares: _Reals

class Level:
    count: int
    target: int
    batch_size: int

class SingleSamples:
    matrices: _Complexes
    naive: _Complexes
    counts: NDArray[np.int32]

class Run:
    control_mix: list[complex]
    def __init__(self, state: tuple[Any, ...], /) -> None: ...
    def state(self) -> tuple[Any, ...]: ...
    truncation: list[float]
    order: int
    mean: list[complex]
    standard_error: list[float]
    real_standard_error: list[float]
    solves: int
    draws: int
    def meets(self, goal: Goal, /) -> bool: ...
    def next_round(self, goal: Goal, /) -> bool: ...
    levels: list[Level]
    def absorb(self, level: int, batch: Moments, /) -> None: ...

class Skew:
    squared: float
    species: int

class Ensemble:
    def __init__(
        self,
        host: Fluid,
        particles: Sequence[Particle],
        packing: Packing,
        seed: int,
        surround: Surround | None,
        /,
    ) -> None: ...
    def skew(self) -> Skew: ...
    def sampler(self, run: Run, /) -> Sampler: ...
    def plan(self, goal: Goal, *, threads: int) -> Run: ...
    def tighten(self, run: Run, goal: Goal, *, threads: int) -> Run: ...
    def require_room(self, run: Run, /) -> None: ...
    def single_samples(
        self, *, order: int, modes: int, samples: int, threads: int, progress: _Progress
    ) -> SingleSamples: ...
    def field(
        self,
        source: Source,
        points: _Reals,
        *,
        order: int,
        samples: int,
        threads: int,
        progress: _Progress,
    ) -> Moments: ...

class Sampler:
    def sample(self, *, level: int, first: int, count: int) -> Moments: ...

class WaveSampler:
    def __init__(
        self,
        ensemble: Ensemble,
        *,
        radius: float,
        rings: int,
        modes: int,
        order: int,
        tolerance: float,
        stream: int,
    ) -> None: ...
    def sample(self, index: int, /) -> _Complexes: ...

class WaveFit:
    wavenumber: complex
    left_out: _Complexes
    misfit: float
    noise: float

def fit_wave(groups: _Complexes, *, rings: int, guess: complex) -> WaveFit: ...

class SlabOptions:
    def __init__(self, model: Model, *, order: int | None, tolerance: float) -> None: ...

class SlabSolution:
    reflection: complex
    transmission: complex
    wavenumber: complex
    order: int
    discretisation_error: float

class Slab:
    def __init__(
        self, material: Material, thickness: float, profile: Profile, surround: Fluid | None, /
    ) -> None: ...
    def solve(self, options: SlabOptions, angle: float, /) -> SlabSolution: ...
    def field(self, options: SlabOptions, source: Source, points: _Reals, /) -> _Complexes: ...

def choose_periods(k: complex, *, beta: float, shortest: float, takes_two: bool) -> list[float]: ...

class SlabSampler:
    def sample(self, *, level: int, first: int, count: int) -> Moments: ...

class SlabEnsemble:
    def __init__(
        self, cells: Sequence[Ensemble], surround: Fluid | None, beta: float, /
    ) -> None: ...
    def skew(self) -> Skew: ...
    def plan(self, goal: Goal, *, threads: int) -> Run: ...
    def tighten(self, run: Run, goal: Goal, *, threads: int) -> Run: ...
    def require_room(self, run: Run, /) -> None: ...
    def sampler(self, run: Run, /) -> SlabSampler: ...
