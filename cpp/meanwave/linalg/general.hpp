// Gaussian elimination with row exchanges, on the vectorised product. Eigen's LU runs on the
// baseline instructions alone, and is several times slower for a few hundred unknowns.
#pragma once

#include "meanwave/linalg/dense.hpp"

namespace meanwave {

/// A⁻¹ B, from the matrix [A B].
ComplexMatrix solve_augmented(ComplexMatrix augmented);

/// The factors of a square matrix A. No result depends on `threads`.
class GeneralFactors {
 public:
  /// Any columns beyond the square are right-hand sides B, which are eliminated along with A.
  explicit GeneralFactors(ComplexMatrix matrix, int threads = 1);

  Wide determinant() const { return determinant_; }
  /// A⁻¹ B for those columns.
  ComplexMatrix solutions() const;
  ComplexMatrix solve(ComplexMatrix sides) const;

 private:
  ComplexMatrix factors_;
  std::vector<int> exchanges_;
  Wide determinant_ = 1.0;
};

}  // namespace meanwave
