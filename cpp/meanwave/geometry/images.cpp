#include "meanwave/geometry/images.hpp"

#include <numeric>
#include <utility>

namespace meanwave {

WithImages::WithImages(const Configuration& configuration, double margin)
    : all{configuration.positions, configuration.kinds},
      count(configuration.size()),
      originals(count),
      shifts(count) {
  std::iota(originals.begin(), originals.end(), 0);
  if (!configuration.lattice) return;
  const CellLattice& lattice = *configuration.lattice;
  const Point reach{0.5 + margin * lattice.second().length() / lattice.area(),
                    0.5 + margin * lattice.first().length() / lattice.area()};
  for (int j = 0; j < count; ++j) {
    const Point own = lattice.coordinates(configuration.positions[j]);
    for (double row = std::ceil(-reach.y - own.y); row <= reach.y - own.y; ++row) {
      for (double column = std::ceil(-reach.x - own.x); column <= reach.x - own.x; ++column) {
        if (row == 0 && column == 0) continue;
        shifts.push_back(lattice.at({column, row}));
        originals.push_back(j);
        all.add(configuration.positions[j] + shifts.back(), configuration.kinds[j]);
      }
    }
  }
}

bool WithImages::is_first_sight(int particle, int other) const {
  if (originals[other] != particle) return originals[other] > particle;
  return std::pair(shifts[other].x, shifts[other].y) > std::pair(0.0, 0.0);
}

}  // namespace meanwave
