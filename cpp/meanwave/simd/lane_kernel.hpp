// Solves small Foldy-Lax systems side by side, one in each lane of the vectors.
//
// A system of 20 to 100 unknowns has columns too short to fill a vector. With a system in each
// lane, assembly and L D Lᵀ are the scalar algorithms, and no lane is idle. A lane with fewer
// particles than the others is filled up with particles that couple to nothing. The matrix is that
// of assembly_kernel.hpp, stored as its lower triangle by rows, and then the border's rows. For
// standing waves it is real: see solvers/standing_waves.hpp.
#pragma once

#include "meanwave/simd/assembly_kernel.hpp"
#include "meanwave/simd/radiation_kernel.hpp"

namespace meanwave::simd {
namespace {

/// `Entry` is Floats for standing waves, and else Split<Floats>.
template <class Entry>
class LaneSolver {
  using V = Floats;
  using Pair = Split<V>;
  static constexpr bool is_real = sizeof(Entry) == sizeof(V);
  static constexpr int width = lanes<float>;
  /// The side of a block that stays in registers.
  static constexpr int side = is_real ? (registers == 32 ? 4 : 3) : (registers == 32 ? 3 : 2);

 public:
  LaneSolver(const LaneSystems& job, float* scratch)
      : job_(job),
        particles_(job.particles),
        size_((2 * particles_.order + 1) * particles_.count),
        columns_(padded(size_)),
        border_(2 * particles_.modes + 1),
        rows_(columns_ + padded(border_)),
        top_(particles_.order + particles_.modes),
        row_starts_(reinterpret_cast<Entry**>(scratch)),
        entries_(scratch ? reinterpret_cast<Entry*>(scratch + table_size()) : nullptr) {}

  Long scratch_size() const {
    return table_size() + width * ((is_real ? 1 : 2) * work_offset() + 2 * work_size());
  }

  void solve() {
    for (int i = 0; i <= rows_; ++i) row_starts_[i] = entries_ + row_offset(i);
    for (int i = 0; i < particles_.count; ++i) {
      for (int j = 0; j < i; ++j) write_pair(i, j);
      write_own(i);
    }
    write_ratios();
    for (int j = 0; j < particles_.count; ++j) write_border(j);
    write_padding();
    for (int j = 0; j < columns_; j += side) factor_columns(j);
    if constexpr (is_real) {
      write_radiating_diagonals();
    } else {
      write_diagonals();
    }
    store(job_.growth, growth_);
  }

 private:
  static int padded(int size) { return (size + side - 1) / side * side; }
  /// The floats that `row_starts_` takes up, in whole cache lines.
  Long table_size() const { return (rows_ / 8 + 1) * 16; }
  static V at(const float* array, int index) { return load(array + Long{1} * width * index); }

  /// Rows of one block have one length, so that the block on the diagonal is whole.
  Long row_offset(int row) const {
    const Long block = smaller(row, columns_) / side, first = block * side;
    const Long length = row < columns_ ? first + side : columns_;
    return first * (first + side) / 2 + (row - first) * length;
  }
  Entry* row(int index) const { return row_starts_[index]; }
  Entry* pivots() const { return row(rows_); }
  Long work_offset() const { return row_offset(rows_) + columns_; }
  /// In pairs.
  Long work_size() const {
    return side * columns_ + Long{1} * (top_ + 2) * particles_.count +
           Long{4} * (top_ + particles_.order + 2) +
           (is_real ? padded(border_) * padded(border_) + RadiationSolver<V>::work_size(border_)
                    : 0);
  }
  Entry* work() const { return pivots() + columns_; }

  /// For standing waves, the matrix keeps its imaginary part and the border its real part.
  static MEANWAVE_INLINE Entry entry_of(const Pair& value, bool is_border = false) {
    if constexpr (is_real) {
      return is_border ? value.re : value.im;
    } else {
      return value;
    }
  }

  int index_of(int channel, int particle) const { return channel * particles_.count + particle; }
  V by_order(const float* array, int n, int particle) const {
    return at(array, n * particles_.count + particle);
  }
  auto is_present(int particle) const { return load(job_.counts) > float(particle); }

  void write_pair(int i, int j) {
    const V half_i = at(particles_.half_radius, i), half_j = at(particles_.half_radius, j);
    const V beta = half_i + half_j, inverse = 1 / beta;
    const V dx = is_present(i) ? at(particles_.x, i) - at(particles_.x, j) : 2 * beta;
    const V dy = is_present(i) ? at(particles_.y, i) - at(particles_.y, j) : V{};
    auto* ladder = reinterpret_cast<CosineAndSine<V>*>(work());
    climb_ladder<float>(
        particles_.hankel, dx, dy, beta, width, 2 * particles_.order,
        [&](int l, const Pair& cosine, const Pair& sine) { ladder[l] = {cosine, sine}; });
    const auto write = [&](int to, int from, V to_share, V from_share) {
      for_each_coupling<float>(
          particles_, ladder, beta, to_share, from_share,
          [&](int n) { return by_order(particles_.weight, n, to); },
          [&](int m) { return by_order(particles_.weight, m, from); },
          [&](int to_channel, int from_channel, const Pair& value) {
            const int r = index_of(to_channel, to), c = index_of(from_channel, from);
            if (r > c) row(r)[c] = entry_of(value);
          });
    };
    write(i, j, half_i * inverse, half_j * inverse);
    // Seen from the other particle, the wave l has the sign (−1)ˡ.
    write(j, i, -half_j * inverse, -half_i * inverse);
  }

  void write_own(int i) {
    for (int channel = 0; channel <= 2 * particles_.order; ++channel) {
      Entry* own = row(index_of(channel, i));
      for (int other = 0; other < channel; ++other) own[index_of(other, i)] = Entry{};
      const int n = (channel + 1) / 2;
      own[index_of(channel, i)] = entry_of(
          {by_order(particles_.diagonal, 2 * n, i), by_order(particles_.diagonal, 2 * n + 1, i)});
    }
  }

  V distance(int j) const {
    const V x = at(particles_.x, j), y = at(particles_.y, j);
    return square_root<float>(x * x + y * y);
  }
  /// 2/(k r), and then J_l/J_{l−1} for l = 1 … top + 1.
  Pair& ratio(int l, int j) const {
    return reinterpret_cast<Pair*>(work())[l * particles_.count + j];
  }

  // Miller's method: J_l/J_{l−1} = 1/(2l/z − J_{l+1}/J_l), from an order where J is negligible.
  // The particles are the inner loop, so that their divisions overlap.
  void write_ratios() {
    const Split<float> phase{float(particles_.hankel.phase[0]), -float(particles_.hankel.phase[1])};
    for (int j = 0; j < particles_.count; ++j) {
      const V reach = 2 / distance(j);
      ratio(0, j) = {reach * phase.re, reach * phase.im};
      ratio(top_ + 1, j) = Pair{};
    }
    const int first = top_ + 6 + int(job_.farthest + 2 * __builtin_sqrtf(job_.farthest));
    for (int l = first; l > 0; --l) {
      for (int j = 0; j < particles_.count; ++j) {
        const Pair step = scaled(ratio(0, j), float(l)), above = ratio(smaller(l, top_) + 1, j);
        ratio(smaller(l, top_ + 1), j) = inverse_of(Pair{step.re - above.re, step.im - above.im});
      }
    }
  }

  void write_border(int j) {
    const int order = particles_.order, modes = particles_.modes;
    const V r = distance(j);
    Pair h0, h1;
    look_up_hankel(particles_.hankel, r, width, h0, h1);
    // The Wronskian: J₁H₀ − J₀H₁ = 2i/(πz).
    const Pair product = times(ratio(1, j), h0), reach = scaled(ratio(0, j), 0.31830988618f);
    Pair radial =
        times(Pair{-reach.im, reach.re}, inverse_of(Pair{product.re - h1.re, product.im - h1.im}));
    auto* waves = reinterpret_cast<CosineAndSine<V>*>(&ratio(top_ + 2, 0)) + order;
    const Pair direction{at(particles_.x, j) / r, at(particles_.y, j) / r};
    Pair turn{V{} + 1, V{}};
    for (int l = 0; l <= top_; ++l, turn = times(turn, direction)) {
      if (l > 0) radial = times(radial, ratio(l, j));
      const float sign = l % 2 ? -1 : 1;
      if (l <= order) waves[-l] = {scaled(radial, sign * turn.re), scaled(radial, -sign * turn.im)};
      waves[l] = {scaled(radial, turn.re), scaled(radial, turn.im)};
    }
    const auto wave = [&](bool is_sine, int l) {
      return is_sine ? waves[l].sine : waves[l].cosine;
    };
    for (int channel = 0; channel <= 2 * order; ++channel) {
      const int n = (channel + 1) / 2, column = index_of(channel, j);
      const bool to_sine = n > 0 && channel % 2 == 0;
      const V weight = by_order(particles_.strength, n, j);
      const auto entry = [&](int m, bool is_sine, V norm) {
        return entry_of(border_entry(m, is_sine, n, to_sine, norm, wave), true);
      };
      row(columns_)[column] = entry(0, false, weight * 0.70710678119f);
      for (int m = 1; m <= modes; ++m) {
        row(columns_ + m)[column] = entry(m, false, weight);
        row(columns_ + modes + m)[column] = entry(m, true, weight);
      }
    }
  }

  void write_padding() {
    for (int i = size_; i < rows_; ++i) {
      const bool is_border = i >= columns_ && i < columns_ + border_;
      Entry* entries = row(i);
      for (int k = is_border ? size_ : 0; k < columns_; ++k) {
        if (k <= i) entries[k] = entry_of({V{} + float(k == i), V{}}, true);
      }
    }
    for (int i = 0; i < columns_; ++i) {  // above the diagonal, which whole blocks read
      for (int k = i + 1; k % side != 0; ++k) row(i)[k] = Entry{};
    }
  }

  /// x_ij = a_ij − Σ_{k<j} l_ik (d_k l_jk), for a block of rows and the columns from j.
  MEANWAVE_INLINE void update(Entry (&x)[side][side], Entry* const (&rows)[side], int j) const {
    MEANWAVE_UNROLL
    for (int r = 0; r < side; ++r) {
      MEANWAVE_UNROLL
      for (int c = 0; c < side; ++c) x[r][c] = rows[r][j + c];
    }
    subtract_sums(x, rows, 0, j);
  }

  /// Keeps d_k l_jk for the block of rows from j, and from ≤ k < to.
  MEANWAVE_INLINE void weigh_rows(int j, int from, int to) const {
    const Entry* diagonal = pivots();
    for (int c = 0; c < side; ++c) {
      const Entry* l = row(j + c);
      Entry* weighted = work() + c;
      for (int k = from; k < to; ++k) weighted[side * k] = times(l[k], diagonal[k]);
    }
  }

  MEANWAVE_INLINE void subtract_sums(Entry (&x)[side][side], Entry* const (&rows)[side], int from,
                                     int to) const {
    const Entry* weighted = work() + side * from;
    for (int k = from; k < to; ++k, weighted += side) {
      MEANWAVE_UNROLL
      for (int r = 0; r < side; ++r) {
        const Entry l = rows[r][k];
        MEANWAVE_UNROLL
        for (int c = 0; c < side; ++c) subtract_product(x[r][c], l, weighted[c]);
      }
    }
  }

  __attribute__((noinline)) void factor_columns(int j) {
    Entry *rows[side], x[side][side], corner[side][side], inverses[side];
    Entry* const diagonal = pivots();
    V sizes[side], growth = growth_;
    for (int c = 0; c < side; ++c) rows[c] = row(j + c);
    weigh_rows(j, 0, j);
    update(x, rows, j);
    MEANWAVE_UNROLL
    for (int c = 0; c < side; ++c) {
      MEANWAVE_UNROLL
      for (int r = c; r < side; ++r) {
        MEANWAVE_UNROLL
        for (int b = 0; b < c; ++b) subtract_product(x[r][c], x[r][b], corner[c][b]);
      }
      const Entry d = diagonal[j + c] = x[c][c];
      inverses[c] = inverse_of(d);
      sizes[c] = size_of(d);
      MEANWAVE_UNROLL
      for (int r = c + 1; r < side; ++r) {
        corner[r][c] = times(x[r][c], inverses[c]);
        watch(growth, corner[r][c], sizes[c]);
      }
    }
    for (int i = j + side; i < rows_; i += side) {
      Entry y[side][side];
      MEANWAVE_UNROLL
      for (int r = 0; r < side; ++r) rows[r] = row(i + r);
      update(y, rows, j);
      MEANWAVE_UNROLL
      for (int r = 0; r < side; ++r) {
        MEANWAVE_UNROLL
        for (int c = 0; c < side; ++c) {
          MEANWAVE_UNROLL
          for (int b = 0; b < c; ++b) subtract_product(y[r][c], y[r][b], corner[c][b]);
          const Entry l = rows[r][j + c] = times(y[r][c], inverses[c]);
          // A huge K would lose its digits in the radiation's single precision.
          if (is_real || i < columns_) watch(growth, l, sizes[c]);
        }
      }
    }
    growth_ = growth;
  }

  static MEANWAVE_INLINE void watch(V& largest, const Entry& l, V pivot_size) {
    const V growth = norm_of(l) * pivot_size;
    largest = growth > largest ? growth : largest;
  }

  void write_diagonals() {
    for (int side_index = 0; side_index < border_; ++side_index) {
      const Entry* l = row(columns_ + side_index);
      Entry negated{};
      for (int n = 0, k = 0; n <= particles_.order; ++n) {
        for (; k < index_of(2 * n + 1, 0); ++k)
          subtract_product(negated, times(l[k], pivots()[k]), l[k]);
        store_column(job_.squares, n * border_ + side_index, Entry{-negated.re, -negated.im});
      }
    }
  }

  /// Adds the columns from … to − 1 to the lower triangle of K.
  void add_to_form(V* form, int from, int to) const {
    const int stride = padded(border_);
    for (int j = 0; j < stride; j += side) {
      weigh_rows(columns_ + j, from, to);
      for (int i = j; i < stride; i += side) {
        Entry *rows[side], x[side][side] = {};
        MEANWAVE_UNROLL
        for (int r = 0; r < side; ++r) rows[r] = row(columns_ + i + r);
        subtract_sums(x, rows, from, to);
        MEANWAVE_UNROLL
        for (int r = 0; r < side; ++r) {
          MEANWAVE_UNROLL
          for (int c = 0; c < side; ++c) form[(i + r) * stride + j + c] -= x[r][c];
        }
      }
    }
  }

  void write_radiating_diagonals() {
    const int stride = padded(border_), modes = job_.wanted_modes, sides = 2 * modes + 1;
    V* const form = work() + side * columns_;
    for (int i = 0; i < stride * stride; ++i) form[i] = V{};
    for (int n = 0; n <= particles_.order; ++n) {
      add_to_form(form, n > 0 ? index_of(2 * n - 1, 0) : 0, index_of(2 * n + 1, 0));
      const RadiationSolver<V> solver(form, stride, border_,
                                      reinterpret_cast<Pair*>(form + stride * stride));
      for (int i = 0; i < sides; ++i)
        store_column(job_.squares, n * sides + i,
                     solver.diagonal_entry(row_among_modes(i, modes, particles_.modes)));
    }
  }

  const LaneSystems job_;
  const Assembly<float> particles_;
  const int size_, columns_, border_, rows_, top_;
  Entry** const row_starts_;
  Entry* const entries_;
  V growth_{};
};

Long lane_scratch(const LaneSystems& job) {
  return job.has_standing_waves ? LaneSolver<Floats>(job, nullptr).scratch_size()
                                : LaneSolver<Split<Floats>>(job, nullptr).scratch_size();
}

void solve_in_lanes(const LaneSystems& job, float* scratch) {
  [[maybe_unused]] const FlushSubnormals flush;
  if (job.has_standing_waves) return LaneSolver<Floats>(job, scratch).solve();
  LaneSolver<Split<Floats>>(job, scratch).solve();
}

}  // namespace
}  // namespace meanwave::simd
