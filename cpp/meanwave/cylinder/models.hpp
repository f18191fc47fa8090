// A cylinder's mean T-matrix by any model, and the automatic choice between the models.
//
// Recurrent scattering between distant pairs changes k* by about η k |1 − k²/k*²|, with
// η = 𝔫 max|Tₙ|²/k². While that is well below Im k* it is a correction, and the dressed pair model
// is used. Beyond that it can turn loss into gain, and the boundary layer, which leaves it out, is
// safer. Where g at contact is large, the screened pair model replaces the dressed one. The
// boundary layer is also used if the pair model creates energy, and any gain left is removed.
//
// The difference between the pair model and the boundary layer is the two-particle term. The
// three-particle term that both lack is smaller by the chance of a third particle in the near
// field, φ, plus the wave that one sends from further off, √η. The error estimate is that factor,
// up to a limit, times the difference. The screened model's is g(a₁₂) − 1 times larger, to cover
// all that the screening removed. Where strong scatterers stand close together, the estimate is the
// whole difference. It is made for each mode, and its mean over modes 0 to 4 stands for them all.
// fitted_constants.hpp holds the thresholds.
//
// A wall is put around the mean contents. The estimate then includes the error of that: echoes.hpp.
#pragma once

#include <map>
#include <optional>
#include <tuple>

#include "meanwave/cylinder/cylinder.hpp"
#include "meanwave/dispersion/model.hpp"
#include "meanwave/dispersion/wavenumbers.hpp"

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
  Complex wavenumber_error = 0;          ///< of the quasi-crystalline Re k* and Im k*
  /// k* and those errors for each of the host's wave types.
  ComplexVector wavenumbers = {}, wavenumber_errors = {};
};

ModelResult effective_t_matrix(const Cylinder& cylinder, const ModelOptions& options);

/// The costly parts of `effective_t_matrix`, none of which depends on the fitted constants.
struct KeptSolutions {
  std::optional<Roots> root;
  std::map<std::tuple<Model, int, double>, CylinderSolution> radial;  ///< by modes and tolerance
};

/// `effective_t_matrix`, which reuses and adds to `kept`. Calls that share it may differ only in
/// the material's `trial_constants`. It is for benchmarks/fit_theory.py, and is not supported.
ModelResult t_matrix_reusing(KeptSolutions& kept, const Cylinder& cylinder,
                             const ModelOptions& options);

}  // namespace meanwave
