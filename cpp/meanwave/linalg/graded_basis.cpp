#include "meanwave/linalg/graded_basis.hpp"

#include <Eigen/QR>

namespace meanwave {

// The reflections are applied one by one, since Eigen's blocked form is slow to compile.
GradedBasis graded_basis(const RealMatrix& matrix) {
  const Eigen::ColPivHouseholderQR<RealMatrix> qr(matrix);
  const int size = int(matrix.rows());
  RealMatrix vectors = RealMatrix::Identity(size, size);
  RealVector workspace(size);
  for (int j = size - 1; j >= 0; --j) {
    vectors.bottomRightCorner(size - j, size - j)
        .applyHouseholderOnTheLeft(qr.matrixQR().col(j).tail(size - j - 1), qr.hCoeffs()[j],
                                   workspace.data());
  }
  return {vectors, qr.matrixQR().diagonal().cwiseAbs()};
}

}  // namespace meanwave
