#include "meanwave/sampling/samples.hpp"

#include "meanwave/base/parallel.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

/// Calls visit(index, configuration, factored system) for samples from … to − 1.
template <class Visit>
void for_each_sample(const Ensemble& ensemble, const Scene<double>& scene, int modes, int from,
                     int to, int threads, Visit visit) {
  threads = std::min(threads, to - from);
  FoldyLax<double>::require_room(ensemble.filling().mean_count(), scene.order, modes, threads);
  parallel_for(threads, threads, [&](int thread) {
    Drawer draw(ensemble, 0);
    FoldyLax<double> system(scene);
    for (int index = from + thread; index < to; index += threads) {
      check_interrupt();
      const Configuration& configuration = draw(index);
      system.factor(configuration, scene.order, modes);
      visit(index, configuration, system);
    }
  });
}

}  // namespace

SingleSamples single_samples(const Ensemble& ensemble, int order, int modes, int samples,
                             int threads, const Progress& progress) {
  const long side = 2 * modes + 1;
  require_memory(32.0 * samples * double(side * (side + 1)), "keeping every sample",
                 "lower `samples` or `modes`");
  SingleSamples result{ComplexVector(samples * side * side), ComplexVector(samples * side),
                       std::vector<int>(samples)};
  const Scene<double> scene = ensemble.scene<double>(order);
  const Point rim[] = {{ensemble.filling().radius, 0}};
  const WideVector at_rim = hankel(scene.k * rim[0].x, modes);
  const auto keep = [&](int index, const Configuration& configuration,
                        const FoldyLax<double>& system) {
    result.counts[index] = configuration.size();
    ComplexMatrix::Map(&result.matrices[index * side * side], side, side) =
        system.t_matrix().transpose();
    for (int mode = -modes; mode <= modes; ++mode) {
      const Source source{{}, {}, {{mode, 1}}};
      const Complex field = ClusterField(scene, configuration, system, source).scattered(rim)[0];
      result.naive[index * side + mode + modes] =
          (Wide(field) / signed_order(at_rim, mode)).value();
    }
  };
  const int group = threads * std::max(samples / (100 * threads), 1);  // a percent
  for (int from = 0; from < samples; from += group) {
    const int to = std::min(from + group, samples);
    for_each_sample(ensemble, scene, modes, from, to, threads, keep);
    if (progress) progress(to);
  }
  return result;
}

Moments sampled_field(const Ensemble& ensemble, int order, const Source& source,
                      std::span<const Point> points, int samples, int threads,
                      const Progress& progress) {
  double farthest = 0;
  for (const Point point : points) farthest = std::max(farthest, point.length());
  const Scene<double> scene = ensemble.scene<double>(order, farthest + ensemble.filling().radius);
  // Samples are solved in groups and added in order, whatever the threads. A thread holds 8 MB.
  const int group = threads * std::clamp(500'000 / (length(points) + 1), 1, 64);
  require_memory(16.0 * (group + 2) * length(points), "the field maps", "give fewer points");
  std::vector<ComplexVector> maps(group);
  Moments moments(length(points));
  for (int from = 0; from < samples; from += group) {
    const int to = std::min(from + group, samples);
    for_each_sample(
        ensemble, scene, no_modes, from, to, threads,
        [&](int index, const Configuration& configuration, const FoldyLax<double>& system) {
          maps[index - from] = ClusterField(scene, configuration, system, source).scattered(points);
        });
    for (int index = from; index < to; ++index) moments.add(maps[index - from].data());
    if (progress) progress(to);
  }
  return moments;
}

}  // namespace meanwave
