// The truncation error of a solve, from the change since a coarser solve.
//
// The error at the multipole order n falls as
//
//   e(n) = C n⁻ᵖ e^{−2μn},
//
// where μ belongs to the closest pair (equations/orders.hpp). A random configuration has pairs at
// any small μ, and its mean error falls as n⁻³. Two solves at the orders m < n differ by
// Δ = e(m) − e(n), and the law gives their gain g = e(m)/e(n). So C drops out (Richardson, 1911):
//
//   e(n) = Δ/(g − 1).
//
// A gain that is too small overstates the error. So where μ is unknown, it is taken as zero. Below
// order 5 or so the error falls more slowly than the law says, and a long step from there
// understates it by up to a factor of 3.
#pragma once

#include <algorithm>
#include <cmath>

namespace meanwave {

/// The power p for hard particles at random, which converge the slowest.
inline constexpr double usual_error_power = 3;

/// The gain g from the order `lower` to the order `upper`. `depth` is μ.
inline double order_gain(double lower, double upper, double power = usual_error_power,
                         double depth = 0) {
  return std::pow(upper / lower, power) * std::exp(2 * depth * (upper - lower));
}

/// The usual gain of a few orders next to `order`, to first order in `step`. It is the smaller,
/// since one short step says little of the many that follow.
inline double short_step_gain(double order, double step) {
  return 1 + usual_error_power * step / order;
}

/// The error of the finer of two solves that differ by `change`. It is taken to be at least
/// `least_share` of the change.
template <class Change>
Change truncation_error(const Change& change, double gain, double least_share = 0) {
  return change * std::max(1 / (gain - 1), least_share);
}

}  // namespace meanwave
