#include "meanwave/cluster/source_fields.hpp"

namespace meanwave {

SourceFields::SourceFields(const Cluster& cluster, std::span<const Incident> sources,
                           std::span<const Point> points, Distances distances,
                           const ClusterOptions& options, double tail_ratio)
    : cluster_(cluster), sources_(sources), options_(options) {
  if (!(tail_ratio < 1) || !are_round(cluster.particles)) return;
  for (int side = 0; side < length(sources); ++side) {
    for (int j = 0; j < cluster.configuration.size(); ++j) {
      const double ratio = source_ratio(cluster, j, sources[side]);
      if (ratio > tail_ratio && ratio < 1)
        tails_.push_back({side, {cluster, j, sources[side], points, distances, options}});
    }
  }
}

std::vector<ComplexMatrix> SourceFields::solve(const FactoredCluster& factored,
                                               const Border& sides) const {
  std::vector<ComplexMatrix> solutions = factored.solve(sides, options_.threads);
  if (!factored.contacts) return solutions;

  for (const auto& [side, tail] : tails_)
    tail.extend(solutions, side, factored.scene->order, factored.fine_scene->order);
  return solutions;
}

ComplexMatrix SourceFields::at(std::span<const Point> points, const Scene& scene,
                               std::span<const ComplexMatrix> solutions,
                               Eigen::RowVectorXd* shortfalls) const {
  ComplexMatrix values = ManyFields{scene, cluster_.configuration, sources_, solutions}.scattered(
      points, options_.tolerance, options_.threads, shortfalls);
  for (const auto& [side, tail] : tails_) tail.add_field(scene.order, points, values.col(side));
  return values;
}

Eigen::RowVectorXd SourceFields::remainders(std::span<const Point> points) const {
  Eigen::RowVectorXd sizes = Eigen::RowVectorXd::Zero(length(sources_));
  for (const auto& [side, tail] : tails_) sizes[side] += tail.remainder(points);
  return sizes;
}

}  // namespace meanwave
