#include "meanwave/cluster/cluster.hpp"

#include <utility>

#include "meanwave/base/errors.hpp"
#include "meanwave/cluster/order_ladder.hpp"
#include "meanwave/equations/contacts.hpp"
#include "meanwave/geometry/box_tree.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

/// A field is solved with a border of this many modes, only to watch the convergence.
constexpr int watched_modes = 4;
/// A point source's expansion on a particle falls as (a/distance)ⁿ, and is followed this far.
constexpr double source_tail = 1e-8;
/// The share of a field's tolerance to which the T-matrix must converge.
constexpr double near_field_share = 1e-3, distant_field_share = 0.05;
/// A point is distant if the largest radius is below this share of its distance from any centre.
constexpr double largest_distant_ratio = 0.2;
/// Orders are dropped from single particles only where they matter this much less than the
/// tolerance.
constexpr double dropping_margin = 1e-2;

struct Solution {
  std::unique_ptr<Scene> scene, fine_scene;
  Border incident = {};
  std::unique_ptr<System> system = {};
  const ContactEquations* contacts = nullptr;  ///< the system's equations, if they have contacts
};

/// A cluster with what is asked of it, at any order.
class Problem {
 public:
  Problem(const Cluster& cluster, const ClusterOptions& options, const Incident* source,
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

  Solution solve(int order, int modes, double tolerance,
                 std::optional<int> contact_order = {}) const {
    const Configuration& configuration = cluster_.configuration;
    const SystemSize size = size_with(modes);
    const bool pivots = options_.pivoting == Pivoting::always;
    const Fidelity fidelity =
        size.faster(order, tolerance, pivots ? Solver::dense : options_.solver);
    size.require_room(fidelity, /*with_solutions=*/source_ != nullptr);

    const auto scene_at = [&](int highest) {
      return std::make_unique<Scene>(cluster_.host, cluster_.particles, highest,
                                     Distances{extent_ + farthest_, lookups_});
    };
    Solution solution{scene_at(order), {}};
    std::unique_ptr<Equations> equations = solution.scene->equations();
    if (contact_order) {
      solution.fine_scene = scene_at(*contact_order);
      auto with_contacts = std::make_unique<ContactEquations>(
          std::move(equations), *solution.fine_scene, dropping_margin * tolerance);
      solution.contacts = with_contacts.get(), equations = std::move(with_contacts);
    }
    if (source_) solution.incident = source_border(*solution.scene, configuration, *source_);
    solution.system = make_system(std::move(equations), fidelity, options_.pivoting);
    solution.system->factor(configuration,
                            {.modes = modes,
                             .incident = source_ ? &solution.incident : nullptr,
                             .threads = options_.threads,
                             .order_tolerance = source_ ? 0 : dropping_margin * tolerance});
    return solution;
  }

  /// Raises the order from `least_order` until the T-matrix is within `tolerance`.
  Solution converge(int modes, int least_order, double tolerance, Truncation& truncation) const {
    const OrderLadder ladder(cluster_, options_, size_with(modes), tolerance, least_order,
                             /*with_solutions=*/source_ != nullptr);
    const auto solve_at = [&](int order, double accuracy) {
      return solve(order, modes, accuracy, ladder.contact_order(order));
    };
    int lower = ladder.below_first(), order = ladder.first();
    double accuracy = ladder.first_accuracy(order);
    Eigen::VectorXcd before;
    const auto solve_lower = [&] {
      before = diagonal_at(*solve_at(lower, ladder.first_accuracy(lower)).system, lower);
    };
    if (ladder.contact_order(order)) solve_lower();  // first, so that one solve is held at a time
    for (;;) {
      Solution solution = solve_at(order, accuracy);
      if (solution.system->holds({order - 2})) {
        before = diagonal_at(*solution.system, order - 2);
      } else if (before.size() == 0) {
        solve_lower();
      }
      const Eigen::VectorXcd now = diagonal_at(*solution.system, order);
      const double size = now.cwiseAbs().maxCoeff();
      const double change = size > 0 ? (now - before).cwiseAbs().maxCoeff() / size : 0;
      truncation = {order, ladder.error(lower, order, change), solution.system->error()};
      // A solver that was loosened on purpose adds to the order's error.
      if (accuracy > std::max(tolerance, options_.tolerance))
        truncation.error += std::exchange(truncation.compression_error, 0);
      if (ladder.accepts(truncation.error) || order == ladder.highest()) return solution;
      lower = std::exchange(order, ladder.next(order, truncation.error));
      accuracy = ladder.accuracy(order, lower, truncation.error), before = now;
    }
  }

  /// With the order given, or else chosen.
  Solution solution(int given_modes, int chosen_modes, int least_order, double tolerance,
                    Truncation& truncation) const {
    if (!options_.order) return converge(chosen_modes, least_order, tolerance, truncation);
    Solution solved = solve(*options_.order, given_modes, options_.tolerance);
    truncation = {*options_.order, 0, solved.system->error()};
    return solved;
  }

 private:
  /// T₀₀ … T_MM of each wave type, at an order that the system holds.
  Eigen::VectorXcd diagonal_at(System& system, int order) const {
    Eigen::VectorXcd diagonal;
    read_diagonal(system.form_diagonal(order), diagonal, cluster_.host.wave_types());
    return diagonal;
  }

  SystemSize size_with(int modes) const {
    return {.count = double(count_),
            .modes = modes,
            .kr = cluster_.host.largest_wavenumber() * cluster_.configuration.half_width(),
            .is_round = are_round(cluster_.particles),
            .wave_types = cluster_.host.wave_types()};
  }

  const Cluster& cluster_;
  const ClusterOptions& options_;
  const Incident* source_;
  int count_;
  double extent_, farthest_, lookups_;
};

/// The order that the surface field of a particle needs, from its size and any point source.
int surface_order(const Cluster& cluster, const Incident& source) {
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

/// The largest ratio of a particle's radius to its distance from the source or a point, or more.
double nearness(const Cluster& cluster, const Incident& source, std::span<const Point> points) {
  Rectangle bounds;
  double reach = 0, radius = 0, distance = INFINITY;
  for (const Particle& particle : cluster.particles) radius = std::max(radius, particle.radius());
  for (const Point centre : cluster.configuration.positions) {
    bounds.include(centre), reach = std::max(reach, centre.length());
    distance = std::min(distance, source.clearance(centre));
  }
  for (const Point point : points)
    distance =
        std::min(distance, std::max(bounds.distance({point, point}), point.length() - reach));
  return radius / distance;
}

/// What a field asks of the choice of an order.
struct FieldNeeds {
  int least_order = 0;
  double tolerance = 0;  ///< of the T-matrix
};

// The order is judged by the T-matrix. That is stationary, so its error is the square of the near
// field's. A field that is sent and read far from the particles is stationary too.
FieldNeeds field_needs(const Cluster& cluster, const Incident& source,
                       std::span<const Point> points, double tolerance) {
  const int order = surface_order(cluster, source);
  const double ratio = nearness(cluster, source, points), distant = distant_field_share * tolerance;
  if (!(ratio < largest_distant_ratio)) return {order, near_field_share * tolerance};
  return {std::min(order, int(std::log(distant) / std::log(ratio))), distant};
}

}  // namespace

ClusterTMatrix cluster_t_matrix(const Cluster& cluster, int modes, const ClusterOptions& options) {
  const Problem problem(cluster, options, nullptr, {});
  Truncation truncation;
  const Solution solved =
      problem.solution(modes, modes, options.least_order, options.tolerance, truncation);
  return {to_t_matrix(solved.system->form(), cluster.host.wave_types()), truncation,
          solved.system->pivoted()};
}

ClusterFieldValues cluster_field(const Cluster& cluster, const Incident& source,
                                 std::span<const Point> points, const ClusterOptions& options) {
  const Problem problem(cluster, options, &source, points);
  const auto [least_order, tolerance] =
      options.order ? FieldNeeds{} : field_needs(cluster, source, points, options.tolerance);
  Truncation truncation;
  Solution solved = problem.solution(
      no_modes, watched_modes, std::max(least_order, options.least_order), tolerance, truncation);
  std::vector<ComplexMatrix> solutions = solved.system->solve(solved.incident, options.threads);
  if (solved.contacts) solved.contacts->extend(solutions);
  solved.system.reset();  // the field needs its memory
  const ClusterField field(solved.contacts ? *solved.fine_scene : *solved.scene,
                           cluster.configuration, source, solutions);
  return {field.scattered(points, options.tolerance, options.threads), truncation};
}

}  // namespace meanwave
