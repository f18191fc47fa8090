#include "meanwave/linalg/hermitian.hpp"

#include "meanwave/base/parallel.hpp"
#include "meanwave/linalg/real_product.hpp"
#include "meanwave/simd/dispatch.hpp"

namespace meanwave {
namespace {

/// So many columns are eliminated before the rest of the matrix is updated, by one product.
constexpr int delayed_columns = 48;
/// (1 + √17)/8, which gives the least bound on the growth of the entries.
constexpr double pivot_share = 0.6403882032022076;

class HermitianElimination {
 public:
  explicit HermitianElimination(ComplexMatrix matrix)
      : matrix_(std::move(matrix)),
        size_(int(matrix_.rows())),
        lefts_(size_, 2 * std::min(delayed_columns + 1, size_)),
        rights_(lefts_.cols(), size_),
        columns_(size_, 2) {}

  Inertia run(int threads) {
    while (next_ < size_) {
      eliminate();
      if (delayed_ >= delayed_columns) update_rest(threads);
    }
    inertia_.log_size = determinant_.is_zero() ? -INFINITY : determinant_.log().real();
    return inertia_;
  }

 private:
  /// Puts a column of what is left of the matrix into `columns_`.
  void read(int column, int place) {
    auto values = columns_.col(place);
    values.segment(next_, column - next_) =
        matrix_.row(column).segment(next_, column - next_).adjoint();
    values.tail(size_ - column) = matrix_.col(column).tail(size_ - column);
    simd::kernels().subtract_columns(
        2 * (size_ - next_), 2 * delayed_, reinterpret_cast<double*>(&lefts_(next_, 0)), 2 * size_,
        &rights_(0, column), 1, reinterpret_cast<double*>(&values[next_]));
  }

  /// The place and the squared size of the largest entry off the diagonal.
  std::pair<int, double> largest(int column, int place) const {
    std::pair<int, double> found{column, 0};
    for (int i = next_; i < size_; ++i) {
      const double size = std::norm(columns_(i, place));
      if (size > found.second && i != column) found = {i, size};
    }
    return found;
  }

  /// Exchanges two unknowns, i ≤ j. The column i has been read, so it is not written again.
  void exchange(int i, int j) {
    if (i == j) return;
    matrix_(j, j) = matrix_(i, i);
    matrix_.row(j).segment(i + 1, j - i - 1) = matrix_.col(i).segment(i + 1, j - i - 1).adjoint();
    matrix_.col(j).tail(size_ - j - 1) = matrix_.col(i).tail(size_ - j - 1);
    lefts_.row(j).head(2 * delayed_) = lefts_.row(i).head(2 * delayed_);
    rights_.col(j).head(2 * delayed_) = rights_.col(i).head(2 * delayed_);
    columns_.row(i).swap(columns_.row(j));
  }

  /// Notes that left · rightᴴ is to be subtracted from what is left, as a product of real numbers.
  void delay(const auto& left, int right) {
    for (int i = next_; i < size_; ++i) {
      const Complex entry = left(i);
      lefts_(i, 2 * delayed_) = entry;
      lefts_(i, 2 * delayed_ + 1) = {-entry.imag(), entry.real()};
      rights_(2 * delayed_, i) = columns_(i, right).real();
      rights_(2 * delayed_ + 1, i) = -columns_(i, right).imag();
    }
    ++delayed_;
  }

  void eliminate_one(int place) {
    const double pivot = columns_(next_++, place).real(), inverse = pivot == 0 ? 0 : 1 / pivot;
    inertia_.negative += pivot < 0, determinant_ *= pivot;
    delay([&](int i) { return columns_(i, place) * inverse; }, place);
  }

  /// The rule of the pivots makes this block's determinant negative.
  void eliminate_two() {
    const double a = columns_(next_, 0).real(), c = columns_(next_ + 1, 1).real();
    const Complex b = columns_(next_ + 1, 0);
    const double determinant = a * c - std::norm(b);
    next_ += 2, ++inertia_.negative, determinant_ *= determinant;
    delay([&](int i) { return (columns_(i, 0) * c - columns_(i, 1) * b) / determinant; }, 0);
    delay([&](int i) { return (columns_(i, 1) * a - columns_(i, 0) * std::conj(b)) / determinant; },
          1);
  }

  void eliminate() {
    read(next_, 0);
    const auto [row, squared] = largest(next_, 0);
    const double diagonal = std::abs(columns_(next_, 0).real());
    if (!(diagonal < pivot_share * std::sqrt(squared))) return eliminate_one(0);
    read(row, 1);
    const double rival = std::sqrt(largest(row, 1).second);
    if (diagonal * rival >= pivot_share * squared) return eliminate_one(0);
    if (std::abs(columns_(row, 1).real()) >= pivot_share * rival) {
      exchange(next_, row);
      return eliminate_one(1);
    }
    exchange(next_ + 1, row);
    eliminate_two();
  }

  void update_rest(int threads) {
    constexpr int strip = simd::tile_side;
    check_interrupt();
    parallel_for(round_up(size_ - next_, strip) / strip, threads, [&](int index) {
      const int first = next_ + index * strip, rows = size_ - first;
      add_product(as_real(matrix_.block(first, first, rows, std::min(strip, rows))), -1,
                  operand(as_real(lefts_.bottomRows(rows))), operand(rights_.rightCols(rows)),
                  2 * delayed_, 1);
    });
    delayed_ = 0;
  }

  ComplexMatrix matrix_;
  int size_, next_ = 0, delayed_ = 0;
  ComplexMatrix lefts_;    ///< each delayed column of L, and then i times it
  RealMatrix rights_;      ///< the real and the imaginary part of each delayed row of D Lᴴ
  ComplexMatrix columns_;  ///< the two candidates for the next pivot
  Inertia inertia_;
  Wide determinant_ = 1.0;
};

}  // namespace

Inertia inertia_of(ComplexMatrix matrix, int threads) {
  return HermitianElimination(std::move(matrix)).run(threads);
}

}  // namespace meanwave
