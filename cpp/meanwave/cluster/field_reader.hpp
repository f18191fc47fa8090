// Reads a cluster's field from its solves, while the order is being chosen.
//
// A T-matrix is stationary, so its error is about the square of that of the field beside the
// particles. A field is therefore judged by its own values. Of many points only some are watched:
// an even sample, and those where the error gathers, beside close neighbours and the sources.
// Fields have a column for each source, and the worst source counts.
#pragma once

#include "meanwave/cluster/source_fields.hpp"

namespace meanwave {

class FieldReader {
 public:
  /// All arguments must outlive this.
  FieldReader(const Cluster& cluster, std::span<const Incident> sources,
              std::span<const Point> points, Distances distances, const ClusterOptions& options);

  /// Solves for the sources, and keeps the solutions and the watched values in `solved`.
  void watch(FactoredCluster& solved) const;
  /// The watched values at a lower order that the factors hold, after `watch`.
  ComplexMatrix watch_below(const FactoredCluster& solved, int order) const;
  /// The field at all points, after `watch`.
  ComplexMatrix values(const FactoredCluster& solved) const;

  /// The largest difference of two watched fields, over the largest value.
  double change(const ComplexMatrix& before, const ComplexMatrix& now) const;
  /// The relative error that no order removes: from a source too close to a particle, and from
  /// bodies that missed their own tolerance.
  double error_of_source_and_bodies(const FactoredCluster& solved) const;
  /// The largest scattered value over the largest value, or 1 if that is less.
  double scattered_share(const ComplexMatrix& watched) const;
  /// The field's error falls at least as e^(−2·depth·order).
  double depth() const { return depth_; }

 private:
  /// For each source the largest value, of the scattered or of the total field, as the options say.
  Eigen::RowVectorXd sizes_of(const ComplexMatrix& watched) const;

  const Cluster& cluster_;
  std::span<const Incident> sources_;
  std::span<const Point> points_;
  const ClusterOptions& options_;
  SourceFields fields_;
  std::vector<Point> watched_;
  ComplexMatrix incident_;  ///< at the watched points, if the total field is judged
  double depth_ = INFINITY;
};

}  // namespace meanwave
