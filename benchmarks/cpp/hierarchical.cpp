// Where the hierarchical solver's time goes, and its rate as a share of a large real product's.
// Hard particles at a fraction of 0.2, ka = 0.5, order 3, modes 0 to 4 and a tolerance of 1e-5.
// Give the numbers of particles as arguments.
#include <cstdlib>

#include "meanwave/equations/foldy_lax.hpp"
#include "meanwave/linalg/real_product.hpp"
#include "meanwave/packing/packing.hpp"
#include "meanwave/solvers/hierarchical_system.hpp"
#include "timing.hpp"

using namespace meanwave;

double product_rate() {
  constexpr int side = 1536;
  const RealMatrix a = RealMatrix::Ones(side, side);
  RealMatrix c = a;
  return 2 * std::pow(side, 3) /
         best_time([&] { add_product(c, 1, operand(a), operand(a), side, 1); });
}

int main(int arguments, char** words) {
  std::vector<int> counts{1000, 10'000};
  if (arguments > 1) counts.clear();
  for (int i = 1; i < arguments; ++i) counts.push_back(std::atoi(words[i]));
  const double peak = product_rate();
  std::printf("a product runs at %.0f GFLOP/s\n", peak / 1e9);
  for (const int count : counts) {
    const double radius = std::sqrt(count / 0.2);
    Configuration configuration;
    make_packing({{1}, {count / (pi * square(radius - 1))}, radius}, PackingKind::confined)
        .draw(1, configuration);
    const Scene scene({.wavenumber = 0.5}, {Particle::hard(1)}, 3, {3 * radius, 1e6});
    HierarchicalSystem system(std::make_unique<FoldyLax>(scene), {3, false, 1e-5});
    system.factor(configuration, {.modes = 4});
    const auto [entries, compression, elimination, largest_box] = system.profiling();
    Effort all;
    for (const Effort& part : {entries, compression, elimination}) all += part;
    std::printf("%d particles: %.2f s, largest box %d\n", count, all.seconds, largest_box);
    for (const auto& [name, part] : {std::pair("entries", entries),
                                     {"compression", compression},
                                     {"elimination", elimination},
                                     {"all", all}}) {
      std::printf("  %-12s %3.0f %% of the time, %7.1f Gflop, %3.0f %% of the product's rate\n",
                  name, 100 * part.seconds / all.seconds, part.operations / 1e9,
                  100 * part.operations / part.seconds / peak);
    }
  }
}
