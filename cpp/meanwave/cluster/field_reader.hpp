// Reads a cluster's field from its solves, while the order is being chosen.
//
// A T-matrix is stationary, so its error is about the square of that of the field beside the
// particles. A field is therefore judged by its own values. Of many points only some are watched:
// an even sample, and those where the error gathers, beside close neighbours and the source.
#pragma once

#include "meanwave/cluster/problem.hpp"
#include "meanwave/cluster/source_tail.hpp"

namespace meanwave {

class FieldReader {
 public:
  /// All arguments must outlive this.
  FieldReader(const Cluster& cluster, const Incident& source, std::span<const Point> points,
              Distances distances, const ClusterOptions& options);

  /// Solves for the source, and keeps the solutions and the watched values in `solved`.
  void watch(FactoredCluster& solved) const;
  /// The watched values at a lower order that the factors hold, after `watch`.
  ComplexVector watch_below(const FactoredCluster& solved, int order) const;
  /// The field at all points, after `watch`.
  ComplexVector values(const FactoredCluster& solved) const;

  /// The largest difference of two watched fields, over the largest value.
  double change(const ComplexVector& before, const ComplexVector& now) const;
  /// The relative error that no order removes: from a source too close to a particle, and from
  /// bodies that missed their own tolerance.
  double error_of_source_and_bodies(const FactoredCluster& solved) const;
  /// The largest scattered value over the largest value, or 1 if that is less.
  double scattered_share(const ComplexVector& watched) const;
  /// The field's error falls at least as e^(−2·depth·order).
  double depth() const { return depth_; }

 private:
  ComplexVector field_at(std::span<const Point> points, const Scene& scene,
                         std::span<const ComplexMatrix> solutions,
                         double* shortfall = nullptr) const;
  /// The largest value, of the scattered or of the total field, as the options say.
  double size_of(const ComplexVector& watched) const;

  const Cluster& cluster_;
  const Incident& source_;
  std::span<const Point> points_;
  const ClusterOptions& options_;
  std::vector<Point> watched_;
  ComplexVector incident_;  ///< at the watched points, if the total field is judged
  std::vector<SourceTail> tails_;
  double depth_ = INFINITY;
};

}  // namespace meanwave
