// The displacement of a solved configuration in a solid host.
//
// Outside the particles, each component of each wave type is a scalar wave, and many points take
// the trees of wave_sum.hpp. The two types cancel to (k_S a)² near a particle, so where that would
// spoil the tolerance, the solver's own kernel sums them directly. Inside a particle, its own wave
// is what turns the exciting field into the interior one.
#pragma once

#include "meanwave/equations/solid_scene.hpp"

namespace meanwave {

/// A source as one right-hand side. Throws if it lies inside a particle.
Border source_border(const SolidScene& scene, const Configuration& configuration,
                     const SolidSource& source);

/// All that it refers to must outlive it. Each particle's solution is at the scene's order.
struct SolidField {
  const SolidScene& scene;
  const Configuration& configuration;
  const SolidSource& source;
  std::vector<ComplexMatrix> solutions;

  /// The total displacement minus the incident one, as u_x and u_y for each point in turn. The
  /// total is zero inside a void or a fixed rod.
  ComplexVector scattered(std::span<const Point> points, double tolerance, int threads) const;
};

}  // namespace meanwave
