// The diagonal of (i − K)⁻¹ K for a real symmetric K in each lane: see solvers/standing_waves.hpp.
//
// With i − K = L D Lᵀ, the entry m is (L⁻¹ eₘ)ᵀ D⁻¹ (L⁻¹ K eₘ), which keeps its digits however
// small it is. No pivot is smaller than 1, so there is no need to choose them.
#pragma once

#include "meanwave/simd/vector.hpp"

namespace meanwave::simd {
namespace {

template <class V>
class RadiationSolver {
 public:
  static constexpr int work_size(int size) { return triangle(size) + 3 * size; }

  /// `standing_form` is K, with rows `stride` apart. Only its lower triangle is read.
  RadiationSolver(const V* standing_form, int stride, int size, Split<V>* work)
      : form_(standing_form),
        stride_(stride),
        size_(size),
        factor_(work),
        first_(work + triangle(size)),
        second_(first_ + size),
        inverses_(second_ + size) {
    for (int i = 0; i < size; ++i) factor_row(i);
  }

  Split<V> diagonal_entry(int m) const {
    Split<V> negated{};
    for (int i = 0; i < size_; ++i) {
      const Split<V>* l = factor_ + triangle(i);
      Split<V> column{i < m ? form_[m * stride_ + i] : form_[i * stride_ + m], V{}};
      Split<V> unit{V{} + float(i == m), V{}};
      for (int k = 0; k < smaller(m, i); ++k) subtract_product(column, l[k], first_[k]);
      for (int k = m; k < i; ++k) {
        subtract_product(column, l[k], first_[k]);
        subtract_product(unit, l[k], second_[k]);
      }
      first_[i] = column, second_[i] = unit;
      subtract_product(negated, times(column, inverses_[i]), unit);
    }
    return {-negated.re, -negated.im};
  }

 private:
  static constexpr int triangle(int rows) { return rows * (rows + 1) / 2; }

  void factor_row(int i) {
    Split<V>*l = factor_ + triangle(i), *weighted = first_;  // l_ik d_k
    for (int j = 0; j <= i; ++j) {
      Split<V> x{-form_[i * stride_ + j], V{} + float(i == j)};
      for (int k = 0; k < j; ++k) subtract_product(x, weighted[k], factor_[triangle(j) + k]);
      if (j == i) inverses_[i] = inverse_of(x);
      weighted[j] = x, l[j] = times(x, inverses_[j]);
    }
  }

  const V* const form_;
  const int stride_, size_;
  Split<V>*const factor_, *const first_, *const second_, *const inverses_;
};

}  // namespace
}  // namespace meanwave::simd
