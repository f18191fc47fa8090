#include "meanwave/linalg/interpolative.hpp"

#include <numeric>
#include <utility>

#include "meanwave/linalg/real_product.hpp"
#include "meanwave/simd/dispatch.hpp"

namespace meanwave {
namespace {

/// Shares of the longest row: what one pass resolves, where a first of two stops, and the limit.
constexpr double one_pass = 1e-7, first_pass = 3e-6, two_passes = 3e-13;

RealMatrix gram_of(const RealMatrix& rows, int threads) {
  auto gram = large_matrix<RealMatrix>(rows.rows(), rows.rows());
  add_square(gram.setZero(), 1, operand(rows), int(rows.cols()), threads);
  return gram;
}

/// Pivoted Cholesky by panels. Each panel's pivots leave the matrix, which saves half of the work.
class Cholesky {
 public:
  explicit Cholesky(RealMatrix gram)
      : gram_(std::move(gram)),
        panel_(gram_.rows(), panel_width),
        residuals_(gram_.diagonal()),
        rows_(gram_.rows()) {
    std::iota(rows_.begin(), rows_.end(), 0);
  }

  /// The factor, whose rows stay in place. The first pivots are those already in `pivots`.
  RealMatrix factor(double threshold, std::vector<int>& pivots, int threads) {
    const int size = length(rows_);
    auto factor = large_matrix<RealMatrix>(size, size);
    int rank = 0;
    for (; rank < size; ++rank) {
      if (length(taken_) == panel_width) apply_panel(threads);
      int place;
      if (rank < length(pivots)) {
        place = int(std::ranges::find(rows_, pivots[rank]) - rows_.begin());
      } else if (residuals_.head(length(rows_)).maxCoeff(&place) > square(threshold)) {
        pivots.push_back(rows_[place]);
      } else {
        break;
      }
      const double* column = take(place);
      double* whole = factor.col(rank).setZero().data();
      for (int i = 0; i < length(rows_); ++i) whole[rows_[i]] = column[i];
    }
    factor.conservativeResize(size, rank);
    return factor;
  }

 private:
  static constexpr int panel_width = 48;

  const double* take(int p) {
    const int size = length(rows_);
    auto column = panel_.col(length(taken_)).head(size);
    column.head(p) = gram_.row(p).head(p);
    column.tail(size - p) = gram_.col(p).segment(p, size - p);
    simd::kernels().subtract_columns(size, length(taken_), panel_.data(), panel_.rows(),
                                     &panel_(p, 0), panel_.rows(), column.data());
    const double pivot = std::sqrt(residuals_[p]);
    column *= 1 / pivot;
    for (const int earlier : taken_) column[earlier] = 0;
    column[p] = pivot;
    residuals_.head(size) -= column.array().square();
    residuals_[p] = 0;
    taken_.push_back(p);
    return column.data();
  }

  /// The last rows move into the pivots' places.
  void apply_panel(int threads) {
    std::ranges::sort(taken_, std::greater{});
    for (const int p : std::exchange(taken_, {})) {
      const int last = length(rows_) - 1;
      gram_.row(p).head(p) = gram_.row(last).head(p);
      gram_.col(p).segment(p, last - p) = gram_.row(last).segment(p, last - p);
      panel_.row(p) = panel_.row(last);
      residuals_[p] = residuals_[last];
      rows_[p] = rows_[last];
      rows_.pop_back();
    }
    add_square(gram_.topLeftCorner(length(rows_), length(rows_)), -1, operand(panel_), panel_width,
               threads);
  }

  RealMatrix gram_, panel_;
  Eigen::ArrayXd residuals_;  ///< the diagonal, which `gram_` does not keep
  std::vector<int> rows_;     ///< those that are left
  std::vector<int> taken_;    ///< the places of this panel's pivots
};

/// Improves the factor of a first pass, and adds to its pivots.
RealMatrix second_pass(const RealMatrix& matrix, const RealMatrix& first, double threshold,
                       std::vector<int>& pivots, int threads) {
  const std::vector<int> skeleton = pivots;
  const int rank = length(skeleton);
  RealMatrix basis = matrix(skeleton, Eigen::all).transpose(), residual = matrix;
  divide_by_upper(basis, first(skeleton, Eigen::all).transpose(), threads);
  add_product(residual, -1, operand(first), operand(basis.transpose()), rank, threads);
  residual(skeleton, Eigen::all) = basis.transpose();

  RealMatrix factor = Cholesky(gram_of(residual, threads)).factor(threshold, pivots, threads);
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

void Interpolation::divide_rows(const Eigen::ArrayXd& scales) {
  const Eigen::ArrayXd inverses = scales(redundant).inverse();
  for (int j = 0; j < length(skeleton); ++j)
    weights.col(j).array() *= scales[skeleton[j]] * inverses;
}

Interpolation interpolate_rows(const RealMatrix& matrix, double threshold, int threads,
                               double usual_length) {
  RealMatrix gram = gram_of(matrix, threads);
  const double longest = std::sqrt(gram.diagonal().maxCoeff());
  if (longest < usual_length) threshold *= longest / usual_length;
  const bool is_tight = threshold < one_pass * longest;
  std::vector<int> pivots;
  RealMatrix factor = Cholesky(std::move(gram))
                          .factor(is_tight ? first_pass * longest : threshold, pivots, threads);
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
