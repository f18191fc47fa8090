#include "meanwave/geometry/neighbours.hpp"

namespace meanwave {

Neighbours::Neighbours(const Configuration& configuration, const RealVector& radii)
    : positions_(configuration.positions),
      tree_(positions_, [](const BoxTree::Box& box) { return box.count > 12; }),
      largest_radii_(tree_.boxes().size()) {
  for (int box = length(largest_radii_) - 1; box >= 0; --box) {
    double& largest = largest_radii_[box];
    if (const int child = tree_[box].child) {
      largest = std::max(largest_radii_[child], largest_radii_[child + 1]);
      continue;
    }
    for (const int particle : tree_.members(box))
      largest = std::max(largest, radii[configuration.kinds[particle]]);
  }
}

}  // namespace meanwave
