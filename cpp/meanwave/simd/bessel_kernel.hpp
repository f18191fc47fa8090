// Sums of Jₗ(z r) over many real r, for l = 0 … top and one complex z with Re z ≥ 0.
//
// Close nodes take Miller's recurrence for Fₗ = Jₗ l!/(x/2)ˡ, which stays of size 1. It is
// normalised by e^{∓ix} = J₀ + 2 Σ (∓i)ⁿ Jₙ. Distant ones take Hankel's expansion of J₀ and J₁
// (DLMF 10.17.3), and recur upwards. linalg/bessel_sums.cpp says which are which.
#pragma once

#include "meanwave/simd/vector.hpp"

namespace meanwave::simd {
namespace {

class BesselSummer {
  using V = Vector<double>;
  using Z = Split<V>;
  using Bits = decltype(V{} < V{});
  static constexpr int width = lanes<double>;
  /// Adding it rounds a number to a whole one, which then stands in the lowest bits.
  static constexpr double rounder = 0x1.8p52;

 public:
  BesselSummer(const BesselJob& job, double* scratch)
      : job_(job),
        z_{job.z[0], job.z[1]},
        ladder_(reinterpret_cast<Z*>(scratch)),
        sums_(ladder_ + job.top + 1) {}

  void run(double* results) {
    const int count = (job_.top + 1) * job_.columns;
    for (int i = 0; i < count; ++i) sums_[i] = Z{V{}, V{}};
    for (int first = 0; first < job_.nodes; first += width) {
      const V r = load(job_.r + first);
      r[0] < job_.upwards_from ? recur_downwards(r) : recur_upwards(r);
      const double* weights = job_.weights + Long{2} * count * first;
      for (int l = 0, i = 0; l <= job_.top; ++l) {
        const Z wave = ladder_[l];
        for (const int end = i + job_.columns; i < end; ++i)
          subtract_product(sums_[i], load_column(weights, i), wave);
      }
    }
    for (int i = 0; i < count; ++i) {
      results[2 * i] = results[2 * i + 1] = 0;
      for (int lane = 0; lane < width; ++lane)
        results[2 * i] -= sums_[i].re[lane], results[2 * i + 1] -= sums_[i].im[lane];
    }
  }

 private:
  /// cos a + i sin a, for |a| below a million. π/2 is split so that its multiples are exact.
  static MEANWAVE_INLINE Z turned_by(V a) {
    const V shifted = a * 0.6366197723675814 + rounder, n = shifted - rounder;
    const V t = a - n * 1.5707963267341256 - n * 6.077100506303966e-11 - n * 2.0222662487959506e-21;
    V cosine = V{} + 1, sine = cosine;
    MEANWAVE_UNROLL
    for (int p = 16; p > 0; p -= 2) {
      cosine = 1 - t * t * (1.0 / (p * (p - 1))) * cosine;
      sine = 1 - t * t * (1.0 / (p * (p + 1))) * sine;
    }
    sine *= t;
    const Bits is_odd = (Bits(shifted) & 1) != 0;
    const V sign = (Bits(shifted) & 2) != 0 ? V{} - 1 : V{} + 1;
    return {sign * (is_odd ? -sine : cosine), sign * (is_odd ? cosine : sine)};
  }

  /// For |b| below 700.
  static MEANWAVE_INLINE V exponential(V b) {
    const V shifted = b * 1.4426950408889634 + rounder, n = shifted - rounder;
    const V t = b - n * 0.6931471803691238 - n * 1.9082149292705877e-10;
    V sum = V{} + 1;
    MEANWAVE_UNROLL
    for (int p = 13; p > 0; --p) sum = 1 + t * (1.0 / p) * sum;
    return sum * V((((Bits(shifted) & 0x7ff) + 1023) & 0x7ff) << 52);
  }

  void recur_downwards(V r) {
    const Z half{r * (z_.re / 2), r * (z_.im / 2)}, quarter_square = times(half, half);
    const double way = z_.im >= 0 ? -1 : 1;  // of the exponential that does not cancel
    const Z step{-way * half.im, way * half.re};
    const double size = job_.size * r[width - 1];
    Z above{V{} + 1, V{}}, current = above, sum = above;
    for (int n = (size > job_.top ? int(size) : job_.top) + 14 + int(7 * __builtin_sqrt(size));
         n > 0; --n) {
      if (n <= job_.top) ladder_[n] = current;
      Z below = current;
      subtract_product(below, scaled(quarter_square, 1.0 / (n * (n + 1))), above);
      above = current, current = below;
      sum = times(scaled(step, 1.0 / n), sum);
      sum.re += current.re, sum.im += current.im;
    }
    ladder_[0] = current;
    const Z total{2 * sum.re - current.re, 2 * sum.im - current.im};
    const Z wave = scaled(turned_by(2 * step.im), exponential(2 * step.re));
    Z factor = scaled(times(wave, Z{total.re, -total.im}),
                      1 / (total.re * total.re + total.im * total.im));
    for (int l = 0; l <= job_.top; ++l) {
      ladder_[l] = times(ladder_[l], factor);
      factor = times(factor, scaled(half, 1.0 / (l + 1)));
    }
  }

  void recur_upwards(V r) {
    const V inverse = 1 / r, u = inverse * inverse;
    const double size = job_.size * r[0];
    Z series[4] = {};  // P₀, Q₀, P₁ and Q₁, each times √(2/πz)
    for (int p = size > 300 ? 3 : size > 60 ? 6 : BesselJob::terms - 1; p >= 0; --p) {
      MEANWAVE_UNROLL
      for (int i = 0; i < 4; ++i)
        series[i] = {series[i].re * u + job_.series[p][i][0],
                     series[i].im * u + job_.series[p][i][1]};
    }
    const Z turn = turned_by(r * z_.re - 0.7853981633974483);
    const V rise = exponential(r * z_.im), fall = 1 / rise,
            half_root = 0.5 * square_root<double>(inverse);
    const V even = half_root * (rise + fall), odd = half_root * (rise - fall);
    const Z cosine{turn.re * even, -turn.im * odd}, sine{turn.im * even, turn.re * odd};
    Z below = times(series[0], cosine), current = times(series[2], sine);
    subtract_product(below, scaled(series[1], inverse), sine);
    subtract_product(current, scaled(series[3], -inverse), cosine);
    const double norm = 2 / (job_.size * job_.size);
    const Z two_over_x{inverse * (z_.re * norm), inverse * (-z_.im * norm)};
    ladder_[0] = below;
    for (int l = 1; l <= job_.top; ++l) {
      ladder_[l] = current;
      const Z next = times(scaled(two_over_x, double(l)), current);
      current = {next.re - below.re, next.im - below.im}, below = ladder_[l];
    }
  }

  const BesselJob& job_;
  const Split<double> z_;
  Z *const ladder_, *const sums_;
};

void sum_bessels(const BesselJob& job, double* scratch, double* results) {
  [[maybe_unused]] const FlushSubnormals flush;
  BesselSummer(job, scratch).run(results);
}

}  // namespace
}  // namespace meanwave::simd
