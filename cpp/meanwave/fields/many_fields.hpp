// The fields of several solutions of one configuration, at the same points.
//
// A field is linear in the solution. So the couplings between the unknowns and the points are
// written once, and one matrix product reads every solution. Where that is slower, or a particle is
// not round, each solution goes through field.hpp.
#pragma once

#include "meanwave/fields/field.hpp"

namespace meanwave {

/// All that it refers to must outlive it.
struct ManyFields {
  const Scene& scene;
  const Configuration& configuration;
  std::span<const Incident> sources;
  /// For each particle, a column for each source. A particle may lack the scene's highest orders.
  std::span<const ComplexMatrix> solutions;

  /// As ClusterField::scattered, with a column for each source.
  ComplexMatrix scattered(std::span<const Point> points, double tolerance = 1e-12, int threads = 1,
                          double* shortfall = nullptr) const;
};

}  // namespace meanwave
