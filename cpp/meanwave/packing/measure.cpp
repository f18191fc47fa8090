#include "meanwave/packing/measure.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"

namespace meanwave {
namespace {

RealVector visit_draws(Packing packing, std::uint64_t seed, int samples,
                       const std::function<void(const Configuration&)>& visit) {
  RealVector counts(packing.filling.species());
  Configuration configuration;
  for (int index = 0; index < samples; ++index) {
    check_interrupt();
    packing.draw(packing.key(seed, 0, index), configuration);
    for (const int kind : configuration.kinds) ++counts[kind];
    visit(configuration);
  }
  for (double& count : counts) count /= samples;
  return counts;
}

}  // namespace

RealVector measure_counts(const Packing& packing, std::uint64_t seed, int samples) {
  return visit_draws(packing, seed, samples, [](const Configuration&) {});
}

std::vector<CorrelationTable> measure_correlations(const Packing& packing, std::uint64_t seed,
                                                   int samples, double reach, int bins,
                                                   const Progress& progress) {
  const Filling& filling = packing.filling;
  const auto contact = [&](int s, int t) {
    return filling.separation * (filling.radii[s] + filling.radii[t]);
  };
  const auto width = [&](int s, int t) { return (reach - contact(s, t)) / bins; };
  for (int s = 0; s < filling.species(); ++s) {
    if (!(contact(s, s) < reach && reach < 2 * filling.centre_radius(s))) {
      fail("reach must lie between the contact distance ", contact(s, s), " and the diameter ",
           2 * filling.centre_radius(s), " of the centres' disc, got ", reach);
    }
  }
  std::vector<CorrelationTable> tables(Microstructure::pair_index(filling.species(), 0),
                                       {RealVector(bins), RealVector(bins)});
  int done = 0;
  const RealVector counts =
      visit_draws(packing, seed, samples, [&](const Configuration& configuration) {
        configuration.for_each_pair(reach, [&](int i, int j, double distance) {
          const int s = configuration.kinds[i], t = configuration.kinds[j];
          const int bin = std::clamp(int((distance - contact(s, t)) / width(s, t)), 0, bins - 1);
          tables[Microstructure::pair_index(s, t)].g[bin] += s == t ? 2 : 1;
        });
        if (++done; progress) progress(done);
      });

  for (int s = 0; s < filling.species(); ++s) {
    for (int t = 0; t <= s; ++t) {
      const double a = filling.centre_radius(s), b = filling.centre_radius(t);
      const double pairs = samples * counts[s] * counts[t] / square(pi * a * b);
      auto& [r, g] = tables[Microstructure::pair_index(s, t)];
      for (int bin = 0; bin < bins; ++bin) {
        r[bin] = contact(s, t) + (bin + 0.5) * width(s, t);
        const double independent = pairs * 2 * pi * r[bin] * width(s, t) * lens_area(a, b, r[bin]);
        g[bin] = independent > 0 ? g[bin] / independent : 1;
      }
    }
  }
  return tables;
}

}  // namespace meanwave
