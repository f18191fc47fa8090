// The effective-wave model of a cylinder in a solid host.
//
// Both effective waves are needed to cancel the host's two waves inside. So the sums Q and N of
// effective_wave.hpp become 2 × 2 matrices, over the host's wave and the effective one, with each
// entry divided by its own k*² − k². Then T = −Q N⁻¹.
#pragma once

#include "meanwave/cylinder/models.hpp"
#include "meanwave/dispersion/solid_waves.hpp"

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

/// How many modes the field of a source needs, on a circle of this radius and beyond.
int modes_for_source(const Medium& host, double radius, const Incident& source);

}  // namespace meanwave
