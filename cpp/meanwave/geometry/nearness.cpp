#include "meanwave/geometry/nearness.hpp"

#include "meanwave/base/parallel.hpp"
#include "meanwave/geometry/neighbours.hpp"

namespace meanwave {

std::vector<Nearness> nearness_of(std::span<const Point> points, const Configuration& configuration,
                                  const RealVector& radii) {
  std::vector<Nearness> found(points.size());
  if (configuration.size() == 0) return found;
  const Neighbours neighbours(configuration, radii);
  for (int p = 0; p < length(points); ++p) {
    if (p % 4096 == 0) check_interrupt();
    Nearness& best = found[p];
    const auto is_far = [&](double distance, double radius) {
      return radius < best.ratio * distance;
    };
    neighbours.around(points[p], is_far, [&](int j, double distance) {
      const double ratio = radii[configuration.kinds[j]] / distance;
      if (ratio > best.ratio) best = {j, ratio};
    });
  }
  return found;
}

}  // namespace meanwave
