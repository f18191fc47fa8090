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
  const std::optional<CellLattice>& lattice = configuration.lattice;
  const auto [first, second] = configuration.periods();
  if (first.length() == 0) return;
  const Point reach = lattice ? Point{0.5 + margin * second.length() / lattice->area(),
                                      0.5 + margin * first.length() / lattice->area()}
                              : Point{0.5 + margin / configuration.period, 0};
  for (int j = 0; j < count; ++j) {
    const Point centre = configuration.positions[j];
    const Point own =
        lattice ? lattice->coordinates(centre) : Point{centre.y / configuration.period, 0};
    for (double row = std::ceil(-reach.y - own.y); row <= reach.y - own.y; ++row) {
      for (double column = std::ceil(-reach.x - own.x); column <= reach.x - own.x; ++column) {
        if (row == 0 && column == 0) continue;
        shifts.push_back(column * first + row * second);
        originals.push_back(j);
        all.add(centre + shifts.back(), configuration.kinds[j]);
      }
    }
  }
}

bool WithImages::is_first_sight(int particle, int other) const {
  if (originals[other] != particle) return originals[other] > particle;
  return std::pair(shifts[other].x, shifts[other].y) > std::pair(0.0, 0.0);
}

}  // namespace meanwave
