#include "meanwave/cluster/solved_cluster.hpp"

#include "meanwave/cluster/field_reader.hpp"
#include "meanwave/equations/plane_waves.hpp"
#include "meanwave/fields/source_border.hpp"
#include "meanwave/linalg/real_product.hpp"
#include "meanwave/particles/body.hpp"

namespace meanwave {
namespace {

constexpr int sources_per_batch = 128, angles_per_batch = 256;
/// The tables of Hankel functions are made for this many later points, within so many extents.
constexpr double expected_points = 4000, expected_extents = 4;
/// What a response holds for one order, with its layers.
constexpr double bytes_per_order = 500;

/// A plane wave of each type from each of two directions, which follow no axis of a lattice.
std::vector<Incident> trial_sources(const Medium& host) {
  std::vector<Incident> sources;
  for (const double angle : {0.4, 2.3}) {
    for (const Wave wave : host.waves())
      sources.emplace_back().waves[wave].planes.push_back({angle, 1});
  }
  return sources;
}

}  // namespace

SolvedCluster::SolvedCluster(Cluster cluster, const ClusterOptions& options)
    : cluster_(std::move(cluster)), options_(options) {
  const std::vector<Incident> sources = trial_sources(cluster_.host);
  const double count = cluster_.configuration.size();
  ClusterProblem problem(cluster_, options_, sources, {});
  problem.keep_factors(
      {expected_extents * cluster_.configuration.extent(radii_of(cluster_.particles)),
       count * (count + expected_points)});
  if (options_.order) {
    factored_ = problem.at_given_order(no_modes);
  } else {
    spots_ = spots_of(cluster_);
    const std::vector<Point> points = slowest_points(spots_);
    const FieldReader reader(cluster_, sources, points, problem.distances(), options_);
    factored_ = problem.converged_field(reader, points);
    factored_.truncation.error = factored_.errors.t_matrix;
  }
  factored_.incident = {}, factored_.solutions = {}, factored_.watched = {};
}

double SolvedCluster::bytes() const {
  const int orders =
      factored_.scene->order + 1 + (factored_.fine_scene ? factored_.fine_scene->order + 1 : 0);
  double bytes = factored_.system->bytes();
  for (const Particle& particle : cluster_.particles)
    bytes += bytes_per_order * orders + (particle.body ? particle.body->bytes() : 0);
  return bytes;
}

std::vector<ComplexMatrix> SolvedCluster::solutions(const Border& sides, int threads) const {
  return factored_.solve(sides, threads);
}

std::vector<ComplexMatrix> SolvedCluster::solutions(std::span<const Incident> sources,
                                                    int threads) const {
  return solutions(source_border(*factored_.scene, cluster_.configuration, sources, threads),
                   threads);
}

void SolvedCluster::in_batches(
    std::span<const Incident> sources,
    const std::function<void(std::span<const Incident>, int)>& read) const {
  for (int first = 0; first < length(sources); first += sources_per_batch)
    read(sources.subspan(first, std::min(sources_per_batch, length(sources) - first)), first);
}

// The order n of a particle is driven by a source at the distance s as (a/s)ⁿ, and is read at r as
// (a/r)ⁿ. The error is the largest of three:
// - that of the T-matrix, which holds for distant sources and points;
// - that on the surfaces, as far as it reaches the nearest point or, by reciprocity, source;
// - the first order that a source drives and the system lacks. A round particle's tail gives that
//   order's own field, but not what it does to the closest neighbour. A line source's expansion
//   has the terms (a/s)ⁿ/n, hence the last divisor.
Truncation SolvedCluster::truncation_for(std::span<const Incident> sources,
                                         std::span<const Point> points) const {
  Truncation truncation = factored_.truncation;
  if (options_.order) return truncation;
  const int lacking = truncation.order + 1;
  const auto at_lacking_order = [&](double ratio) {
    return std::pow(std::min(ratio, 1.0), lacking);
  };
  double point_ratio = 0, nearest_ratio = 0, uncovered_ratio = 0;
  for (const Nearness& each : nearness_of(points, cluster_.configuration, factored_.scene->radii))
    point_ratio = std::max(point_ratio, std::min(each.ratio, 1.0));
  for (int j = 0; j < length(spots_); ++j) {
    double driven = 0;
    for (const Incident& source : sources)
      driven = std::max(driven, source_ratio(cluster_, j, source));
    const Spot& spot = spots_[j];
    const double neighbour_ratio =
        spot.radius / (spot.neighbour_distance - point_ratio * spot.neighbour_radius);
    const double read =
        factored_.scene->is_round ? neighbour_ratio : std::max(neighbour_ratio, point_ratio);
    nearest_ratio = std::max(nearest_ratio, driven),
    uncovered_ratio = std::max(uncovered_ratio, driven * read);
  }
  truncation.error =
      std::max({truncation.error,
                factored_.errors.field * at_lacking_order(std::max(point_ratio, nearest_ratio)),
                at_lacking_order(uncovered_ratio) / lacking});
  return truncation;
}

ClusterFields SolvedCluster::fields(std::span<const Incident> sources,
                                    std::span<const Point> points, int threads) const {
  ClusterOptions options = options_;
  options.threads = threads;
  const double tail_ratio =
      options.order ? 1
                    : std::min(std::pow(options.tolerance, 1.0 / (truncation().order + 1)),
                               largest_distant_ratio);
  require_room_for_fields(cluster_.host, length(points), length(sources));
  ClusterFields found{ComplexMatrix(cluster_.host.wave_types() * length(points), length(sources)),
                      truncation_for(sources, points)};
  in_batches(sources, [&](std::span<const Incident> some, int first) {
    const SourceFields answer(cluster_, some, points, factored_.scene->distances, options,
                              tail_ratio);
    const Border sides = source_border(*factored_.scene, cluster_.configuration, some, threads);
    Eigen::RowVectorXd shortfalls = Eigen::RowVectorXd::Zero(length(some));
    auto values = found.values.middleCols(first, length(some));
    values = answer.at(points, finest_scene(), answer.solve(factored_, sides), &shortfalls);
    const double missed =
        largest_share(answer.remainders(points) + shortfalls, column_sizes(values));
    found.truncation.error = std::max(found.truncation.error, missed);
  });
  return found;
}

// By reciprocity, f(θ) is what the solution drives in a plane wave that comes from θ.
ClusterFields SolvedCluster::far_fields(std::span<const Incident> sources,
                                        std::span<const double> angles, int threads) const {
  const Medium& host = cluster_.host;
  const int types = host.wave_types();
  ClusterFields found{ComplexMatrix::Zero(types * length(angles), length(sources)),
                      truncation_for(sources, {})};
  in_batches(sources, [&](std::span<const Incident> some, int first) {
    const std::vector<ComplexMatrix> solved = solutions(some, threads);
    parallel_batches(length(angles), angles_per_batch, threads, [&](int start, int count) {
      std::vector<PlaneWave> waves;
      for (int a = start; a < start + count; ++a) {
        for (const Wave wave : host.waves()) {
          const Complex k = host.wavenumber_of(wave);
          waves.push_back({wave, {-k * std::cos(angles[a]), -k * std::sin(angles[a])}, k});
        }
      }
      const Border readers =
          plane_wave_border(finest_scene(), cluster_.configuration, std::move(waves));
      auto values = found.values.block(types * start, first, readers.size, length(some));
      for (int j = 0; j < length(solved); ++j) {
        check_interrupt();
        ComplexMatrix entries(readers.size, solved[j].rows());
        readers.write(j, entries);
        add_complex_product(values, 1, std::move(entries), solved[j]);
      }
    });
  });
  require_finite_solution(found.values.sum());
  return found;
}

ClusterFields SolvedCluster::coefficients(std::span<const Incident> sources, int threads) const {
  const Scene& scene = *factored_.scene;
  const int width = channel_count(scene.host.wave_types(), scene.order),
            count = cluster_.configuration.size();
  ClusterFields found{ComplexMatrix(Long(count) * width, length(sources)),
                      truncation_for(sources, {})};
  in_batches(sources, [&](std::span<const Incident> some, int first) {
    const std::vector<ComplexMatrix> solved = factored_.system->solve(
        source_border(scene, cluster_.configuration, some, threads), threads);
    parallel_for(length(some), threads, [&](int side) {
      Complex* next = found.values.col(first + side).data();
      for (int j = 0; j < count; ++j) {
        for (const Harmonics& wave :
             to_outgoing(scene.responses[cluster_.configuration.kinds[j]], solved[j].col(side))) {
          for (int n = -scene.order; n <= scene.order; ++n) *next++ = wave[n].value();
        }
      }
    });
  });
  return found;
}

}  // namespace meanwave
