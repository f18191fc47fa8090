// Products for the radial solver: a real matrix times a few columns, and complex arrays pointwise.
#pragma once

#include "meanwave/simd/vector.hpp"

namespace meanwave::simd {
namespace {

/// A strip of `row_padding` rows of A is stored whole, column after column.
template <int Columns>
MEANWAVE_INLINE void multiply_strip(int rows, int depth, int columns, const double* a,
                                    const double* b, int b_stride, double* c) {
  if constexpr (Columns > 1) {
    if (columns < Columns) {
      return multiply_strip<Columns - 1>(rows, depth, columns, a, b, b_stride, c);
    }
  }
  constexpr int vectors = row_padding / lanes<double>;
  Vector<double> sums[Columns][vectors] = {};
  for (int k = 0; k < depth; ++k) {
    MEANWAVE_UNROLL
    for (int j = 0; j < Columns; ++j) {
      MEANWAVE_UNROLL
      for (int v = 0; v < vectors; ++v) {
        sums[j][v] +=
            load(a + Long{1} * k * row_padding + v * lanes<double>) * b[Long{1} * j * b_stride + k];
      }
    }
  }
  MEANWAVE_UNROLL
  for (int j = 0; j < Columns; ++j) {
    MEANWAVE_UNROLL
    for (int v = 0; v < vectors; ++v) store(c + Long{1} * j * rows + v * lanes<double>, sums[j][v]);
  }
}

void multiply(int rows, int depth, int columns, const double* a, const double* b, int b_stride,
              double* c) {
  [[maybe_unused]] const FlushSubnormals flush;
  constexpr int group = is_neon ? 6 : 3 * lanes<double> / 2;
  for (int i = 0; i < rows; i += row_padding) {
    for (int j = 0; j < columns; j += group) {
      multiply_strip<group>(rows, depth, columns - j, a + Long{1} * i * depth,
                            b + Long{1} * j * b_stride, b_stride, c + Long{1} * j * rows + i);
    }
  }
}

void multiply_add(int count, const double* weight, const double* a, const double* b, double* c) {
  using V = Vector<double>;
  [[maybe_unused]] const FlushSubnormals flush;
  const Split<double> factor{weight[0], weight[1]};
  for (int i = 0; i < count; i += lanes<double>) {
    const auto product = times(times(Split<V>{load(a + i), load(a + count + i)}, factor),
                               Split<V>{load(b + i), load(b + count + i)});
    store(c + i, load(c + i) + product.re);
    store(c + count + i, load(c + count + i) + product.im);
  }
}

}  // namespace
}  // namespace meanwave::simd
