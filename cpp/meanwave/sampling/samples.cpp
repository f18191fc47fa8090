#include "meanwave/sampling/samples.hpp"

#include "meanwave/base/parallel.hpp"
#include "meanwave/cylinder/average_field.hpp"
#include "meanwave/sampling/fidelity.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

/// One thread's exact solves, by the faster solver.
class Solves {
 public:
  Solves(const Scene<double>& scene, const Fidelity& fidelity)
      : scene_(scene), fidelity_(fidelity), dense_(scene) {}

  /// The solutions prepare `of_mode`.
  ComplexMatrix form(const Configuration& configuration, int modes, bool keeps_solutions) {
    if (!fidelity_.is_hierarchical()) {
      dense_.factor(configuration, scene_.order, modes);
      return dense_.form();
    }
    answer_ = solve_to_tolerance(scene_, configuration,
                                 {.order = scene_.order,
                                  .modes = modes,
                                  .tolerance = fidelity_.tolerance,
                                  .with_mode_solutions = keeps_solutions});
    for (ComplexMatrix& solution : answer_.mode_solutions)
      solution = to_exponential_modes(solution);
    return answer_.form;
  }

  /// Each particle's fₙ under a source that is one of those modes.
  std::vector<Harmonics> of_mode(const Configuration& configuration, const Source& source) const {
    if (!fidelity_.is_hierarchical())
      return dense_.solve(incident_waves(scene_, configuration, source));
    std::vector<Harmonics> outgoing;
    for (const ComplexMatrix& solution : answer_.mode_solutions) {
      const Response& response = scene_.responses[configuration.kinds[outgoing.size()]];
      outgoing.push_back(
          to_outgoing(response, solution.col(solution.cols() / 2 + source.modes[0].order)));
    }
    return outgoing;
  }

  std::vector<Harmonics> of_source(const Configuration& configuration, const Source& source) {
    const std::vector<Harmonics> incident = incident_waves(scene_, configuration, source);
    if (!fidelity_.is_hierarchical()) {
      dense_.factor(configuration, scene_.order, no_modes);
      return dense_.solve(incident);
    }
    return solve_to_tolerance(
               scene_, configuration,
               {.order = scene_.order, .tolerance = fidelity_.tolerance, .incident = &incident})
        .outgoing;
  }

 private:
  const Scene<double>& scene_;
  Fidelity fidelity_;
  FoldyLax<double> dense_;
  Answer answer_;
};

/// Calls visit(index, configuration, solves) for samples from … to − 1.
template <class Visit>
void for_each_sample(const Ensemble& ensemble, const Scene<double>& scene, int modes, int from,
                     int to, int threads, Visit visit) {
  threads = std::min(threads, to - from);
  const Fidelity fidelity = exact_fidelity(ensemble, scene.order, modes);
  require_room(ensemble, fidelity, modes, threads);
  if (fidelity.is_hierarchical())
    require_room(ensemble, fidelity, no_modes, threads);  // with factors
  parallel_for(threads, threads, [&](int thread) {
    Drawer draw(ensemble, 0);
    Solves solves(scene, fidelity);
    for (int index = from + thread; index < to; index += threads) {
      check_interrupt();
      visit(index, draw(index), solves);
    }
  });
}

/// The field that each mode scatters to the outer rim on the x-axis, over its own Hₙ there.
void write_naive(const Wall& wall, const FilledWall& filled, int modes, Complex* values) {
  const Harmonics at_rim = outgoing_waves(wall.outer_k(), {wall.outer_radius(), 0}, wall.modes());
  for (int mode = -modes; mode <= modes; ++mode) {
    Harmonics incident(modes);
    incident[mode] = 1.0;
    *values++ = (Wide(superposed(filled.waves(incident).leaving, at_rim)) / at_rim[mode]).value();
  }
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
  std::optional<Wall> wall;
  if (ensemble.surround) wall = ensemble.wall(order, modes);
  const auto keep = [&](int index, const Configuration& configuration, Solves& solves) {
    result.counts[index] = configuration.size();
    auto matrix = ComplexMatrix::Map(&result.matrices[index * side * side], side, side);
    if (wall) {
      const FilledWall filled(
          *wall, to_channel_matrix(solves.form(configuration, wall->modes(), false)), modes);
      matrix = harmonic_matrix(filled.t_matrix()).transpose();
      return write_naive(*wall, filled, modes, &result.naive[index * side]);
    }
    matrix = to_t_matrix(solves.form(configuration, modes, true)).transpose();
    for (int mode = -modes; mode <= modes; ++mode) {
      const Source source{{}, {}, {{mode, 1}}};
      const Complex field =
          ClusterField(scene, configuration, source, solves.of_mode(configuration, source))
              .scattered(rim)[0];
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
  std::optional<Wall> wall;
  if (const auto& surround = ensemble.surround) {
    const double outer = surround->outer_radius(ensemble.filling().radius);
    wall = ensemble.wall(order, modes_for_source(surround->fluid.wavenumber, outer, source));
  }
  const auto map_of = [&](const Configuration& configuration, Solves& solves) {
    const auto contents = [&](const Source& falling, std::span<const Point> where) {
      return ClusterField(scene, configuration, falling, solves.of_source(configuration, falling))
          .scattered(where);
    };
    if (!wall) return contents(source, points);
    const FilledWall filled(*wall,
                            to_channel_matrix(solves.form(configuration, wall->modes(), false)), 0);
    return wall->scattered(source,
                           filled.waves(source.expansion(wall->outer_k(), {}, wall->modes())),
                           points, contents);
  };
  for (int from = 0; from < samples; from += group) {
    const int to = std::min(from + group, samples);
    for_each_sample(ensemble, scene, no_modes, from, to, threads,
                    [&](int index, const Configuration& configuration, Solves& solves) {
                      maps[index - from] = map_of(configuration, solves);
                    });
    for (int index = from; index < to; ++index) moments.add(maps[index - from].data());
    if (progress) progress(to);
  }
  return moments;
}

}  // namespace meanwave
