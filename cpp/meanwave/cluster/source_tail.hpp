// The high orders with which a round particle answers a source beside it.
//
// With the source at a distance s from the centre and a point at r, the order n adds about
// (a²/sr)ⁿ to the field, which may take hundreds of orders. They die out before they reach another
// particle, unless that is as close. So the cluster is solved at a lower order, and the rest is
// taken from the particle alone, whose orders do not couple.
#pragma once

#include "meanwave/cluster/cluster.hpp"

namespace meanwave {

class SourceTail {
 public:
  /// `points` are all at which the field will be read. The cluster and the source must outlive
  /// this.
  SourceTail(const Cluster& cluster, int particle, const Incident& source,
             std::span<const Point> points, Distances distances, const ClusterOptions& options);

  /// Adds the orders above `solved` and up to `highest`, to one column of the particle's solution.
  void extend(std::vector<ComplexMatrix>& solutions, int column, int solved, int highest) const;
  /// Adds the field of the orders above `held`.
  void add_field(int held, std::span<const Point> points,
                 Eigen::Ref<Eigen::VectorXcd> values) const;
  /// The size of what is still left out, if the source is too close for any order.
  double remainder(std::span<const Point> points) const;

 private:
  struct Alone {
    Scene scene;
    ComplexMatrix solution;
  };
  Alone solved_alone(int order) const;
  const Alone& finest() const;
  Eigen::VectorXcd field_of(const Alone& alone, std::span<const Point> points) const;
  /// The factor by which the field at a point falls per order.
  double decay_at(Point point) const;
  /// The order that a field with this decay needs.
  double order_for(double decay) const;

  const Cluster& cluster_;
  const Incident& source_;
  int index_;
  const Particle& particle_;
  Configuration place_;
  Distances distances_;
  ClusterOptions options_;
  double source_ratio_;  ///< a/s
  double decay_ = 0;     ///< the slowest at any point
  int order_;            ///< beyond which the source adds nothing at the points
  mutable std::optional<Alone> finest_;
};

}  // namespace meanwave
