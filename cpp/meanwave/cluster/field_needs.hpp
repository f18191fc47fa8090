// What a field asks of the choice of a cluster's order.
#pragma once

#include "meanwave/cluster/cluster.hpp"

namespace meanwave {

struct FieldNeeds {
  int least_order;
  double tolerance;  ///< of the T-matrix
};

FieldNeeds field_needs(const Cluster& cluster, std::span<const Incident> sources,
                       std::span<const Point> points, double tolerance);

}  // namespace meanwave
