// Left-looking L D Lᵀ without pivoting. For a group of columns j, a register block of rows takes
//
//   x_ij = a_ij − Σ_{k<j} l_ik (d_k l_jk),     d_j = x_jj,     l_ij = x_ij/d_j.
#pragma once

#include "meanwave/simd/vector.hpp"

namespace meanwave::simd {
namespace {

template <class Real>
class TileFactoriser {
  using V = Vector<Real>;
  static constexpr int width = lanes<Real>, group = block_columns;
  /// A group's own rows lie in one panel, or in two for NEON's doubles.
  static constexpr int rows_per_panel = smaller(group, width), overhang = group - rows_per_panel;
  static_assert(overhang == 0 || overhang == width);
  using Group = typename VectorOf<Real, rows_per_panel * sizeof(Real)>::type;

 public:
  TileFactoriser(const Panels<Real>& matrix, int first_row)
      : matrix_(matrix),
        first_panel_(first_row / width),
        end_panel_((smaller(first_row + tile_side, matrix.rows) + width - 1) / width) {}

  Real factor(int first_column) {
    const int end = smaller(first_column + tile_side, matrix_.columns);
    const int left = smaller(first_column, matrix_.eliminated);
    int k = 0;
    if (vector_bytes == 64 && !matrix_.is_real &&
        first_column + tile_side <= first_panel_ * width && (end_panel_ - first_panel_) % 2 == 0) {
      for (; k + gauss_depth <= left; k += gauss_depth) {
        for (int j = first_column; j < end; j += gauss_columns)
          gauss_update(j, smaller(j + gauss_columns, end), k);
      }
    }
    for (; k < left; k += tile_side) {
      const int depth = smaller(tile_side, left - k);
      int j = first_column;
      // On the diagonal, two groups go together only if their own rows lie in one panel.
      if (matrix_.is_real && (width >= 2 * group || first_column < first_panel_ * width)) {
        for (; j + 2 * group <= end; j += 2 * group) real_update(j, k, depth);
      }
      for (; j < end; j += group) update(j, k, depth);
    }
    for (int j = first_column; j < end; j += group) {
      if (j < matrix_.eliminated) {
        finish_columns(j, first_column);
      } else if (first_column < matrix_.eliminated) {
        update(j, first_column, matrix_.eliminated - first_column);
      }
    }
    Real largest = 0;
    for (int i = 0; i < width; ++i) largest = growth_[i] > largest ? growth_[i] : largest;
    return largest;
  }

 private:
  Split<Real> entry(int row, int column) const {
    const Real* at = matrix_.panels[row / width] + Long{2} * width * column + row % width;
    return {at[0], at[width]};
  }

  /// Gathers d_k l_jk for one group of rows j.
  void pack(int j, int from, int depth) {
    pack_panel<0>(j, from, depth);
    if constexpr (overhang > 0) pack_panel<width>(j + width, from, depth);
  }

  template <int Offset>
  MEANWAVE_INLINE void pack_panel(int j, int from, int depth) {
    const Real* row = matrix_.panels[j / width] + Long{2} * width * from + j % width;
    const Real* pivot = matrix_.pivots + Long{4} * from;
    for (int k = 0; k < depth; ++k, row += 2 * width, pivot += 4) {
      Group re, im;
      __builtin_memcpy(&re, row, sizeof re);
      __builtin_memcpy(&im, row + width, sizeof im);
      const Group real = re * pivot[0] - im * pivot[1], imag = re * pivot[1] + im * pivot[0];
      __builtin_memcpy(packed_[k] + Offset, &real, sizeof real);
      __builtin_memcpy(packed_[k] + group + Offset, &imag, sizeof imag);
    }
  }

  void update(int j, int from, int depth) {
    pack(j, from, depth);
    if (j / width >= first_panel_) short_panel<false>(j, from, depth);
    const int panel = (j + overhang) / width;
    sweep<false>(panel < first_panel_ ? first_panel_ : panel, j, from, depth);
  }

  /// A panel ends at the diagonal, so the first of a group's two lacks the group's last columns.
  template <bool Finish>
  MEANWAVE_INLINE void short_panel(int j, int from, int depth) {
    if constexpr (overhang > 0) block<Finish, 1, width>(j / width, j, from, depth);
  }

  // Real entries leave room in the registers for two groups, which halves the rows that are read.
  __attribute__((noinline)) void real_update(int j, int from, int depth) {
    using Part = typename VectorOf<Real, smaller(2 * group, width) * sizeof(Real)>::type;
    for (int c = 0; c < 2 * group; c += width) {
      const Real* row = matrix_.panels[(j + c) / width] + Long{2} * width * from + (j + c) % width;
      for (int k = 0; k < depth; ++k, row += 2 * width) {
        Part l;
        __builtin_memcpy(&l, row, sizeof l);
        l *= matrix_.pivots[Long{4} * (from + k)];
        __builtin_memcpy(packed_[k] + c, &l, sizeof l);
      }
    }
    for (int panel = j / width < first_panel_ ? first_panel_ : j / width; panel < end_panel_;
         panel += block_vectors)
      real_block(end_panel_ - panel, panel, j, from, depth);
  }

  template <int Vectors = block_vectors>
  MEANWAVE_INLINE void real_block(int vectors, int panel, int j, int from, int depth) {
    if constexpr (Vectors > 1) {
      if (vectors < Vectors) return real_block<Vectors - 1>(vectors, panel, j, from, depth);
    }
    Real* const* rows = matrix_.panels + panel;
    V sums[Vectors][2 * group] = {};
    for (int k = 0; k < depth; ++k) {
      MEANWAVE_UNROLL
      for (int v = 0; v < Vectors; ++v) {
        const V l = load_column(rows[v], from + k).re;
        MEANWAVE_UNROLL
        for (int c = 0; c < 2 * group; ++c) sums[v][c] += l * packed_[k][c];
      }
    }
    MEANWAVE_UNROLL
    for (int v = 0; v < Vectors; ++v) {
      MEANWAVE_UNROLL
      for (int c = 0; c < 2 * group; ++c) {
        Real* at = rows[v] + Long{2} * width * (j + c);
        store(at, load(at) - sums[v][c]);
      }
    }
  }

  // Three real products make a complex one (Gauss): with p = ac, q = bd and r = (a + b)(c + d),
  // (a + ib)(c + id) = p − q + i(r − p − q). That needs 32 registers, and it pays only while the
  // rows stay in the first-level cache.
  static constexpr int gauss_depth = 64, gauss_columns = 96;
  using GaussFactors = Real[gauss_depth][3][group];

  __attribute__((noinline)) void gauss_update(int first, int end, int from) {
    alignas(64) GaussFactors factors[gauss_columns / group];
    for (int j = first; j < end; j += group) {
      pack(j, from, gauss_depth);
      for (int k = 0; k < gauss_depth; ++k) {
        Real(&to)[3][group] = factors[(j - first) / group][k];
        for (int c = 0; c < group; ++c) {
          to[0][c] = packed_[k][c];
          to[1][c] = packed_[k][group + c];
          to[2][c] = packed_[k][c] + packed_[k][group + c];
        }
      }
    }
    for (int panel = first_panel_; panel < end_panel_; panel += 2) {
      for (int j = first; j < end; j += group)
        gauss_block(panel, j, from, factors[(j - first) / group]);
    }
  }

  __attribute__((noinline)) void gauss_block(int panel, int j, int from,
                                             const GaussFactors& factors) {
    Real* const rows[2] = {matrix_.panels[panel], matrix_.panels[panel + 1]};
    V p[2][group] = {}, q[2][group] = {}, r[2][group] = {};
    _Pragma("GCC unroll 2") for (int k = 0; k < gauss_depth; ++k) {
      const Split<V> l[2] = {load_column(rows[0], from + k), load_column(rows[1], from + k)};
      const V both[2] = {l[0].re + l[0].im, l[1].re + l[1].im};
      MEANWAVE_UNROLL
      for (int c = 0; c < group; ++c) {
        p[0][c] += l[0].re * factors[k][0][c], p[1][c] += l[1].re * factors[k][0][c];
        q[0][c] += l[0].im * factors[k][1][c], q[1][c] += l[1].im * factors[k][1][c];
        r[0][c] += both[0] * factors[k][2][c], r[1][c] += both[1] * factors[k][2][c];
      }
    }
    MEANWAVE_UNROLL
    for (int v = 0; v < 2; ++v) {
      MEANWAVE_UNROLL
      for (int c = 0; c < group; ++c) {
        const Split<V> x = load_column(rows[v], j + c);
        store_column(rows[v], j + c,
                     Split<V>{x.re - (p[v][c] - q[v][c]), x.im - (r[v][c] - p[v][c] - q[v][c])});
      }
    }
  }

  void finish_columns(int j, int from) {
    pack(j, from, j - from);
    if (j / width < first_panel_) {
      for (int c = 1; c < group; ++c) {
        for (int b = 0; b < c; ++b) corner_[c][b] = entry(j + c, j + b);
      }
      return sweep<true>(first_panel_, j, from, j - from);
    }
    // The rows of the diagonal come first: they give the pivots that all others need.
    const int panel = (j + overhang) / width, leading = smaller(block_vectors, end_panel_ - panel);
    short_panel<false>(j, from, j - from);
    any_block<false>(leading, panel, j, from, j - from);
    factor_corner(j);
    short_panel<true>(j, from, 0);
    any_block<true>(leading, panel, j, from, 0);
    sweep<true>(panel + leading, j, from, j - from);
  }

  MEANWAVE_INLINE void factor_corner(int j) {
    Split<Real> x[group][group];
    MEANWAVE_UNROLL
    for (int c = 0; c < group; ++c) {
      MEANWAVE_UNROLL
      for (int r = c; r < group; ++r) {
        x[r][c] = entry(j + r, j + c);
        MEANWAVE_UNROLL
        for (int b = 0; b < c; ++b) subtract_product(x[r][c], x[r][b], corner_[c][b]);
      }
      const Split<Real> d = x[c][c];
      const auto inverse = inverse_of(d);
      Real* pivot = matrix_.pivots + Long{4} * (j + c);
      pivot[0] = d.re, pivot[1] = d.im, pivot[2] = inverse.re, pivot[3] = inverse.im;
      MEANWAVE_UNROLL
      for (int r = c + 1; r < group; ++r) corner_[r][c] = times(x[r][c], inverse);
    }
  }

  template <bool Finish>
  void sweep(int panel, int j, int from, int depth) {
    for (; panel < end_panel_; panel += block_vectors) {
      any_block<Finish>(smaller(block_vectors, end_panel_ - panel), panel, j, from, depth);
    }
  }

  template <bool Finish, int Vectors = block_vectors>
  MEANWAVE_INLINE void any_block(int vectors, int panel, int j, int from, int depth) {
    if constexpr (Vectors > 1) {
      if (vectors < Vectors) return any_block<Finish, Vectors - 1>(vectors, panel, j, from, depth);
    }
    block<Finish, Vectors>(panel, j, from, depth);
  }

  template <bool Finish, int Vectors, int Columns = group>
  __attribute__((noinline)) void block(int panel, int j, int from, int depth) {
    Real* rows[Vectors];
    Split<V> x[Vectors][Columns];
    MEANWAVE_UNROLL
    for (int v = 0; v < Vectors; ++v) {
      rows[v] = matrix_.panels[panel + v];
      MEANWAVE_UNROLL
      for (int c = 0; c < Columns; ++c) x[v][c] = load_column(rows[v], j + c);
    }
    const int real_depth = matrix_.is_real ? depth : 0;
    for (int k = 0; k < real_depth; ++k) {
      MEANWAVE_UNROLL
      for (int v = 0; v < Vectors; ++v) {
        const V l = load_column(rows[v], from + k).re;
        MEANWAVE_UNROLL
        for (int c = 0; c < Columns; ++c) x[v][c].re -= l * packed_[k][c];
      }
    }
    for (int k = real_depth; k < depth; ++k) {
      if constexpr (is_neon && is_clang) {
        subtract_by_lanes(x, rows, from + k, packed_[k]);
        continue;
      }
      Split<V> l[Vectors];
      MEANWAVE_UNROLL
      for (int v = 0; v < Vectors; ++v) l[v] = load_column(rows[v], from + k);
      MEANWAVE_UNROLL
      for (int c = 0; c < Columns; ++c) {
        const Split<Real> factor{packed_[k][c], packed_[k][group + c]};
        MEANWAVE_UNROLL
        for (int v = 0; v < Vectors; ++v) subtract_product(x[v][c], l[v], factor);
      }
    }
    MEANWAVE_UNROLL
    for (int v = 0; v < Vectors; ++v) {
      if constexpr (Finish) divide_by_pivots(x[v], (panel + v) * width, j);
      MEANWAVE_UNROLL
      for (int c = 0; c < Columns; ++c) store_column(rows[v], j + c, x[v][c]);
    }
  }

  /// NEON multiplies by one lane of a vector, so several factors share a register. With the real
  /// and the imaginary parts of l taken in turn, a whole block then fits in the 32 registers. Clang
  /// needs this form to avoid spills, but GCC spills with it and not with the plain one.
  template <int Vectors, int Columns>
  static MEANWAVE_INLINE void subtract_by_lanes(Split<V> (&x)[Vectors][Columns],
                                                Real* const (&rows)[Vectors], int column,
                                                const Real* factors) {
    MEANWAVE_UNROLL
    for (int part = 0; part < 2; ++part) {
      MEANWAVE_UNROLL
      for (int v = 0; v < Vectors; ++v) {
        const V l = load(rows[v] + (Long{2} * column + part) * width);
        MEANWAVE_UNROLL
        for (int c = 0; c < Columns; ++c) {
          const Real* first = factors + c / width * width;
          const Real re = load(first)[c % width], im = load(first + group)[c % width];
          if (part == 0) {
            x[v][c].re -= l * re, x[v][c].im -= l * im;
          } else {
            x[v][c].re += l * im, x[v][c].im -= l * re;
          }
        }
      }
    }
  }

  template <int Columns>
  MEANWAVE_INLINE void divide_by_pivots(Split<V> (&x)[Columns], int first_row, int j) {
    MEANWAVE_UNROLL
    for (int c = 1; c < Columns; ++c) {
      MEANWAVE_UNROLL
      for (int b = 0; b < c; ++b) subtract_product(x[c], x[b], corner_[c][b]);
    }
    const V row = counting_from<Real>(first_row), zero{};
    V growth = zero;
    MEANWAVE_UNROLL
    for (int c = 0; c < Columns; ++c) {
      const Real* pivot = matrix_.pivots + Long{4} * (j + c);
      x[c] = times(x[c], Split<Real>{pivot[2], pivot[3]});
      if (first_row <= j + overhang) {  // clear the diagonal and what lies above it
        x[c].re = row > Real(j + c) ? x[c].re : zero;
        x[c].im = row > Real(j + c) ? x[c].im : zero;
      }
      const Real size =
          (pivot[0] < 0 ? -pivot[0] : pivot[0]) + (pivot[1] < 0 ? -pivot[1] : pivot[1]);
      growth += (x[c].re * x[c].re + x[c].im * x[c].im) * size;
    }
    growth = row < Real(matrix_.watched) ? growth : zero;
    growth_ = growth > growth_ ? growth : growth_;
  }

  const Panels<Real> matrix_;
  const int first_panel_, end_panel_;
  V growth_{};
  Split<Real> corner_[group][group];  ///< l within the group's own rows
  alignas(64) Real packed_[tile_side][2 * group];
};

template <class Real>
Real factor_tile(const Panels<Real>& matrix, int first_row, int first_column) {
  [[maybe_unused]] const FlushSubnormals flush;
  return TileFactoriser<Real>(matrix, first_row).factor(first_column);
}

template <class Real>
void add_border_squares(const Panels<Real>& matrix, int from, int to, double* sums) {
  [[maybe_unused]] const FlushSubnormals flush;
  constexpr int width = lanes<Real>;
  for (int panel = matrix.columns / width; panel * width < matrix.rows; ++panel) {
    Split<Vector<Real>> sum{};
    for (int k = from; k < to; ++k) {
      const auto l = load_column(matrix.panels[panel], k);
      const Split<Real> pivot{matrix.pivots[Long{4} * k], matrix.pivots[Long{4} * k + 1]};
      const auto term = times(times(l, pivot), l);
      sum.re += term.re;
      sum.im += term.im;
    }
    for (int i = 0; i < width; ++i) {
      const int row = panel * width + i;
      if (row < matrix.columns || row >= matrix.rows) continue;
      sums[2 * (row - matrix.columns)] += sum.re[i];
      sums[2 * (row - matrix.columns) + 1] += sum.im[i];
    }
  }
}

}  // namespace
}  // namespace meanwave::simd
