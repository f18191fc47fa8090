#include "meanwave/cluster/field_needs.hpp"

#include "meanwave/cluster/problem.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

/// A point source's expansion on a particle falls as (a/distance)ⁿ, and is followed this far.
constexpr double source_truncation = 1e-8;
/// The share of a field's tolerance to which the T-matrix must converge.
constexpr double near_field_share = 1e-3, distant_field_share = 0.05;

/// The order that the surface field of a particle needs, from its size and any point source. Round
/// particles answer a closer source with orders of their own: see source_tail.hpp.
int surface_order(const Cluster& cluster, std::span<const Incident> sources) {
  const double largest_ratio = are_round(cluster.particles) ? largest_distant_ratio : 1;
  int order = 0;
  for (int j = 0; j < cluster.configuration.size(); ++j) {
    const double radius = cluster.particles[cluster.configuration.kinds[j]].radius();
    double ratio = 0;
    for (const Incident& source : sources)
      ratio = std::max(ratio, std::min(source_ratio(cluster, j, source), largest_ratio));
    order = std::max(order, significant_orders(cluster.host.largest_wavenumber() * radius) + 2);
    if (ratio < 1)
      order = std::max(order, int(std::min(std::log(source_truncation) / std::log(ratio), 1e3)));
  }
  return order;
}

/// The largest ratio of a particle's radius to its distance from the source or a point, or more.
double largest_nearness(const Cluster& cluster, std::span<const Incident> sources,
                        std::span<const Point> points) {
  Rectangle bounds;
  double reach = 0, radius = 0, distance = INFINITY;
  for (const Particle& particle : cluster.particles) radius = std::max(radius, particle.radius());
  for (const Point centre : cluster.configuration.positions) {
    bounds.include(centre), reach = std::max(reach, centre.length());
    for (const Incident& source : sources) distance = std::min(distance, source.clearance(centre));
  }
  for (const Point point : points)
    distance =
        std::min(distance, std::max(bounds.distance({point, point}), point.length() - reach));
  return radius / distance;
}

}  // namespace

// The T-matrix is judged as well as the field, whose change at a few points may be small by chance.
// It is stationary, so its error is the square of the near field's. A field that is sent and read
// far from the particles is stationary too.
FieldNeeds field_needs(const Cluster& cluster, std::span<const Incident> sources,
                       std::span<const Point> points, double tolerance) {
  const int order = surface_order(cluster, sources);
  const double ratio = largest_nearness(cluster, sources, points),
               distant = distant_field_share * tolerance;
  if (!(ratio < largest_distant_ratio)) return {order, near_field_share * tolerance};
  return {std::min(order, int(std::log(distant) / std::log(ratio))), distant};
}

}  // namespace meanwave
