// Assembles the balanced Foldy-Lax matrix of equations/foldy_lax.hpp, one particle's columns
// at a time and vectorised over the other particles. With C_l = H_l cos lθ, S_l = H_l sin lθ at rᵢ
// − rⱼ and σ = (−1)ⁿ, Graf's theorem takes order m at j to order n at i by εₙεₘ/2 times
//
//   cos m → cos n:   C_{m−n} + σ C_{m+n}        sin m → cos n:   S_{m−n} + σ S_{m+n}
//   cos m → sin n:  −S_{m−n} + σ S_{m+n}        sin m → sin n:   C_{m−n} − σ C_{m+n}
//
// The border is the same with J_l at rᵢ. With β = |k|(aᵢ + aⱼ)/2, α = aᵢ/(aᵢ + aⱼ), the scaled
// ladder ĥ and the scaled strengths τ, the two kinds of product have no factor out of range:
//
//   √|TₙTₘ| H_{n+m} = τₙτₘ αⁿ(1 − α)ᵐ C(n + m, n) ĥ_{n+m}
//   √|TₙTₘ| H_{n−m} = τₙτₘ αⁿ(1 − α)ᵐ (βᵐ/m!)² ĥ_{n−m} / C(n, m)
#pragma once

#include "meanwave/simd/wave_kernel.hpp"

namespace meanwave::simd {
namespace {

template <class V>
struct CosineAndSine {
  Split<V> cosine, sine;
};

template <class V>
MEANWAVE_INLINE Split<V> mix(V a, const Split<V>& x, V b, const Split<V>& y) {
  return {a * x.re + b * y.re, a * x.im + b * y.im};
}

/// Calls put(row channel, column channel, entry) for the orders n ≥ m of a pair. The shares are α
/// and 1 − α, and the weights give τ for an order.
template <class Real, class RowWeight, class ColumnWeight, class Put, class V = Vector<Real>>
MEANWAVE_INLINE void for_each_coupling(const Assembly<Real>& job, const CosineAndSine<V>* ladder,
                                       V beta, V row_share, V column_share, RowWeight row_weight,
                                       ColumnWeight column_weight, Put put) {
  // The system is T⁻¹ − G, so the powers start at −1. The factor σ goes into them too.
  V first_row_power = V{} - 1, column_power = V{} + 1, rise = V{} + 1;
  for (int m = 0; m <= job.order; ++m) {
    const V of_sum = column_power * column_weight(m);
    const V of_difference = of_sum * rise * rise * Real(m % 2 ? -1 : 1);
    const int from_cosine = m > 0 ? 2 * m - 1 : 0, from_sine = 2 * m;
    V row_power = first_row_power;
    for (int n = m; n <= job.order; ++n, row_power *= -row_share) {
      const Real* binomial = job.binomials + Long{2} * (n * job.binomial_stride + m);
      const V weight = row_power * row_weight(n);
      const V a = weight * of_difference * binomial[1], b = weight * of_sum * binomial[0];
      const CosineAndSine<V> low = ladder[n - m], high = ladder[n + m];
      const int to_cosine = n > 0 ? 2 * n - 1 : 0, to_sine = 2 * n;
      put(to_cosine, from_cosine, mix(a, low.cosine, b, high.cosine));
      if (n == 0) continue;
      put(to_sine, from_cosine, mix(a, low.sine, b, high.sine));
      if (m == 0) continue;
      put(to_cosine, from_sine, mix(-a, low.sine, b, high.sine));
      put(to_sine, from_sine, mix(a, low.cosine, -b, high.cosine));
    }
    first_row_power *= -row_share, column_power *= column_share;
    rise *= beta * (1 / Real(m + 1));
  }
}

template <class Real>
class Assembler {
  using V = Vector<Real>;
  static constexpr int width = lanes<Real>;

 public:
  Assembler(const Assembly<Real>& job, int rows, Real* scratch)
      : job_(job),
        plane_((rows + 2 * width - 1) / width * width),
        border_stride_((2 * job.order + job.modes + 1 + 2 * width) / width * width),
        scratch_(scratch) {}

  Long scratch_size() const { return columns_offset() + Long{2} * plane_ * channels(); }

  void write_particle(const Panels<Real>& matrix, int j) {
    // Downwards, so that what a vector writes past the last particle is overwritten later.
    for (int i = (job_.count - 1) / width * width; i >= 0; i -= width) write_couplings(i, j);
    const int size = channels() * job_.count, panels = (matrix.rows + width - 1) / width;
    if (job_.modes >= 0) prepare_border(j);
    for (int channel = 0; channel < channels(); ++channel) {
      Real* column = column_of(channel);
      const int n = (channel + 1) / 2, index = channel * job_.count + j;
      put(column, size, Split<V>{V{}, V{}});
      if (job_.modes >= 0) write_border(column, matrix.columns, channel, j);
      put(column, matrix.rows, Split<V>{V{}, V{}});
      for (int panel = index / width; panel < panels; ++panel) {
        const Real* from = column + panel * width;
        store_column(matrix.panels[panel], index, Split<V>{load(from), load(from + plane_)});
      }
      for (int row = size; width < column_group && row < matrix.columns; ++row) {
        set(matrix, row, index, 0, 0);
      }
      const Real* diagonal = job_.diagonal + Long{2} * (n * job_.stride + j);
      set(matrix, index, index, diagonal[0], diagonal[1]);
    }
  }

 private:
  int channels() const { return 2 * job_.order + 1; }
  Long border_offset() const { return Long{4} * width * channels(); }
  Long columns_offset() const { return border_offset() + Long{4} * border_stride_; }
  Real* column_of(int channel) const {
    return scratch_ + columns_offset() + Long{2} * plane_ * channel;
  }

  MEANWAVE_INLINE void put(Real* column, int row, const Split<V>& value) const {
    store(column + row, value.re);
    store(column + plane_ + row, value.im);
  }

  static void set(const Panels<Real>& matrix, int row, int column, Real re, Real im) {
    Real* at = matrix.panels[row / width] + Long{2} * width * column + row % width;
    at[0] = re;
    at[width] = im;
  }

  void write_couplings(int first, int j) {
    const int order = job_.order, count = job_.count;
    const V zero{}, index = counting_from<Real>(first);
    const auto other = (index != Real(j)) & (index < Real(count));
    const V beta = load(job_.half_radius + first) + job_.half_radius[j];
    const V dx = other ? load(job_.x + first) - job_.x[j] : 2 * beta;
    const V dy = other ? load(job_.y + first) - job_.y[j] : zero;
    auto* ladder = reinterpret_cast<CosineAndSine<V>*>(scratch_);
    climb_ladder<Real>(
        job_.hankel, dx, dy, beta, smaller(width, count - first), 2 * order,
        [&](int l, const Split<V>& cosine, const Split<V>& sine) { ladder[l] = {cosine, sine}; });

    const V inverse = 1 / beta;
    for_each_coupling<Real>(
        job_, ladder, beta, load(job_.half_radius + first) * inverse, job_.half_radius[j] * inverse,
        [&](int n) { return other ? load(job_.weight + n * job_.stride + first) : zero; },
        [&](int m) { return job_.weight[m * job_.stride + j]; },
        [&](int to, int from, const Split<V>& value) {
          put(column_of(from), to * count + first, value);
        });
  }

  /// Re C, Im C, Re S and Im S, each indexed by l ≥ −order.
  Real* border_part(int part) const {
    return scratch_ + border_offset() + part * border_stride_ + job_.order;
  }

  void prepare_border(int j) {
    const int top = job_.order + job_.modes;
    const double* radial = job_.regular + Long{2} * (top + 1) * j;
    const double x = job_.x[j], y = job_.y[j], r = __builtin_sqrt(x * x + y * y);
    const auto direction = r > 0 ? scaled(Split<double>{x, y}, 1 / r) : Split<double>{1, 0};
    Split<double> turn{1, 0};
    for (int l = 0; l <= top; ++l, turn = times(turn, direction)) {
      MEANWAVE_UNROLL
      for (int part = 0; part < 4; ++part) {
        const Real value = Real(radial[2 * l + part % 2] * (part < 2 ? turn.re : turn.im));
        if (l <= job_.order) border_part(part)[-l] = (l + part / 2) % 2 ? -value : value;
        border_part(part)[l] = value;
      }
    }
  }

  /// The border's rows are cos 0 … cos M, then sin 1 … sin M.
  void write_border(Real* column, int first_row, int channel, int j) {
    const int n = (channel + 1) / 2, modes = job_.modes;
    const bool to_sine = n > 0 && channel % 2 == 0;
    const V weight = V{} + job_.strength[n * job_.stride + j], flipped = n % 2 ? -weight : weight;
    const auto wave = [&](bool sine, int l) {
      return Split<V>{load(border_part(2 * sine) + l), load(border_part(2 * sine + 1) + l)};
    };
    for (int m = 0; m <= modes; m += width) {
      const V one = V{} + 1,
              norm = counting_from<Real>(m) > 0 ? one : one * Real(0.7071067811865476);
      put(column, first_row + m,
          mix((to_sine ? -weight : weight) * norm, wave(to_sine, m - n), flipped * norm,
              wave(to_sine, m + n)));
    }
    for (int m = 1; m <= modes; m += width) {
      put(column, first_row + modes + m,
          mix(weight, wave(!to_sine, m - n), to_sine ? -flipped : flipped, wave(!to_sine, m + n)));
    }
  }

  const Assembly<Real> job_;
  const int plane_, border_stride_;
  Real* const scratch_;
};

template <class Real>
Long assembly_scratch(const Assembly<Real>& job, int rows) {
  return Assembler<Real>(job, rows, nullptr).scratch_size();
}

template <class Real>
void assemble(const Assembly<Real>& job, const Panels<Real>& matrix, int from, int to,
              Real* scratch) {
  [[maybe_unused]] const FlushSubnormals flush;
  Assembler<Real> assembler(job, matrix.rows, scratch);
  for (int j = from; j < to; ++j) assembler.write_particle(matrix, j);
}

}  // namespace
}  // namespace meanwave::simd
