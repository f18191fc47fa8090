#include "helpers.hpp"
#include "meanwave/geometry/neighbours.hpp"
#include "meanwave/geometry/region.hpp"

namespace meanwave::tests {

TEST_CASE("one large particle does not widen the search around the small ones") {
  Configuration layout = jittered_grid(200);
  layout.add({-1500, 0}, 1);
  const RealVector radii{1, 1000};
  const Neighbours neighbours(layout, radii);
  Long visits = 0;
  for (const int i : neighbours.particles()) {
    const auto is_far = [&](double gap, double largest) {
      return gap >= radii[layout.kinds[i]] + largest;
    };
    neighbours.around(i, is_far, [&](int, double) { ++visits; });
  }
  CHECK(visits < 40 * layout.size());
  CHECK(layout.overlaps(radii).empty());
}

TEST_CASE("the overlaps are those that a look at every pair finds") {
  Configuration layout = jittered_grid(20, 2);
  layout.add({-30, 5}, 2);
  const RealVector radii{1, 2, 17};
  std::vector<std::pair<int, int>> expected, found;
  for (int i = 0; i < layout.size(); ++i) {
    for (int j = i + 1; j < layout.size(); ++j) {
      const double contact = radii[layout.kinds[i]] + radii[layout.kinds[j]];
      if ((layout.positions[i] - layout.positions[j]).length() < contact)
        expected.emplace_back(i, j);
    }
  }
  for (const Overlap& overlap : layout.overlaps(radii))
    found.emplace_back(overlap.first, overlap.second);
  CHECK(length(expected) > 100);
  CHECK(found == expected);
}

TEST_CASE("a region's area, overlap and depth are those of the rectangle that it draws") {
  const std::vector<Point> corners{{0, 0}, {4, 3}, {2.8, 4.6}, {-1.2, 1.6}};  // 5 by 2, tilted
  const Region region = Region::of_polygon({Bounds::of(corners), 1.5, 0.02}, corners);
  CHECK(region.area() == doctest::Approx(10).epsilon(0.002));
  CHECK(region.overlap({-0.8, -0.6}) == doctest::Approx(8).epsilon(0.005));
  CHECK(std::ranges::max(region.depths()) == doctest::Approx(1).epsilon(0.02));
  CHECK(region.grown(1).area() == doctest::Approx(10 + 14 + pi).epsilon(0.01));
  CHECK(region.shrunk(0.5).area() == doctest::Approx(4).epsilon(0.03));
}

}  // namespace meanwave::tests
