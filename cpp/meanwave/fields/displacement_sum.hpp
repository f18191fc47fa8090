// The displacement of the outgoing waves of many particles in a solid host, at many points.
//
// Each component of each wave type is a scalar wave, so many points take the trees of wave_sum.hpp.
// The two types cancel to (k_S a)² near a particle. Where that would spoil the tolerance, and for
// few points, the solver's own kernel sums them directly.
#pragma once

#include "meanwave/equations/scene.hpp"
#include "meanwave/fields/far_field.hpp"
#include "meanwave/particles/incident.hpp"

namespace meanwave {

/// All that it refers to must outlive it.
struct DisplacementSum {
  const Scene& scene;
  const Configuration& configuration;
  const std::vector<Eigen::VectorXcd>&
      channels;  ///< each particle's solution, at the scene's order
  const std::array<std::vector<Harmonics>, 2>& outgoing;  ///< the same, as [wave type][particle]

  /// As WaveSum::evaluate. A patch's values are u_x and u_y for each point in turn.
  void evaluate(std::span<const Point> points, double tolerance, int threads,
                const std::function<void(Patch&)>& finish) const;
};

/// The tolerance to which each scalar wave must be summed for the field to meet this one, or
/// nothing if rounding does not allow that.
std::optional<double> scalar_sum_tolerance(const Scene& scene, double tolerance);

}  // namespace meanwave
