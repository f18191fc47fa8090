// The sum of the outgoing scalar waves of many particles, at many points.
#pragma once

#include "meanwave/fields/far_field.hpp"
#include "meanwave/geometry/nearness.hpp"
#include "meanwave/simd/kernels.hpp"

namespace meanwave {

/// All that it refers to must outlive it.
struct WaveSum {
  Complex k;
  const Configuration& configuration;
  const RealVector& radii;    ///< of each kind
  const RealVector& reaches;  ///< of each kind: nearer than this, its own wave is left out
  const std::vector<Harmonics>& outgoing;
  simd::HankelCells<double> hankel;

  /// Calls `finish`, perhaps from several threads, for patches that hold each point once. Any
  /// particle that reaches a patch's points is listed as near.
  void evaluate(std::span<const Point> points, double tolerance, int threads,
                const std::function<void(Patch&)>& finish) const;
};

/// Cuts the points into patches of this size, to which every particle is near.
void for_each_direct_patch(std::span<const Point> points, int size, int particles, int threads,
                           const std::function<void(Patch&)>& visit);

/// Whether trees are quicker than direct sums.
bool suits_trees(int particles, int points);

}  // namespace meanwave
