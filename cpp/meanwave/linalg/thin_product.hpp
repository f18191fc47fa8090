// The product of a fixed real matrix with many thin ones. It is packed once, in strips of rows.
#pragma once

#include "meanwave/linalg/dense.hpp"

namespace meanwave {

/// A real matrix, laid out for the vectorised product with a few columns at a time.
class ThinProduct {
 public:
  ThinProduct() = default;
  explicit ThinProduct(const RealMatrix& matrix);

  /// Rounded up to simd::row_padding; the extra rows are zero.
  int rows() const { return rows_; }

  /// result = matrix · right. `right` may have more rows than the matrix has columns.
  void apply(const RealMatrix& right, RealMatrix& result) const;
  RealMatrix operator*(const RealMatrix& right) const;

 private:
  int rows_ = 0, depth_ = 0;
  RealVector strips_;
};

}  // namespace meanwave
