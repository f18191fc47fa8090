#include "meanwave/equations/plane_waves.hpp"

#include "meanwave/base/errors.hpp"

namespace meanwave {

std::vector<int> floquet_orders(Complex beta, double period, double highest) {
  constexpr double most_floquet_orders = 1e5;
  const double step = 2 * pi / period;
  if (!(highest / step < most_floquet_orders)) {
    fail("the period is ", highest / step, " wavelengths long; check the units of the frequency, ",
         "the sound speed and the lengths");
  }
  std::vector<int> orders;
  for (int m = int(std::floor((-highest - beta.real()) / step)); beta.real() + m * step < highest;
       ++m) {
    if (beta.real() + m * step > -highest) orders.push_back(m);
  }
  return orders;
}

Potentials PlaneWave::expansion(const Medium& host, int top, Complex value) const {
  Potentials potentials(host.wave_types(), Harmonics(top));
  Harmonics& own = potentials[type];
  own[0] = value;
  for (const int way : {1, -1}) {
    const Wide step = plane_coefficient(way, along.x, along.y, length);
    for (int n = 1; n <= top; ++n) own[way * n] = own[way * (n - 1)] * step;
  }
  return potentials;
}

Border plane_wave_border(const Scene& scene, const Configuration& configuration,
                         std::vector<PlaneWave> waves) {
  const int count = length(waves), width = channel_count(scene.host.wave_types(), scene.order);
  std::vector<ComplexMatrix> channels(scene.responses.size(), ComplexMatrix(count, width));
  for (int w = 0; w < count; ++w) {
    const Potentials potentials = waves[w].expansion(scene.host, scene.order);
    for (int kind = 0; kind < length(channels); ++kind)
      channels[kind].row(w) = to_channels(scene.responses[kind], potentials);
  }
  return {count, [&configuration, waves = std::move(waves), channels = std::move(channels)](
                     int j, Eigen::Ref<ComplexMatrix> entries) {
            for (int w = 0; w < length(waves); ++w)
              entries.row(w) = waves[w].at(configuration.positions[j]) *
                               channels[configuration.kinds[j]].row(w).head(entries.cols());
          }};
}

}  // namespace meanwave
