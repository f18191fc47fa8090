"""Waves in materials of random 2D particles: theory, exact solves and fitting.

Time goes as exp(-iωt). Vₙ = Jₙ(kr) exp(inθ) and Uₙ = Hₙ⁽¹⁾(kr) exp(inθ). Any consistent units work.
"""

from meanwave._base.frequency_table import FrequencyTable
from meanwave._base.netcdf import load
from meanwave._base.notices import AccuracyWarning, LongJobWarning, MeanwaveWarning, ValidityWarning
from meanwave._base.record import VERSION as _VERSION
from meanwave._base.units import hz, vacuum_wavelength
from meanwave._cluster.cell import Cell
from meanwave._cluster.cluster import Cluster, ClusterTMatrix
from meanwave._cluster.enclosure import Enclosure
from meanwave._cluster.gradient import Gradient
from meanwave._cluster.solved import SolvedCluster
from meanwave._core import ConvergenceError, TooLargeError, set_simd_level, simd_level, simd_levels
from meanwave._crystal.bands import Bands, bands
from meanwave._crystal.bloch import bloch_wavenumbers
from meanwave._crystal.counting import count_bands
from meanwave._cylinder.cylinder import Cylinder, DensityProfile
from meanwave._cylinder.particle import EffectiveParticle
from meanwave._cylinder.theory import EffectiveTMatrix, effective_t_matrix
from meanwave._dispersion.classical import classical_wavenumber, long_wave_properties
from meanwave._dispersion.curve import Dispersion, dispersion
from meanwave._dispersion.roots import wavenumber, wavenumbers
from meanwave._dispersion.transport import Transport, transport
from meanwave._dispersion.waves import EffectiveWaves, effective_waves
from meanwave._fitting.fit import fit
from meanwave._fitting.measured import MeasuredDispersion, MeasuredField, MeasuredTransmission
from meanwave._fitting.result import Fit
from meanwave._fitting.traces import TraceDispersion, dispersion_from_traces
from meanwave._grating.grating import Grating
from meanwave._grating.response import GratingResponse
from meanwave._grating.scattering_matrix import ScatteringMatrix, scattering_matrix
from meanwave._laminate.laminate import Laminate, Ply
from meanwave._laminate.response import LaminateResponse
from meanwave._materials.correlations import (
    PercusYevick,
    Stealthy,
    StructureFactor,
    TabulatedCorrelation,
)
from meanwave._materials.material import Material, Species
from meanwave._materials.sizes import log_normal, size_histogram
from meanwave._particles.fluid import Fluid
from meanwave._particles.given import Diagonal, Full, Resonator
from meanwave._particles.light import dielectric
from meanwave._particles.outline import Outline
from meanwave._particles.particles import Elastic, Hard, Layered, Particle, Penetrable, Soft
from meanwave._particles.shapes import Shaped, SplitRing
from meanwave._particles.solid import Solid, TransverselyIsotropic
from meanwave._quantities.comparison import Comparison, SlabComparison
from meanwave._quantities.field_map import FieldMap, sample_field
from meanwave._quantities.monte_carlo import monte_carlo
from meanwave._quantities.sampled import SampledTMatrix
from meanwave._quantities.samples import Samples, sample_t_matrices
from meanwave._quantities.slab import SampledSlab, sample_slab
from meanwave._quantities.wavenumber import SampledWavenumber, sampled_wavenumber
from meanwave._readers.curves import read_dispersion, read_field, read_transmission
from meanwave._readers.julia import read_julia_results
from meanwave._readers.measurements import read_correlation, read_positions, read_size_histogram
from meanwave._readers.trace import read_trace
from meanwave._sampling.result import merge
from meanwave._signals.result import Signal
from meanwave._signals.signal import signal
from meanwave._slab.slab import Slab
from meanwave._slab.theory import SlabResponse
from meanwave._sources.beams import GaussianBeam, Transducer
from meanwave._sources.pulse import Pulse
from meanwave._sources.sources import (
    CylindricalWave,
    PlaneWave,
    PointForce,
    PointSource,
    RegularWave,
    Source,
)
from meanwave._specimens.compare import compare
from meanwave._specimens.draws import draw_cell, draw_cluster, measure_correlation
from meanwave._specimens.plates import slab_response
from meanwave._specimens.structure import Structure, measure_structure
from meanwave._statics.fluid_result import HomogenisedFluid
from meanwave._statics.homogenise import homogenise
from meanwave._statics.solid_result import HomogenisedSolid

__version__ = _VERSION

__all__ = [
    "AccuracyWarning",
    "Bands",
    "Cell",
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
    "Elastic",
    "Enclosure",
    "FieldMap",
    "Fit",
    "Fluid",
    "FrequencyTable",
    "Full",
    "GaussianBeam",
    "Gradient",
    "Grating",
    "GratingResponse",
    "Hard",
    "HomogenisedFluid",
    "HomogenisedSolid",
    "Laminate",
    "LaminateResponse",
    "Layered",
    "LongJobWarning",
    "Material",
    "MeanwaveWarning",
    "MeasuredDispersion",
    "MeasuredField",
    "MeasuredTransmission",
    "Outline",
    "Particle",
    "Penetrable",
    "PercusYevick",
    "PlaneWave",
    "Ply",
    "PointForce",
    "PointSource",
    "Pulse",
    "RegularWave",
    "Resonator",
    "SampledSlab",
    "SampledTMatrix",
    "SampledWavenumber",
    "Samples",
    "ScatteringMatrix",
    "Shaped",
    "Signal",
    "Slab",
    "SlabComparison",
    "SlabResponse",
    "Soft",
    "Solid",
    "SolvedCluster",
    "Source",
    "Species",
    "SplitRing",
    "Stealthy",
    "Structure",
    "StructureFactor",
    "TabulatedCorrelation",
    "TooLargeError",
    "TraceDispersion",
    "Transducer",
    "Transport",
    "TransverselyIsotropic",
    "ValidityWarning",
    "bands",
    "bloch_wavenumbers",
    "classical_wavenumber",
    "compare",
    "count_bands",
    "dielectric",
    "dispersion",
    "dispersion_from_traces",
    "draw_cell",
    "draw_cluster",
    "effective_t_matrix",
    "effective_waves",
    "fit",
    "homogenise",
    "hz",
    "load",
    "log_normal",
    "long_wave_properties",
    "measure_correlation",
    "measure_structure",
    "merge",
    "monte_carlo",
    "read_correlation",
    "read_dispersion",
    "read_field",
    "read_julia_results",
    "read_positions",
    "read_size_histogram",
    "read_trace",
    "read_transmission",
    "sample_field",
    "sample_slab",
    "sample_t_matrices",
    "sampled_wavenumber",
    "scattering_matrix",
    "set_simd_level",
    "signal",
    "simd_level",
    "simd_levels",
    "size_histogram",
    "slab_response",
    "transport",
    "vacuum_wavelength",
    "wavenumber",
    "wavenumbers",
]
