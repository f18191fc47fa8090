#include "meanwave/cluster/cluster.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/fields/solid_field.hpp"
#include "meanwave/particles/body.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

/// A chosen order stops growing here, which takes seconds.
constexpr int most_dense_unknowns = 6000, most_unknowns = 15000, most_extra_orders = 60;
/// However many particles there are, orders stronger than this share of the largest are kept.
constexpr double indispensable_strength = 1e-4;
/// A field is solved with a border of this many modes, only to watch the convergence.
constexpr int watched_modes = 4;
/// A point source's expansion on a particle falls as (a/distance)ⁿ, and is followed this far.
constexpr double source_tail = 1e-8;
/// Orders are dropped from single particles only where they matter this much less than the
/// tolerance.
constexpr double dropping_margin = 1e-2;
/// A truncation error below this is not worth measuring where the order can rise no further.
constexpr double reported_change = 1e-6;

template <class SceneType>
struct Solution {
  std::unique_ptr<SceneType> scene;
  std::unique_ptr<System> system;
};

/// A cluster with what is asked of it, at any order.
template <class SceneType, class SourceType>
class Problem {
 public:
  Problem(const Cluster& cluster, const ClusterOptions& options, const SourceType* source,
          std::span<const Point> points)
      : cluster_(cluster),
        options_(options),
        source_(source),
        count_(cluster.configuration.size()),
        extent_(cluster.configuration.extent(radii_of(cluster.particles))),
        farthest_(1.5 * extent_),
        lookups_(double(count_) * (count_ + length(points))) {
    if (!(options.tolerance > 0)) fail("tolerance must be positive, got ", options.tolerance);
    if (options.checks_overlap)
      cluster.configuration.require_no_overlap(radii_of(cluster.particles));
    for (const Point point : points) farthest_ = std::max(farthest_, point.length());
  }

  Solution<SceneType> solve(int order, int modes, double tolerance) const {
    const Configuration& configuration = cluster_.configuration;
    const SystemSize size{.count = double(count_),
                          .modes = modes,
                          .kr = cluster_.host.largest_wavenumber() * configuration.half_width(),
                          .is_round = are_round(cluster_.particles),
                          .wave_types = cluster_.host.wave_types()};
    const bool pivots = options_.pivoting == Pivoting::always;
    const Fidelity fidelity =
        size.faster(order, tolerance, pivots ? Solver::dense : options_.solver);
    size.require_room(fidelity, /*with_solutions=*/source_ != nullptr);

    auto scene = std::make_unique<SceneType>(cluster_.host, cluster_.particles, order,
                                             Distances{extent_ + farthest_, lookups_});
    const Border incident = source_ ? source_border(*scene, configuration, *source_) : Border{};
    auto system = make_system(*scene, fidelity, options_.pivoting);
    system->factor(configuration, {.modes = modes,
                                   .incident = source_ ? &incident : nullptr,
                                   .threads = options_.threads,
                                   .order_tolerance = source_ ? 0 : dropping_margin * tolerance});
    return {std::move(scene), std::move(system)};
  }

  /// Raises the order from `least_order` until the T-matrix changes by less than `tolerance`.
  Solution<SceneType> converge(int modes, int least_order, double tolerance,
                               Truncation& truncation) const {
    const int unknowns = options_.solver == Solver::dense ? most_dense_unknowns : most_unknowns;
    const int affordable = (unknowns / std::max(count_ * cluster_.host.wave_types(), 1) - 1) / 2;
    const int needed =
        std::max(2, isolated_order(cluster_.particles, cluster_.host, indispensable_strength) + 1);
    const int highest =
        std::min(std::clamp(affordable, needed, needed + most_extra_orders), known_order());
    least_order =
        std::max(least_order, isolated_order(cluster_.particles, cluster_.host, tolerance) + 2);
    Eigen::VectorXcd lower;
    for (int order = std::min(least_order, highest);;
         order = std::min(order + 2 + order / 3, highest)) {
      // At the last order, which many particles start from, a change is only reported.
      const double accuracy = order == highest ? options_.tolerance : tolerance / 4;
      Solution<SceneType> solution = solve(order, modes, accuracy);
      if (solution.system->holds({order - 2})) {
        lower = diagonal_at(*solution.system, order - 2);
      } else if (lower.size() == 0) {
        const double rough = order == highest ? std::max(accuracy, reported_change) : accuracy;
        lower = diagonal_at(*solve(order - 2, modes, rough).system, order - 2);
      }
      const Eigen::VectorXcd upper = diagonal_at(*solution.system, order);
      // Errors that fall as order⁻³ leave order/6 times the change over two orders.
      const double size = upper.cwiseAbs().maxCoeff(), tail = std::max(1.0, order / 6.0);
      truncation = {order, size > 0 ? (upper - lower).cwiseAbs().maxCoeff() / size * tail : 0};
      if (truncation.error <= tolerance || order == highest) return solution;
      lower = upper;
    }
  }

 private:
  /// T₀₀ … T_MM of each wave type, at an order that the system holds.
  Eigen::VectorXcd diagonal_at(System& system, int order) const {
    Eigen::VectorXcd diagonal;
    read_diagonal(system.form_diagonal(order), diagonal, cluster_.host.wave_types());
    return diagonal;
  }

  /// Beyond a shape's last order nothing would change, which would pass for convergence.
  int known_order() const {
    int order = largest_order;
    for (const Particle& particle : cluster_.particles) {
      if (particle.body && particle.body->reach() > particle.radius())
        order = std::min(order, particle.last_order());
    }
    return std::max(
        order, std::min(isolated_order(cluster_.particles, cluster_.host, options_.tolerance) + 2,
                        largest_order));
  }

  const Cluster& cluster_;
  const ClusterOptions& options_;
  const SourceType* source_;
  int count_;
  double extent_, farthest_, lookups_;
};

/// The order that the surface field of a particle needs, from its size and any point source.
int surface_order(const Cluster& cluster, const auto& source) {
  int order = 0;
  for (int j = 0; j < cluster.configuration.size(); ++j) {
    const double radius = cluster.particles[cluster.configuration.kinds[j]].radius();
    const double ratio = radius / source.clearance(cluster.configuration.positions[j]);
    order = std::max(order, significant_orders(cluster.host.largest_wavenumber() * radius) + 2);
    if (ratio < 1)
      order = std::max(order, int(std::min(std::log(source_tail) / std::log(ratio), 1e3)));
  }
  return order;
}

template <class SceneType, class SourceType>
ClusterTMatrix solve_t_matrix(const Cluster& cluster, int modes, const ClusterOptions& options) {
  const Problem<SceneType, SourceType> problem(cluster, options, nullptr, {});
  Truncation truncation{options.order.value_or(0)};
  const auto [scene, system] =
      options.order ? problem.solve(*options.order, modes, options.tolerance)
                    : problem.converge(modes, options.least_order, options.tolerance, truncation);
  truncation.compression_error = system->error();
  return {to_t_matrix(system->form(), scene->wave_types), truncation, system->pivoted()};
}

// The T-matrix is stationary, so its error is the square of the near field's.
template <class SceneType, class Field, class SourceType>
ClusterFieldValues solve_field(const Cluster& cluster, const SourceType& source,
                               std::span<const Point> points, const ClusterOptions& options) {
  const Problem<SceneType, SourceType> problem(cluster, options, &source, points);
  Truncation truncation{options.order.value_or(0)};
  auto [scene, system] =
      options.order
          ? problem.solve(*options.order, no_modes, options.tolerance)
          : problem.converge(watched_modes,
                             std::max(surface_order(cluster, source), options.least_order),
                             1e-3 * options.tolerance, truncation);
  truncation.compression_error = system->error();
  const Field field{*scene, cluster.configuration, source, system->solutions()};
  system.reset();  // the field needs its memory
  return {field.scattered(points, options.tolerance, options.threads), truncation};
}

}  // namespace

ClusterTMatrix cluster_t_matrix(const Cluster& cluster, int modes, const ClusterOptions& options) {
  return cluster.host.is_solid() ? solve_t_matrix<SolidScene, SolidSource>(cluster, modes, options)
                                 : solve_t_matrix<Scene, Source>(cluster, modes, options);
}

ClusterFieldValues cluster_field(const Cluster& cluster, const Source& source,
                                 std::span<const Point> points, const ClusterOptions& options) {
  return solve_field<Scene, ClusterField>(cluster, source, points, options);
}

ClusterFieldValues cluster_field(const Cluster& cluster, const SolidSource& source,
                                 std::span<const Point> points, const ClusterOptions& options) {
  return solve_field<SolidScene, SolidField>(cluster, source, points, options);
}

}  // namespace meanwave
