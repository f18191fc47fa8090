#include "meanwave/linalg/dense.hpp"

#include <Eigen/Cholesky>
#include <Eigen/LU>
#include <Eigen/QR>

namespace meanwave {

struct PivotedLu::Factors {
  explicit Factors(ComplexMatrix matrix) : storage(std::move(matrix)), lu(storage) {}
  ComplexMatrix storage;
  Eigen::PartialPivLU<Eigen::Ref<ComplexMatrix>> lu;
};

PivotedLu::PivotedLu(ComplexMatrix matrix)
    : factors_(std::make_shared<Factors>(std::move(matrix))) {}

ComplexMatrix PivotedLu::solve(const ComplexMatrix& right) const {
  return factors_->lu.solve(right);
}

Wide PivotedLu::determinant() const {
  Wide result = double(factors_->lu.permutationP().determinant());
  for (const Complex pivot : factors_->storage.diagonal()) result *= pivot;
  return result;
}

ComplexMatrix product(const ComplexMatrix& a, const ComplexMatrix& b) { return a * b; }

bool whiten(const RealMatrix& a, RealMatrix& b) {
  const Eigen::LLT<RealMatrix> cholesky(a);
  if (cholesky.info() != Eigen::Success) return false;
  cholesky.matrixL().solveInPlace(b);
  return true;
}

ComplexMatrix upper_factor(ComplexMatrix matrix) {
  const Eigen::HouseholderQR<Eigen::Ref<ComplexMatrix>> in_place(matrix);
  return matrix.topRows(matrix.cols()).triangularView<Eigen::Upper>();
}

Eigen::VectorXcd least_squares(const ComplexMatrix& a, const Eigen::VectorXcd& b, double ridge) {
  Eigen::VectorXd scales = a.colwise().stableNorm();
  for (double& scale : scales) scale = scale > 1e-290 ? 1 / scale : 0;
  const ComplexMatrix unit = a * scales.asDiagonal(), adjoint = unit.adjoint();
  ComplexMatrix normal = product(adjoint, unit);
  normal.diagonal().array() += ridge * ridge;
  return scales.asDiagonal() * PivotedLu(std::move(normal)).solve(product(adjoint, b));
}

}  // namespace meanwave
