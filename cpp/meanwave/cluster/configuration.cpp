#include "meanwave/cluster/configuration.hpp"

#include <algorithm>
#include <numeric>

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"

namespace meanwave {

double Configuration::extent(const RealVector& radii) const {
  double reach = 0;
  for (int i = 0; i < size(); ++i) reach = std::max(reach, positions[i].length() + radii[kinds[i]]);
  return reach;
}

void Configuration::for_each_pair(double reach,
                                  const std::function<void(int, int, double)>& visit) const {
  std::vector<int> by_x(size());
  std::iota(by_x.begin(), by_x.end(), 0);
  std::ranges::sort(by_x, {}, [&](int i) { return positions[i].x; });
  for (int a = 0; a < size(); ++a) {
    if (a % 256 == 0) check_interrupt();
    for (int b = a + 1; b < size(); ++b) {
      const auto [i, j] = std::minmax(by_x[a], by_x[b]);
      const Point offset = positions[j] - positions[i];
      if (std::abs(offset.x) >= reach) break;
      if (offset.squared_length() < square(reach)) visit(i, j, offset.length());
    }
  }
}

void Configuration::require_no_overlap(const RealVector& radii) const {
  if (size() < 2) return;
  for_each_pair(2 * std::ranges::max(radii), [&](int i, int j, double distance) {
    if (const double contact = radii[kinds[i]] + radii[kinds[j]];
        distance < contact * (1 - 1e-12)) {
      fail("particles ", i, " and ", j, " overlap: their centres are ", distance,
           " apart and their radii add up to ", contact);
    }
  });
}

}  // namespace meanwave
