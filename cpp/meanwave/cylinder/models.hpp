// The models by name, and the automatic choice between them.
//
// Loops between distant pairs change k* by about η k |1 − k²/k*²|, with η = 𝔫 max|Tₙ|²/k². While
// that is under 2/3 of the attenuation they are a correction, and the dressed pair model is used.
// Beyond it they can turn loss into gain, and the boundary layer, which has no loops, is safer.
// Where the correlation crowds the particles, the screened model stands in for the dressed one.
// The boundary layer also stands in if the pairs create energy, and what gain is left is removed.
//
// The gap between those two models is the two-particle term. The three-particle term that both
// lack is smaller by the chance of a third particle in the near field, φ, plus the wave that it
// sends from further off, √η. That factor, at most 1/2, times the gap is the error estimate.
// Screening is least sure, so there the gap is all that it took off: g(a₁₂) − 1 times what it left.
// Where strong scatterers stand close together, the next term is as large as the whole gap.
// The estimate is made for each mode, and its mean over modes 0 to 4 stands for the whole.
// A wall is put around the mean contents, and the estimate gains what echoes.hpp says that loses.
#pragma once

#include <optional>

#include "meanwave/cylinder/cylinder.hpp"
#include "meanwave/dispersion/model.hpp"

namespace meanwave {

struct ModelOptions {
  Model model = Model::effective_wave;
  int modes = 0;
  std::optional<int> order = {};
  double tolerance = 3e-4;  ///< of the radial models' discretisation
  bool with_sources = false;
};

struct ModelResult {
  CylinderSolution solution;
  Model model;                           ///< the one used
  std::optional<double> error_estimate;  ///< relative; only the automatic choice has one
  RealVector mode_errors = {};           ///< the same for T₀ … T_max(modes, 4)
  Complex wavenumber_error = 0;          ///< of the paper's Re k* and Im k*
  /// k* and those errors for each of the host's wave types.
  ComplexVector wavenumbers = {}, wavenumber_errors = {};
};

ModelResult effective_t_matrix(const Cylinder& cylinder, const ModelOptions& options);

}  // namespace meanwave
