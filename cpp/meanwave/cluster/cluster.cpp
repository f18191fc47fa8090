#include "meanwave/cluster/cluster.hpp"

#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

/// A chosen order stops growing here, which takes seconds.
constexpr int most_unknowns = 6000, most_extra_orders = 60;
/// However many particles there are, orders stronger than this share of the largest are kept.
constexpr double indispensable_strength = 1e-4;
/// A field is solved with a border of this many modes, only to watch the convergence.
constexpr int watched_modes = 4;
/// A point source's expansion on a particle falls as (a/distance)ⁿ, and is followed this far.
constexpr double source_tail = 1e-8;

struct Solution {
  Solution(const Cluster& cluster, int order, int modes, double span, double lookups,
           const ClusterOptions& options)
      : scene(cluster.host, cluster.particles, order, span, lookups),
        system(scene, options.pivoting) {
    system.factor(cluster.configuration, order, modes, options.threads);
  }
  Scene<double> scene;
  FoldyLax<double> system;
};

/// The change over the last two orders. Errors that fall as order⁻³ leave order/6 times that.
double truncation_error(FoldyLax<double>& system, int order, int modes) {
  Eigen::VectorXcd lower(modes + 1), upper(modes + 1);
  system.diagonal(order - 2, lower.data());
  system.diagonal(order, upper.data());
  const double size = upper.cwiseAbs().maxCoeff();
  return size > 0 ? (upper - lower).cwiseAbs().maxCoeff() / size * std::max(1.0, order / 6.0) : 0;
}

std::unique_ptr<Solution> solve(const Cluster& cluster, int modes, std::span<const Point> points,
                                const ClusterOptions& options, int least_order, double tolerance,
                                Truncation& truncation) {
  const RealVector radii = radii_of(cluster.particles);
  const int count = cluster.configuration.size();
  const double extent = cluster.configuration.extent(radii);
  double farthest = extent;
  for (const Point point : points) farthest = std::max(farthest, point.length());
  if (options.checks_overlap) cluster.configuration.require_no_overlap(radii);
  const auto at_order = [&](int order, int border_modes) {
    FoldyLax<double>::require_room(count, order, border_modes);
    truncation.order = order;
    return std::make_unique<Solution>(cluster, order, border_modes, extent + farthest,
                                      double(count) * (count + length(points)), options);
  };
  if (options.order) return at_order(*options.order, modes);

  if (modes == no_modes) modes = watched_modes;
  const int affordable = (most_unknowns / std::max(count, 1) - 1) / 2;
  const int needed =
      std::max(2, isolated_order(cluster.particles, cluster.host, indispensable_strength) + 1);
  const int highest =
      std::min(std::clamp(affordable, needed, needed + most_extra_orders), largest_order);
  least_order =
      std::max(least_order, isolated_order(cluster.particles, cluster.host, tolerance) + 2);
  for (int order = std::min(least_order, highest);;
       order = std::min(order + 2 + order / 3, highest)) {
    auto solution = at_order(order, modes);
    truncation.error = truncation_error(solution->system, order, modes);
    if (truncation.error <= tolerance || order == highest) return solution;
  }
}

/// The order that the surface field of a particle needs, from its size and any point source.
int surface_order(const Cluster& cluster, const Source& source) {
  int order = 0;
  for (int j = 0; j < cluster.configuration.size(); ++j) {
    const double radius = cluster.particles[cluster.configuration.kinds[j]].radius();
    const double ratio = radius / source.clearance(cluster.configuration.positions[j]);
    order = std::max(order, significant_orders(std::abs(cluster.host.wavenumber) * radius) + 2);
    if (ratio < 1)
      order = std::max(order, int(std::min(std::log(source_tail) / std::log(ratio), 1e3)));
  }
  return order;
}

}  // namespace

ClusterTMatrix cluster_t_matrix(const Cluster& cluster, int modes, const ClusterOptions& options) {
  ClusterTMatrix result;
  const auto solution = solve(cluster, modes, {}, options, 0, cluster_tolerance, result.truncation);
  result.values = solution->system.t_matrix();
  result.pivoted = solution->system.pivoted();
  return result;
}

// The T-matrix is stationary, so its error is the square of the near field's.
ClusterFieldValues cluster_field(const Cluster& cluster, const Source& source,
                                 std::span<const Point> points, const ClusterOptions& options) {
  ClusterFieldValues result;
  const auto solution = solve(cluster, no_modes, points, options, surface_order(cluster, source),
                              1e-3 * cluster_tolerance, result.truncation);
  result.values = ClusterField(solution->scene, cluster.configuration, solution->system, source)
                      .scattered(points, options.threads);
  return result;
}

}  // namespace meanwave
