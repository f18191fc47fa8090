// The interpolative decomposition of the rows of a real matrix: K[redundant] ≈ T K[skeleton].
//
// Pivoted Cholesky of K Kᵀ = L Lᵀ picks the skeleton at the speed of a matrix product, and
// T = L[redundant] L[skeleton]⁻¹. Squaring loses what lies below 1e-7 of K. To go further, a first
// pass makes its skeleton orthonormal and takes it out of the other rows, and a second pass works
// on that well-conditioned matrix, as in CholeskyQR2 (Yamamoto et al., 2015).
#pragma once

#include "meanwave/linalg/dense.hpp"

namespace meanwave {

struct Interpolation {
  std::vector<int> skeleton, redundant;
  RealMatrix weights;  ///< T, as (redundant, skeleton)

  /// Moves the redundant row at this place in the list to the skeleton.
  void keep(int place);
  /// Makes it hold for the matrix whose rows are divided by `scales`.
  void divide_rows(const Eigen::ArrayXd& scales);
};

/// No redundant row's residual is longer than `threshold`, or than about 1e-13 of the longest row.
/// If that row is shorter than `usual_length`, the threshold falls in proportion.
Interpolation interpolate_rows(const RealMatrix& matrix, double threshold, int threads,
                               double usual_length = 0);

}  // namespace meanwave
