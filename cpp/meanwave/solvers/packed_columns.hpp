// The part of a matrix on and below its diagonal, column after column with no gaps.
#pragma once

#include "meanwave/linalg/dense.hpp"

namespace meanwave {

class PackedColumns {
 public:
  PackedColumns(int rows = 0, int columns = 0)
      : rows_(rows), entries_(large_matrix<Eigen::VectorXcd>(start_of(columns), 1)) {}

  /// From the diagonal down.
  auto column(int j) { return entries_.segment(start_of(j), rows_ - j); }

 private:
  Long start_of(Long j) const { return j * rows_ - j * (j - 1) / 2; }

  int rows_;
  Eigen::VectorXcd entries_;
};

}  // namespace meanwave
