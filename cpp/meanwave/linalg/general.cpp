#include "meanwave/linalg/general.hpp"

#include "meanwave/base/parallel.hpp"
#include "meanwave/linalg/real_product.hpp"

namespace meanwave {
namespace {

/// Work is halved down to this many columns, so that most of it is a product.
constexpr int narrowest_panel = 8;

/// Replaces B by L⁻¹ B, for the unit lower triangle of `factors`.
void divide_by_lower(Eigen::Ref<const ComplexMatrix> factors, Eigen::Ref<ComplexMatrix> b) {
  const int size = int(b.rows()), half = size / 2, rest = size - half;
  if (size > narrowest_panel) {
    divide_by_lower(factors.topLeftCorner(half, half), b.topRows(half));
    add_complex_product(b.bottomRows(rest), -1, factors.bottomLeftCorner(rest, half),
                        b.topRows(half));
    return divide_by_lower(factors.bottomRightCorner(rest, rest), b.bottomRows(rest));
  }
  for (int column = 0; column < b.cols(); ++column) {
    for (int j = 0; j < size; ++j) {
      for (int i = j + 1; i < size; ++i) b(i, column) -= factors(i, j) * b(j, column);
    }
  }
}

/// Replaces B by U⁻¹ B, for the upper triangle of `factors`.
void substitute_upwards(Eigen::Ref<const ComplexMatrix> factors, Eigen::Ref<ComplexMatrix> b) {
  const int size = int(b.rows()), half = size / 2, rest = size - half;
  if (size > narrowest_panel) {
    substitute_upwards(factors.bottomRightCorner(rest, rest), b.bottomRows(rest));
    add_complex_product(b.topRows(half), -1, factors.topRightCorner(half, rest),
                        b.bottomRows(rest));
    return substitute_upwards(factors.topLeftCorner(half, half), b.topRows(half));
  }
  for (int j = size - 1; j >= 0; --j) {
    const Complex inverse = 1.0 / factors(j, j);
    for (int column = 0; column < b.cols(); ++column) {
      b(j, column) *= inverse;
      for (int i = 0; i < j; ++i) b(i, column) -= factors(i, j) * b(j, column);
    }
  }
}

/// Factors the columns first … end − 1, and brings those up to `last` along.
void eliminate_columns(ComplexMatrix& matrix, std::vector<int>& exchanges, int first, int end,
                       int last, int threads) {
  check_interrupt();
  const int size = int(matrix.rows());
  const auto exchange = [&](int from, int to, int left, int right) {
    for (int column = left; column < right; ++column) {
      for (int j = from; j < to; ++j) std::swap(matrix(j, column), matrix(exchanges[j], column));
    }
  };
  if (end - first > narrowest_panel) {
    const int middle = (first + end) / 2;
    eliminate_columns(matrix, exchanges, first, middle, end, threads);
    eliminate_columns(matrix, exchanges, middle, end, end, threads);
    exchange(middle, end, first, middle);
  } else {
    for (int j = first; j < end; ++j) {
      matrix.col(j).tail(size - j).cwiseAbs2().maxCoeff(&exchanges[j]);
      exchanges[j] += j;
      exchange(j, j + 1, first, end);
      auto below = matrix.col(j).tail(size - j - 1);
      if (matrix(j, j) != 0.0) below *= 1.0 / matrix(j, j);
      for (int l = j + 1; l < end; ++l) matrix.col(l).tail(size - j - 1) -= matrix(j, l) * below;
    }
  }
  if (last == end) return;
  exchange(first, end, end, last);
  const int width = end - first;
  auto upper = matrix.block(first, end, width, last - end);
  divide_by_lower(matrix.block(first, first, width, width), upper);
  add_complex_product(matrix.block(end, end, size - end, last - end), -1,
                      matrix.block(end, first, size - end, width), upper, threads);
}

}  // namespace

ComplexMatrix solve_augmented(ComplexMatrix augmented) {
  return GeneralFactors(std::move(augmented)).solutions();
}

GeneralFactors::GeneralFactors(ComplexMatrix matrix, int threads)
    : factors_(std::move(matrix)), exchanges_(factors_.rows()) {
  const int size = length(exchanges_);
  eliminate_columns(factors_, exchanges_, 0, size, int(factors_.cols()), threads);
  for (int j = 0; j < size; ++j)
    determinant_ *= exchanges_[j] == j ? factors_(j, j) : -factors_(j, j);
}

ComplexMatrix GeneralFactors::solutions() const {
  ComplexMatrix sides = factors_.rightCols(factors_.cols() - factors_.rows());
  substitute_upwards(factors_.leftCols(factors_.rows()), sides);
  return sides;
}

ComplexMatrix GeneralFactors::solve(ComplexMatrix sides) const {
  for (int j = 0; j < length(exchanges_); ++j) sides.row(j).swap(sides.row(exchanges_[j]));
  divide_by_lower(factors_.leftCols(factors_.rows()), sides);
  substitute_upwards(factors_.leftCols(factors_.rows()), sides);
  return sides;
}

}  // namespace meanwave
