// The values of an exact solve, with its order and its errors.
#pragma once

#include "common.hpp"
#include "meanwave/cluster/cluster.hpp"

namespace meanwave::bindings {

struct ClusterSolution {
  py::array_t<Complex> values;
  int order;
  double truncation_error;
  double compression_error;
  double rounding_error;
  bool pivoted;
};

inline ClusterSolution solution_of(py::array_t<Complex> values, const Truncation& truncation,
                                   bool pivoted = false) {
  return {std::move(values),         truncation.order,
          truncation.error,          truncation.compression_error,
          truncation.rounding_error, pivoted};
}

}  // namespace meanwave::bindings
