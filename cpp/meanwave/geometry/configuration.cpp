#include "meanwave/geometry/configuration.hpp"

#include <algorithm>
#include <tuple>

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/base/random.hpp"
#include "meanwave/geometry/images.hpp"
#include "meanwave/geometry/neighbours.hpp"

namespace meanwave {

void Configuration::turn_at_random(std::uint64_t key) {
  if (!angles.empty()) return;
  Random random(Random::key(key, 0, 0));
  angles.resize(size());
  for (double& angle : angles) angle = pi * random.symmetric();
}

void Configuration::repeat(const CellLattice& periods) {
  lattice = periods;
  for (Point& position : positions) position = periods.wrapped(position);
}

void Configuration::repeat(double length) {
  period = length;
  for (Point& position : positions) position.y -= length * std::round(position.y / length);
}

double Configuration::extent(const RealVector& radii) const {
  double reach = 0;
  for (int i = 0; i < size(); ++i) reach = std::max(reach, positions[i].length() + radii[kinds[i]]);
  return reach;
}

Rectangle Configuration::bounds() const {
  Rectangle bounds;
  for (const Point position : positions) bounds.include(position);
  if (size() == 0) bounds.include({});
  return bounds;
}

double Configuration::half_width() const {
  const Point sides = bounds().sides();
  return std::max(sides.x, sides.y) / 2;
}

// Particles are sorted into columns as wide as the reach, and by y within a column.
void Configuration::for_each_pair(double reach,
                                  const std::function<void(int, int, double)>& visit) const {
  std::vector<std::tuple<double, double, int>> sorted;
  for (int i = 0; i < size(); ++i) {
    sorted.emplace_back(std::floor(positions[i].x / reach), positions[i].y, i);
  }
  std::ranges::sort(sorted);
  auto beside = sorted.begin();
  for (auto own = sorted.begin(); own != sorted.end(); ++own) {
    if ((own - sorted.begin()) % 256 == 0) check_interrupt();
    const auto [column, y, index] = *own;
    const auto scan = [&, index = index](auto from, std::tuple<double, double, int> end) {
      for (; from != sorted.end() && *from < end; ++from) {
        const auto [i, j] = std::minmax(index, std::get<2>(*from));
        const Point offset = positions[j] - positions[i];
        if (offset.squared_length() < square(reach)) visit(i, j, offset.length());
      }
    };
    scan(own + 1, {column, y + reach, size()});
    if (column + 1 == column) continue;
    while (beside != sorted.end() && *beside < std::tuple(column + 1, y - reach, 0)) ++beside;
    scan(beside, {column + 1, y + reach, size()});
  }
}

std::vector<Overlap> Configuration::overlaps(const RealVector& radii) const {
  std::vector<Overlap> found;
  if (size() == 0) return found;
  const double diameter = 2 * std::ranges::max(radii);
  if (const double step = periods()[0].length(); step > 0 && diameter * (1 - 1e-12) > step) {
    fail("a particle of diameter ", diameter, " overlaps its own image, ", step,
         " away; check that the ", lattice ? "lattice" : "period", " and the radii have one unit");
  }
  const WithImages images(*this, diameter);
  const Neighbours neighbours(images.all, radii);
  for (const int i : neighbours.particles()) {
    if (i % 256 == 0) check_interrupt();
    if (i >= size()) continue;
    const double radius = radii[kinds[i]];
    const auto is_far = [&](double gap, double largest) { return gap >= radius + largest; };
    neighbours.around(i, is_far, [&](int other, double distance) {
      const int j = images.originals[other];
      const double contact = radius + radii[kinds[j]];
      if (!images.is_first_sight(i, other) || distance >= contact * (1 - 1e-12)) return;
      found.push_back({i, j, distance, contact});
      if (length(found) > 10 * size() + 100) {
        fail("particles ", i, " and ", j, " overlap, and so do most of the others; check that the ",
             "positions and the radii have one unit");
      }
    });
  }
  std::ranges::sort(found, {}, [](const Overlap& o) { return std::pair(o.first, o.second); });
  return found;
}

void Configuration::require_no_overlap(const RealVector& radii) const {
  const std::vector<Overlap> found = overlaps(radii);
  if (found.empty()) return;
  constexpr int most_named = 5;
  std::ostringstream others;
  for (int n = 1; n < std::min(length(found), most_named); ++n) {
    others << (n == 1 ? "; so do " : ", ") << found[n].first << " and " << found[n].second;
  }
  if (length(found) > most_named) others << ", and " << length(found) - most_named << " more pairs";
  fail("particles ", found[0].first, " and ", found[0].second, " overlap: their centres are ",
       found[0].distance, " apart and their radii add up to ", found[0].contact, others.str());
}

}  // namespace meanwave
