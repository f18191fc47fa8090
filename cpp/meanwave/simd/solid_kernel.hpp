// Any block of the Foldy-Lax matrix in a solid host. It is block_kernel.hpp for the unknowns of
// particles/response.hpp.
//
// An unknown with the shares (m₁, m₂) of O₁ and O₂ has the potentials a = m₁ + m₂ and b = −m₂. Its
// coupling to another has the two terms of assembly_kernel.hpp, with the ladders
//
//   order |n − m|:   a a′ ĥᴾ + b b′ ĥˢ,  each times its own ((kβ)ᵐ/m!)²
//   order n + m:     a a′ ĥᴾ − b b′ ĥˢ = (m₁ a′ + m₂ m₁′) ĥᴾ + m₂ m₂′ (ĥᴾ − ĥˢ).
//
// The difference ĥᴾ − ĥˢ has a recurrence of its own, so nothing cancels at long waves.
#pragma once

#include "meanwave/simd/block_kernel.hpp"

namespace meanwave::simd {
namespace {

class SolidFiller {
  using V = Vector<double>;
  using Z = Split<V>;
  static constexpr int width = lanes<double>;

  struct Rung {
    Z pressure, difference, turn;
  };
  /// What one order of the rows shares with all unknowns of one order of the column: the real and
  /// the imaginary part of each ladder, with its weight.
  struct Term {
    V low_pressure[2], low_shear[2], high_pressure[2], high_difference[2];
  };

 public:
  SolidFiller(const SolidBlock& job, double* scratch)
      : job_(job.block),
        solid_(job),
        ladder_(reinterpret_cast<Rung*>(scratch)),
        terms_(reinterpret_cast<Term*>(ladder_ + job_.rows.orders[0] + job_.columns.orders[0] + 2)),
        rises_(reinterpret_cast<Z*>(terms_ + job_.rows.orders[0] + 1)),
        powers_(reinterpret_cast<V*>(rises_ + 2 * (job_.rows.orders[0] + 1))),
        channels_(powers_ + job_.rows.orders[0] + 1) {}

  void fill(int first, int j) {
    const Sites &rows = job_.rows, &columns = job_.columns;
    const int top = rows.orders[first], count = smaller(width, rows.count - first);
    const V zero{}, beta = load(rows.half_radius + first) + columns.half_radius[j];
    const V dx = load(rows.x + first) - columns.x[j], dy = load(rows.y + first) - columns.y[j];
    // A particle does not meet itself, nor a point inside it. Its surface, to rounding, is outside.
    const auto apart = (dx * dx + dy * dy >= 4 * (1 - 2e-11) * beta * beta) &
                       (counting_from<double>(0) < double(count));
    const Z pressure = scaled(Z{zero + solid_.squares[0], zero + solid_.squares[1]}, beta * beta);
    const Z shear = scaled(Z{zero + solid_.squares[2], zero + solid_.squares[3]}, beta * beta);
    climb(apart ? dx : 2 * beta, apart ? dy : zero, beta, pressure, shear, count,
          top + columns.orders[j]);

    const V inverse = 1 / beta, row_share = load(rows.half_radius + first) * inverse;
    powers_[0] = apart ? zero - 1 : zero;
    rises_[0] = rises_[1] = {zero + 1, zero};
    for (int n = 1; n <= top; ++n) {
      powers_[n] = -row_share * powers_[n - 1];
      rises_[2 * n] = scaled(times(rises_[2 * n - 2], pressure), -1 / double(n * n));
      rises_[2 * n + 1] = scaled(times(rises_[2 * n - 1], shear), -1 / double(n * n));
    }

    V column_power = zero + 1;
    for (int u = columns.starts[j], m = 0, prepared = -1; u < columns.starts[j + 1]; ++u) {
      const Sites::Unknown column = columns.unknowns[u];
      for (; m < (column.channel + 2) / 4; ++m) column_power *= columns.half_radius[j] * inverse;
      if (prepared != m) prepare(top, prepared = m, column_power);
      const int unknown = m > 0 ? (column.channel + 2) / 2 % 2 : column.channel;
      const double* shares = columns.weight + (Long{4} * m + 2 * unknown) * columns.stride + j;
      for (int part = 0; part < 2; ++part) {
        if (!job_.parts[part]) continue;
        double* entries = job_.parts[part] + column.index * job_.column_step;
        __builtin_prefetch(entries + rows.unknowns[rows.starts[first]].index * job_.row_step, 1);
        couple(first, top, m, column.channel % 2, part, shares[0], shares[columns.stride]);
        pick_channels(job_, reinterpret_cast<const double*>(channels_), first, count, entries);
      }
    }
  }

 private:
  /// `pressure` and `shear` are (kβ)² for each wave. The tables hold H₀ and ĥ₁ + i/π.
  MEANWAVE_INLINE void climb(V dx, V dy, V beta, const Z& pressure, const Z& shear, int count,
                             int top) {
    const V r = square_root<double>(dx * dx + dy * dy), inverse = 1 / r, reach = 2 * beta * inverse;
    Z p0, p1, s0, s1;
    look_up_hankel(solid_.pressure, r * solid_.ratio, count, p0, p1);
    look_up_hankel(job_.hankel, r, count, s0, s1);
    const Z direction{dx * inverse, dy * inverse};
    const Z gap{pressure.re - shear.re, pressure.im - shear.im};
    ladder_[0] = {p0, {p0.re - s0.re, p0.im - s0.im}, {V{} + 1, V{}}};
    ladder_[1] = {{reach * p1.re, reach * (p1.im - 0.3183098861837907)},
                  {reach * (p1.re - s1.re), reach * (p1.im - s1.im)},
                  direction};
    for (int l = 1; l < top; ++l) {
      const Rung &below = ladder_[l - 1], &here = ladder_[l];
      const double share = 1 / double(l * (l + 1));
      const V rise = reach * (l * l * share);
      const Z fall = scaled(below.pressure, share);
      Rung above{scaled(here.pressure, rise), scaled(here.difference, rise),
                 times(here.turn, direction)};
      subtract_product(above.pressure, fall, pressure);
      subtract_product(above.difference, fall, gap);
      subtract_product(above.difference, scaled(below.difference, share), shear);
      ladder_[l + 1] = above;
    }
  }

  MEANWAVE_INLINE void prepare(int top, int m, V column_power) {
    for (int n = 0; n <= top; ++n) {
      const int least = smaller(n, m), most = n + m - least;
      const double* binomial = job_.binomials + Long{2} * (most * job_.binomial_stride + least);
      const V weight = powers_[n] * column_power, a = weight * binomial[1],
              b = weight * binomial[0];
      const Rung &low = ladder_[most - least], &high = ladder_[n + m];
      const Z of_shear{low.pressure.re - low.difference.re, low.pressure.im - low.difference.im};
      const Z p = times(low.pressure, rises_[2 * least]),
              s = times(of_shear, rises_[2 * least + 1]);
      terms_[n] = {{a * p.re, a * p.im},
                   {a * s.re, a * s.im},
                   {b * high.pressure.re, b * high.pressure.im},
                   {b * high.difference.re, b * high.difference.im}};
    }
  }

  /// One part of one column, for every channel of the rows' particles.
  MEANWAVE_INLINE void couple(int first, int top, int m, bool is_sine, int part, double m1,
                              double m2) {
    const int stride = job_.rows.stride;
    for (int n = 0; n <= top; ++n) {
      const Term& term = terms_[n];
      const V low_1 = (m1 + m2) * term.low_pressure[part],
              low_2 = low_1 + m2 * term.low_shear[part];
      const V high_1 = (m1 + m2) * term.high_pressure[part];
      const V high_2 = m1 * term.high_pressure[part] + m2 * term.high_difference[part];
      const Z low_turn = ladder_[n < m ? m - n : n - m].turn, high_turn = ladder_[n + m].turn;
      const V low_sine = n < m ? -low_turn.im : low_turn.im;
      MEANWAVE_UNROLL
      for (int unknown = 0; unknown < 2; ++unknown) {
        const double* shares = job_.rows.weight + (Long{4} * n + 2 * unknown) * stride + first;
        const V row_1 = load(shares), row_2 = load(shares + stride);
        const V low = row_1 * low_1 + row_2 * low_2, high = row_1 * high_1 + row_2 * high_2;
        const V to_cosine = is_sine ? high * high_turn.im - low * low_sine
                                    : low * low_turn.re + high * high_turn.re;
        const V to_sine = is_sine ? low * low_turn.re - high * high_turn.re
                                  : low * low_sine + high * high_turn.im;
        if (n == 0) {
          channels_[unknown] = unknown == 0 ? to_cosine : to_sine;
        } else {
          channels_[4 * n - 2 + 2 * unknown] = to_cosine;
          channels_[4 * n - 1 + 2 * unknown] = to_sine;
        }
      }
    }
  }

  const Block job_;
  const SolidBlock& solid_;
  Rung* const ladder_;
  Term* const terms_;
  Z* const rises_;   ///< [n][wave]: (−1)ⁿ ((kβ)ⁿ/n!)²
  V* const powers_;  ///< −(−α)ⁿ
  V* const channels_;
};

void fill_solid_block(const SolidBlock& job, int from, int to, double* scratch) {
  [[maybe_unused]] const FlushSubnormals flush;
  SolidFiller filler(job, scratch);
  for (int j = from; j < to; ++j) {
    for (int first = 0; first < job.block.rows.count; first += lanes<double>) filler.fill(first, j);
  }
}

}  // namespace
}  // namespace meanwave::simd
