// How near points come to the particles, in units of each particle's own size.
#pragma once

#include "meanwave/geometry/configuration.hpp"

namespace meanwave {

/// A point this near to a surface, as a share of the radius, belongs to the host.
inline constexpr double surface_rounding = 1e-11;

struct Nearness {
  int particle = -1;  ///< that has the largest ratio, if there is any particle
  double ratio = 0;   ///< its radius over its centre's distance from the point

  bool is_inside() const { return ratio * (1 - surface_rounding) > 1; }
};

/// For each point. `radii` holds the radius of each kind.
std::vector<Nearness> nearness_of(std::span<const Point> points, const Configuration& configuration,
                                  const RealVector& radii);

}  // namespace meanwave
