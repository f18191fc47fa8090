"""Waves scattered by a cylinder filled with random 2D particles.

Time goes as exp(-iωt). Vₙ = Jₙ(kr) exp(inθ) and Uₙ = Hₙ⁽¹⁾(kr) exp(inθ). Any consistent units work.
"""

from meanwave._core import ConvergenceError, TooLargeError, set_simd_level, simd_level, simd_levels
from meanwave._files.julia import read_julia_results
from meanwave._files.netcdf import load
from meanwave._files.readers import read_correlation, read_positions, read_size_histogram
from meanwave._inputs.correlations import PercusYevick, StructureFactor, TabulatedCorrelation
from meanwave._inputs.cylinder import Cylinder, DensityProfile
from meanwave._inputs.fluid import Fluid, FrequencyTable
from meanwave._inputs.material import Material, Species
from meanwave._inputs.particles import (
    Diagonal,
    Hard,
    Layered,
    Particle,
    Penetrable,
    Resonator,
    Soft,
)
from meanwave._inputs.sizes import log_normal, size_histogram
from meanwave._inputs.sources import CylindricalWave, PlaneWave, PointSource, RegularWave, Source
from meanwave._notices import AccuracyWarning, MeanwaveWarning, ValidityWarning
from meanwave._results.cluster import ClusterTMatrix
from meanwave._results.comparison import Comparison
from meanwave._results.result import VERSION as _VERSION
from meanwave._results.sampled import SampledTMatrix, merge
from meanwave._results.samples import FieldMap, Samples
from meanwave._results.theory import EffectiveTMatrix
from meanwave._results.waves import Dispersion, EffectiveWaves
from meanwave._solvers.cluster import Cluster
from meanwave._solvers.compare import compare
from meanwave._solvers.draws import (
    draw_cluster,
    measure_correlation,
    sample_field,
    sample_t_matrices,
)
from meanwave._solvers.monte_carlo import monte_carlo
from meanwave._solvers.theory import EffectiveParticle, effective_t_matrix
from meanwave._solvers.wavenumbers import (
    classical_wavenumber,
    dispersion,
    effective_waves,
    long_wave_properties,
    wavenumber,
    wavenumbers,
)

__version__ = _VERSION

__all__ = [
    "AccuracyWarning",
    "Cluster",
    "ClusterTMatrix",
    "Comparison",
    "ConvergenceError",
    "Cylinder",
    "CylindricalWave",
    "DensityProfile",
    "Diagonal",
    "Dispersion",
    "EffectiveParticle",
    "EffectiveTMatrix",
    "EffectiveWaves",
    "FieldMap",
    "Fluid",
    "FrequencyTable",
    "Hard",
    "Layered",
    "Material",
    "MeanwaveWarning",
    "Particle",
    "Penetrable",
    "PercusYevick",
    "PlaneWave",
    "PointSource",
    "RegularWave",
    "Resonator",
    "SampledTMatrix",
    "Samples",
    "Soft",
    "Source",
    "Species",
    "StructureFactor",
    "TabulatedCorrelation",
    "TooLargeError",
    "ValidityWarning",
    "classical_wavenumber",
    "compare",
    "dispersion",
    "draw_cluster",
    "effective_t_matrix",
    "effective_waves",
    "load",
    "log_normal",
    "long_wave_properties",
    "measure_correlation",
    "merge",
    "monte_carlo",
    "read_correlation",
    "read_julia_results",
    "read_positions",
    "read_size_histogram",
    "sample_field",
    "sample_t_matrices",
    "set_simd_level",
    "simd_level",
    "simd_levels",
    "size_histogram",
    "wavenumber",
    "wavenumbers",
]
