#include "meanwave/linalg/interpolative.hpp"

#include "meanwave/linalg/real_product.hpp"
#include "meanwave/simd/dispatch.hpp"

namespace meanwave {
namespace {

/// Shares of the longest row: what one pass resolves, where a first of two stops, and the limit.
constexpr double one_pass = 1e-7, first_pass = 3e-6, two_passes = 3e-13;

RealMatrix gram_of(const RealMatrix& rows, int threads) {
  RealMatrix gram = RealMatrix::Zero(rows.rows(), rows.rows());
  add_square(gram, 1, operand(rows), int(rows.cols()), threads);
  return gram;
}

/// Cholesky's factor, whose rows stay in place. The first pivots are those already in `pivots`.
RealMatrix pivoted_cholesky(RealMatrix gram, double threshold, std::vector<int>& pivots,
                            int threads) {
  constexpr int panel = 64;  // columns between updates of the whole matrix
  const int size = int(gram.rows());
  RealMatrix factor(size, size);
  Eigen::ArrayXd residuals = gram.diagonal();
  int rank = 0;
  for (int applied = 0; rank < size; ++rank) {
    if (rank == length(pivots)) {
      int longest;
      if (!(residuals.maxCoeff(&longest) > square(threshold))) break;
      pivots.push_back(longest);
    }
    if (rank == applied + panel) {
      add_square(gram, -1, operand(factor.middleCols(applied, panel)), panel, threads);
      applied = rank;
    }
    const int p = pivots[rank];
    auto column = factor.col(rank);
    column.head(p) = gram.row(p).head(p);
    column.tail(size - p) = gram.col(p).tail(size - p);
    simd::kernels().subtract_columns(size, rank - applied, &factor(0, applied), size,
                                     &factor(p, applied), size, column.data());
    const double pivot = std::sqrt(residuals[p]);
    column *= 1 / pivot;
    for (int j = 0; j < rank; ++j) column[pivots[j]] = 0;
    column[p] = pivot;
    residuals -= column.array().square();
    residuals[p] = 0;
  }
  factor.conservativeResize(size, rank);
  return factor;
}

/// Improves the factor of a first pass, and adds to its pivots.
RealMatrix second_pass(const RealMatrix& matrix, const RealMatrix& first, double threshold,
                       std::vector<int>& pivots, int threads) {
  const std::vector<int> skeleton = pivots;
  const int rank = length(skeleton);
  RealMatrix basis = matrix(skeleton, Eigen::all).transpose(), residual = matrix;
  divide_by_upper(basis, first(skeleton, Eigen::all).transpose(), threads);
  add_product(residual, -1, operand(first), operand(basis.transpose()), rank, threads);
  residual(skeleton, Eigen::all) = basis.transpose();

  RealMatrix factor = pivoted_cholesky(gram_of(residual, threads), threshold, pivots, threads);
  const RealMatrix of_basis = factor(skeleton, Eigen::seqN(0, rank));
  factor(skeleton, Eigen::all).setZero();
  add_product(factor.leftCols(rank), 1, operand(first), operand(of_basis), rank, threads);
  return factor;
}

}  // namespace

void Interpolation::keep(int place) {
  skeleton.push_back(redundant[place]);
  redundant[place] = redundant.back();
  redundant.pop_back();
  weights.row(place) = weights.row(length(redundant));
  weights.conservativeResizeLike(RealMatrix::Zero(length(redundant), length(skeleton)));
}

Interpolation interpolate_rows(const RealMatrix& matrix, double threshold, int threads) {
  RealMatrix gram = gram_of(matrix, threads);
  const double longest = std::sqrt(gram.diagonal().maxCoeff());
  const bool is_tight = threshold < one_pass * longest;
  std::vector<int> pivots;
  RealMatrix factor = pivoted_cholesky(std::move(gram), is_tight ? first_pass * longest : threshold,
                                       pivots, threads);
  if (is_tight) {
    factor =
        second_pass(matrix, factor, std::max(threshold, two_passes * longest), pivots, threads);
  }

  // With the last pivot first, L[skeleton] is upper triangular.
  Interpolation result{{pivots.rbegin(), pivots.rend()}, {}, {}};
  std::ranges::sort(pivots);
  for (int row = 0; row < matrix.rows(); ++row) {
    if (!std::ranges::binary_search(pivots, row)) result.redundant.push_back(row);
  }
  const auto backwards = Eigen::seqN(factor.cols() - 1, factor.cols(), -1);
  result.weights = factor(result.redundant, backwards);
  divide_by_upper(result.weights, factor(result.skeleton, backwards), threads);
  return result;
}

}  // namespace meanwave
