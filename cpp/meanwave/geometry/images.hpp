// A configuration with the images of its particles that lie near its cell, so that a search for
// neighbours need not know that it repeats.
#pragma once

#include "meanwave/geometry/configuration.hpp"

namespace meanwave {

struct WithImages {
  /// Adds the images within `margin` of the cell. The centres must lie where
  /// Configuration::repeat puts them. If it does not repeat, there are no images.
  WithImages(const Configuration& configuration, double margin);

  /// A search finds each pair from both ends. This is true of one of the two. `particle` must be
  /// in the cell itself.
  bool is_first_sight(int particle, int other) const;

  Configuration all;  ///< the particles, and then the images; it has no lattice
  int count;          ///< of the particles
  std::vector<int> originals;
  std::vector<Point> shifts;  ///< of each from its original
};

}  // namespace meanwave
