// The exact long-wave properties of one cell, or of one layout, with the order chosen if none is
// given.
#pragma once

#include "meanwave/statics/static_ladder.hpp"

namespace meanwave {

/// What mixes in proportion to the area.
struct MeanProperties {
  /// `fractions` has the share of the area that each kind covers.
  MeanProperties(const Composite& composite, const RealVector& fractions);

  double fraction = 0;
  Complex density, axial_density;  ///< in a solid host: the inertia across z, and along it
  Complex bulk_modulus;            ///< in a fluid host
};

struct Homogenised {
  MeanProperties means;
  /// In a solid host the 6 × 6 stiffness, in Voigt's order. In a fluid the 2 × 2 density.
  ComplexMatrix tensor = {};
  RealMatrix errors = {};  ///< the standard errors of a layout's tensor
  /// In a solid host, each particle's mean stress per unit of the specimen's mean strain. The
  /// particles' 6 × 6 blocks stand below one another.
  ComplexMatrix stresses = {};
  int order = 0;  ///< the highest of any particle
  /// Estimated, if the order was chosen. An entry Cᵢⱼ is judged against √(Cᵢᵢ Cⱼⱼ).
  double truncation_error = 0;
};

/// The configuration is a cell if it has a lattice.
Homogenised homogenise(const Composite& composite, const Configuration& configuration,
                       const ClusterOptions& options);

}  // namespace meanwave
