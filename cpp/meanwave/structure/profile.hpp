// A number density that varies across a specimen: 𝔫(r) = 𝔫 · factor(r).
#pragma once

#include <algorithm>

#include "meanwave/base/types.hpp"

namespace meanwave {

/// A factor on the number density, linear in r between rows and constant beyond them. A repeated r
/// is a jump. No rows means 1 everywhere.
struct Profile {
  RealVector r, factor;

  bool is_uniform() const { return r.empty(); }
  double largest() const { return is_uniform() ? 1 : std::ranges::max(factor); }

  double operator()(double at) const {
    if (is_uniform()) return 1;
    const auto above = std::ranges::upper_bound(r, at) - r.begin();
    if (above == 0 || above == length(r)) return above == 0 ? factor.front() : factor.back();
    return std::lerp(factor[above - 1], factor[above],
                     (at - r[above - 1]) / (r[above] - r[above - 1]));
  }

  /// `from`, the distinct rows between, and `to`.
  RealVector knots(double from, double to) const {
    RealVector result{from};
    for (auto row = std::ranges::upper_bound(r, from); row != r.end() && *row < to; ++row) {
      if (*row > result.back()) result.push_back(*row);
    }
    result.push_back(to);
    return result;
  }

  /// ∫ factor dx, where r is the depth in a slab.
  double integral(double from, double to) const {
    const RealVector edges = knots(from, to);
    double sum = 0;
    for (int i = 1; i < length(edges); ++i)
      sum += (edges[i] - edges[i - 1]) * (*this)((edges[i] + edges[i - 1]) / 2);
    return sum;
  }

  /// ∫ factor dA over a ring. Two Gauss points a piece are exact.
  double area(double from, double to) const {
    const RealVector edges = knots(from, to);
    double sum = 0;
    for (int i = 1; i < length(edges); ++i) {
      const double half = 0.5 * (edges[i] - edges[i - 1]);
      for (const double side : {-1.0, 1.0}) {
        const double at = edges[i] - half + side * half * std::numbers::inv_sqrt3;
        sum += 2 * pi * half * at * (*this)(at);
      }
    }
    return sum;
  }
};

}  // namespace meanwave
