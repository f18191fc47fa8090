// One whole sample of the paper's cylinder at each SIMD level, beside Eigen's pivoted LU.
#include "meanwave/quantities/diagonal.hpp"
#include "meanwave/simd/dispatch.hpp"
#include "timing.hpp"

using namespace meanwave;

double sample_time(const Ensemble& ensemble, const Fidelity& fidelity, Pivoting pivoting) {
  const Diagonal measurement(ensemble, fidelity, /*modes=*/4);
  const auto system = make_system(measurement.scene(), fidelity, pivoting);
  Drawer draw(ensemble, 0);
  Long index = 0;
  Eigen::VectorXcd values;
  return best_time([&] { measurement.measure(draw(index++), *system, values); });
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
                  1e6 * sample_time(ensemble, {order, true}, Pivoting::when_needed),
                  1e6 * sample_time(ensemble, {order}, Pivoting::when_needed),
                  1e6 * sample_time(ensemble, {order}, Pivoting::always));
    }
  }
}
