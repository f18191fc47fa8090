// A cluster's factored system at one frequency, kept to answer any number of questions.
//
// No source is known when the order is chosen. So it is chosen for plane waves, at the surface
// points where the field converges the slowest. Each answer then estimates its own error from how
// near its sources and points come to the particles.
#pragma once

#include "meanwave/cluster/problem.hpp"

namespace meanwave {

/// Threads may share it.
class SolvedCluster {
 public:
  SolvedCluster(Cluster cluster, const ClusterOptions& options);
  SolvedCluster(const SolvedCluster&) = delete;

  const Cluster& cluster() const { return cluster_; }
  const ClusterOptions& options() const { return options_; }
  /// Its error is that of sources and points that are far from the particles.
  const Truncation& truncation() const { return factored_.truncation; }
  /// It has the highest order of any solution.
  const Scene& finest_scene() const { return factored_.finest_scene(); }
  /// About how much memory it holds.
  double bytes() const;

  /// For each particle, a column for each source. A particle with contacts has more orders.
  std::vector<ComplexMatrix> solutions(std::span<const Incident> sources, int threads) const;
  /// The same for right-hand sides at the system's order.
  std::vector<ComplexMatrix> solutions(const Border& sides, int threads) const;

  /// As cluster_fields.
  ClusterFields fields(std::span<const Incident> sources, std::span<const Point> points,
                       int threads) const;
  /// f(θ) for each wave type at each angle in turn, as potentials, with a column for each source.
  ClusterFields far_fields(std::span<const Incident> sources, std::span<const double> angles,
                           int threads) const;
  /// The outgoing fₙ up to the system's order, as [particle][wave type][n], a column per source.
  ClusterFields coefficients(std::span<const Incident> sources, int threads) const;

  /// With the likely error of a field that these sources give at these points.
  Truncation truncation_for(std::span<const Incident> sources, std::span<const Point> points) const;

 private:
  /// Calls read(some of the sources, their first number), a few at a time to bound the memory.
  void in_batches(std::span<const Incident> sources,
                  const std::function<void(std::span<const Incident>, int)>& read) const;

  Cluster cluster_;
  ClusterOptions options_;
  FactoredCluster factored_;
  std::vector<Spot> spots_;
};

}  // namespace meanwave
