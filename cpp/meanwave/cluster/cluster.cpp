#include "meanwave/cluster/cluster.hpp"

#include "meanwave/cluster/field_reader.hpp"
#include "meanwave/cluster/problem.hpp"
#include "meanwave/geometry/box_tree.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

/// A field is solved with a border of this many modes, only to watch the convergence.
constexpr int watched_modes = 4;
/// A point source's expansion on a particle falls as (a/distance)ⁿ, and is followed this far.
constexpr double source_truncation = 1e-8;
/// The share of a field's tolerance to which the T-matrix must converge.
constexpr double near_field_share = 1e-3, distant_field_share = 0.05;

/// The order that the surface field of a particle needs, from its size and any point source. Round
/// particles answer a closer source with orders of their own: see source_tail.hpp.
int surface_order(const Cluster& cluster, const Incident& source) {
  const double largest_ratio = are_round(cluster.particles) ? largest_distant_ratio : 1;
  int order = 0;
  for (int j = 0; j < cluster.configuration.size(); ++j) {
    const double radius = cluster.particles[cluster.configuration.kinds[j]].radius();
    const double ratio =
        std::min(radius / source.clearance(cluster.configuration.positions[j]), largest_ratio);
    order = std::max(order, significant_orders(cluster.host.largest_wavenumber() * radius) + 2);
    if (ratio < 1)
      order = std::max(order, int(std::min(std::log(source_truncation) / std::log(ratio), 1e3)));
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
  int least_order;
  double tolerance;  ///< of the T-matrix
};

// The T-matrix is judged as well as the field, whose change at a few points may be small by chance.
// It is stationary, so its error is the square of the near field's. A field that is sent and read
// far from the particles is stationary too.
FieldNeeds field_needs(const Cluster& cluster, const Incident& source,
                       std::span<const Point> points, double tolerance) {
  const int order = surface_order(cluster, source);
  const double ratio = nearness(cluster, source, points), distant = distant_field_share * tolerance;
  if (!(ratio < largest_distant_ratio)) return {order, near_field_share * tolerance};
  return {std::min(order, int(std::log(distant) / std::log(ratio))), distant};
}

}  // namespace

ClusterTMatrix cluster_t_matrix(const Cluster& cluster, int modes, const ClusterOptions& options) {
  const ClusterProblem problem(cluster, options, nullptr, {});
  const FactoredCluster solved =
      options.order ? problem.at_given_order(modes)
                    : problem.converged(modes, options.least_order, options.tolerance);
  return {to_t_matrix(solved.system->form(), cluster.host.wave_types()), solved.truncation,
          solved.system->pivoted()};
}

ClusterFieldValues cluster_field(const Cluster& cluster, const Incident& source,
                                 std::span<const Point> points, const ClusterOptions& options) {
  const ClusterProblem problem(cluster, options, &source, points);
  if (!options.order) {
    const auto [least_order, tolerance] = field_needs(cluster, source, points, options.tolerance);
    const FieldReader reader(cluster, source, points, problem.distances(), options);
    const FactoredCluster solved = problem.converged(
        watched_modes, std::max(least_order, options.least_order), tolerance, &reader);
    return {reader.values(solved), solved.truncation};
  }
  FactoredCluster solved = problem.at_given_order(no_modes);
  solved.solutions = solved.system->solve(solved.incident, options.threads);
  solved.system.reset();  // the field needs its memory
  const ClusterField field(*solved.scene, cluster.configuration, source, solved.solutions);
  ComplexVector values =
      field.scattered(points, options.tolerance, options.threads, &solved.shortfall);
  if (solved.shortfall > 0) solved.truncation.error = solved.shortfall / largest_of(values);
  return {std::move(values), solved.truncation};
}

}  // namespace meanwave
