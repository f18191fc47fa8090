// The answer of a factored cluster to some sources, with the high orders that the system lacks:
// those of the contacts, and those of a particle beside a source (source_tail.hpp).
#pragma once

#include "meanwave/cluster/problem.hpp"
#include "meanwave/cluster/source_tail.hpp"
#include "meanwave/fields/many_fields.hpp"

namespace meanwave {

class SourceFields {
 public:
  /// `points` are all at which the fields will be read. A round particle gets a tail if its radius
  /// exceeds `tail_ratio` times its distance from a source. The first two arguments must outlive
  /// this.
  SourceFields(const Cluster& cluster, std::span<const Incident> sources,
               std::span<const Point> points, Distances distances, const ClusterOptions& options,
               double tail_ratio);

  /// For each particle, a column for each source. `sides` are the sources' right-hand sides.
  std::vector<ComplexMatrix> solve(const FactoredCluster& factored, const Border& sides) const;
  /// The scattered fields, a column each, of solutions that go up to the scene's order.
  ComplexMatrix at(std::span<const Point> points, const Scene& scene,
                   std::span<const ComplexMatrix> solutions,
                   Eigen::RowVectorXd* shortfalls = nullptr) const;
  /// For each source, the size of what its tails still leave out at these points.
  Eigen::RowVectorXd remainders(std::span<const Point> points) const;

 private:
  const Cluster& cluster_;
  std::span<const Incident> sources_;
  ClusterOptions options_;
  std::vector<std::pair<int, SourceTail>> tails_;  ///< each with the number of its source
};

}  // namespace meanwave
