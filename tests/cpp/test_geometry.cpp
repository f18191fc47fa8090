#include "helpers.hpp"
#include "meanwave/geometry/neighbours.hpp"

namespace meanwave::tests {

TEST_CASE("one large particle does not widen the search around the small ones") {
  Configuration layout = jittered_grid(200);
  layout.add({-1500, 0}, 1);
  const RealVector radii{1, 1000};
  const Neighbours neighbours(layout, radii);
  long visits = 0;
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

}  // namespace meanwave::tests
