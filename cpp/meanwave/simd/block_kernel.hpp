// Any block of the Foldy-Lax matrix, between two lists of unknowns. The entries are those of
// assembly_kernel.hpp. A vector of the rows' particles meets one of the columns' at a time, and the
// channels that are wanted are picked from all of theirs.
#pragma once

#include "meanwave/simd/wave_kernel.hpp"

namespace meanwave::simd {
namespace {

/// Writes the wanted rows of a column, from a vector of sites for each channel.
MEANWAVE_INLINE void pick_channels(const Block& job, const double* channels, int first, int count,
                                   double* column) {
  const Sites& rows = job.rows;
  const Sites::Unknown* end = rows.unknowns + rows.starts[first + count];
  const Long step = job.row_step;
  _Pragma("GCC unroll 4") for (auto* row = rows.unknowns + rows.starts[first]; row != end; ++row)
      column[row->index * step] = channels[Long{row->channel} * lanes<double> + row->site - first];
}

class BlockFiller {
  using V = Vector<double>;
  static constexpr int width = lanes<double>;

 public:
  BlockFiller(const Block& job, double* scratch)
      : job_(job),
        ladder_(reinterpret_cast<V*>(scratch)),
        row_weights_(ladder_ + 4 * (job.rows.orders[0] + job.columns.orders[0] + 1)),
        rises_(row_weights_ + job.rows.orders[0] + 1),
        channels_(rises_ + job.rows.orders[0] + 1) {}

  void fill(int first, int j) {
    const Sites &rows = job_.rows, &columns = job_.columns;
    const int top = rows.orders[first], count = smaller(width, rows.count - first);
    const V zero{}, beta = load(rows.half_radius + first) + columns.half_radius[j];
    const V dx = load(rows.x + first) - columns.x[j];
    V dy = load(rows.y + first) - columns.y[j], sign = zero - 1;
    if (job_.period > 0) {
      const V turns = dy > job_.period / 2 ? zero + 1 : dy < -job_.period / 2 ? zero - 1 : zero;
      dy -= turns * job_.period;
      sign = turns == 0 ? sign : sign * job_.image_sign;
    }
    const auto apart = (dx * dx + dy * dy > 0) & (counting_from<double>(0) < double(count));
    climb_ladder<double>(job_.hankel, apart ? dx : 2 * beta, apart ? dy : zero, beta, count,
                         top + columns.orders[j],
                         [&](int l, const Split<V>& cosine, const Split<V>& sine) {
                           V* at = ladder_ + 4 * l;
                           at[0] = cosine.re, at[1] = cosine.im, at[2] = sine.re, at[3] = sine.im;
                         });
    const V inverse = 1 / beta, row_share = load(rows.half_radius + first) * inverse;
    V power = apart ? sign : zero, rise = zero + 1;
    for (int n = 0; n <= top; ++n, power *= -row_share) {
      row_weights_[n] = power * load(rows.weight + n * rows.stride + first);
      rises_[n] = rise;
      rise *= beta * beta * (-1 / double((n + 1) * (n + 1)));
    }

    V column_power = zero + 1;
    int m = 0;
    for (int u = columns.starts[j]; u < columns.starts[j + 1]; ++u) {
      const Sites::Unknown column = columns.unknowns[u];
      for (; m < (column.channel + 1) / 2; ++m) column_power *= columns.half_radius[j] * inverse;
      const bool is_sine = m > 0 && column.channel % 2 == 0;
      for (int part = 0; part < 2; ++part) {
        if (!job_.parts[part]) continue;
        double* entries = job_.parts[part] + column.index * job_.column_step;
        __builtin_prefetch(entries + rows.unknowns[rows.starts[first]].index * job_.row_step, 1);
        couple(top, m, is_sine, part, column_power * columns.weight[m * columns.stride + j]);
        pick_channels(job_, reinterpret_cast<const double*>(channels_), first, count, entries);
      }
    }
  }

 private:
  /// One part of one column, for every channel of the rows' particles.
  MEANWAVE_INLINE void couple(int top, int m, bool is_sine, int part, V column_weight) {
    for (int n = 0; n <= top; ++n) {
      const int least = smaller(n, m), most = n + m - least;
      const double* binomial = job_.binomials + Long{2} * (most * job_.binomial_stride + least);
      const V weight = row_weights_[n] * column_weight;
      const V a = weight * rises_[least] * binomial[1], b = weight * binomial[0];
      const V *low = ladder_ + 4 * (most - least) + part, *high = ladder_ + 4 * (n + m) + part;
      const V low_sine = n < m ? -a * low[2] : a * low[2];
      const V to_cosine = is_sine ? b * high[2] - low_sine : a * low[0] + b * high[0];
      channels_[2 * n] = is_sine ? a * low[0] - b * high[0] : low_sine + b * high[2];
      channels_[n > 0 ? 2 * n - 1 : 0] = to_cosine;
    }
  }

  const Block job_;
  V* const ladder_;  ///< [l][Re C, Im C, Re S, Im S]
  V* const row_weights_;
  V* const rises_;  ///< (−1)ⁿ (βⁿ/n!)²
  V* const channels_;
};

void fill_block(const Block& job, int from, int to, double* scratch) {
  [[maybe_unused]] const FlushSubnormals flush;
  BlockFiller filler(job, scratch);
  for (int j = from; j < to; ++j) {
    for (int first = 0; first < job.rows.count; first += lanes<double>) filler.fill(first, j);
  }
}

}  // namespace
}  // namespace meanwave::simd
