// The fields of several solutions of one configuration, at the same points.
//
// A field is linear in the solution. So the couplings between the unknowns and the points are
// written once, and one matrix product reads every solution. Where that is slower, or a particle is
// not round, each solution goes through field.hpp.
#pragma once

#include "meanwave/fields/field.hpp"

namespace meanwave {

/// All that it refers to must outlive it.
struct ManyFields {
  const Scene& scene;
  const Configuration& configuration;
  std::span<const Incident> sources;
  /// For each particle, a column for each source. A particle may lack the scene's highest orders.
  std::span<const ComplexMatrix> solutions;

  /// As ClusterField::scattered, with a column and a shortfall for each source.
  ComplexMatrix scattered(std::span<const Point> points, double tolerance = 1e-12, int threads = 1,
                          Eigen::RowVectorXd* shortfalls = nullptr) const;
};

void require_room_for_fields(const Medium& host, int points, int sources);

/// The largest size of an entry in each column.
inline Eigen::RowVectorXd column_sizes(const ComplexMatrix& values) {
  if (values.rows() == 0) return Eigen::RowVectorXd::Zero(values.cols());
  return values.cwiseAbs().colwise().maxCoeff();
}
/// The largest ratio of a part to its whole. A whole of 0 does not count.
inline double largest_share(const Eigen::RowVectorXd& parts, const Eigen::RowVectorXd& wholes) {
  return (wholes.array() > 0).select(parts.cwiseQuotient(wholes), 0).maxCoeff();
}

}  // namespace meanwave
