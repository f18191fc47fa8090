// Ladders of Bessel functions: all orders 0 … top at once, from Zₙ₋₁ + Zₙ₊₁ = (2n/z) Zₙ
// (DLMF 10.6.1). J is the minimal solution and recurs downwards, H = H⁽¹⁾ is dominant and recurs
// upwards. Real arguments start from Boost.Math; it has no functions of complex argument.
#pragma once

#include <array>

#include "meanwave/special/wide.hpp"

namespace meanwave {

/// νₙ = (z/2)ⁿ/n!, which Jₙ tends to at small z.
WideVector wave_scales(Complex z, int top);

WideVector bessel_j(Complex z, int top);

/// For Im z ≥ 0 and z ≠ 0.
WideVector hankel(Complex z, int top);

/// H₀ and H₁ as plain numbers.
std::array<Complex, 2> hankel_seeds(Complex z);

/// The real ladder as plain numbers, for hot loops. What underflows becomes zero.
void bessel_j(double x, int top, double* values);
double bessel_j0(double x);

/// A ladder at any integer order: Z₋ₙ = (−1)ⁿ Zₙ.
inline Wide signed_order(const WideVector& ladder, int n) {
  return n >= 0 ? ladder[n] : n % 2 == 0 ? ladder[-n] : -ladder[-n];
}

/// The order beyond which Jₙ(x)² is below about 1e-8 of its largest value.
int significant_orders(double x);

}  // namespace meanwave
