// Real matrix products, blocked for the caches as by Goto and van de Geijn (2008). Eigen's would
// do, but it cannot be compiled for several instruction sets in one program: see kernels.hpp.
#pragma once

#include "meanwave/simd/vector.hpp"

namespace meanwave::simd {
namespace {

constexpr int strip_vectors = is_neon ? 4 : vector_bytes == 64 ? 3 : 2;
constexpr int strip_rows = strip_vectors * lanes<double>,
              strip_columns = vector_bytes == 64 ? 8 : 6;

/// Copies rows into strips of `Height`, each stored column after column and padded with zeros.
template <int Height>
void pack_strips(Operand from, int rows, int depth, double* to) {
  for (int first = 0; first < rows; first += Height, to += Height * depth) {
    const double* source = from.data + first * from.row_step;
    const int height = smaller(Height, rows - first);
    if (height == Height && from.row_step == 1) {
      for (int k = 0; k < depth; ++k) {
        __builtin_memcpy(to + k * Height, source + k * from.column_step, sizeof(double) * Height);
      }
      continue;
    }
    for (int k = 0; k < depth; ++k) {
      MEANWAVE_UNROLL
      for (int i = 0; i < Height; ++i) {
        to[k * Height + i] = i < height ? source[i * from.row_step + k * from.column_step] : 0;
      }
    }
  }
}

template <int Vectors>
__attribute__((noinline)) void multiply_strips(int rows, int columns, int depth, double factor,
                                               const double* a, const double* b, double* c,
                                               Long c_step) {
  constexpr int width = lanes<double>;
  if constexpr (Vectors > 1) {
    if (rows <= (Vectors - 1) * width) {
      return multiply_strips<Vectors - 1>(rows, columns, depth, factor, a, b, c, c_step);
    }
  }
  Vector<double> sums[strip_columns][Vectors] = {};
  for (int j = 0; j < columns; ++j) {
    for (int v = 0; v < Vectors; ++v) __builtin_prefetch(c + j * c_step + v * width, 1);
  }
  _Pragma("GCC unroll 2") for (int k = 0; k < depth; ++k, a += strip_rows, b += strip_columns) {
    Vector<double> column[Vectors];
    MEANWAVE_UNROLL
    for (int v = 0; v < Vectors; ++v) column[v] = load(a + v * width);
    MEANWAVE_UNROLL
    for (int j = 0; j < strip_columns; ++j) {
      MEANWAVE_UNROLL
      for (int v = 0; v < Vectors; ++v) sums[j][v] += column[v] * b[j];
    }
  }
  MEANWAVE_UNROLL
  for (int j = 0; j < strip_columns; ++j) {
    if (j == columns) break;
    MEANWAVE_UNROLL
    for (int v = 0; v < Vectors; ++v) {
      double* at = c + j * c_step + v * width;
      if ((v + 1) * width <= rows) {
        store(at, load(at) + sums[j][v] * factor);
        continue;
      }
      double last[width];
      store(last, sums[j][v] * factor);
      for (int i = 0; i < smaller(rows - v * width, width); ++i) at[i] += last[i];
    }
  }
}

void add_product(const Product& job, double* scratch) {
  [[maybe_unused]] const FlushSubnormals flush;
  double *a = scratch, *b = scratch + product_depth * product_rows;
  for (int left = 0; left < job.columns; left += product_columns) {
    const int columns = smaller(product_columns, job.columns - left);
    for (int k = 0; k < job.depth; k += product_depth) {
      const int depth = smaller(product_depth, job.depth - k);
      const double* corner = job.b.data + k * job.b.row_step + left * job.b.column_step;
      pack_strips<strip_columns>({corner, job.b.column_step, job.b.row_step}, columns, depth, b);
      for (int top = 0; top < job.rows; top += product_rows) {
        const int rows = smaller(product_rows, job.rows - top);
        if (top + rows - 1 - left < job.lowest_diagonal) continue;
        corner = job.a.data + top * job.a.row_step + k * job.a.column_step;
        pack_strips<strip_rows>({corner, job.a.row_step, job.a.column_step}, rows, depth, a);
        for (int j = 0; j < columns; j += strip_columns) {
          for (int i = 0; i < rows; i += strip_rows) {
            if (top + i + strip_rows - 1 - left - j < job.lowest_diagonal) continue;
            multiply_strips<strip_vectors>(smaller(strip_rows, rows - i),
                                           smaller(strip_columns, columns - j), depth, job.factor,
                                           a + i * depth, b + j * depth,
                                           job.c + (left + j) * job.c_step + top + i, job.c_step);
          }
        }
      }
    }
  }
}

/// Does the rows from `first` on that fill whole groups of `Vectors`, and returns the next row.
template <int Vectors>
MEANWAVE_INLINE int subtract_column_strips(int first, int rows, int columns, const double* a,
                                           Long a_step, const double* x, Long x_step, double* y) {
  constexpr int width = lanes<double>;
  for (; first + Vectors * width <= rows; first += Vectors * width) {
    Vector<double> sums[Vectors] = {};
    for (int j = 0; j < columns; ++j) {
      MEANWAVE_UNROLL
      for (int v = 0; v < Vectors; ++v)
        sums[v] += load(a + j * a_step + first + v * width) * x[j * x_step];
    }
    MEANWAVE_UNROLL
    for (int v = 0; v < Vectors; ++v)
      store(y + first + v * width, load(y + first + v * width) - sums[v]);
  }
  return first;
}

void subtract_columns(int rows, int columns, const double* a, Long a_step, const double* x,
                      Long x_step, double* y) {
  [[maybe_unused]] const FlushSubnormals flush;
  int row = subtract_column_strips<6>(0, rows, columns, a, a_step, x, x_step, y);
  row = subtract_column_strips<2>(row, rows, columns, a, a_step, x, x_step, y);
  row = subtract_column_strips<1>(row, rows, columns, a, a_step, x, x_step, y);
  for (; row < rows; ++row) {
    double sum = 0;
    for (int j = 0; j < columns; ++j) sum += a[j * a_step + row] * x[j * x_step];
    y[row] -= sum;
  }
}

}  // namespace
}  // namespace meanwave::simd
