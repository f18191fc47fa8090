// Eigen's dense types. Its factorisations compile slowly, so they are instantiated once, here.
#pragma once

#include <Eigen/Core>
#include <memory>

#include "meanwave/base/platform.hpp"
#include "meanwave/special/wide.hpp"

namespace meanwave {

using ComplexMatrix = Eigen::MatrixXcd;
using RealMatrix = Eigen::MatrixXd;

/// An uninitialised matrix, on huge pages if it is large.
template <class Matrix>
Matrix large_matrix(Long rows, Long columns) {
  Matrix matrix(rows, columns);
  prefer_huge_pages(matrix.data(), sizeof(typename Matrix::Scalar) * matrix.size());
  return matrix;
}

/// LU with partial pivoting.
class PivotedLu {
 public:
  explicit PivotedLu(ComplexMatrix matrix);

  ComplexMatrix solve(const ComplexMatrix& right) const;
  Wide determinant() const;

 private:
  struct Factors;
  std::shared_ptr<Factors> factors_;
};

ComplexMatrix product(const ComplexMatrix& a, const ComplexMatrix& b);

/// Replaces B by L⁻¹B, where A = L Lᵀ. Returns false if A is not positive definite.
bool whiten(const RealMatrix& a, RealMatrix& b);

/// R of the QR factorisation of a matrix that is no wider than it is tall.
ComplexMatrix upper_factor(ComplexMatrix matrix);

/// The x that minimises |A x − b|² + ridge² |x|², for columns of A scaled to unit length.
Eigen::VectorXcd least_squares(const ComplexMatrix& a, const Eigen::VectorXcd& b, double ridge);

}  // namespace meanwave
