// `effective_t_matrix` for a solid host, with each mode's T as a 2 × 2 matrix. effective_wave.hpp
// has the formula. It is kept for programs that were written against it.
#pragma once

#include "meanwave/cylinder/models.hpp"
#include "meanwave/dispersion/wavenumbers.hpp"

namespace meanwave {

struct SolidCylinderSolution {
  /// T₀ … T_modes between the potentials, as (scattered, incident). At −N the two entries that
  /// convert change sign.
  std::vector<Eigen::Matrix2cd> t;
  std::array<Complex, 2> wavenumbers;  ///< of the effective pressure and shear waves
  std::array<Complex, 2> errors;       ///< the likely ones of their real and imaginary parts
  int order;
};

/// Throws unless the model is the effective wave, and the cylinder is uniform and has no wall.
SolidCylinderSolution solid_t_matrix(const Cylinder& cylinder, const ModelOptions& options);

}  // namespace meanwave
