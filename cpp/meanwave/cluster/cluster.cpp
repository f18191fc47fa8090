#include "meanwave/cluster/cluster.hpp"

#include "meanwave/cluster/field_reader.hpp"
#include "meanwave/fields/many_fields.hpp"

namespace meanwave {

ClusterTMatrix cluster_t_matrix(const Cluster& cluster, int modes, const ClusterOptions& options) {
  const ClusterProblem problem(cluster, options, {}, {});
  const FactoredCluster solved =
      options.order ? problem.at_given_order(modes)
                    : problem.converged(modes, options.least_order, options.tolerance);
  return {to_t_matrix(solved.system->form(), cluster.host.wave_types()), solved.truncation,
          solved.system->pivoted()};
}

ClusterFields cluster_fields(const Cluster& cluster, std::span<const Incident> sources,
                             std::span<const Point> points, const ClusterOptions& options) {
  const ClusterProblem problem(cluster, options, sources, points);
  if (!options.order) {
    const FieldReader reader(cluster, sources, points, problem.distances(), options);
    const FactoredCluster solved = problem.converged_field(reader, points);
    return {reader.values(solved), solved.truncation};
  }
  FactoredCluster solved = problem.at_given_order(no_modes);
  solved.solutions = solved.system->solve(solved.incident, options.threads);
  solved.system.reset();  // the fields need its memory
  ComplexMatrix values =
      ManyFields{*solved.scene, cluster.configuration, sources, solved.solutions}.scattered(
          points, options.tolerance, options.threads, &solved.shortfalls);
  if (solved.shortfalls.any())
    solved.truncation.error = largest_share(solved.shortfalls, column_sizes(values));
  return {std::move(values), solved.truncation};
}

ClusterFieldValues cluster_field(const Cluster& cluster, const Incident& source,
                                 std::span<const Point> points, const ClusterOptions& options) {
  const auto [values, truncation] = cluster_fields(cluster, {&source, 1}, points, options);
  return {{values.data(), values.data() + values.size()}, truncation};
}

}  // namespace meanwave
