#include "meanwave/packing/cells.hpp"

#include <numeric>

#include "meanwave/base/errors.hpp"
#include "meanwave/base/random.hpp"

namespace meanwave {
namespace {

constexpr double least_cell_diameters = 3;

double total_of(const RealVector& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

/// One uniform offset rounds every running sum, so the counts keep their total.
Filling rounded_cell(Filling filling, double count, double offset) {
  const double density = total_of(filling.densities);
  double sum = offset, fraction = 0, covered = 0;
  for (int s = 0; s < filling.species(); ++s) {
    const double before = std::floor(sum);
    sum += count * filling.densities[s] / density;
    filling.cell_counts.push_back(Long(std::floor(sum) - before));
    fraction += filling.densities[s] * square(filling.radii[s]);
    covered += double(filling.cell_counts[s]) * square(filling.radii[s]);
  }
  for (int s = 0; s < filling.species(); ++s)
    filling.densities[s] = double(filling.cell_counts[s]) * fraction / covered;
  return filling;
}

}  // namespace

Packing cell_packing(const Packing& packing, double count) {
  if (!(total_of(packing.filling.densities) > 0)) fail("a random cell needs some particles");
  Packing cells = packing.refill(rounded_cell(packing.filling, count, 0.5));
  cells.filling = packing.filling, cells.quicker = {};
  cells.draw = [packing, count](std::uint64_t key, Configuration& configuration) {
    const double offset = 0.5 + (0.5 - 1e-6) * Random(~key).symmetric();  // clear of rounding
    packing.refill(rounded_cell(packing.filling, count, offset)).draw(key, configuration);
  };
  return cells;
}

Configuration mean_cell(const Filling& filling, double count) {
  Configuration cell{.positions = {}, .kinds = {}, .lattice = CellLattice({1, 0}, {0, 1})};
  const std::vector<Long> counts = rounded_cell(filling, count, 0.5).cell_counts;
  for (int s = 0; s < filling.species(); ++s) cell.kinds.insert(cell.kinds.end(), counts[s], s);
  cell.positions.resize(cell.kinds.size());
  return cell;
}

// One particle more or less changes the variance of the fraction by about its area squared, times
// the chance of that.
double least_cell_count(const Filling& filling, double fewest) {
  const double density = total_of(filling.densities);
  int lumpiest = 0;
  double area = fewest / density;
  const auto lumpiness = [&](int s) {
    return filling.densities[s] * std::pow(filling.radii[s], 4);
  };
  for (int s = 0; s < filling.species(); ++s) {
    if (lumpiness(s) > lumpiness(lumpiest)) lumpiest = s;
    if (filling.densities[s] > 0)
      area = std::max(area, square(least_cell_diameters * 2 * filling.radii[s]));
  }
  const double own = filling.densities[lumpiest];
  return std::ceil(area * own - 1e-9) * (density / own);
}

}  // namespace meanwave
