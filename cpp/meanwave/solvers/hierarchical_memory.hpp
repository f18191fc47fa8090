// How much memory the hierarchical solver will take.
//
// A box's skeleton grows with its perimeter. The waves that leave it need two unknowns per
// wavelength all around, and the near field needs more where other boxes adjoin it. How many more
// depends on the particles and the threshold, so the solver measures that on a few boxes. From the
// skeletons, the storage of each level follows. benchmarks/memory_forecast.py checks the result.
#pragma once

#include "meanwave/geometry/box_tree.hpp"
#include "meanwave/solvers/skeletonisation.hpp"

namespace meanwave {

/// A box of more unknowns needs so much workspace that few are worked on at once.
inline constexpr int large_box = 3000;

/// How many of a level's boxes, each of about this many unknowns, are worked on at once.
int boxes_at_once(int boxes, double unknowns, int threads);

/// The skeleton's unknowns per length of perimeter that the waves need. `k` is the largest.
inline double wave_density(double k, int wave_types) { return (1 + wave_types) / 2.0 * k / pi; }

/// The same for the near field of typical particles, per spacing between them. It serves only
/// before there are particles to try.
inline double usual_near_density(double threshold, int wave_types) {
  return 0.8 * wave_types * std::max(-std::log10(threshold), 1.0);
}

struct SkeletonForecast {
  double particles, unknowns;
  RealVector perimeters;  ///< of all the boxes of each level together, from the root down
  double wave_density, near_density;  ///< unknowns per length of perimeter
  bool is_periodic;

  /// Throws TooLargeError unless a solve with a border of so many sides fits.
  void require_room(int sides, const HierarchicalOptions& options) const;
};

/// The skeleton that each of these boxes of one level would have.
using TrialSkeletons = std::function<std::vector<int>(const std::vector<int>& boxes)>;

/// Throws TooLargeError unless the solve fits. The trial is made only if that is in doubt.
void require_room_for_tree(const Equations& equations, const BoxTree& tree, int sides,
                           const HierarchicalOptions& options, const TrialSkeletons& trial);

}  // namespace meanwave
