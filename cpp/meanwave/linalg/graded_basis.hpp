// A basis of a matrix's range, ordered by importance: A P = Q R, with the sizes |Rᵢᵢ|.
#pragma once

#include "meanwave/linalg/dense.hpp"

namespace meanwave {

/// Orthonormal vectors, along which no column of a matrix reaches further than the falling `sizes`.
struct GradedBasis {
  RealMatrix vectors;
  Eigen::VectorXd sizes;
};

/// By Eigen's QR with column pivoting. The matrix must have no more rows than columns.
GradedBasis graded_basis(const RealMatrix& matrix);

}  // namespace meanwave
