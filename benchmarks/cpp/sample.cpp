// One whole sample of the paper's cylinder at each SIMD level, beside Eigen's pivoted LU.
#include "meanwave/sampling/ensemble.hpp"
#include "meanwave/simd/dispatch.hpp"
#include "timing.hpp"

using namespace meanwave;

template <class Real>
double sample_time(const Ensemble& ensemble, int order, Pivoting pivoting) {
  const Scene<Real> scene = ensemble.scene<Real>(order);
  FoldyLax<Real> system(scene, pivoting);
  Drawer draw(ensemble, 0);
  long index = 0;
  Complex values[5];
  return best_time([&] {
    system.factor(draw(index++), order, 4);
    system.diagonal(order, values);
  });
}

int main() {
  const Ensemble ensemble{{1, 0.8},
                          {Particle::hard(1)},
                          make_packing({{1}, {paper_density}, 20}, PackingKind::confined),
                          1};
  std::printf("%-9s %5s %12s %12s %12s\n", "level", "order", "single, us", "double, us", "LU, us");
  for (const std::string& level : simd::available_levels()) {
    simd::set_level(level);
    for (const int order : {1, 2, 4, 10}) {
      std::printf("%-9s %5d %12.1f %12.1f %12.1f\n", level.c_str(), order,
                  1e6 * sample_time<float>(ensemble, order, Pivoting::when_needed),
                  1e6 * sample_time<double>(ensemble, order, Pivoting::when_needed),
                  1e6 * sample_time<double>(ensemble, order, Pivoting::always));
    }
  }
}
