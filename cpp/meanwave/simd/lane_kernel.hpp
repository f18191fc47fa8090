// Solves small Foldy-Lax systems side by side, one in each lane of the vectors.
//
// A system of 20 to 100 unknowns has columns too short to fill a vector. With a system in each
// lane, assembly and L D Lᵀ are the scalar algorithms, and no lane is idle. A lane with fewer
// particles than the others is filled up with particles that couple to nothing. The matrix is that
// of assembly_kernel.hpp, stored as its lower triangle by rows, and then the border's rows.
#pragma once

#include "meanwave/simd/assembly_kernel.hpp"

namespace meanwave::simd {
namespace {

class LaneSolver {
  using V = Vector<float>;
  using Entry = Split<V>;
  static constexpr int width = lanes<float>;
  /// The side of a block that stays in registers.
  static constexpr int side = registers == 32 ? 3 : 2;

 public:
  LaneSolver(const LaneSystems& job, float* scratch)
      : job_(job),
        particles_(job.particles),
        size_((2 * particles_.order + 1) * particles_.count),
        columns_(padded(size_)),
        border_(2 * particles_.modes + 1),
        rows_(columns_ + padded(border_)),
        top_(particles_.order + particles_.modes),
        entries_(reinterpret_cast<Entry*>(scratch)) {}

  Long scratch_size() const { return Long{2} * width * (work_offset() + work_size()); }

  void solve() {
    for (int i = 0; i < particles_.count; ++i) {
      for (int j = 0; j < i; ++j) write_pair(i, j);
      write_own(i);
    }
    write_ratios();
    for (int j = 0; j < particles_.count; ++j) write_border(j);
    write_padding();
    for (int j = 0; j < columns_; j += side) factor_columns(j);
    add_border_squares();
  }

 private:
  static int padded(int size) { return (size + side - 1) / side * side; }
  static V at(const float* array, int index) { return load(array + Long{1} * width * index); }

  /// Rows of one block have one length, so that the block on the diagonal is whole.
  Long row_offset(int row) const {
    const Long block = smaller(row, columns_) / side, first = block * side;
    const Long length = row < columns_ ? first + side : columns_;
    return first * (first + side) / 2 + (row - first) * length;
  }
  Entry* row(int index) const { return entries_ + row_offset(index); }
  Entry* pivots() const { return row(rows_); }
  Long work_offset() const { return row_offset(rows_) + columns_; }
  Long work_size() const {
    return side * columns_ + Long{1} * (top_ + 2) * particles_.count +
           Long{4} * (top_ + particles_.order + 2);
  }
  Entry* work() const { return entries_ + work_offset(); }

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
        [&](int l, const Entry& cosine, const Entry& sine) { ladder[l] = {cosine, sine}; });
    const auto write = [&](int to, int from, V to_share, V from_share) {
      for_each_coupling<float>(
          particles_, ladder, beta, to_share, from_share,
          [&](int n) { return by_order(particles_.weight, n, to); },
          [&](int m) { return by_order(particles_.weight, m, from); },
          [&](int to_channel, int from_channel, const Entry& value) {
            const int r = index_of(to_channel, to), c = index_of(from_channel, from);
            if (r > c) row(r)[c] = value;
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
      own[index_of(channel, i)] = {by_order(particles_.diagonal, 2 * n, i),
                                   by_order(particles_.diagonal, 2 * n + 1, i)};
    }
  }

  static MEANWAVE_INLINE Entry inverse_of(const Entry& z) {
    return scaled(Entry{z.re, -z.im}, 1 / (z.re * z.re + z.im * z.im));
  }
  V distance(int j) const {
    const V x = at(particles_.x, j), y = at(particles_.y, j);
    return square_root<float>(x * x + y * y);
  }
  /// 2/(k r), and then J_l/J_{l−1} for l = 1 … top + 1.
  Entry& ratio(int l, int j) const { return work()[l * particles_.count + j]; }

  // Miller's method: J_l/J_{l−1} = 1/(2l/z − J_{l+1}/J_l), from an order where J is negligible.
  // The particles are the inner loop, so that their divisions overlap.
  void write_ratios() {
    const Split<float> phase{float(particles_.hankel.phase[0]), -float(particles_.hankel.phase[1])};
    for (int j = 0; j < particles_.count; ++j) {
      const V reach = 2 / distance(j);
      ratio(0, j) = {reach * phase.re, reach * phase.im};
      ratio(top_ + 1, j) = Entry{};
    }
    const int first = top_ + 6 + int(job_.farthest + 2 * __builtin_sqrtf(job_.farthest));
    for (int l = first; l > 0; --l) {
      for (int j = 0; j < particles_.count; ++j) {
        const Entry step = scaled(ratio(0, j), float(l)), above = ratio(smaller(l, top_) + 1, j);
        ratio(smaller(l, top_ + 1), j) = inverse_of({step.re - above.re, step.im - above.im});
      }
    }
  }

  void write_border(int j) {
    const int order = particles_.order, modes = particles_.modes;
    const V r = distance(j);
    Entry h0, h1;
    look_up_hankel(particles_.hankel, r, width, h0, h1);
    // The Wronskian: J₁H₀ − J₀H₁ = 2i/(πz).
    const Entry product = times(ratio(1, j), h0), reach = scaled(ratio(0, j), 0.31830988618f);
    Entry radial =
        times(Entry{-reach.im, reach.re}, inverse_of({product.re - h1.re, product.im - h1.im}));
    auto* waves = reinterpret_cast<CosineAndSine<V>*>(&ratio(top_ + 2, 0)) + order;
    const Entry direction{at(particles_.x, j) / r, at(particles_.y, j) / r};
    Entry turn{V{} + 1, V{}};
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
      row(columns_)[column] = border_entry(0, false, n, to_sine, weight * 0.70710678119f, wave);
      for (int m = 1; m <= modes; ++m) {
        row(columns_ + m)[column] = border_entry(m, false, n, to_sine, weight, wave);
        row(columns_ + modes + m)[column] = border_entry(m, true, n, to_sine, weight, wave);
      }
    }
  }

  void write_padding() {
    for (int i = size_; i < rows_; ++i) {
      const bool is_border = i >= columns_ && i < columns_ + border_;
      Entry* entries = row(i);
      for (int k = is_border ? size_ : 0; k < columns_; ++k) {
        if (k <= i) entries[k] = {V{} + float(k == i), V{}};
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
    const Entry* weighted = work();
    for (int k = 0; k < j; ++k, weighted += side) {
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
    V sizes[side];
    for (int c = 0; c < side; ++c) {
      rows[c] = row(j + c);
      Entry* weighted = work() + c;
      for (int k = 0; k < j; ++k) weighted[side * k] = times(rows[c][k], diagonal[k]);
    }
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
      sizes[c] = (d.re < 0 ? -d.re : d.re) + (d.im < 0 ? -d.im : d.im);
      MEANWAVE_UNROLL
      for (int r = c + 1; r < side; ++r) {
        corner[r][c] = times(x[r][c], inverses[c]);
        watch(corner[r][c], sizes[c]);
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
          if (i < columns_) watch(l, sizes[c]);
        }
      }
    }
  }

  MEANWAVE_INLINE void watch(const Entry& l, V pivot_size) {
    const V growth = (l.re * l.re + l.im * l.im) * pivot_size;
    growth_ = growth > growth_ ? growth : growth_;
  }

  void add_border_squares() {
    for (int side_index = 0; side_index < border_; ++side_index) {
      const Entry* l = row(columns_ + side_index);
      Entry negated{};
      for (int n = 0, k = 0; n <= particles_.order; ++n) {
        for (; k < index_of(2 * n + 1, 0); ++k)
          subtract_product(negated, times(l[k], pivots()[k]), l[k]);
        store_column(job_.squares, n * border_ + side_index, Entry{-negated.re, -negated.im});
      }
    }
    store(job_.growth, growth_);
  }

  const LaneSystems job_;
  const Assembly<float> particles_;
  const int size_, columns_, border_, rows_, top_;
  Entry* const entries_;
  V growth_{};
};

Long lane_scratch(const LaneSystems& job) { return LaneSolver(job, nullptr).scratch_size(); }

void solve_in_lanes(const LaneSystems& job, float* scratch) {
  [[maybe_unused]] const FlushSubnormals flush;
  LaneSolver(job, scratch).solve();
}

}  // namespace
}  // namespace meanwave::simd
