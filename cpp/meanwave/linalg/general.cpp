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

/// Factors the columns first … end − 1, and brings those up to `last` along.
void eliminate_columns(ComplexMatrix& matrix, std::vector<int>& exchanges, int first, int end,
                       int last) {
  check_interrupt();
  const int size = int(matrix.rows());
  const auto exchange = [&](int from, int to, int left, int right) {
    for (int column = left; column < right; ++column) {
      for (int j = from; j < to; ++j) std::swap(matrix(j, column), matrix(exchanges[j], column));
    }
  };
  if (end - first > narrowest_panel) {
    const int middle = (first + end) / 2;
    eliminate_columns(matrix, exchanges, first, middle, end);
    eliminate_columns(matrix, exchanges, middle, end, end);
    exchange(middle, end, first, middle);
  } else {
    for (int j = first; j < end; ++j) {
      matrix.col(j).tail(size - j).cwiseAbs2().maxCoeff(&exchanges[j]);
      exchanges[j] += j;
      exchange(j, j + 1, first, end);
      auto below = matrix.col(j).tail(size - j - 1);
      below *= 1.0 / matrix(j, j);
      for (int l = j + 1; l < end; ++l) matrix.col(l).tail(size - j - 1) -= matrix(j, l) * below;
    }
  }
  if (last == end) return;
  exchange(first, end, end, last);
  const int width = end - first;
  auto upper = matrix.block(first, end, width, last - end);
  divide_by_lower(matrix.block(first, first, width, width), upper);
  add_complex_product(matrix.block(end, end, size - end, last - end), -1,
                      matrix.block(end, first, size - end, width), upper);
}

}  // namespace

ComplexMatrix solve_augmented(ComplexMatrix augmented) {
  const int size = int(augmented.rows()), sides = int(augmented.cols()) - size;
  std::vector<int> exchanges(size);
  eliminate_columns(augmented, exchanges, 0, size, size + sides);
  // In reverse order, and with unit diagonal, U is a lower triangle.
  const Eigen::VectorXcd inverses = augmented.diagonal().cwiseInverse();
  augmented.array().colwise() *= inverses.array();
  augmented.leftCols(size).reverseInPlace();
  ComplexMatrix solutions = augmented.rightCols(sides).colwise().reverse();
  divide_by_lower(augmented.leftCols(size), solutions);
  return solutions.colwise().reverse();
}

}  // namespace meanwave
