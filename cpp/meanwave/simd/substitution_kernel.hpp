// Substitution with L D Lᵀ for one right-hand side, which reads the panels where they lie. For a
// few sides that is faster than copying L out for products.
#pragma once

#include "meanwave/simd/vector.hpp"

namespace meanwave::simd {
namespace {

class Substitution {
  using V = Vector<double>;
  using Z = Split<double>;
  static constexpr int width = lanes<double>;

 public:
  Substitution(const Panels<double>& factors, int size, double* values)
      : factors_(factors), size_(size), x_(reinterpret_cast<Z*>(values)) {}

  void forward() {
    for (int first = 0; first < size_; first += width) {
      const double* panel = factors_.panels[first / width];
      Split<V> sums[2] = {};  // two, so that neither waits for the other
      for (int k = 0; k < first; k += 2) {
        subtract_product(sums[0], load_column(panel, k), x_[k]);
        subtract_product(sums[1], load_column(panel, k + 1), x_[k + 1]);
      }
      for (int i = 0; i < smaller(width, size_ - first); ++i) {
        Z& own = x_[first + i];
        own.re += sums[0].re[i] + sums[1].re[i], own.im += sums[0].im[i] + sums[1].im[i];
        for (int k = first; k < first + i; ++k) subtract_product(own, entry(first + i, k), x_[k]);
      }
    }
  }

  void divide() {
    for (int j = 0; j < size_; ++j) {
      const double re = factors_.pivots[4 * j], im = factors_.pivots[4 * j + 1];
      x_[j] = scaled(times(x_[j], Z{re, -im}), 1 / (re * re + im * im));
    }
  }

  /// `solved` has room for the whole solution, as the columns of one panel. The rows of a last,
  /// partial panel are taken one by one, since its other lanes may hold anything.
  void back(double* solved) {
    const int whole = size_ / width;
    for (int p = (size_ - 1) / width; p >= 0; --p) {
      const int first = p * width, end = smaller(first + width, size_);
      Split<V> sums[width] = {};
      for (int below = p + 1; below < whole; ++below) {
        const Split<V> known = load_column(solved, below);
        MEANWAVE_UNROLL
        for (int k = 0; k < width; ++k)
          subtract_product(sums[k], load_column(factors_.panels[below], first + k), known);
      }
      for (int k = end - 1; k >= first; --k) {
        Z own = x_[k];
        for (int i = 0; i < width; ++i)
          own.re += sums[k - first].re[i], own.im += sums[k - first].im[i];
        for (int row = k + 1; row < end; ++row) subtract_product(own, entry(row, k), x_[row]);
        for (int row = whole * width; p < whole && row < size_; ++row)
          subtract_product(own, entry(row, k), x_[row]);
        x_[k] = own;
        solved[first + k] = own.re, solved[first + width + k] = own.im;
      }
    }
  }

 private:
  Z entry(int row, int column) const {
    const double* at = factors_.panels[row / width] + Long{2} * width * column + row % width;
    return {at[0], at[width]};
  }

  const Panels<double>& factors_;
  int size_;
  Z* x_;
};

void substitute(const Panels<double>& factors, int size, double* values, double* scratch) {
  Substitution substitution(factors, size, values);
  substitution.forward(), substitution.divide(), substitution.back(scratch);
}

}  // namespace
}  // namespace meanwave::simd
